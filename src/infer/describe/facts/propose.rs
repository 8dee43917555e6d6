//! Lists the facts that are worth trying on the tests.

use super::fact::{Edges, Fact, Property, Quantity, Relation};
use crate::infer::describe::layout::Role;
use crate::infer::describe::survey::Survey;
use crate::infer::describe::term::{Id, Operator, Term};
use crate::spec::Sequence;

/// A field is compared with at most this many of the latest values, and with the counts.
const MAX_NEIGHBOURS: usize = 6;
const MAX_COUNTS: usize = 4;
/// In a larger alphabet, some letter occurs once by chance.
const MAX_MARKED_LETTERS: u32 = 12;

pub(super) fn facts(survey: &Survey) -> Vec<Fact> {
    let (layout, mut facts) = (&survey.layout, Vec::new());
    for field in layout
        .with_role(Role::Field)
        .filter(|it| survey.columns[*it].word_count > 0)
    {
        facts.extend(comparisons(survey, field));
        facts.extend(of_run(survey, field));
        facts.extend(of_value(survey, field));
    }
    for scope in
        (0..layout.slots.len()).filter(|it| matches!(layout.role(*it), Role::Root | Role::Repeat))
    {
        facts.extend(of_line(survey, scope));
        facts.extend(of_edges(survey, scope));
    }
    facts
}

/// Returns the earlier values that a field may depend on.
fn neighbours(survey: &Survey, field: Id) -> Vec<Id> {
    let decimals = survey.kinds[field].decimals();
    let mut visible = survey.layout.visible_from(field);
    visible.retain(|other| survey.kinds[*other].decimals() == decimals);
    let first_near = visible.len().saturating_sub(MAX_NEIGHBOURS);
    let counts = visible[..first_near]
        .iter()
        .filter(|it| survey.is_size(**it));
    counts
        .take(MAX_COUNTS)
        .chain(&visible[first_near..])
        .copied()
        .collect()
}

fn comparisons(survey: &Survey, field: Id) -> Vec<Fact> {
    use Relation::{AtLeast, AtMost, Equal, Unequal};
    let (layout, home, is_whole) = (
        &survey.layout,
        survey.layout.home(field),
        survey.kinds[field].decimals() == 0,
    );
    let near = neighbours(survey, field);
    let paired = layout.with_role(Role::Field).filter(|other| {
        *other < field
            && layout.home(*other) != home
            && layout.are_paired(layout.home(*other), home)
            && survey.kinds[*other] == survey.kinds[field]
            && !survey.is_text(field)
    });
    let position = (layout.is_run(home)
        && is_whole
        && layout.slots[home].length.as_ref().is_some_and(|length| {
            length
                .ids()
                .iter()
                .all(|id| layout.role(*id) != Role::UnstatedCount)
        }))
    .then_some(home);
    let mut terms = Vec::new();
    for other in near.iter().copied().chain(paired).chain(position) {
        let shifts = [
            (AtMost, -1),
            (AtMost, 1),
            (AtLeast, 1),
            (AtLeast, -1),
            (Equal, -1),
            (Equal, 1),
        ];
        terms.extend([AtMost, AtLeast, Equal].map(|relation| (relation, Term::Value(other))));
        terms.extend(
            shifts
                .into_iter()
                .filter(|_| is_whole)
                .map(|(relation, by)| (relation, Term::shifted(other, by))),
        );
    }
    let integers: Vec<Id> = near
        .iter()
        .copied()
        .filter(|it| survey.is_integer(*it))
        .collect();
    for (index, &other) in integers.iter().enumerate().filter(|_| is_whole) {
        let half = Term::Value(other).with(Operator::Divide, Term::Constant(2));
        let square = Term::between(other, Operator::Multiply, other);
        let ordered_pairs = Term::Value(other).with(Operator::Multiply, Term::shifted(other, -1));
        let (twice, power) = (Term::times(2, other), Term::power_of_two(other));
        let uppers = [
            half,
            twice.clone(),
            square,
            ordered_pairs,
            Term::triangle(other, -1),
            Term::triangle(other, 1),
            power.clone(),
            power.clone().plus(-1),
        ];
        terms.extend(uppers.map(|term| (AtMost, term)));
        terms.extend([(AtLeast, twice.clone()), (Equal, twice), (Equal, power)]);
        terms.push((
            AtLeast,
            Term::Constant(0).with(Operator::Subtract, Term::Value(other)),
        ));
        for &earlier in &integers[..index] {
            let between = |operator| Term::between(earlier, operator, other);
            let rest = between(Operator::Subtract);
            let uppers = [
                between(Operator::Multiply),
                between(Operator::Add),
                rest.clone().plus(1),
                rest,
            ];
            terms.extend(uppers.map(|term| (AtMost, term)));
            terms.push((Equal, between(Operator::Multiply)));
        }
        terms.extend(
            position.map(|position| (AtMost, Term::between(other, Operator::Subtract, position))),
        );
    }
    if !survey.is_text(field) {
        let beside = near.iter().filter(|other| {
            layout.home(**other) == home && survey.kinds[**other] == survey.kinds[field]
        });
        terms.extend(beside.map(|other| (Unequal, Term::Value(*other))));
        let (low, high) = survey.extent(field);
        // Nobody points to themselves. Numbers may start from 0.
        let own_number = position.map(|it| Term::shifted(it, -i128::from(low == 0.0)));
        terms.extend(
            own_number
                .filter(|_| low >= 0.0)
                .map(|term| (Unequal, term)),
        );
        terms.extend((low < 0.0 && high > 0.0).then_some((Unequal, Term::Constant(0))));
    }
    let compare = |(relation, term)| Fact::Compare {
        field,
        relation,
        term,
    };
    terms.into_iter().map(compare).collect()
}

