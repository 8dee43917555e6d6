//! Parses a line of values: their names, lengths, kinds and rules.

use super::lex::{Lexeme, MAX_DECIMALS};
use super::mistake::Parsed;
use super::parser::Parser;
use super::range::plain_range;
use crate::spec::alphabet::Alphabet;
use crate::spec::expr::Expr;
use crate::spec::ids::{BlockId, FieldId};
use crate::spec::model::{
    Array, Bound, Field, Item, Kind, Range, Repeat, Role, Rule, Span, Statement,
};
use crate::spec::sequence::Sequence;

const EXAMPLE: &str = "N: 1..100";

impl Parser<'_> {
    pub(super) fn input_line(&mut self) -> Parsed {
        if !self.is_grid() {
            return self.items(Vec::new());
        }
        // `G[R][C]: ...` is `repeat R { G[C]: ... }`.
        let at = self.at;
        self.at += 2;
        let body = self.open(true)?;
        let span = self.span()?;
        self.expect("]", "G[R][C]: 0..9")?;
        let row = self.declaration(at)?;
        self.push(Statement::Line(vec![row]));
        self.close();
        self.push_repeat(Repeat {
            span,
            body,
            ending: None,
            graph: None,
        });
        Ok(())
    }

    fn is_grid(&self) -> bool {
        let is_open = |ahead: &usize| {
            let lexeme = self.token(self.at + ahead).lexeme;
            !matches!(lexeme, Lexeme::Break | Lexeme::End | Lexeme::Symbol(":"))
        };
        let mut head = (2..).take_while(is_open);
        matches!(self.peek(), Lexeme::Name(_))
            && self.sees(1, "[")
            && head.any(|ahead| self.sees(ahead, "]") && self.sees(ahead + 1, "["))
    }

    /// Parses the rest of a line that starts with `items`.
    pub(super) fn items(&mut self, mut items: Vec<Item>) -> Parsed {
        while items.is_empty() || self.eat(",") {
            if matches!(items.last(), Some(Item::Single(field)) if self.holds_spaces(*field)) {
                return self.fail("a string that may hold spaces ends its line; remove this");
            }
            if let Lexeme::Quoted(_) = self.peek() {
                items.push(Item::Literal(self.word()?));
                continue;
            }
            // In `X, Y: 1..9` each name reads the same rule.
            let mut names = vec![self.at];
            self.name(EXAMPLE)?;
            while self.eat(",") {
                names.push(self.at);
                self.name("X, Y: 1..100")?;
            }
            let rule = self.at;
            for &at in &names {
                self.at = rule;
                let item = self.declaration(at)?;
                let is_alone = match &item {
                    Item::Single(field) => self.holds_spaces(*field),
                    _ => true,
                };
                if is_alone && names.len() > 1 {
                    return self.fail_at(at, "these names cannot share a rule; give each its own");
                }
                let is_open = |it: &Item| matches!(it, Item::Array(array) if array.count.is_some());
                if matches!(item, Item::Array(_)) && items.iter().any(is_open) {
                    let message = "no array can follow one with `values`; give the first a count, like `N: 1..9, A[N]: 0..9`";
                    return self.fail_at(at, message);
                }
                items.push(item);
            }
        }
        self.push(Statement::Line(items));
        Ok(())
    }

    fn holds_spaces(&self, field: FieldId) -> bool {
        matches!(self.spec.fields[field].kind, Kind::Text(letters) if letters.contains(b' '))
    }

    pub(super) fn word(&mut self) -> Parsed<String> {
        let word = self.quoted("\"YES\" | \"NO\"")?;
        if word.contains(' ') {
            return self.fail_at(self.at - 1, "a word has no spaces; quote each by itself");
        }
        Ok(word.to_owned())
    }

    /// Parses what follows the name at the token `at`: `: RULE` or `[SPAN]: RULE`.
    fn declaration(&mut self, at: usize) -> Parsed<Item> {
        let name = self.token(at);
        let mut field = Field {
            name: self.source.text[name.start..name.end].to_owned(),
            ..Field::default()
        };
        if !self.eat("[") {
            self.expect(":", EXAMPLE)?;
            self.kind_and_rule(&mut field, self.nearest_repeat(self.block).is_some())?;
            return self.declare(at, field).map(Item::Single);
        }
        let count = self.unstated_length(at, &field.name)?;
        // The index can be named only inside this block.
        let index_block = self.open(false)?;
        let span = match count {
            Some(count) => self.span_counted_by(count),
            None => self.span()?,
        };
        self.expect("]", "A[N]: 1..100")?;
        self.expect(":", "A[N]: 1..100")?;
        if count.is_some() && self.sees(0, "chars") {
            return self
                .fail("`chars` needs one length; write it like `S: string 1..9 of \"a-z\"`");
        }
        if self.eat("chars") {
            self.close();
            self.letters(&mut field)?;
            let texts = [span.text.clone(), span.text];
            let range = plain_range(span.count.clone(), span.count, texts);
            let has_run = self.nearest_repeat(self.block).is_some();
            field.rules = vec![self.rule(Some(range), &field.kind, has_run)?];
            return self.declare(at, field).map(Item::Single);
        }
        field.is_array = true;
        let root = self.array_rule(&mut field, &span)?;
        self.close();
        let field = self.declare(at, field)?;
        if self.holds_spaces(field) {
            return self.fail_at(
                at,
                "strings that may hold spaces need a line each; use `repeat`",
            );
        }
        self.element_condition(field, index_block)?;
        self.number_from(field, &span);
        let array = Array {
            field,
            span,
            root,
            count,
        };
        Ok(Item::Array(Box::new(array)))
    }

    /// Parses `where CONDITION`, if that comes next. In it the array's name stands for one element.
    fn element_condition(&mut self, field: FieldId, index_block: BlockId) -> Parsed {
        if !self.eat("where") {
            return Ok(());
        }
        (self.block, self.spec.fields[field].is_array) = (index_block, false);
        let mut condition = self.condition()?;
        self.close();
        self.spec.fields[field].is_array = true;
        self.learn_from(&mut condition);
        self.spec.fields[field].condition = Some(Box::new(condition));
        Ok(())
    }

    /// Parses `1..9 values`, if that comes next, and returns the field that holds the length.
    fn unstated_length(&mut self, at: usize, name: &str) -> Parsed<Option<FieldId>> {
        let is_in_head = |ahead: &usize| {
            let lexeme = self.token(self.at + ahead).lexeme;
            !matches!(lexeme, Lexeme::Break | Lexeme::End | Lexeme::Symbol(":"))
        };
        let is_last_word = |ahead| self.sees(ahead, "values") && self.sees(ahead + 1, "]");
        let follows_value = |ahead: usize| {
            let before = self.token(self.at + ahead - 1).lexeme;
            !matches!(before, Lexeme::Symbol(symbol) if symbol != ")" && symbol != "]")
        };
        let mut head = (1..).take_while(is_in_head);
        if !head.any(|ahead| is_last_word(ahead) && follows_value(ahead)) {
            return Ok(None);
        }
        let mut count = self.unstated_count(&format!("the length of {name}"))?;
        count.role = Role::Count;
        self.expect("values", "A[1..100 values]: 0..9")?;
        self.declare(at, count).map(Some)
    }

    /// Lets `A[i]` use the numbering that the array was declared with.
    pub(super) fn number_from(&mut self, field: FieldId, span: &Span) {
        if let Some((_, first @ Expr::Constant(_))) = &span.index {
            self.first_indices.push((field, first.clone()));
        }
    }

    /// Parses an array's rule. If the array lists parents, returns the root.
    fn array_rule(&mut self, field: &mut Field, span: &Span) -> Parsed<Option<i128>> {
        let Some(is_tree) = self.eat_any(&[("permutation", false), ("parents", true)]) else {
            return self.kind_and_rule(field, true).map(|()| None);
        };
        let first = match self.eat("from") {
            false => 1,
            true => match self.integer()?.constant() {
                Some(first @ 0..=1) => first,
                _ => return self.fail_at(self.at - 1, "write `from 0` or `from 1`"),
            },
        };
        let extra = first - i128::from(!is_tree);
        let last_text = match extra {
            0 => span.text.clone(),
            _ => format!("{}{extra:+}", span.text),
        };
        let last = span.count.clone().plus(extra);
        let range = plain_range(Expr::Constant(first), last, [first.to_string(), last_text]);
        field.rules = vec![Rule {
            range: Some(range),
            distinct: !is_tree,
            ..Rule::default()
        }];
        Ok(is_tree.then_some(first))
    }

    fn kind_and_rule(&mut self, field: &mut Field, has_run: bool) -> Parsed {
        let mut range = None;
        if ["chars", "permutation", "parents"]
            .iter()
            .any(|word| self.sees(0, word))
        {
            return self.fail(format!("this needs a length; write `{}[N]`", field.name));
        } else if let Lexeme::Quoted(_) = self.peek() {
            field.kind = self.words(&field.name)?;
        } else if self.eat("string") {
            range = Some(self.range(0)?);
            self.expect("of", "S: string 1..100 of \"a-z\"")?;
            self.letters(field)?;
        } else if self.eat("real") {
            // The number of decimals is written after the range, but is needed to read the range.
            let from = self.at;
            self.range_ends()?;
            field.kind = self.decimals()?;
            let after = std::mem::replace(&mut self.at, from);
            range = Some(self.range(field.kind.decimals())?);
            self.at = after;
        } else {
            range = Some(self.range(0)?);
        }
        let range = range.map(|range| self.aimed(range, field));
        field.rules = vec![self.rule(range, &field.kind, has_run)?];
        Ok(())
    }

    fn letters(&mut self, field: &mut Field) -> Parsed {
        field.kind = Kind::Text(self.alphabet()?);
        if self.eat("starting") {
            self.expect("with", "S: string 1..9 of \"0-9\" starting with \"1-9\"")?;
            field.initial = Some(self.alphabet()?);
        }
        field.sequence = self.eat_any(&Sequence::ALL.map(|it| (it.word(), it)));
        Ok(())
    }

    fn words(&mut self, name: &str) -> Parsed<Kind> {
        let mut words: Vec<(String, usize)> = Vec::new();
        while words.is_empty() || self.eat("|") {
            let word = self.word()?;
            if words.iter().any(|(other, _)| *other == word) {
                return self.fail_at(self.at - 1, "this word is listed twice; remove one");
            }
            let target = self.target(&format!("{name} equal to \"{word}\""));
            words.push((word, target));
        }
        Ok(Kind::Word(words))
    }

    fn decimals(&mut self) -> Parsed<Kind> {
        let example = "X: real 0..1 with 0..6 decimals";
        self.expect("with", example)?;
        let at = self.at;
        let Range { low, high } = self.range(0)?;
        self.expect("decimals", example)?;
        let small = |bound: Bound| u32::try_from(bound.expr.constant()?).ok();
        match (small(low), small(high)) {
            (Some(min_decimals), Some(decimals @ ..=MAX_DECIMALS)) => Ok(Kind::Real {
                min_decimals,
                decimals,
            }),
            _ => self.fail_at(at, format!("write numbers from 0 to {MAX_DECIMALS} here")),
        }
    }

    /// Parses an alphabet such as `"a-z0-9_"`. A `-` at either end stands for itself.
    pub(super) fn alphabet(&mut self) -> Parsed<Alphabet> {
        let mut rest = self.quoted("\"a-z\"")?.as_bytes();
        let mut letters = 0;
        loop {
            let (first, last);
            (first, last, rest) = match rest {
                [] => return Ok(Alphabet(letters)),
                [first, b'-', last, rest @ ..] => (*first, *last, rest),
                [only, rest @ ..] => (*only, *only, rest),
            };
            if first > last || !last.is_ascii() {
                let message = "an alphabet is ASCII characters and rising ranges like a-z; put a plain `-` last";
                return self.fail_at(self.at - 1, message);
            }
            letters |= (first..=last).map(|letter| 1 << letter).sum::<u128>();
        }
    }
}
