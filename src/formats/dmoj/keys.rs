//! The keys of init.yml. A test inherits those of its batch, and a batch those of the file's top.

use crate::formats::common::yaml::Yaml;
use crate::infer::pack_files::PackFiles;
use crate::model::Result;

const FOLLOWED: &str = "archive test_cases pretest_test_cases batched dependencies in out points checker generator \
    generator_args generator_in interactive signature_grader custom_judge unbuffered binary_data output_limit_length";
/// These say how much of an output the site shows, and whether it goes on after a failed test.
const WITHOUT_EFFECT: &str = "output_prefix_length short_circuit";
/// DMOJ reads `hints` only at the top, and jury has one set of links for all tests.
const ONLY_AT_TOP: &str = "symlinks hints";

/// The maps that a test's keys come from, the innermost last.
#[derive(Clone)]
pub(super) struct Keys<'a>(Vec<&'a Yaml>);

impl<'a> Keys<'a> {
    pub(super) fn top(files: &PackFiles, map: &'a Yaml) -> Result<Self> {
        Self(Vec::new()).within(files, map)
    }

    pub(super) fn within(&self, files: &PackFiles, map: &'a Yaml) -> Result<Self> {
        let of_top = if self.0.is_empty() { ONLY_AT_TOP } else { "" };
        map.report_unknown_keys(
            files,
            &format!("{FOLLOWED} {WITHOUT_EFFECT} {of_top} wall_time_factor"),
        )?;
        if let Some(factor) = map.get("wall_time_factor") {
            let help = "a verdict that depends on it may differ from DMOJ's";
            factor.report_unsupported(files, "`wall_time_factor`", help);
        }
        Ok(Self([&self.0[..], &[map]].concat()))
    }

    pub(super) fn get(&self, key: &str) -> Option<&'a Yaml> {
        self.0.iter().rev().find_map(|map| map.get(key))
    }

    pub(super) fn is_set(&self, key: &str) -> bool {
        self.get(key).is_some_and(Yaml::is_true)
    }
}
