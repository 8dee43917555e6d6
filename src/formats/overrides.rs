//! Lays the user's options over what a pack says.

use std::path::Path;

use super::common::programs::guess_checker;
use super::detect;
use crate::check::usual_full_score;
use crate::infer::encoding::settle;
use crate::infer::pack_files::ReadOptions;
use crate::infer::program::beside;
use crate::infer::protocol::marks::name_task_files;
use crate::model::CompareMode;
use crate::model::units::{MAX_SIZE_BYTES, time_from_seconds};
use crate::model::{
    Checker, CheckerProtocol, Code, Comparison, Error, Io, OwnLimits, PackOptions, Problem,
    ProblemKind, Result, Role, SpecSource, Tolerance, Topic, Unit, WholeRule,
};
use crate::store::library::{read_library, refuse_exposure};

/// `listing` is what the pack's own program printed as its list of tests, once that has been run.
pub(crate) fn open(path: &Path, options: &PackOptions, listing: Option<String>) -> Result<Problem> {
    check_ranges(options)?;
    let reading = ReadOptions {
        listing,
        ..ReadOptions::from(options)
    };
    apply(detect::open_with(path, &reading)?, path, options)
}

pub(crate) fn apply(mut problem: Problem, path: &Path, options: &PackOptions) -> Result<Problem> {
    problem.authoring.lacks_answers = !problem
        .tests
        .iter()
        .any(|test| test.answer.exists() || test.answer_recipe.is_some());
    problem.limits.time = options.time_limit.or(problem.limits.time);
    problem.limits.memory_bytes = options
        .memory_limit_bytes
        .unwrap_or(problem.limits.memory_bytes);
    problem.limits.output_bytes = options
        .output_limit_bytes
        .unwrap_or(problem.limits.output_bytes);
    problem.limits.checker_time = options.checker_time_limit.or(problem.limits.checker_time);
    for OwnLimits { time, memory_bytes } in problem.tests.iter_mut().map(|test| &mut test.limits) {
        time.take_if(|_| options.time_limit.is_some());
        memory_bytes.take_if(|_| options.memory_limit_bytes.is_some());
    }
    match (options.channel, &mut problem.kind) {
        (Some(channel), ProblemKind::Communication { processes, .. }) => {
            processes.channel = channel
        }
        (Some(_), _) => {
            return Err(Error::Input(
                "--channel is for a Communication problem, and this is none; leave it out"
                    .to_owned(),
            ));
        }
        (None, _) => {}
    }
    if let Some(reference) = &options.reference {
        problem.authoring.reference = Some(beside::read(reference)?);
        problem.authoring.answers_follow_reference = true;
        problem
            .findings
            .retain(|finding| !finding.is(Code::MissingReference));
    }
    if let Some(file) = &options.spec {
        problem.authoring.spec = Some(SpecSource {
            text: crate::infer::encoding::read_config(file)?,
            file: file.to_string_lossy().into_owned(),
            first_line: 1,
        });
    }
    for (wanted, name) in [
        (&options.input_file, &mut problem.io.input_file),
        (&options.output_file, &mut problem.io.output_file),
    ] {
        if let Some(wanted) = wanted {
            *name = Io::file_name(wanted).map_err(Error::Input)?;
            problem.io.detect_files = false;
            problem.rules.optional_input_file = None;
            problem.rules.optional_output_file = None;
        }
    }
    let libraries = options.include.iter().map(|folder| read_library(folder));
    problem
        .libraries
        .splice(..0, libraries.collect::<Result<Vec<_>>>()?);
    for library in &problem.libraries {
        refuse_exposure(library, &problem, path)?;
    }
    problem.text.declared = options.encoding.or(problem.text.declared);
    settle::of_tests(&mut problem);
    override_checking(&mut problem, options)?;
    override_leniency(&mut problem, options)?;
    name_task_files(&mut problem);
    forget_overridden_decisions(&mut problem, options);
    Ok(problem)
}

fn changes_comparison(options: &PackOptions) -> bool {
    options.unit().is_some() || options.ignore_case || tolerance(options) != Tolerance::default()
}

