//! Writes a description as a Kattis input validator in Python. `runtime.py` mirrors `read` and
//! `state`. Each field becomes `fN`, each view `vN` and each block `block_N`.

use super::alphabet::Alphabet;
use super::expr::{Expr, Operator, Summary};
use super::ids::{FieldId, GroupId};
use super::model::{Array, Block, Item, Kind, ROOT, Repeat, Shape, Span, Spec, Statement};

type Lines = Vec<String>;

impl Spec {
    pub(crate) fn python_validator(&self) -> String {
        let mut lines = vec![include_str!("runtime.py").to_owned()];
        let views = self.views.iter().enumerate();
        lines.extend(
            views.map(|(id, view)| format!("v{id} = View(lambda: {})", python(&view.expr))),
        );
        lines.extend((0..self.fields.len()).flat_map(|id| self.declare(id)));
        for (id, block) in self.blocks.iter().enumerate() {
            lines.extend(under(
                format!("\n\ndef block_{id}()"),
                self.block_body(block),
            ));
        }
        let is_loose = if self.is_loose { "True" } else { "False" };
        lines.push(format!("\n\nvalidate(block_{ROOT}, is_loose={is_loose})\n"));
        lines.join("\n")
    }

    /// Returns the argument that makes that validator apply a group's rules. It holds no spaces.
    pub(crate) fn python_argument(group: &str) -> String {
        let escaped = |byte: u8| match byte.is_ascii_alphanumeric() {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        format!("bounds={}", group.bytes().map(escaped).collect::<String>())
    }

    fn only_in(&self, group: Option<GroupId>, lines: Lines) -> Lines {
        match group {
            Some(group) => under(
                format!("if {} in GROUPS", string(&self.groups[group])),
                lines,
            ),
            None => lines,
        }
    }

    fn declare(&self, id: FieldId) -> Lines {
        let field = &self.fields[id];
        let mut lines = vec![format!("f{id} = Field({})", string(&field.subject()))];
        lines.extend(
            field
                .views
                .iter()
                .map(|view| format!("f{id}.views.append(v{view})")),
        );
        if let Kind::Text(alphabet) = field.kind {
            let (first, rest) = (class(field.initial.unwrap_or(alphabet)), class(alphabet));
            lines.push(format!(
                "letters_{id} = re.compile(rb\"(?:{first}{rest}*)?\")"
            ));
        }
        lines.extend(field.sequence.map(|it| {
            format!(
                "f{id}.conditions.append(lambda: is_{}(f{id}.text))",
                it.word()
            )
        }));
        lines.extend(
            field
                .condition
                .iter()
                .map(|it| format!("f{id}.conditions.append(lambda: {})", python(&it.expr))),
        );
        for rule in &field.rules {
            let range = rule.range.as_ref().map(|range| {
                format!(
                    "f{id}.ranges.append(lambda: ({}, {}))",
                    python(&range.low.expr),
                    python(&range.high.expr)
                )
            });
            let order = rule.order.map(|order| {
                format!(
                    "f{id}.orders.append(({}, {}))",
                    if order.rising { 1 } else { -1 },
                    u8::from(order.strict)
                )
            });
            let distinct = rule.distinct.then(|| format!("f{id}.is_distinct = True"));
            lines.extend(self.only_in(
                rule.group,
                [range, order, distinct].into_iter().flatten().collect(),
            ));
        }
        lines
    }

    fn block_body(&self, block: &Block) -> Lines {
        let clearing = block.views.iter().map(|view| format!("v{view}.clear()"));
        clearing
            .chain(
                block
                    .statements
                    .iter()
                    .flat_map(|statement| self.statement(statement)),
            )
            .collect()
    }

    fn statement(&self, statement: &Statement) -> Lines {
        match statement {
            Statement::Line(items) => {
                let reading = items
                    .iter()
                    .enumerate()
                    .flat_map(|(position, item)| match item {
                        Item::Literal(word) => vec![format!("scanner.choice([{}])", bytes(word))],
                        Item::Single(field) => vec![self.value(*field)],
                        Item::Array(array) => self.array(array, items.len() - position - 1),
                    });
                reading.chain(["scanner.end_line()".to_owned()]).collect()
            }
            Statement::Repeat(repeat) => {
                let runs = self.blocks[repeat.body].runs.iter();
                runs.map(|field| format!("f{field}.start_run()"))
                    .chain(passes(repeat))
                    .collect()
            }
            Statement::If(condition, [yes, no]) => vec![format!(
                "(block_{yes} if {} else block_{no})()",
                python(&condition.expr)
            )],
            Statement::OneOf(forms) => {
                let forms: Lines = forms
                    .iter()
                    .map(|form| format!("{}: block_{}", bytes(&form.word), form.block))
                    .collect();
                vec![
                    format!("forms = {{{}}}", forms.join(", ")),
                    "require(scanner.peek() in forms, \"unexpected word\")".to_owned(),
                    "forms[scanner.peek()]()".to_owned(),
                ]
            }
            Statement::Require(condition) => {
                let rule = string(&format!("{} must hold", condition.text));
                self.only_in(
                    condition.group,
                    vec![format!("require({}, {rule})", python(&condition.expr))],
                )
            }
            Statement::Distinct { key, fields } => {
                let parts: String = fields
                    .iter()
                    .map(|id| format!("f{id}.value, f{id}.text, "))
                    .collect();
                vec![format!("f{key}.remember(({parts}))")]
            }
        }
    }

    fn value(&self, id: FieldId) -> String {
        match &self.fields[id].kind {
            Kind::Integer | Kind::Unwritten => format!("f{id}.admit(scanner.number(0, 0))"),
            Kind::Real {
                min_decimals,
                decimals,
            } => format!("f{id}.admit(scanner.number({min_decimals}, {decimals}))"),
            Kind::Text(_) => format!("f{id}.admit_text(scanner.word(letters_{id}))"),
            Kind::Word(words) => {
                let words: Lines = words.iter().map(|(word, _)| bytes(word)).collect();
                format!("f{id}.admit(scanner.choice([{}]))", words.join(", "))
            }
        }
    }

    fn array(&self, array: &Array, followers: usize) -> Lines {
        let (id, step) = (array.field, self.value(array.field));
        let reading = match array.root {
            None => each(&array.span, vec![step]),
            Some(root) => {
                let edge = format!("f{id}.value - ({root}), position + 1");
                edges(
                    &array.span,
                    step,
                    &edge,
                    "len(edges) + 1",
                    Shape::ROOTED_TREE,
                )
            }
        };
        let counting = (array.count)
            .map(|count| format!("f{count}.admit(max(scanner.words_left() - {followers}, 0))"));
        let start = counting.into_iter().chain([format!("f{id}.start_run()")]);
        start.chain(reading).collect()
    }
}

fn passes(repeat: &Repeat) -> Lines {
    let (span, step) = (&repeat.span, format!("block_{}()", repeat.body));
    match (&repeat.ending, &repeat.graph) {
        (Some(ending), _) => {
            let is_over = ending
                .line
                .as_ref()
                .map_or("scanner.is_at_end()".to_owned(), |line| {
                    format!("scanner.closes({})", bytes(line))
                });
            let body = seek(span)
                .into_iter()
                .chain([step, "position += 1".to_owned()])
                .collect();
            let counted = format!("f{}.admit(position)", ending.count);
            [
                vec!["position = 0".to_owned()],
                under(format!("while not {is_over}"), body),
                vec![counted],
            ]
            .concat()
        }
        (None, Some(graph)) => {
            let [from, to] = graph.ends;
            let vertices = format!("length({})", python(&graph.vertices.count));
            edges(
                span,
                step,
                &format!("f{from}.value, f{to}.value"),
                &vertices,
                graph.shape,
            )
        }
        (None, None) => each(span, vec![step]),
    }
}

fn seek(span: &Span) -> Option<String> {
    let (index, first) = span.index.as_ref()?;
    Some(format!("f{index}.value = {} + position", python(first)))
}

fn each(span: &Span, body: Lines) -> Lines {
    let head = format!("for position in range(length({}))", python(&span.count));
    under(head, seek(span).into_iter().chain(body).collect())
}

fn edges(span: &Span, step: String, edge: &str, vertices: &str, shape: Shape) -> Lines {
    let words = [
        ("directed", shape.directed),
        ("loopless", shape.loopless),
        ("simple", shape.simple),
        ("connected", shape.connected),
        ("acyclic", shape.acyclic),
        ("tree", shape.tree),
    ];
    let words: Vec<&str> = words
        .into_iter()
        .filter_map(|(word, holds)| holds.then_some(word))
        .collect();
    let reading = each(span, vec![step, format!("edges.append(({edge}))")]);
    [
        vec!["edges = []".to_owned()],
        reading,
        vec![format!("check_graph(edges, {vertices}, {words:?})")],
    ]
    .concat()
}

fn under(head: String, mut body: Lines) -> Lines {
    if body.is_empty() {
        body.push("pass".to_owned());
    }
    let body = body.into_iter().map(|line| format!("    {line}"));
    [head + ":"].into_iter().chain(body).collect()
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn class(alphabet: Alphabet) -> String {
    let letters = alphabet
        .letters()
        .into_iter()
        .map(|byte| format!("\\x{byte:02x}"));
    format!("[{}]", letters.collect::<String>())
}

fn bytes(text: impl AsRef<[u8]>) -> String {
    format!("b\"{}\"", text.as_ref().escape_ascii())
}

fn python(expr: &Expr) -> String {
    match expr {
        Expr::Constant(value) => value.to_string(),
        Expr::Value(field) => format!("f{field}.value"),
        Expr::Letters(field, set) => format!("f{field}.count({})", bytes(set.letters())),
        Expr::Summary(view, Summary::Sum) => format!("v{view}.sum"),
        Expr::Summary(view, Summary::Min) => format!("v{view}.ends[0]"),
        Expr::Summary(view, Summary::Max) => format!("v{view}.ends[1]"),
        Expr::At(view, position) => format!("v{view}.at({})", python(position)),
        Expr::Abs(inner) => format!("abs({})", python(inner)),
        Expr::Prime(inner) => format!("is_prime({})", python(inner)),
        Expr::Binary(operator, left, right) => {
            let (left, right) = (python(left), python(right));
            match operator {
                Operator::Add => format!("({left} + {right})"),
                Operator::Subtract => format!("({left} - {right})"),
                Operator::Multiply => format!("({left} * {right})"),
                Operator::Divide => format!("quotient({left}, {right})"),
                Operator::Remainder => format!("({left} % abs({right}))"),
                Operator::Power => format!("power({left}, {right})"),
                Operator::Min => format!("min({left}, {right})"),
                Operator::Max => format!("max({left}, {right})"),
                Operator::AtMost => format!("({left} <= {right})"),
                Operator::Equal => format!("({left} == {right})"),
                Operator::Unequal => format!("({left} != {right})"),
                Operator::And => format!("bool({left} and {right})"),
                Operator::Or => format!("bool({left} or {right})"),
            }
        }
    }
}
