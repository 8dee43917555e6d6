//! Grading: from packs and submissions to a report.

use std::path::{Path, PathBuf};

use crate::class::{self, Class, ProblemName};
use crate::error::{Error, Result};
use crate::judge::{Event, Job, Journal, Judge, Ledger, Task, overrides};
use crate::language::{BuildOptions, is_named_main, standalone};
use crate::options::{GradeOptions, PackOptions};
use crate::outcome::{ProblemSummary, Report, SubmissionResult};
use crate::pack::{self, NamedFile, Program};

/// What to grade.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    pub pack: &'a Path,
    pub submissions: &'a [PathBuf],
    /// A folder or zip, each entry of which is a submission or a student.
    pub class: Option<&'a Path>,
    pub pack_options: &'a PackOptions,
    pub options: &'a GradeOptions,
}

/// The problems, ready to judge, and the programs to judge on them.
pub(crate) struct Grading {
    pub tasks: Vec<Task>,
    pub summaries: Vec<ProblemSummary>,
    named: Vec<Program>,
    class: Option<Class>,
    journal: Option<Journal>,
    options: GradeOptions,
}

impl Judge {
    /// Judges sources, folders of sources, scripts or executables on one pack.
    pub fn grade(
        &self,
        pack: &Path,
        submissions: &[PathBuf],
        pack_options: &PackOptions,
        options: &GradeOptions,
    ) -> Result<Report> {
        Grading::prepare(
            self,
            &Request {
                pack,
                submissions,
                class: None,
                pack_options,
                options,
            },
        )?
        .run(self)
    }

    /// Judges every entry of a folder or zip. With a folder of packs, each entry is a student.
    pub fn grade_class(
        &self,
        packs: &Path,
        class: &Path,
        pack_options: &PackOptions,
        options: &GradeOptions,
    ) -> Result<Report> {
        Grading::prepare(
            self,
            &Request {
                pack: packs,
                submissions: &[],
                class: Some(class),
                pack_options,
                options,
            },
        )?
        .run(self)
    }

    /// The tests that `patterns` select, all with their inputs and answers, and a known time limit.
    pub(crate) fn ready_task(
        &self,
        path: &Path,
        options: &PackOptions,
        patterns: &[String],
    ) -> Result<Task> {
        let complete = |problem| {
            let mut task = Task::new(self, problem)?;
            task.generate_missing_inputs(self)?;
            task.compute_missing_answers(self)?;
            task.infer_time_limit(self).map(|()| task)
        };
        let mut problem = overrides::open(path, options)?;
        if problem.limits.time.is_none() && !patterns.is_empty() {
            problem = complete(problem)?.problem;
        }
        overrides::select_tests(&mut problem, patterns)?;
        complete(problem)
    }

    /// A submission that the user named must be readable and in a known language.
    pub(crate) fn named_program(&self, path: &Path, language: Option<&String>) -> Result<Program> {
        let program = Program {
            language: language.cloned(),
            ..Program::from_path(path, None)?
        };
        if path.is_file() && crate::files::has_zip_name(path) {
            let message = "is a zip; for a class's work put --each before it, or else unpack it";
            return Err(Error::in_file(path, message));
        }
        let is_source =
            |file: &&NamedFile| self.builder.languages.by_file_name(&file.name).is_some();
        let starts = standalone(&program.files.iter().filter(is_source).collect::<Vec<_>>());
        let has_scripts = program
            .files
            .iter()
            .any(|file| matches!(&*file.name, "build" | "run"));
        if let [first, second, ..] = starts[..]
            && !has_scripts
            && !starts.iter().any(|start| is_named_main(&start.name))
        {
            let names = crate::text::escape(format!("{} and {}", first.name, second.name));
            let message = format!(
                "holds several programs, such as {names}; name one, or put --each before the folder"
            );
            return Err(Error::in_file(path, message));
        }
        self.sandboxes.hide(path);
        self.builder
            .read(&program, BuildOptions::default())
            .map(|_| program)
    }
}

/// The name of each pack's folder or zip, with a number added where two are alike.
pub(crate) fn pack_ids(packs: &[PathBuf]) -> Vec<String> {
    let mut ids: Vec<String> = Vec::new();
    for pack in packs {
        let whole = std::path::absolute(pack)
            .ok()
            .filter(|path| path.file_name().is_some())
            .or_else(|| pack.canonicalize().ok())
            .unwrap_or_default();
        let name = if whole.is_dir() {
            whole.file_name()
        } else {
            whole.file_stem()
        }
        .unwrap_or_default()
        .to_string_lossy();
        let candidates = (1..).map(|number| {
            if number == 1 {
                name.to_string()
            } else {
                format!("{name}-{number}")
            }
        });
        ids.extend(
            candidates
                .filter(|id| !ids.contains(id))
                .take(1)
                .collect::<Vec<_>>(),
        );
    }
    ids
}

