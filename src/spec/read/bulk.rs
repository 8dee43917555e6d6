//! A fast path for most of a large input: many integers with fixed bounds and no other rule. It
//! skips only what is clearly valid. At anything unusual it stops, and the general reader goes on.

use super::scan::{Scanner, plain_integer};
use crate::spec::ids::{BlockId, FieldId};
use crate::spec::model::{Item, Kind, Span, Statement};
use crate::spec::state::{Checked, State};

/// Shorter runs are not worth the set-up.
const MIN_ROWS: usize = 16;

struct Column {
    field: FieldId,
    allowed: (i64, i64),
    follower: u8,
    latest: i64,
    least: i64,
    most: i64,
}

/// Skips the first elements of an array that starts here, but never the last. Returns how many.
pub(super) fn skip_elements(
    state: &mut State,
    scanner: &mut Scanner,
    field: FieldId,
    span: &Span,
    length: usize,
) -> Checked<usize> {
    if length < MIN_ROWS || span.index.is_some() {
        return Ok(0);
    }
    let Some(column) = column(state, field, field, b' ') else {
        return Ok(0);
    };
    scanner.start_word(&state.spec.fields[field].name)?;
    skip(state, scanner, &mut [column], length - 1)
}

/// Skips the first passes of a repeat whose body is one line, but never the last. Returns how many.
pub(super) fn skip_lines(
    state: &mut State,
    scanner: &mut Scanner,
    body: BlockId,
    span: &Span,
    length: usize,
) -> Checked<usize> {
    let [Statement::Line(items)] = &state.spec.blocks[body].statements[..] else {
        return Ok(0);
    };
    let (Some(&Item::Single(first)), None, MIN_ROWS..) = (items.first(), &span.index, length)
    else {
        return Ok(0);
    };
    let column = |(position, item): (usize, &Item)| match item {
        Item::Single(field) if position + 1 == items.len() => column(state, *field, first, b'\n'),
        Item::Single(field) => column(state, *field, first, b' '),
        _ => None,
    };
    match items
        .iter()
        .enumerate()
        .map(column)
        .collect::<Option<Vec<_>>>()
    {
        Some(mut columns) => skip(state, scanner, &mut columns, length - 1),
        None => Ok(0),
    }
}

/// Returns `None` unless the field has no rule but bounds, and those depend only on fields before
/// `first`.
fn column(state: &State, field: FieldId, first: FieldId, follower: u8) -> Option<Column> {
    let (slot, declared) = (&state.slots[field], &state.spec.fields[field]);
    let mut bounds = slot
        .ranges
        .iter()
        .flat_map(|(range, _)| [&range.low, &range.high]);
    let is_plain = matches!(declared.kind, Kind::Integer)
        && declared.views.is_empty()
        && declared.condition.is_none()
        && !slot.distinct
        && slot.orders.is_empty()
        && bounds.all(|bound| bound.expr.fields().all(|other| other < first));
    let (low, high) = state.range(field).ok().filter(|_| is_plain)?;
    Some(Column {
        field,
        allowed: (low.try_into().ok()?, high.try_into().ok()?),
        follower,
        latest: 0,
        least: i64::MAX,
        most: i64::MIN,
    })
}

#[inline(always)]
fn skip(
    state: &mut State,
    scanner: &mut Scanner,
    columns: &mut [Column],
    rows: usize,
) -> Checked<usize> {
    let (input, mut at, mut skipped) = (scanner.input, scanner.at, 0);
    while skipped < rows {
        let Some(end) = row(input, at, columns) else {
            break;
        };
        for column in columns.iter_mut() {
            column.least = column.least.min(column.latest);
            column.most = column.most.max(column.latest);
        }
        (at, skipped) = (end, skipped + 1);
    }
    scanner.at = at;
    // The least and greatest values show which bounds were reached.
    for column in columns.iter().filter(|_| skipped > 0) {
        state.admit(column.field, column.least.into())?;
        state.admit(column.field, column.most.into())?;
    }
    Ok(skipped)
}

#[inline(always)]
fn row(input: &[u8], mut at: usize, columns: &mut [Column]) -> Option<usize> {
    for column in columns {
        let (value, end) = plain_integer(input, at)?;
        let (low, high) = column.allowed;
        if value < low || value > high || input.get(end) != Some(&column.follower) {
            return None;
        }
        (column.latest, at) = (value, end + 1);
    }
    Some(at)
}
