//! A task as its setters keep it: problem.json, subtasks.json, and the programs that make its tests.

use super::data::{self, Testsets};
use super::judging::{self, TaskType, judge_program, tool};
use super::solutions;
use crate::formats::common::folder::{assume_limits, fit_output_limit};
use crate::formats::common::graders::{add_graders, define_as_cms};
use crate::formats::common::groups::{Subtask, SubtaskRule, score_subtasks};
use crate::formats::common::programs::find_source;
use crate::formats::common::statements;
use crate::formats::common::yaml::Yaml;
use crate::infer::early_tps::early_rules;
use crate::infer::pack_files::PackFiles;
use crate::model::units::{parse_size, parse_time};
use crate::model::{Code, Error, MAX_PROCESSES, Problem, Result, Validator};

const FOLLOWED_KEYS: &str = "name title type time_limit memory_limit has_grader has_checker has_manager grader_name num_processes";
/// A language is open to submissions if the task has a grader for it, whatever these say.
const KEYS_WITHOUT_EFFECT: &str = "code description cpp_enabled java_enabled pascal_enabled python_enabled \
    tps_web_url score_precision score_mode feedback_level";
const GRADER_FOLDERS: [&str; 4] = ["grader/cpp", "grader/java", "grader/pas", "grader/py"];

pub(super) fn read(files: &PackFiles, task: &Yaml, declared: &Yaml) -> Result<Problem> {
    task.report_unknown_keys(files, &format!("{FOLLOWED_KEYS} {KEYS_WITHOUT_EFFECT}"))?;
    declared.report_unknown_keys(
        files,
        "subtasks global_validators subtask_sensitive_validators",
    )?;
    let task_type = TaskType::of(task.require("type")?)?;
    let mut problem = Problem {
        name: task.text_or("title", task.text_or("name", "")?)?.to_owned(),
        ..Problem::default()
    };
    problem.origin.layout = "TPS task".to_owned();
    problem.authoring.lists_tests = true;
    problem.authoring.may_omit_answers = true;
    problem.authoring.inputs_follow_recipes = true;
    problem.authoring.statements = statements::collect(files)?;
    let Some(testsets) = read_tests(files, task_type, &mut problem)? else {
        return Ok(problem);
    };
    let subtasks = read_subtasks(files, declared, &testsets, &mut problem)?;
    read_validators(files, declared, &mut problem)?;
    read_judging(files, task, task_type, &mut problem)?;
    solutions::read_declared(files, &subtasks, &mut problem)?;
    let (time, memory) = (task.get("time_limit"), task.get("memory_limit"));
    problem.limits.time = time
        .map(|it| it.quantity(parse_time))
        .transpose()?
        .or(problem.limits.time);
    problem.limits.memory_bytes = memory.map_or(Ok(problem.limits.memory_bytes), |it| {
        it.quantity(parse_size)
    })?;
    assume_limits(&mut problem, time.is_some(), memory.is_some());
    fit_output_limit(&mut problem);
    Ok(problem)
}

/// Returns `None` if a program of the pack must first be run to list the tests.
fn read_tests(
    files: &PackFiles,
    task_type: TaskType,
    problem: &mut Problem,
) -> Result<Option<Testsets>> {
    match (
        files.config("gen/data")?,
        files.find(&files.root, "gen/data.py")?,
        &files.options.listing,
    ) {
        (Some((path, text)), ..) => data::read(files, &path, &text, task_type, problem).map(Some),
        (None, Some(script), Some(text)) => data::read(
            files,
            &script.path.with_file_name("data (printed by data.py)"),
            text,
            task_type,
            problem,
        )
        .map(Some),
        (None, Some(script), None) => {
            problem.authoring.test_lister = Some(tool(files, &script)?);
            Ok(None)
        }
        (None, None, _) => match files.config("tests/mapping")? {
            Some((path, text)) => data::read_mapping(files, &path, &text, problem).map(Some),
            None => Err(Error::in_file(
                &files.root,
                "this TPS task has neither gen/data nor tests/mapping, so its tests are unknown; restore one",
            )),
        },
    }
}

