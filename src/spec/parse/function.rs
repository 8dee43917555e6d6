//! Parses functions and elements of arrays. A function over many values reads a view.

use super::expression::Number;
use super::mistake::Parsed;
use super::parser::Parser;
use crate::spec::expr::{Expr, Operator, Summary};
use crate::spec::ids::{FieldId, ViewId};
use crate::spec::model::{Kind, ROOT, View};

impl Parser<'_> {
    /// Parses what follows `name(`.
    pub(super) fn function(&mut self, name: &str, at: usize) -> Parsed<Number> {
        let result = match name {
            "abs" => {
                let Number { expr, decimals } = self.numeric(Self::sum)?;
                let expr = Expr::Abs(Box::new(expr));
                Number { expr, decimals }
            }
            "len" => {
                let field = self.string("len(S)")?;
                self.mentions.push((field, self.at - 1));
                Number::whole(Expr::Value(field))
            }
            "count" if !self.sees(1, ",") => {
                let known_mentions = self.mentions.len();
                let truth = self.logical(Self::either)?;
                Number::whole(self.over_all(truth, Summary::Sum, known_mentions, at)?)
            }
            "count" => {
                let example = "count(S, \"ab\")";
                let field = self.string(example)?;
                self.expect(",", example)?;
                let letters = Expr::Letters(field, self.alphabet()?);
                Number::whole(Expr::Summary(self.view(letters, field), Summary::Sum))
            }
            "sum" => self.summary(Summary::Sum, Operator::Add, at)?,
            "min" => self.summary(Summary::Min, Operator::Min, at)?,
            "max" => self.summary(Summary::Max, Operator::Max, at)?,
            _ => {
                return self.fail_at(
                    at,
                    "no such function; use abs, count, len, max, min, prime or sum",
                );
            }
        };
        self.expect(")", "min(N, 100)")?;
        Ok(result)
    }

    /// Parses what follows `prime(`.
    pub(super) fn prime(&mut self) -> Parsed<Expr> {
        let from = self.at;
        let Number { expr, decimals: 0 } = self.numeric(Self::sum)? else {
            return self.fail_at(from, "this has decimals; only a whole number can be prime");
        };
        self.expect(")", "prime(P)")?;
        Ok(Expr::Prime(Box::new(expr)))
    }

    fn string(&mut self, example: &str) -> Parsed<FieldId> {
        let name = self.name(example)?;
        let field = self.resolve(name)?;
        match self.spec.fields[field].kind {
            Kind::Text(_) => Ok(field),
            _ => self.fail_at(self.at - 1, format!("{name} is not a string; name one")),
        }
    }

    /// Parses `sum`, `min` or `max`. It ranges over its arguments if there are several, and
    /// otherwise over all the values of its one argument.
    fn summary(&mut self, summary: Summary, operator: Operator, at: usize) -> Parsed<Number> {
        let known_mentions = self.mentions.len();
        let mut number = self.numeric(Self::sum)?;
        if self.sees(0, ",") {
            while self.eat(",") {
                number = number.aligned(operator, self.numeric(Self::sum)?);
            }
            return Ok(number);
        }
        let expr = self.over_all(number.expr, summary, known_mentions, at)?;
        Ok(Number { expr, ..number })
    }

    /// Summarises all the values of `each`. Its fields are the entries of `mentions` from
    /// `known_mentions` on.
    fn over_all(
        &mut self,
        each: Expr,
        summary: Summary,
        known_mentions: usize,
        at: usize,
    ) -> Parsed<Expr> {
        if each.views().next().is_some() {
            let message = "this cannot hold sum, min, max, count or an element; use plain values";
            return self.fail_at(at, message);
        }
        let mut mentions = self.mentions.split_off(known_mentions);
        let latest = mentions.iter().map(|(field, _)| *field).max();
        let Some(trigger) = latest.filter(|field| self.has_many_values(*field)) else {
            let message = "there is only one value here; move this after the block that repeats it";
            return self.fail_at(at, message);
        };
        mentions.retain(|(field, _)| *field != trigger);
        self.check_single(&mentions, self.spec.fields[trigger].block)?;
        Ok(Expr::Summary(self.view(each, trigger), summary))
    }

    fn has_many_values(&self, field: FieldId) -> bool {
        let field = &self.spec.fields[field];
        !field.is_index() && (field.is_array || !self.encloses(field.block, self.block))
    }

    /// Parses what follows `name[`.
    pub(super) fn element(&mut self, field: FieldId, at: usize) -> Parsed<Expr> {
        if !self.has_many_values(field) {
            return self.fail_at(at, "there is only one value here; remove the `[...]`");
        }
        let index = self.numeric(Self::sum)?.floor(0);
        self.expect("]", "A[i]")?;
        let numbered = self.first_indices.iter().find(|(id, _)| *id == field);
        let first = numbered.map_or(Expr::Constant(1), |(_, first)| first.clone());
        let view = self.view(Expr::Value(field), field);
        self.spec.views[view].is_indexed = true;
        let position = index.with(Operator::Subtract, first);
        Ok(Expr::At(view, Box::new(position)))
    }

    /// Returns the view over the innermost block that encloses both the trigger and the current
    /// position.
    fn view(&mut self, expr: Expr, trigger: FieldId) -> ViewId {
        let home = self.spec.fields[trigger].block;
        let shared = |block: &usize| self.encloses(*block, self.block);
        let scope = self.ancestors(home).find(shared).unwrap_or(ROOT);
        let is_same = |view: &View| view.expr == expr && view.scope == scope;
        if let Some(id) = self.spec.views.iter().position(is_same) {
            return id;
        }
        let id = self.spec.views.len();
        self.spec.fields[trigger].views.push(id);
        self.spec.blocks[scope].views.push(id);
        self.spec.views.push(View {
            expr,
            trigger,
            scope,
            is_indexed: false,
        });
        id
    }
}
