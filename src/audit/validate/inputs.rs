//! Checks inputs against the description and the pack's own validators.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pace::Pace;
use crate::judge::{Conversion, Data, Judge, Runner, TOOL_LIMITS, Task, ending, with_stderr};
use crate::language::Build;
use crate::model::{Code, Error, Finding, IoContext, Result, SelfTest, Test, Validator, text};
use crate::sandbox::Exit;
use crate::spec::{Coverage, Spec};
use crate::store::digest::Digest;
use crate::store::files;

/// Everything that says whether an input is valid.
pub(crate) struct InputCheck {
    pub spec: Option<Spec>,
    /// Each with its index among the problem's validators.
    pub(super) validators: Vec<(usize, Arc<Build>)>,
    pace: Pace,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Rejection {
    pub message: String,
    /// It hung or faulted, rather than exiting or failing an assertion.
    pub(super) is_crash: bool,
}

#[derive(Clone, Copy)]
enum Asking {
    Test(Conversion),
    ThrowAway,
}

impl InputCheck {
    /// A validator that cannot be used is left out, with a finding.
    pub(crate) fn new(
        judge: &Judge,
        task: &Task,
        spec: Option<Spec>,
        findings: &mut Vec<Finding>,
    ) -> Result<Self> {
        let mut validators = Vec::new();
        for (index, validator) in task.problem.authoring.validators.iter().enumerate() {
            let program = &validator.program;
            match judge
                .runner()
                .build_tool("input validator", &task.problem, program)
            {
                Ok(build) => validators.push((index, build)),
                Err(_) if judge.is_cancelled() => return Err(Error::Cancelled),
                Err(error)
                    if matches!(error, Error::Input(_))
                        || program.language.as_deref() == Some("checktestdata") =>
                {
                    findings.push(Finding::warning(
                        Code::ValidatorNotRun,
                        &program.name,
                        error.to_string(),
                        "the inputs were not checked with it",
                    ));
                }
                Err(error) => findings.push(Finding::error(
                    Code::JudgeError,
                    &program.name,
                    error.to_string(),
                    "the inputs were not checked with it",
                )),
            }
        }
        let is_known = |name: &&String| {
            task.problem
                .tests
                .iter()
                .any(|test| test.groups.contains(name))
        };
        for name in spec
            .iter()
            .flat_map(Spec::group_names)
            .filter(|name| !is_known(name))
        {
            let file = task
                .problem
                .authoring
                .spec
                .as_ref()
                .map_or("", |source| &source.file);
            findings.push(Finding::error(
                Code::UnknownGroup,
                file,
                format!(
                    "the description has bounds for group `{}`, which holds no test",
                    text::escape(name)
                ),
                "use the name of one of the pack's groups",
            ));
        }
        Ok(Self {
            spec,
            validators,
            pace: Pace::default(),
        })
    }