/// Facts about all the values that a field has in one array or repeat.
fn of_run(survey: &Survey, field: Id) -> Vec<Fact> {
    let (layout, home) = (&survey.layout, survey.layout.home(field));
    if !layout.is_run(home) {
        return Vec::new();
    }
    let mut facts = vec![Fact::Distinct(vec![field])];
    if !survey.is_text(field) {
        facts.extend([true, false].map(|is_rising| Fact::Order { field, is_rising }));
    }
    let (low, _) = survey.extent(field);
    if survey.kinds[field].decimals() == 0 && low >= 0.0 {
        facts.push(Fact::Cap {
            quantity: Quantity::Sum(field),
            limit: i128::MAX,
        });
        if survey.is_text(field) && survey.is_element(field) {
            facts.push(Fact::Cap {
                quantity: Quantity::Line(field),
                limit: i128::MAX,
            });
        }
        let outer = neighbours(survey, field)
            .into_iter()
            .filter(|it| layout.home(*it) != home && survey.is_integer(*it));
        for term in outer.map(Term::Value) {
            let total = |relation| Fact::Total {
                field,
                relation,
                term: term.clone(),
            };
            facts.extend([Relation::AtMost, Relation::AtLeast, Relation::Equal].map(total));
        }
    }
    let length = layout.slots[home]
        .length
        .as_ref()
        .and_then(Term::as_shifted);
    if survey.is_element(field) && survey.is_integer(field) && matches!(length, Some((_, -1))) {
        facts.extend([0, 1].map(|root| Fact::Parents { field, root }));
    }
    facts
}

