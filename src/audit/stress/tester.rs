//! Runs programs on new inputs, and compares them with the reference.

use std::fs::File;
use std::sync::OnceLock;

use serde::Serialize;

use super::inferred::{Guesswork, Inferred};
use crate::audit::validate::inputs::InputCheck;
use crate::judge::{Budget, BuiltProgram, Case, Data, Judge, Runner, Task};
use crate::model::text::escape;
use crate::model::{Code, Error, IoContext, Result, Severity, Test, TestResult, Verdict};
use crate::spec::{Coverage, Spec};
use crate::store::files;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Input {
    /// The index of the pack's test whose groups, arguments and comparison apply to this input.
    pub model_test: usize,
    pub bytes: Vec<u8>,
}

/// An input with the reference's answer.
pub(crate) struct Solved {
    pub input: Input,
    /// This is empty if the problem's answers are not outputs, as with an interactor.
    pub answer: Vec<u8>,
    /// The CPU time that the reference took.
    pub reference_ms: f64,
    input_data: Data,
    answer_data: Data,
}

/// A built program with the limits that it runs under.
#[derive(Clone, Copy)]
pub(crate) struct LimitedProgram<'a> {
    pub built: &'a BuiltProgram,
    pub budget: Budget,
}

pub(crate) struct Run {
    pub result: TestResult,
    pub output: Option<File>,
    pub stderr: Vec<u8>,
}

/// Which program failed on an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FailedProgram {
    /// The program under test failed.
    Submission,
    /// The reference solution failed, so nothing is known of the submission.
    Reference,
    /// The checker gave JE: it is broken, or it found the submission's output better than the reference's.
    Checker,
}

pub(crate) struct Failure {
    pub failed_program: FailedProgram,
    pub input: Input,
    /// This is `None` when the reference is the program that failed.
    pub answer: Option<Vec<u8>>,
    pub run: Run,
}

impl Failure {
    pub(crate) fn kind(&self) -> (FailedProgram, Verdict) {
        (self.failed_program, self.run.result.verdict)
    }

    pub(crate) fn of_reference(input: &Input, run: Run) -> Self {
        Self {
            failed_program: FailedProgram::Reference,
            input: input.clone(),
            answer: None,
            run,
        }
    }
}

/// A problem with its built reference, and with the description and validators that check inputs.
pub(crate) struct InputTester<'a> {
    pub task: &'a Task,
    reference: BuiltProgram,
    check: InputCheck,
    guesswork: Guesswork,
    /// The inferred description, once new inputs are made from it.
    adopted: OnceLock<Inferred>,
    /// Remarks on anything that makes the results less certain.
    pub notes: Vec<String>,
}

impl<'a> InputTester<'a> {
    pub(crate) fn new(judge: &Judge, task: &'a Task) -> Result<Self> {
        let spec = task
            .problem
            .authoring
            .spec
            .as_ref()
            .map(Spec::parse)
            .transpose()?;
        let reference = task.reference(&mut judge.runner())?;
        task.refuse_byte_letters(judge, &reference)?;
        let mut findings = Vec::new();
        let check = InputCheck::new(judge, task, spec, &mut findings)?;
        // Bounds for a group with no tests do no harm here, and --test leaves such groups.
        findings.retain(|finding| !finding.is(Code::UnknownGroup));
        if let Some(fault) = findings.iter().find(|it| it.severity == Severity::Error) {
            return Err(Error::Judge(fault.message.clone()));
        }
        let unused = findings
            .iter()
            .map(|it| format!("inputs are not checked with {}: {}", it.path, it.message));
        let mut notes: Vec<String> = unused.collect();
        let has_content = |test: &Test| test.answer.metadata().is_ok_and(|file| file.len() > 2);
        if !task.problem.kind.answers_are_outputs() && task.problem.tests.iter().any(has_content) {
            notes.push(
                "the pack's answers are not outputs, so new inputs get empty ones".to_owned(),
            );
        }
        Ok(Self {
            task,
            reference,
            check,
            guesswork: Guesswork::default(),
            adopted: OnceLock::new(),
            notes,
        })
    }

    pub(crate) fn spec(&self) -> Option<&Spec> {
        let adopted = self.adopted.get().map(|it| &it.spec);
        self.check.spec.as_ref().or(adopted)
    }

    /// Infers a description. The inner error says where the tests do not fit one.
    pub(super) fn infer(
        &self,
        runner: &mut Runner<'_>,
    ) -> Result<std::result::Result<&Inferred, &String>> {
        self.guesswork.infer(runner, self.task, &self.check)
    }

    /// Makes an inferred description stand for the pack's own.
    pub(super) fn adopt(&self, inferred: &Inferred) -> &Spec {
        &self.adopted.get_or_init(|| inferred.clone()).spec
    }

