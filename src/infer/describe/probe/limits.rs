//! Moves bounds and alphabets out from what the tests have to what the validator accepts.

use super::prober::{Prober, small_inputs, spec};
use crate::infer::describe::census::letters;
use crate::infer::describe::draft::{Bound, Draft, Range, Source};
use crate::infer::describe::facts::{Fact, Relation};
use crate::infer::describe::layout::Role;
use crate::infer::describe::lines::Lines;
use crate::infer::describe::survey::Survey;
use crate::infer::describe::term::Id;
use crate::infer::describe::write::Rules;
use crate::model::Result;
use crate::spec::Size;

/// No limit is looked for beyond these. A validator that accepts more may have none.
const MAX_SIZE: i128 = 1_000_000;
const MAX_VALUE_DIGITS: u32 = 19;
/// A limit that is not a round number is looked for only if that takes this many runs or fewer.
const MAX_BISECTIONS: u32 = 16;
/// Each run with a size above this is costly.
const MAX_BISECTED_SIZE: i128 = 5000;
/// An input may be rejected for another reason, so a value counts as rejected after this many.
const TRIES_PER_VALUE: usize = 2;
/// Where values must differ, they get this much room beside the one that is tried.
const ROOM: i128 = 12;
const SEEDS_WITH_ROOM: u64 = 30;
/// A field has a value among so many of an input's first words, or is not tried in that input.
const MAX_REPLACED_WORDS: usize = 200;

/// One end of a field's range. `direction` is 1 for the upper end and -1 for the lower.
#[derive(Clone, Copy)]
struct End {
    field: Id,
    direction: i128,
}

impl End {
    fn of(self, range: &mut Range) -> &mut Bound {
        if self.direction > 0 {
            &mut range.high
        } else {
            &mut range.low
        }
    }
}

/// Returns the round numbers beyond `from`, nearest first, up to `last`.
fn round_numbers(from: i128, last: i128, direction: i128) -> Vec<i128> {
    let decades =
        (0..36).flat_map(|exponent| [1, 2, 3, 5].map(|digit| digit * 10_i128.pow(exponent)));
    let binary = [30, 31, 32, 60, 62, 63]
        .into_iter()
        .flat_map(|bits| [(1 << bits) - 1, 1 << bits]);
    let mut numbers: Vec<i128> = decades
        .chain(binary)
        .flat_map(|it| [it, -it])
        .chain([0])
        .collect();
    numbers.retain(|it| direction * it > direction * from && direction * it <= direction * last);
    numbers.sort_by_key(|it| direction * it);
    numbers
}

fn has_value(survey: &Survey, input: &[u8], field: Id, value: i128) -> bool {
    let lines = Lines::new(input.to_vec());
    let table = survey.table(&lines);
    table.is_some_and(|it| it.values[field].contains(&value))
}

/// Yields the input with `new` in place of each of its words in turn.
fn with_each_word_replaced(input: &[u8], new: String) -> impl Iterator<Item = Vec<u8>> {
    let mut at = 0;
    input.split(u8::is_ascii_whitespace).map(move |word| {
        let edited = [&input[..at], new.as_bytes(), &input[at + word.len()..]].concat();
        at += word.len() + 1;
        edited
    })
}

/// Whether the stated upper bounds of a field can be as large as `value`.
fn can_reach(draft: &Draft<'_>, field: Id, value: i128) -> bool {
    let rules = Rules::new(draft);
    let terms = rules
        .side(field, true)
        .terms
        .into_iter()
        .filter(|it| it.as_shifted().is_some());
    terms
        .filter_map(|term| rules.extreme(term, true))
        .all(|most| most >= value)
}

/// Raises the values that bound a field in all tests, as far as it takes for them to allow `value`.
/// Returns `None` if none was raised.
fn with_room_below(mut draft: Draft<'_>, field: Id, value: i128) -> Option<Draft<'_>> {
    let mut is_raised = false;
    for finding in &draft.findings {
        let Fact::Compare {
            field: bounded,
            relation: Relation::AtMost,
            term,
        } = &finding.fact
        else {
            continue;
        };
        let (ids, is_simple) = (term.ids(), term.as_shifted().is_some());
        let Some(&other) = ids
            .first()
            .filter(|first| *bounded == field && ids.iter().all(|id| id == *first))
        else {
            continue;
        };
        let range = &mut draft.ranges[other];
        let is_enough = |size: i128| term.eval(&|_| Some(size)).is_none_or(|it| it >= value);
        let (mut low, mut high) = (range.low.value, range.high.value);
        if is_enough(low) || !is_enough(high) || !is_simple && low < 0 {
            continue;
        }
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if is_enough(middle) {
                &mut high
            } else {
                &mut low
            }) = middle;
        }
        (range.low.value, is_raised) = (high, true);
    }
    is_raised.then_some(draft)
}

