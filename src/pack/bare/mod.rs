//! A folder of tests with no configuration of jury's own.

mod cms;
mod ejudge;
mod naming;
mod pairing;
mod valuer;

use std::time::Duration;

use naming::Role;
pub(crate) use pairing::looks_like_test;
pub(super) use pairing::{is_sample_name, may_hold_tests, pair, report_orphan};

use super::files::{Entry, Files, Kind, split_extension};
use super::sources::{is_source, judge_program};
use super::{Checker, Io, JudgeProgram, Limits, Problem, solutions, statements};
use crate::error::{Error, Result};
use crate::units::{show_size, show_time};

const CHECKER_NAMES: [&str; 4] = ["check", "checker", "chk", "correttore"];
const CHECKER_FOLDERS: [&str; 6] = ["", "tests", "check", "checker", "cor", "files"];
const INTERACTOR_NAMES: [&str; 2] = ["interactor", "interact"];
/// Of PCMS, DMOJ, Hydro, UOJ and DOMjudge before it took up the Kattis layout.
const FOREIGN_CONFIGS: [&str; 6] = [
    "problem.xml",
    "init.yml",
    "problem.yaml",
    "problem.conf",
    "domjudge-problem.ini",
    "testdata/config.yaml",
];
/// Folders named with one of these, or with none but a number, are parts of one problem.
const GROUP_WORDS: &str = "subtask group g st test tests sample samples example examples data cases testcases \
    testdata secret public private open closed hidden visible pretests main extra other special stress \
    easy medium hard small large big basic edge corner random manual generated";

/// What a folder's own settings have decided; the rest is guessed.
#[derive(Default)]
struct Declared {
    time: bool,
    memory: bool,
    checker: bool,
}

impl Declared {
    fn set_limits(
        &mut self,
        problem: &mut Problem,
        time: Option<Duration>,
        memory_bytes: Option<u64>,
    ) {
        (self.time, self.memory) = (time.is_some(), memory_bytes.is_some());
        let limits = &mut problem.limits;
        limits.time = time.or(limits.time);
        limits.memory_bytes = memory_bytes.unwrap_or(limits.memory_bytes);
    }
}

/// Whether a folder with these entries has inputs of its own, or a checker.
pub(super) fn holds_tests(entries: &[Entry]) -> bool {
    entries.iter().any(|entry| {
        let name = entry.name.to_lowercase();
        if entry.is_folder() {
            return naming::word_role(&name) == Role::Input;
        }
        let is_input = naming::read(&name).is_some_and(|it| it.role != Role::Answer);
        is_input && looks_like_test(&name)
            || is_source(&name) && CHECKER_NAMES.contains(&split_extension(&name).0)
    })
}

/// Whether a folder of tests is named like a part of a problem: `subtask2`, `07` or `edge_cases`.
pub(super) fn is_group_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|it: char| !it.is_alphabetic());
    words.all(|word| word.is_empty() || GROUP_WORDS.split(' ').any(|known| known == word))
}

/// Whether folders are named like the problems of a contest: `A-sum` and `B`, or `task1` and `task2`.
pub(super) fn are_problem_names(names: &[String]) -> bool {
    let has = |label: &str| {
        names
            .iter()
            .any(|name| match name.split_once(['-', '_', '.', ' ']) {
                Some((first, _)) => first.eq_ignore_ascii_case(label),
                None => name == label,
            })
    };
    let is_task = |name: &String| {
        ["task", "problem", "задача"]
            .iter()
            .any(|word| name.starts_with(word))
    };
    has("A") && has("B")
        || names
            .iter()
            .map(|name| name.to_lowercase())
            .filter(is_task)
            .count()
            > 1
}

pub(super) fn read(files: &Files) -> Result<Problem> {
    let paired = pair(files)?;
    for (_, answer) in &paired.orphans {
        report_orphan(files, answer);
    }
    let (solutions, _) = solutions::read(files)?;
    let mut problem = Problem {
        layout: format!("folder, {}", paired.pattern),
        tests: paired.tests,
        io: Io {
            detect_files: true,
            ..Io::default()
        },
        reference: solutions::likely_reference(&solutions),
        solutions,
        statements: statements::collect(files)?,
        ..Problem::default()
    };
    let mut declared = Declared::default();
    report_misnamed_config(files)?;
    if !problem.tests.is_empty() {
        read_settings(files, &mut problem, &mut declared)?;
    }
    if problem.interactor.is_none() && !declared.checker {
        problem.interactor = find_program(files, &INTERACTOR_NAMES)?;
    }
    if !declared.checker {
        guess_judging(files, &mut problem)?;
        if matches!(problem.checker, Checker::Builtin(_)) {
            let assumption = "outputs are compared by tokens";
            problem.assumptions.push(assumption.to_owned());
        }
    }
    assume_limits(&mut problem, declared.time, declared.memory);
    problem.fit_output_limit();
    Ok(problem)
}

