//! Makes numbered inputs. An input depends only on the seed and its number.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use fastrand::Rng;

use super::material::material;
use super::options::InputOptions;
use super::postpone::ValidatorRecord;
use super::schedule::Schedule;
use super::tester::{Input, InputTester};
use crate::infer::program::beside::OtherWork;
use crate::judge::{Judge, Runner, Task};
use crate::language::Build;
use crate::model::{Error, GradeOptions, IoContext, Program, Recipe, Result, Test, text};
use crate::spec::{Material, Plan, Size, Spec};
use crate::store::files;

const SEED_MARK: &str = "{seed}";
/// One neighbour in this many is made by editing words and lines, or two if there are phrases.
const VARIANT_PERIOD: u32 = 8;

struct Call {
    generator: Arc<Build>,
    recipe: Recipe,
    model_test: usize,
}

enum Source<'a> {
    Description(&'a Spec),
    Generator(Call),
    /// The generator calls of the pack's tests, the smallest test first. testlib seeds itself from
    /// all its arguments, so one added word gives another input.
    Recipes(Vec<Call>),
}

impl<'a> Source<'a> {
    fn description(&self) -> Option<&'a Spec> {
        match self {
            Self::Description(spec) => Some(spec),
            _ => None,
        }
    }
}

pub(crate) struct InputSequence<'a> {
    tester: &'a InputTester<'a>,
    source: Source<'a>,
    pub model_test: usize,
    seed: u64,
    pub schedule: Schedule,
    validator: ValidatorRecord,
    material: Material,
}

impl<'a> InputSequence<'a> {
    pub(crate) fn new(
        judge: &Judge,
        tester: &'a InputTester<'a>,
        options: &InputOptions,
        large_period: u64,
    ) -> Result<Self> {
        let members = members(tester, options.group.as_ref())?;
        let model_test = loosest(tester, &members);
        let source = choose_source(judge, tester, options, &members, model_test)?;
        if options.size.is_some() && matches!(source, Source::Generator(_)) {
            return Err(Error::Input("--size cannot steer a generator; leave it out, and give the generator smaller arguments".to_owned()));
        }
        let (percent, groups) = (options.size.unwrap_or(100), &tester.test(model_test).groups);
        Ok(Self {
            validator: ValidatorRecord::default(),
            material: source
                .description()
                .map(|it| material(judge, tester.task, it))
                .transpose()?
                .unwrap_or_default(),
            schedule: Schedule::new(source.description(), groups, percent, large_period),
            tester,
            source,
            model_test,
            seed: options.seed,
        })
    }

    /// Returns the words that complete "inputs from ...".
    pub(crate) fn origin(&self) -> String {
        match &self.source {
            Source::Description(spec) => {
                let bounded = bounded_groups(spec, self.tester.test(self.model_test));
                let source = match spec.is_inferred {
                    true => "an inferred description",
                    false => "the description",
                };
                match bounded.join(", ") {
                    names if names.is_empty() => source.to_owned(),
                    names => format!("{source}, within group {}", text::escape(names)),
                }
            }
            Source::Generator(_) => "the generator".to_owned(),
            Source::Recipes(calls) => format!(
                "the generator calls of {}",
                text::count(calls.len(), "test")
            ),
        }
    }

    pub(crate) fn rng(&self, number: u64) -> Rng {
        let mixed = Rng::with_seed(self.seed).u64(..);
        Rng::with_seed(Rng::with_seed(mixed ^ number).u64(..))
    }

