//! Grades programs against a problem's tests, regenerates answers and validates test packs.
//!
//! ```no_run
//! use jury::{GradeOptions, Judge, MachineOptions, PackOptions};
//!
//! let judge = Judge::new(&MachineOptions::default())?;
//! let mut options = GradeOptions::default();
//! options.all = true;
//! let report = judge.grade("tests".as_ref(), &["a.cpp".into()], &PackOptions::default(), &options)?;
//! println!("{}", report.submissions[0].verdict);
//! # Ok::<(), jury::Error>(())
//! ```
//!
//! Sandboxes are watched by copies of the running executable, so the library must be linked into
//! that executable rather than loaded by it.

mod audit;
mod cache;
mod check;
mod class;
mod cli;
mod cluster;
mod digest;
mod doctor;
mod error;
mod export;
mod files;
mod finding;
mod grade;
mod judge;
mod language;
mod new;
mod options;
mod outcome;
mod pack;
mod regen;
mod report;
mod sandbox;
mod score;
mod spec;
mod sync;
mod text;
mod units;
mod verdict;
mod watch;

pub use check::{Protocol, Unit};
pub use cli::run_command_line;
pub use error::{Error, Result};
pub use finding::{Finding, Severity};
pub use judge::{Event, Judge};
pub use options::{GradeOptions, MachineOptions, PackOptions, RegenOptions};
pub use outcome::{
    Detail, GroupResult, ProblemSummary, Report, SkippedEntry, SubmissionResult, TestResult,
};
pub use regen::{FileState, RegenFile, Regenerated};
pub use sandbox::Isolation;
pub use score::Score;
pub use verdict::Verdict;
