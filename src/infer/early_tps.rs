//! Tells a Communication task of an early TPS, whose rules its problem.json does not state.

use super::pack_files::PackFiles;
use crate::model::{Decision, Topic};

const SETTINGS_SCRIPT: &str = "scripts/internal/problem_data.sh";

/// The early rules, if the task carries scripts from before TPS had the key `has_checker`.
pub(crate) fn early_rules(files: &PackFiles) -> Option<Decision> {
    // Newer tasks often link to scripts outside their folder, which cannot be read.
    let (_, script) = files.config(SETTINGS_SCRIPT).ok()??;
    (!script.contains("HAS_CHECKER")).then(|| {
        Decision::new(
            Topic::Checker,
            "the checker judges what the manager prints, and the solution gets no index",
            format!("{SETTINGS_SCRIPT} is from an early TPS, which had these rules"),
            "\"has_checker\" in problem.json",
        )
    })
}
