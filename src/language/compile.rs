//! Runs a compiler in the sandbox and keeps what it made.

use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::Duration;

use super::built_files::{Manifest, collect, stage};
use super::cpp_errors::{self, Mistake};
use super::library_use::ShownLibraries;
use super::refusal::{FailedRun, Refusal};
use super::source::Source;
use super::toolchain::{Toolchain, memory_values};
use super::warm_up::WarmCache;
use crate::model::units::{GIB, MIB};
use crate::model::{IoContext, Result};
use crate::sandbox::{
    Command, Measurement, RunLimits, Sandbox, Sandboxes, Stdin, View, memory_file,
};
use crate::store::files;

const LIMITS: RunLimits = RunLimits {
    cpu: Duration::from_secs(60),
    wall: Duration::from_secs(70),
    memory_bytes: 2 * GIB,
    output_bytes: 16 * MIB,
};

pub(super) type Compiled<T> = std::result::Result<T, Refusal>;

pub(super) struct Compilation<'a> {
    pub source: &'a Source,
    pub toolchain: &'a Toolchain,
    /// A folder with a precompiled header that fits the first dialect.
    pub header: Option<&'a Path>,
    pub warm_cache: Option<&'a WarmCache>,
    /// Whether this is the build that fills the compiler's cache.
    pub is_warm_up: bool,
}