    /// Whether the description is a guess, which may allow inputs that the statement forbids.
    pub(crate) fn is_inferred(&self) -> bool {
        self.spec().is_some_and(|spec| spec.is_inferred)
    }

    /// Says that a description was inferred, and how many inputs have been left out so far.
    pub(crate) fn inference_notes(&self) -> Vec<String> {
        let adoption = self.adopted.get().map(|it| it.note.clone());
        adoption
            .into_iter()
            .chain(self.guesswork.dropped_note())
            .collect()
    }

    pub(crate) fn dropped_count(&self) -> u64 {
        self.guesswork.dropped_count()
    }

    /// Whether the input on which the reference failed in `run` is to be left out, not reported.
    pub(crate) fn drops_failed_reference(&self, run: &Run) -> bool {
        if self.is_inferred() {
            let TestResult {
                verdict, message, ..
            } = &run.result;
            self.guesswork
                .drop_input(format!("the reference gets {verdict}: {message}"));
        }
        self.is_inferred()
    }

    /// Whether an input on which `suspect` fails is to be left out, since the description is
    /// inferred and an accepted solution fails there too.
    pub(crate) fn is_disputed(
        &self,
        runner: &mut Runner<'_>,
        solved: &Solved,
        suspect: &BuiltProgram,
    ) -> Result<bool> {
        if !self.is_inferred() {
            return Ok(false);
        }
        let dissent = self.dissent(runner, solved, suspect)?;
        Ok(dissent
            .map(|reason| self.guesswork.drop_input(reason))
            .is_some())
    }

    /// Says which accepted solution, other than `suspect`, crashes or differs from the reference.
    fn dissent(
        &self,
        runner: &mut Runner<'_>,
        solved: &Solved,
        suspect: &BuiltProgram,
    ) -> Result<Option<String>> {
        let witnesses = self.guesswork.witnesses(runner, self.task, &self.reference);
        for (name, built) in witnesses
            .iter()
            .filter(|(_, it)| it.build.key != suspect.build.key)
        {
            let program = LimitedProgram {
                built,
                budget: self.task.budget,
            };
            let TestResult {
                verdict, message, ..
            } = self.run(runner, program, solved)?.result;
            // A slow solution has no opinion.
            if !matches!(verdict, Verdict::Ac | Verdict::Tle | Verdict::Mle) {
                return Ok(Some(format!("{} gets {verdict}: {message}", escape(name))));
            }
        }
        Ok(None)
    }

    pub(crate) fn can_validate(&self) -> bool {
        !self.check.is_empty()
    }

