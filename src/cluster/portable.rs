//! A problem or a program with other paths: hashes on its way out, the worker's cache on its way in.
//!
//! Every field is named here, so that a new one cannot slip through with a path in it or be left behind.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::message::malformed;
use crate::model::units::{MAX_SIZE_BYTES, MAX_TIME};
use crate::model::{
    Aggregate, Io, JudgeProgram, Library, Limits, MAX_PROCESSES, Member, NamedFile, Problem,
    Program, Result, Scoring, SubmissionRules, Test, text,
};
use crate::store::files;

pub(super) type Relocate<'a> = dyn FnMut(&Path) -> Result<PathBuf> + 'a;

/// Keeps only what judging needs, and refuses whatever judging would trip over.
pub(super) fn problem(problem: Problem, relocate: &mut Relocate<'_>) -> Result<Problem> {
    let Problem {
        mut kind,
        limits,
        io,
        text,
        tests,
        mut scoring,
        mut rules,
        mut libraries,
        name: _,
        origin: _,
        authoring: _,
        decisions: _,
        findings: _,
    } = problem;
    check_limits(&limits)?;
    check_io(&io)?;
    require(!tests.is_empty(), "a problem has no tests")?;
    require(
        kind.processes()
            .is_none_or(|it| (1..=MAX_PROCESSES).contains(&it.count)),
        "a problem has too few or too many processes",
    )?;
    require(kind.max_passes() != Some(0), "a problem has no passes")?;
    scoring
        .iter()
        .try_for_each(|scoring| check_scoring(scoring, tests.len()))?;
    for (_, judge_program) in kind.programs_mut() {
        let JudgeProgram {
            program: own,
            protocol: _,
            points_unit: _,
            ignores_score: _,
            must_score: _,
            env: _,
            arguments: _,
            full_score: _,
            guess: _,
            rivals: _,
            file_names,
        } = judge_program;
        program(own, relocate)?;
        file_names
            .inputs
            .iter()
            .chain(&file_names.outputs)
            .try_for_each(|name| check_name(name))?;
    }
    for group in scoring.iter_mut().flat_map(|scoring| &mut scoring.groups) {
        if let Aggregate::Custom { grader, args: _ } = &mut group.aggregate {
            program(grader, relocate)?;
        }
    }
    let SubmissionRules {
        includes,
        defines,
        languages: _,
        prefers_pypy: _,
        grader,
        is_unbuffered: _,
        ignores_exit_code: _,
        is_lenient: _,
        sees_own_files: _,
        optional_input_file,
        optional_output_file,
        allows_windows_habits: _,
        java: _,
    } = &mut rules;
    grader.iter().try_for_each(|it| check_name(&it.module))?;
    optional_input_file
        .iter()
        .chain(&*optional_output_file)
        .try_for_each(|name| check_name(name))?;
    require(
        defines.values().flatten().all(|name| is_symbol(name)),
        "a define is not a plain name",
    )?;
    for Library { files, name: _ } in &mut libraries {
        named_files(files, relocate)?;
    }
    includes
        .values_mut()
        .try_for_each(|files| named_files(files, relocate))?;
    Ok(Problem {
        tests: tests
            .into_iter()
            .map(|one| test(one, relocate))
            .collect::<Result<_>>()?,
        limits: Limits {
            margins: Default::default(),
            ..limits
        },
        kind,
        io,
        text,
        scoring,
        rules,
        libraries,
        ..Problem::default()
    })
}

/// The pack's own programs that a worker builds.
pub(super) fn programs(problem: &Problem) -> impl Iterator<Item = &Program> {
    let graders = problem.scoring.iter().flat_map(Scoring::graders);
    let programs = problem.kind.programs().into_iter();
    programs
        .map(|(_, it)| &it.program)
        .chain(graders.map(|(_, grader)| grader))
}

/// A define becomes an argument of a compiler, so it may hold nothing but a name.
fn is_symbol(name: &str) -> bool {
    !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(super) fn program(program: &mut Program, relocate: &mut Relocate<'_>) -> Result<()> {
    let Program {
        files,
        resources,
        name: _,
        language: _,
        entry: _,
        constants: _,
        texts,
        prelude: _,
        is_outputs: _,
        sees_own_files: _,
        decisions: _,
    } = program;
    texts.keys().try_for_each(|name| check_name(name))?;
    named_files(files, relocate)?;
    named_files(resources, relocate)
}

fn test(test: Test, relocate: &mut Relocate<'_>) -> Result<Test> {
    let Test {
        name,
        input,
        answer,
        is_sample,
        comparison,
        checker_args,
        args,
        mut files,
        limits,
        output_name,
        recipe: _,
        answer_recipe: _,
        hashes: _,
        groups: _,
        validator_args: _,
    } = test;
    named_files(&mut files, relocate)?;
    let usual = Limits::default();
    check_limits(&Limits {
        time: limits.time.or(usual.time),
        memory_bytes: limits.memory_bytes.unwrap_or(usual.memory_bytes),
        ..usual
    })?;
    Ok(Test {
        limits,
        output_name,
        input: relocate(&input)?,
        answer: relocate(&answer)?,
        name,
        is_sample,
        comparison,
        checker_args,
        args,
        files,
        ..Test::default()
    })
}

fn named_files(files: &mut [NamedFile], relocate: &mut Relocate<'_>) -> Result<()> {
    for NamedFile { name, path } in files {
        check_name(name)?;
        *path = relocate(path)?;
    }
    Ok(())
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(malformed(otherwise))
    }
}

fn check_name(name: &str) -> Result<()> {
    if files::is_plain_relative(name) && !name.contains('\0') {
        return Ok(());
    }
    Err(malformed(format!(
        "`{}` is not a plain file name",
        text::clip(name, 80)
    )))
}

fn check_io(io: &Io) -> Result<()> {
    let Io {
        input_file,
        output_file,
        detect_files: _,
    } = io;
    input_file.iter().chain(output_file).try_for_each(|name| {
        Io::file_name(name).map_err(malformed)?;
        check_name(name)
    })
}

fn check_limits(limits: &Limits) -> Result<()> {
    let is_time = |time: Duration| !time.is_zero() && time <= MAX_TIME;
    let is_size = |bytes| (1..=MAX_SIZE_BYTES).contains(&bytes);
    require(
        limits.time.is_some_and(is_time)
            && limits.checker_time.is_none_or(is_time)
            && is_size(limits.memory_bytes)
            && is_size(limits.output_bytes),
        "a limit is out of range",
    )
}

fn check_scoring(scoring: &Scoring, test_count: usize) -> Result<()> {
    let is_sound = scoring.groups.iter().enumerate().all(|(position, group)| {
        group.requires.iter().all(|required| *required < position)
            && group.members.iter().all(|member| match member {
                Member::Test { index, .. } => *index < test_count,
                Member::Group(inner) => *inner < position,
            })
    });
    require(
        is_sound && !scoring.groups.is_empty(),
        "the scoring names a test or a group that is not there",
    )
}
