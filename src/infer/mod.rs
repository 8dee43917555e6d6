//! Every guess that jury makes, each with its evidence. Nothing above this folder guesses.

pub(crate) mod boundary;
pub(crate) mod build;
pub(crate) mod context;
pub(crate) mod describe;
pub(crate) mod early_tps;
pub(crate) mod encoding;
pub(crate) mod file_kind;
pub(crate) mod layout;
pub(crate) mod pack_files;
pub(crate) mod plan;
pub(crate) mod program;
pub(crate) mod protocol;
pub(crate) mod source_text;
pub(crate) mod talk;
pub(crate) mod toolchain;
