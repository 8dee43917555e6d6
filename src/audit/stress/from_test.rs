//! `grade --shrink`: a counterexample from each submission's first failing test.

use serde::Serialize;

use super::lab::{Input, Lab, Subject};
use super::{Counterexample, USUAL_TIME};
use crate::error::{IoContext, Result};
use crate::files;
use crate::grade::Grading;
use crate::judge::{Job, Judge, Runner};
use crate::outcome::Report;
use crate::verdict::Verdict;

#[derive(Debug, Serialize)]
pub(crate) struct ShrunkTest {
    pub submission: String,
    pub problem: String,
    pub test: String,
    /// Why there is no counterexample.
    pub note: Option<String>,
    pub counterexample: Option<Counterexample>,
}

/// One lab for each problem of a grading.
pub(crate) struct TestShrinker<'a> {
    grading: &'a Grading,
    labs: Vec<Lab<'a>>,
}

impl<'a> TestShrinker<'a> {
    /// To be called before judging, so that a missing reference is told at once.
    pub(crate) fn new(judge: &Judge, grading: &'a Grading) -> Result<Self> {
        let labs = grading.tasks.iter().map(|task| Lab::new(judge, task));
        Ok(Self {
            grading,
            labs: labs.collect::<Result<_>>()?,
        })
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = &String> {
        self.labs.iter().flat_map(|lab| &lab.notes)
    }

    pub(crate) fn run(&self, judge: &Judge, report: &Report) -> Result<Vec<ShrunkTest>> {
        let jobs = self.grading.jobs();
        let failed = jobs
            .iter()
            .zip(&report.submissions)
            .filter_map(|(job, result)| {
                let index = result
                    .tests
                    .iter()
                    .position(|test| test.verdict.is_failure())?;
                let lab = self
                    .labs
                    .iter()
                    .find(|lab| std::ptr::eq(lab.task, job.task))?;
                (result.tests[index].verdict != Verdict::Je).then_some((lab, job, result, index))
            });
        judge.map(
            "shrinking",
            &failed.collect::<Vec<_>>(),
            |runner, &(lab, job, result, index)| {
                // The grades matter more than any counterexample.
                let shrunk = shrink_test(runner, lab, job, index)
                    .unwrap_or_else(|error| Err(error.to_string()));
                Ok(ShrunkTest {
                    submission: result.path.clone(),
                    problem: result.problem.clone(),
                    test: result.tests[index].name.clone(),
                    note: shrunk.as_ref().err().cloned(),
                    counterexample: shrunk.ok(),
                })
            },
        )
    }
}

fn shrink_test(
    runner: &mut Runner<'_>,
    lab: &Lab<'_>,
    job: &Job<'_>,
    like: usize,
) -> Result<std::result::Result<Counterexample, String>> {
    let test = lab.test(like);
    let opened = lab.task.inputs[like].open(lab.task.form(test), &runner.judge.cache)?;
    let input = Input {
        like,
        bytes: files::head(&opened.file, u64::MAX).doing("read a test")?,
    };
    if let Some(fault) = lab.fault(runner, test, &input.bytes)? {
        return Ok(Err(format!("the test itself is not valid: {fault}")));
    }
    let entrant = match job.entrant(runner) {
        Ok(entrant) => entrant,
        Err((_, message)) => return Ok(Err(message)),
    };
    let subject = Subject {
        entrant: &entrant,
        budget: job.budget_of(&entrant),
    };
    match lab.trial(runner, subject, &input)? {
        Some(failure) => Counterexample::new(lab, lab.shrink(runner, subject, failure, USUAL_TIME)?).map(Ok),
        None => Ok(Err("run again and held to the reference's output, it passes; the stored answer may be stale (see `jury regen --check`), or the program erratic".to_owned())),
    }
}
