//! Makes the inputs that a pack does not ship, into the cache.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::Arc;

use super::data::{Conversion, Data, Opened};
use super::machine::Judge;
use super::runner::{Runner, TOOL_LIMITS, ending, with_stderr};
use super::task::Task;
use crate::language::Build;
use crate::model::{Error, IoContext, Recipe, Result, text};
use crate::sandbox::RunLimits;
use crate::store::cache::Blob;
use crate::store::digest::Digest;
use crate::store::files;

impl Task {
    /// Also makes the answers that come from a generator.
    pub(crate) fn generate_missing_inputs(&mut self, judge: &Judge) -> Result<()> {
        let is_absent = |data: &Data| data.path().is_some_and(|path| !path.exists());
        let recipes = |index: usize| {
            let test = &self.problem.tests[index];
            let sides = [
                (&test.recipe, &self.inputs),
                (&test.answer_recipe, &self.answers),
            ];
            sides.map(|(recipe, all)| recipe.as_ref().filter(|_| is_absent(&all[index])))
        };
        let missing =
            Vec::from_iter((0..self.inputs.len()).filter(|it| recipes(*it) != [None, None]));
        let used = missing
            .iter()
            .flat_map(|index| recipes(*index))
            .filter_map(|it| it?.generator);
        let generators = Vec::from_iter(used.collect::<BTreeSet<_>>());
        judge.map("building", &generators, |runner, index| {
            self.generator(runner, *index)
        })?;
        let blobs = judge.map("generating inputs", &missing, |runner, index| {
            let mut make =
                |recipe: Option<&Recipe>| recipe.map(|it| runner.generated(self, it)).transpose();
            let [input, answer] = recipes(*index);
            let made = make(input).and_then(|input| Ok([input, make(answer)?]));
            let is_blank = |it: &Option<Blob>| it.is_some_and(|it| it.size_bytes == 0);
            let made = made.and_then(|made| match input.and_then(|it| it.generator) {
                // Any program that prints nothing would pass such a test.
                Some(_) if made.iter().all(is_blank) => Err(Error::Judge(
                    "the generator printed neither an input nor an answer; mend it".to_owned(),
                )),
                _ => Ok(made),
            });
            made.map_err(|error| on_test(self, *index, error))
        })?;
        for (index, made) in missing.into_iter().zip(blobs) {
            for (all, blob) in [&mut self.inputs, &mut self.answers].into_iter().zip(made) {
                if let Some(blob) = blob {
                    all[index] =
                        Data::of_test(judge.cache.blob_path(blob), self.problem.text.encoding);
                }
            }
        }
        Ok(())
    }

    pub(crate) fn generator(&self, runner: &mut Runner<'_>, index: usize) -> Result<Arc<Build>> {
        let program = self
            .problem
            .authoring
            .generators
            .get(index)
            .ok_or_else(|| {
                Error::in_file(
                    &self.problem.origin.root,
                    "names a generator that it does not have",
                )
            })?;
        runner.build_tool("generator", &self.problem, program)
    }
}

pub(super) fn on_test(task: &Task, index: usize, error: Error) -> Error {
    error.within(&format!(
        "test {}",
        text::escape(&task.problem.tests[index].name)
    ))
}

