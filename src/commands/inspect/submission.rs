//! The plan for one submission, as `inspect` shows it.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::infer::context::Purpose;
use crate::infer::program::outputs;
use crate::judge::Judge;
use crate::model::{Decision, Problem, Program, Test};

/// How one submission would be built and run.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct InspectedSubmission {
    /// The path as it was named, or its place in the class.
    pub path: String,
    /// The id of its problem.
    pub problem: String,
    /// Whose it is, in a class.
    pub student: Option<String>,
    /// The name of its language.
    pub language: Option<String>,
    /// The file that it starts from.
    pub entry: Option<String>,
    /// The files that it is built from.
    pub files: Vec<String>,
    /// Every guess about it.
    pub decisions: Vec<Decision>,
    /// The other ways that are tried, in order, if it does not build.
    pub fallbacks: Vec<String>,
    /// The other ways that are tried if a test fails. Only a run can tell whether one is meant.
    pub alternatives: Vec<String>,
    /// Why it cannot be judged, if so.
    pub error: Option<String>,
}

impl InspectedSubmission {
    pub(super) fn of(
        judge: &Judge,
        problem: &Problem,
        problem_id: &str,
        program: &Program,
    ) -> Self {
        let heading = Self {
            path: program.name.clone(),
            problem: problem_id.to_owned(),
            ..Self::default()
        };
        let plan = match judge.plan(problem, program, Purpose::SOLUTION) {
            Ok(plan) => plan,
            Err(error) => {
                return Self {
                    error: Some(error.to_string()),
                    ..heading
                };
            }
        };
        let (source, language) = (&plan.source, &plan.source.language);
        let shown = |name: &str| {
            if name == source.entry() {
                source.shown_entry.clone()
            } else {
                name.to_owned()
            }
        };
        let missing = || {
            judge
                .builder
                .toolchain(language)
                .err()
                .map(|it| it.to_string())
        };
        if program.is_outputs {
            let has_file = |test: &&Test| source.files().contains_key(&outputs::stored_name(test));
            let files = problem
                .tests
                .iter()
                .filter(has_file)
                .map(outputs::wanted_name)
                .collect();
            return Self {
                language: Some(language.name.clone()),
                files,
                decisions: plan.decisions,
                ..heading
            };
        }
        let mut fallbacks: Vec<String> = plan.fallbacks.iter().map(|it| it.description()).collect();
        fallbacks.retain(|it| !it.is_empty());
        Self {
            language: Some(language.name.clone()),
            entry: Some(source.shown_entry.clone()),
            files: Vec::from_iter(
                source
                    .files()
                    .keys()
                    .map(|it| shown(it))
                    .collect::<BTreeSet<_>>(),
            ),
            alternatives: plan.describe_alternatives(problem),
            error: source.refusal(&problem.rules).or_else(missing),
            decisions: plan.decisions.clone(),
            fallbacks,
            ..heading
        }
    }
}