impl Grading {
    pub(crate) fn prepare(judge: &Judge, request: &Request<'_>) -> Result<Self> {
        let options = request.options;
        pack::refuse_source(request.pack)?;
        options
            .language
            .iter()
            .try_for_each(|id| judge.builder.languages.by_id(id).map(drop))?;
        let packs = if request.class.is_some() {
            pack::discover(request.pack)?
        } else {
            vec![request.pack.to_owned()]
        };
        if packs.len() > 1 && !request.submissions.is_empty() {
            return Err(Error::in_file(
                request.pack,
                "holds several packs, so submissions can only come from --each; name one pack",
            ));
        }
        let named = request
            .submissions
            .iter()
            .map(|path| judge.named_program(path, options.language.as_ref()))
            .collect::<Result<_>>()?;
        let journal = options.resume.as_deref().map(Journal::open).transpose()?;
        let (mut tasks, mut summaries) = (Vec::new(), Vec::new());
        for (path, id) in packs.iter().zip(pack_ids(&packs)) {
            let mut task = judge.ready_task(path, request.pack_options, &options.tests)?;
            task.wants_transcript =
                task.interactor.is_some() && (options.transcript || options.keep.is_some());
            let summary = task.summary(&id, &path.to_string_lossy());
            judge.tell(Event::Opened(
                &summary,
                &task
                    .problem
                    .tests
                    .iter()
                    .map(|test| test.name.as_str())
                    .collect::<Vec<_>>(),
            ));
            summaries.push(summary);
            tasks.push(task);
        }
        let class = request
            .class
            .map(|folder| collect_class(judge, folder, &summaries, options))
            .transpose()?;
        Ok(Self {
            tasks,
            summaries,
            named,
            class,
            journal,
            options: options.clone(),
        })
    }

    pub(crate) fn jobs(&self) -> Vec<Job<'_>> {
        let job = |problem: usize, program| Job {
            runs_all: self.options.all,
            sanitize: self.options.sanitize,
            keep: self.options.keep.as_deref(),
            ledger: self.journal.as_ref().map(|journal| journal as &dyn Ledger),
            ..Job::new(&self.tasks[problem], &self.summaries[problem].id, program)
        };
        let of_class = self
            .class
            .iter()
            .flat_map(|class| &class.entries)
            .map(|entry| {
                let job = job(entry.problem, &entry.program);
                Job {
                    heading: SubmissionResult {
                        path: entry.path.clone(),
                        student: Some(entry.student.clone()),
                        ..job.heading
                    },
                    ..job
                }
            });
        self.named
            .iter()
            .map(|program| job(0, program))
            .chain(of_class)
            .collect()
    }

    pub(crate) fn run(&self, judge: &Judge) -> Result<Report> {
        let judged = judge.run_jobs(&self.jobs(), true)?;
        Ok(self.report(
            judge,
            judged.into_iter().map(|judged| judged.result).collect(),
        ))
    }

    pub(crate) fn report(&self, judge: &Judge, submissions: Vec<SubmissionResult>) -> Report {
        let skipped = self
            .class
            .as_ref()
            .map(|class| class.skipped.clone())
            .unwrap_or_default();
        Report {
            isolation: judge.isolation().name().to_owned(),
            problems: self.summaries.clone(),
            submissions,
            skipped,
        }
    }
}

fn collect_class(
    judge: &Judge,
    folder: &Path,
    summaries: &[ProblemSummary],
    options: &GradeOptions,
) -> Result<Class> {
    judge.sandboxes.hide(folder);
    let names: Vec<ProblemName> = summaries
        .iter()
        .map(|summary| ProblemName {
            id: summary.id.clone(),
            title: summary.name.clone(),
        })
        .collect();
    let mut class = class::collect(folder, &names, &|name| {
        judge.builder.languages.by_file_name(name).is_some()
    })?;
    if class.entries.is_empty() {
        let reason = class
            .skipped
            .first()
            .map(|entry| format!(" ({}: {})", entry.path, entry.reason))
            .unwrap_or_default();
        return Err(Error::in_file(
            folder,
            format!(
                "holds nothing to grade{}; name the folder or zip with the submissions",
                crate::text::escape(reason)
            ),
        ));
    }
    class
        .entries
        .iter_mut()
        .for_each(|entry| entry.program.language.clone_from(&options.language));
    Ok(class)
}