impl Runner<'_> {
    /// The file that a recipe gives.
    pub(crate) fn generated(&mut self, task: &Task, recipe: &Recipe) -> Result<Blob> {
        let cache = &self.judge.cache;
        let generator = recipe
            .generator
            .map(|index| task.generator(self, index))
            .transpose()?;
        let parts = [&recipe.header, &recipe.stdin, &recipe.footer];
        let digests = parts
            .into_iter()
            .map(|it| it.as_deref().map(Digest::of_file).transpose());
        let call = (
            generator.as_ref().map(|it| it.key),
            &recipe.args,
            &recipe.from_files,
            recipe.from_stderr,
            recipe.limits,
        );
        let key = Digest::of("generated", &(call, digests.collect::<Result<Vec<_>>>()?));
        if let Some(blob) = cache.recall(key).filter(|blob| cache.holds(*blob)) {
            return Ok(blob);
        }
        let open = |path: &Option<PathBuf>| {
            path.as_ref()
                .map(|it| File::open(it).reading(it))
                .transpose()
        };
        let body = match generator {
            Some(generator) => Some(self.generate(&generator, recipe)?),
            None => open(&recipe.stdin)?,
        };
        let parts = [open(&recipe.header)?, body, open(&recipe.footer)?];
        let blob = cache.store(|whole| {
            parts
                .iter()
                .flatten()
                .try_for_each(|it| files::copy(it, whole))
        })?;
        cache.remember(key, &blob).map(|()| blob)
    }

    /// What a test's recipe makes now, and whether the stored input is the same.
    pub(crate) fn regenerated_input(&mut self, task: &Task, index: usize) -> Result<(Blob, bool)> {
        let (test, cache) = (&task.problem.tests[index], &self.judge.cache);
        let recipe = test
            .recipe
            .as_ref()
            .ok_or_else(|| Error::in_file(&test.input, "has no generator"))?;
        let blob = self
            .generated(task, recipe)
            .map_err(|error| on_test(task, index, error))?;
        let stored = &task.inputs[index];
        Ok((
            blob,
            test.input.exists()
                && (stored.digest()? == blob.digest
                    || stored.digest_in(Conversion::Clean, cache)?
                        == Data::on_disk(cache.blob_path(blob))
                            .digest_in(Conversion::Clean, cache)?),
        ))
    }

    pub(crate) fn generate(&mut self, generator: &Build, recipe: &Recipe) -> Result<File> {
        let time = recipe.limits.time.unwrap_or(TOOL_LIMITS.cpu);
        let limits = RunLimits {
            cpu: time,
            wall: time.max(TOOL_LIMITS.wall),
            memory_bytes: recipe
                .limits
                .memory_bytes
                .unwrap_or(TOOL_LIMITS.memory_bytes),
            ..TOOL_LIMITS
        };
        let mut stage = self.stage(generator, limits, &[])?;
        stage.command.argv.extend_from_slice(&recipe.args);
        if recipe.from_stderr {
            // The sandbox keeps only the ends of a long stderr, so the two streams change places.
            let swap = ["/bin/sh", "-c", "exec \"$0\" \"$@\" 2>&1 >/dev/null"];
            stage.command.argv.splice(..0, swap.map(str::to_owned));
        }
        let stdin = match &recipe.stdin {
            Some(path) => {
                Data::on_disk(path.clone()).open(Conversion::AsStored, &self.judge.cache)?
            }
            None => Opened::from_bytes(b"")?,
        };
        let ran = self.run(&mut stage, &stdin, false)?;
        let written = recipe
            .from_files
            .iter()
            .find_map(|name| stage.left_file(name).transpose())
            .transpose()?;
        // Polygon does not tell a generator of many files from one that is called twice alike.
        let uses_stdout = recipe.from_files.is_empty()
            || files::size_bytes(&ran.stdout) > 0
                && stage
                    .sandbox
                    .scratch()
                    .and_then(fs::read_dir)
                    .is_ok_and(|mut left| left.next().is_none());
        self.finish(stage);
        let fault = match written {
            _ if !ran.measurement.succeeded() => ending(&ran.measurement),
            Some(file) => return Ok(file),
            None if uses_stdout => return Ok(ran.stdout),
            None => format!(
                "wrote no file named {}",
                text::escape(recipe.from_files.join(" or "))
            ),
        };
        Err(Error::Judge(with_stderr(
            format!(
                "the generator, given `{}`, {fault}",
                text::clip(recipe.args.join(" "), 80)
            ),
            &ran.measurement.stderr,
        )))
    }
}