fn report_misnamed_config(files: &Files) -> Result<()> {
    let is_near = |entry: &&Entry| {
        let name = entry.name.to_lowercase();
        let is_typo = strsim::damerau_levenshtein(&name, "problem.toml") == 1;
        name == "problem.toml.txt" || is_typo
    };
    for entry in files.list(&files.root)?.iter().filter(is_near) {
        let message = "is not read, so the pack is taken as a bare folder";
        files.warn("ignored-file", &entry.path, message, "name it problem.toml");
    }
    Ok(())
}

fn read_settings(files: &Files, problem: &mut Problem, declared: &mut Declared) -> Result<()> {
    if let Some(task) = files.yaml("task.yaml")? {
        return cms::read(files, &task, problem, declared);
    }
    if ejudge::read(files, problem, declared)? {
        return Ok(());
    }
    for name in FOREIGN_CONFIGS {
        if let Some(path) = files.file(name)? {
            let message = "jury does not read these settings, and treats the pack as a bare folder";
            let help = "give the limits and the checker as options or in a problem.toml";
            files.warn("unsupported-config", &path, message, help);
        }
    }
    Ok(())
}

/// Uses a `check.*` source if there is one, and says so.
pub(super) fn guess_judging(files: &Files, problem: &mut Problem) -> Result<()> {
    let assumption = if let Some(checker) = find_program(files, &CHECKER_NAMES)? {
        let protocol = format!("{:?}", checker.protocol).to_lowercase();
        let assumption = format!("{} is a {protocol} checker", checker.program.name);
        problem.checker = Checker::Program(checker);
        assumption
    } else if let Some(interactor) = &problem.interactor {
        problem.checker = Checker::Interactor;
        format!("{} decides the verdict", interactor.program.name)
    } else {
        return Ok(());
    };
    problem.assumptions.push(assumption);
    Ok(())
}

pub(super) fn assume_limits(problem: &mut Problem, has_time: bool, has_memory: bool) {
    let Limits {
        time, memory_bytes, ..
    } = problem.limits;
    let time = time.filter(|_| !has_time);
    let time = time.map(|time| format!("time limit {}", show_time(time)));
    let memory = (!has_memory).then(|| format!("memory limit {}", show_size(memory_bytes)));
    problem.assumptions.extend(time.into_iter().chain(memory));
}

/// The one source with one of these names. A binary is never run, so one alone is an error.
fn find_program(files: &Files, names: &[&str]) -> Result<Option<JudgeProgram>> {
    let mut binary = None;
    for folder in CHECKER_FOLDERS {
        let mut found = files.list_in(folder)?;
        found.retain(|entry| {
            let stem = split_extension(&entry.name).0;
            !entry.is_folder() && names.iter().any(|name| stem.eq_ignore_ascii_case(name))
        });
        let (mut sources, others): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|entry| is_source(&entry.name));
        // A shell script of this name usually runs the tests, and checks none.
        for script in sources.extract_if(.., |entry| split_extension(&entry.name).1 == "sh") {
            let message = "a shell script is not taken for a checker or an interactor";
            let help = "if it is one, name it with --checker or in problem.toml";
            files.warn("ignored-file", &script.path, message, help);
        }
        match &sources[..] {
            [] => {}
            [source] => return judge_program(files, source).map(Some),
            [first, second, ..] => {
                let message = format!(
                    "both this and {} could do the judging; remove one, or choose in problem.toml",
                    second.name
                );
                return Err(Error::in_file(&first.path, message));
            }
        }
        binary = binary.or(others.into_iter().find(is_binary));
    }
    binary.map_or(Ok(None), |binary| {
        let message = "jury never runs a shipped binary; put its source beside it, \
            or remove it to compare tokens";
        Err(Error::in_file(&binary.path, message))
    })
}

fn is_binary(entry: &Entry) -> bool {
    let extension = split_extension(&entry.name).1;
    let is_built = ["", "exe", "jar", "class", "bin"].contains(&extension.as_str());
    is_built && entry.kind != Kind::Dangling
}
