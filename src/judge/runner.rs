//! One thread's means of building and running programs.

use std::fs::File;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{io, thread};

use super::data::Opened;
use super::event::Event;
use super::kinds::fifo::FifoHome;
use super::machine::Judge;
use crate::language::Build;
use crate::language::missing::run_hint;
use crate::model::sync::lock;
use crate::model::units::{GIB, MIB, show_size, show_time};
use crate::model::{Error, IoContext, Result, text};
use crate::sandbox::{Command, Measurement, RunLimits, Sandbox, Sandboxes, Stop, View};
use crate::store::files;

/// The limits of a pack's generators, validators and graders.
pub(crate) const TOOL_LIMITS: RunLimits = RunLimits {
    cpu: Duration::from_secs(60),
    wall: Duration::from_secs(60),
    memory_bytes: 2 * GIB,
    output_bytes: GIB,
};

pub(crate) struct Runner<'j> {
    pub judge: &'j Judge,
    pub(super) sandboxes: Sandboxes,
    /// It is kept from test to test, so that sandboxes need not be set up anew.
    pub(super) fifo_home: Option<FifoHome>,
}

/// A program in its sandbox, with its files in place.
pub(crate) struct Stage {
    pub(super) sandbox: Sandbox,
    pub command: Command,
    /// The folders of FIFOs, as the program sees them.
    pub(super) fifo_folders: Vec<String>,
    is_ready_made: bool,
    /// What to replace in its messages, so that they name its files as their author does.
    renamings: Vec<(String, String)>,
}

pub(crate) struct Ran {
    pub measurement: Measurement,
    pub stdout: File,
}

impl<'j> Runner<'j> {
    pub(super) fn new(judge: &'j Judge) -> Self {
        let sandboxes = lock(&judge.idle_sandboxes)
            .pop()
            .unwrap_or_else(|| judge.sandboxes.sibling());
        Self {
            judge,
            sandboxes,
            fifo_home: None,
        }
    }

    /// Copies `files` into the program's working folder.
    pub(crate) fn stage(
        &mut self,
        build: &Build,
        limits: RunLimits,
        files: &[(&str, &File)],
    ) -> Result<Stage> {
        self.stage_with_fifos(build, limits, files, &[])
    }

    /// Also lets the program use the FIFOs in `fifo_folders`.
    pub(super) fn stage_with_fifos(
        &mut self,
        build: &Build,
        limits: RunLimits,
        files: &[(&str, &File)],
        fifo_folders: &[PathBuf],
    ) -> Result<Stage> {
        let open = |name| File::open(build.folder.join(name)).doing("read a program's own file");
        let own = build
            .working_files
            .iter()
            .map(open)
            .collect::<Result<Vec<_>>>()?;
        let own = build.working_files.iter().map(String::as_str).zip(&own);
        // The judge's files come last, so that they replace any of the same name.
        let files: Vec<(&str, &File)> = own.chain(files.iter().copied()).collect();
        let staged_bytes: u64 = files
            .iter()
            .map(|(_, file)| files::size_bytes(file) + 4096)
            .sum();
        let mut view = View::new(
            build.toolchain.folders(),
            (limits.memory_bytes + limits.output_bytes + staged_bytes + MIB).next_multiple_of(MIB),
        );
        let places = build.show(&mut view, self.sandboxes.isolation());
        let isolation = self.sandboxes.isolation();
        let attach = |(at, folder): (usize, &PathBuf)| {
            view.attach_fifos(isolation, &format!("fifo{at}"), folder)
        };
        let fifo_folders = fifo_folders.iter().enumerate().map(attach).collect();
        let mut sandbox = self.sandboxes.take(view, &build.language.id)?;
        for (name, file) in files {
            if !files::is_plain_relative(name) {
                return Err(Error::Input(format!(
                    "`{}` cannot name a file in a program's folder; use a plain file name",
                    text::escape(name)
                )));
            }
            sandbox
                .scratch()
                .and_then(|scratch| files::copy_to(file, &scratch.join(name)))
                .doing("copy a file into the sandbox")?;
        }
        let (argv, env) = build.command_in(&places, sandbox.scratch_inside(), limits.memory_bytes);
        Ok(Stage {
            sandbox,
            command: Command {
                argv,
                env,
                limits,
                output_files: Vec::new(),
            },
            fifo_folders,
            is_ready_made: build.language.id == "executable",
            renamings: build.renamings(&places),
        })
    }

    pub(crate) fn run(&self, stage: &mut Stage, stdin: &Opened, alone: bool) -> Result<Ran> {
        let stdout = stage
            .sandbox
            .output_file()
            .doing("make room for an output")?;
        let _turn = self.sandboxes.turn(alone);
        let ended = stage
            .sandbox
            .run(&stage.command, stdin.as_stdin(), stdout.as_fd());
        let measurement = ended.or_else(|error| stage.not_started(error))?;
        Ok(Ran {
            measurement: stage.with_own_names(measurement),
            stdout,
        })
    }

    pub(crate) fn finish(&mut self, stage: Stage) {
        self.sandboxes.give_back(stage.sandbox);
    }

    /// Runs a program that needs nothing but arguments and standard input.
    pub(crate) fn run_tool(
        &mut self,
        build: &Build,
        args: &[String],
        stdin: &Opened,
    ) -> Result<Ran> {
        self.run_tool_within(build, TOOL_LIMITS, args, stdin)
    }

    pub(crate) fn run_tool_within(
        &mut self,
        build: &Build,
        limits: RunLimits,
        args: &[String],
        stdin: &Opened,
    ) -> Result<Ran> {
        let mut stage = self.stage(build, limits, &[])?;
        stage.command.argv.extend_from_slice(args);
        let ran = self.run(&mut stage, stdin, false);
        self.finish(stage);
        ran
    }
}

