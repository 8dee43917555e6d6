//! Makes a failing input small. The input stays valid, and the same program gets the same verdict.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::tester::{FailedProgram, Failure, Input, InputTester, LimitedProgram};
use crate::judge::Runner;
use crate::model::{Result, Verdict};
use crate::spec::{Spec, shrink_text};

const QUICK_TIME: Duration = Duration::from_millis(100);
const CLEAR_FACTOR: f64 = 1.2;

/// How far a failing input was shrunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shrinking {
    /// No step that the shrinker knows makes the input smaller.
    Finished,
    /// A smaller input may fail too.
    Partial,
    /// The input was not shrunk. The pack has no validator, and no description fits the input, so
    /// a smaller one could be invalid, and a correct program could fail on it.
    NoValidator,
}

pub(crate) struct Shrunk {
    pub failure: Failure,
    pub original_bytes: usize,
    pub shrinking: Shrinking,
    /// Whether one more run failed in the same way.
    pub is_confirmed: bool,
    /// Whether an inferred description made or shrank the input.
    pub is_inferred: bool,
}

/// A program whose failure is being shrunk, and the description that the input keeps to.
#[derive(Clone, Copy)]
struct Subject<'a> {
    program: LimitedProgram<'a>,
    spec: Option<&'a Spec>,
}

impl InputTester<'_> {
    /// Takes at most about `time`, and a run or two more to confirm the result.
    pub(crate) fn shrink(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        failure: Failure,
        time: Duration,
    ) -> Result<Shrunk> {
        let original_bytes = failure.input.bytes.len();
        let spec = self.spec_for(runner, &failure)?;
        let subject = Subject { program, spec };
        let ended = |failure, shrinking, is_confirmed| Shrunk {
            failure,
            original_bytes,
            shrinking: if spec.is_some() || self.can_validate() {
                shrinking
            } else {
                Shrinking::NoValidator
            },
            is_confirmed,
            is_inferred: spec.is_some_and(|spec| spec.is_inferred),
        };
        let limit = program.budget.time;
        // A short limit finds an endless loop quickly. A program that is only slow needs the real
        // limit, with a margin so that the result does not depend on luck.
        let plans = match failure.kind() {
            (FailedProgram::Submission, Verdict::Tle) => vec![
                (QUICK_TIME.min(limit), time / 5),
                (limit.mul_f64(CLEAR_FACTOR), time / 2),
            ],
            _ => vec![(limit, time)],
        };
        for (run_time, time) in plans {
            let planned = LimitedProgram {
                budget: program.budget.with_time(run_time),
                ..program
            };
            let deadline = Instant::now() + time;
            let input = self.descend(
                runner,
                Subject {
                    program: planned,
                    spec,
                },
                &failure,
                deadline,
            )?;
            let shrinking = if Instant::now() < deadline {
                Shrinking::Finished
            } else {
                Shrinking::Partial
            };
            if let Some(again) = self.fails_like(runner, subject, &failure, &input)? {
                return Ok(ended(again, shrinking, true));
            }
        }
        let again = self.fails_like(runner, subject, &failure, &failure.input)?;
        Ok(ended(failure, Shrinking::Partial, again.is_some()))
    }

    /// Returns the pack's description, or else an inferred one that fits the failing input.
    fn spec_for(&self, runner: &mut Runner<'_>, failure: &Failure) -> Result<Option<&Spec>> {
        if self.spec().is_some() || failure.failed_program != FailedProgram::Submission {
            return Ok(self.spec());
        }
        let (input, groups) = (
            &failure.input.bytes,
            &self.test(failure.input.model_test).groups,
        );
        let spec = self.infer(runner)?.ok().map(|inferred| &inferred.spec);
        Ok(spec.filter(|spec| spec.allows(input, groups)))
    }

    fn fails_like(
        &self,
        runner: &mut Runner<'_>,
        subject: Subject<'_>,
        model: &Failure,
        input: &Input,
    ) -> Result<Option<Failure>> {
        let is_guessed = subject.spec.is_some_and(|spec| spec.is_inferred) && *input != model.input;
        let failure = self.failure_in_shrinking(runner, subject.program, input, is_guessed)?;
        Ok(failure.filter(|failure| failure.kind() == model.kind()))
    }

    /// Returns the simplest valid input found that fails in the same way as `failure`.
    fn descend(
        &self,
        runner: &mut Runner<'_>,
        subject: Subject<'_>,
        failure: &Failure,
        deadline: Instant,
    ) -> Result<Input> {
        let (model_test, bytes) = (failure.input.model_test, &failure.input.bytes);
        let (test, mut error) = (self.test(model_test), None);
        let mut try_input = |bytes: &[u8]| -> Result<bool> {
            let input = Input {
                model_test,
                bytes: bytes.to_vec(),
            };
            Ok(self.input_fault(runner, test, bytes)?.is_none()
                && self.fails_like(runner, subject, failure, &input)?.is_some())
        };
        let mut still_fails = |bytes: &[u8]| {
            error.is_none() && try_input(bytes).map_err(|it| error = Some(it)) == Ok(true)
        };
        let mut bytes = match subject.spec {
            Some(spec) => spec.shrink(bytes, &test.groups, deadline, &mut still_fails),
            None => bytes.clone(),
        };
        // A validator may allow smaller inputs than any that the tests have.
        if self.spec().is_none() && self.can_validate() {
            bytes = shrink_text(&bytes, deadline, &mut still_fails);
        }
        error.map_or(Ok(Input { model_test, bytes }), Err)
    }
}
