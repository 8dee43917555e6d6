//! Holds the values read so far in one input, and the rules that the next value must obey.

use super::expr::{Expr, Operator, Summary, is_prime};
use super::ids::{BlockId, FieldId, GroupId};
use super::model::{Bound, Kind, MAX_VALUE, Order, Range, Span, Spec};
use super::seen::Seen;

/// Why a value or a condition is wrong, in words.
pub(super) type Checked<T = ()> = Result<T, String>;

pub(super) struct State<'a> {
    pub spec: &'a Spec,
    pub slots: Vec<Slot<'a>>,
    pub totals: Vec<Totals>,
    /// The values of the views that are indexed.
    columns: Vec<Vec<i128>>,
    pub reached: Vec<bool>,
    active_groups: Vec<bool>,
    /// If set, repeated values are looked for only at the end of a run. That is faster, but cannot
    /// say where they are.
    pub defers_repeats: bool,
    has_late_repeat: bool,
}

/// A field's rules in the active groups, and its run so far.
#[derive(Default)]
pub(super) struct Slot<'a> {
    pub value: i128,
    /// The latest value of the current run.
    pub previous: Option<i128>,
    pub seen: Seen,
    pub distinct: bool,
    pub orders: Vec<Order>,
    pub ranges: Vec<(&'a Range, Option<GroupId>)>,
    pub text: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub count: usize,
    pub sum: i128,
    min: i128,
    max: i128,
}

#[cold]
pub(super) fn incomputable(text: &str) -> String {
    format!("cannot compute `{text}`: it overflows, divides by zero or reads a missing value")
}

impl<'a> State<'a> {
    pub(super) fn new(spec: &'a Spec, groups: &[String]) -> Self {
        let names = spec.groups.iter();
        let mut state = Self {
            spec,
            slots: Vec::new(),
            totals: vec![Totals::default(); spec.views.len()],
            columns: vec![Vec::new(); spec.views.len()],
            reached: vec![false; spec.targets.len()],
            active_groups: names.map(|name| groups.contains(name)).collect(),
            defers_repeats: false,
            has_late_repeat: false,
        };
        for field in &spec.fields {
            let mut slot = Slot::default();
            for rule in field.rules.iter().filter(|rule| state.applies(rule.group)) {
                slot.distinct |= rule.distinct;
                slot.orders.extend(rule.order);
                let range = rule.range.as_ref();
                slot.ranges.extend(range.map(|range| (range, rule.group)));
            }
            state.slots.push(slot);
        }
        state
    }

    pub(super) fn applies(&self, group: Option<GroupId>) -> bool {
        group.is_none_or(|group| self.active_groups[group])
    }

    #[inline(always)]
    pub(super) fn eval(&self, expr: &Expr) -> Option<i128> {
        match expr {
            Expr::Constant(value) => Some(*value),
            Expr::Value(field) => Some(self.slots[*field].value),
            _ => self.eval_compound(expr),
        }
    }

    fn eval_compound(&self, expr: &Expr) -> Option<i128> {
        match expr {
            Expr::Constant(_) | Expr::Value(_) => self.eval(expr),
            Expr::Letters(field, set) => Some(set.count_in(&self.slots[*field].text) as i128),
            Expr::Summary(view, summary) => {
                let totals = &self.totals[*view];
                match summary {
                    Summary::Sum => Some(totals.sum),
                    Summary::Min => (totals.count > 0).then_some(totals.min),
                    Summary::Max => (totals.count > 0).then_some(totals.max),
                }
            }
            Expr::At(view, position) => {
                let position = usize::try_from(self.eval(position)?).ok()?;
                self.columns[*view].get(position).copied()
            }
            Expr::Abs(inner) => self.eval(inner)?.checked_abs(),
            Expr::Prime(inner) => is_prime(self.eval(inner)?).map(i128::from),
            Expr::Binary(operator, left, right) => match (operator, self.eval(left)?) {
                (Operator::And, 0) => Some(0),
                (Operator::Or, 1) => Some(1),
                (_, left) => operator.apply(left, self.eval(right)?),
            },
        }
    }

    #[inline]
    pub(super) fn enter(&mut self, block: BlockId) {
        for &view in &self.spec.blocks[block].views {
            self.totals[view] = Totals::default();
            self.columns[view].clear();
        }
    }

    /// Forgets what the views gained since they had these totals.
    pub(super) fn rewind_views(&mut self, totals: &[Totals]) {
        self.totals.copy_from_slice(totals);
        for (column, totals) in self.columns.iter_mut().zip(totals) {
            column.truncate(totals.count);
        }
    }

