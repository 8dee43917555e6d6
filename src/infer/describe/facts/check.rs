//! Checks a fact on one input, and estimates how easily it could hold there by accident.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashSet;
use foldhash::quality::FixedState;

use super::fact::{Fact, Quantity, Relation};
use super::graph;
use super::support::{Support, total};
use crate::infer::describe::census::letters;
use crate::infer::describe::layout::Role;
use crate::infer::describe::lines::number;
use crate::infer::describe::survey::Survey;
use crate::infer::describe::table::{Table, extent};
use crate::infer::describe::term::{Id, Term};
use crate::spec::{Sequence, is_prime};

/// A sample often has `1 2 3 4` for no reason, so such a run shorter than this proves nothing.
const MIN_COUNTING_RUN: usize = 10;
/// The estimates look at no more values of a run than this.
const MAX_WEIGHED_VALUES: usize = 2000;

pub(crate) fn holds(fact: &Fact, survey: &Survey, table: &Table<'_>) -> bool {
    support(fact, survey, table).is_some()
}

/// Returns `None` if the fact does not hold.
pub(super) fn support(fact: &Fact, survey: &Survey, table: &Table<'_>) -> Option<Support> {
    let field = *fact.ids().first()?;
    let (scope, values, texts) = (
        survey.layout.home(field),
        &table.values[field],
        &table.texts[field],
    );
    let (outer, column) = (survey.layout.home(scope), &survey.columns[field]);
    let sum = |run: Range<usize>| {
        values[run]
            .iter()
            .try_fold(0_i128, |sum, it| sum.checked_add(*it))
    };
    let runs = table.runs(scope);
    match fact {
        Fact::Compare { relation, term, .. } => compare(survey, table, field, *relation, term),
        Fact::Total { relation, term, .. } => total(runs.enumerate().map(|(outer_pass, run)| {
            let (is_several, limit, sum) = (
                run.len() > 1,
                table.eval(term, outer, outer_pass)?,
                sum(run)?,
            );
            let reached = (sum == limit && is_several).then_some(limit);
            relation.holds(sum, limit).then(|| Support {
                reached,
                ..Support::of(reached.map_or(0.0, equality_bits))
            })
        })),
        Fact::Above { element, gap, .. } => {
            let above = |(run, value): (Range<usize>, &i128)| {
                let (count, (_, most)) = (run.len(), extent(&table.values[*element][run])?);
                let reached = (*value == most + gap).then_some(*value);
                (*value >= most + gap).then(|| Support {
                    reached,
                    ..Support::of((count as f64 + 1.0).log2().min(2.0))
                })
            };
            total(
                table
                    .runs(survey.layout.home(*element))
                    .zip(values)
                    .map(above),
            )
        }
        Fact::Cap { quantity, limit } => {
            let capped = |value: Option<i128>| {
                value.filter(|it| it <= limit).map(|peak| Support {
                    peak: Some(peak),
                    ..Support::default()
                })
            };
            match quantity {
                Quantity::Sum(_) => total(runs.map(sum).map(capped)),
                Quantity::Line(_) => {
                    total(runs.map(|run| capped(sum(run.clone()).map(|it| it + run.len() as i128))))
                }
                Quantity::Product(left, _) => total(
                    table.values[*left]
                        .iter()
                        .zip(values)
                        .map(|(left, right)| capped(left.checked_mul(*right))),
                ),
            }
        }
        Fact::Distinct(fields) => total(runs.map(|run| distinct(survey, table, fields, run))),
        Fact::Order { is_rising, .. } => total(runs.map(|run| order(&values[run], *is_rising))),
        Fact::Parity { remainder, .. } => values
            .iter()
            .all(|it| it.rem_euclid(2) == *remainder)
            .then(|| {
                // Setters like round numbers, and those are even.
                let telling = values
                    .iter()
                    .take(MAX_WEIGHED_VALUES)
                    .filter(|it| **it % 10 != 0 && it.abs() > 2);
                Support::of(telling.collect::<HashSet<_>>().len() as f64)
            }),
        Fact::Prime(_) => values
            .iter()
            .all(|it| is_prime(*it) == Some(true))
            .then(|| {
                let different = HashSet::from_iter(values.iter().take(MAX_WEIGHED_VALUES));
                Support::of(
                    different
                        .iter()
                        .map(|it| (**it as f64).ln().log2().max(0.0))
                        .sum(),
                )
            }),
        Fact::Sequence(_, rule) => total(texts.iter().map(|text| {
            let choices = f64::from(column.letters().count_ones().max(2));
            let bits = match rule {
                Sequence::Changing => {
                    -(1.0 - 1.0 / choices).log2() * text.len().saturating_sub(1) as f64
                }
                Sequence::Balanced => {
                    1.5 * (memchr::memchr_iter(b'(', text).count() as f64 + 1.0).log2()
                }
            };
            rule.holds(text).then(|| Support::of(bits))
        })),
        Fact::PointsDiffer(fields) => total((0..values.len()).map(|pass| {
            let [x1, y1, x2, y2] = fields.map(|it| table.values[it][pass]);
            let width = x1.abs_diff(x2).max(y1.abs_diff(y2)) as f64;
            ((x1, y1) != (x2, y2)).then(|| Support::of(0.2 / (width * width)))
        })),
        Fact::Shape(edges, property) => graph::shape(table, outer, *edges, *property),
        Fact::Parents { root, .. } => graph::parents(table, scope, field, *root),
        Fact::Letter {
            letter, relation, ..
        } => {
            let in_rows = |rows: &[&[u8]]| {
                let count: usize = rows
                    .iter()
                    .map(|row| memchr::memchr_iter(*letter, row).count())
                    .sum();
                let cells: usize = rows.iter().map(|row| row.len()).sum();
                relation
                    .holds(count as i128, 1)
                    .then(|| Support::of((cells as f64 / 2.0).log2().max(0.0)))
            };
            match survey.layout.slots[scope].is_rows {
                true => total(runs.map(|run| in_rows(&texts[run]))),
                false => total(texts.chunks(1).map(in_rows)),
            }
        }
        Fact::Initial(_) => {
            let fits = |text: &&[u8]| {
                letters(text.first().copied()) & !column.initials == 0
                    && letters(text.iter().skip(1).copied()) & !column.later_letters == 0
            };
            texts
                .iter()
                .all(fits)
                .then(|| Support::of(texts.len() as f64))
        }
        Fact::Listed(_) => {
            let words = column.words.as_ref()?;
            let decimals = survey.kinds[field].decimals();
            let scaled = |word: &Vec<u8>| {
                number(word).map(|(digits, own)| digits * 10_i128.pow(decimals - own))
            };
            let is_listed = match survey.is_text(field) {
                true => texts.iter().all(|text| words.contains(*text)),
                false => {
                    let listed: HashSet<i128> = words.iter().filter_map(scaled).collect();
                    values.iter().all(|value| listed.contains(value))
                }
            };
            is_listed.then(|| Support::of(values.len() as f64 / words.len().max(1) as f64))
        }
    }
}