impl Drop for Runner<'_> {
    fn drop(&mut self) {
        let sandboxes = std::mem::replace(&mut self.sandboxes, self.judge.sandboxes.sibling());
        lock(&self.judge.idle_sandboxes).push(sandboxes);
    }
}

impl Stage {
    /// The path by which the program reaches a file in its working folder.
    pub(super) fn inside(&self, name: &str) -> String {
        format!("{}/{name}", self.sandbox.scratch_inside())
    }

    pub(crate) fn left_file(&mut self, name: &str) -> Result<Option<File>> {
        if !files::is_plain_relative(name) {
            return Ok(None);
        }
        self.sandbox
            .open_left_file(name)
            .doing("read from the sandbox")
    }

    /// Puts the program's own file names into what it wrote to standard error.
    pub(super) fn with_own_names(&self, mut run: Measurement) -> Measurement {
        for (old, new) in &self.renamings {
            // The text may be in a code page, so it is handled as bytes.
            let (mut renamed, mut start) = (Vec::new(), 0);
            for at in memchr::memmem::find_iter(&run.stderr, old) {
                renamed.extend([&run.stderr[start..at], new.as_bytes()].concat());
                start = at + old.len();
            }
            renamed.extend(&run.stderr[start..]);
            run.stderr = renamed;
        }
        run
    }

    /// An executable that the kernel refuses is its author's fault; any other failure is the judge's.
    pub(super) fn not_started(&self, error: io::Error) -> Result<Measurement> {
        if !self.is_ready_made || error.kind() != io::ErrorKind::Unsupported {
            return Err(error).doing(&format!(
                "run {}",
                self.command
                    .argv
                    .first()
                    .map_or("a program", String::as_str)
            ));
        }
        let stderr =
            format!("cannot be executed: {error}; was it built for this machine?").into_bytes();
        Ok(Measurement::without_a_run(126, stderr))
    }
}

/// How one of a pack's own programs ended; completes "the generator ...".
pub(crate) fn ending(run: &Measurement) -> String {
    match run.stop {
        Some(Stop::Cpu | Stop::Wall) => {
            format!("did not finish in {}", show_time(run.wall.max(run.cpu)))
        }
        Some(Stop::Memory | Stop::Allocation) => {
            format!("ran out of memory at {}", show_size(run.memory_bytes))
        }
        Some(Stop::Output) => format!("printed too much ({})", show_size(run.output_bytes)),
        Some(Stop::Tasks) => "started too many processes".to_owned(),
        Some(Stop::Requested) | None => run.exit.to_string(),
    }
}

/// `sentence`, followed by whatever the program wrote to stderr.
pub(crate) fn with_stderr(sentence: String, stderr: &[u8]) -> String {
    let text = String::from_utf8_lossy(stderr);
    let brief = without_traceback(&text);
    let sentence = match crate::check::one_line(brief.as_ref().map_or(stderr, String::as_bytes)) {
        said if said.is_empty() => sentence,
        said => format!("{sentence}: {said}"),
    };
    match run_hint(&text) {
        Some(hint) => format!("{sentence}; {hint}"),
        None => sentence,
    }
}

/// Shortens a Python traceback to the exception and the last line of the program's own that it
/// passed through. The frames after that one are in Python's library.
fn without_traceback(stderr: &str) -> Option<String> {
    let (_, traceback) = stderr.rsplit_once("Traceback (most recent call last):\n")?;
    let frames: Vec<(&str, &str)> = traceback
        .lines()
        .filter_map(|line| line.strip_prefix("  File \"")?.split_once("\", line "))
        .collect();
    // The program's files are relative where they have their own names, and else beside the first.
    let folder = Path::new(frames.first()?.0).parent()?;
    let is_own = |file: &str| match folder.is_absolute() {
        true => Path::new(file).starts_with(folder),
        false => !file.starts_with(['/', '<']),
    };
    let (file, rest) = frames.iter().rfind(|(file, _)| is_own(file))?;
    let number = rest.split(',').next()?;
    let exception: Vec<&str> = traceback
        .lines()
        .skip_while(|line| line.starts_with(' '))
        .collect();
    let place = match folder.is_absolute() {
        true => format!("line {number}"),
        false => format!("{file}, line {number}"),
    };
    Some(format!("{place}: {}", exception.join(" ")))
}

impl Judge {
    pub(crate) fn runner(&self) -> Runner<'_> {
        Runner::new(self)
    }

    /// Runs `work` on this thread and others. If the machine grants fewer, those do all of it.
    pub(crate) fn on_threads(&self, thread_count: usize, work: impl Fn(&mut Runner<'_>) + Sync) {
        let mut own = self.runner();
        thread::scope(|scope| {
            for _ in 1..thread_count {
                let _ = thread::Builder::new().spawn_scoped(scope, || work(&mut self.runner()));
            }
            work(&mut own);
        });
    }

    /// Works on all items in parallel. The error is that of the first item in order that has one.
    pub(crate) fn map<T: Sync, R: Send + Sync>(
        &self,
        label: &str,
        items: &[T],
        work: impl Fn(&mut Runner<'_>, &T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        self.tell(Event::Stage(label, items.len()));
        let results: Vec<OnceLock<Result<R>>> = items.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        self.on_threads(self.job_count().min(items.len()), |runner| {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < items.len()
            {
                let result = results[index].get_or_init(|| {
                    if self.is_cancelled() {
                        Err(Error::Cancelled)
                    } else {
                        work(runner, &items[index])
                    }
                });
                if result.is_err() {
                    next.store(items.len(), Ordering::Relaxed);
                }
                self.tell(Event::Steps(1));
            }
        });
        results
            .into_iter()
            .map_while(OnceLock::into_inner)
            .collect()
    }
}
