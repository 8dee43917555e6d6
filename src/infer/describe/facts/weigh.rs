//! Tries the facts on all tests, and decides which of them look like rules of the problem.

use super::check::support;
use super::fact::{Edges, Fact, Property, Quantity, Relation};
use super::propose;
use crate::infer::describe::census::letters;
use crate::infer::describe::layout::{ROOT, Role};
use crate::infer::describe::survey::Survey;
use crate::infer::describe::table::Table;
use crate::infer::describe::term::{Id, Term};

/// One test may follow a pattern for its own reasons, so it counts for no more than this.
const MAX_BITS_PER_TEST: f64 = 10.0;
/// A fact with this much support is kept even if the validator does not enforce it, since
/// statements often guarantee more than validators check.
const CERTAIN_BITS: f64 = 60.0;
/// A bound such as `N*M` is reached by chance where it is smaller than this.
const MIN_TELLING_BOUND: i128 = 6;
const MAX_FEW_WORDS: usize = 12;

/// A fact that holds in every test.
#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub fact: Fact,
    pub bits: f64,
    /// Whether the description has it.
    pub is_stated: bool,
    /// Whether it stays, whatever a validator accepts.
    pub is_certain: bool,
    /// For an upper bound, whether the field comes so close to it that no number need bound it too.
    pub is_only_bound: bool,
}

struct Trial {
    fact: Fact,
    bits: f64,
    /// The tests that have the field.
    tests: usize,
    reaching_tests: usize,
    /// The tests that reach the bound where that is not easily chance.
    telling_tests: usize,
    peak: Option<i128>,
}

/// The facts that have held in all tests so far.
pub(crate) struct Study<'a> {
    survey: &'a Survey,
    trials: Vec<Trial>,
}

impl<'a> Study<'a> {
    pub(crate) fn new(survey: &'a Survey) -> Self {
        let trial = |fact| Trial {
            fact,
            bits: 0.0,
            tests: 0,
            reaching_tests: 0,
            telling_tests: 0,
            peak: None,
        };
        Self {
            survey,
            trials: propose::facts(survey).into_iter().map(trial).collect(),
        }
    }

    /// Small tests should come first, since they rule out most facts cheaply.
    pub(crate) fn add(&mut self, table: &Table<'_>) {
        self.trials.retain_mut(|trial| {
            let Some(support) = support(&trial.fact, self.survey, table) else {
                return false;
            };
            trial.bits += support.bits.min(MAX_BITS_PER_TEST);
            trial.tests += usize::from(!table.values[trial.fact.ids()[0]].is_empty());
            trial.reaching_tests += usize::from(support.reached.is_some());
            trial.telling_tests += usize::from(
                support
                    .reached
                    .is_some_and(|it| it.abs() >= MIN_TELLING_BOUND),
            );
            trial.peak = trial.peak.max(support.peak);
            true
        });
    }

    pub(crate) fn findings(self) -> Vec<Finding> {
        let kept = self.trials.iter().filter(|trial| match trial.fact {
            Fact::Shape(edges, _) => self.best_vertices(edges.scope) == Some(edges),
            _ => trial.tests > 0,
        });
        let mut findings: Vec<Finding> = kept.map(|trial| self.finding(trial)).collect();
        // If a validator lets `K < N` go, `K <= N` must still be there.
        let strict: Vec<(Fact, bool)> = findings
            .iter()
            .filter(|it| it.is_stated)
            .filter_map(|it| Some((looser(&it.fact)?, it.is_only_bound)))
            .collect();
        for finding in &mut findings {
            if let Some((_, is_only_bound)) = strict.iter().find(|(fact, _)| *fact == finding.fact)
            {
                (finding.is_stated, finding.is_only_bound) = (true, *is_only_bound);
            }
        }
        for finding in &mut findings {
            if self.bounds_an_end(&finding.fact) {
                (finding.is_stated, finding.is_certain, finding.is_only_bound) = (true, true, true);
            }
        }
        findings
    }

