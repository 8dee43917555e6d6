//! Sorts the stated facts by what they are about, and leaves out those that others imply.

use crate::infer::describe::draft::Draft;
use crate::infer::describe::facts::{Edges, Fact, Finding, Property, Relation};
use crate::infer::describe::layout::Role;
use crate::infer::describe::term::{Id, Term};

/// More terms than this on one side of a range are hard to read, and mostly chance.
const MAX_TERMS: usize = 2;

pub(crate) struct Rules<'a> {
    draft: &'a Draft<'a>,
    pub stated: Vec<&'a Finding>,
}

/// One side of a range: a number, other values, or both.
pub(crate) struct Side<'a> {
    pub number: Option<i128>,
    pub terms: Vec<&'a Term>,
}

pub(super) struct Graph {
    pub edges: Edges,
    /// The words up to `graph` or `tree`.
    pub kind: String,
    pub is_tree: bool,
    pub is_directed: bool,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(draft: &'a Draft<'a>) -> Self {
        Self {
            draft,
            stated: draft.stated(),
        }
    }

    pub(crate) fn has(&self, fact: &Fact) -> bool {
        self.stated.iter().any(|it| it.fact == *fact)
    }

    fn comparisons(
        &self,
        id: Id,
        wanted: Relation,
    ) -> impl Iterator<Item = (&'a Term, &'a Finding)> + Clone {
        self.stated
            .iter()
            .filter_map(move |finding| match &finding.fact {
                Fact::Compare {
                    field,
                    relation,
                    term,
                } if (*field, *relation) == (id, wanted) => Some((term, *finding)),
                _ => None,
            })
    }

