//! Parses arithmetic and conditions. The number of decimals of each expression is fixed while
//! parsing.

use super::lex::Lexeme;
use super::mistake::Parsed;
use super::parser::Parser;
use crate::spec::expr::{Expr, Operator};
use crate::spec::ids::{BlockId, FieldId};
use crate::spec::model::{Condition, Kind, MAX_DIGITS};

const MAX_OPERANDS: usize = 100;
const MAX_BRACKET_DEPTH: usize = 16;

/// An expression whose value is `expr / 10^decimals`.
#[derive(Clone)]
pub(super) struct Number {
    pub expr: Expr,
    pub decimals: u32,
}

pub(super) enum Term {
    Number(Number),
    Truth(Expr),
}

fn power_of_ten(exponent: u32) -> Expr {
    Expr::Constant(10).with(Operator::Power, Expr::Constant(exponent.into()))
}

fn negated(expr: Expr) -> Expr {
    Expr::Constant(0).with(Operator::Subtract, expr)
}

/// Whether the expression has an operation on constants that overflowed or divided by zero.
fn is_stuck(expr: &Expr) -> bool {
    let Expr::Binary(_, left, right) = expr else {
        return false;
    };
    left.constant().is_some() && right.constant().is_some() || is_stuck(left) || is_stuck(right)
}

impl Number {
    pub(super) fn whole(expr: Expr) -> Self {
        Self { expr, decimals: 0 }
    }

    /// Converts the number to this many decimals, rounding down.
    pub(super) fn floor(self, decimals: u32) -> Expr {
        let factor = power_of_ten(decimals.abs_diff(self.decimals));
        match decimals.cmp(&self.decimals) {
            std::cmp::Ordering::Less => self.expr.with(Operator::Divide, factor),
            std::cmp::Ordering::Equal => self.expr,
            std::cmp::Ordering::Greater => self.expr.with(Operator::Multiply, factor),
        }
    }

    pub(super) fn ceiling(self, decimals: u32) -> Expr {
        if decimals >= self.decimals {
            return self.floor(decimals);
        }
        let expr = negated(self.expr);
        negated(Self { expr, ..self }.floor(decimals))
    }

    /// Applies an operator that needs both sides to have the same number of decimals.
    pub(super) fn aligned(self, operator: Operator, right: Self) -> Self {
        let decimals = self.decimals.max(right.decimals);
        let expr = self.floor(decimals).with(operator, right.floor(decimals));
        Self { expr, decimals }
    }

    fn compared(self, relation: &str, right: Self) -> Expr {
        let decimals = self.decimals.max(right.decimals);
        let (left, right) = (self.floor(decimals), right.floor(decimals));
        match relation {
            "<=" => left.with(Operator::AtMost, right),
            ">=" => right.with(Operator::AtMost, left),
            "<" => left.with(Operator::AtMost, right.plus(-1)),
            ">" => right.plus(1).with(Operator::AtMost, left),
            "!=" => left.with(Operator::Unequal, right),
            _ => left.with(Operator::Equal, right),
        }
    }
}

