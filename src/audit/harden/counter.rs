//! Runs copies of the accepted solutions that count their branches, to see what an input makes them do.

use std::time::{Duration, Instant};

use super::accepted::other_accepted;
use super::candidates::runnable_plan;
use crate::audit::mutate;
use crate::audit::stress::tester::{Input, InputTester, LimitedProgram, Solved};
use crate::judge::{Budget, BuiltProgram, Judge, Runner};
use crate::model::{Program, Result, Verdict};

const MAX_SOLUTIONS: usize = 3;
/// The copies together may take this many times as long as the fastest.
const SLOW_FACTOR: u32 = 4;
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
        let mut copies = Vec::from_iter(timed.into_iter().map(|(_, copy)| copy));
        if copies.is_empty() {
            copies.push(CountingCopy {
                built: tester.task.reference(&mut judge.runner())?,
                branch_count: 0,
            });
        }
        Ok(Self { tester, copies })
    }

    /// Whether no solution counts its branches.
    pub(super) fn is_blind(&self) -> bool {
        self.copies.iter().all(|it| it.branch_count == 0)
    }

    /// Returns an answer, and how often each branch was taken in one copy after the other. Returns
    /// `None` if a copy crashes or exceeds the budget.
    pub(super) fn count(
        &self,
        runner: &mut Runner<'_>,
        input: &Input,
        budget: Budget,
    ) -> Result<Option<(Vec<u8>, Vec<u32>)>> {
        let (mut branch_counts, mut answer) = (Vec::new(), None);
        for copy in &self.copies {
            let Ok((solved, run)) = self.tester.solve_by(runner, copy.limited(budget), input)?
            else {
                return Ok(None);
            };
            let mut own = mutate::branch_counts(&run.stderr);
            own.resize(copy.branch_count, 0);
            branch_counts.extend(own);
            answer.get_or_insert(solved.answer);
        }
        Ok(answer.map(|answer| (answer, branch_counts)))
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
