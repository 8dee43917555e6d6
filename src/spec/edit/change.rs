//! One small change to an input. Pieces are named by their positions.

use std::ops::Range;

/// A run whose length is a power or a product grows by at most this factor.
const MAX_GROWTH_FACTOR: usize = 4;

#[derive(Default)]
pub(in crate::spec) struct Edit {
    /// New values for pieces. If a piece is listed twice, the later value wins.
    pub values: Vec<(usize, i128)>,
    pub gap: Option<Gap>,
    /// This lowers the pieces in the range, except those that are counts.
    pub lowering: Option<(Range<usize>, Lowering)>,
    /// These characters of a string become the first character of its alphabet.
    pub letters: Option<(usize, Range<usize>)>,
    /// Runs can become longer only if this is set.
    pub growth: Option<Growth>,
    /// The elements of the run at this piece are taken from these positions.
    pub order: Option<(usize, Vec<usize>)>,
    /// These pieces get random values, unless they are counts. They are in order.
    pub redrawn: Vec<usize>,
    pub seed: u64,
}

/// Tells where the new elements of a run go, and which elements they are copies of.
#[derive(Clone, Copy)]
pub(in crate::spec) struct Growth {
    pub start: usize,
    pub source: usize,
    /// This share of the values in the copies is drawn anew.
    pub redrawn_share: f64,
}

/// An element of a run after an edit.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub old_position: usize,
    pub is_copy: bool,
}

impl Element {
    pub(super) fn kept(old_position: usize) -> Self {
        Self {
            old_position,
            is_copy: false,
        }
    }
}

/// Removes `length` elements at `start`, and lowers their count, or the string's length, to match.
#[derive(Clone, Copy)]
pub(in crate::spec) struct Gap {
    pub count: usize,
    pub start: usize,
    pub length: usize,
    /// If set, indices that point past the gap move with their elements, and edges are contracted.
    pub renumbers: bool,
}

#[derive(Clone, Copy)]
pub(in crate::spec) enum Lowering {
    Least,
    Halve,
    /// Values move towards zero by this much.
    By(i128),
}

impl Edit {
    pub(in crate::spec) fn setting(values: impl IntoIterator<Item = (usize, i128)>) -> Self {
        Self {
            values: values.into_iter().collect(),
            ..Self::default()
        }
    }

    pub(in crate::spec) fn lowering(pieces: Range<usize>, lowering: Lowering) -> Self {
        Self {
            lowering: Some((pieces, lowering)),
            ..Self::default()
        }
    }

    /// Returns the value that the edit asks for at the piece `at`, before bounds are applied.
    pub(in crate::spec) fn wish(&self, at: usize, value: i128, is_count: bool) -> i128 {
        if let Some((_, value)) = self.values.iter().rfind(|(piece, _)| *piece == at) {
            return *value;
        }
        if let Some(gap) = self.gap.filter(|gap| gap.count == at) {
            return value - gap.length as i128;
        }
        match &self.lowering {
            Some((pieces, lowering)) if !is_count && pieces.contains(&at) => match lowering {
                Lowering::Least => 0,
                Lowering::Halve => value - value / 2,
                Lowering::By(step) => value - value.clamp(-step, *step),
            },
            _ => value,
        }
    }

    /// Returns the positions that are removed when a run of length `old` shortens to `new`, or
    /// `None` if it would grow. `offset` is how many of the counted things come before the run's
    /// first element.
    pub(in crate::spec) fn dropped(
        &self,
        old: usize,
        new: usize,
        offset: usize,
    ) -> Option<Range<usize>> {
        let surplus = old.checked_sub(new)?;
        let start = self.gap.map_or(new, |gap| {
            // A run of 2 * N loses two elements for each one of N.
            let each = (surplus / gap.length).max(1);
            gap.start
                .saturating_sub(offset)
                .saturating_mul(each)
                .min(new)
        });
        Some(start..start + surplus)
    }

    /// Like [`Self::dropped`], but returns the elements that the run has afterwards, and it may grow.
    pub(super) fn elements(&self, old: usize, new: usize, offset: usize) -> Option<Vec<Element>> {
        let (gone, copies) = match self.dropped(old, new, offset) {
            Some(gone) => (gone, 0..0),
            None if new > old.saturating_mul(MAX_GROWTH_FACTOR) => return None,
            None => {
                let growth = self.growth?;
                let start = growth.start.min(old);
                (start..start, growth.source..growth.source + new - old)
            }
        };
        let copies = copies.map(|position| Element {
            old_position: position % old,
            is_copy: true,
        });
        let [before, after] = [0..gone.start, gone.end..old].map(|it| it.map(Element::kept));
        Some(before.chain(copies).chain(after).collect())
    }
}
