//! Makes the inputs and answers that a pack does not ship, into the cache.

use std::fs::File;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::attempt::Entrant;
use super::data::{Data, Form, Opened};
use super::limits::Budget;
use super::runner::{Runner, TOOL_LIMITS, ending, with_stderr};
use super::{Case, Judge, Task};
use crate::cache::Blob;
use crate::digest::Digest;
use crate::error::{Error, IoContext, Result};
use crate::language::{Build, BuildOptions};
use crate::pack::{Checker, Recipe};
use crate::text;
use crate::verdict::Verdict;

/// A reference is often a plain, slow solution, and must work on slower machines too.
const REFERENCE_TIME_FACTOR: u32 = 3;
const MIN_REFERENCE_TIME: Duration = Duration::from_secs(5);

/// What the reference printed on one test.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Produced {
    pub blob: Blob,
    pub made_at: SystemTime,
}

impl Task {
    pub(crate) fn generate_missing_inputs(&mut self, judge: &Judge) -> Result<()> {
        let missing: Vec<(usize, &Recipe)> = self
            .problem
            .tests
            .iter()
            .enumerate()
            .filter_map(|(index, test)| {
                Some((
                    index,
                    test.recipe.as_ref().filter(|_| !test.input.exists())?,
                ))
            })
            .collect();
        let blobs = judge.map("generating inputs", &missing, |runner, (index, recipe)| {
            runner
                .generated(self, recipe)
                .map_err(|error| on_test(self, *index, error))
        })?;
        let made: Vec<(usize, Blob)> = missing.iter().map(|(index, _)| *index).zip(blobs).collect();
        for (index, blob) in made {
            self.inputs[index] = Data::on_disk(judge.cache.blob_path(blob));
        }
        Ok(())
    }

    pub(crate) fn tests_without_answers(&self) -> Vec<usize> {
        (0..self.answers.len())
            .filter(|index| {
                self.answers[*index]
                    .path()
                    .is_some_and(|path| !path.exists())
            })
            .collect()
    }

    /// Whether an answer is something that the reference's output could stand for.
    pub(crate) fn answers_are_outputs(&self) -> bool {
        !matches!(self.problem.checker, Checker::Interactor) && self.problem.max_passes.is_none()
    }

    /// A checker that has no reference to make answers for it gets empty ones.
    pub(crate) fn compute_missing_answers(&mut self, judge: &Judge) -> Result<()> {
        let missing = self.tests_without_answers();
        let Some(&first) = missing.first() else {
            return Ok(());
        };
        let has_reference = self.problem.reference.is_some() && self.answers_are_outputs();
        if !has_reference && self.checker.is_none() && self.interactor.is_none() {
            let others = if missing.len() > 1 {
                format!(" (nor {} more)", missing.len() - 1)
            } else {
                String::new()
            };
            return Err(Error::in_file(
                &self.problem.tests[first].answer,
                format!(
                    "this answer does not exist{others}; add it, or name a solution that computes it with --reference FILE"
                ),
            ));
        }
        let blobs = match has_reference {
            true => self
                .reference_outputs(judge, &missing, "computing answers", 0)?
                .into_iter()
                .map(|produced| produced.blob)
                .collect(),
            false => vec![judge.cache.store(|_| Ok(()))?; missing.len()],
        };
        for (index, blob) in missing.into_iter().zip(blobs) {
            self.answers[index] = Data::on_disk(judge.cache.blob_path(blob));
        }
        Ok(())
    }

    pub(crate) fn reference(&self, runner: &mut Runner<'_>) -> Result<Entrant> {
        let program = self.problem.reference.as_ref().ok_or_else(|| {
            Error::in_file(
                &self.problem.root,
                "has no reference solution; name one with --reference FILE",
            )
        })?;
        Ok(Entrant::new(
            runner.build_tool("reference", program, self.build_options())?,
            Some(program),
        ))
    }

    pub(crate) fn reference_budget(&self) -> Budget {
        let usual = crate::pack::Limits::default();
        let time = self.problem.limits.time.map_or(self.budget.time, |limit| {
            (limit * REFERENCE_TIME_FACTOR).max(MIN_REFERENCE_TIME)
        });
        Budget {
            memory_bytes: self.budget.memory_bytes.max(usual.memory_bytes),
            output_bytes: self.budget.output_bytes.max(usual.output_bytes),
            ..self.budget.with_time(time)
        }
    }

