//! Edits the inputs that hold records, and keeps each edit that sets a new one.
//!
//! Most random inputs are settled early: the answer is `NO`, or the first line is already wrong. A
//! wrong program passes those. Edits that are kept one by one reach the parts of a solution that
//! only a carefully made test reaches.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::counter::BranchCounter;
use super::maker::InputMaker;
use super::pooled::{PooledInput, Source};
use super::records::{Levels, Records};
use crate::audit::stress::tester::Input;
use crate::judge::{Budget, Judge, Runner};
use crate::model::Result;

/// So many inputs are made from one state of the records, so the result does not depend on the threads.
const ROUND: u64 = 32;
const MAX_INPUT_BYTES: usize = 2 << 10;
/// An edited input may take this long. Records would otherwise lead to ever slower inputs.
const RUN_TIME: Duration = Duration::from_millis(100);
/// The reference may be slower than the solutions that count.
const REFERENCE_TIME: Duration = Duration::from_secs(1);
/// Numbers from this one on are not those of any case.
const FIRST_NUMBER: u64 = 1 << 62;

pub(super) struct Evolution<'a> {
    pub judge: &'a Judge,
    pub maker: &'a InputMaker<'a>,
    pub counter: &'a BranchCounter<'a>,
    pub deadline: Instant,
    /// How many inputs have come since the validator last rejected one.
    pub valid_streak: AtomicU64,
}

impl Evolution<'_> {
    /// Tries up to `max_cases` edited inputs, and returns those that hold a record at the end.
    pub(super) fn run(&self, starts: &[PooledInput], max_cases: u64) -> Result<Vec<PooledInput>> {
        let sequence = self.maker.sequence;
        let bytes = |it: &PooledInput| it.solved.input.bytes.len();
        // The longest start is within any limit on the size.
        let max_bytes = starts.iter().map(bytes).max().unwrap_or(0);
        let max_bytes = max_bytes.min(MAX_INPUT_BYTES);
        let is_start = |it: &&PooledInput| {
            bytes(it) <= max_bytes && it.solved.input.model_test == sequence.model_test
        };
        let starts = Vec::from_iter(starts.iter().filter(is_start));
        let (mut records, mut seen) = (Records::default(), HashSet::new());
        let mut runner = self.judge.runner();
        for (at, start) in starts.iter().enumerate().rev() {
            let input = &start.solved.input.bytes;
            let levels = Levels::new(input, &start.solved.answer, &start.branch_counts);
            records.count(&levels);
            let is_counted = !start.branch_counts.is_empty() || self.counter.is_blind();
            if is_counted
                && Instant::now() < self.deadline
                && records.would_fall_to(&levels)
                && self
                    .counter
                    .agrees_with(&mut runner, &start.solved, self.budget(RUN_TIME))?
            {
                records.offer(at, &levels);
            }
            seen.insert(blake3::hash(input));
        }
        drop(runner);
        let mut found: Vec<PooledInput> = Vec::new();
        let firsts = (0..max_cases).step_by(ROUND as usize);
        for first in firsts.take_while(|_| Instant::now() < self.deadline) {
            let holders = Vec::from_iter(starts.iter().copied().chain(&found));
            let edited = (first..max_cases.min(first + ROUND)).filter_map(|number| {
                let rng = &mut sequence.rng(FIRST_NUMBER + number);
                sequence.neighbour(&holders[records.draw(rng)?].solved.input, rng)
            });
            let is_new =
                |it: &Input| it.bytes.len() <= max_bytes && seen.insert(blake3::hash(&it.bytes));
            let edited = Vec::from_iter(edited.filter(is_new));
            for (input, levels) in self.challengers(&edited, &mut records)? {
                if records.offer(starts.len() + found.len(), &levels) {
                    found.push(input);
                }
            }
        }
        let numbered = (starts.len()..).zip(found);
        let holders = numbered.filter(|(at, _)| records.is_held_by(*at));
        Ok(holders.map(|(_, input)| input).collect())
    }

    fn budget(&self, time: Duration) -> Budget {
        let whole = self.maker.affordable.budget;
        whole.with_time(whole.time.min(time))
    }

    /// Returns the `inputs` that would set a record and are fit to be tests.
    fn challengers(
        &self,
        inputs: &[Input],
        records: &mut Records,
    ) -> Result<Vec<(PooledInput, Levels)>> {
        let tried = self.judge.map("editing inputs", inputs, |runner, input| {
            if Instant::now() >= self.deadline {
                return Ok(None);
            }
            let Some((answer, counts)) =
                self.counter.count(runner, input, self.budget(RUN_TIME))?
            else {
                return Ok(None);
            };
            let levels = Levels::new(&input.bytes, &answer, &counts);
            let pooled = match records.would_fall_to(&levels) {
                true => self.checked(runner, input, counts)?,
                false => None,
            };
            Ok(Some((pooled, levels)))
        })?;
        let tried = tried.into_iter().flatten();
        let counted = tried.inspect(|(_, levels)| records.count(levels));
        Ok(Vec::from_iter(
            counted.filter_map(|(input, levels)| Some((input?, levels))),
        ))
    }

    fn checked(
        &self,
        runner: &mut Runner<'_>,
        input: &Input,
        branch_counts: Vec<u32>,
    ) -> Result<Option<PooledInput>> {
        let tester = self.maker.tester;
        let Ok(solved) = tester.solve_within(runner, input, self.budget(REFERENCE_TIME))? else {
            return Ok(None);
        };
        let is_fit = self
            .counter
            .agrees_with(runner, &solved, self.budget(RUN_TIME))?
            && self.seems_valid(runner, input)?;
        Ok(is_fit.then(|| PooledInput {
            branch_counts,
            ..PooledInput::new(solved, Source::Evolved)
        }))
    }

    /// Invalid inputs would set many records, so even a slow validator is asked now and then: the
    /// less often, the more it has accepted in a row.
    fn seems_valid(&self, runner: &mut Runner<'_>, input: &Input) -> Result<bool> {
        let (tester, streak) = (self.maker.tester, self.valid_streak.fetch_add(1, Relaxed));
        let is_due = streak.is_multiple_of(1 + streak.isqrt() / 2);
        if self.maker.sequence.has_unchecked_cases() && !is_due {
            return Ok(true);
        }
        let fault = tester.input_fault(runner, tester.test(input.model_test), &input.bytes)?;
        if fault.is_some() {
            self.valid_streak.store(0, Relaxed);
        }
        Ok(fault.is_none())
    }
}
