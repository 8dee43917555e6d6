//! Improves a draft by asking the pack's validator about inputs made from it.
//!
//! `rules` adds the facts that the validator demands and drops those that it does not. `limits`
//! moves each bound out to the last value that it accepts. Work is counted in runs and bytes, so
//! every machine gets the same result.

mod limits;
mod prober;
mod rules;

use self::prober::Prober;
pub(super) use self::prober::{Accepts, MAX_REMEMBERED_BYTES, can_generate};
use super::draft::Draft;
use super::write;
use crate::model::Result;

const MAX_ROUNDS: usize = 2;

pub(super) fn refine(
    draft: &mut Draft<'_>,
    small_tests: Vec<Vec<u8>>,
    accepts: Accepts<'_>,
) -> Result<()> {
    let mut prober = Prober::new(accepts);
    prober.valid_tests = small_tests;
    prober.add_demanded_facts(draft)?;
    if !prober.is_strict(draft)? {
        return Ok(());
    }
    prober.drop_needless_facts(draft)?;
    // Wider bounds show which facts matter, and other facts let bounds move further.
    for _ in 0..MAX_ROUNDS {
        prober.widen(draft)?;
        let widened = write::text(draft);
        prober.drop_needless_facts(draft)?;
        prober.add_demanded_facts(draft)?;
        if write::text(draft) == widened {
            break;
        }
    }
    Ok(())
}

/// Returns how many of some inputs made from the draft the validator accepts, and how many were made.
pub(super) fn agreement(draft: &Draft<'_>, accepts: Accepts<'_>) -> Result<(usize, usize)> {
    let verdicts = Prober::new(accepts).verdicts(draft)?;
    Ok((
        verdicts.iter().filter(|(_, is_valid)| *is_valid).count(),
        verdicts.len(),
    ))
}
