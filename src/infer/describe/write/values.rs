//! Writes one value with its range and its rules.

use super::literal::{alphabet, number, quoted};
use crate::infer::describe::census::{self, Kind};
use crate::infer::describe::facts::Fact;
use crate::infer::describe::layout::{Item, Length, Role};
use crate::infer::describe::lines::quotable;
use crate::infer::describe::term::{Id, Term};
use crate::spec::Sequence;

use super::statements::Writer;

impl Writer<'_> {
    /// Call this after all that may use the index has been written.
    pub(super) fn span(&self, scope: Id, length: &Length) -> String {
        match length {
            Length::Open { count, .. } => self.range(*count),
            Length::Counted(term) => {
                let count = self.term(term, self.layout.home(scope));
                match self.indexed.borrow().contains(&scope) {
                    true => format!("{} = 1..{count}", self.names[scope]),
                    false => count,
                }
            }
        }
    }

    pub(super) fn item(&self, item: &Item) -> String {
        let (field, name) = (item.field(), &self.names[item.field()]);
        match item {
            Item::Single(_) => match self
                .rules
                .equal_term(field)
                .filter(|_| self.draft.survey.is_text(field))
            {
                Some(length) => {
                    let length = self.term(length, self.layout.home(field));
                    format!(
                        "{name}[{length}]: chars {}{}",
                        self.letters(field),
                        self.run_rules(field)
                    )
                }
                None => format!("{name}: {}", self.rule(field)),
            },
            Item::Array { scope, length, .. } => {
                let rule = match self.rules.array_kind(field) {
                    Some((kind, 1)) => kind.to_owned(),
                    Some((kind, first)) => format!("{kind} from {first}"),
                    None => self.rule(field),
                };
                let conditions = self.value_conditions(field).join(" and ");
                let rule = match conditions.is_empty() {
                    true => rule,
                    false => format!("{rule} where {conditions}"),
                };
                let values = if matches!(length, Length::Open { .. }) {
                    " values"
                } else {
                    ""
                };
                format!("{name}[{}{values}]: {rule}", self.span(*scope, length))
            }
        }
    }

    pub(super) fn rule(&self, field: Id) -> String {
        let words = self.draft.survey.columns[field].words.as_ref();
        if let Some(words) = words.filter(|_| self.rules.has(&Fact::Listed(field))) {
            let words: Vec<String> = words
                .iter()
                .filter_map(|word| quotable(word))
                .map(quoted)
                .collect();
            let is_distinct = self.rules.has(&Fact::Distinct(vec![field]));
            return words.join(" | ") + if is_distinct { " distinct" } else { "" };
        }
        let range = self.range(field);
        let rule = match self.draft.survey.kinds[field] {
            Kind::Text => format!("string {range} of {}", self.letters(field)),
            Kind::INTEGER => range,
            Kind::Number {
                min_decimals,
                decimals,
            } if min_decimals == decimals => format!("real {range} with {decimals} decimals"),
            Kind::Number {
                min_decimals,
                decimals,
            } => format!("real {range} with {min_decimals}..{decimals} decimals"),
        };
        rule + &self.run_rules(field)
    }

    pub(super) fn letters(&self, field: Id) -> String {
        let (column, added) = (
            &self.draft.survey.columns[field],
            self.draft.added_letters[field],
        );
        // A few long numerals have all the digits, but start with only a few of them.
        let nonzero = census::letters(b'1'..=b'9');
        let is_numeral =
            column.later_letters == census::letters(b'0'..=b'9') && column.initials & !nonzero == 0;
        let letters = match self.rules.has(&Fact::Initial(field)) {
            true => format!(
                "{} starting with {}",
                alphabet(column.later_letters | added),
                alphabet(if is_numeral { nonzero } else { column.initials })
            ),
            false => alphabet(column.letters() | added),
        };
        let mut sequences = Sequence::ALL.into_iter().rev();
        match sequences.find(|it| self.rules.has(&Fact::Sequence(field, *it))) {
            Some(rule) => format!("{letters} {}", rule.word()),
            None => letters,
        }
    }

    pub(super) fn run_rules(&self, field: Id) -> String {
        let is_distinct = self.rules.has(&Fact::Distinct(vec![field]));
        let order = [true, false].into_iter().find(|it| {
            self.rules.has(&Fact::Order {
                field,
                is_rising: *it,
            })
        });
        let word = match (order, is_distinct) {
            _ if self.rules.equal_term(field).is_some() && !self.draft.survey.is_text(field) => "",
            (Some(true), true) => " increasing",
            (Some(true), false) => " sorted",
            (Some(false), true) => " decreasing",
            (Some(false), false) => " nonincreasing",
            (None, true) => " distinct",
            (None, false) => "",
        };
        word.to_owned()
    }

    pub(super) fn range(&self, field: Id) -> String {
        let (scope, decimals) = (
            self.layout.home(field),
            self.draft.survey.kinds[field].decimals(),
        );
        if let Some(term) = self.rules.equal_term(field) {
            return self.term(term, scope);
        }
        let [low, high] = [(false, "max"), (true, "min")].map(|(is_high, function)| {
            let side = self.rules.side(field, is_high);
            let terms = side.terms.iter().map(|term| self.term(term, scope));
            match &Vec::from_iter(terms.chain(side.number.map(|it| number(it, decimals))))[..] {
                [only] => only.clone(),
                all => format!("{function}({})", all.join(", ")),
            }
        });
        if low == high {
            low
        } else {
            format!("{low}..{high}")
        }
    }

    /// Writes a term as it is seen from inside `scope`.
    pub(super) fn term(&self, term: &Term, scope: Id) -> String {
        let index = |scope: Id| {
            self.indexed.borrow_mut().insert(scope);
            self.names[scope].clone()
        };
        let text = term.text(&|id| match self.layout.role(id) {
            Role::Repeat | Role::Array => index(id),
            _ if !self.layout.encloses(self.layout.home(id), scope) => {
                format!("{}[{}]", self.names[id], index(scope))
            }
            _ => self.value(id),
        });
        text.strip_prefix("0-")
            .map_or(text.clone(), |rest| format!("-{rest}"))
    }

    pub(super) fn value(&self, field: Id) -> String {
        match self.draft.survey.is_text(field) {
            true => format!("len({})", self.names[field]),
            false => self.names[field].clone(),
        }
    }
}
