//! Writes any pack as a Kattis package, and names what does not carry over.
//!
//! The package is made out of sight, opened again, and tried with the jury's solutions before it
//! is put in place.

mod archive;
mod checking;
mod comparing;
mod config;
mod data;
mod groups;
mod package;
mod programs;
mod report;
mod solutions;
mod statements;
mod validators;

use std::path::Path;

pub use self::report::{ExportReport, Format, Loss};

use self::checking::Checking;
use self::package::Package;
use crate::judge::{Judge, Task};
use crate::model::{
    Comparison, IoContext, JavaRule, OwnLimits, PackOptions, Problem, ProblemKind, Result,
};
use crate::store::files::StagedFolder;

/// What [`Judge::export`] may write.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Write the package even if it would give other verdicts than the pack.
    pub force: bool,
}

impl Judge {
    /// Writes a pack as a Kattis package, as `jury export` does.
    ///
    /// `destination` is a new or empty folder, or a new file whose name ends in `.zip`.
    pub fn export(
        &self,
        pack: &Path,
        destination: &Path,
        pack_options: &PackOptions,
        options: &ExportOptions,
    ) -> Result<ExportReport> {
        self.cancellable(|| self.write_package(pack, destination, pack_options, options.force))
    }

    fn write_package(
        &self,
        pack: &Path,
        destination: &Path,
        options: &PackOptions,
        is_forced: bool,
    ) -> Result<ExportReport> {
        let make = |root: &Path| {
            let problem = self.open_pack(pack, options)?;
            refuse_other_kinds(pack, &problem)?;
            make(self, &self.made_ready(problem, &[])?, root, is_forced)
        };
        if archive::has_zip_name(destination) {
            archive::check_free(destination)?;
            let folder = tempfile::tempdir().doing("make a temporary folder")?;
            let exported = make(folder.path())?;
            if exported.is_written {
                archive::write(folder.path(), destination, &self.cancel_handle())?;
            }
            return Ok(exported);
        }
        let staged = StagedFolder::new(destination)?;
        let whole = std::path::absolute(destination).writing(destination)?;
        let nearest = whole.ancestors().find_map(|up| up.canonicalize().ok());
        if nearest
            .zip(pack.canonicalize().ok())
            .is_some_and(|(place, root)| place.starts_with(root))
        {
            let message =
                "lies inside the pack, where it would be taken for tests; name a folder outside it";
            return Err(crate::model::Error::in_file(destination, message));
        }
        let exported = make(staged.path())?;
        if exported.is_written {
            staged.commit()?;
        }
        Ok(exported)
    }
}

fn refuse_other_kinds(pack: &Path, problem: &Problem) -> Result<()> {
    let has_arguments = problem
        .kind
        .programs()
        .iter()
        .any(|(_, it)| it.arguments.is_some());
    let is_unmatched = |it: Option<Comparison>| {
        matches!(it, Some(Comparison::Whole(_) | Comparison::TokensByLine))
    };
    let what = match &problem.kind {
        ProblemKind::Communication { .. } | ProblemKind::OutputOnly { .. } => {
            format!("{} problems", problem.kind.name())
        }
        _ if problem
            .rules
            .grader
            .as_ref()
            .is_some_and(|it| !it.prelude.is_empty()) =>
        {
            "DMOJ's signature graders".to_owned()
        }
        _ if has_arguments => "a checker's or an interactor's own order of arguments".to_owned(),
        _ if is_unmatched(problem.comparison())
            || problem.tests.iter().any(|it| is_unmatched(it.comparison)) =>
        {
            "this pack's way to compare; choose another with --compare".to_owned()
        }
        _ => return Ok(()),
    };
    Err(crate::model::Error::in_file(
        pack,
        format!("cannot be exported: jury has no Kattis form for {what}"),
    ))
}

fn make(judge: &Judge, task: &Task, root: &Path, is_forced: bool) -> Result<ExportReport> {
    let problem = &task.problem;
    let mut package = Package::new(judge, task, root, format_for(problem));
    let checking = Checking::write(&mut package)?;
    let rules = &problem.rules;
    let is_renamed = |id: &String| !["c", "cpp"].contains(&id.as_str());
    let changes = [
        (
            problem
                .tests
                .iter()
                .any(|it| it.limits != OwnLimits::default()),
            "the limits of single tests",
            "every test gets the problem's limits",
        ),
        (
            rules.is_unbuffered,
            "unbuffered output",
            "solutions must flush what they print",
        ),
        (
            rules
                .java
                .iter()
                .any(|it| matches!(it, JavaRule::NoBigMath)),
            "the ban on BigInteger and BigDecimal",
            "Java solutions may use them",
        ),
        (
            rules.grader.as_ref().is_some_and(|it| it.is_optional),
            "the optional grader",
            "it is built with every submission",
        ),
        (
            rules.grader.is_some() && rules.includes.keys().any(is_renamed),
            "the graders",
            "a submission is not renamed for them",
        ),
    ];
    for (_, what, why) in changes.into_iter().filter(|(applies, ..)| *applies) {
        package.record(what, why, true);
    }
    let validator_args = validators::write(&mut package)?;
    let tree = groups::arrange(&mut package);
    let common_flags = data::write(&mut package, &tree, &checking, &validator_args)?;
    config::write(&mut package, &checking, tree.is_scored, &common_flags)?;
    programs::write_includes(&mut package)?;
    statements::write(&mut package)?;
    let may_write = |package: &Package<'_>| {
        is_forced || !package.losses.iter().any(|loss| loss.changes_verdicts)
    };
    let mut solutions = Vec::new();
    if may_write(&package) {
        solutions = solutions::write(&mut package)?;
        package.name_what_is_left()?;
    }
    package.losses.sort_by_key(|loss| !loss.changes_verdicts);
    Ok(ExportReport {
        is_written: may_write(&package),
        package_format: package.format,
        test_count: problem.tests.len(),
        solutions,
        losses: package.losses,
    })
}

/// Legacy, which every judge reads, unless the problem needs something newer.
fn format_for(problem: &Problem) -> Format {
    let mut args = problem.tests.iter().flat_map(|test| &test.checker_args);
    let needs_modern = problem.kind.max_passes().is_some()
        || !problem.rules.languages.is_empty()
        || problem.rules.includes.contains_key("default")
        || problem
            .tests
            .iter()
            .any(|test| !test.args.is_empty() || !test.files.is_empty())
        || args.any(|arg| !data::is_one_word(arg))
        || checking::may_score_unasked(problem);
    if needs_modern {
        Format::Modern
    } else {
        Format::Legacy
    }
}
