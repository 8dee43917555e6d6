//! From a program's files to something that runs: the table of languages, detection, building.

mod build;
mod builder;
mod compile;
mod detect;
mod header;
mod jvm;
mod named_io;
mod source;
mod standalone;
mod table;
mod template;
mod tool;

pub(crate) use build::Build;
pub(crate) use builder::{Builder, Built};
pub(crate) use source::{BuildOptions, Source, included_files};
pub(crate) use standalone::{is_named_main, standalone};
pub(crate) use table::{Language, Languages};
use tool::Tool;
