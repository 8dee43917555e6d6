//! Writes the rules that need a `require` or a `distinct` line.

use super::literal::{alphabet, number};
use crate::infer::describe::facts::{Fact, Quantity, Relation};
use crate::infer::describe::term::Id;

use super::statements::{OBSERVED, Writer};

impl Writer<'_> {
    /// Returns the conditions on each single value of a field.
    pub(super) fn value_conditions(&self, id: Id) -> Vec<String> {
        let (name, is_prime) = (&self.names[id], self.rules.has(&Fact::Prime(id)));
        self.lines_of_stated(|fact| match fact {
            Fact::Compare {
                field,
                relation: Relation::Unequal,
                term,
            } if *field == id => {
                let is_implied = term.as_shifted().is_some_and(|(other, offset)| {
                    offset == 0 && self.rules.are_ordered(id, other, -1)
                });
                (!is_implied)
                    .then(|| format!("{name} != {}", self.term(term, self.layout.home(id))))
            }
            // A test may well lack the prime 2.
            Fact::Parity { field, remainder } if *field == id && !is_prime => {
                Some(format!("{name} % 2 == {remainder}"))
            }
            Fact::Prime(field) if *field == id => Some(format!("prime({name})")),
            _ => None,
        })
    }

    /// Writes the conditions whose last value is this field.
    pub(super) fn conditions(&mut self, last: Id) {
        if !self.draft.survey.is_element(last) {
            for condition in self.value_conditions(last) {
                self.say(format!("require {condition}"), OBSERVED);
            }
        }
        let (scope, name) = (self.layout.home(last), |id: &Id| self.names[*id].clone());
        let is_edge = self.graphs.iter().any(|graph| graph.edges.scope == scope);
        let condition = |fact: &Fact| match fact {
            Fact::Above {
                field,
                element,
                gap,
            } if *field == last => {
                let is_implied = *gap == 0
                    && self.rules.has(&Fact::Above {
                        field: last,
                        element: *element,
                        gap: 1,
                    });
                let symbol = if *gap == 0 { ">=" } else { ">" };
                (!is_implied)
                    .then(|| format!("require {} {symbol} max({})", name(field), name(element)))
            }
            Fact::Cap {
                quantity: Quantity::Product(left, right),
                limit,
            } if *right == last => Some(format!(
                "require {} * {} <= {}",
                name(left),
                name(right),
                number(*limit, 0)
            )),
            Fact::PointsDiffer(fields) if fields[3] == last => {
                let [x1, y1, x2, y2] = fields.each_ref().map(name);
                Some(format!("require {x1} != {x2} or {y1} != {y2}"))
            }
            Fact::Distinct(fields)
                if fields.len() > 1 && fields.last() == Some(&last) && !is_edge =>
            {
                let is_part = |it: &Fact| matches!(it, Fact::Distinct(part) if part.len() < fields.len() && part.iter().all(|id| fields.contains(id)));
                let is_implied = self.rules.stated.iter().any(|it| is_part(&it.fact));
                (!is_implied).then(|| {
                    format!(
                        "distinct {}",
                        Vec::from_iter(fields.iter().map(name)).join(", ")
                    )
                })
            }
            Fact::Letter { field, .. } if *field == last && !self.layout.slots[scope].is_rows => {
                self.letter_count(fact)
            }
            _ => None,
        };
        for line in self.lines_of_stated(condition) {
            self.say(line, OBSERVED);
        }
    }

    /// Writes the conditions on all the values that a field has in one run.
    pub(super) fn totals(&mut self, summed: Id) {
        let scope = self.layout.home(summed);
        let sum = format!("require sum({})", self.value(summed));
        let condition = |fact: &Fact| match fact {
            Fact::Cap {
                quantity: Quantity::Sum(field),
                limit,
            } if *field == summed => Some(format!("{sum} <= {}", number(*limit, 0))),
            Fact::Cap {
                quantity: Quantity::Line(field),
                limit,
            } if *field == summed => Some(format!(
                "require sum({} + 1) <= {}",
                self.value(summed),
                number(*limit, 0)
            )),
            Fact::Total {
                field,
                relation,
                term,
            } if *field == summed => {
                let equal = Fact::Total {
                    field: summed,
                    relation: Relation::Equal,
                    term: term.clone(),
                };
                (*fact == equal || !self.rules.has(&equal)).then(|| {
                    format!(
                        "{sum} {} {}",
                        relation.symbol(),
                        self.term(term, self.layout.home(scope))
                    )
                })
            }
            Fact::Letter { field, .. } if *field == summed && self.layout.slots[scope].is_rows => {
                self.letter_count(fact)
            }
            _ => None,
        };
        for line in self.lines_of_stated(condition) {
            self.say(line, OBSERVED);
        }
    }

    fn lines_of_stated(&self, line: impl Fn(&Fact) -> Option<String>) -> Vec<String> {
        let stated = self.rules.stated.iter();
        stated.filter_map(|it| line(&it.fact)).collect()
    }

    pub(super) fn letter_count(&self, fact: &Fact) -> Option<String> {
        let Fact::Letter {
            field,
            letter,
            relation,
        } = *fact
        else {
            return None;
        };
        let is_implied = relation != Relation::Equal
            && self.rules.has(&Fact::Letter {
                field,
                letter,
                relation: Relation::Equal,
            });
        (!is_implied).then(|| {
            format!(
                "require count({}, {}) {} 1",
                self.names[field],
                alphabet(1 << letter),
                relation.symbol()
            )
        })
    }
}
