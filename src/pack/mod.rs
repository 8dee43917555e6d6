//! Reads a pack of any format into one [`Problem`]. Past this module nothing asks for the format.

mod archive;
mod bare;
mod detect;
mod expectation;
mod fence;
mod files;
mod groups;
mod ini;
mod kattis;
mod model;
mod native;
mod order;
mod polygon;
mod program;
mod scoring;
mod solutions;
mod sources;
mod statements;
mod yaml;

pub(crate) use archive::{ZipLimits, unzip};
pub(crate) use bare::looks_like_test;
pub(crate) use detect::{discover, open, refuse_source};
pub(crate) use expectation::*;
pub(crate) use model::*;
pub(crate) use order::natural_order;
pub(crate) use program::*;
pub(crate) use scoring::*;
pub(crate) use sources::guess_checker;

#[cfg(test)]
mod tests;