    /// Fails if the reference fails on any of `tests`. Each `round` is a run of its own.
    pub(crate) fn reference_outputs(
        &self,
        judge: &Judge,
        tests: &[usize],
        label: &str,
        round: u32,
    ) -> Result<Vec<Produced>> {
        let reference = self.reference(&mut judge.runner())?;
        judge.map(label, tests, |runner, index| {
            runner.produced(self, &reference, *index, round)
        })
    }

    pub(crate) fn generator(&self, runner: &mut Runner<'_>, recipe: &Recipe) -> Result<Arc<Build>> {
        let program = self
            .problem
            .generators
            .get(recipe.generator)
            .ok_or_else(|| {
                Error::in_file(
                    &self.problem.root,
                    "names a generator that it does not have",
                )
            })?;
        runner.build_tool("generator", program, BuildOptions::default())
    }

    /// Of the reference's output on a test, in one round.
    pub(crate) fn production_key(
        &self,
        reference: &Entrant,
        index: usize,
        round: u32,
    ) -> Result<Digest> {
        Ok(Digest::of(
            "produced",
            &(self.output_key(reference.build.key, index)?, round),
        ))
    }
}

fn on_test(task: &Task, index: usize, error: Error) -> Error {
    error.within(&format!(
        "test {}",
        text::escape(&task.problem.tests[index].name)
    ))
}

impl Runner<'_> {
    /// The input that a recipe gives.
    pub(crate) fn generated(&mut self, task: &Task, recipe: &Recipe) -> Result<Blob> {
        let (cache, generator) = (&self.judge.cache, task.generator(self, recipe)?);
        let key = Digest::of(
            "generated",
            &(generator.key, &recipe.args, &recipe.from_files),
        );
        if let Some(blob) = cache.recall(key).filter(|blob| cache.holds(*blob)) {
            return Ok(blob);
        }
        let blob = cache.store_file(&self.generate(&generator, recipe)?)?;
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
        let cleaned = |data: &Data| {
            Digest::of_reader(data.open(Form::Clean, cache)?.file).doing("read a test")
        };
        let stored = &task.inputs[index];
        Ok((
            blob,
            test.input.exists()
                && (stored.digest()? == blob.digest
                    || cleaned(stored)? == cleaned(&Data::on_disk(cache.blob_path(blob)))?),
        ))
    }

    pub(crate) fn generate(&mut self, generator: &Build, recipe: &Recipe) -> Result<File> {
        let mut stage = self.stage(generator, TOOL_LIMITS, &[])?;
        stage.command.argv.extend_from_slice(&recipe.args);
        let ran = self.run(&mut stage, &Opened::from_bytes(b"")?, false)?;
        let written = recipe
            .from_files
            .iter()
            .find_map(|name| stage.left_file(name).transpose())
            .transpose()?;
        self.finish(stage);
        let fault = match written {
            _ if !ran.measurement.succeeded() => ending(&ran.measurement),
            Some(file) => return Ok(file),
            None if recipe.from_files.is_empty() => return Ok(ran.stdout),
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

    pub(crate) fn produced(
        &mut self,
        task: &Task,
        reference: &Entrant,
        index: usize,
        round: u32,
    ) -> Result<Produced> {
        let (cache, key) = (
            &self.judge.cache,
            task.production_key(reference, index, round)?,
        );
        if let Some(known) = cache
            .recall::<Produced>(key)
            .filter(|known| cache.holds(known.blob))
        {
            return Ok(known);
        }
        let no_answer = Data::from_bytes(b"")?;
        let output = self
            .solve(
                task,
                reference,
                &Case {
                    answer: &no_answer,
                    ..task.case(index)
                },
            )?
            .map_err(|fault| on_test(task, index, Error::Judge(fault)))?;
        let produced = Produced {
            blob: cache.store_file(&output)?,
            made_at: SystemTime::now(),
        };
        cache.remember(key, &produced).map(|()| produced)
    }

    /// The reference's output, or how it failed.
    pub(crate) fn solve(
        &mut self,
        task: &Task,
        reference: &Entrant,
        case: &Case<'_>,
    ) -> Result<std::result::Result<File, String>> {
        let attempt = self.attempt(task, reference, case, &task.reference_budget(), false)?;
        Ok(match (attempt.decision.verdict, attempt.output) {
            (Verdict::Ac, Some(output)) => Ok(output),
            (verdict, _) => Err(with_stderr(
                format!(
                    "the reference fails with {verdict}: {}",
                    attempt.decision.message
                ),
                &attempt.run.stderr,
            )),
        })
    }
}