    pub(super) fn check_tests(&self, judge: &Judge, task: &Task) -> Result<Vec<Finding>> {
        let problem = &task.problem;
        let tests: Vec<usize> = (0..problem.tests.len())
            .filter(|_| self.spec.is_some() || !self.validators.is_empty())
            .collect();
        let checked = judge.map("validating inputs", &tests, |runner, &index| {
            self.faults(runner, task, &problem.tests[index], &task.inputs[index])
        })?;
        let (mut findings, mut coverage) = (Vec::new(), Coverage::default());
        for (test, (faults, reached)) in problem.tests.iter().zip(checked) {
            coverage.merge(&reached);
            findings.extend(faults.into_iter().map(|fault| {
                Finding::error(
                    Code::InvalidInput,
                    problem.relative(&test.input),
                    fault,
                    "mend the test, or the rule that it breaks",
                )
            }));
        }
        if let (Some(spec), Some(source), true) =
            (&self.spec, &problem.authoring.spec, findings.is_empty())
        {
            findings.extend(spec.unreached(&coverage).into_iter().map(|missed| {
                Finding::warning(
                    Code::UnreachedBound,
                    &source.file,
                    missed,
                    "add a test that reaches it, or tighten the bound",
                )
            }));
        }
        let own_cases: Vec<(&Test, bool)> = problem
            .authoring
            .self_tests
            .iter()
            .filter_map(|case| {
                if let SelfTest::Input { test, valid } = case {
                    Some((test, *valid))
                } else {
                    None
                }
            })
            .collect();
        let is_complete = self.validators.len() == problem.authoring.validators.len();
        findings.extend(
            judge
                .map("testing validators", &own_cases, |runner, (test, valid)| {
                    let fault = self
                        .faults_in(
                            runner,
                            task,
                            test,
                            &Data::on_disk(test.input.clone()),
                            if *valid {
                                Conversion::Clean
                            } else {
                                Conversion::AsStored
                            },
                        )?
                        .0
                        .pop();
                    Ok(match (fault, valid) {
                        (Some(fault), true) => Some(Finding::error(
                            Code::ValidInputRejected,
                            problem.relative(&test.input),
                            fault,
                            "mend the validator, or this case",
                        )),
                        (None, false) if is_complete => Some(Finding::error(
                            Code::InvalidInputAccepted,
                            problem.relative(&test.input),
                            "no validator rejects this invalid input",
                            "make a validator stricter",
                        )),
                        _ => None,
                    })
                })?
                .into_iter()
                .flatten(),
        );
        Ok(findings)
    }

    /// What is wrong with an input for this test, and the bounds that it reaches.
    pub(crate) fn faults(
        &self,
        runner: &mut Runner<'_>,
        task: &Task,
        test: &Test,
        input: &Data,
    ) -> Result<(Vec<String>, Coverage)> {
        self.faults_in(runner, task, test, input, Conversion::Clean)
    }

    fn faults_in(
        &self,
        runner: &mut Runner<'_>,
        task: &Task,
        test: &Test,
        input: &Data,
        conversion: Conversion,
    ) -> Result<(Vec<String>, Coverage)> {
        let cache = &runner.judge.cache;
        let (violation, coverage) = match (&self.spec, &task.problem.authoring.spec) {
            (Some(spec), Some(source)) => cache.reuse(
                Digest::of(
                    "description",
                    &(
                        source,
                        &test.groups,
                        input.digest()?,
                        conversion.decodes(),
                        task.problem.text.encoding,
                    ),
                ),
                || {
                    let bytes = files::head(&input.open(conversion, cache)?.file, u64::MAX)
                        .doing("read a test")?;
                    let mut coverage = Coverage::default();
                    Ok((
                        spec.validate(&bytes, &test.groups, &mut coverage)
                            .err()
                            .map(|violation| violation.to_string()),
                        coverage,
                    ))
                },
            )?,
            _ => Default::default(),
        };
        let rejections = self.rejections(runner, task, test, input, conversion)?;
        Ok((
            violation
                .into_iter()
                .chain(rejections.into_iter().map(|rejection| rejection.message))
                .collect(),
            coverage,
        ))
    }

    /// What the validators say against an input; the description is not asked.
    pub(crate) fn rejections(
        &self,
        runner: &mut Runner<'_>,
        task: &Task,
        test: &Test,
        input: &Data,
        conversion: Conversion,
    ) -> Result<Vec<Rejection>> {
        let mut rejections = Vec::new();
        for position in 0..self.validators.len() {
            rejections.extend(self.rejection(runner, task, position, test, input, conversion)?);
        }
        Ok(rejections)
    }

    pub(super) fn rejection(
        &self,
        runner: &mut Runner<'_>,
        task: &Task,
        position: usize,
        test: &Test,
        input: &Data,
        conversion: Conversion,
    ) -> Result<Option<Rejection>> {
        let cache = &runner.judge.cache;
        let (validator, build, args) = self.call(task, position, test);
        if !validator.applies_to(test) {
            return Ok(None);
        }
        let key = Digest::of(
            "validated",
            &(
                build.key,
                &validator.program.name,
                validator.success_code,
                args,
                input.digest()?,
                conversion.decodes(),
                task.problem.text.encoding,
            ),
        );
        if let Some(known) = cache.recall(key) {
            return Ok(known);
        }
        let (rejection, may_change) = self.ask(
            runner,
            task,
            position,
            test,
            input,
            Asking::Test(conversion),
        )?;
        if !may_change {
            cache.remember(key, &rejection)?;
        }
        Ok(rejection)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.spec.is_none() && !self.has_validators()
    }

