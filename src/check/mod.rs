//! Decides whether an output is right: built-in comparers and the protocols of external checkers.

mod compare;
mod describe;
mod flags;
mod protocol;

pub(crate) use compare::{compare, compare_to_text, line_edits};
pub(crate) use describe::describe;
pub(crate) use protocol::{
    Call, CheckerOutput, LEMON_FILES, decide, full_score, one_line, read_score, usual_full_score,
};
