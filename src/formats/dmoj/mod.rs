//! Problems of DMOJ: init.yml, with the tests beside it, in an archive, or made by a generator.

mod batches;
mod cases;
mod checkers;
mod data;
mod keys;
mod matching;
mod programs;
mod rules;

use self::cases::Cases;
use self::data::Data;
use self::keys::Keys;
use super::common::folder::assume_limits;
use super::common::groups::score_subtasks;
use super::common::test_list::TestList;
use crate::infer::pack_files::PackFiles;
use crate::model::units::MIB;
use crate::model::{CreditRule, Problem, ProblemKind, Result};

const USUAL_OUTPUT_BYTES: u64 = 24 * MIB;

pub(super) fn read(files: &PackFiles) -> Result<Option<Problem>> {
    let is_ours = |(_, text): (_, String)| text.contains("test_cases") || text.contains("archive");
    let config = if files.config("init.yml")?.is_some_and(is_ours) {
        files.yaml("init.yml")?
    } else {
        None
    };
    let Some(config) = config else {
        return Ok(None);
    };
    if let Some(file) = config.get("custom_judge") {
        return Err(file.error("a custom_judge needs DMOJ's own Python modules; rewrite it as a bridged checker or an interactor"));
    }
    let top = Keys::top(files, &config)?;
    let mut problem = Problem::default();
    problem.origin.layout = "DMOJ init.yml".to_owned();
    problem.authoring.lists_tests = true;
    problem.authoring.may_omit_answers = true;
    problem.authoring.inputs_follow_recipes = true;
    let data = Data::open(files, &config, &mut problem)?;
    let mut cases = Cases {
        data: &data,
        authoring: &mut problem.authoring,
        list: TestList::default(),
        first_checker: None,
        count: 0,
    };
    let subtasks = batches::subtasks(batches::items(&data, &config, &top)?, &mut cases)?;
    let checker = cases.first_checker.map(|(_, it)| it.checker);
    problem.tests = cases.list.tests;
    let scoring = score_subtasks(&subtasks, &mut problem.tests);
    let mut scoring = scoring.map_err(|(_, message)| config.error(message))?;
    for group in &mut scoring.groups {
        group.credit_rule = CreditRule::MeetsRequirements;
    }
    problem.scoring = Some(scoring);
    let interactor = config
        .get("interactive")
        .map(|keys| programs::bridged(files, keys, true));
    problem.kind = ProblemKind::new(interactor.transpose()?, checker);
    if let Some(keys) = config.get("signature_grader") {
        programs::add_signature_grader(&data, keys, &mut problem.rules)?;
    }
    rules::add_java_rules(files, &config, &mut problem.rules);
    rules::add_symlinks(&config, &mut problem.rules)?;
    problem.rules.is_unbuffered = top.is_set("unbuffered");
    problem.text.is_binary = top.is_set("binary_data");
    let output_bytes = config
        .get("output_limit_length")
        .map(|it| it.integer(1, u32::MAX));
    problem.limits.output_bytes = output_bytes
        .transpose()?
        .map_or(USUAL_OUTPUT_BYTES, u64::from);
    // DMOJ keeps the limits in the site's database.
    assume_limits(&mut problem, false, false);
    Ok(Some(problem))
}
