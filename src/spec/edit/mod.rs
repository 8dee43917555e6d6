//! Changes a valid input and keeps its structure: a count changes with what it counts.
//!
//! A [`Document`] is replayed through the description with one [`Edit`]. The shrinker chooses edits
//! that make an input simpler, and `random` chooses any.

mod change;
mod contract;
mod document;
mod random;
mod redraw;
mod replay;

pub(super) use self::change::{Edit, Gap, Lowering};
pub(super) use self::document::Document;
pub(super) use self::replay::edited;
