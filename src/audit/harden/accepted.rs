//! Tries each new test on the jury's accepted solutions. If one fails, then it, the reference or the
//! description is wrong, and the input must not become a test.

use std::sync::OnceLock;
use std::time::Duration;

use super::candidates::{runnable_plan, should_fail};
use super::report::{Missed, Survivor};
use crate::audit::stress::counterexample::Counterexample;
use crate::audit::stress::tester::{FailedProgram, Input, InputTester, LimitedProgram, Solved};
use crate::judge::{BuiltProgram, Judge, Runner};
use crate::model::{Expectation, Problem, Result, Solution, Verdict};

const SHRINK_TIME: Duration = Duration::from_secs(2);

struct Witness<'a> {
    solution: &'a Solution,
    built: BuiltProgram,
    /// An input on which it was wrong, and not only slow.
    wrong_on: OnceLock<Input>,
}

pub(super) struct Accepted<'a> {
    tester: &'a InputTester<'a>,
    witnesses: Vec<Witness<'a>>,
}

impl<'a> Accepted<'a> {
    /// A solution that cannot be built here is left out, as `validate` leaves it out.
    pub(super) fn new(judge: &Judge, tester: &'a InputTester<'a>) -> Result<Self> {
        let problem = &tester.task.problem;
        let solutions = Vec::from_iter(other_accepted(problem));
        let built = judge.map(
            "building",
            &solutions,
            |runner, solution| match runnable_plan(judge, problem, &solution.program) {
                Ok(plan) => Ok(runner.build(&plan)?.ok()),
                Err(_) => Ok(None),
            },
        )?;
        let pairs = solutions.into_iter().zip(built);
        let witnesses = pairs.filter_map(|(solution, built)| {
            Some(Witness {
                solution,
                built: built?,
                wrong_on: OnceLock::new(),
            })
        });
        let witnesses = Vec::from_iter(witnesses);
        // One that fails the pack's own tests here would refuse every new test too.
        let (task, mut sound) = (tester.task, Vec::new());
        let smallest = (0..problem.tests.len()).min_by_key(|at| {
            task.inputs[*at]
                .path()
                .and_then(|it| it.metadata().ok())
                .map(|it| it.len())
        });
        for witness in witnesses {
            let result = tester.run_test(
                &mut judge.runner(),
                witness.limited(tester),
                smallest.unwrap_or(0),
            )?;
            sound.extend((result.verdict == Verdict::Ac).then_some(witness));
        }
        Ok(Self {
            tester,
            witnesses: sound,
        })
    }

    /// Says which solution fails on the input under the real limits, if one does. The input is
    /// validated first, since a slow validator may not have seen it yet.
    pub(super) fn objection(
        &self,
        runner: &mut Runner<'_>,
        solved: &Solved,
    ) -> Result<Option<String>> {
        let test = self.tester.test(solved.input.model_test);
        if let Some(fault) = self.tester.input_fault(runner, test, &solved.input.bytes)? {
            return Ok(Some(format!("the validator objects ({fault})")));
        }
        let reference = self.tester.reference(self.tester.task.budget);
        let verdict = self.tester.run(runner, reference, solved)?.result.verdict;
        if verdict != Verdict::Ac {
            return Ok(Some(format!("the reference gets {verdict}")));
        }
        for witness in &self.witnesses {
            let verdict = self
                .tester
                .run(runner, witness.limited(self.tester), solved)?
                .result
                .verdict;
            if !matches!(verdict, Verdict::Ac | Verdict::Tle) {
                witness.wrong_on.get_or_init(|| solved.input.clone());
            }
            if verdict != Verdict::Ac {
                return Ok(Some(format!(
                    "{} gets {verdict}",
                    witness.solution.program.name
                )));
            }
        }
        Ok(None)
    }

    /// Returns a shrunk input for each solution that was wrong on one.
    pub(super) fn disputed(&self, judge: &Judge) -> Result<Vec<Missed>> {
        let wrong = Vec::from_iter(
            self.witnesses
                .iter()
                .filter_map(|it| Some((it, it.wrong_on.get()?))),
        );
        let disputed = judge.map("shrinking", &wrong, |runner, (witness, input)| {
            let program = witness.limited(self.tester);
            let failure = self.tester.find_failure(runner, program, input)?;
            let Some(failure) = failure.filter(|it| it.failed_program != FailedProgram::Reference)
            else {
                return Ok(None);
            };
            let shrunk = self.tester.shrink(runner, program, failure, SHRINK_TIME)?;
            Ok(Some(Missed {
                survivor: Survivor {
                    expected: Some(witness.solution.label.clone()),
                    ..Survivor::at(&witness.solution.program.name)
                },
                counterexample: Counterexample::new(self.tester, shrunk)?,
            }))
        })?;
        Ok(disputed.into_iter().flatten().collect())
    }
}

impl Witness<'_> {
    fn limited(&self, tester: &InputTester<'_>) -> LimitedProgram<'_> {
        LimitedProgram {
            built: &self.built,
            budget: tester.task.budget,
        }
    }
}

/// Returns the solutions, other than the reference, that must pass every test.
pub(super) fn other_accepted(problem: &Problem) -> impl Iterator<Item = &Solution> {
    let reference = problem.authoring.reference.as_ref().map(|it| &it.files);
    let solutions = problem.authoring.solutions.iter();
    solutions.filter(move |it| must_pass(it) && Some(&it.program.files) != reference)
}

fn must_pass(solution: &Solution) -> bool {
    let demands_success = |expectation: &Expectation| match expectation {
        Expectation::Overall(verdicts)
        | Expectation::Permitted {
            verdicts,
            tests: None,
        } => *verdicts == [Verdict::Ac],
        _ => *expectation == Expectation::FullScore,
    };
    !should_fail(solution) && solution.expectations.iter().any(demands_success)
}