fn equality_bits(value: i128) -> f64 {
    (value.unsigned_abs() as f64 + 1.0).log2()
}

fn compare(
    survey: &Survey,
    table: &Table<'_>,
    field: Id,
    relation: Relation,
    term: &Term,
) -> Option<Support> {
    let (layout, values) = (&survey.layout, &table.values[field]);
    let scope = layout.home(field);
    let (low, high) = survey.extent(field);
    // Sizes in tests are spread evenly on a logarithmic scale, more than on a linear one.
    let share_below = |limit: f64| (limit - low + 1.0).max(1.0).ln() / (high - low + 2.0).ln();
    let within = |values: &[i128], limit: i128, is_weighed: bool| {
        let holds = values.iter().all(|value| relation.holds(*value, limit));
        let bits_each = || match relation {
            Relation::AtMost => -share_below(limit as f64 + 1.0).clamp(0.5, 1.0).log2(),
            Relation::AtLeast => -(1.0 - share_below(limit as f64)).clamp(0.5, 1.0).log2(),
            Relation::Equal => equality_bits(limit),
            Relation::Unequal => 1.0 / (1.0 + values[0].abs().max(limit.abs()) as f64),
        };
        holds.then(|| Support {
            bits: if is_weighed {
                bits_each() * values.len() as f64
            } else {
                0.0
            },
            reached: values.contains(&limit).then_some(limit),
            peak: Some(limit),
        })
    };
    let ids = term.ids();
    // `N*M` says nothing new where one of them is 1.
    let telling = |support: Support, pass: usize| {
        let is_plain = |id: &Id| table.eval(&Term::Value(*id), scope, pass) == support.reached;
        let is_idle =
            support.reached.is_some() && term.as_shifted().is_none() && ids.iter().any(is_plain);
        Support {
            reached: support.reached.filter(|_| !is_idle),
            ..support
        }
    };
    let varies = |id: &Id| {
        *id == scope
            || layout.role(*id) == Role::Field
                && !layout.encloses(layout.home(*id), layout.home(scope))
    };
    let is_per_pass =
        relation == Relation::Unequal || !layout.is_run(scope) || ids.iter().any(varies);
    total(table.runs(scope).filter(|run| !run.is_empty()).map(|run| {
        match is_per_pass {
            false => within(
                &values[run.clone()],
                table.eval(term, scope, run.start)?,
                true,
            )
            .map(|it| telling(it, run.start)),
            true => {
                let is_counting = ids.contains(&scope) && is_counting(&values[run.clone()]);
                let pass = |pass: usize| {
                    within(
                        &values[pass..=pass],
                        table.eval(term, scope, pass)?,
                        pass < MAX_WEIGHED_VALUES,
                    )
                    .map(|it| telling(it, pass))
                };
                total(run.map(pass)).map(|support| {
                    if is_counting {
                        Support::default()
                    } else {
                        support
                    }
                })
            }
        }
    }))
}