    pub(crate) fn equal_term(&self, field: Id) -> Option<&'a Term> {
        let layout = &self.draft.survey.layout;
        // Of two values that are always equal, the one that counts nothing is the grid's width.
        let cost = |term: &&Term| {
            let ids = term.ids();
            (
                term.as_shifted().map_or(9, |(_, offset)| offset.abs()),
                ids.iter().any(|id| layout.slots[*id].is_count),
            )
        };
        self.comparisons(field, Relation::Equal)
            .map(|(term, _)| term)
            .min_by_key(cost)
    }

    /// Returns the least `k` for which `left <= right + k` is stated, whichever is read first.
    fn slack(&self, left: Id, right: Id) -> Option<i128> {
        let offsets = |field, relation, other, sign: i128| {
            let shifts = self
                .comparisons(field, relation)
                .filter_map(|(term, _)| term.as_shifted());
            shifts
                .filter(move |(id, _)| *id == other)
                .map(move |(_, offset)| sign * offset)
        };
        let direct = offsets(left, Relation::AtMost, right, 1).chain(offsets(
            left,
            Relation::Equal,
            right,
            1,
        ));
        direct
            .chain(offsets(right, Relation::AtLeast, left, -1))
            .chain(offsets(right, Relation::Equal, left, -1))
            .min()
    }

    pub(super) fn are_ordered(&self, one: Id, other: Id, most_slack: i128) -> bool {
        [self.slack(one, other), self.slack(other, one)]
            .into_iter()
            .flatten()
            .any(|it| it <= most_slack)
    }

    /// The least and the greatest value of a term that rises with its values, as far as the ranges tell.
    pub(crate) fn extreme(&self, term: &Term, is_high: bool) -> Option<i128> {
        let layout = &self.draft.survey.layout;
        term.eval(&|id| match (&layout.slots[id].length, is_high) {
            (Some(length), true) => self.extreme(length, true),
            (Some(_), false) => Some(1),
            (None, true) => Some(self.draft.ranges[id].high.value),
            (None, false) => Some(self.draft.ranges[id].low.value),
        })
    }

    pub(crate) fn side(&self, field: Id, is_high: bool) -> Side<'a> {
        let (range, sign) = (self.draft.ranges[field], if is_high { 1 } else { -1 });
        let number = if is_high {
            range.high.value
        } else {
            range.low.value
        };
        let all = self.comparisons(
            field,
            if is_high {
                Relation::AtMost
            } else {
                Relation::AtLeast
            },
        );
        let slack = |near: Id, far: Id| {
            if is_high {
                self.slack(near, far)
            } else {
                self.slack(far, near)
            }
        };
        let shifts = all.clone().filter_map(|(term, _)| term.as_shifted());
        let is_implied = |term: &Term| {
            term.as_shifted().is_some_and(|(far, offset)| {
                shifts.clone().any(|(near, own)| match near == far {
                    true => sign * own < sign * offset,
                    // Two values that bound each other would both be left out.
                    false => slack(near, far).is_some_and(|it| {
                        sign * own + it <= sign * offset
                            && (near < far || slack(far, near).is_none())
                    }),
                })
            })
        };
        let is_idle = |term: &Term, finding: &Finding| {
            let is_beyond = self
                .extreme(term, !is_high)
                .is_some_and(|it| sign * it >= sign * number);
            term.as_shifted().is_some() && is_beyond && !(is_high && finding.is_only_bound)
        };
        let mut kept: Vec<_> = all
            .clone()
            .filter(|(term, finding)| !is_implied(term) && !is_idle(term, finding))
            .collect();
        kept.sort_by(|one, other| other.1.bits.total_cmp(&one.1.bits));
        kept.truncate(MAX_TERMS);
        let replaces_number = |(term, finding): &(&Term, &Finding)| {
            let is_within = self
                .extreme(term, is_high)
                .is_some_and(|it| sign * it <= sign * number);
            is_high && finding.is_only_bound && self.draft.pinned != Some(field)
                || is_within && term.as_shifted().is_some()
        };
        Side {
            number: (!kept.iter().any(replaces_number)).then_some(number),
            terms: kept.into_iter().map(|(term, _)| term).collect(),
        }
    }

    /// Returns the graphs whose shape says more than bounds on the ends would.
    pub(super) fn graphs(&self) -> Vec<Graph> {
        let listed = self.stated.iter().filter_map(|it| match it.fact {
            Fact::Shape(edges, Property::Graph) => self.graph(edges),
            _ => None,
        });
        listed.collect()
    }

    fn graph(&self, edges: Edges) -> Option<Graph> {
        let (layout, [from, to]) = (&self.draft.survey.layout, edges.ends);
        let has = |property| self.has(&Fact::Shape(edges, property));
        let is_ordered = self.are_ordered(from, to, 0);
        let is_tree = has(Property::Connected)
            && layout.slots[edges.scope].length == Some(Term::shifted(edges.vertices, -1));
        let is_acyclic_directed =
            has(Property::AcyclicDirected) && !is_ordered && !has(Property::Forest);
        let is_simple = has(Property::Simple) || has(Property::SimpleDirected);
        let is_directed = match is_tree {
            true => has(Property::Rooted),
            false => {
                is_acyclic_directed || is_simple && !has(Property::Simple) && !has(Property::Forest)
            }
        };
        // Ranges over an array look like the edges of a simple graph.
        let has_elements = layout
            .with_role(Role::Array)
            .chain(layout.with_role(Role::Repeat))
            .any(|scope| {
                scope != edges.scope
                    && layout.slots[scope].length == Some(Term::Value(edges.vertices))
            });
        let are_ranges = is_ordered && has_elements && !has(Property::Connected);
        let words = [
            (is_simple, "simple "),
            (!is_simple && has(Property::Unrepeated), "unrepeated "),
            (
                !is_simple
                    && self.has(&Fact::Compare {
                        field: to,
                        relation: Relation::Unequal,
                        term: Term::Value(from),
                    }),
                "loopless ",
            ),
            (has(Property::Connected), "connected "),
            (has(Property::Forest) || is_acyclic_directed, "acyclic "),
        ];
        let words: String = words
            .into_iter()
            .filter(|(is_true, _)| *is_true)
            .map(|(_, word)| word)
            .collect();
        let is_fixed = edges.ends.iter().any(|end| self.equal_term(*end).is_some());
        (!words.is_empty() && !are_ranges && !is_fixed).then(|| Graph {
            edges,
            kind: if is_tree {
                "tree".to_owned()
            } else {
                words + "graph"
            },
            is_tree,
            is_directed,
        })
    }

    /// Whether the description writes no range for this field.
    pub(crate) fn has_no_range(&self, field: Id) -> bool {
        self.has(&Fact::Listed(field))
            || self.equal_term(field).is_some()
            || self
                .graphs()
                .iter()
                .any(|graph| graph.edges.ends.contains(&field))
            || self.array_kind(field).is_some()
    }

    /// Returns `permutation` or `parents` with its first value, if the array is one.
    pub(super) fn array_kind(&self, field: Id) -> Option<(&'static str, i128)> {
        let survey = self.draft.survey;
        let length = survey.layout.slots[survey.layout.home(field)]
            .length
            .as_ref()
            .filter(|_| survey.is_element(field))?;
        let (first, high) = (self.draft.ranges[field].low.value, self.side(field, true));
        let last = length
            .as_shifted()
            .map(|(count, offset)| Term::shifted(count, offset + first.clamp(0, 1) - 1));
        let is_full = match length {
            Term::Constant(length) => high.number == Some(length + first.clamp(0, 1) - 1),
            _ => last.is_some_and(|last| high.terms.contains(&&last)),
        };
        let is_sorted = [true, false]
            .into_iter()
            .any(|is_rising| self.has(&Fact::Order { field, is_rising }));
        if is_full
            && matches!(first, 0..=1)
            && survey.is_integer(field)
            && !is_sorted
            && self.has(&Fact::Distinct(vec![field]))
        {
            return Some(("permutation", first));
        }
        let follows_position = high
            .terms
            .iter()
            .any(|term| term.ids().contains(&survey.layout.home(field)));
        let mut roots = (0..=1).filter(|root| self.has(&Fact::Parents { field, root: *root }));
        roots
            .next()
            .filter(|_| !follows_position)
            .map(|root| ("parents", root))
    }
}
