//! Checks values and conditions, and words the message when one is wrong.

use super::ids::{FieldId, GroupId};
use super::model::{Bound, Condition, Kind};
use super::output::{show_scaled, show_value};
use super::state::{Checked, State, incomputable};
use crate::model::text::clip;

impl State<'_> {
    /// Checks the next value of a field and records it.
    #[inline(always)]
    pub(super) fn admit(&mut self, field: FieldId, value: i128) -> Checked {
        self.check_ranges(field, value)?;
        let slot = &self.slots[field];
        if slot.distinct || !slot.orders.is_empty() {
            self.check_run(field, value)?;
        }
        self.record(field, value)?;
        self.check_condition(field)
    }

    #[inline(always)]
    fn check_condition(&mut self, field: FieldId) -> Checked {
        let condition = self.spec.fields[field].condition.as_ref();
        condition.map_or(Ok(()), |it| self.require(it))
    }

    pub(super) fn admit_text(&mut self, field: FieldId, text: &[u8]) -> Checked {
        self.check_ranges(field, text.len() as i128)?;
        let declared = &self.spec.fields[field];
        if let Some(rule) = declared.sequence.filter(|it| !it.holds(text)) {
            let (name, text) = (&declared.name, clip(text, 40));
            return Err(format!("{name} is \"{text}\", but must be {}", rule.word()));
        }
        let slot = &mut self.slots[field];
        if slot.distinct && !slot.seen.insert_bytes(text) {
            let (name, text) = (&self.spec.fields[field].name, clip(text, 40));
            return Err(format!("{name} is \"{text}\" again, but must be distinct"));
        }
        self.record_text(field, text)?;
        self.check_condition(field)
    }

    #[inline(always)]
    fn check_ranges(&mut self, field: FieldId, value: i128) -> Checked {
        for &(range, group) in &self.slots[field].ranges {
            let (low, high) = (self.bound(&range.low)?, self.bound(&range.high)?);
            if value < low {
                return Err(self.out_of_range(field, value, &range.low, low, group));
            }
            if value > high {
                return Err(self.out_of_range(field, value, &range.high, high, group));
            }
            for (bound, limit) in [(&range.low, low), (&range.high, high)] {
                if let Some(target) = bound.target {
                    self.reached[target] |= value == limit;
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn out_of_range(
        &self,
        field: FieldId,
        value: i128,
        bound: &Bound,
        limit: i128,
        group: Option<GroupId>,
    ) -> String {
        let field = &self.spec.fields[field];
        let side = if value < limit { "least" } else { "most" };
        let show = |value| show_scaled(value, 0, field.kind.decimals());
        let (value, mut limit) = (show(value), show(limit));
        if limit != bound.text {
            limit = format!("{} = {limit}", bound.text);
        }
        let (subject, group) = (field.subject(), self.spec.in_group(group));
        format!("{subject} is {value}, but must be at {side} {limit}{group}")
    }

    fn check_run(&mut self, field: FieldId, value: i128) -> Checked {
        let (slot, field) = (&mut self.slots[field], &self.spec.fields[field]);
        let (name, show) = (&field.name, |value| show_value(&field.kind, value));
        for order in &slot.orders {
            let Some(previous) = slot.previous else { break };
            let (from, to, relation) = match (order.rising, order.strict) {
                (true, true) => (previous, value, "above"),
                (true, false) => (previous, value, "at least"),
                (false, true) => (value, previous, "below"),
                (false, false) => (value, previous, "at most"),
            };
            if from + i128::from(order.strict) > to {
                let (value, previous) = (show(value), show(previous));
                return Err(format!(
                    "{name} is {value}, but must be {relation} the previous one, {previous}"
                ));
            }
        }
        if slot.distinct && !slot.seen.insert(value) {
            let value = show(value);
            return Err(format!("{name} is {value} again, but must be distinct"));
        }
        Ok(())
    }

    pub(super) fn admit_combination(&mut self, key: FieldId, fields: &[FieldId]) -> Checked {
        if self.is_new_combination(key, fields) {
            return Ok(());
        }
        let show = |&field: &FieldId| match &self.spec.fields[field].kind {
            Kind::Text(_) => clip(&self.slots[field].text, 40),
            kind => show_value(kind, self.slots[field].value),
        };
        let values = fields.iter().map(show).collect::<Vec<_>>().join(", ");
        let names = &self.spec.fields[key].name;
        Err(format!(
            "({names}) is ({values}) again, but must be distinct"
        ))
    }

    fn is_new_combination(&mut self, key: FieldId, fields: &[FieldId]) -> bool {
        let short = |field: FieldId| {
            let slot = &self.slots[field];
            i64::try_from(slot.value)
                .ok()
                .filter(|_| slot.text.is_empty())
        };
        if let [first, second] = *fields
            && let (Some(high), Some(low)) = (short(first), short(second))
        {
            let pair = i128::from(high) << 64 | i128::from(low.cast_unsigned());
            return self.slots[key].seen.insert(pair);
        }
        let mut bytes = Vec::new();
        for slot in fields.iter().map(|field| &self.slots[*field]) {
            bytes.extend(slot.value.to_le_bytes().iter().chain(&slot.text));
        }
        self.slots[key].seen.insert_bytes(&bytes)
    }

    /// Returns which block of an `if` applies: 0 if the condition holds, and 1 if not.
    pub(super) fn branch(&self, condition: &Condition) -> Checked<usize> {
        let truth = self.eval(&condition.expr);
        Ok((truth.ok_or_else(|| incomputable(&condition.text))? == 0).into())
    }

    pub(super) fn require(&mut self, condition: &Condition) -> Checked {
        if !self.applies(condition.group) {
            return Ok(());
        }
        if self.branch(condition)? == 1 {
            return Err(self.broken(condition));
        }
        for (tight, target) in &condition.tight {
            if !self.reached[*target] {
                self.reached[*target] = self.eval(tight) == Some(1);
            }
        }
        Ok(())
    }

    #[cold]
    fn broken(&self, condition: &Condition) -> String {
        let group = self.spec.in_group(condition.group);
        let mut message = format!("`{}` must hold{group}", condition.text);
        let mut joint = ", but";
        for (text, expr, decimals) in &condition.terms {
            if let Some(value) = self.eval(expr) {
                message += &format!("{joint} {text} is {}", show_scaled(value, 0, *decimals));
                joint = ",";
            }
        }
        message
    }
}
