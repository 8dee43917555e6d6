//! One submission on one problem: building it, running one of its tests, and summing up.

use std::path::Path;
use std::sync::{Mutex, OnceLock};

use super::building::BuiltProgram;
use super::data::Opened;
use super::limits::Budget;
use super::machine::Judge;
use super::result_store::ResultStore;
use super::runner::{Runner, ending, with_stderr};
use super::tally;
use super::tally::Mark;
use super::task::Task;
use crate::infer::context::Purpose;
use crate::infer::plan::RunPlan;
use crate::infer::program::outputs;
use crate::model::sync::lock;
use crate::model::{
    Aggregate, Decision, Error, GroupResult, IoContext, Program, Result, Score, SubmissionResult,
    TestResult, Verdict, text,
};
use crate::store::digest::Digest;
use crate::store::files;

/// What sanitizers cost, so that they do not cause a verdict of their own.
const SANITIZER_TIME_FACTOR: u32 = 3;
const SANITIZER_MEMORY_FACTOR: u64 = 4;

#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub task: &'a Task,
    pub program: &'a Program,
    /// Says whose it is; judging fills in the rest.
    pub heading: SubmissionResult,
    pub budget: Budget,
    pub runs_all: bool,
    pub sanitize: bool,
    pub keep: Option<&'a Path>,
    pub result_store: Option<&'a dyn ResultStore>,
    /// Results that stand without being run, by index of the test.
    pub known: Vec<(usize, TestResult)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Judged {
    pub result: SubmissionResult,
    /// The whole score, with the verdict that the pack's own rules give it.
    pub root: GroupResult,
}

/// Why no test is run: CE or JE, with its message.
pub(super) type Refusal = (Verdict, String);

#[derive(Debug)]
pub(super) struct Identity {
    key: Digest,
    language: String,
    decisions: Vec<Decision>,
    /// The plan's alternatives, each with its description.
    alternatives: Vec<(String, RunPlan)>,
    /// The plan holds the sources, so it is dropped once they are built.
    plan: Mutex<Option<RunPlan>>,
}

impl Identity {
    fn new(judge: &Judge, task: &Task, plan: RunPlan) -> Self {
        Self {
            key: judge.plan_key(&task.problem, &plan),
            language: plan.source.language.name.clone(),
            decisions: plan.decisions.clone(),
            alternatives: plan.alternative_plans(),
            plan: Mutex::new(Some(plan)),
        }
    }
}

/// What the threads that work on one job share.
#[derive(Debug, Default)]
pub(super) struct Preparation {
    identity: OnceLock<std::result::Result<Identity, Refusal>>,
    built: OnceLock<std::result::Result<BuiltProgram, Refusal>>,
}

impl Preparation {
    pub(super) fn of_plan(judge: &Judge, task: &Task, plan: RunPlan) -> Self {
        Self {
            identity: OnceLock::from(Ok(Identity::new(judge, task, plan))),
            built: OnceLock::new(),
        }
    }

    /// The other builds that the program is judged as if it fails, each with its description.
    pub(super) fn alternatives(&self) -> &[(String, RunPlan)] {
        match self.identity.get() {
            Some(Ok(identity)) => &identity.alternatives,
            _ => &[],
        }
    }

    pub(super) fn is_built(&self) -> bool {
        self.built.get().is_some()
    }

    /// Adds to a result what is known of the program: its language, and what was decided about it.
    pub(super) fn describe(&self, result: SubmissionResult) -> SubmissionResult {
        let (language, decisions) = match (self.built.get(), self.identity.get()) {
            (Some(Ok(built)), _) => (&built.build.language.name, &built.decisions),
            (_, Some(Ok(identity))) => (&identity.language, &identity.decisions),
            _ => return result,
        };
        SubmissionResult {
            language: Some(language.clone()),
            decisions: decisions.clone(),
            ..result
        }
    }
}

impl<'a> Job<'a> {
    pub(crate) fn new(task: &'a Task, problem_id: &str, program: &'a Program) -> Self {
        let heading = SubmissionResult::unjudged(&program.name, problem_id);
        Self {
            task,
            program,
            heading,
            budget: task.budget,
            runs_all: false,
            sanitize: false,
            keep: None,
            result_store: None,
            known: Vec::new(),
        }
    }

    /// Whether no test is skipped. Each file of an output-only problem is judged by itself.
    pub(super) fn needs_every_test(&self) -> bool {
        self.runs_all || self.task.problem.kind.takes_outputs()
    }

    pub(crate) fn plan(&self, judge: &Judge) -> Result<RunPlan> {
        let purpose = Purpose::Solution {
            sanitize: self.sanitize,
        };
        judge.plan(&self.task.problem, self.program, purpose)
    }