impl Compilation<'_> {
    /// Fills `destination` with the program. If no dialect builds it, the first one's refusal is returned.
    pub(super) fn run(
        &self,
        sandboxes: &mut Sandboxes,
        destination: &Path,
    ) -> Result<Compiled<Manifest>> {
        let language = &self.source.language;
        if language.build.is_none() {
            stage(self.source, destination).writing(destination)?;
            return Ok(Manifest::of(self.source, "", destination));
        }
        let keep = |scratch: &Path| collect(scratch, destination).writing(destination);
        let mut attempt = |dialect: &str| {
            Result::Ok(match self.attempt(sandboxes, dialect, keep)? {
                Ok(None) => Ok(Manifest::of(self.source, dialect, destination)),
                Ok(Some(too_large)) => Ok(Err(too_large)),
                Err(refusal) => Err(refusal),
            })
        };
        let first = language.dialects.first().map_or("", String::as_str);
        let mut refusal = match attempt(first)? {
            Ok(built) => return Ok(built),
            Err(refusal) => refusal,
        };
        let mistake = match first.contains("++") {
            true => cpp_errors::classify(&refusal.message, self.source),
            false => Mistake::MayDependOnDialect,
        };
        refusal.is_certain = mistake == Mistake::InSource;
        if mistake == Mistake::MayDependOnDialect && !refusal.was_stopped {
            for dialect in language.dialects.iter().skip(1) {
                if let Ok(built) = attempt(dialect)? {
                    return Ok(built);
                }
            }
        }
        Ok(Err(refusal))
    }

    /// Runs the compiler once. If it succeeds, `keep` is given the folder that it worked in.
    pub(super) fn attempt<T>(
        &self,
        sandboxes: &mut Sandboxes,
        dialect: &str,
        keep: impl FnOnce(&Path) -> Result<T>,
    ) -> Result<Compiled<T>> {
        let (language, isolation) = (&self.source.language, sandboxes.isolation());
        let mut view = View::new(self.toolchain.folders(), LIMITS.memory_bytes + GIB);
        let sanitizers = language.sanitize.clone().filter(|_| self.source.sanitize);
        let mut flags = sanitizers.unwrap_or_default().0;
        let is_first = language
            .dialects
            .first()
            .is_none_or(|first| first == dialect);
        if let Some(folder) = self.header.filter(|_| is_first) {
            let inside = view.attach(isolation, "header", folder);
            flags.extend([
                "-include".to_owned(),
                format!("{inside}/{}", super::header::FILE_NAME),
            ]);
        }
        let usage = language.library_use.as_ref();
        let libraries = ShownLibraries::new(usage, &language.libraries, &mut view, isolation);
        let warm = self.warm_cache.zip(language.warm_up.as_ref());
        let warm = warm.map(|(cache, it)| {
            (
                cache,
                &it.folder,
                view.attach(isolation, "warm", &cache.folder),
            )
        });

        let mut sandbox = sandboxes.take(view, "")?;
        let scratch = sandbox
            .scratch()
            .and_then(|scratch| {
                stage(self.source, &scratch)?;
                if let Some((cache, folder, inside)) = &warm {
                    cache.link_into(&scratch.join(folder), inside)?;
                }
                if let Some(it) = language.warm_up.as_ref().filter(|_| self.is_warm_up) {
                    std::fs::create_dir_all(scratch.join(&it.folder))?;
                }
                Ok(scratch)
            })
            .doing("copy the sources into the sandbox")?;
        let command = self.command(sandbox.scratch_inside(), dialect, &flags, &libraries);
        let compiler = command.argv.first().map_or("the compiler", String::as_str);
        let (run, output) =
            run_compiler(sandboxes, &mut sandbox, &command).doing(&format!("run {compiler}"))?;
        let outcome = if run.succeeded() {
            Ok(keep(&scratch)?)
        } else {
            let failed = FailedRun {
                source: self.source,
                run: &run,
                limits: &LIMITS,
                output: &output,
                scratch: &scratch,
            };
            Err(failed.refusal()?)
        };
        sandboxes.give_back(sandbox);
        Ok(outcome)
    }

    fn command(
        &self,
        scratch: &str,
        dialect: &str,
        flags: &[String],
        libraries: &ShownLibraries,
    ) -> Command {
        let language = &self.source.language;
        // A name that starts with `-` or `@` must not be read as an option.
        let argument = |name: &String| {
            if name.starts_with(|first: char| first.is_alphanumeric()) {
                name.clone()
            } else {
                format!("./{name}")
            }
        };
        let entry = argument(&self.source.entry);
        let memory = memory_values(language, LIMITS.memory_bytes);
        let mut values = vec![
            ("entry", entry.as_str()),
            (
                "entry_stem",
                entry.rsplit_once('.').map_or(&entry, |(stem, _)| stem),
            ),
            ("dialect", dialect),
            ("folder", scratch),
            ("scratch", scratch),
            ("home", self.toolchain.home()),
        ];
        values.extend(memory.iter().map(|(name, value)| (*name, value.as_str())));
        let template = language.build.clone().unwrap_or_default();
        let mut argv = self
            .toolchain
            .words(&template, self.toolchain.compiler.as_ref(), &values);

        let cache_flags = match &language.warm_up {
            Some(it) if self.is_warm_up => &it.fill_flags.0[..],
            Some(it) if self.warm_cache.is_some() => &it.use_flags.0,
            _ => &[],
        };
        let after_tool = argv.len().min(1);
        argv.splice(after_tool..after_tool, cache_flags.iter().cloned());

        // The libraries come after the command's own folders, so that the program's own files win.
        let is_marker = |word: &String| ["{flags}", "{sources}", &entry].contains(&word.as_str());
        let position = argv.iter().position(is_marker).unwrap_or(argv.len());
        libraries.extend_option(&mut argv, position);
        // A linker wants its libraries after the sources.
        let own_options = language.compiler_options.iter().cloned();
        let (linked, options): (Vec<_>, Vec<_>) = own_options.partition(|it| it.starts_with("-l"));
        let options = libraries.compiler_flags().into_iter().chain(options);
        argv.splice(position..position, options);
        argv.extend(linked);
        let mut env = self
            .toolchain
            .environment(scratch, &language.build_env, &values);
        libraries.extend_variable(&mut env);

        let argv = argv.into_iter().flat_map(|word| match word.as_str() {
            "{sources}" => self.source.compiled.iter().map(argument).collect(),
            "{flags}" => flags.to_vec(),
            _ => vec![word],
        });
        Command {
            argv: argv.collect(),
            env,
            limits: LIMITS,
            output_files: Vec::new(),
        }
    }
}

/// How the compiler ended, and what it wrote to standard output and then to standard error.
fn run_compiler(
    sandboxes: &Sandboxes,
    sandbox: &mut Sandbox,
    command: &Command,
) -> io::Result<(Measurement, String)> {
    let (stdin, stdout) = (memory_file()?, memory_file()?);
    let _turn = sandboxes.turn(false);
    let run = sandbox.run(command, Stdin::Private(stdin.as_fd()), stdout.as_fd())?;
    let output = [files::head(&stdout, 32 << 10)?, run.stderr.clone()].concat();
    let output = String::from_utf8_lossy(&output);
    Ok((run, output.trim_start_matches('\u{feff}').to_owned()))
}
