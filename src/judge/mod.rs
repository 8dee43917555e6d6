//! Builds, runs, checks and scores.
//!
//! A [`Task`] is a problem made ready, a [`Job`] is one submission on it, and a [`Runner`] holds one
//! thread's sandboxes. `schedule` deals tests out, `attempt` runs one, and `tally` adds them up.

mod advice;
mod alone;
mod alternatives;
mod attempt;
mod building;
mod call;
mod checker;
mod data;
mod event;
mod execute;
mod generate;
mod hashes;
mod job;
mod journal;
mod keep;
mod kinds;
mod lenient;
mod limits;
mod machine;
mod pack_answers;
mod pass;
mod prepare;
mod probe;
mod progress;
mod prove;
mod reference;
mod relevance;
mod remote;
mod result;
mod result_store;
mod runner;
mod schedule;
mod select;
mod shown_test;
mod summary;
mod tally;
mod task;
pub(crate) mod time_limit;
mod transient;
mod unsettled;

pub(crate) use building::BuiltProgram;
pub(crate) use data::{Conversion, Data, Opened};
pub use event::Event;
pub(crate) use execute::{Executed, Execution, Output};
pub(crate) use job::{Job, Judged};
pub(crate) use journal::Journal;
pub(crate) use keep::is_kept_path;
pub(crate) use limits::Budget;
pub use machine::Judge;
pub(crate) use prepare::pack_ids;
pub(crate) use reference::silent_reference;
pub(crate) use remote::Preview;
pub(crate) use result_store::{ResultStore, WithoutCrashes};
pub(crate) use runner::{Runner, TOOL_LIMITS, ending, with_stderr};
pub(crate) use select::{select_tests, show_tests};
pub(crate) use summary::summarise;
pub(crate) use tally::maxima;
pub(crate) use task::{Case, Task};
pub(crate) use transient::TransientBuilds;