    pub(super) fn allowed_plan(&self, judge: &Judge) -> std::result::Result<RunPlan, Refusal> {
        let plan = self.plan(judge).map_err(|error| match error {
            Error::Judge(message) => (Verdict::Je, message),
            _ => (Verdict::Ce, text::escape(error.to_string())),
        })?;
        let refusal = plan.source.refusal(&self.task.problem.rules);
        if let Some(reason) = refusal.filter(|_| !self.program.is_outputs) {
            return Err((Verdict::Ce, reason));
        }
        Ok(plan)
    }

    fn identify(&self, judge: &Judge) -> std::result::Result<Identity, Refusal> {
        Ok(Identity::new(judge, self.task, self.allowed_plan(judge)?))
    }

    /// The outer error stops all judging: the journal or the disk has failed.
    pub(super) fn run_test(
        &self,
        runner: &mut Runner<'_>,
        preparation: &Preparation,
        index: usize,
    ) -> Result<std::result::Result<TestResult, Refusal>> {
        let case = self.task.case(index);
        let as_this_test = |result: TestResult| TestResult {
            name: case.test.name.clone(),
            is_sample: case.test.is_sample,
            ..result
        };
        let judge_error = |error: Error| {
            as_this_test(TestResult::unmeasured(
                "",
                false,
                Verdict::Je,
                text::clip(error.to_string(), 600),
            ))
        };
        let identity = match preparation
            .identity
            .get_or_init(|| self.identify(runner.judge))
        {
            Ok(identity) => identity,
            Err(refusal) => return Ok(Err(refusal.clone())),
        };
        let entry = match self
            .result_store
            .map(|result_store| {
                self.task
                    .run_key(identity.key, index, &self.budget)
                    .map(|run| (result_store, run))
            })
            .transpose()
        {
            Ok(entry) => entry,
            Err(error) => return Ok(Ok(judge_error(error))),
        };
        let recalled = entry.and_then(|(result_store, run)| result_store.recall(run, &self.budget));
        let keeps_outputs = self.keep.filter(|_| self.task.problem.kind.takes_outputs());
        let needs_no_files = |result: &TestResult| {
            self.keep.is_none() || result.verdict == Verdict::Ac && keeps_outputs.is_none()
        };
        if let Some(result) = recalled.filter(needs_no_files) {
            return Ok(Ok(as_this_test(result)));
        }
        let built = match preparation
            .built
            .get_or_init(|| self.build(runner, identity))
        {
            Ok(built) => built,
            Err(refusal) => return Ok(Err(refusal.clone())),
        };
        let budget = Self::allowing_for_sanitizers(self.budget.narrowed(case.test.limits), built);
        let attempt = match runner.attempt(self.task, built, &case, &budget, true) {
            Ok(attempt) => attempt,
            Err(error) => return Ok(Ok(judge_error(error))),
        };
        let mut result = runner.result(self.task, &case, self.task.worth(index), &attempt);
        if let Some((result_store, run)) = entry.filter(|_| result.verdict != Verdict::Je) {
            result_store.record(run, &self.budget, &result)?;
        }
        let has_run = built.build.language.id != outputs::LANGUAGE_ID;
        if let Some(folder) = keeps_outputs.filter(|_| has_run) {
            super::keep::keep_output(&self.heading.path, folder, case.test, &attempt)?;
        }
        if let Some(folder) = self.keep.filter(|_| result.verdict.is_failure() && has_run) {
            result.detail.get_or_insert_default().reproduce = Some(super::keep::keep(
                runner.judge,
                self.task,
                &self.heading.path,
                folder,
                built,
                &case,
                &attempt,
            )?);
        }
        Ok(Ok(result))
    }

    /// Builds the submission, for runs outside the pack's tests.
    pub(crate) fn built(
        &self,
        runner: &mut Runner<'_>,
    ) -> std::result::Result<BuiltProgram, Refusal> {
        self.build(runner, &self.identify(runner.judge)?)
    }

    pub(crate) fn budget_of(&self, built: &BuiltProgram) -> Budget {
        Self::allowing_for_sanitizers(self.budget, built)
    }

    fn allowing_for_sanitizers(budget: Budget, built: &BuiltProgram) -> Budget {
        if !built.build.is_sanitized {
            return budget;
        }
        Budget {
            memory_bytes: budget.memory_bytes * SANITIZER_MEMORY_FACTOR,
            ..budget.with_time(budget.time * SANITIZER_TIME_FACTOR)
        }
    }