    /// Returns the description, if inputs are made from it.
    pub(crate) fn description(&self) -> Option<&'a Spec> {
        self.source.description()
    }

    /// Whether sizes can be chosen. A generator decides them by itself.
    pub(crate) fn has_sizes(&self) -> bool {
        !matches!(self.source, Source::Generator(_))
    }

    fn plan(&self, number: u64) -> Plan {
        let mut rng = self.rng(number).fork();
        self.schedule.plan(self.description(), number, &mut rng)
    }

    /// Returns the size of a case from 0 to 100, or `None` if a generator decides the size.
    pub(crate) fn size_percent(&self, number: u64) -> Option<u32> {
        self.has_sizes()
            .then(|| self.plan(number).size.as_percent())
    }

    /// Whether cases may be invalid, because a slow validator is no longer asked about each.
    pub(crate) fn has_unchecked_cases(&self) -> bool {
        self.description().is_some() && self.validator.is_postponed()
    }

    /// This must be asked before a program is blamed for failing on a case.
    pub(crate) fn is_valid(&self, runner: &mut Runner<'_>, input: &Input) -> Result<bool> {
        let test = self.tester.test(input.model_test);
        Ok(!self.has_unchecked_cases()
            || self
                .tester
                .input_fault(runner, test, &input.bytes)?
                .is_none())
    }

    /// The inner error says why this case has no valid input. See also [`Self::is_valid`].
    pub(crate) fn input(
        &self,
        runner: &mut Runner<'_>,
        number: u64,
    ) -> Result<std::result::Result<Input, String>> {
        let (plan, seed) = (self.plan(number), self.rng(number).u64(..));
        let (model_test, Some(spec)) = (self.model_test, self.description()) else {
            return self.planned_input(runner, plan, seed, self.model_test);
        };
        let groups = &self.tester.test(model_test).groups;
        let variant = || spec.variant(seed, &self.material, groups);
        let is_variant = self
            .schedule
            .is_variant(number, self.material.has_phrases());
        let bytes = (is_variant.then(variant).flatten())
            .map_or_else(|| spec.generate(seed, plan, groups), Ok);
        let made = bytes.map(|bytes| Input { model_test, bytes });
        if self.has_unchecked_cases() {
            return Ok(made.map_err(|error| error.to_string()));
        }
        let checked = self.validated(runner, made)?;
        // An edited test often keeps a rule that the inference has missed.
        let may_edit =
            checked.is_err() && spec.is_inferred && (!is_variant || self.material.has_phrases());
        match may_edit
            .then(|| spec.variant_without_phrases(seed, &self.material, groups))
            .flatten()
        {
            Some(bytes) => self.validated(runner, Ok(Input { model_test, bytes })),
            None => Ok(checked),
        }
    }

    /// Edits an input within the description. The pack's validator has not seen the result.
    pub(crate) fn neighbour(&self, input: &Input, rng: &mut Rng) -> Option<Input> {
        let (spec, model_test) = (self.description()?, input.model_test);
        let groups = &self.tester.test(model_test).groups;
        let bytes = match rng.u32(0..VARIANT_PERIOD) <= u32::from(self.material.has_phrases()) {
            true => spec.variant_of(rng, &input.bytes, &self.material, groups),
            false => spec.neighbour(rng, &input.bytes, groups),
        }?;
        Some(Input { model_test, bytes })
    }

    /// Makes an input outside the numbered ones. A description keeps to the groups of `model_test`.
    pub(crate) fn planned_input(
        &self,
        runner: &mut Runner<'_>,
        plan: Plan,
        seed: u64,
        model_test: usize,
    ) -> Result<std::result::Result<Input, String>> {
        let percent = plan.size.as_percent();
        let made = match &self.source {
            Source::Description(spec) => {
                let bytes = spec.generate(seed, plan, &self.tester.test(model_test).groups);
                bytes.map(|bytes| Input { model_test, bytes })
            }
            Source::Generator(call) => Ok(call.run(runner, seed)?),
            Source::Recipes(calls) => {
                calls[(calls.len() - 1) * percent as usize / 100].run(runner, seed)
            }
        };
        self.validated(runner, made)
    }

    fn validated(
        &self,
        runner: &mut Runner<'_>,
        made: Result<Input>,
    ) -> Result<std::result::Result<Input, String>> {
        let (input, start) = match made {
            Ok(input) => (input, Instant::now()),
            Err(error) => return Ok(Err(error.to_string())),
        };
        let fault =
            (self.tester).input_fault(runner, self.tester.test(input.model_test), &input.bytes)?;
        self.validator.add(fault.is_none(), start.elapsed());
        Ok(fault.map_or(Ok(input), Err))
    }
}

impl Call {
    fn run(&self, runner: &mut Runner<'_>, seed: u64) -> Result<Input> {
        // Generators often read their seed into an `int`.
        let seed = (seed >> 33).to_string();
        let args = self
            .recipe
            .args
            .iter()
            .map(|arg| arg.replace(SEED_MARK, &seed));
        let file = runner.generate(
            &self.generator,
            &Recipe {
                args: args.collect(),
                ..self.recipe.clone()
            },
        )?;
        Ok(Input {
            model_test: self.model_test,
            bytes: files::head(&file, u64::MAX).doing("read a generated input")?,
        })
    }
}

fn choose_source<'a>(
    judge: &Judge,
    tester: &'a InputTester<'a>,
    options: &InputOptions,
    members: &[usize],
    model_test: usize,
) -> Result<Source<'a>> {
    let (problem, runner) = (&tester.task.problem, &mut judge.runner());
    if let Some(line) = &options.generator {
        return named_generator(runner, tester.task, line, model_test).map(Source::Generator);
    }
    let probe = |spec: &'a Spec| {
        spec.generate(0, Size::TINY, &tester.test(model_test).groups)
            .map(|_| spec)
    };
    let own_fault = match tester.spec().map(probe) {
        Some(Ok(spec)) => return Ok(Source::Description(spec)),
        outcome => outcome.and_then(Result::err),
    };
    if let Some(
        recipe @ Recipe {
            generator: Some(index),
            ..
        },
    ) = &problem.authoring.random_input
    {
        let generator = tester.task.generator(runner, *index)?;
        return Ok(Source::Generator(Call {
            generator,
            recipe: seeded(recipe.clone()),
            model_test,
        }));
    }
    let calls = reseeded_recipes(runner, tester, members)?;
    if !calls.is_empty() {
        return Ok(Source::Recipes(calls));
    }
    if let Some(fault) = own_fault {
        return Err(fault);
    }
    let reason = match tester.infer(runner)? {
        Ok(inferred) if inferred.is_varied => {
            return probe(tester.adopt(inferred)).map(Source::Description);
        }
        Ok(_) => "its tests are too few and too alike to infer bounds from".to_owned(),
        Err(misfit) => format!("no description could be inferred ({misfit})"),
    };
    Err(Error::in_file(
        &problem.origin.root,
        format!(
            "has nothing to make inputs from, and {reason}; describe the input with --spec FILE, or name a generator with --generator 'FILE {{seed}}'"
        ),
    ))
}

