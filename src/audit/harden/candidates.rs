//! The programs that the tests ought to reject, and what becomes of each.

use std::sync::{Mutex, OnceLock};

use similar::ChangeTag;

use super::options::HardenOptions;
use crate::audit::mutate;
use crate::audit::stress::counterexample::Counterexample;
use crate::audit::stress::run::ONLY_PROGRAMS;
use crate::class::Class;
use crate::infer::context::Purpose;
use crate::infer::plan::RunPlan;
use crate::judge::{BuiltProgram, Judge, Task};
use crate::model::sync::lock;
use crate::model::{Error, Expectation, Problem, Program, Result, Solution, Verdict, text};

pub(super) enum Origin {
    Mutant {
        line: usize,
        change: String,
        text: String,
    },
    /// A jury solution. `label` is the folder or tag that says that it fails.
    Solution {
        label: String,
        /// The verdicts that it is declared to get. It is empty if any failure will do.
        verdicts: Vec<Verdict>,
        source: Box<RunPlan>,
    },
    /// An entry of `--each`.
    Submission {
        student: String,
        source: Box<RunPlan>,
    },
}

pub(super) enum Status {
    Untried,
    /// It passed all tests but these. It ran out of the quick time limit on the first of them, so
    /// they must still be run under the real limit.
    Slow(Vec<usize>),
    Unbuilt,
    Killed,
    /// It has passed the tests, and has not yet run on any new input.
    Survived,
    NotToldApart {
        case_count: u64,
        was_erratic: bool,
    },
    Missed(Box<Counterexample>),
}

pub(super) struct Candidate {
    pub path: String,
    pub origin: Origin,
    pub built: OnceLock<BuiltProgram>,
    pub status: Mutex<Status>,
}

impl Candidate {
    fn new(path: &str, origin: Origin) -> Self {
        Self {
            path: path.to_owned(),
            origin,
            built: OnceLock::new(),
            status: Mutex::new(Status::Untried),
        }
    }

    pub(super) fn is_mutant(&self) -> bool {
        matches!(self.origin, Origin::Mutant { .. })
    }

    /// Whether the pack would be valid if a test gave the program this verdict.
    pub(super) fn may_get(&self, verdict: Verdict) -> bool {
        match &self.origin {
            Origin::Solution { verdicts, .. } => verdicts.is_empty() || verdicts.contains(&verdict),
            _ => true,
        }
    }

    pub(super) fn set_status(&self, status: Status) {
        *lock(&self.status) = status;
    }
}

pub(super) struct Candidates {
    reference: RunPlan,
    pub all: Vec<Candidate>,
    pub notes: Vec<String>,
}

impl Candidates {
    /// Real programs come first. Mutants are shuffled, so that a short budget samples the whole source.
    pub(super) fn new(
        judge: &Judge,
        task: &Task,
        class: Option<&Class>,
        options: &HardenOptions,
    ) -> Result<Self> {
        let problem = &task.problem;
        let program = problem.authoring.reference.as_ref().ok_or_else(|| {
            Error::in_file(
                &problem.origin.root,
                "has no reference solution; name one with --reference FILE",
            )
        })?;
        let mut candidates = Self {
            reference: judge.plan(problem, program, Purpose::SOLUTION)?,
            all: Vec::new(),
            notes: Vec::new(),
        };
        if let Some(class) = class {
            candidates.add_class(judge, problem, class);
        }
        for solution in problem
            .authoring
            .solutions
            .iter()
            .filter(|it| should_fail(it))
        {
            candidates.add(
                judge,
                problem,
                &solution.program,
                &solution.program.name,
                |source| Origin::Solution {
                    label: solution.label.clone(),
                    verdicts: declared_failures(solution),
                    source,
                },
            );
        }
        if options.mutants != Some(0) {
            candidates.add_mutants(&program.name, options)?;
        }
        let sources = candidates.all.iter().map(|it| candidates.source(it).source);
        judge.builder.expect(sources);
        Ok(candidates)
    }

    fn add_class(&mut self, judge: &Judge, problem: &Problem, class: &Class) {
        for entry in &class.entries {
            self.add(judge, problem, &entry.program, &entry.path, |source| {
                Origin::Submission {
                    student: entry.student.clone(),
                    source,
                }
            });
        }
        if let Some(first) = class.skipped.first() {
            let files = text::count(class.skipped.len(), "file");
            self.notes.push(format!(
                "left out {files} of --each, such as {}: {}",
                first.path, first.reason
            ));
        }
    }

    fn add(
        &mut self,
        judge: &Judge,
        problem: &Problem,
        program: &Program,
        path: &str,
        origin: impl FnOnce(Box<RunPlan>) -> Origin,
    ) {
        let plan = match program.is_outputs {
            true => Err(format!("it {ONLY_PROGRAMS}")),
            false => runnable_plan(judge, problem, program).map_err(|error| error.to_string()),
        };
        let plan = plan.and_then(|plan| plan.source.refusal(&problem.rules).map_or(Ok(plan), Err));
        match plan {
            Ok(plan) => self.all.push(Candidate::new(path, origin(Box::new(plan)))),
            Err(reason) => self.notes.push(format!("{path} was not run: {reason}")),
        }
    }