    fn build(
        &self,
        runner: &mut Runner<'_>,
        identity: &Identity,
    ) -> std::result::Result<BuiltProgram, Refusal> {
        let plan = lock(&identity.plan)
            .take()
            .map_or_else(|| self.plan(runner.judge), Ok);
        match plan.and_then(|plan| runner.build(&plan)) {
            Ok(built) => built.map_err(|message| (Verdict::Ce, message)),
            Err(error) => Err((Verdict::Je, error.to_string())),
        }
    }

    pub(crate) fn refused(&self, (verdict, message): Refusal) -> Judged {
        let skipped = vec![
            TestResult::unmeasured("", false, Verdict::Skipped, "");
            self.task.problem.tests.len()
        ];
        let unscored = || tally::unscored(&skipped, false);
        let scored = self.task.problem.scoring.as_ref().and_then(|scoring| {
            tally::scored(scoring, &skipped, &mut |_, _| {
                Ok((Verdict::Skipped, Score::zero()))
            })
            .ok()?
            .pop()
        });
        let root = GroupResult {
            verdict,
            score: Score::zero(),
            ..scored.unwrap_or_else(unscored)
        };
        Judged {
            result: SubmissionResult {
                verdict,
                message,
                max_score: root.max_score.clone(),
                ..self.heading.clone()
            },
            root,
        }
    }

    pub(super) fn sum_up(&self, runner: &mut Runner<'_>, tests: Vec<TestResult>) -> Judged {
        let groups = match &self.task.problem.scoring {
            Some(scoring) => tally::scored(scoring, &tests, &mut |group, marks| {
                self.ask_grader(runner, group, marks)
            }),
            None => Ok(vec![tally::unscored(&tests, self.needs_every_test())]),
        };
        let mut judged = match groups.map(|mut groups| (groups.pop(), groups)) {
            Ok((Some(root), groups)) => {
                let verdict = tally::first_failure(tests.iter().map(|test| test.verdict));
                Judged {
                    result: SubmissionResult {
                        verdict,
                        score: root.score.clone(),
                        max_score: root.max_score.clone(),
                        groups,
                        ..self.heading.clone()
                    },
                    root,
                }
            }
            Ok((None, _)) => {
                self.refused((Verdict::Je, "the pack's scoring has no groups".to_owned()))
            }
            Err(error) => self.refused((Verdict::Je, error.to_string())),
        };
        let mut failed = tests
            .iter()
            .filter(|test| test.verdict.is_failure())
            .peekable();
        judged.result.passes_leniently =
            failed.peek().is_some() && failed.all(|test| test.passes_leniently);
        judged.result.tests = tests;
        judged
    }

    fn ask_grader(&self, runner: &mut Runner<'_>, group: usize, marks: &[Mark]) -> Result<Mark> {
        let aggregate = self
            .task
            .problem
            .scoring
            .as_ref()
            .map(|scoring| &scoring.groups[group].aggregate);
        let (Some(Aggregate::Custom { args, .. }), Some(grader)) =
            (aggregate, self.task.graders.get(&group))
        else {
            return Err(Error::Judge("a group has no grader".to_owned()));
        };
        // Graders know only the four verdicts of the Kattis format.
        let word = |verdict: Verdict| match verdict {
            Verdict::Pe | Verdict::Skipped => Verdict::Wa,
            Verdict::Mle | Verdict::Ole => Verdict::Rte,
            other => other,
        };
        let lines: String = marks
            .iter()
            .map(|(verdict, score)| format!("{} {}\n", word(*verdict), score.to_f64()))
            .collect();
        if marks.iter().any(|(verdict, _)| *verdict == Verdict::Je) {
            return Ok((Verdict::Je, Score::zero()));
        }
        runner
            .judge
            .cache
            .reuse(Digest::of("grader", &(grader.key, args, &lines)), || {
                let ran = runner.run_tool(grader, args, &Opened::from_bytes(lines.as_bytes())?)?;
                let said = crate::infer::encoding::decode(
                    &files::head(&ran.stdout, 4096).doing("read the grader's output")?,
                );
                let mark =
                    said.trim()
                        .split_once(char::is_whitespace)
                        .and_then(|(verdict, score)| {
                            Some((
                                serde_json::from_value(verdict.into()).ok()?,
                                Score::parse(score)?,
                            ))
                        });
                let fault = match mark {
                    _ if !ran.measurement.succeeded() => ending(&ran.measurement),
                    Some(mark) if mark.0 != Verdict::Je => return Ok(mark),
                    _ => format!(
                        "printed `{}` in place of a verdict and a score",
                        text::clip(said.trim(), 60)
                    ),
                };
                Err(Error::Judge(with_stderr(
                    format!("the grader {fault}"),
                    &ran.measurement.stderr,
                )))
            })
    }
}
