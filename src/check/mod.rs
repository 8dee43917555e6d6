//! Decides whether an output is right: built-in comparers and the protocols of external checkers.

mod describe;
mod flags;
mod model;

pub(crate) use describe::describe;
pub(crate) use model::*;