    fn add_mutants(&mut self, path: &str, options: &HardenOptions) -> Result<()> {
        let language = &self.reference.source.language;
        let mut mutants = mutate::mutants(&self.reference_text(), &language.id);
        if mutants.is_empty() {
            let reason = match mutate::supports(&language.id) {
                true => format!("{path} has nothing to mutate"),
                false => format!(
                    "{path} is in {}, but mutants are made of C, C++, Rust, Java and Python only",
                    language.name
                ),
            };
            if self.all.is_empty() && options.each.is_none() {
                return Err(Error::Input(format!(
                    "{reason}; name another solution with --reference FILE, or pass --mutants 0 for extreme inputs alone"
                )));
            }
            self.notes.push(reason);
        }
        fastrand::Rng::with_seed(options.inputs.seed).shuffle(&mut mutants);
        mutants.truncate(options.mutants.unwrap_or(usize::MAX));
        self.all.extend(mutants.into_iter().map(|mutant| {
            let origin = Origin::Mutant {
                line: mutant.line,
                change: mutant.description,
                text: mutant.source,
            };
            Candidate::new(path, origin)
        }));
        Ok(())
    }

    fn reference_text(&self) -> String {
        self.reference.entry_text()
    }

    pub(super) fn source(&self, candidate: &Candidate) -> RunPlan {
        match &candidate.origin {
            Origin::Mutant { text, .. } => self.reference.with_entry_text(text),
            Origin::Solution { source, .. } | Origin::Submission { source, .. } => {
                RunPlan::clone(source)
            }
        }
    }

    pub(super) fn with_status(&self, is_wanted: impl Fn(&Status) -> bool) -> Vec<&Candidate> {
        self.all
            .iter()
            .filter(|candidate| is_wanted(&lock(&candidate.status)))
            .collect()
    }

    /// Returns the changed lines of a mutant, with `-` and `+` before them.
    pub(super) fn diff(&self, mutated: &str) -> String {
        let original = self.reference_text();
        let [old, new] = [original.as_str(), mutated].map(|text| {
            text.split_inclusive('\n')
                .map(str::as_bytes)
                .collect::<Vec<_>>()
        });
        let edits = crate::check::line_edits(&old, &new);
        let changes = edits.iter().flat_map(|edit| edit.iter_changes(&old, &new));
        let lines: Vec<String> = changes
            .filter(|change| change.tag() != ChangeTag::Equal)
            .map(|change| {
                let line = String::from_utf8_lossy(change.value());
                format!("{} {}", change.tag(), line.trim())
            })
            .collect();
        text::preview(lines.join("\n"), 12, 200)
    }
}

/// Fails if the program cannot be read, or its language is not installed.
pub(super) fn runnable_plan(
    judge: &Judge,
    problem: &Problem,
    program: &Program,
) -> Result<RunPlan> {
    let plan = judge.plan(problem, program, Purpose::SOLUTION)?;
    judge.builder.toolchain(&plan.source.language).map(|_| plan)
}

/// Returns the verdicts of which an expectation demands one, if it demands a failure.
fn demanded_failures(expectation: &Expectation) -> Option<&[Verdict]> {
    match expectation {
        Expectation::Overall(verdicts)
        | Expectation::Required { verdicts, .. }
        | Expectation::Permitted { verdicts, .. }
        | Expectation::Fails { verdicts, .. } => {
            Some(&verdicts[..]).filter(|it| !it.contains(&Verdict::Ac))
        }
        _ => None,
    }
}

fn declared_failures(solution: &Solution) -> Vec<Verdict> {
    let demanded = solution.expectations.iter().filter_map(demanded_failures);
    demanded.flatten().copied().collect()
}

pub(super) fn should_fail(solution: &Solution) -> bool {
    solution.expectations.iter().any(|expectation| {
        demanded_failures(expectation).is_some()
            || matches!(
                expectation,
                Expectation::PartialScore | Expectation::TooSlow { .. } | Expectation::Fails { .. }
            )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_that_must_fail_one_subtask_is_a_candidate() {
        let solution = |expectation| Solution {
            program: Program::default(),
            label: String::new(),
            expectations: vec![expectation],
        };
        let (place, tests) = (String::new(), vec![0]);
        let fails = solution(Expectation::Fails {
            place: place.clone(),
            tests: tests.clone(),
            verdicts: vec![Verdict::Tle],
            is_partial: None,
        });
        assert!(should_fail(&fails));
        assert_eq!(declared_failures(&fails), [Verdict::Tle]);
        assert!(!should_fail(&solution(Expectation::Passes {
            place,
            tests
        })));
    }
}
