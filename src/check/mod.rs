//! Decides whether an output is right: built-in comparers and the protocols of external checkers.

mod model;

pub(crate) use model::*;
