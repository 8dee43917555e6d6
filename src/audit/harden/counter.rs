//! Runs copies of the accepted solutions that count their branches, to see what an input makes them do.

use std::time::{Duration, Instant};

use super::accepted::other_accepted;
use super::candidates::runnable_plan;
use crate::audit::mutate::{self, Trace};
use crate::audit::stress::tester::{Input, InputTester, LimitedProgram, Solved};
use crate::judge::{Budget, BuiltProgram, Judge, Runner};
use crate::model::{Program, Result, Verdict};

const MAX_SOLUTIONS: usize = 3;
/// The copies together may take this many times as long as the fastest.
const SLOW_FACTOR: u32 = 4;
/// A run may take this many times as long as is usual for the slowest copy.
const AMPLE_FACTOR: u32 = 8;
const MIN_AMPLE_TIME: Duration = Duration::from_millis(25);
/// This is for a reference that was not timed. It allows for the start of a JVM.
const BLIND_TIME: Duration = Duration::from_millis(500);
/// The copies are timed on so many inputs.
const TIMED_INPUTS: usize = 8;

struct CountingCopy {
    built: BuiltProgram,
    branch_count: usize,
}

pub(super) struct BranchCounter<'a> {
    tester: &'a InputTester<'a>,
    /// The fastest comes first. If no solution can count, this is the reference, with no branches.
    copies: Vec<CountingCopy>,
    /// A run that takes longer than this is not worth waiting for.
    pub ample_time: Duration,
}

impl<'a> BranchCounter<'a> {
    /// A copy is left out unless it builds, and passes most of a few of the `inputs`.
    pub(super) fn new(
        judge: &Judge,
        tester: &'a InputTester<'a>,
        inputs: &[&Solved],
    ) -> Result<Self> {
        let problem = &tester.task.problem;
        let others = other_accepted(problem).map(|it| &it.program);
        let counting = |program: &Program| {
            let plan = runnable_plan(judge, problem, program).ok()?;
            let copy = mutate::counting(&plan.entry_text(), &plan.source.language.id)?;
            Some((plan.with_entry_text(&copy.source), copy.branch_count))
        };
        let programs = problem.authoring.reference.iter().chain(others);
        let plans = Vec::from_iter(programs.filter_map(counting).take(MAX_SOLUTIONS));
        let stride = inputs.len() / TIMED_INPUTS + 1;
        let inputs = Vec::from_iter(inputs.iter().step_by(stride));
        let timed = judge.map("building", &plans, |runner, (plan, branch_count)| {
            let Ok(built) = runner.build(plan)? else {
                return Ok(None);
            };
            let copy = CountingCopy {
                built,
                branch_count: *branch_count,
            };
            let (mut times, program) = (Vec::new(), copy.limited(tester.task.budget));
            for solved in &inputs {
                let start = Instant::now();
                let verdict = tester.run(runner, program, solved)?.result.verdict;
                times.extend((verdict == Verdict::Ac).then(|| start.elapsed()));
            }
            times.sort_unstable();
            Ok(times.get(inputs.len() / 2).map(|median| (*median, copy)))
        })?;
        let mut timed = Vec::from_iter(timed.into_iter().flatten());
        timed.sort_by_key(|(time, _)| *time);
        let fastest = timed.first().map_or(Duration::ZERO, |(time, _)| *time);
        let mut total = Duration::ZERO;
        timed.retain(|(time, _)| {
            total += *time;
            total <= fastest * SLOW_FACTOR
        });
        let slowest = timed.last().map(|(time, _)| *time * AMPLE_FACTOR);
        let ample_time = slowest.map_or(BLIND_TIME, |it| it.max(MIN_AMPLE_TIME));
        let mut copies = Vec::from_iter(timed.into_iter().map(|(_, copy)| copy));
        if copies.is_empty() {
            copies.push(CountingCopy {
                built: tester.task.reference(&mut judge.runner())?,
                branch_count: 0,
            });
        }
        Ok(Self {
            tester,
            copies,
            ample_time,
        })
    }

    /// Returns an answer, and the branches of one copy after the other. Returns `None`
    /// if a copy crashes or exceeds the budget.
    pub(super) fn count(
        &self,
        runner: &mut Runner<'_>,
        input: &Input,
        budget: Budget,
    ) -> Result<Option<(Vec<u8>, Trace)>> {
        let (mut trace, mut answer) = (Trace::default(), None);
        for copy in &self.copies {
            let Ok((solved, run)) = self.tester.solve_by(runner, copy.limited(budget), input)?
            else {
                return Ok(None);
            };
            trace.add(&run.stderr, copy.branch_count);
            answer.get_or_insert(solved.answer);
        }
        Ok(answer.map(|answer| (answer, trace)))
    }

    /// Whether the copies pass this as a test. If one does not, the statement may forbid the input.
    pub(super) fn agrees_with(
        &self,
        runner: &mut Runner<'_>,
        solved: &Solved,
        budget: Budget,
    ) -> Result<bool> {
        for copy in &self.copies {
            let program = copy.limited(budget);
            if self.tester.run(runner, program, solved)?.result.verdict != Verdict::Ac {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl CountingCopy {
    fn limited(&self, budget: Budget) -> LimitedProgram<'_> {
        LimitedProgram {
            built: &self.built,
            budget,
        }
    }
}
