//! Makes one new input, and has the reference solve it.

use crate::audit::stress::afford::Affordable;
use crate::audit::stress::inputs::InputSequence;
use crate::audit::stress::tester::{Failure, Input, InputTester, Run, Solved};
use crate::judge::Runner;
use crate::model::{Result, Verdict};
use crate::spec::{Extreme, Plan};

/// `Ok(None)` is an input that is left out. The error is an input on which the reference fails.
pub(super) type Made = std::result::Result<Option<Solved>, Box<Failure>>;

/// Makes inputs and has the reference solve them.
pub(super) struct InputMaker<'a> {
    pub tester: &'a InputTester<'a>,
    pub sequence: &'a InputSequence<'a>,
    pub affordable: &'a Affordable,
}

impl InputMaker<'_> {
    pub(super) fn case(&self, runner: &mut Runner<'_>, number: u64, input: &Input) -> Result<Made> {
        self.solve(
            runner,
            input,
            self.sequence.size_percent(number).unwrap_or(0),
        )
    }

    /// `number` tells the seed. An extreme that breaks a constraint is left out.
    pub(super) fn extreme(
        &self,
        runner: &mut Runner<'_>,
        extreme: &Extreme,
        number: u64,
        model_test: usize,
    ) -> Result<Made> {
        let ceiling = self.sequence.schedule.ceiling;
        let plan = Plan {
            extreme: Some(extreme.clone()),
            ..ceiling.plan()
        };
        let seed = self.sequence.rng(number).fork().u64(..);
        match self
            .sequence
            .planned_input(runner, plan, seed, model_test)?
        {
            Ok(input) => self.solve(runner, &input, ceiling.percent),
            Err(_) => Ok(Ok(None)),
        }
    }

    fn solve(&self, runner: &mut Runner<'_>, input: &Input, percent: u32) -> Result<Made> {
        let solved = match (self.tester).solve_within(runner, input, self.affordable.budget)? {
            Ok(solved) => self.confirmed(runner, solved)?,
            failed => failed,
        };
        Ok(match solved {
            Ok(solved) => Ok(Some(solved)),
            Err(run) if self.affordable.excuses(run.result.verdict, percent) => Ok(None),
            Err(_) if !self.sequence.is_valid(runner, input)? => Ok(None),
            Err(run) if self.tester.drops_failed_reference(&run) => Ok(None),
            Err(run) => Err(Box::new(Failure::of_reference(input, run))),
        })
    }

    /// An inferred description cannot say that an answer exists, but a checker often notices if none does.
    fn confirmed(
        &self,
        runner: &mut Runner<'_>,
        solved: Solved,
    ) -> Result<std::result::Result<Solved, Run>> {
        let tester = self.tester;
        if !tester.is_inferred() || tester.task.problem.comparison().is_some() {
            return Ok(Ok(solved));
        }
        let run = tester.run(runner, tester.reference(self.affordable.budget), &solved)?;
        Ok(match run.result.verdict {
            Verdict::Ac => Ok(solved),
            _ => Err(run),
        })
    }
}