    pub(crate) fn test(&self, model_test: usize) -> &'a Test {
        &self.task.problem.tests[model_test]
    }

    pub(crate) fn reference(&self, budget: Budget) -> LimitedProgram<'_> {
        LimitedProgram {
            built: &self.reference,
            budget,
        }
    }

    /// Says why `bytes` is not a valid input for `test`, or returns `None` if it is valid.
    pub(crate) fn input_fault(
        &self,
        runner: &mut Runner<'_>,
        test: &Test,
        bytes: &[u8],
    ) -> Result<Option<String>> {
        let described = self
            .spec()
            .map(|spec| spec.validate(bytes, &test.groups, &mut Coverage::default()));
        match described {
            Some(Err(violation)) => Ok(Some(violation.to_string())),
            _ => self.check.first_objection(runner, self.task, test, bytes),
        }
    }

    /// Runs the reference on an input. The inner error is its run, if that failed.
    pub(crate) fn solve(
        &self,
        runner: &mut Runner<'_>,
        input: &Input,
    ) -> Result<std::result::Result<Solved, Run>> {
        self.solve_within(runner, input, self.task.reference_budget())
    }

    pub(crate) fn solve_within(
        &self,
        runner: &mut Runner<'_>,
        input: &Input,
        budget: Budget,
    ) -> Result<std::result::Result<Solved, Run>> {
        let solved = self.solve_by(runner, self.reference(budget), input)?;
        Ok(solved.map(|(solved, _)| solved))
    }

    /// Takes the output of `program` for the answer, and also returns its run.
    pub(crate) fn solve_by(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        input: &Input,
    ) -> Result<std::result::Result<(Solved, Run), Run>> {
        let (input_data, no_answer) = (Data::from_bytes(&input.bytes)?, Data::from_bytes(b"")?);
        let case = Case {
            test: self.test(input.model_test),
            input: &input_data,
            answer: &no_answer,
        };
        let makes_answer = self.task.problem.kind.answers_are_outputs();
        let mut run = self.run_case(runner, program, &case, input.model_test, !makes_answer)?;
        let answer = match &run.output {
            _ if run.result.verdict != Verdict::Ac => return Ok(Err(run)),
            Some(output) if makes_answer => {
                files::head(output, u64::MAX).doing("read an output")?
            }
            _ => Vec::new(),
        };
        // Such an answer shows a degenerate input, such as a line through one point.
        if self.is_inferred() && has_nan(&answer) {
            run.result.verdict = Verdict::Wa;
            run.result.message = "it prints nan".to_owned();
            return Ok(Err(run));
        }
        let solved = Solved {
            input: input.clone(),
            answer_data: Data::from_bytes(&answer)?,
            reference_ms: run.result.cpu_ms,
            input_data,
            answer,
        };
        Ok(Ok((solved, run)))
    }

    pub(crate) fn run(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        solved: &Solved,
    ) -> Result<Run> {
        let model_test = solved.input.model_test;
        let case = Case {
            test: self.test(model_test),
            input: &solved.input_data,
            answer: &solved.answer_data,
        };
        self.run_case(runner, program, &case, model_test, true)
    }

    /// Runs a program on one of the pack's own tests.
    pub(crate) fn run_test(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        index: usize,
    ) -> Result<TestResult> {
        let run = self.run_case(runner, program, &self.task.case(index), index, true)?;
        Ok(run.result)
    }

    fn run_case(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        case: &Case<'_>,
        model_test: usize,
        is_checked: bool,
    ) -> Result<Run> {
        let attempt =
            runner.attempt(self.task, program.built, case, &program.budget, is_checked)?;
        if runner.judge.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(Run {
            result: runner.result(self.task, case, self.task.worth(model_test), &attempt),
            output: attempt.output,
            stderr: attempt.run.stderr,
        })
    }

    /// Runs the reference and `program` on a valid input, and returns the failure if there is one.
    pub(crate) fn find_failure(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        input: &Input,
    ) -> Result<Option<Failure>> {
        self.find_failure_within(runner, program, input, self.task.reference_budget())
    }

    /// `budget` is for the reference's first run.
    pub(crate) fn find_failure_within(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        input: &Input,
        budget: Budget,
    ) -> Result<Option<Failure>> {
        let (failure, solved) = self.compare(runner, program, input, budget)?;
        let is_dropped = match (&failure, &solved) {
            (None, _) => false,
            // The caller may learn from this which sizes the reference can afford.
            (Some(it), None) if matches!(it.run.result.verdict, Verdict::Tle | Verdict::Mle) => {
                false
            }
            (Some(it), Some(solved)) if it.failed_program == FailedProgram::Submission => {
                self.is_disputed(runner, solved, program.built)?
            }
            (Some(it), _) => self.drops_failed_reference(&it.run),
        };
        Ok(failure.filter(|_| !is_dropped))
    }

    /// Like [`Self::find_failure`], but counts no input as left out. If `is_guessed`, the program
    /// is blamed only where the accepted solutions agree.
    pub(super) fn failure_in_shrinking(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        input: &Input,
        is_guessed: bool,
    ) -> Result<Option<Failure>> {
        match self.compare(runner, program, input, self.task.reference_budget())? {
            (Some(_), Some(solved))
                if is_guessed && self.dissent(runner, &solved, program.built)?.is_some() =>
            {
                Ok(None)
            }
            (failure, _) => Ok(failure),
        }
    }

    /// Also returns the reference's answer, if it gave one.
    fn compare(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        input: &Input,
        budget: Budget,
    ) -> Result<(Option<Failure>, Option<Solved>)> {
        let solved = match self.solve_within(runner, input, budget)? {
            Ok(solved) => solved,
            Err(run) => return Ok((Some(Failure::of_reference(input, run)), None)),
        };
        Ok((self.failure_on(runner, program, &solved)?, Some(solved)))
    }

    fn failure_on(
        &self,
        runner: &mut Runner<'_>,
        program: LimitedProgram<'_>,
        solved: &Solved,
    ) -> Result<Option<Failure>> {
        let (input, run) = (&solved.input, self.run(runner, program, solved)?);
        let failed_program = match run.result.verdict {
            Verdict::Ac => return Ok(None),
            Verdict::Je => FailedProgram::Checker,
            _ => FailedProgram::Submission,
        };
        // If the reference does not pass against its own answer, the submission cannot be blamed.
        let mut own = self.run(runner, self.reference(self.task.reference_budget()), solved)?;
        if own.result.verdict != Verdict::Ac {
            own.result
                .message
                .insert_str(0, "judged against its own earlier output: ");
            return Ok(Some(Failure::of_reference(input, own)));
        }
        Ok(Some(Failure {
            failed_program,
            input: input.clone(),
            answer: Some(solved.answer.clone()),
            run,
        }))
    }
}

fn has_nan(answer: &[u8]) -> bool {
    let mut words = answer.split(u8::is_ascii_whitespace);
    words.any(|word| {
        word.strip_prefix(b"-")
            .unwrap_or(word)
            .eq_ignore_ascii_case(b"nan")
    })
}