    pub(super) fn start_run(&mut self, field: FieldId, length: usize) {
        let slot = &mut self.slots[field];
        slot.previous = None;
        if slot.distinct {
            self.has_late_repeat |= slot.seen.may_hold_repeat();
            slot.seen = Seen::expecting(length, self.defers_repeats);
        }
    }

    /// Call this at the end of an input that was read with `defers_repeats`.
    pub(super) fn may_have_repeat(&mut self) -> bool {
        self.has_late_repeat
            || self
                .slots
                .iter_mut()
                .any(|slot| slot.seen.may_hold_repeat())
    }

    pub(super) fn start_runs(&mut self, block: BlockId, length: usize) {
        for &field in &self.spec.blocks[block].runs {
            self.start_run(field, length);
        }
    }

    pub(super) fn length(&self, span: &Span) -> Checked<usize> {
        let count = self.eval(&span.count);
        let count = count.ok_or_else(|| incomputable(&span.text))?;
        usize::try_from(count).map_err(|_| format!("`{}` is {count}, not a count", span.text))
    }

    /// Moves the index of a span, if it has one, to the element at `position`.
    #[inline]
    pub(super) fn seek(&mut self, span: &Span, position: usize) {
        if let Some((index, first)) = &span.index {
            let first = self.eval(first).unwrap_or_default();
            self.slots[*index].value = first.saturating_add(position as i128);
        }
    }

    /// Returns the interval that all ranges of the field allow.
    pub(super) fn range(&self, field: FieldId) -> Checked<(i128, i128)> {
        let (mut low, mut high) = match &self.spec.fields[field].kind {
            Kind::Text(_) => (0, MAX_VALUE),
            Kind::Word(words) => (0, words.len() as i128 - 1),
            _ => (-MAX_VALUE, MAX_VALUE),
        };
        for (range, _) in &self.slots[field].ranges {
            low = low.max(self.bound(&range.low)?);
            high = high.min(self.bound(&range.high)?);
        }
        self.unless_empty(field, low, high)
    }

    /// Like [`Self::range`], but also keeps the required order after the previous value.
    pub(super) fn range_in_order(&self, field: FieldId) -> Checked<(i128, i128)> {
        let (mut low, mut high) = self.range(field)?;
        let slot = &self.slots[field];
        for order in &slot.orders {
            let step = i128::from(order.strict);
            match slot.previous {
                Some(previous) if order.rising => low = low.max(previous + step),
                Some(previous) => high = high.min(previous - step),
                None => {}
            }
        }
        self.unless_empty(field, low, high)
    }

    fn unless_empty(&self, field: FieldId, low: i128, high: i128) -> Checked<(i128, i128)> {
        let field = &self.spec.fields[field];
        let empty = || format!("no value fits {} (line {})", field.name, field.line);
        (low <= high).then_some((low, high)).ok_or_else(empty)
    }

    #[inline(always)]
    pub(super) fn bound(&self, bound: &Bound) -> Checked<i128> {
        self.eval(&bound.expr)
            .ok_or_else(|| incomputable(&bound.text))
    }

    pub(super) fn record_text(&mut self, field: FieldId, text: &[u8]) -> Checked {
        text.clone_into(&mut self.slots[field].text);
        self.record(field, text.len() as i128)
    }

    #[inline(always)]
    pub(super) fn record(&mut self, field: FieldId, value: i128) -> Checked {
        let slot = &mut self.slots[field];
        slot.value = value;
        slot.previous = Some(value);
        if self.spec.fields[field].views.is_empty() {
            return Ok(());
        }
        self.extend_views(field)
    }

    fn extend_views(&mut self, field: FieldId) -> Checked {
        let field = &self.spec.fields[field];
        let overflow = || {
            format!(
                "an expression over {} overflows or divides by 0",
                field.name
            )
        };
        for &id in &field.views {
            let view = &self.spec.views[id];
            let value = self.eval(&view.expr).ok_or_else(overflow)?;
            let totals = &mut self.totals[id];
            if totals.count == 0 {
                (totals.min, totals.max) = (value, value);
            }
            totals.count += 1;
            totals.sum = totals.sum.checked_add(value).ok_or_else(overflow)?;
            totals.min = totals.min.min(value);
            totals.max = totals.max.max(value);
            if view.is_indexed {
                self.columns[id].push(value);
            }
        }
        Ok(())
    }
}
