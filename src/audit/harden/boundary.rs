//! Finds two inputs that differ by 1 in one number, and have different answers.
//!
//! Rounding errors and wrong comparisons show there. In a wide range, random values never come so close.

use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;

use super::maker::InputMaker;
use crate::audit::stress::tester::{Input, Solved};
use crate::judge::{Judge, Runner};
use crate::model::Result;

const MAX_SEARCHES: usize = 24;
/// In a longer input, one number seldom decides the answer.
const MAX_INPUT_BYTES: usize = 256;
/// Random cases find the boundaries among smaller numbers by themselves.
const MIN_MAGNITUDE: u64 = 16;

/// Returns the two sides of each boundary next to each other. Searches start from `inputs`.
pub(super) fn find(
    judge: &Judge,
    maker: &InputMaker<'_>,
    inputs: &[&Solved],
    deadline: Instant,
) -> Result<Vec<Solved>> {
    if !maker.tester.task.problem.kind.answers_are_outputs() {
        return Ok(Vec::new());
    }
    let mut rng = maker.sequence.rng(0);
    let short = inputs
        .iter()
        .filter(|it| it.input.bytes.len() <= MAX_INPUT_BYTES);
    let mut lines = Vec::from_iter(short.filter_map(|it| Line::through(it, &mut rng)));
    rng.shuffle(&mut lines);
    // Half of the searches go to the largest numbers, where precision is lost.
    let mut largest = lines.split_off(lines.len().min(MAX_SEARCHES / 2));
    largest.sort_by_key(|it| std::cmp::Reverse(it.value.unsigned_abs()));
    largest.truncate(MAX_SEARCHES / 2);
    let mut order = Vec::new();
    for at in 0..MAX_SEARCHES / 2 {
        order.extend(largest.get(at).into_iter().chain(lines.get(at)));
    }
    let pairs = judge.map("finding boundaries", &order, |runner, line| {
        line.boundary(runner, maker, deadline)
    })?;
    Ok(pairs.into_iter().flatten().flatten().collect())
}

/// The inputs that differ from `start` in one number.
struct Line<'a> {
    start: &'a Solved,
    place: Range<usize>,
    value: i64,
}

impl<'a> Line<'a> {
    fn through(start: &'a Solved, rng: &mut Rng) -> Option<Self> {
        let mut at = 0;
        let words = start.input.bytes.split(u8::is_ascii_whitespace);
        let lines = words.filter_map(|word| {
            let place = at..at + word.len();
            at = place.end + 1;
            let value: i64 = str::from_utf8(word).ok()?.parse().ok()?;
            let is_plain = value.to_string().as_bytes() == word;
            (is_plain && value.unsigned_abs() >= MIN_MAGNITUDE).then_some(Self {
                start,
                place,
                value,
            })
        });
        rng.choice(Vec::from_iter(lines))
    }

    /// Returns `None` if the description forbids the input, or the reference fails on it.
    fn solved(
        &self,
        runner: &mut Runner<'_>,
        maker: &InputMaker<'_>,
        value: i64,
    ) -> Result<Option<Solved>> {
        let (tester, model_test) = (maker.tester, self.start.input.model_test);
        let mut bytes = self.start.input.bytes.clone();
        bytes.splice(self.place.clone(), value.to_string().into_bytes());
        let groups = &tester.test(model_test).groups;
        let is_allowed = (tester.spec()).is_some_and(|it| it.allows(&bytes, groups));
        if !is_allowed {
            return Ok(None);
        }
        let input = Input { model_test, bytes };
        Ok(tester
            .solve_within(runner, &input, maker.affordable.budget)?
            .ok())
    }

    fn boundary(
        &self,
        runner: &mut Runner<'_>,
        maker: &InputMaker<'_>,
        deadline: Instant,
    ) -> Result<Option<[Solved; 2]>> {
        let mut solved = |value| match Instant::now() < deadline {
            true => self.solved(runner, maker, value),
            false => Ok(None),
        };
        let differs = |it: &Solved| it.answer != self.start.answer;
        // If the very next value has another answer, nearly every value is a boundary.
        let mut same_value = self.value - self.value.signum();
        let Some(mut same) = solved(same_value)?.filter(|it| !differs(it)) else {
            return Ok(None);
        };
        let mut found = None;
        for value in [
            self.value / 2,
            self.value.signum(),
            self.value.saturating_mul(2),
        ] {
            if found.is_none() {
                found = solved(value)?.filter(differs).map(|it| (value, it));
            }
        }
        let Some((mut other_value, mut other)) = found else {
            return Ok(None);
        };
        while same_value.abs_diff(other_value) > 1 {
            let middle = same_value.midpoint(other_value);
            match solved(middle)? {
                Some(it) if differs(&it) => (other_value, other) = (middle, it),
                Some(it) => (same_value, same) = (middle, it),
                None => return Ok(None),
            }
        }
        let test = maker.tester.test(self.start.input.model_test);
        for side in [&same, &other] {
            if maker
                .tester
                .input_fault(runner, test, &side.input.bytes)?
                .is_some()
            {
                return Ok(None);
            }
        }
        Ok(Some([same, other]))
    }
}
