//! From a program's files to something that runs: the table of languages, detection, building.

mod build;
mod builder;
mod compile;
mod header;
mod jvm;
mod named_io;
mod source;
mod table;
mod template;
mod tool;

pub(crate) use build::Build;
pub(crate) use builder::{Builder, Built};
pub(crate) use source::{BuildOptions, Source};
pub(crate) use table::{Language, Languages};
use tool::Tool;
