//! Grades programs against a problem's tests, regenerates answers and validates test packs.

mod audit;
mod check;
mod class;
mod error;
mod finding;
mod outcome;
mod pack;
mod report;
mod sandbox;
mod score;
mod spec;
mod text;
mod units;
mod verdict;

pub use error::{Error, Result};
pub use finding::{Finding, Severity};
pub use score::Score;
pub use verdict::Verdict;
