//! Makes small changes to a solution, of the kinds that a contestant might make by mistake.

mod branch;
mod change;
mod constant;
mod context;
mod declaration;
mod language;
mod lex;
mod narrow;
mod operator;
mod phrase;
mod statement;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

pub(crate) use self::branch::{Trace, counting};
use self::change::{Change, Mutant};
use self::context::Code;
use self::declaration::WideNames;
use self::language::Language;
pub(crate) use self::phrase::phrases;

/// Each mutant is a whole copy of the source; together they may take this much.
const MAX_TOTAL_BYTES: usize = 256 << 20;

/// Whether [`mutants`] knows the language.
pub(crate) fn supports(language_id: &str) -> bool {
    Language::from_id(language_id).is_some()
}

/// Returns the distinct mutants in the order of the source, or none if the language is not
/// supported. If they would take over 256 MiB, it returns an evenly spread part of them.
pub(crate) fn mutants(source: &str, language_id: &str) -> Vec<Mutant> {
    let Some(language) = Language::from_id(language_id) else {
        return Vec::new();
    };
    let code = Code::new(source, language);
    let wide = WideNames::of(&code);
    let mut changes = narrow::everywhere(&code, &wide);
    for at in 0..code.tokens.len() {
        changes.extend(narrow::here(&code, &wide, at));
        changes.extend(narrow::one_of_several(&code, &wide, at));
        changes.extend(statement::removal(&code, at));
        if !code.is_in_generics(at) {
            changes.extend(operator::changes(&code, at));
            changes.extend(constant::changes(&code, at));
        }
    }
    changes.sort_by_key(Change::start);
    let stride = changes.len() * source.len() / MAX_TOTAL_BYTES + 1;
    let mut seen = HashSet::from([blake3::hash(source.as_bytes())]);
    let changes = changes.into_iter().step_by(stride);
    changes
        .map(|change| change.apply(source))
        .filter(|mutant| seen.insert(blake3::hash(mutant.source.as_bytes())))
        .collect()
}
