//! Parses blocks, conditions and groups.

use super::lex::Lexeme;
use super::mistake::Parsed;
use super::parser::Parser;
use crate::spec::model::{
    Alternative, Ending, Field, Item, Kind, ROOT, Repeat, Role, Rule, Statement,
};

const MAX_GROUPS: usize = 100;

impl<'a> Parser<'a> {
    /// Calls `each` for every statement up to a `}` or the end.
    pub(super) fn statements(&mut self, mut each: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        loop {
            match self.peek() {
                Lexeme::Break => self.at += 1,
                Lexeme::End | Lexeme::Symbol("}") => return Ok(()),
                _ => {
                    each(self)?;
                    let next = self.peek();
                    if !matches!(next, Lexeme::Break | Lexeme::End | Lexeme::Symbol("}")) {
                        return self.expected("the end of the line", "N: 1..9, A[N]: 0..N sorted");
                    }
                }
            }
        }
    }

    pub(super) fn braced(&mut self, each: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        let opening = self.at;
        self.expect("{", "repeat N { X: 1..100 }")?;
        self.statements(each)?;
        match self.eat("}") {
            true => Ok(()),
            false => self.fail_at(
                opening,
                "this `{` is not closed; add `}` after its last line",
            ),
        }
    }

    pub(super) fn push(&mut self, statement: Statement) {
        self.spec.blocks[self.block].statements.push(statement);
    }

