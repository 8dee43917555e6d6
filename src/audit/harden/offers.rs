//! Works out what each new input would be good for as a test.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use super::candidates::Candidate;
use super::gaps::Gap;
use super::pool::Pool;
use super::pooled::{PooledInput, Source};
use super::target::Proof;
use super::test_phase::quick_budget;
use crate::audit::stress::tester::{Input, InputTester, LimitedProgram};
use crate::judge::{Judge, Runner};
use crate::model::units::millis;
use crate::model::{Error, Result, Verdict};

/// A program that has run out of the quick time limit this often is not run on more inputs.
const MAX_CUT_RUNS: usize = 3;

/// Something that the new tests must achieve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Goal {
    /// An index into the proofs.
    Catch(usize),
    /// An index into the gaps.
    Fill(usize),
}

/// An input that could become a test.
pub(super) struct Offer<'a> {
    pub input: &'a PooledInput,
    pub goals: BTreeSet<Goal>,
    /// For each missed program that ran on it, the number of its proof and whether it failed.
    pub outcomes: Vec<(usize, bool)>,
}

/// Solves the inputs on which the missed programs failed, and returns them by size.
pub(super) fn proving_inputs(
    judge: &Judge,
    tester: &InputTester<'_>,
    proofs: &[Proof<'_>],
) -> Result<Vec<PooledInput>> {
    let inputs = proofs
        .iter()
        .flat_map(|proof| proof.shrunk.iter().chain([&proof.found]));
    let mut inputs: Vec<&Input> = inputs.collect();
    inputs.sort_by_key(|input| (input.bytes.len(), &input.bytes, input.model_test));
    inputs.dedup();
    judge.map("choosing tests", &inputs, |runner, input| {
        let solved = tester.solve(runner, input)?.map_err(|run| {
            Error::Judge(format!(
                "the reference gets {} on an input that it solved before: {}; make it deterministic",
                run.result.verdict, run.result.message
            ))
        })?;
        Ok(PooledInput::new(solved, Source::Case))
    })
}

/// Runs programs on inputs, to see which inputs catch which programs.
pub(super) struct Survey<'a> {
    pub tester: &'a InputTester<'a>,
    pub proofs: &'a [Proof<'a>],
    pub gaps: &'a [Gap],
    /// After this, an input counts only for the programs that it was found for.
    pub deadline: Instant,
}

impl<'a> Survey<'a> {
    /// The order of the offers is the order of preference among equally good ones.
    pub(super) fn offers(
        &self,
        judge: &Judge,
        proving: &'a [PooledInput],
        pool: &'a Pool,
    ) -> Result<Vec<Offer<'a>>> {
        let limit_ms = millis(self.tester.task.budget.time);
        let margin = self.tester.task.problem.limits.margins.accepted_factor;
        let (extremes, cases): (Vec<_>, Vec<_>) = (pool.inputs.iter())
            .filter(|it| it.solved.reference_ms * margin <= limit_ms)
            .partition(|it| matches!(it.source, Source::Extreme(_) | Source::Boundary));
        let is_new = |input: &&PooledInput| {
            extremes
                .iter()
                .all(|it| it.solved.input != input.solved.input)
        };
        let mut inputs = Vec::from_iter(proving.iter().filter(is_new));
        inputs.extend(&extremes);
        // The first cases are tiny, so the later ones are the better use of a short time.
        let (small, large): (Vec<_>, Vec<_>) = (cases.into_iter())
            .filter(|case| {
                proving
                    .iter()
                    .all(|it| it.solved.input != case.solved.input)
            })
            .partition(|it| it.is_small());
        inputs.extend(small.into_iter().rev().chain(large));
        let cut_counts = Vec::from_iter(self.proofs.iter().map(|_| AtomicUsize::new(0)));
        judge.map("choosing tests", &inputs, |runner, input| {
            self.offer(runner, input, &cut_counts)
        })
    }

    fn offer(
        &self,
        runner: &mut Runner<'_>,
        input: &'a PooledInput,
        cut_counts: &[AtomicUsize],
    ) -> Result<Offer<'a>> {
        let filled = (0..self.gaps.len()).filter(|at| self.gaps[*at].is_filled_by(input));
        let mut offer = Offer {
            input,
            goals: filled.map(Goal::Fill).collect(),
            outcomes: Vec::new(),
        };
        let own = &input.solved.input;
        let is_own = |proof: &Proof<'_>| proof.found == *own || proof.shrunk.as_ref() == Some(own);
        // A large input is worth its time only if it is likely to be chosen anyway.
        let is_promising = input.is_small()
            || self.proofs.iter().any(is_own)
            || input.extreme().is_some()
                && offer.goals.len() == self.gaps.len()
                && !self.gaps.is_empty();
        for (index, proof) in self.proofs.iter().enumerate() {
            let cut_count = &cut_counts[index];
            let mut fails = || -> Result<Option<bool>> {
                let verdict = self.run(runner, proof.candidate, input, cut_count)?;
                Ok(verdict.map(|it| it != Verdict::Ac && proof.candidate.may_get(it)))
            };
            let has_failed = match is_own(proof) {
                true => Some(true),
                false if !is_promising => None,
                // A program may fail once by chance, so it must fail twice.
                false => match fails()? {
                    Some(true) => fails()?,
                    other => other,
                },
            };
            offer
                .goals
                .extend((has_failed == Some(true)).then_some(Goal::Catch(index)));
            offer.outcomes.extend(has_failed.map(|it| (index, it)));
        }
        Ok(offer)
    }

    /// Returns `None` if the program was not run, or its run says nothing.
    fn run(
        &self,
        runner: &mut Runner<'_>,
        candidate: &Candidate,
        input: &PooledInput,
        cut_count: &AtomicUsize,
    ) -> Result<Option<Verdict>> {
        let may_run = Instant::now() < self.deadline && cut_count.load(Relaxed) < MAX_CUT_RUNS;
        let Some(built) = candidate.built.get().filter(|_| may_run) else {
            return Ok(None);
        };
        let budget = quick_budget(self.tester.task.budget, input.solved.reference_ms);
        let run = self
            .tester
            .run(runner, LimitedProgram { built, budget }, &input.solved)?;
        cut_count.fetch_add(usize::from(run.result.verdict == Verdict::Tle), Relaxed);
        Ok(Some(run.result.verdict).filter(|it| !matches!(it, Verdict::Tle | Verdict::Je)))
    }
}