    /// Whether the fact says that an end of an edge is a vertex. It is needed if no shape is stated.
    fn bounds_an_end(&self, fact: &Fact) -> bool {
        let Fact::Compare {
            field,
            relation: Relation::AtMost,
            term,
        } = fact
        else {
            return false;
        };
        self.best_vertices(self.survey.layout.home(*field))
            .is_some_and(|edges| {
                let mut graphs = self
                    .trials
                    .iter()
                    .filter(|it| it.fact == Fact::Shape(edges, Property::Graph));
                edges.ends.contains(field)
                    && *term == Term::shifted(edges.vertices, edges.first - 1)
                    && graphs.any(|trial| self.is_convincing(trial, *field))
            })
    }

    /// Chooses which value is the number of vertices.
    fn best_vertices(&self, scope: Id) -> Option<Edges> {
        let length = self.survey.layout.slots[scope]
            .length
            .as_ref()
            .and_then(Term::as_shifted);
        let graphs = self.trials.iter().filter_map(|trial| match trial.fact {
            Fact::Shape(edges, Property::Graph)
                if edges.scope == scope && trial.reaching_tests > 0 =>
            {
                Some((edges, trial))
            }
            _ => None,
        });
        let merit = |(edges, trial): &(Edges, &Trial)| {
            (trial.reaching_tests, length != Some((edges.vertices, 0)))
        };
        graphs.rev().max_by_key(merit).map(|(edges, _)| edges)
    }

    fn finding(&self, trial: &Trial) -> Finding {
        let mut fact = trial.fact.clone();
        if let Fact::Cap { limit, .. } = &mut fact {
            *limit = trial.peak.unwrap_or(0);
        }
        let field = fact.ids()[0];
        let is_certain = match &fact {
            Fact::Compare {
                relation: Relation::Equal,
                ..
            } if self.survey.is_text(field) => trial.bits >= 6.0,
            Fact::Compare { .. } => trial.bits >= CERTAIN_BITS && self.is_index(trial),
            Fact::Shape(edges, Property::Connected) if self.is_tree(*edges) => true,
            Fact::Shape(_, Property::Graph) => true,
            Fact::Listed(_) => {
                self.survey.columns[field].foreign_at.is_some()
                    || trial.bits >= CERTAIN_BITS && self.survey.is_text(field)
            }
            _ => trial.bits >= CERTAIN_BITS,
        };
        let share = if self.is_index(trial) { 0.5 } else { 0.9 };
        let comes_close = trial
            .peak
            .is_some_and(|peak| self.survey.extent(field).1 >= share * peak as f64);
        let is_stated = self.is_convincing(trial, field);
        Finding {
            is_stated,
            is_certain: is_certain && is_stated,
            is_only_bound: comes_close && trial.reaching_tests > 0,
            bits: trial.bits,
            fact,
        }
    }

    fn is_tree(&self, edges: Edges) -> bool {
        self.survey.layout.slots[edges.scope].length == Some(Term::shifted(edges.vertices, -1))
    }

    /// Whether the fact looks like "this is the number of one of the N things".
    fn is_index(&self, trial: &Trial) -> bool {
        let Fact::Compare {
            field,
            relation: Relation::AtMost,
            term,
        } = &trial.fact
        else {
            return false;
        };
        let (layout, low) = (&self.survey.layout, self.survey.extent(*field).0);
        term.as_shifted().is_some_and(|(other, offset)| {
            layout.role(other) == Role::Field
                && layout.home(other) != layout.home(*field)
                && (offset == 0 || offset == -1 && low <= 0.0)
                && !self.survey.is_text(*field)
                && 3 * trial.reaching_tests >= trial.tests
        })
    }