fn is_counting(values: &[i128]) -> bool {
    let steps_by = |step: i128| values.windows(2).all(|pair| pair[1] - pair[0] == step);
    values.len() < MIN_COUNTING_RUN && (steps_by(1) || steps_by(-1))
}

fn order(values: &[i128], is_rising: bool) -> Option<Support> {
    let (mut steps, mut bits) = (1.0_f64, 0.0);
    for pair in values.windows(2).filter(|pair| pair[0] != pair[1]) {
        if (pair[0] < pair[1]) != is_rising {
            return None;
        }
        if bits < MAX_WEIGHED_VALUES as f64 {
            steps += 1.0;
            bits += steps.log2();
        }
    }
    // Samples are often sorted only to be easy to read.
    Some(Support::of(match values.len() {
        _ if is_counting(values) => bits.min(1.0),
        ..MIN_COUNTING_RUN => bits.min(4.0),
        _ => bits,
    }))
}

fn distinct(
    survey: &Survey,
    table: &Table<'_>,
    fields: &[Id],
    run: Range<usize>,
) -> Option<Support> {
    let (count, first) = (run.len(), fields[0]);
    if count < 2 {
        return Some(Support::default());
    }
    let choices = |field: &Id| match survey.is_text(*field) {
        true => {
            let total_length: i128 = table.values[*field][run.clone()].iter().sum();
            let letters = f64::from(survey.columns[*field].letters().count_ones());
            letters.powf(total_length as f64 / count as f64)
        }
        false => extent(&table.values[*field][run.clone()])
            .map_or(1.0, |(low, high)| (high - low) as f64 + 1.0),
    };
    let choices = fields
        .iter()
        .map(choices)
        .product::<f64>()
        .max(count as f64);
    let key = |field: Id, pass: usize| match survey.is_text(field) {
        true => i128::from(FixedState::default().hash_one(table.texts[field][pass])),
        false => table.values[field][pass],
    };
    let row = |pass| [0, 1, 2, 3].map(|at| fields.get(at).map_or(0, |field| key(*field, pass)));
    let is_distinct = has_no_repeat(run.clone().map(row));
    let is_plain = fields.len() == 1 && !survey.is_text(first);
    let bits = match (count * count) as f64 / choices * 0.72 {
        _ if is_plain && is_counting(&table.values[first][run.clone()]) => 0.5,
        // The values fill their range, as in a permutation.
        bits if is_plain && choices == count as f64 && count >= 3 => bits + 2.0,
        // Setters who allow repeats usually test them, and names and points are often distinct.
        bits => bits + if is_plain { 0.2 } else { 0.6 },
    };
    is_distinct.then(|| Support::of(bits))
}

fn has_no_repeat<T: Eq + std::hash::Hash>(mut values: impl Iterator<Item = T>) -> bool {
    let mut seen = HashSet::default();
    values.all(|value| seen.insert(value))
}
