//! The ways to check an output, and what a check says.

use serde::{Deserialize, Serialize};

use crate::score::Score;
use crate::verdict::Verdict;

/// A comparison that runs inside the judge.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Comparison {
    /// jury's own.
    Plain {
        unit: Unit,
        ignore_case: bool,
        tolerance: Tolerance,
    },
    /// The Kattis default output validator.
    Kattis {
        case_sensitive: bool,
        space_change_sensitive: bool,
        tolerance: Tolerance,
    },
    /// A stock testlib checker.
    Testlib(StockChecker),
}

impl Default for Comparison {
    fn default() -> Self {
        Self::Plain {
            unit: Unit::Tokens,
            ignore_case: false,
            tolerance: Tolerance::default(),
        }
    }
}

impl Comparison {
    /// Whether tests reach programs and the comparer exactly as stored.
    pub(crate) fn keeps_bytes(&self) -> bool {
        matches!(
            self,
            Self::Plain {
                unit: Unit::Exact,
                ..
            }
        )
    }
}

/// What must match between an output and its answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    /// The same words; any blanks between them
    Tokens,
    /// The same lines; blanks at the end of a line or of the file do not count
    Lines,
    /// The same bytes
    Exact,
}

/// How far a number may be off. Passing either bound is enough; with neither, numbers are text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tolerance {
    pub absolute: Option<f64>,
    pub relative: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StockChecker {
    Wcmp,
    Lcmp,
    Fcmp,
    Ncmp,
    Uncmp,
    Icmp,
    Hcmp,
    Yesno,
    Nyesno,
    Rcmp4,
    Rcmp6,
    Rcmp9,
    Dcmp,
    Rcmp,
    Acmp,
    Rncmp,
}

impl StockChecker {
    /// Accepts `ncmp`, `ncmp.cpp` and `std::ncmp.cpp`.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let bare = name
            .trim_start_matches("std::")
            .trim_end_matches(".cpp")
            .to_ascii_lowercase();
        serde_json::from_value(bare.into()).ok()
    }

    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_ascii_lowercase()
    }
}

/// How an external checker or interactor is called, and how it answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    /// input, output, answer; exit 0 accepts, 1 and 2 reject, 7 gives points
    Testlib,
    /// input, answer, feedback folder; output on stdin; exit 42 accepts, 43 rejects
    Kattis,
    /// input, answer, output; prints a score from 0 to 1
    Cms,
    /// input, output, answer; exit 0 accepts, 4 and 5 reject
    Ejudge,
}

/// What the number from a testlib or ejudge checker stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PointsUnit {
    Points,
    /// Of the test's points, from 0 to 1.
    Fraction,
    /// Of the test's points, from 0 to 100.
    Percent,
}

/// A checker's own score for one test.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Credit {
    /// Of whatever the test is worth.
    Fraction(Score),
    Points(Score),
}

/// What a comparer or checker says of one output. Its texts are bounded and safe in a terminal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Decision {
    /// AC, WA, PE or JE.
    pub verdict: Verdict,
    /// One line, such as `line 1, token 1: expected 4, got 3`.
    pub message: String,
    /// Advice on a near miss.
    pub hint: Option<String>,
    /// A few lines around the first difference, each starting with `-` (expected), `+` (got) or a space.
    pub diff: Option<String>,
    pub credit: Option<Credit>,
}

impl Decision {
    pub(crate) fn new(verdict: Verdict, message: impl Into<String>) -> Self {
        Self {
            verdict,
            message: message.into(),
            hint: None,
            diff: None,
            credit: None,
        }
    }
}
