//! Draws the next value of a field.

use super::generator::{DrawError, Drawn, Generator, MAX_BYTES, MAX_VALUES, Run};
use super::size::Size;
use crate::spec::alphabet::Alphabet;
use crate::spec::ids::FieldId;
use crate::spec::model::{Aim, Field, Kind, Role};
use crate::spec::sequence::Sequence;
use crate::spec::style::{self, Interval, Style};

/// Most inputs have no more decimals than this. Nobody can read more, and two such reals may be equal in a `double`.
const USUAL_DECIMALS: u32 = 6;

impl Generator<'_> {
    pub(super) fn field(&mut self, id: FieldId) -> Drawn {
        self.spend(1)?;
        let kind = &self.spec.fields[id].kind;
        let value = match self.forced[id] {
            Some(value) => value,
            None => self.draw(id)?,
        };
        if let Kind::Text(alphabet) = kind {
            let text = self.text(id, *alphabet, value)?;
            self.output.word(&text);
            return Ok(self.state.admit_text(id, &text)?);
        }
        self.output.value(kind, value);
        Ok(self.state.admit(id, value)?)
    }

    /// Draws a field's value. For a string, the value is its length.
    pub(super) fn draw(&mut self, id: FieldId) -> Drawn<i128> {
        let field = &self.spec.fields[id];
        let range = self.state.range_in_order(id)?;
        let (is_text, slot) = (matches!(field.kind, Kind::Text(_)), &self.state.slots[id]);
        let is_planned = !is_text && (slot.distinct || !slot.orders.is_empty());
        let value = match self.loops.last().copied() {
            _ if range.0 == range.1 => return Ok(range.0),
            Some(run) if is_planned => self.planned(id, run.position, run.length)?,
            _ if is_text || field.role > Role::Plain => self.count(id, range),
            Some(run) => {
                let value = self.styled(id, range, run.position, run.length);
                self.tied(value, range)
            }
            None if self.extreme.is_some() => self.styled(id, range, 0, 1),
            None if self.mixes_magnitudes => style::geometric(&mut self.rng, range),
            None if self.size == Size::MAX
                && !self.keeps_values_small
                && self.rng.u32(0..4) == 0 =>
            {
                range.1
            }
            None => {
                let window = self.window(id, range, 0);
                // A parameter that is larger than the number of elements often makes a small input
                // trivial.
                let value = match self.is_narrow && self.rng.bool() {
                    true => style::logarithmic(&mut self.rng, window),
                    false => style::edgy(&mut self.rng, window),
                };
                self.tied(value, range)
            }
        };
        let value = self.rounded(id, value).clamp(range.0, range.1);
        let value = self.pairable(id, value, range);
        Ok(self.steer(id, value, range))
    }

    /// A string of brackets alone needs an even length to be balanced.
    fn pairable(&self, id: FieldId, length: i128, (low, _): Interval) -> i128 {
        match self.spec.fields[id].sequence {
            Some(Sequence::Balanced) if length % 2 == 1 => {
                length + if length > low { -1 } else { 1 }
            }
            _ => length,
        }
    }

    /// In an input that favours ties, often replaces a value by a recent one or its neighbour.
    fn tied(&mut self, drawn: i128, (low, high): Interval) -> i128 {
        let Some(mut recent) = self.recent else {
            return drawn;
        };
        let near = recent[self.below(recent.len())] + [-1, 0, 0, 1][self.below(4)];
        let is_tied = (low..=high).contains(&near) && self.rng.bool();
        recent.rotate_right(1);
        recent[0] = if is_tied { near } else { drawn };
        self.recent = Some(recent);
        recent[0]
    }

    /// Returns how far above its minimum a value may be at the current size, in a range of this
    /// width.
    fn reach(&self, width: i128) -> i128 {
        let quarter_bits = style::bits(width) * self.size.0 / 25;
        // The first sizes are small enough for a brute force on a grid.
        let slack = i128::from(self.size.0 / 2).min(3);
        slack + (4 + i128::from(quarter_bits % 4)) * (1 << (quarter_bits / 4)) / 4
    }

    fn count(&mut self, id: FieldId, (low, high): Interval) -> i128 {
        let field = &self.spec.fields[id];
        let is_budgeted = (field.hints.iter()).any(|hint| matches!(hint.aim, Aim::Sum { .. }));
        // Without a bound on the sum, many cases of the largest size would not fit.
        let copies = self.loops.iter().filter(|_| !is_budgeted);
        let room = copies.fold(MAX_VALUES / 2, |room, outer| room / outer.length);
        let width = (high - low).min(room as i128);
        let top = low + width.min(self.reach(width));
        if let Some((extreme, own)) = self.extreme.zip(self.pattern(id)) {
            let pattern = match field.kind {
                Kind::Text(_) => extreme.string_lengths,
                _ => own,
            };
            let style = pattern.style(&mut self.rng, (low, top), 1);
            return style.draw(&mut self.rng, (low, top), 0, 1);
        }
        if self.size < Size::MAX
            && let Some(items) = self.items_referred_to(id)
            && self.rng.u32(0..3) == 0
        {
            // Uniform counts give dense graphs, in which all paths and cycles are short.
            let [least, most] = [items / 2, items + items / 2].map(|it| it.clamp(low, top));
            return style::uniform(&mut self.rng, (least, most));
        }
        let at_top = if self.size == Size::MAX { 7 } else { 3 };
        match self.rng.u32(0..10) {
            _ if self.is_retrying && self.rng.bool() => {
                style::logarithmic(&mut self.rng, (low, top))
            }
            5.. if field.role == Role::Cases => top.min(low.max(1)),
            3.. if field.role == Role::Cases => style::logarithmic(&mut self.rng, (low, top)),
            roll if roll < at_top => top,
            9 => style::edgy(&mut self.rng, (low, top)),
            _ => style::uniform(&mut self.rng, (low, top)),
        }
    }

    /// The number of vertices, or of other things that values after this count name by their number.
    fn items_referred_to(&self, count: FieldId) -> Option<i128> {
        let fields = &self.spec.fields;
        let is_row = |field: &&Field| field.block != fields[count].block;
        let ranges = fields[count + 1..]
            .iter()
            .filter(is_row)
            .filter_map(|it| it.rules.first()?.range.as_ref());
        let mut bounding = ranges.flat_map(|it| it.high.expr.fields());
        let found = bounding.find(|it| *it < count && fields[*it].block == fields[count].block)?;
        Some(self.state.slots[found].value.max(0))
    }

    /// Returns the part of a range that this input uses. It holds `needed` values if the range
    /// does.
    fn window(&self, id: FieldId, (low, high): Interval, needed: usize) -> Interval {
        let kind = &self.spec.fields[id].kind;
        let is_free = self.is_retrying && !self.keeps_values_small;
        if !self.is_narrow || is_free || matches!(kind, Kind::Word(_)) {
            return (low, high);
        }
        let unit = 10_i128.pow(kind.decimals());
        let reach = (self.reach((high - low) / unit) + 4 + needed as i128) * unit;
        let centre = 0.clamp(low, high);
        (low.max(centre - reach), high.min(centre + reach))
    }

    /// In an input with small values, real numbers keep at most one decimal.
    fn rounded(&mut self, id: FieldId, value: i128) -> i128 {
        let decimals = self.spec.fields[id].kind.decimals();
        let kept = match decimals {
            0 => return value,
            _ if self.state.slots[id].distinct => return value,
            _ if self.is_narrow => self.rng.u32(0..=1),
            _ if decimals <= USUAL_DECIMALS => return value,
            _ if *self
                .has_all_decimals
                .get_or_insert_with(|| self.rng.u32(0..8) == 0) =>
            {
                return value;
            }
            _ => USUAL_DECIMALS,
        };
        value - value % 10_i128.pow(decimals - kept)
    }

    fn new_style(&mut self, id: FieldId, range: Interval, length: usize) -> Style {
        match self.pattern(id) {
            Some(pattern) => pattern.style(&mut self.rng, range, length),
            None => Style::choose(&mut self.rng, range),
        }
    }

    fn styled(&mut self, id: FieldId, range: Interval, position: usize, length: usize) -> i128 {
        let window = self.window(id, range, 0);
        let style = match self.runs[id] {
            _ if self.is_retrying => Style::Uniform,
            Some(Run::Styled(style)) => style,
            _ => {
                let style = self.new_style(id, window, length);
                self.runs[id] = Some(Run::Styled(style));
                style
            }
        };
        style.draw(&mut self.rng, window, position, length)
    }

    fn planned(&mut self, id: FieldId, position: usize, length: usize) -> Drawn<i128> {
        if self.runs[id].is_none() {
            self.spend(length / 4)?;
            let window = self.window(id, self.state.range(id)?, length);
            self.runs[id] = Some(Run::Planned(self.plan(id, window, length)));
        }
        let range = self.state.range_in_order(id)?;
        let mut value = match &self.runs[id] {
            Some(Run::Planned(plan)) => plan[position].clamp(range.0, range.1),
            _ => range.0,
        };
        // The planned value may not fit, if the bounds change between elements or the pass is a
        // retry.
        for _ in 0..20 {
            if self.state.slots[id].seen.contains(value) {
                value = style::uniform(&mut self.rng, range);
            }
        }
        Ok(value)
    }

    fn plan(&mut self, id: FieldId, window: Interval, length: usize) -> Vec<i128> {
        let (pattern, style) = (self.pattern(id), self.new_style(id, window, length));
        let (slot, rng) = (&self.state.slots[id], &mut self.rng);
        let is_distinct = slot.distinct || slot.orders.iter().any(|order| order.strict);
        let mut plan = match pattern {
            Some(pattern) if is_distinct => pattern.distinct(rng, window, length),
            None if is_distinct => style::distinct(rng, window, length),
            _ => Vec::from_iter((0..length).map(|at| style.draw(rng, window, at, length))),
        };
        plan.sort_unstable();
        match (slot.orders.first(), pattern) {
            (Some(order), _) if order.rising => {}
            (Some(_), _) => plan.reverse(),
            (None, Some(pattern)) => pattern.arrange(rng, &mut plan),
            (None, None) => style::arrange(rng, &mut plan),
        }
        plan
    }

    fn text(&mut self, id: FieldId, alphabet: Alphabet, length: i128) -> Drawn<Vec<u8>> {
        let length = usize::try_from(length).ok().filter(|n| *n <= MAX_BYTES);
        let length = length.ok_or(DrawError::TooLarge)?;
        self.spend(length / 8)?;
        let letters = alphabet.letters();
        let range = (0, letters.len() as i128 - 1);
        // The rows of a grid share a style.
        let style = match self.runs[id] {
            _ if self.is_retrying || self.state.slots[id].distinct => Style::Uniform,
            Some(Run::Styled(style)) => style,
            _ => self.new_style(id, range, length),
        };
        self.runs[id] = Some(Run::Styled(style));
        let letter = |at| letters[style.draw(&mut self.rng, range, at, length) as usize];
        let mut text: Vec<u8> = (0..length).map(letter).collect();
        match self.rng.u32(0..12) {
            _ if self.extreme.is_some() => {}
            0 => (0..length / 2).for_each(|at| text[length - 1 - at] = text[at]),
            1 => {
                let period = 1 + self.below(length / 2 + 1);
                (period..length).for_each(|at| text[at] = text[at - period]);
            }
            _ => {}
        }
        self.steer_letters(id, alphabet, &mut text);
        if let Some((first, initial)) = text.first_mut().zip(self.spec.fields[id].initial)
            && !initial.contains(*first)
        {
            let letters = initial.letters();
            *first = letters[self.below(letters.len())];
        }
        if let Some(rule) = self.spec.fields[id].sequence {
            rule.mend(&mut self.rng, alphabet, &mut text);
        }
        Ok(text)
    }
}
