//! One small change to an input. Pieces are named by their positions.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Edit {
    /// New values; a later one wins.
    pub values: Vec<(usize, i128)>,
    pub gap: Option<Gap>,
    /// Applies to the pieces that are not counts.
    pub lowering: Option<(Range<usize>, Lowering)>,
    /// Characters of a string that become the first of its alphabet.
    pub letters: Option<(usize, Range<usize>)>,
}

/// A count, or the length of a string, loses `length`, and what it counts closes up at `start`.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub count: usize,
    pub start: usize,
    pub length: usize,
    /// Values that point past the gap follow what they point at, and edges are contracted.
    pub renumbers: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Lowering {
    Least,
    Halve,
    /// Toward zero, by so much.
    By(i128),
}

impl Edit {
    pub(super) fn setting(values: impl IntoIterator<Item = (usize, i128)>) -> Self {
        Self {
            values: values.into_iter().collect(),
            ..Self::default()
        }
    }

    pub(super) fn lowering(pieces: Range<usize>, lowering: Lowering) -> Self {
        Self {
            lowering: Some((pieces, lowering)),
            ..Self::default()
        }
    }

    /// What the piece `at` would be if bounds allowed.
    pub(super) fn wish(&self, at: usize, value: i128, is_count: bool) -> i128 {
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

    /// The positions that go when a run of `old` shortens to `new`; `None` if it would grow.
    /// `offset` is how many of the counted things come before the run's first element.
    pub(super) fn dropped(&self, old: usize, new: usize, offset: usize) -> Option<Range<usize>> {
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
}
