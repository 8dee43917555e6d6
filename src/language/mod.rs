//! From a program's files to something that runs: the table of languages, detection, building.

mod build;
mod builder;
mod built_files;
mod class_file;
pub(crate) mod code_text;
mod compile;
mod cpp_errors;
mod definition;
mod header;
pub(crate) mod jvm;
mod libraries;
mod library_use;
mod machine_state;
pub(crate) mod missing;
mod refusal;
mod source;
mod source_rules;
mod table;
pub(crate) mod template;
pub(crate) mod tool;
mod toolchain;
mod warm_up;

pub(crate) use build::Build;
pub(crate) use builder::Builder;
pub(crate) use definition::Language;
pub(crate) use source::Source;
pub(crate) use table::Languages;
