//! Parses trees and graphs as lists of edges.

use super::mistake::Parsed;
use super::parser::Parser;
use super::range::plain_range;
use crate::spec::expr::{Expr, Operator};
use crate::spec::ids::FieldId;
use crate::spec::model::{Field, Graph, Item, Range, Repeat, Role, Rule, Shape, Span};

const EXAMPLE: &str = "simple graph on 1..N with M edges { U -- V, W: 1..100 }";

impl Parser<'_> {
    pub(super) fn graph(&mut self) -> Parsed {
        let at = self.at;
        let mut shape = self.shape()?;
        self.expect("on", EXAMPLE)?;
        let from = self.at;
        let range = self.range(0)?;
        self.at = from;
        let (first_vertex, vertices) = self.counted_range()?;
        self.mark_counts(&vertices.count, Role::Count);
        let body = self.open(true)?;
        let span = if shape.tree {
            Span {
                count: vertices.count.clone().plus(-1),
                text: "the number of edges".to_owned(),
                index: None,
            }
        } else {
            self.expect("with", EXAMPLE)?;
            let span = self.span()?;
            self.expect("edges", EXAMPLE)?;
            span
        };
        let mut ends = None;
        self.braced(|parser| match ends {
            Some(_) => parser.check(),
            None => parser
                .edge(&range, &mut shape)
                .map(|edge| ends = Some(edge)),
        })?;
        self.close();
        let Some(ends) = ends else {
            return self.fail_at(at, format!("name the ends of an edge, as in `{EXAMPLE}`"));
        };
        if !shape.tree {
            self.aim_at_edge_count(&span.count, &vertices.count, shape);
        }
        let graph = Graph {
            ends,
            first_vertex,
            vertices,
            shape,
        };
        self.push_repeat(Repeat {
            span,
            body,
            ending: None,
            graph: Some(graph),
        });
        Ok(())
    }

    fn shape(&mut self) -> Parsed<Shape> {
        let mut words = Vec::new();
        let known =
            ["loopless", "unrepeated", "simple", "connected", "acyclic"].map(|word| (word, word));
        words.extend(std::iter::from_fn(|| self.eat_any(&known)));
        let tree = self.eat("tree");
        if !tree {
            self.expect("graph", EXAMPLE)?;
        }
        let is = |word| tree || words.contains(&word);
        Ok(Shape {
            directed: false,
            loopless: is("loopless") || is("simple") || is("acyclic"),
            simple: is("simple") || is("unrepeated"),
            connected: is("connected"),
            acyclic: is("acyclic"),
            tree,
        })
    }

    fn edge(&mut self, vertices: &Range, shape: &mut Shape) -> Parsed<[FieldId; 2]> {
        let from = self.end(vertices)?;
        let Some(directed) = self.eat_any(&[("--", false), ("->", true)]) else {
            return self.expected("`--` or `->`", EXAMPLE);
        };
        shape.directed = directed;
        let ends = [from, self.end(vertices)?];
        self.items(ends.map(Item::Single).into())?;
        Ok(ends)
    }

    fn end(&mut self, Range { low, high }: &Range) -> Parsed<FieldId> {
        let texts = [low.text.clone(), high.text.clone()];
        let rule = Rule {
            range: Some(plain_range(low.expr.clone(), high.expr.clone(), texts)),
            ..Rule::default()
        };
        let field = Field {
            name: self.name(EXAMPLE)?.to_owned(),
            rules: vec![rule],
            ..Field::default()
        };
        self.declare(self.at - 1, field)
    }

    /// The shape bounds the number of edges, whether or not the description says so.
    fn aim_at_edge_count(&mut self, edges: &Expr, vertices: &Expr, shape: Shape) {
        let spanning = vertices.clone().plus(-1);
        if shape.connected {
            self.aim_at(&spanning.clone().with(Operator::AtMost, edges.clone()));
        }
        let pairs = vertices.clone().with(Operator::Multiply, spanning.clone());
        let most = match shape {
            _ if shape.acyclic && !shape.directed => spanning,
            _ if !shape.simple => return,
            _ if shape.directed && !shape.acyclic => pairs,
            _ => pairs.with(Operator::Divide, Expr::Constant(2)),
        };
        self.aim_at(&edges.clone().with(Operator::AtMost, most));
    }
}
