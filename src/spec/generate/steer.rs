//! Moves a drawn value so that the conditions after it can hold.

use super::generator::Generator;
use crate::spec::alphabet::Alphabet;
use crate::spec::expr::Expr;
use crate::spec::ids::{FieldId, ViewId};
use crate::spec::model::Aim;
use crate::spec::style::{self, Interval};

/// No two neighbouring primes below 2^64 are further apart.
const MAX_PRIME_GAP: i128 = 1550;

impl<'a> Generator<'a> {
    fn aims(&self, id: FieldId) -> Vec<&'a Aim> {
        let hints = self.spec.fields[id].hints.iter();
        let active = hints.filter(|hint| self.state.applies(hint.group));
        active.map(|hint| &hint.aim).collect()
    }

    pub(super) fn steer(&mut self, id: FieldId, mut value: i128, range: Interval) -> i128 {
        for aim in self.aims(id) {
            value = match aim {
                Aim::Holds(condition) => {
                    let fits = |generator: &mut Self, value| {
                        generator.suppose(id, value, condition) == Some(1)
                    };
                    let is_rare = condition.parts().any(|it| matches!(it, Expr::Prime(_)));
                    self.nearest(value, range, if is_rare { MAX_PRIME_GAP } else { 1 }, fits)
                }
                Aim::Sum {
                    view,
                    at_most,
                    limit,
                } => (self.within_sum(id, value, range, *view, *at_most, limit)).unwrap_or(value),
            };
        }
        value
    }

    fn suppose(&mut self, id: FieldId, value: i128, expr: &Expr) -> Option<i128> {
        self.state.slots[id].value = value;
        self.state.eval(expr)
    }

    /// Estimates how many more values a view will get, assuming that later loops are as long as
    /// these.
    fn values_to_come(&self, view: ViewId) -> i128 {
        let scope = self.spec.views[view].scope;
        let inside = self.loops.iter().filter(|inner| inner.home >= scope);
        inside.fold(0, |to_come: i128, inner| {
            let left = inner.length - 1 - inner.position;
            (to_come.saturating_mul(inner.length as i128)).saturating_add(left as i128)
        })
    }

    /// Returns how much the sum of a view may still grow.
    fn room(&self, view: ViewId, limit: &Expr) -> Option<i128> {
        (self.state.eval(limit)?).checked_sub(self.state.totals[view].sum)
    }

    fn within_sum(
        &mut self,
        id: FieldId,
        value: i128,
        range: Interval,
        view: ViewId,
        at_most: bool,
        limit: &Expr,
    ) -> Option<i128> {
        let term = &self.spec.views[view].expr;
        if matches!(term, Expr::Letters(..)) {
            return None;
        }
        for later in term.fields().filter(|field| *field > id) {
            self.state.slots[later].value = self.state.range(later).map_or(1, |(low, _)| low);
        }
        let (room, to_come) = (self.room(view, limit)?, self.values_to_come(view));
        let [first, last] = [range.0, range.1].map(|end| self.suppose(id, end, term));
        let (least, most) = (first?.min(last?), first?.max(last?));
        // Other fields of the term may make later terms larger than they look from here.
        let is_even = self.shares_evenly || term.fields().count() > 1;
        Some(self.nearest(value, range, 1, |generator, value| {
            let total = generator.suppose(id, value, term).and_then(|term| {
                let each = match at_most {
                    true if is_even => term,
                    true => least,
                    false => most,
                };
                term.checked_add(each.checked_mul(to_come)?)
            });
            total.is_some_and(|total| {
                if at_most {
                    total <= room
                } else {
                    total >= room
                }
            })
        }))
    }

    /// Returns a value near `value` that fits, or `value` itself if none is found. Those within
    /// `reach` are tried one by one.
    fn nearest(
        &mut self,
        value: i128,
        (low, high): Interval,
        reach: i128,
        fits: impl Fn(&mut Self, i128) -> bool,
    ) -> i128 {
        let steps = [0]
            .into_iter()
            .chain((1..=reach).flat_map(|step| [-step, step]));
        let mut neighbours = steps.map(|step| (value + step).clamp(low, high));
        if let Some(near) = neighbours.find(|near| fits(self, *near)) {
            return near;
        }
        self.steps += 2;
        let anchor = (0..12).find_map(|probe| {
            let candidate = match probe {
                0 => low,
                1 => high,
                2 => 0.clamp(low, high),
                _ => style::uniform(&mut self.rng, (low, high)),
            };
            fits(self, candidate).then_some(candidate)
        });
        let (Some(mut good), mut bad) = (anchor, value) else {
            return value;
        };
        while good.abs_diff(bad) > 1 {
            let middle = good.midpoint(bad);
            *(if fits(self, middle) {
                &mut good
            } else {
                &mut bad
            }) = middle;
        }
        good
    }

    /// Rewrites characters so that conditions such as `count(G, "S") == 1` can hold.
    pub(super) fn steer_letters(&mut self, id: FieldId, alphabet: Alphabet, text: &mut [u8]) {
        let mut quotas = Vec::new();
        let mut free = alphabet;
        for aim in self.aims(id) {
            if let Aim::Sum {
                view,
                at_most,
                limit,
            } = aim
                && let Expr::Letters(_, set) = self.spec.views[*view].expr
                && let Some(room) = self.room(*view, limit)
            {
                free.0 &= !set.0;
                // An even share, rounded at random, spreads rare letters over the rows.
                let rows = self.values_to_come(*view).saturating_add(1);
                let share = room.max(0).saturating_add(self.rng.i128(0..rows)) / rows;
                quotas.push((*at_most, set, share.min(text.len() as i128) as usize));
            }
        }
        // Letters that occur too often are removed first, which frees places for the missing ones.
        quotas.sort_by_key(|(at_most, ..)| !at_most);
        for (at_most, set, share) in quotas {
            let (present, counted) = (set.count_in(text), Alphabet(set.0 & alphabet.0));
            match at_most {
                true => self.replace(text, present.saturating_sub(share), counted, free),
                false if free.0 == 0 => {
                    self.replace(
                        text,
                        share.saturating_sub(present),
                        Alphabet(!set.0),
                        counted,
                    );
                }
                false => self.replace(text, share.saturating_sub(present), free, counted),
            }
        }
    }

    fn replace(&mut self, text: &mut [u8], count: usize, old: Alphabet, new: Alphabet) {
        if count == 0 || new.0 == 0 {
            return;
        }
        let mut places: Vec<_> = text
            .iter_mut()
            .filter(|byte| old.contains(**byte))
            .collect();
        style::shuffle(&mut self.rng, &mut places);
        let letters = new.letters();
        for place in places.into_iter().take(count) {
            *place = letters[self.below(letters.len())];
        }
    }
}