impl Parser<'_> {
    /// Parses a complete arithmetic expression.
    pub(super) fn number(&mut self) -> Parsed<Number> {
        self.complete(|parser| parser.numeric(Self::sum))
    }

    /// Parses a complete expression without decimals.
    pub(super) fn integer(&mut self) -> Parsed<Expr> {
        let from = self.at;
        match self.number()? {
            Number { expr, decimals: 0 } => Ok(expr),
            _ => self.fail_at(from, "this has decimals; write a whole number"),
        }
    }

    pub(super) fn condition(&mut self) -> Parsed<Condition> {
        let from = self.at;
        let expr = self.complete(|parser| parser.logical(Self::either))?;
        if is_stuck(&expr) {
            let message = "this needs over 36 digits, as the decimals of a product add up; allow fewer decimals";
            return self.fail_at(from, message);
        }
        Ok(Condition {
            expr,
            text: self.text_since(from),
            line: self.line(),
            group: self.group,
            terms: std::mem::take(&mut self.terms),
            tight: Vec::new(),
        })
    }

    fn complete<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.operands = 0;
        self.terms.clear();
        let parsed = parse(self)?;
        let mentions = std::mem::take(&mut self.mentions);
        self.check_single(&mentions, self.block)?;
        Ok(parsed)
    }

    /// Each field must have exactly one value as seen from `block`.
    pub(super) fn check_single(&self, mentions: &[(FieldId, usize)], block: BlockId) -> Parsed {
        for &(field, at) in mentions {
            let field = &self.spec.fields[field];
            let name = &field.name;
            if field.is_array || !self.encloses(field.block, block) {
                let advice = match field.is_index() {
                    true => "use it only in its own array or block".to_owned(),
                    false => format!(
                        "use it in its own block, or write sum({name}), min({name}), max({name}) or {name}[1]"
                    ),
                };
                return self.fail_at(at, format!("{name} has no single value here; {advice}"));
            }
        }
        Ok(())
    }

    pub(super) fn numeric(&mut self, parse: fn(&mut Self) -> Parsed<Term>) -> Parsed<Number> {
        let from = self.at;
        let term = parse(self)?;
        self.as_number(term, from)
    }

    fn as_number(&self, term: Term, from: usize) -> Parsed<Number> {
        match term {
            Term::Number(number) => Ok(number),
            Term::Truth(_) => self.fail_at(from, "this is a condition; write a number here"),
        }
    }

    pub(super) fn logical(&mut self, parse: fn(&mut Self) -> Parsed<Term>) -> Parsed<Expr> {
        let from = self.at;
        let term = parse(self)?;
        self.as_truth(term, from)
    }

    fn as_truth(&self, term: Term, from: usize) -> Parsed<Expr> {
        match term {
            Term::Truth(expr) => Ok(expr),
            Term::Number(_) => self.fail_at(from, "this is a number; compare it, as in `K <= N`"),
        }
    }

    pub(super) fn either(&mut self) -> Parsed<Term> {
        self.joined("or", Operator::Or, |parser| {
            parser.joined("and", Operator::And, Self::negation)
        })
    }

    fn joined(
        &mut self,
        word: &str,
        operator: Operator,
        side: fn(&mut Self) -> Parsed<Term>,
    ) -> Parsed<Term> {
        let from = self.at;
        let mut term = side(self)?;
        while self.eat(word) {
            let left = self.as_truth(term, from)?;
            term = Term::Truth(left.with(operator, self.logical(side)?));
        }
        Ok(term)
    }

    fn negation(&mut self) -> Parsed<Term> {
        if !self.eat("not") {
            return self.comparison();
        }
        let inner = self.logical(Self::comparison)?;
        Ok(Term::Truth(inner.with(Operator::Equal, Expr::Constant(0))))
    }

    /// Comparisons can be chained, as in `1 <= K < N`.
    fn comparison(&mut self) -> Parsed<Term> {
        let relations = ["<=", ">=", "<", ">", "==", "=", "!="].map(|text| (text, text));
        let from = self.at;
        let first = self.sum()?;
        let Some(relation) = self.eat_any(&relations) else {
            return Ok(first);
        };
        let mut latest = self.numeric(Self::sum)?;
        let mut chain = (self.as_number(first, from)?).compared(relation, latest.clone());
        while let Some(relation) = self.eat_any(&relations) {
            let next = self.numeric(Self::sum)?;
            chain = chain.with(Operator::And, latest.compared(relation, next.clone()));
            latest = next;
        }
        Ok(Term::Truth(chain))
    }

    pub(super) fn sum(&mut self) -> Parsed<Term> {
        let operators = [("+", Operator::Add), ("-", Operator::Subtract)];
        self.arithmetic(&operators, |parser| {
            let operators = [
                ("*", Operator::Multiply),
                ("/", Operator::Divide),
                ("%", Operator::Remainder),
            ];
            parser.arithmetic(&operators, Self::signed)
        })
    }

    fn signed(&mut self) -> Parsed<Term> {
        if !self.eat("-") {
            return self.power();
        }
        let Number { expr, decimals } = self.numeric(Self::power)?;
        let expr = negated(expr);
        Ok(Term::Number(Number { expr, decimals }))
    }

    fn power(&mut self) -> Parsed<Term> {
        let from = self.at;
        let base = self.operand()?;
        if !self.eat("^") {
            return Ok(base);
        }
        let base = self.as_number(base, from)?;
        let exponent = self.nested(|parser| parser.numeric(Self::signed))?;
        self.calculate(from, base, Operator::Power, exponent)
    }

    fn arithmetic(
        &mut self,
        operators: &[(&str, Operator)],
        side: fn(&mut Self) -> Parsed<Term>,
    ) -> Parsed<Term> {
        let from = self.at;
        let mut term = side(self)?;
        while let Some(operator) = self.eat_any(operators) {
            let (left, right) = (self.as_number(term, from)?, self.numeric(side)?);
            term = self.calculate(from, left, operator, right)?;
        }
        Ok(term)
    }

    fn calculate(
        &self,
        at: usize,
        left: Number,
        operator: Operator,
        right: Number,
    ) -> Parsed<Term> {
        let decimals = left.decimals + right.decimals;
        let result = match operator {
            Operator::Add | Operator::Subtract => left.aligned(operator, right),
            _ if operator == Operator::Multiply || decimals == 0 => Number {
                expr: left.expr.with(operator, right.expr),
                decimals,
            },
            _ => return self.fail_at(at, "`/`, `%` and `^` take whole numbers; use `*`"),
        };
        if is_stuck(&result.expr) || result.decimals > MAX_DIGITS {
            let message = "this overflows, divides by zero or has a negative power; keep to 36 digits, and write 10^-6 as 1e-6";
            return self.fail_at(at, message);
        }
        Ok(Term::Number(result))
    }

    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.brackets == MAX_BRACKET_DEPTH {
            return self.fail(format!(
                "an expression may nest {MAX_BRACKET_DEPTH} deep; simplify it"
            ));
        }
        self.brackets += 1;
        let parsed = parse(self);
        self.brackets -= 1;
        parsed
    }

    fn operand(&mut self) -> Parsed<Term> {
        self.operands += 1;
        if self.operands > MAX_OPERANDS {
            return self.fail(format!(
                "an expression may have {MAX_OPERANDS} terms; split it"
            ));
        }
        let from = self.at;
        match self.peek() {
            Lexeme::Number(value, decimals) => {
                self.at += 1;
                let expr = Expr::Constant(value);
                Ok(Term::Number(Number { expr, decimals }))
            }
            Lexeme::Symbol("(") => {
                self.at += 1;
                let inner = self.nested(Self::either)?;
                self.expect(")", "N * (N - 1)")?;
                Ok(inner)
            }
            Lexeme::Name(name) => {
                self.at += 1;
                let known_terms = self.terms.len();
                let term = self.nested(|parser| parser.named(name))?;
                let text = self.text_since(from);
                self.terms.truncate(known_terms);
                if let Term::Number(Number { expr, decimals }) = &term
                    && self.terms.iter().all(|(other, ..)| *other != text)
                {
                    self.terms.push((text, expr.clone(), *decimals));
                }
                Ok(term)
            }
            _ => self.expected("a number or a name", "N: 1..2*10^5"),
        }
    }

    fn named(&mut self, name: &str) -> Parsed<Term> {
        let at = self.at - 1;
        if self.eat("(") {
            return match name {
                "prime" => self.prime().map(Term::Truth),
                _ => self.function(name, at).map(Term::Number),
            };
        }
        let field = self.resolve(name)?;
        let kind = self.spec.fields[field].kind.clone();
        let mut expr = Expr::Value(field);
        match &kind {
            Kind::Text(_) => {
                let advice = format!("write len({name}) or count({name}, \"a\")");
                return self.fail_at(at, format!("{name} is a string; {advice}"));
            }
            _ if self.eat("[") => expr = self.element(field, at)?,
            _ => self.mentions.push((field, at)),
        }
        let Kind::Word(words) = &kind else {
            let decimals = kind.decimals();
            return Ok(Term::Number(Number { expr, decimals }));
        };
        let example = format!("{name} == \"{}\"", words[0].0);
        let (equal, unequal) = (Operator::Equal, Operator::Unequal);
        let Some(operator) = self.eat_any(&[("==", equal), ("=", equal), ("!=", unequal)]) else {
            return self.expected("`==` or `!=`", &example);
        };
        let wanted = self.quoted(&example)?;
        let Some(position) = words.iter().position(|(word, _)| word == wanted) else {
            self.at -= 1;
            return self.expected(&format!("one of the words of {name}"), &example);
        };
        let position = Expr::Constant(position as i128);
        Ok(Term::Truth(expr.with(operator, position)))
    }
}
