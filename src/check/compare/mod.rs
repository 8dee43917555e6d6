//! The built-in comparers.
//!
//! Each one reads both files once, a byte at a time where it must decide something. Between such
//! steps, `scan` skips whatever surely matches, a block at a time. A comparer reports only the
//! offsets of a mismatch; `explain` reads the files again to put it in words.

mod data_sets;
mod diff;
mod ejudge;
mod ejudge_numbers;
mod ejudge_settings;
mod explain;
mod fold;
mod hint;
mod mismatch;
mod number;
mod reader;
mod returned;
mod rules;
mod scan;
mod testlib;
mod testlib_lines;
mod tokens;
mod values;
mod whole;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io;

pub(crate) use self::diff::line_edits;
use self::mismatch::{Outcome, Pair};
use self::reader::Source;
use self::rules::Rules;
use crate::model::{CheckResult, Comparison, Tolerance, Unit, Verdict};

/// Two blocks of this size fit in the cache of one core.
const BLOCK_BYTES: usize = 64 << 10;

/// Judges `output` from its first byte, leaving both files' cursors alone. Only `Comparison::Whole`
/// holds the files in memory.
pub(crate) fn compare(
    comparison: &Comparison,
    answer: &File,
    output: &File,
) -> io::Result<CheckResult> {
    compare_sources(comparison, Source::new(answer, BLOCK_BYTES), output)
}

/// The same for an answer that is in memory.
pub(crate) fn compare_to_text(
    comparison: &Comparison,
    answer: &[u8],
    output: &File,
) -> io::Result<CheckResult> {
    compare_sources(comparison, Source::in_memory(answer, BLOCK_BYTES), output)
}

fn compare_sources(
    comparison: &Comparison,
    answer: Source,
    output: &File,
) -> io::Result<CheckResult> {
    let output = Source::new(output, BLOCK_BYTES);
    let Comparison::Whole(rule) = comparison else {
        return compare_in_blocks(comparison, answer, output);
    };
    let decision = whole::judge(*rule, &answer.whole()?, &output.whole()?);
    if decision.verdict == Verdict::Ac {
        return Ok(decision);
    }
    // The first difference of the lines is still the best thing to show.
    let lines = Comparison::Plain {
        unit: Unit::Exact,
        ignore_case: false,
        tolerance: Tolerance::default(),
    };
    let diff = compare_in_blocks(&lines, answer, output)?.diff;
    Ok(CheckResult { diff, ..decision })
}

fn compare_in_blocks(
    comparison: &Comparison,
    answer: Source,
    output: Source,
) -> io::Result<CheckResult> {
    let decision = match judge(comparison, &answer, &output) {
        Ok(()) => CheckResult::new(Verdict::Ac, ""),
        Err(mismatch) => {
            let has_same_tokens = || judge(&Comparison::default(), &answer, &output).is_ok();
            explain::explain(comparison, &mismatch, &answer, &output, &has_same_tokens)
        }
    };
    answer.finish()?;
    output.finish()?;
    Ok(decision)
}

fn judge(comparison: &Comparison, answer: &Source, output: &Source) -> Outcome {
    let rules = Rules::of(comparison);
    let mut pair = Pair {
        answer: answer.reader_at(0),
        output: output.reader_at(0),
        blanks: rules.blanks,
    };
    if rules.skips_bom {
        pair.output.skip_bom();
    }
    match comparison {
        Comparison::Testlib(checker) => testlib::judge(*checker, &rules, &mut pair),
        Comparison::Ejudge(checker) => ejudge::judge(checker, &rules, &mut pair),
        _ => tokens::judge(&rules, &mut pair),
    }
}