    fn is_convincing(&self, trial: &Trial, field: Id) -> bool {
        let (survey, bits) = (self.survey, trial.bits);
        match &trial.fact {
            Fact::Compare { relation, term, .. } => {
                self.is_convincing_bound(trial, field, *relation, term)
            }
            Fact::Total {
                relation: Relation::Equal,
                ..
            } => bits >= 5.0,
            Fact::Total { relation, .. } => {
                *relation == Relation::AtMost
                    && trial.telling_tests >= 3
                    && survey.extent(field).1 > 1.0
            }
            Fact::Cap { quantity, .. } => {
                self.is_convincing_cap(*quantity, trial.peak.unwrap_or(0) as f64)
            }
            Fact::Above { element, .. } => {
                let are_alike = survey.extent(field).1 <= 4.0 * survey.extent(*element).1;
                bits >= 8.0 && trial.reaching_tests > 0 && are_alike && !survey.is_size(field)
            }
            Fact::Distinct(_) => bits >= 4.5,
            Fact::Order { .. } | Fact::Parity { .. } => bits >= 7.0,
            Fact::Prime(_) | Fact::Sequence(..) => bits >= 14.0,
            Fact::PointsDiffer(_) => bits >= 3.0 && survey.layout.home(field) != ROOT,
            Fact::Shape(edges, property) => match property {
                Property::Graph => 3 * trial.reaching_tests >= trial.tests,
                Property::Connected => self.is_tree(*edges) || bits >= 3.0,
                Property::Simple | Property::SimpleDirected => bits >= 1.0,
                Property::Forest | Property::AcyclicDirected | Property::Unrepeated => bits >= 5.0,
                Property::Rooted => bits >= 8.0,
            },
            Fact::Parents { .. } => bits >= 2.0,
            Fact::Letter {
                letter, relation, ..
            } => {
                *relation == Relation::Equal
                    && bits
                        >= if letter.is_ascii_uppercase()
                            && survey.columns[field].letters() & letters(*b".#") != 0
                        {
                            1.0
                        } else {
                            7.0
                        }
            }
            Fact::Initial(_) => {
                let column = &survey.columns[field];
                let is_numeral = column.letters() & !letters(b'0'..=b'9') == 0
                    && column.letters().count_ones() > 2;
                let is_apart = |class: std::ops::RangeInclusive<u8>| {
                    let class = letters(class);
                    column.initials & !class == 0 && column.later_letters & class == 0
                };
                is_apart(b'A'..=b'Z')
                    || bits >= 6.0 && column.initials & column.later_letters == 0
                    || is_numeral && column.initials & letters(*b"0") == 0
            }
            Fact::Listed(_) => self.is_convincing_list(trial, field),
        }
    }

    fn is_convincing_bound(
        &self,
        trial: &Trial,
        field: Id,
        relation: Relation,
        term: &Term,
    ) -> bool {
        let (survey, layout, bits) = (self.survey, &self.survey.layout, trial.bits);
        let Some((other, offset)) = term.as_shifted() else {
            return match relation {
                Relation::Unequal => bits >= 5.0,
                Relation::Equal => bits >= 10.0 && trial.telling_tests >= 2,
                _ => {
                    bits >= 3.0
                        && trial.telling_tests
                            >= if layout.is_run(layout.home(field)) {
                                2.max(trial.tests / 4)
                            } else {
                                2
                            }
                }
            };
        };
        let (is_position, is_beside) = (
            layout.role(other) != Role::Field,
            layout.home(other) == layout.home(field),
        );
        let is_reached = trial.reaching_tests > 0;
        let is_outward = matches!(
            (relation, offset),
            (Relation::AtMost, 1) | (Relation::AtLeast, -1)
        );
        let (own, others) = (
            survey.extent(field).1.abs() + 1.0,
            survey.extent(other).1.abs() + 1.0,
        );
        let are_alike = own.max(others) <= 4.0 * own.min(others);
        match relation {
            Relation::Equal if survey.is_text(field) => {
                bits >= if offset == 0 && !survey.is_text(other) {
                    1.5
                } else {
                    5.0
                } && (!survey.is_text(other)
                    || is_beside
                    || survey.extent(field).0 < survey.extent(field).1)
            }
            Relation::Equal => {
                bits >= 9.0 && (is_position || survey.extent(field).0 < survey.extent(field).1)
            }
            Relation::Unequal if is_position => bits >= 10.0,
            // The ends of an edge come first on their line.
            Relation::Unequal
                if layout
                    .fields_of(layout.home(field))
                    .starts_with(&[other, field])
                    && self.best_vertices(layout.home(field)).is_some() =>
            {
                bits >= 1.0
            }
            Relation::Unequal => {
                bits >= if layout.home(field) == ROOT { 2.0 } else { 5.0 } && are_alike
            }
            _ if is_outward => trial.telling_tests >= 2 && bits >= 3.0,
            _ if is_position => {
                trial.reaching_tests >= 2 && bits >= 12.0 && relation == Relation::AtMost
            }
            _ if self.is_index(trial) => true,
            _ if is_beside && layout.slots[layout.home(field)].is_rows => {
                bits >= 4.0 && (are_alike || trial.telling_tests >= 2)
            }
            Relation::AtLeast if !is_beside || survey.is_size(field) => {
                trial.reaching_tests >= 2 && bits >= 5.0
            }
            _ if is_reached => bits >= 1.5,
            _ => bits >= 4.0 && are_alike || bits >= 12.0 && !is_beside,
        }
    }

