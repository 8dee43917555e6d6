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
use crate::audit::mutate::Trace;
use crate::audit::stress::tester::Input;
use crate::judge::{Budget, Judge, Runner};
use crate::model::Result;

/// So many inputs are made from one state of the records, so the result does not depend on the threads.
const ROUND: u64 = 32;
/// Every survivor runs on all that are found.
const MAX_FOUND: usize = 1000;
const MAX_INPUT_BYTES: usize = 2 << 10;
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
    /// Tries up to `max_cases` edited inputs, and returns those that have set a record.
    pub(super) fn run(&self, starts: &[PooledInput], max_cases: u64) -> Result<Vec<PooledInput>> {
        let sequence = self.maker.sequence;
        if sequence.description().is_none() {
            return Ok(Vec::new());
        }
        let bytes = |it: &PooledInput| it.solved.input.bytes.len();
        // Under a limit on the size, the longest start is known to be within it.
        let longest = starts.iter().map(bytes).max().unwrap_or(0);
        let max_bytes = match sequence.schedule.ceiling.percent {
            100 => MAX_INPUT_BYTES,
            _ => MAX_INPUT_BYTES.min(longest),
        };
        let is_start = |it: &&PooledInput| {
            bytes(it) <= max_bytes && it.solved.input.model_test == sequence.model_test
        };
        let starts = Vec::from_iter(starts.iter().filter(is_start));
        let mut records = self.first_records(&starts)?;
        let mut seen: HashSet<_> = (starts.iter())
            .map(|it| blake3::hash(&it.solved.input.bytes))
            .collect();
        let mut found: Vec<PooledInput> = Vec::new();
        for first in (0..max_cases).step_by(ROUND as usize) {
            if Instant::now() >= self.deadline || found.len() >= MAX_FOUND {
                break;
            }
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
        Ok(found)
    }

    /// The later starts are offered first, since they are larger, and so fewer need to be checked.
    fn first_records(&self, starts: &[&PooledInput]) -> Result<Records> {
        let mut records = Records::new(starts.iter().filter_map(|it| it.trace.as_ref()));
        let (runner, budget) = (&mut self.judge.runner(), self.copy_budget());
        for (at, PooledInput { solved, trace, .. }) in starts.iter().enumerate().rev() {
            let Some(trace) = trace else {
                continue;
            };
            let levels = Levels::new(&solved.input.bytes, &solved.answer, trace);
            records.count(&levels);
            if Instant::now() < self.deadline
                && records.would_take(&levels)
                && self.counter.agrees_with(runner, solved, budget)?
            {
                records.offer(at, &levels);
            }
        }
        Ok(records)
    }

    fn budget(&self, time: Duration) -> Budget {
        let whole = self.maker.affordable.budget;
        whole.with_time(whole.time.min(time))
    }

    fn copy_budget(&self) -> Budget {
        self.budget(self.counter.ample_time)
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
            let Some((answer, trace)) = self.counter.count(runner, input, self.copy_budget())?
            else {
                return Ok(None);
            };
            let levels = Levels::new(&input.bytes, &answer, &trace);
            let pooled = match records.would_take(&levels) {
                true => self.checked(runner, input, trace)?,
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
        trace: Trace,
    ) -> Result<Option<PooledInput>> {
        let tester = self.maker.tester;
        let Ok(solved) = tester.solve_within(runner, input, self.budget(REFERENCE_TIME))? else {
            return Ok(None);
        };
        let is_fit = self
            .counter
            .agrees_with(runner, &solved, self.copy_budget())?
            && self.seems_valid(runner, input)?;
        Ok(is_fit.then(|| PooledInput {
            trace: Some(trace),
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