/// Also leaves out the tests of no subtask, which change no score.
fn read_subtasks(
    files: &PackFiles,
    declared: &Yaml,
    testsets: &Testsets,
    problem: &mut Problem,
) -> Result<Vec<Subtask>> {
    let mut ordered = Vec::new();
    let mut is_used = vec![false; problem.tests.len()];
    for (name, keys) in declared.require("subtasks")?.entries()? {
        keys.report_unknown_keys(files, "index score validators output_only output_optional")?;
        let tests = testsets.get(name.text()?).ok_or_else(|| {
            name.error("gen/data has no subtask of this name; add it there, or remove it here")
        })?;
        tests.iter().for_each(|index| is_used[*index] = true);
        let points = keys.require("score")?.score()?;
        // Samples are often kept outside a repository, and they are worth nothing.
        if !(tests.is_empty() && points.is_zero()) {
            ordered.push((
                keys.get("index")
                    .map_or(Ok(0), |it| it.integer(0, u32::MAX))?,
                name,
                tests,
                points,
            ));
        }
    }
    ordered.sort_by_key(|(index, ..)| *index);
    let mut new_indices = Vec::new();
    for (test, is_used) in std::mem::take(&mut problem.tests).into_iter().zip(is_used) {
        new_indices.push(problem.tests.len());
        if is_used {
            problem.tests.push(test);
        } else {
            files.warn(
                Code::UngroupedTest,
                &test.input,
                "this test is in no subtask, so it is not judged",
                "@include its testset in a subtask",
            );
        }
    }
    let mut subtasks = Vec::new();
    for (_, name, tests, points) in &ordered {
        let tests = Vec::from_iter(tests.iter().map(|index| new_indices[*index]));
        for index in tests.iter().filter(|_| name.is("samples")) {
            problem.tests[*index].is_sample = true;
        }
        subtasks.push(Subtask::new(
            name.text()?,
            SubtaskRule::Min,
            &tests,
            points.clone(),
        ));
    }
    let scoring = score_subtasks(&subtasks, &mut problem.tests);
    problem.scoring = Some(scoring.map_err(|(index, message)| ordered[index].1.error(message))?);
    Ok(subtasks)
}

fn read_validators(files: &PackFiles, declared: &Yaml, problem: &mut Problem) -> Result<()> {
    let mut calls = Vec::from_iter(
        declared
            .items_of("global_validators")
            .iter()
            .map(|it| (it, None)),
    );
    for (name, keys) in declared.require("subtasks")?.entries()? {
        let subtask = name.text()?;
        let own = declared
            .items_of("subtask_sensitive_validators")
            .iter()
            .chain(keys.items_of("validators"));
        calls.extend(own.map(|it| (it, Some(subtask))));
    }
    for (call, subtask) in calls {
        let line = call
            .text()?
            .replace("{subtask}", subtask.unwrap_or_default());
        let mut words = shlex::split(&line).unwrap_or_default().into_iter();
        let name = words.next().unwrap_or_default();
        let source = find_source(files, "validator", &name)?.ok_or_else(|| {
            call.error(format!(
                "validator/ has no source for `{name}`; add it, or correct the name"
            ))
        })?;
        problem.authoring.validators.push(Validator {
            program: tool(files, &source)?,
            success_code: Some(0),
            groups: Vec::from_iter(subtask.map(str::to_owned)),
            args: words.collect(),
        });
    }
    Ok(())
}

fn read_judging(
    files: &PackFiles,
    task: &Yaml,
    task_type: TaskType,
    problem: &mut Problem,
) -> Result<()> {
    define_as_cms(&mut problem.rules);
    if task.flag_or("has_grader", task_type != TaskType::OutputOnly) {
        let (stem, module) = (
            task.text_or("grader_name", "grader")?,
            task.require("name")?.text()?,
        );
        for folder in GRADER_FOLDERS {
            add_graders(
                files,
                &mut problem.rules,
                &files.list_in(folder)?,
                stem,
                module,
            )?;
        }
        if problem.rules.grader.is_none() {
            return Err(task.error(format!("there is no grader/cpp/{stem}.cpp or other grader; add one, or set \"has_grader\" to false")));
        }
    }
    let program = |key: &str, usual: bool, folder: &str, name: &str| match task.flag_or(key, usual)
    {
        true => judge_program(files, folder, name)?
            .map(Some)
            .ok_or_else(|| {
                task.error(format!(
                    "there is no {folder}/{name}.cpp; add it, or set \"{key}\" to false"
                ))
            }),
        false => Ok(None),
    };
    let is_communication = task_type == TaskType::Communication;
    let early = (is_communication && task.get("has_checker").is_none())
        .then(|| early_rules(files))
        .flatten();
    let is_early = early.is_some();
    problem.decisions.extend(early);
    let checker = program(
        "has_checker",
        is_early || !is_communication,
        "checker",
        "checker",
    )?;
    match program("has_manager", is_communication, "grader", "manager")? {
        Some(manager) => {
            let count = task
                .get("num_processes")
                .map_or(Ok(1), |it| it.integer(1, MAX_PROCESSES))?;
            judging::set_communication(problem, manager, checker, count, !is_early);
        }
        None if is_communication => {
            return Err(
                task.error("a Communication task needs its manager; remove \"has_manager\"")
            );
        }
        None => judging::set_batch_kind(problem, task_type, checker),
    }
    Ok(())
}