    /// Returns the word that starts a statement, unless it is the name of a value.
    pub(super) fn keyword(&self) -> Option<&'a str> {
        let names_value = [":", ",", "["].iter().any(|symbol| self.sees(1, symbol));
        match self.peek() {
            Lexeme::Name(word) if !names_value => Some(word),
            _ => None,
        }
    }

    pub(super) fn statement(&mut self) -> Parsed {
        match self.keyword() {
            Some("require" | "distinct") => self.check(),
            Some("group") => self.group(),
            Some(word @ ("inferred" | "loose")) if self.block == ROOT => {
                self.at += 1;
                self.spec.is_inferred |= word == "inferred";
                self.spec.is_loose |= word == "loose";
                Ok(())
            }
            _ if self.has_input_ended => {
                self.fail("no line can follow `until end`; move this above it")
            }
            Some("repeat") => self.repeat(),
            Some("if") => self.branches(),
            Some("one") => self.one_of(),
            Some("tree" | "graph" | "simple" | "loopless" | "unrepeated" | "connected" | "acyclic") => {
                self.graph()
            }
            Some(_) => self.fail(
                "this is not a statement; write `NAME: 1..100`, or start with repeat, if, one of, tree, graph, require, distinct or group",
            ),
            None => self.input_line(),
        }
    }

    /// Parses a statement that reads no input.
    pub(super) fn check(&mut self) -> Parsed {
        if self.sees(0, "distinct") {
            return self.distinct();
        }
        self.expect("require", "require U != V")?;
        loop {
            let mut condition = self.condition()?;
            self.learn_from(&mut condition);
            self.push(Statement::Require(condition));
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn distinct(&mut self) -> Parsed {
        let at = self.at;
        if self.nearest_repeat(self.block).is_none() {
            return self.fail("`distinct` compares the passes of a `repeat`; move it into one");
        }
        self.at += 1;
        let mut mentions = Vec::new();
        while mentions.is_empty() || self.eat(",") {
            let name = self.name("distinct X, Y")?;
            mentions.push((self.resolve(name)?, self.at - 1));
        }
        self.check_single(&mentions, self.block)?;
        let key = Field {
            name: self.text_since(at + 1),
            kind: Kind::Unwritten,
            rules: vec![Rule {
                distinct: true,
                ..Rule::default()
            }],
            ..Field::default()
        };
        if mentions.len() == 1 {
            return self.fail_at(at, "for one value, write `distinct` after its range");
        }
        let key = self.declare(at, key)?;
        let fields = mentions.into_iter().map(|(field, _)| field).collect();
        self.push(Statement::Distinct { key, fields });
        Ok(())
    }

    fn repeat(&mut self) -> Parsed {
        self.at += 1;
        let is_in_head = |ahead: &usize| {
            let lexeme = self.token(self.at + ahead).lexeme;
            !matches!(lexeme, Lexeme::Break | Lexeme::End | Lexeme::Symbol("{"))
        };
        let mut head = (0..).take_while(is_in_head);
        let is_open_ended = head.any(|ahead| self.sees(ahead, "until"));
        let ending = is_open_ended.then(|| self.ending()).transpose()?;
        let body = self.open(true)?;
        let span = match &ending {
            None => self.span()?,
            Some(ending) => self.span_counted_by(ending.count),
        };
        let first_field = self.spec.fields.len();
        self.braced(Self::statement)?;
        self.close();
        for field in first_field..self.spec.fields.len() {
            if self.spec.fields[field].block == body && !self.spec.fields[field].is_array {
                self.number_from(field, &span);
            }
        }
        self.has_input_ended = ending.as_ref().is_some_and(|ending| ending.line.is_none());
        self.push_repeat(Repeat {
            span,
            body,
            ending,
            graph: None,
        });
        Ok(())
    }

    pub(super) fn push_repeat(&mut self, repeat: Repeat) {
        let is_inner_count = |field: &Field| field.block >= repeat.body && field.role > Role::Plain;
        let role = match self.spec.fields.iter().any(is_inner_count) {
            true => Role::Cases,
            false => Role::Count,
        };
        self.mark_counts(&repeat.span.count, role);
        self.push(Statement::Repeat(Box::new(repeat)));
    }

    /// Parses `1..100 until "0 0"` or `1..100 until end`.
    fn ending(&mut self) -> Parsed<Ending> {
        let (at, example) = (self.at, "repeat 1..100 until \"0\" {");
        let count = self.unstated_count("the number of repeats")?;
        self.expect("until", example)?;
        let line = match self.eat("end") {
            true if self.block == ROOT => None,
            true => return self.fail_at(at, "`until end` cannot be in a block; move it out"),
            false => Some(format!("{}\n", self.quoted(example)?)),
        };
        let count = self.declare(at, count)?;
        Ok(Ending { count, line })
    }

    fn branches(&mut self) -> Parsed {
        self.at += 1;
        let condition = self.condition()?;
        let then = self.open(false)?;
        self.braced(Self::statement)?;
        self.close();
        let otherwise = self.open(false)?;
        if self.eat("else") {
            match self.sees(0, "if") {
                true => self.branches()?,
                false => self.braced(Self::statement)?,
            }
        }
        self.close();
        self.push(Statement::If(condition, [then, otherwise]));
        Ok(())
    }

    fn one_of(&mut self) -> Parsed {
        let (at, example) = (self.at, "one of { \"add\", X: 1..9; \"pop\" }");
        self.at += 1;
        self.expect("of", example)?;
        let (outer, mut forms) = (self.block, Vec::<Alternative>::new());
        self.braced(|parser| {
            if !forms.is_empty() && matches!(parser.keyword(), Some("require" | "distinct")) {
                return parser.check();
            }
            if !matches!(parser.peek(), Lexeme::Quoted(_)) {
                return parser.expected("the word that starts the line", example);
            }
            let word = parser.word()?;
            if forms.iter().any(|form| form.word == word) {
                return parser.fail_at(parser.at - 1, "two lines start with this word; change one");
            }
            parser.block = outer;
            forms.push(Alternative {
                block: parser.open(false)?,
                target: parser.target(&format!("a line that starts with \"{word}\"")),
                word: word.clone(),
            });
            parser.items(vec![Item::Literal(word)])
        })?;
        self.block = outer;
        if forms.is_empty() {
            return self.fail_at(at, format!("this lists no line; write it like `{example}`"));
        }
        self.push(Statement::OneOf(forms));
        Ok(())
    }

    fn group(&mut self) -> Parsed {
        self.at += 1;
        let mut groups = Vec::new();
        while groups.is_empty() || self.eat(",") {
            let name = match self.peek() {
                Lexeme::Name(name) | Lexeme::Quoted(name) => name.to_owned(),
                Lexeme::Number(number, 0) => number.to_string(),
                _ => return self.expected("the name of a group", "group small { N: 1..10 }"),
            };
            self.at += 1;
            let known = self.spec.groups.iter().position(|other| *other == name);
            let group = known.unwrap_or(self.spec.groups.len());
            if groups.contains(&group) || group == MAX_GROUPS {
                let message = format!("name each group once, and {MAX_GROUPS} groups at most");
                return self.fail_at(self.at - 1, message);
            }
            self.spec.groups.extend(known.is_none().then_some(name));
            groups.push(group);
        }
        let body = self.at;
        for group in groups {
            (self.at, self.group) = (body, Some(group));
            self.braced(|parser| match parser.keyword() {
                Some("require") => parser.check(),
                _ => parser.tighter_rules(),
            })?;
        }
        self.group = None;
        Ok(())
    }

    /// Parses a group's rules, such as `N: 1..10, X, Y: 0..N`. A rule holds for every earlier field
    /// of its name.
    fn tighter_rules(&mut self) -> Parsed {
        let mut fields = Vec::new();
        loop {
            let name = self.name("N: 1..10")?;
            fields.extend(self.fields_named(name)?);
            if self.eat(",") {
                continue;
            }
            self.expect(":", "N: 1..10")?;
            let (rule, outer) = (self.at, self.block);
            for id in fields.drain(..) {
                (self.at, self.block) = (rule, self.spec.fields[id].block);
                self.tighten(id)?;
            }
            self.block = outer;
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn tighten(&mut self, id: usize) -> Parsed {
        let field = self.spec.fields[id].clone();
        if field.rules.len() > MAX_GROUPS {
            return self.fail(format!(
                "{} has over {MAX_GROUPS} rules; merge some",
                field.name
            ));
        }
        if matches!(field.kind, Kind::Word(_) | Kind::Unwritten) {
            return self.fail(format!("{} takes no range here; use `require`", field.name));
        }
        self.horizon = Some(id);
        let mut range = None;
        if !self.sees_run_rule() {
            let plain = self.range(field.kind.decimals())?;
            range = Some(self.aimed(plain, &field));
        }
        self.horizon = None;
        let has_run = field.is_array || self.nearest_repeat(field.block).is_some();
        let rule = self.rule(range, &field.kind, has_run)?;
        self.spec.fields[id].rules.push(rule);
        Ok(())
    }
}
