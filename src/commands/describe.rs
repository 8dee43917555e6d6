//! Inferring an input description from a pack's tests.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::audit::describe::{inference, task_of_inputs};
use crate::audit::validate::inputs::InputCheck;
use crate::formats::NewDescription;
use crate::infer::describe::Misfit;
use crate::judge::{Judge, pack_ids, summarise};
use crate::model::{Error, PackOptions, ProblemSummary, Result};

/// Below this share of valid inputs, the user is told that a rule is missing.
const GOOD_PERCENT: usize = 90;
/// Below this share, the missing rule is so central that the text does not describe the problem.
const USABLE_PERCENT: usize = 33;

/// What [`Judge::describe`] found. It serialises as `describe` in `--json`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DescribeReport {
    /// The problem whose tests were read.
    #[serde(skip)]
    pub problem: ProblemSummary,
    /// The description. Every test but the misfits satisfies it. It is `None` if none fits most tests,
    /// or if the validator rejects two thirds of the inputs made from it.
    pub description: Option<String>,
    /// The text that the validator disagrees with, as a start for a description by hand.
    pub draft: Option<String>,
    /// How many tests the pack has.
    pub tests: usize,
    /// The tests that do not fit, each with the place.
    pub misfits: Vec<Misfit>,
    /// What the pack's validators say of inputs made from the description, if it has any that work.
    pub validator: Option<ValidatorTrial>,
    /// Remarks on anything that makes the description less certain.
    pub notes: Vec<String>,
}

/// How inputs made from an inferred description fared with the pack's validators.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct ValidatorTrial {
    /// How many inputs were made.
    pub tried: usize,
    /// How many of them were accepted.
    pub accepted: usize,
}

impl DescribeReport {
    /// The exit code of `jury describe`: 0 if the description fits every test, and otherwise 1.
    pub fn exit_code(&self) -> u8 {
        u8::from(self.description.is_none() || !self.misfits.is_empty())
    }
}

impl Judge {
    /// Infers an input description from the tests, as `jury describe` does. It needs no answers and
    /// no reference, and pays no heed to a description that the pack already has.
    pub fn describe(&self, pack: &Path, options: &PackOptions) -> Result<DescribeReport> {
        self.cancellable(|| describe(self, pack, options))
    }

    /// Stores a description in the pack, as `jury describe --write` does, and returns the file.
    /// It is an error if the pack has a description already, or if a test does not fit this one.
    pub fn save_description(
        &self,
        pack: &Path,
        options: &PackOptions,
        report: &DescribeReport,
    ) -> Result<PathBuf> {
        let Some(text) = report
            .description
            .as_ref()
            .filter(|_| report.misfits.is_empty())
        else {
            let message = match report.draft {
                Some(_) => {
                    "nothing was written, since a rule is missing; add it to the draft by hand"
                }
                None => {
                    "nothing was written, since not every test fits; mend those tests, or write the description by hand"
                }
            };
            return Err(Error::in_file(pack, message));
        };
        self.cancellable(|| {
            NewDescription::new(pack, &self.open_pack(pack, options)?, text)?.commit()
        })
    }
}

fn describe(judge: &Judge, pack: &Path, options: &PackOptions) -> Result<DescribeReport> {
    let problem = judge.open_pack(pack, options)?;
    let summary = summarise(
        &problem,
        &pack_ids(&[pack.to_owned()]).concat(),
        &pack.to_string_lossy(),
    );
    let task = task_of_inputs(judge, problem)?;
    let mut findings = Vec::new();
    let check = InputCheck::new(judge, &task, None, &mut findings)?;
    let inferred = inference(&mut judge.runner(), &task, &check)?;
    let unused = findings.iter().map(|it| {
        format!(
            "the description is not checked with {}: {}",
            it.path, it.message
        )
    });
    let mut notes: Vec<String> = unused.collect();
    let validator = inferred
        .agreement
        .map(|(accepted, tried)| ValidatorTrial { tried, accepted });
    match validator {
        Some(ValidatorTrial { tried, accepted }) if 100 * accepted < GOOD_PERCENT * tried => notes.push(format!(
            "the validator accepts only {accepted} of {tried} inputs made from this description, so the problem has a rule that jury did not find"
        )),
        None if check.has_validators() && inferred.text.is_some() => {
            notes.push("the validator rejects the pack's smallest tests, so it was not asked; see `jury validate`".to_owned());
        }
        _ => {}
    }
    let own = task.problem.authoring.spec.as_ref();
    notes.extend(own.map(|it| {
        format!(
            "the pack has a description in {}, and other commands use that one",
            it.file
        )
    }));
    let is_usable = validator.is_none_or(|it| 100 * it.accepted >= USABLE_PERCENT * it.tried);
    Ok(DescribeReport {
        problem: summary,
        draft: inferred.text.clone().filter(|_| !is_usable),
        description: inferred.text.filter(|_| is_usable),
        tests: task.problem.tests.len(),
        misfits: inferred.misfits,
        validator,
        notes,
    })
}
