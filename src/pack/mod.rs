//! Reads a pack of any format into one [`Problem`]. Past this module nothing asks for the format.

mod expectation;
mod model;
mod program;
mod scoring;

pub(crate) use expectation::*;
pub(crate) use model::*;
pub(crate) use program::*;
pub(crate) use scoring::*;
