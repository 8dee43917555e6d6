//! What a user may choose about `harden`.

use std::path::PathBuf;
use std::time::Duration;

use crate::audit::stress::options::{InputOptions, check_search};
#[cfg(feature = "cli")]
use crate::model::units::parse_time;
use crate::model::{Error, Result};

const DEFAULT_TIME: Duration = Duration::from_secs(60);
const DEFAULT_CASES: u64 = 5000;
/// By default, extra tests bring a weak pack to about this many.
const AMPLE_TESTS: usize = 52;
const MIN_EXTRA: usize = 8;
const MAX_EXTRA: usize = 48;

/// How long to look for faults that the tests miss, and where to write new tests.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct HardenOptions {
    /// Also look for bugs in the submissions of this folder or zip that pass
    #[cfg_attr(feature = "cli", arg(long, value_name = "DIR"))]
    pub each: Option<PathBuf>,
    /// Add tests that catch all that is proved missed, and extreme ones
    #[cfg_attr(feature = "cli", arg(long))]
    pub write: bool,
    /// Put those tests in this folder, and leave the pack alone
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "DIR", conflicts_with = "write")
    )]
    pub write_to: Option<PathBuf>,
    /// Add at most so many extreme and varied tests beyond the needed ones [default: 8 to 48; 0 with --each]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub extra: Option<usize>,
    /// Make at most so many mutants of the reference [default: all]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub mutants: Option<usize>,
    /// Stop after about this long
    #[cfg_attr(feature = "cli", arg(long, value_name = "BUDGET", value_parser = parse_time, default_value = "60s"))]
    pub time: Duration,
    /// Try each survivor on at most so many inputs
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), default_value_t = DEFAULT_CASES))]
    pub cases: u64,
    /// How the inputs are made
    #[cfg_attr(feature = "cli", command(flatten))]
    pub inputs: InputOptions,
}

impl Default for HardenOptions {
    fn default() -> Self {
        Self {
            each: None,
            write: false,
            write_to: None,
            extra: None,
            mutants: None,
            time: DEFAULT_TIME,
            cases: DEFAULT_CASES,
            inputs: InputOptions::default(),
        }
    }
}

impl HardenOptions {
    pub(crate) fn asks_for_tests(&self) -> bool {
        self.write || self.write_to.is_some()
    }

    /// A pack that shows no weakness gets no extra tests unasked, so a second run adds none.
    pub(super) fn extra_count(&self, test_count: usize, is_weak: bool) -> usize {
        let usual = AMPLE_TESTS
            .saturating_sub(test_count)
            .clamp(MIN_EXTRA, MAX_EXTRA);
        self.extra.unwrap_or(if is_weak && self.each.is_none() {
            usual
        } else {
            0
        })
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.write && self.write_to.is_some() {
            let message = "the options `write` and `write_to` are both set; set only one of them";
            return Err(Error::Input(message.to_owned()));
        }
        if self.extra.is_some() && !self.asks_for_tests() {
            let message = "--extra says how many tests to add; give --write or --write-to DIR too";
            return Err(Error::Input(message.to_owned()));
        }
        check_search(&self.inputs, Some(self.cases), Some(self.time))
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use clap::{Args, Command, FromArgMatches};

    use super::HardenOptions;

    #[test]
    fn the_library_has_the_defaults_of_the_command_line() {
        let matches =
            HardenOptions::augment_args(Command::new("harden")).get_matches_from(["harden"]);
        let parsed = HardenOptions::from_arg_matches(&matches).unwrap();
        assert_eq!(
            format!("{parsed:?}"),
            format!("{:?}", HardenOptions::default())
        );
    }
}