impl Prober<'_> {
    pub(super) fn widen(&mut self, draft: &mut Draft<'_>) -> Result<()> {
        let (survey, layout) = (draft.survey, &draft.survey.layout);
        let fields = layout
            .with_role(Role::Field)
            .chain(layout.with_role(Role::UnstatedCount));
        let (sizes, values): (Vec<Id>, Vec<Id>) = fields.partition(|it| survey.is_size(*it));
        let ends = |fields: &[Id], direction| {
            Vec::from_iter(fields.iter().map(|&field| End { field, direction }))
        };
        // Small sizes come first, as they make all later inputs small. A lower bound may be able
        // to move only after another has, and an upper bound after the size that bounds it.
        let lows = [ends(&sizes, -1), ends(&values, -1)].concat();
        let highs = [ends(&values, 1), ends(&sizes, 1)].concat();
        for end in [lows.clone(), lows, highs.clone(), highs].concat() {
            self.widen_end(draft, end)?;
        }
        for field in sizes.into_iter().filter(|it| survey.is_text(*it)) {
            self.widen_alphabet(draft, field)?;
        }
        Ok(())
    }

    fn widen_end(&mut self, draft: &mut Draft<'_>, end: End) -> Result<()> {
        let (survey, End { field, direction }) = (draft.survey, end);
        let start = *end.of(&mut draft.ranges[field]);
        let rules = Rules::new(draft);
        if start.source == Source::Limit
            || rules.has_no_range(field)
            || rules.side(field, direction > 0).number.is_none()
        {
            return Ok(());
        }
        let last = match (survey.is_size(field), direction > 0) {
            (true, true) => MAX_SIZE + 1,
            (true, false) => i128::from(survey.is_text(field)),
            (false, _) => {
                direction * 10_i128.pow((MAX_VALUE_DIGITS + survey.kinds[field].decimals()).min(35))
            }
        };
        if let Some(bound) = self.limit(draft, end, start.value, last)? {
            *end.of(&mut draft.ranges[field]) = bound;
        }
        Ok(())
    }

    /// Returns the furthest accepted value that was found, unless the validator shows no limit.
    fn limit(
        &mut self,
        draft: &Draft<'_>,
        end: End,
        start: i128,
        last: i128,
    ) -> Result<Option<Bound>> {
        let (is_size, direction) = (draft.survey.is_size(end.field), end.direction);
        let confirmed = |value| {
            Ok(Some(Bound {
                value,
                source: Source::Limit,
            }))
        };
        if direction * start >= direction * last {
            return Ok(None);
        }
        match self.allows(draft, end, start + direction)? {
            Some(false) if self.allows(draft, end, start)? == Some(true) => {
                return confirmed(start);
            }
            Some(true) => {}
            _ => return Ok(None),
        }
        let mut good = start + direction;
        let mut ladder = round_numbers(good, last, direction);
        ladder.extend((ladder.last().unwrap_or(&good) != &last).then_some(last));
        let (mut rest, mut beyond) = (&ladder[..], None);
        while let Some(&value) = rest.get(rest.len() / 2) {
            match self.allows(draft, end, value)? {
                Some(true) => (good, rest) = (value, &rest[rest.len() / 2 + 1..]),
                verdict => {
                    (beyond, rest) = (Some((value, verdict.is_some())), &rest[..rest.len() / 2])
                }
            }
        }
        let mut bad = match beyond {
            Some((value, true)) => value,
            // The other rules allow no more, unless the input would be too large to make.
            Some((value, false)) if self.has_budget() && !(is_size && value > MAX_SIZE / 2) => {
                value
            }
            Some(_) => return Ok(None),
            None if is_size && direction < 0 && good > 0 => return confirmed(good),
            None if is_size && direction < 0 => return self.least_size(draft, end),
            None => return Ok(None),
        };
        let can_bisect =
            good.abs_diff(bad).ilog2() < MAX_BISECTIONS && !(is_size && bad > MAX_BISECTED_SIZE);
        if good + direction != bad && self.allows(draft, end, good + direction)? == Some(true) {
            good += direction * i128::from(can_bisect);
            while can_bisect && good.abs_diff(bad) > 1 {
                let middle = good.midpoint(bad);
                *(if self.allows(draft, end, middle)? == Some(true) {
                    &mut good
                } else {
                    &mut bad
                }) = middle;
            }
        }
        let is_rejected = beyond.is_some_and(|(_, is_rejected)| is_rejected);
        let source = if is_rejected {
            Source::Limit
        } else {
            Source::Accepted
        };
        Ok(Some(Bound {
            value: good,
            source,
        }))
    }

    /// A validator that accepts a count of 0 may just not check it, unless it has an upper limit.
    fn least_size(&mut self, draft: &Draft<'_>, end: End) -> Result<Option<Bound>> {
        let beyond = if draft.survey.layout.role(end.field) == Role::Field {
            MAX_SIZE + 1
        } else {
            0
        };
        let is_checked = self.allows(
            draft,
            End {
                direction: 1,
                ..end
            },
            beyond,
        )? == Some(false);
        Ok(Some(Bound {
            value: i128::from(!is_checked),
            source: if is_checked {
                Source::Limit
            } else {
                Source::Accepted
            },
        }))
    }

    /// Whether the validator accepts this value. Returns `None` if no input with it was made.
    fn allows(&mut self, draft: &Draft<'_>, end: End, value: i128) -> Result<Option<bool>> {
        let (survey, mut verdict) = (draft.survey, None);
        let size = if survey.is_size(end.field) {
            value.max(0)
        } else {
            0
        };
        let tries = if size > MAX_BISECTED_SIZE {
            1
        } else {
            TRIES_PER_VALUE
        };
        let pinned = |room: i128| {
            let (mut pinned, near) = (draft.clone(), value - end.direction * room);
            (pinned.pinned, pinned.groups) = (Some(end.field), &[]);
            pinned.ranges[end.field] = Range::new((near.min(value), near.max(value)));
            pinned
        };
        let raised = (end.direction > 0)
            .then(|| with_room_below(pinned(0), end.field, value))
            .flatten();
        let roomy = (!survey.is_size(end.field)
            && survey.layout.is_run(survey.layout.home(end.field)))
        .then(|| pinned(ROOM));
        for (variant, seeds) in [
            (Some(pinned(0)), tries as u64),
            (roomy, SEEDS_WITH_ROOM),
            (raised, tries as u64),
        ] {
            let Some(spec) = variant
                .filter(|it| can_reach(it, end.field, value))
                .and_then(|it| spec(&it))
            else {
                continue;
            };
            let mut tried = 0;
            for seed in 0..seeds {
                let is_wanted = tried < tries && self.has_budget();
                let Some(input) = is_wanted
                    .then(|| self.input(&spec, seed, Size::TINY, size as usize))
                    .flatten()
                else {
                    break;
                };
                if has_value(survey, &input, end.field, value) {
                    if self.accepts(&input)? {
                        return Ok(Some(true));
                    }
                    (verdict, tried) = (Some(false), tried + 1);
                }
            }
        }
        match verdict {
            Some(false) if self.accepts_in_valid_input(draft, end.field, value)? => Ok(Some(true)),
            _ => Ok(verdict),
        }
    }

    /// If the draft lacks a rule, its inputs are rejected whatever the value. So the value is also
    /// put into inputs that are known to be valid.
    fn accepts_in_valid_input(
        &mut self,
        draft: &Draft<'_>,
        field: Id,
        value: i128,
    ) -> Result<bool> {
        let survey = draft.survey;
        if !self.lacks_a_rule || survey.is_size(field) || !survey.is_integer(field) {
            return Ok(false);
        }
        let mut wider = draft.clone();
        let range = &mut wider.ranges[field];
        range.low.value = range.low.value.min(value);
        range.high.value = range.high.value.max(value);
        let Some(spec) = spec(&wider) else {
            return Ok(false);
        };
        let is_usable =
            |input: &Vec<u8>| has_value(survey, input, field, value) && spec.allows(input, &[]);
        let edited = self.valid_tests.iter().flat_map(|test| {
            let each = with_each_word_replaced(test, value.to_string());
            each.take(MAX_REPLACED_WORDS)
                .filter(is_usable)
                .take(TRIES_PER_VALUE)
        });
        for input in Vec::from_iter(edited.take(2 * TRIES_PER_VALUE)) {
            if self.has_budget() && self.accepts(&input)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds the rest of the digits, or of the small or capital letters, if the validator takes them.
    fn widen_alphabet(&mut self, draft: &mut Draft<'_>, field: Id) -> Result<()> {
        let (column, rules) = (&draft.survey.columns[field], Rules::new(draft));
        let seen = if rules.has(&Fact::Initial(field)) {
            column.later_letters
        } else {
            column.letters()
        };
        let is_listed = rules.has(&Fact::Listed(field));
        for class in [b'a'..=b'z', b'A'..=b'Z', b'0'..=b'9'].map(letters) {
            if is_listed || seen & class == 0 || class & !seen == 0 || !self.has_budget() {
                continue;
            }
            let mut wider = draft.clone();
            wider.added_letters[field] |= class;
            let (mut untried, mut is_accepted) = (class & !seen, true);
            for input in small_inputs(&wider, 200) {
                let lines = Lines::new(input.clone());
                let texts = draft
                    .survey
                    .table(&lines)
                    .map(|mut table| table.texts.swap_remove(field));
                let used = letters(texts.into_iter().flatten().flatten().copied());
                if used & untried != 0 {
                    untried &= !used;
                    is_accepted = self.accepts(&input)?;
                }
                if !is_accepted || untried == 0 {
                    break;
                }
            }
            draft.added_letters[field] |= if is_accepted { class & !untried } else { 0 };
        }
        Ok(())
    }
}