pub(crate) fn tolerance(options: &PackOptions) -> Tolerance {
    Tolerance {
        absolute: options.absolute_tolerance.or(options.tolerance),
        relative: options.relative_tolerance.or(options.tolerance),
    }
}

fn override_checking(problem: &mut Problem, options: &PackOptions) -> Result<()> {
    if let Some(source) = &options.interactor {
        let Checker::Program(interactor) = guess_checker(source)? else {
            return Err(Error::in_file(
                source,
                "is a stock checker; give the interactor's source",
            ));
        };
        // A comparison gives way to the interactor's verdict; a checker program stays.
        let checker = problem.kind.checker().filter(|it| it.program().is_some());
        problem.kind = ProblemKind::new(Some(interactor), checker.cloned())
            .with_passes(problem.kind.max_passes());
    }
    if let Some(source) = &options.checker {
        problem.kind.set_checker(guess_checker(source)?);
        for test in &mut problem.tests {
            test.comparison = None;
            // These are for Polygon's own checker; an older testlib would take them for a report file.
            if test
                .checker_args
                .first()
                .is_some_and(|it| it == "--testset")
            {
                test.checker_args.clear();
            }
        }
    } else if changes_comparison(options) {
        if problem.kind.checker().is_none() {
            return Err(Error::Input("an interactor or a manager judges this problem, so there is nothing to compare; leave out the options for comparing".to_owned()));
        }
        let old = problem.comparison().unwrap_or_default();
        problem
            .kind
            .set_checker(Checker::Builtin(changed(old, options)?));
        for test in &mut problem.tests {
            test.comparison = test
                .comparison
                .map(|old| changed(old, options))
                .transpose()?;
        }
    }
    (options.checker_protocol)
        .or(options.protocol.map(CheckerProtocol::from))
        .map_or(Ok(()), |protocol| set_protocol(problem, protocol))?;
    options
        .checker_full_score
        .map_or(Ok(()), |score| set_full_score(problem, score))
}

fn override_leniency(problem: &mut Problem, options: &PackOptions) -> Result<()> {
    if options.unit().is_some() || options.checker.is_some() {
        problem.rules.is_lenient =
            options.checker.is_none() && options.compare_mode == Some(CompareMode::Lenient);
    }
    if problem.rules.is_lenient && !matches!(problem.kind, ProblemKind::Batch { .. }) {
        return Err(Error::Input(format!(
            "the lenient rule is only for batch problems, and this one is {}; use --compare tokens",
            problem.kind.name()
        )));
    }
    Ok(())
}

fn changed(old: Comparison, options: &PackOptions) -> Result<Comparison> {
    let old = old.nearest_plain();
    let given = Some(tolerance(options)).filter(|given| *given != Tolerance::default());
    let near_tokens = |ignore_case: bool, tolerance| {
        Comparison::Whole(WholeRule::NearTokens {
            ignore_case: ignore_case || options.ignore_case,
            tolerance: given.unwrap_or(tolerance),
        })
    };
    let (unit, ignore_case, tolerance) = match (old, options.unit()) {
        (
            Comparison::Kattis {
                case_sensitive,
                space_change_sensitive,
                tolerance,
            },
            None,
        ) => {
            return Ok(Comparison::Kattis {
                case_sensitive: case_sensitive && !options.ignore_case,
                space_change_sensitive,
                tolerance: given.unwrap_or(tolerance),
            });
        }
        // These rules keep integers exact, which a plain tolerance would not.
        (
            Comparison::Whole(WholeRule::NearTokens {
                ignore_case,
                tolerance,
            }),
            None,
        ) => {
            return Ok(near_tokens(ignore_case, tolerance));
        }
        (Comparison::Whole(WholeRule::DecimalLines), None) => {
            return Ok(near_tokens(false, Tolerance::default()));
        }
        (_, Some(Unit::Exact)) => (Unit::Exact, false, Tolerance::default()),
        (
            Comparison::Plain {
                unit,
                ignore_case,
                tolerance,
            },
            chosen,
        ) => (chosen.unwrap_or(unit), ignore_case, tolerance),
        (Comparison::Kattis { tolerance, .. }, Some(unit)) => (unit, false, tolerance),
        (_, unit) => (unit.unwrap_or(Unit::Tokens), false, Tolerance::default()),
    };
    if unit == Unit::Exact && (given.is_some() || options.ignore_case) {
        return Err(Error::Input("an exact comparison allows no tolerance and no other letter case; use --compare tokens or --compare lines".to_owned()));
    }
    Ok(Comparison::Plain {
        unit,
        ignore_case: ignore_case || options.ignore_case,
        tolerance: given.unwrap_or(tolerance),
    })
}

