//! Decides whether an output is right: built-in comparers and the protocols of external checkers.

mod compare;
mod describe;
mod flags;
mod model;
mod protocol;

pub(crate) use compare::compare;
pub(crate) use describe::describe;
pub(crate) use model::*;
pub use model::{Protocol, Unit};
pub(crate) use protocol::{Said, decide, one_line};