    pub(crate) fn has_validators(&self) -> bool {
        !self.validators.is_empty()
    }

    /// A digest of all that decides what the validators say of an input for this test.
    pub(crate) fn key(&self, task: &Task, test: &Test) -> Digest {
        let calls = (0..self.validators.len()).map(|position| {
            let (validator, build, args) = self.call(task, position, test);
            (
                build.key,
                validator.success_code,
                validator.applies_to(test),
                args,
            )
        });
        Digest::of("validators", &Vec::from_iter(calls))
    }

    /// The first validator's objection to a throw-away input, of which the cache keeps nothing.
    pub(crate) fn first_objection(
        &self,
        runner: &mut Runner<'_>,
        task: &Task,
        test: &Test,
        input: &[u8],
    ) -> Result<Option<String>> {
        for position in 0..self.validators.len() {
            let input = Data::from_bytes(input)?;
            if let (Some(rejection), _) =
                self.ask(runner, task, position, test, &input, Asking::ThrowAway)?
            {
                return Ok(Some(rejection.message));
            }
        }
        Ok(None)
    }

    fn call<'a>(
        &'a self,
        task: &'a Task,
        position: usize,
        test: &'a Test,
    ) -> (&'a Validator, &'a Build, &'a [String]) {
        let (index, build) = &self.validators[position];
        let validator = &task.problem.authoring.validators[*index];
        (
            validator,
            build,
            test.validator_args.get(*index).unwrap_or(&validator.args),
        )
    }

    /// Runs one validator. Also tells whether another run may end differently.
    fn ask(
        &self,
        runner: &mut Runner<'_>,
        task: &Task,
        position: usize,
        test: &Test,
        input: &Data,
        asking: Asking,
    ) -> Result<(Option<Rejection>, bool)> {
        let cache = &runner.judge.cache;
        let (validator, build, args) = self.call(task, position, test);
        if !validator.applies_to(test) {
            return Ok((None, true));
        }
        let conversion = match asking {
            Asking::Test(conversion) => conversion,
            Asking::ThrowAway => Conversion::Clean,
        };
        let mut opened = input.open(conversion, cache)?;
        let size_bytes = files::size_bytes(&opened.file);
        let limits = match asking {
            Asking::Test(_) => TOOL_LIMITS,
            Asking::ThrowAway => self.pace.limits(position, size_bytes),
        };
        loop {
            let ran = runner.run_tool_within(build, limits, args, &opened)?;
            let run = &ran.measurement;
            let passes = run.stop.is_none()
                && validator
                    .success_code
                    .map_or(vec![0, 42], |code| vec![code])
                    .into_iter()
                    .any(|code| run.exit == Exit::Code(code));
            if passes {
                self.pace.add(position, size_bytes, run.cpu);
            }
            if !passes && opened.decoded_from.is_some() {
                opened = input.open(Conversion::CodePage, cache)?;

                continue;
            }
            let said = [
                files::head(&ran.stdout, 4096).doing("read a validator's output")?,
                run.stderr.clone(),
            ]
            .join(&b' ');
            let rejection = (!passes).then(|| Rejection {
                message: with_stderr(
                    format!(
                        "{} {}",
                        text::escape(
                            [
                                std::slice::from_ref(&validator.program.name),
                                &validator.args[..]
                            ]
                            .concat()
                            .join(" ")
                        ),
                        ending(run)
                    ),
                    &said,
                ),
                is_crash: run.stop.is_some()
                    || matches!(run.exit, Exit::Signal(signal) if signal != libc::SIGABRT),
            });
            // Python says this of a missing module, which can be installed without any change to the key.
            let lacks_module = memchr::memmem::find(&run.stderr, b"No module named").is_some();
            return Ok((rejection, run.stop.is_some() || lacks_module));
        }
    }
}
