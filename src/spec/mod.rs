//! The input description: one text that validates, generates and shrinks a problem's inputs.
//!
//! `parse` turns the text into a [`Spec`]. Three walkers then follow it, each with a
//! [`state::State`] that holds the values so far: `read` takes values from an input, `generate`
//! draws them, and `edit` takes them from an input that it changes on the way, as for `shrink`.

mod alphabet;
mod coverage;
mod edit;
mod expr;
mod generate;
mod ids;
mod loose;
mod model;
mod output;
mod parse;
mod python;
mod read;
mod rules;
mod seen;
mod sequence;
mod shrink;
mod state;
mod style;
#[cfg(test)]
mod tests;

pub(crate) use self::expr::is_prime;
pub(crate) use self::sequence::Sequence;
pub(crate) use coverage::Coverage;
pub(crate) use generate::{Extreme, Material, Plan, Size};
pub(crate) use model::{Shape, Spec};
pub(crate) use shrink::text::shrink_text;