fn of_value(survey: &Survey, field: Id) -> Vec<Fact> {
    let (column, mut facts) = (&survey.columns[field], Vec::new());
    if column.words.is_some() && !survey.layout.slots[field].is_count {
        facts.push(Fact::Listed(field));
    }
    if survey.is_integer(field) {
        facts.extend([0, 1].map(|remainder| Fact::Parity { field, remainder }));
        let (low, high) = survey.extent(field);
        facts.extend((low < high).then_some(Fact::Prime(field)));
    }
    if survey.is_text(field) {
        facts.extend(Sequence::ALL.map(|rule| Fact::Sequence(field, rule)));
    }
    let layout = &survey.layout;
    let is_earlier_run = |element: &Id| {
        let run = layout.home(*element);
        *element < field
            && layout.is_run(run)
            && layout.home(run) == layout.home(field)
            && survey.is_integer(*element)
    };
    for element in layout
        .with_role(Role::Field)
        .filter(is_earlier_run)
        .filter(|_| survey.is_integer(field))
    {
        facts.extend([1, 0].map(|gap| Fact::Above {
            field,
            element,
            gap,
        }));
    }
    if survey.is_text(field) && column.later_letters != 0 && column.initials != column.later_letters
    {
        facts.push(Fact::Initial(field));
    }
    if survey.is_text(field)
        && !survey.is_element(field)
        && (2..=MAX_MARKED_LETTERS).contains(&column.letters().count_ones())
    {
        for letter in (0..128).filter(|letter| column.letters() >> letter & 1 == 1) {
            facts.extend(
                [Relation::Equal, Relation::AtLeast].map(|relation| Fact::Letter {
                    field,
                    letter,
                    relation,
                }),
            );
        }
    }
    facts
}

/// Facts about several fields of one scope.
fn of_line(survey: &Survey, scope: Id) -> Vec<Fact> {
    let (layout, mut facts) = (&survey.layout, Vec::new());
    let fields = layout.fields_of(scope);
    let counts: Vec<Id> = fields
        .iter()
        .copied()
        .filter(|it| layout.slots[*it].is_count || is_width(survey, *it))
        .collect();
    for (index, right) in counts.iter().enumerate().take(MAX_COUNTS) {
        let cap = |left: &Id| Fact::Cap {
            quantity: Quantity::Product(*left, *right),
            limit: i128::MAX,
        };
        facts.extend(counts[..index].iter().map(cap));
    }
    let numbers: Vec<Id> = fields
        .iter()
        .copied()
        .filter(|it| !survey.is_text(*it))
        .collect();
    if layout.slots[scope].is_rows {
        let widths =
            (2..=numbers.len().min(4)).filter(|width| *width == 2 || *width == numbers.len());
        facts.extend(widths.map(|width| Fact::Distinct(numbers[..width].to_vec())));
        // A card is a number and a suit.
        let has_words = numbers.len() < fields.len() && (2..=4).contains(&fields.len());
        facts.extend(has_words.then(|| Fact::Distinct(fields.clone())));
    }
    if let Ok(points) = <[Id; 4]>::try_from(&numbers[..]) {
        facts.push(Fact::PointsDiffer(points));
    }
    facts
}

/// Whether a value is the length of some string, as far as their ranges tell.
fn is_width(survey: &Survey, id: Id) -> bool {
    let mut fields = survey.layout.with_role(Role::Field);
    survey.is_integer(id)
        && fields.any(|text| {
            text > id && survey.is_text(text) && survey.extent(text).1 == survey.extent(id).1
        })
}

fn of_edges(survey: &Survey, scope: Id) -> Vec<Fact> {
    use Property::{
        AcyclicDirected, Connected, Forest, Graph, Rooted, Simple, SimpleDirected, Unrepeated,
    };
    let layout = &survey.layout;
    let is_counted = layout.slots[scope]
        .length
        .iter()
        .flat_map(Term::ids)
        .all(|id| layout.role(id) == Role::Field);
    let [from, to, ..] = layout.fields_of(scope)[..] else {
        return Vec::new();
    };
    let least = survey.extent(from).0.min(survey.extent(to).0);
    if !(layout.slots[scope].is_rows
        && is_counted
        && survey.is_integer(from)
        && survey.is_integer(to)
        && least >= 0.0)
    {
        return Vec::new();
    }
    let mut facts = Vec::new();
    for vertices in neighbours(survey, from)
        .into_iter()
        .filter(|it| survey.is_integer(*it))
    {
        let edges = Edges {
            scope,
            ends: [from, to],
            vertices,
            first: i128::from(least > 0.0),
        };
        let properties = [
            Graph,
            Simple,
            SimpleDirected,
            Unrepeated,
            Connected,
            Forest,
            AcyclicDirected,
            Rooted,
        ];
        facts.extend(properties.map(|property| Fact::Shape(edges, property)));
    }
    facts
}
