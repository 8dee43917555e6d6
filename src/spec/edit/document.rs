//! An input as an edit sees it, and the order of simplicity.

use std::cmp::Ordering;

use crate::spec::loose;
use crate::spec::model::Spec;
use crate::spec::read::Piece;

/// A valid input, and how it was read.
pub(in crate::spec) struct Document {
    pub bytes: Vec<u8>,
    pub pieces: Vec<Piece>,
}

impl Document {
    /// Returns `None` if the input is not valid.
    pub(in crate::spec) fn read(spec: &Spec, groups: &[String], input: &[u8]) -> Option<Self> {
        let read = |bytes: Vec<u8>| {
            let pieces = spec.pieces(&bytes, groups).ok()?;
            Some(Self { bytes, pieces })
        };
        read(input.to_vec()).or_else(|| read(spec.is_loose.then(|| loose::tidied(input))?))
    }

    pub(in crate::spec) fn size(&self) -> usize {
        let size = |piece: &Piece| match piece {
            Piece::Text { length, .. } => 1 + length,
            _ => 1,
        };
        self.pieces.iter().map(size).sum()
    }

    pub(in crate::spec) fn contents(&self) -> impl Iterator<Item = (u128, &[u8])> {
        self.pieces.iter().map(|piece| match *piece {
            Piece::Value { value, .. } => (value.unsigned_abs(), &[][..]),
            Piece::Text { start, length, .. } => (0, &self.bytes[start..start + length]),
            _ => (0, &[][..]),
        })
    }

    pub(in crate::spec) fn is_simpler_than(&self, other: &Self) -> bool {
        let by_size = self.size().cmp(&other.size());
        by_size.then_with(|| self.contents().cmp(other.contents())) == Ordering::Less
    }
}
