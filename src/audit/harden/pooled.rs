//! A new input with its answer, and what is known about it.

use super::profile::Profile;
use crate::audit::mutate::Trace;
use crate::audit::stress::tester::Solved;
use crate::spec::Extreme;

/// An input of up to this size costs little more than the start of a program.
const SMALL_BYTES: usize = 4 << 10;

/// How an input came about.
#[derive(Debug)]
pub(super) enum Source {
    Case,
    Extreme(Extreme),
    /// The answer changes if one number of the input changes by 1.
    Boundary,
    /// It was edited step by step, and has set a record.
    Evolved,
}

pub(super) struct PooledInput {
    pub solved: Solved,
    pub source: Source,
    pub profile: Profile,
    /// What the accepted solutions do on it, if that was counted.
    pub trace: Option<Trace>,
}

impl PooledInput {
    pub(super) fn new(solved: Solved, source: Source) -> Self {
        Self {
            profile: Profile::new(&solved.input.bytes, &solved.answer),
            solved,
            source,
            trace: None,
        }
    }

    pub(super) fn extreme(&self) -> Option<&Extreme> {
        match &self.source {
            Source::Extreme(extreme) => Some(extreme),
            _ => None,
        }
    }

    pub(super) fn is_small(&self) -> bool {
        self.solved.input.bytes.len() <= SMALL_BYTES
    }
}