/// Adds the seed as the last argument, unless the call already has `{seed}`.
fn seeded(mut recipe: Recipe) -> Recipe {
    if !recipe.args.iter().any(|arg| arg.contains(SEED_MARK)) {
        recipe.args.push(SEED_MARK.to_owned());
    }
    recipe
}

fn named_generator(
    runner: &mut Runner<'_>,
    task: &Task,
    line: &str,
    model_test: usize,
) -> Result<Call> {
    let mut words = shlex::split(line).unwrap_or_default().into_iter();
    let file = words.next().ok_or_else(|| Error::Input("--generator needs a file and its arguments, with quotes closed, such as 'gen.py 10 {seed}'".to_owned()))?;
    let program = runner.judge.named_program(
        Path::new(&file),
        &OtherWork::default(),
        &GradeOptions::default(),
    )?;
    Ok(Call {
        generator: runner.build_tool("generator", &task.problem, &program)?,
        recipe: seeded(Recipe::calling(0, words.collect())),
        model_test,
    })
}

/// Returns no calls if inputs cannot be validated, because a generator may read the added word as a
/// parameter and print an invalid input.
fn reseeded_recipes(
    runner: &mut Runner<'_>,
    tester: &InputTester<'_>,
    members: &[usize],
) -> Result<Vec<Call>> {
    let task = tester.task;
    let is_testlib: Vec<bool> = task
        .problem
        .authoring
        .generators
        .iter()
        .map(seeds_from_arguments)
        .collect();
    let mut calls = Vec::new();
    for &model_test in members.iter().filter(|_| tester.can_validate()) {
        let usable = tester.test(model_test).recipe.clone().filter(|recipe| {
            recipe.from_files.is_empty()
                && (&recipe.stdin, &recipe.header, &recipe.footer) == (&None, &None, &None)
                && recipe.generator.and_then(|it| is_testlib.get(it)) == Some(&true)
        });
        if let Some(mut recipe) = usable
            && let Some(index) = recipe.generator
        {
            recipe.args.push(format!("s{SEED_MARK}"));
            calls.push(Call {
                generator: task.generator(runner, index)?,
                recipe,
                model_test,
            });
        }
    }
    calls.sort_by_cached_key(|call| {
        task.inputs[call.model_test]
            .path()
            .and_then(|path| Some(path.metadata().ok()?.len()))
    });
    Ok(calls)
}

fn seeds_from_arguments(generator: &Program) -> bool {
    let own = generator
        .files
        .iter()
        .filter(|file| !file.name.ends_with(".h"));
    own.filter_map(|file| crate::infer::encoding::read_config(&file.path).ok())
        .any(|source| source.contains("registerGen"))
}

/// Returns the tests of a group, or all tests without a group. The result is never empty.
fn members(tester: &InputTester<'_>, group: Option<&String>) -> Result<Vec<usize>> {
    let tests = &tester.task.problem.tests;
    let is_member = |index: &usize| group.is_none_or(|name| tests[*index].groups.contains(name));
    let members: Vec<usize> = (0..tests.len()).filter(is_member).collect();
    let Some(name) = group.filter(|_| members.is_empty()) else {
        return Ok(members);
    };
    let known = tests
        .iter()
        .flat_map(|test| &test.groups)
        .map(String::as_str);
    let remedy = text::nearest(name, known).map_or("leave out --group".to_owned(), |near| {
        format!("the nearest name is `{}`", text::escape(near))
    });
    Err(Error::Input(format!(
        "the pack has no tests in a group `{}`; {remedy}",
        text::escape(name)
    )))
}

fn bounded_groups<'a>(spec: &Spec, test: &'a Test) -> Vec<&'a str> {
    let bounded = test
        .groups
        .iter()
        .filter(|name| spec.group_names().contains(name));
    bounded.map(String::as_str).collect()
}

/// Chooses the test that new inputs are modelled on: the last secret test among those that are in
/// the fewest groups with tighter bounds.
fn loosest(tester: &InputTester<'_>, members: &[usize]) -> usize {
    let tightness = |index: &usize| {
        let test = tester.test(*index);
        (
            test.is_sample,
            tester.spec().map(|spec| bounded_groups(spec, test).len()),
        )
    };
    members
        .iter()
        .copied()
        .rev()
        .min_by_key(tightness)
        .unwrap_or(0)
}