fn forget_overridden_decisions(problem: &mut Problem, options: &PackOptions) {
    let chooses_checking = options.checker.is_some()
        || changes_comparison(options)
        || options.interactor.is_some() && problem.kind.checker().is_none();
    let overridden = [
        (Topic::TimeLimit, options.time_limit.is_some()),
        (Topic::MemoryLimit, options.memory_limit_bytes.is_some()),
        (Topic::Checker, chooses_checking),
        (Topic::Channel, options.channel.is_some()),
    ];
    for (topic, _) in overridden.into_iter().filter(|(_, is_given)| *is_given) {
        problem.forget_decisions(topic);
    }
}

fn set_protocol(problem: &mut Problem, protocol: CheckerProtocol) -> Result<()> {
    let programs = problem.kind.programs_mut();
    if programs.is_empty() {
        return Err(Error::Input("--protocol is for a checker or interactor program, and there is none; add --checker FILE".to_owned()));
    }
    let has_checker = programs.iter().any(|(role, _)| *role == Role::Checker);
    for (role, program) in programs {
        if role == Role::Manager && (has_checker || usual_full_score(protocol).is_some()) {
            program.declare(if has_checker {
                program.protocol
            } else {
                protocol
            });
        } else if role == Role::Manager {
            return Err(Error::Input(
                "a manager prints its score, as under the cms protocol; leave out --protocol"
                    .to_owned(),
            ));
        } else if role == Role::Checker || protocol.serves_interactors() {
            program.declare(protocol);
        } else if !has_checker {
            return Err(Error::Input(format!(
                "the {protocol} protocol is only for checkers; give an interactor testlib, kattis or ejudge"
            )));
        }
    }
    Ok(())
}

fn set_full_score(problem: &mut Problem, score: u32) -> Result<()> {
    let mut programs = problem.kind.programs_mut().into_iter();
    match programs.find(|(role, it)| *role == Role::Checker && (it.guess.is_some() || usual_full_score(it.protocol).is_some())) {
        Some((_, checker)) => checker.full_score = Some(score),
        None => return Err(Error::Input("--checker-full-score is for a checker that prints or writes a score, and there is none; leave it out, or give --checker and --protocol".to_owned())),
    }
    Ok(())
}

/// The command line's parser enforces these ranges, but a library user can set any value.
pub(crate) fn check_ranges(options: &PackOptions) -> Result<()> {
    let mut times = options.time_limit.iter().chain(&options.checker_time_limit);
    let mut sizes = options
        .memory_limit_bytes
        .iter()
        .chain(&options.output_limit_bytes);
    let tolerances = [
        options.tolerance,
        options.absolute_tolerance,
        options.relative_tolerance,
    ];
    let fault = if times.any(|time| time_from_seconds(time.as_secs_f64()).is_none()) {
        "a time limit in the options is out of range; set it from 1 ms to 24 h"
    } else if sizes.any(|bytes| !(1..=MAX_SIZE_BYTES).contains(bytes)) {
        "a size limit in the options is out of range; set it from 1 B to 1024 GiB"
    } else if tolerances
        .iter()
        .flatten()
        .any(|it| !(0.0..f64::INFINITY).contains(it))
    {
        "a tolerance in the options is out of range; set it to a finite number, 0 or more"
    } else {
        return Ok(());
    };
    Err(Error::Input(fault.to_owned()))
}
