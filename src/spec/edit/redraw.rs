//! Draws a value or a string in place of another. The new one mostly resembles what the input has,
//! since equal and close values are what makes the parts of an input affect each other.

use std::ops::Range;

use fastrand::Rng;

use super::document::Document;
use crate::spec::alphabet::Alphabet;
use crate::spec::ids::FieldId;
use crate::spec::model::Spec;
use crate::spec::read::Piece;
use crate::spec::style::{Interval, below, edgy, logarithmic, uniform};

/// So many random pieces are looked at to find one of a wanted kind.
const LOOKS: usize = 24;
/// A real changes by no finer steps than this many decimals.
const FINEST_DECIMALS: u32 = 3;

pub(super) struct Redraw<'a> {
    pub spec: &'a Spec,
    pub document: &'a Document,
    pub rng: Rng,
}

impl Redraw<'_> {
    fn find<T>(&mut self, wanted: impl Fn(Piece) -> Option<T>) -> Option<T> {
        let pieces = &self.document.pieces;
        (0..LOOKS).find_map(|_| wanted(pieces[below(&mut self.rng, pieces.len())]))
    }

    /// Returns a value of this field, or of any field with as many decimals.
    fn known_value(&mut self, id: FieldId, is_own: bool) -> Option<i128> {
        let fields = &self.spec.fields;
        let is_alike = |field: FieldId| fields[field].kind.decimals() == fields[id].kind.decimals();
        self.find(|piece| match piece {
            Piece::Value { field, value } if field == id || !is_own && is_alike(field) => {
                Some(value)
            }
            _ => None,
        })
    }

    /// The result may lie outside `range`.
    pub(super) fn value(&mut self, id: FieldId, old: i128, range: Interval) -> i128 {
        let decimals = self.spec.fields[id].kind.decimals();
        let kept = match self.rng.u32(0..4) {
            0 => self.rng.u32(0..=decimals.min(FINEST_DECIMALS)),
            _ => 0,
        };
        let unit = 10_i128.pow(decimals - kept);
        let sign = if self.rng.bool() { 1 } else { -1 };
        let drawn = match self.rng.u32(0..20) {
            0..4 => return old + sign * unit,
            4..10 => {
                let is_own = self.rng.bool();
                let known = self.known_value(id, is_own).unwrap_or(old);
                return known + sign * unit * i128::from(self.rng.u32(0..3) == 0);
            }
            10..14 => {
                let [one, other] = [(); 2].map(|()| self.known_value(id, true).unwrap_or(old));
                let near = (one.min(other) - 2 * unit, one.max(other) + 2 * unit);
                uniform(&mut self.rng, near)
            }
            14..16 => old + sign * logarithmic(&mut self.rng, (unit, old.abs().max(unit))),
            16 => 0,
            17 => logarithmic(&mut self.rng, range),
            18 => uniform(&mut self.rng, range),
            _ => return edgy(&mut self.rng, range),
        };
        drawn - drawn % unit
    }

    fn letter(&mut self, text: &[u8], alphabet: Alphabet) -> u8 {
        match text.is_empty() || self.rng.bool() {
            true => {
                let letters = alphabet.letters();
                letters[below(&mut self.rng, letters.len())]
            }
            false => text[below(&mut self.rng, text.len())],
        }
    }

    /// Changes `part` of a string: one letter, all to one letter, or all to random ones.
    pub(super) fn letters(&mut self, text: &mut [u8], part: Range<usize>, alphabet: Alphabet) {
        let (letter, is_run) = (self.letter(text, alphabet), self.rng.bool());
        for at in part {
            text[at] = match is_run {
                true => letter,
                false => self.letter(text, alphabet),
            };
        }
    }

    /// The length stays the same unless `may_resize` is set.
    pub(super) fn text(&mut self, text: &mut Vec<u8>, alphabet: Alphabet, may_resize: bool) {
        let part = part(&mut self.rng, text.len());
        match self.rng.u32(0..if may_resize { 10 } else { 7 }) {
            0..3 => self.letters(text, part, alphabet),
            3 => text[part].reverse(),
            4 => {
                let middle = below(&mut self.rng, part.len() + 1);
                text[part].rotate_left(middle);
            }
            5 | 6 => {
                let (bytes, old_length) = (&self.document.bytes, text.len());
                let known = self.find(|piece| match piece {
                    Piece::Text { start, length, .. } if may_resize || length == old_length => {
                        Some(&bytes[start..start + length])
                    }
                    _ => None,
                });
                match known.filter(|it| it != text) {
                    Some(known) => known.clone_into(text),
                    None => self.letters(text, part, alphabet),
                }
            }
            7 => drop(text.drain(part)),
            roll => {
                let at = below(&mut self.rng, text.len() + 1);
                let mut copy = text[part].to_vec();
                copy.resize(copy.len().max(1), alphabet.least());
                let added = at..at + copy.len();
                text.splice(at..at, copy);
                if roll == 8 {
                    self.letters(text, added, alphabet);
                }
            }
        }
    }
}

/// Chooses some neighbouring positions among `length`, and mostly few. It is empty only if `length` is 0.
pub(super) fn part(rng: &mut Rng, length: usize) -> Range<usize> {
    let size = match rng.u32(0..3) {
        0 => 1,
        _ => logarithmic(rng, (1, length.max(1) as i128)) as usize,
    };
    let size = size.min(length);
    let start = below(rng, length - size + 1);
    start..start + size
}
