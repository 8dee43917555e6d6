//! Searches for new inputs on which the survivors fail and the reference does not: first in the
//! pool, then among ever slower extremes, and then in further cases.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::candidates::Candidate;
use super::maker::InputMaker;
use super::pool::Pool;
use super::target::{Proof, Target};
use crate::audit::stress::search::{SearchLimit, search_inputs};
use crate::audit::stress::tester::{Failure, Solved};
use crate::judge::{Judge, Runner};
use crate::model::Result;
use crate::model::sync::lock;
use crate::spec::Extreme;

/// This share of the time is kept for shrinking, once a failing input has been found.
const SHRINK_SHARE: f64 = 0.25;
const MIN_SHRINK_TIME: Duration = Duration::from_millis(500);
pub(super) const MAX_SHRINK_TIME: Duration = Duration::from_secs(10);
/// A program is worth slowing down if it has taken this many times as long as the reference, and
/// this many milliseconds more.
const SLOW_FACTOR: f64 = 2.0;
const SLOW_SLACK_MS: f64 = 25.0;
const MAX_SLOWING_STEPS: u64 = 96;
/// Slowing programs down may take this share of the time that the pool has left.
const SLOWING_SHARE: f64 = 0.6;

#[derive(Default)]
pub(super) struct SearchResults<'a> {
    pub proofs: Vec<Proof<'a>>,
    pub notes: Vec<String>,
    /// The search ends when the reference fails, since its other answers may be wrong too.
    pub reference_failure: Option<Box<Failure>>,
}

/// One search, for the programs that have survived so far.
pub(super) struct SearchPhase<'a> {
    judge: &'a Judge,
    maker: &'a InputMaker<'a>,
    targets: Vec<Target<'a>>,
    deadline: Instant,
    time_to_shrink: Instant,
}

impl<'a> SearchPhase<'a> {
    pub(super) fn new(
        judge: &'a Judge,
        maker: &'a InputMaker<'a>,
        survivors: &[&'a Candidate],
        deadline: Instant,
    ) -> Self {
        let targets = survivors.iter().filter_map(|it| Target::new(maker, it));
        let time = deadline.saturating_duration_since(Instant::now());
        Self {
            judge,
            maker,
            targets: targets.collect(),
            deadline,
            time_to_shrink: deadline - time.mul_f64(SHRINK_SHARE),
        }
    }

    /// Each survivor gets at most `max_cases` inputs.
    pub(super) fn run(
        &self,
        pool: &Pool,
        max_cases: u64,
        results: &mut SearchResults<'a>,
    ) -> Result<()> {
        if self.is_over(0) {
            return Ok(());
        }
        let pooled = Vec::from_iter((0..max_cases).zip(&pool.inputs));
        self.judge
            .map("searching", &pooled, |runner, (rank, input)| {
                self.try_all(runner, *rank, &input.solved, input.extreme())
            })?;
        let rank = pooled.len() as u64;
        let steps = ((max_cases - rank) / 2).min(MAX_SLOWING_STEPS);
        let (step_count, failure) = self.slow_down(rank, steps)?;
        results.reference_failure = failure;
        let rank = rank + step_count;
        if rank < max_cases && results.reference_failure.is_none() && !self.is_over(rank + 1) {
            let limit = SearchLimit {
                first_case: pool.last_case + 1,
                cases: Some(max_cases - rank),
                time: Some(self.time_left()),
            };
            let outcome = search_inputs(
                self.judge,
                self.maker.sequence,
                limit,
                |runner, number, input| {
                    if self.is_over(rank + number) {
                        return Ok(Some(None));
                    }
                    match self.maker.case(runner, number, &input)? {
                        Ok(Some(solved)) => self
                            .try_all(runner, rank + number, &solved, None)
                            .map(|()| None),
                        Ok(None) => Ok(None),
                        Err(failure) => Ok(Some(Some(failure))),
                    }
                },
            )?;
            // The pool's own note on invalid inputs says the same.
            if pool.notes.is_empty() && results.notes.is_empty() {
                results.notes.extend(outcome.note);
            }
            results.reference_failure = outcome.stop.and_then(|(_, failure)| failure);
        }
        results.proofs.extend(self.settle()?);
        Ok(())
    }

    fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    fn is_over(&self, rank: u64) -> bool {
        self.time_left().is_zero()
            || !self.targets.iter().any(|it| it.is_open(rank))
            || Instant::now() > self.time_to_shrink && self.targets.iter().any(Target::is_caught)
    }

    fn try_all(
        &self,
        runner: &mut Runner<'_>,
        rank: u64,
        solved: &Solved,
        extreme: Option<&Extreme>,
    ) -> Result<()> {
        for target in &self.targets {
            if target.is_open(rank) && !self.is_over(rank) {
                target.try_input(runner, rank, solved, extreme)?;
            }
        }
        Ok(())
    }

    /// Changes the patterns of the extreme on which a real program is slowest, and keeps each change
    /// that makes it slower. The programs take turns. Returns how many steps were taken.
    fn slow_down(&self, rank: u64, max_steps: u64) -> Result<(u64, Option<Box<Failure>>)> {
        let deadline = Instant::now() + self.time_left().mul_f64(SLOWING_SHARE);
        for step in 0..max_steps {
            let open = self
                .targets
                .iter()
                .filter(|it| it.is_open(rank + 1) && !it.candidate.is_mutant());
            let slow = Vec::from_iter(open.filter_map(|target| {
                let slowest = lock(&target.slowest).clone()?;
                let is_slow = slowest.cpu_ms > slowest.reference_ms * SLOW_FACTOR + SLOW_SLACK_MS;
                is_slow.then_some((target, slowest.extreme))
            }));
            if slow.is_empty() || Instant::now() > deadline {
                return Ok((step, None));
            }
            let (sequence, number) = (self.maker.sequence, rank + step);
            let failures = self.judge.map(
                "slowing programs down",
                &slow,
                |runner, (target, extreme)| {
                    let varied = extreme.varied(sequence.rng(number).u64(..));
                    if Instant::now() > deadline {
                        return Ok(None);
                    }
                    match self
                        .maker
                        .extreme(runner, &varied, number, sequence.model_test)?
                    {
                        Ok(Some(solved)) => target
                            .try_input(runner, rank, &solved, Some(&varied))
                            .map(|()| None),
                        made => Ok(made.err()),
                    }
                },
            )?;
            if let Some(failure) = failures.into_iter().flatten().next() {
                return Ok((step, Some(failure)));
            }
        }
        Ok((max_steps, None))
    }

    /// Shrinks the failing inputs, and sets the status of each target that ran on some input.
    fn settle(&self) -> Result<Vec<Proof<'a>>> {
        self.targets.iter().for_each(Target::give_up);
        let caught = Vec::from_iter(self.targets.iter().filter(|it| it.is_caught()));
        let waiting_count = AtomicU64::new(caught.len() as u64);
        let proofs = self.judge.map("shrinking", &caught, |runner, target| {
            let turns = waiting_count
                .fetch_sub(1, Relaxed)
                .div_ceil(self.judge.job_count() as u64);
            let time = self.time_left().div_f64(turns as f64);
            target.prove(runner, time.clamp(MIN_SHRINK_TIME, MAX_SHRINK_TIME))
        })?;
        Ok(proofs.into_iter().flatten().collect())
    }
}
