//! Finds what valid inputs can have and the pack's tests lack: size, and numbers that overflow.
//!
//! A program can be too slow or too narrow in ways that no mutant of the reference is, so these gaps
//! count even if no program is missed.

use super::groups::Groups;
use super::pool::Pool;
use super::pooled::PooledInput;
use super::profile::Profile;
use crate::audit::stress::tester::InputTester;
use crate::judge::{Conversion, Data, Judge};
use crate::model::{IoContext, Result, Test, text};
use crate::store::files;

/// A number that needs more bits than one of these overflows `int`, `unsigned`, `double` or `long long`.
const TYPE_BITS: [u32; 4] = [31, 32, 53, 63];
/// Below these, it does not matter whether the tests reach the largest size and number.
const NOTABLE_SIZE: u128 = 10;
const NOTABLE_NUMBER: u128 = 1000;
/// Only the start of a larger test is measured.
const MAX_READ_BYTES: u64 = 64 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Measure {
    Size,
    Number,
    Sum,
    NegativeSum,
    Product,
    Answer,
}

impl Measure {
    const ALL: [Self; 6] = [
        Self::Size,
        Self::Number,
        Self::Sum,
        Self::NegativeSum,
        Self::Product,
        Self::Answer,
    ];

    fn of(self, profile: &Profile) -> u128 {
        match self {
            Self::Size => profile.size,
            Self::Number => profile.number,
            Self::Sum => profile.sums[0],
            Self::NegativeSum => profile.sums[1],
            Self::Product => profile.product,
            Self::Answer => profile.answer,
        }
    }

    /// If the tests fall short of what is possible, returns the value that a new test needs, and
    /// the gap in words.
    fn shortfall(self, tested: u128, possible: u128) -> Option<(u128, String)> {
        let nearly_all = possible - possible / 16;
        let subject = match self {
            Self::Size => {
                let words =
                    format!("the largest size ({possible} values; the tests reach {tested})");
                return (possible >= NOTABLE_SIZE && tested < possible * 2 / 3)
                    .then_some((nearly_all, words));
            }
            Self::Number => {
                let words = format!("the largest numbers ({possible}; the tests reach {tested})");
                return (possible >= NOTABLE_NUMBER && tested < possible / 2)
                    .then_some((nearly_all, words));
            }
            Self::Sum => "a sum",
            Self::NegativeSum => "a negative sum",
            Self::Product => "a product",
            Self::Answer => "an answer",
        };
        let bits = TYPE_BITS.into_iter().rfind(|bits| possible >> bits > 0)?;
        (tested >> bits == 0).then(|| (1 << bits, format!("{subject} past {bits} bits")))
    }
}

pub(super) struct Gap {
    /// What no test has, in words.
    pub description: String,
    /// For a gap within one group, the model of that group.
    model_test: Option<usize>,
    measure: Measure,
    needed: u128,
}

impl Gap {
    pub(super) fn is_filled_by(&self, input: &PooledInput) -> bool {
        self.model_test
            .is_none_or(|model| model == input.solved.input.model_test)
            && self.measure.of(&input.profile) >= self.needed
    }
}

pub(super) fn find(
    judge: &Judge,
    tester: &InputTester<'_>,
    groups: &Groups,
    pool: &Pool,
) -> Result<Vec<Gap>> {
    let task = tester.task;
    let read = |data: &Data| {
        let opened = data.open(Conversion::Clean, &judge.cache)?;
        files::head(&opened.file, MAX_READ_BYTES).doing("read a test")
    };
    let indices = Vec::from_iter(0..task.problem.tests.len());
    let tested = judge.map("reading tests", &indices, |_, index| {
        Ok(Profile::new(
            &read(&task.inputs[*index])?,
            &read(&task.answers[*index])?,
        ))
    })?;
    let mut gaps = Vec::new();
    for model_test in [None]
        .into_iter()
        .chain(groups.others.iter().copied().map(Some))
    {
        let names = model_test.map_or(&[][..], |model| &tester.test(model).groups);
        let is_member = |test: &Test| names.iter().all(|name| test.groups.contains(name));
        let members = task
            .problem
            .tests
            .iter()
            .zip(&tested)
            .filter(|(test, _)| is_member(test));
        let own = pool
            .inputs
            .iter()
            .filter(|it| it.extreme().is_some() || !pool.has_unchecked_cases)
            .filter(|it| model_test.is_none_or(|model| model == it.solved.input.model_test));
        for measure in Measure::ALL {
            let tested = members
                .clone()
                .map(|(_, profile)| measure.of(profile))
                .max();
            let possible = own.clone().map(|it| measure.of(&it.profile)).max();
            if let Some((needed, mut description)) =
                measure.shortfall(tested.unwrap_or(0), possible.unwrap_or(0))
            {
                description.extend(
                    names
                        .last()
                        .map(|name| format!(" in group {}", text::escape(name))),
                );
                gaps.push(Gap {
                    description,
                    model_test,
                    measure,
                    needed,
                });
            }
        }
    }
    Ok(gaps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_names_the_widest_type_that_only_new_inputs_overflow() {
        let named =
            |tested: u128, possible: u128| Measure::Sum.shortfall(tested, possible).map(|it| it.1);
        assert_eq!(named(5, (1 << 31) - 1), None);
        assert_eq!(named(5, 1 << 31).unwrap(), "a sum past 31 bits");
        assert_eq!(named(1 << 40, 1 << 60).unwrap(), "a sum past 53 bits");
        assert_eq!(named(1 << 53, 1 << 60), None);
    }
}
