//! Makes a neighbour of an input by a few random edits.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::change::{Edit, Gap, Growth, Lowering};
use super::document::Document;
use super::redraw::part;
use super::replay::edited;
use crate::spec::ids::FieldId;
use crate::spec::model::{Role, Spec};
use crate::spec::read::Piece;
use crate::spec::style::{below, pick, shuffle};

/// Many edits change nothing or break a rule, so each has several tries.
const TRIES_PER_EDIT: usize = 8;
const EDIT_COUNTS: [usize; 8] = [1, 1, 1, 2, 2, 3, 4, 6];
/// An edit looks through its list of values for each piece, so the list must be short.
const MAX_MERGED: usize = 64;

impl Spec {
    /// Returns a valid input that differs from the valid `input`, if it finds one.
    pub(crate) fn neighbour(
        &self,
        rng: &mut Rng,
        input: &[u8],
        groups: &[String],
    ) -> Option<Vec<u8>> {
        let mut document = Document::read(self, groups, input)?;
        for _ in 0..*pick(rng, &EDIT_COUNTS)? {
            let places = Places::of(self, &document);
            let mut tries = (0..TRIES_PER_EDIT)
                .filter_map(|_| edited(self, groups, &document, places.edit(rng)?));
            if let Some(new) = tries.find(|it| it.bytes != document.bytes) {
                document = new;
            }
        }
        Some(document.bytes).filter(|it| it != input)
    }
}

/// The positions of a document's pieces, by what can be done to them.
struct Places<'a> {
    pieces: &'a [Piece],
    /// These two have a list for each field, so that a field with one value has its turn too.
    plain: Vec<Vec<usize>>,
    counts: Vec<Vec<usize>>,
    runs: Vec<usize>,
}

impl<'a> Places<'a> {
    fn of(spec: &Spec, document: &'a Document) -> Self {
        let (mut fields, mut runs) = (BTreeMap::<FieldId, Vec<usize>>::new(), Vec::new());
        for (at, piece) in document.pieces.iter().enumerate() {
            match *piece {
                Piece::Value { field, .. } | Piece::Text { field, .. } => {
                    fields.entry(field).or_default().push(at);
                }
                Piece::Run { length: 2.., .. } => runs.push(at),
                _ => {}
            }
        }
        let (mut plain, mut counts) = (Vec::new(), Vec::new());
        for (field, places) in fields {
            match spec.fields[field].role {
                Role::Plain => plain.push(places),
                _ => counts.push(places),
            }
        }
        Self {
            pieces: &document.pieces,
            plain,
            counts,
            runs,
        }
    }

    fn edit(&self, rng: &mut Rng) -> Option<Edit> {
        let edit = match rng.u32(0..20) {
            0..7 => self.redrawing(rng)?,
            7..13 => self.growing(rng)?,
            13..15 => self.dropping(rng)?,
            15..18 => self.reordering(rng)?,
            18 => self.merging(rng)?,
            _ => Edit::lowering(0..self.pieces.len(), Lowering::Halve),
        };
        Some(Edit {
            seed: rng.u64(..),
            ..edit
        })
    }

    /// Redraws one value, a few of one field, or a few that follow each other.
    fn redrawing(&self, rng: &mut Rng) -> Option<Edit> {
        let field = pick(rng, &self.plain)?;
        let redrawn = match rng.u32(0..4) {
            0 => field[part(rng, field.len())].to_vec(),
            1 => Vec::from_iter((*pick(rng, field)?..).take(2 + below(rng, 3))),
            _ => vec![*pick(rng, field)?],
        };
        Some(Edit {
            redrawn,
            ..Edit::default()
        })
    }

    fn value(&self, at: usize) -> Option<i128> {
        match self.pieces[at] {
            Piece::Value { value, .. } => Some(value),
            _ => None,
        }
    }

    /// Returns the position of a count, and its value.
    fn count(&self, rng: &mut Rng) -> Option<(usize, usize)> {
        let field = pick(rng, &self.counts)?;
        let at = *pick(rng, field)?;
        Some((at, self.value(at)?.try_into().ok()?))
    }

    fn growing(&self, rng: &mut Rng) -> Option<Edit> {
        let (at, count) = self.count(rng)?;
        let copied = part(rng, count.max(1));
        // A connected graph needs an edge for each new vertex.
        let second = self.count(rng).filter(|_| rng.u32(0..4) == 0);
        let counts = [(at, count)].into_iter().chain(second);
        let raised = counts.map(|(at, count)| (at, count as i128 + copied.len() as i128));
        let growth = Growth {
            source: copied.start,
            start: match rng.u32(0..3) {
                0 => usize::MAX,
                1 => copied.end,
                _ => below(rng, count.saturating_add(1)),
            },
            redrawn_share: *pick(rng, &[0.0, 0.3, 0.6, 1.0])?,
        };
        Some(Edit {
            growth: Some(growth),
            ..Edit::setting(raised)
        })
    }

    fn dropping(&self, rng: &mut Rng) -> Option<Edit> {
        let (at, count) = self.count(rng)?;
        let dropped = part(rng, count.div_ceil(2).max(1));
        let gap = Gap {
            count: at,
            start: below(rng, count.saturating_sub(dropped.len()).saturating_add(1)),
            length: dropped.len(),
            renumbers: rng.bool(),
        };
        Some(Edit {
            gap: Some(gap),
            ..Edit::default()
        })
    }

    fn reordering(&self, rng: &mut Rng) -> Option<Edit> {
        let at = *pick(rng, &self.runs)?;
        let Piece::Run { length, .. } = self.pieces[at] else {
            return None;
        };
        let mut order = Vec::from_iter(0..length);
        let (one, other) = (below(rng, length), below(rng, length));
        let between = one.min(other)..=one.max(other);
        match rng.u32(0..6) {
            0 => order.swap(one, other),
            1 => order[one] = other,
            2 => order[between].reverse(),
            3 => order[between].rotate_left(1),
            4 => order[between].rotate_right(1),
            _ => shuffle(rng, &mut order[between]),
        }
        Some(Edit {
            order: Some((at, order)),
            ..Edit::default()
        })
    }

    /// Gives all the places of one value another value that the input has.
    fn merging(&self, rng: &mut Rng) -> Option<Edit> {
        let field = pick(rng, &self.plain)?;
        let [old, new] = [(); 2].map(|()| self.value(*pick(rng, field)?));
        let (old, new) = (old?, new?);
        let places = field.iter().filter(|at| self.value(**at) == Some(old));
        Some(Edit::setting(places.take(MAX_MERGED).map(|at| (*at, new))))
    }
}
