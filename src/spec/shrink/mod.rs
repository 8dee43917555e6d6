//! Makes a failing input small while it stays valid and goes on failing.
//!
//! A candidate is the best input so far, replayed through the description with one [`Edit`]. It is
//! validated before the caller sees it, and must be simpler than the best, so the search ends.

mod search;
pub(super) mod text;

use std::time::Instant;

use self::search::{Oracle, chunk_sizes, descend};
use super::edit::{Document, Edit, Gap, Lowering, edited};
use super::model::{Role, Spec};
use super::read::Piece;

/// Trying edits of two places at once takes quadratic time, so it needs an input this small.
const MAX_PIECES_FOR_PAIRS: usize = 60;

impl Spec {
    /// Returns the simplest failing input found by `deadline`. `input` is assumed to fail, and is
    /// returned unchanged if it is not valid. `still_fails` sees only valid inputs, and none twice.
    pub(crate) fn shrink(
        &self,
        input: &[u8],
        groups: &[String],
        deadline: Instant,
        still_fails: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Vec<u8> {
        let Some(best) = Document::read(self, groups, input) else {
            return input.to_vec();
        };
        let mut shrinker = Shrinker {
            spec: self,
            groups,
            best,
            oracle: Oracle::new(deadline, still_fails),
        };
        shrinker.run();
        shrinker.best.bytes
    }
}

struct Shrinker<'a> {
    spec: &'a Spec,
    groups: &'a [String],
    best: Document,
    oracle: Oracle<'a>,
}

impl Shrinker<'_> {
    /// After any pass that makes progress, it starts again at the first, because earlier passes
    /// remove more for less work.
    fn run(&mut self) {
        let passes: [fn(&mut Self); 4] = [
            |shrinker| {
                shrinker.each_piece(Self::lower_parameter);
                shrinker.each_piece(Self::drop_chunks);
            },
            Self::lower_together,
            |shrinker| shrinker.each_piece(Self::lower),
            |shrinker| shrinker.each_piece(Self::edit_pairs),
        ];
        while passes.iter().any(|pass| {
            let before = self.oracle.successes;
            pass(self);
            self.oracle.successes > before
        }) {}
    }

    fn each_piece(&mut self, visit: fn(&mut Self, usize)) {
        let mut at = 0;
        while at < self.best.pieces.len() && self.oracle.has_time() {
            visit(self, at);
            at += 1;
        }
    }

    fn attempt(&mut self, edit: Edit) -> bool {
        if !self.oracle.has_time() {
            return false;
        }
        let candidate = edited(self.spec, self.groups, &self.best, edit);
        let better = candidate.filter(|candidate| {
            candidate.is_simpler_than(&self.best) && self.oracle.accepts(&candidate.bytes)
        });
        better.map(|better| self.best = better).is_some()
    }

    fn value(&self, at: usize) -> Option<i128> {
        match self.best.pieces.get(at)? {
            Piece::Value { value, .. } => Some(*value),
            _ => None,
        }
    }

    /// Returns how many things the piece counts: elements, or its own characters.
    fn extent(&self, at: usize) -> usize {
        match self.best.pieces.get(at) {
            Some(Piece::Text { length, .. }) => *length,
            Some(Piece::Value { field, value }) if self.spec.fields[*field].role > Role::Plain => {
                let most = self.best.bytes.len().saturating_mul(2);
                (*value).clamp(0, most as i128) as usize
            }
            _ => 0,
        }
    }

    fn drop_chunks(&mut self, at: usize) {
        if let Piece::Text { field, .. } = self.best.pieces[at]
            && self.spec.fields[field].has_fixed_length()
        {
            return;
        }
        for length in chunk_sizes(self.extent(at)) {
            let mut start = 0;
            while start < self.extent(at) && self.oracle.has_time() {
                let length = length.min(self.extent(at) - start);
                if !self.drop(at, start, length, None) {
                    start += length;
                }
            }
        }
    }

    fn drop(
        &mut self,
        count: usize,
        start: usize,
        length: usize,
        set: Option<(usize, i128)>,
    ) -> bool {
        [true, false].into_iter().any(|renumbers| {
            let gap = Gap {
                count,
                start,
                length,
                renumbers,
            };
            self.attempt(Edit {
                gap: Some(gap),
                ..Edit::setting(set)
            })
        })
    }

    /// Values outside arrays and repeats are few, and often decide how much of the rest is needed.
    fn lower_parameter(&mut self, at: usize) {
        if let Piece::Value { field, .. } = self.best.pieces[at] {
            let field = &self.spec.fields[field];
            if !field.is_array && self.spec.blocks[field.block].parent.is_none() {
                self.lower(at);
            }
        }
    }

    fn lower_together(&mut self) {
        let mut lower_all =
            |lowering| self.attempt(Edit::lowering(0..self.best.pieces.len(), lowering));
        while lower_all(Lowering::Halve) {}
        // The step doubles while that works and is then halved, which makes a binary search.
        let doublings = (0..i128::BITS - 2)
            .take_while(|power| lower_all(Lowering::By(1 << power)))
            .count();
        for power in (0..doublings).rev() {
            lower_all(Lowering::By(1 << power));
        }
        for length in chunk_sizes(self.best.pieces.len()).filter(|length| *length >= 4) {
            for start in (0..self.best.pieces.len()).step_by(length) {
                self.attempt(Edit::lowering(start..start + length, Lowering::Least));
            }
        }
    }

    fn lower(&mut self, at: usize) {
        if let Some(value) = self.value(at) {
            return descend(value, |value| self.attempt(Edit::setting([(at, value)])));
        }
        for length in chunk_sizes(self.extent(at)) {
            for start in (0..self.extent(at)).step_by(length) {
                let letters = Some((at, start..start + length));
                self.attempt(Edit {
                    letters,
                    ..Edit::default()
                });
            }
        }
    }

    /// Lowers a value along with another, or along with dropping an element or two.
    fn edit_pairs(&mut self, at: usize) {
        if self.best.size() > MAX_PIECES_FOR_PAIRS {
            return;
        }
        for other in (0..self.best.pieces.len()).filter(|other| *other != at) {
            let Some(value) = self.value(at).filter(|value| *value != 0) else {
                return;
            };
            let less = Some((at, value - value.signum()));
            for length in [1, 2] {
                let starts = 0..(self.extent(other) + 1).saturating_sub(length);
                if starts
                    .into_iter()
                    .any(|start| self.drop(other, start, length, less))
                {
                    return;
                }
            }
            if let Some(partner) = self.value(other).filter(|_| other > at) {
                // The difference is kept, as many failures need two values equal or adjacent.
                descend(value, |lower| {
                    let moved = partner - (value - lower);
                    self.attempt(Edit::setting([(at, lower), (other, moved)]))
                });
            }
        }
    }
}