    /// A cap is stated if the other bounds alone would allow far more than any test has.
    fn is_convincing_cap(&self, quantity: Quantity, peak: f64) -> bool {
        let most = |id: Id| self.survey.extent(id).1;
        match quantity {
            Quantity::Product(left, right) => {
                peak >= 1000.0
                    && most(left) * most(right) >= 4.0 * peak
                    && self.are_nested(left, right)
            }
            // Only a validator can tell this from a cap on the sum.
            Quantity::Line(_) => false,
            Quantity::Sum(field) => {
                let length = self.survey.layout.slots[self.survey.layout.home(field)]
                    .length
                    .as_ref();
                let passes = length
                    .and_then(|it| it.eval(&|id| Some(most(id).max(0.0) as i128)))
                    .unwrap_or(0) as f64;
                let slack = if self.survey.is_size(field) {
                    4.0
                } else {
                    1000.0
                };
                peak >= 1000.0 && passes * most(field) >= slack * peak
            }
        }
    }

    /// Whether two sizes multiply in the size of the input, as the sides of a grid do.
    fn are_nested(&self, one: Id, other: Id) -> bool {
        let slots = &self.survey.layout.slots;
        let counts = |id: Id, scope: Id| {
            slots[scope]
                .length
                .as_ref()
                .is_some_and(|it| it.ids().contains(&id))
        };
        let is_within = |inner: Id, outer: Id| {
            (0..slots.len()).any(|id| {
                let is_measured =
                    counts(inner, id) || !slots[inner].is_count && self.survey.is_text(id);
                is_measured && (counts(outer, slots[id].home) || counts(outer, id))
            })
        };
        is_within(one, other) || is_within(other, one)
    }

    fn is_convincing_list(&self, trial: &Trial, field: Id) -> bool {
        let (column, (low, high)) = (&self.survey.columns[field], self.survey.extent(field));
        let word_count = column.words.as_ref().map_or(0, |words| words.len());
        let (is_few, repeats) = (
            word_count <= MAX_FEW_WORDS,
            column.word_count / word_count.max(1),
        );
        if !self.survey.is_text(field) {
            let has_gaps = high - low + 1.0 > word_count as f64;
            return is_few
                && has_gaps
                && repeats >= 30
                && trial.tests >= 3
                && self.survey.is_integer(field);
        }
        let has_any = |class: &[u8]| column.letters() & letters(class.iter().copied()) != 0;
        let is_measured = high > 1.0 && self.trials.iter().any(|it| {
            matches!(it.fact, Fact::Compare { field: own, relation: Relation::Equal, .. } if own == field) && self.is_convincing(it, field)
        });
        let is_command = column.letters() & !letters(b'A'..=b'Z') == 0
            && low >= 2.0
            && column.letters().count_ones() >= 6
            && word_count <= 5
            && trial.tests < column.word_count;
        // Random letters would not make a time, a date or a fraction.
        let has_pattern = has_any(b"0123456789")
            && (has_any(b":/.,-+()^*=")
                || column.number_count > 0
                    && column.number_count < column.word_count
                    && has_any(b"xX?"));
        column.foreign_at.is_some()
            || !is_measured
                && (is_few && (repeats >= 3 || high == 1.0) || is_command || has_pattern)
    }
}

/// Returns `K <= N` for `K <= N - 1`, and likewise for a lower bound.
fn looser(fact: &Fact) -> Option<Fact> {
    let Fact::Compare {
        field,
        relation,
        term,
    } = fact
    else {
        return None;
    };
    let (other, offset) = term.as_shifted()?;
    matches!(
        (relation, offset),
        (Relation::AtMost, -1) | (Relation::AtLeast, 1)
    )
    .then(|| Fact::Compare {
        field: *field,
        relation: *relation,
        term: Term::Value(other),
    })
}
