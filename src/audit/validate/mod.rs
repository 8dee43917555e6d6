//! Findings about a pack. Each file here is one family of checks; docs/validate.md lists the codes.

pub(crate) mod inputs;
mod interactor;
mod junk;
mod leniency;
mod pace;
mod reference;
mod solutions;
mod stored_answers;
mod test_files;
mod timing;

use std::path::{Path, PathBuf};

pub(crate) use inputs::InputCheck;

use crate::formats;
use crate::infer::context::Purpose;
use crate::infer::plan::RunPlan;
use crate::judge::{Event, Judge, Task, pack_ids};
use crate::model::{
    Code, Error, Finding, PackOptions, Problem, ProblemSummary, Report, Result, SubmissionResult,
};
use crate::spec::Spec;

impl Judge {
    /// Does the work of [`Judge::validate`].
    pub(crate) fn validate_packs(
        &self,
        paths: &[PathBuf],
        options: &PackOptions,
        runs_all: bool,
    ) -> Result<Report> {
        let packs = paths
            .iter()
            .map(|path| formats::discover(path, options))
            .collect::<Result<Vec<_>>>()?
            .concat();
        let mut report = Report {
            isolation: self.isolation().name().to_owned(),
            ..Report::default()
        };
        for (path, id) in packs.iter().zip(pack_ids(&packs)) {
            let (summary, submissions) = match self.validate_one(path, &id, options, runs_all) {
                Err(_) if self.is_cancelled() => return Err(Error::Cancelled),
                Err(error @ Error::Input(_)) if packs.len() == 1 => return Err(error),
                Err(error) => (unopened(path, id, &error), Vec::new()),
                Ok(validated) => validated,
            };
            self.tell(Event::Validated(&summary, &submissions));
            report.problems.push(summary);
            report.submissions.extend(submissions);
        }
        Ok(report)
    }

    pub(super) fn validate_one(
        &self,
        path: &Path,
        id: &str,
        options: &PackOptions,
        runs_all: bool,
    ) -> Result<(ProblemSummary, Vec<SubmissionResult>)> {
        let problem = self.open_pack(path, options)?;
        let spec = problem
            .authoring
            .spec
            .as_ref()
            .map(Spec::parse)
            .transpose()?;
        self.build_ahead(&problem)?;
        let mut task = Task::unsettled(self, problem)?;
        let mut findings = task.problem.findings.clone();
        let submissions = match self.check_all(&mut task, spec, id, runs_all, &mut findings) {
            Err(error @ Error::Judge(_)) if !self.is_cancelled() => {
                findings.push(failure(&error));
                Vec::new()
            }
            other => other?,
        };
        findings.sort_by_key(|finding| finding.severity);
        Ok((
            ProblemSummary {
                findings,
                ..task.summary(id, &path.to_string_lossy())
            },
            submissions,
        ))
    }

    fn check_all(
        &self,
        task: &mut Task,
        spec: Option<Spec>,
        id: &str,
        runs_all: bool,
        findings: &mut Vec<Finding>,
    ) -> Result<Vec<SubmissionResult>> {
        if let Err(unsettled) = task.settle_protocols(self)? {
            findings.push(unsettled.finding());
            return Ok(Vec::new());
        }
        findings.extend(test_files::missing_answers(task));
        task.generate_missing_inputs(self)?;
        findings.extend(test_files::check(self, task)?);
        let inputs = InputCheck::new(self, task, spec, findings)?;
        findings.extend(inputs.check_tests(self, task)?);
        findings.extend(junk::check_validators(self, task, &inputs)?);
        let stale = reference::check_answers(self, task)?;
        findings.extend(stale.iter().cloned());
        findings.extend(stored_answers::check(self, task, &stale)?);
        findings.extend(leniency::check(self, task)?);
        match task.compute_missing_answers(self) {
            // They have been reported as missing, and nothing can be judged without them.
            Err(Error::Input(_))
                if findings
                    .iter()
                    .any(|finding| finding.is(Code::MissingAnswer)) =>
            {
                return Ok(Vec::new());
            }
            other => other?,
        }
        findings.extend(task.hash_mismatches(self)?);
        findings.extend(junk::check_checker(self, task)?);
        task.infer_time_limit(self)?;
        findings.extend(interactor::check(self, task)?);
        let submissions = solutions::check(self, task, id, runs_all, !stale.is_empty(), findings)?;
        findings.extend(reference::check_determinism(self, task)?);
        Ok(submissions)
    }

    /// Builds everything at once to keep all cores busy. Whatever fails is reported when it is needed.
    fn build_ahead(&self, problem: &Problem) -> Result<()> {
        self.sandboxes.hide(&problem.origin.root);
        let judge_programs = problem
            .kind
            .programs()
            .into_iter()
            .map(|(_, it)| &it.program);
        let generators = problem
            .tests
            .iter()
            .filter(|test| problem.authoring.inputs_follow_recipes || !test.input.exists())
            .filter_map(|test| {
                problem
                    .authoring
                    .generators
                    .get(test.recipe.as_ref()?.generator?)
            });
        let mut tools: Vec<_> = judge_programs
            .chain(
                problem
                    .authoring
                    .validators
                    .iter()
                    .map(|validator| &validator.program),
            )
            .chain(generators)
            .collect();
        let mut seen = std::collections::HashSet::new();
        tools.retain(|program| seen.insert(&program.name));
        let solutions = problem.authoring.reference.iter().chain(
            problem
                .authoring
                .solutions
                .iter()
                .map(|solution| &solution.program),
        );
        let programs = tools
            .into_iter()
            .map(|program| (program, Purpose::Tool))
            .chain(solutions.map(|program| (program, Purpose::SOLUTION)));
        let mut plans: Vec<RunPlan> = programs
            .filter_map(|(program, purpose)| self.plan(problem, program, purpose).ok())
            .filter(|plan| !self.builder.is_built(&plan.source))
            .collect();
        self.builder.expect(plans.iter().map(|plan| &plan.source));
        // One thread makes the header while the others build what has no use for it.
        let lacks_header = |plan: &RunPlan| self.builder.lacks_header(&plan.source);
        plans.sort_by_cached_key(lacks_header);
        if plans.last().is_some_and(lacks_header) {
            plans.rotate_right(1);
        }
        self.map("building", &plans, |runner, plan| {
            Ok(runner.build(plan).is_ok())
        })
        .map(drop)
    }
}

fn failure(error: &Error) -> Finding {
    match error {
        Error::Input(message) => Finding::error(
            Code::UnreadablePack,
            ".",
            message,
            "mend this, then validate the pack again",
        ),
        Error::Judge(_) | Error::Cancelled => Finding::error(
            Code::JudgeError,
            ".",
            error.to_string(),
            "mend this, then validate the pack again: the remaining checks were not made",
        ),
    }
}

fn unopened(path: &Path, id: String, error: &Error) -> ProblemSummary {
    ProblemSummary {
        name: id.clone(),
        id,
        path: path.to_string_lossy().into_owned(),
        findings: vec![failure(error)],
        ..ProblemSummary::default()
    }
}
