//! Writes an input again with an edit, and repairs what the edit breaks: runs get the length that
//! their counts say, and values move inside their new bounds.

use fastrand::Rng;

use super::change::{Edit, Element, Lowering};
use super::contract;
use super::document::Document;
use super::redraw::Redraw;
use crate::spec::alphabet::Alphabet;
use crate::spec::expr::{Expr, Operator};
use crate::spec::ids::{BlockId, FieldId};
use crate::spec::model::{Array, Graph, Item, Kind, ROOT, Repeat, Role, Span, Spec, Statement};
use crate::spec::output::Output;
use crate::spec::read::Piece;
use crate::spec::state::State;
use crate::spec::style::below;

/// Returns `None` if the result would not be valid.
pub(in crate::spec) fn edited(
    spec: &Spec,
    groups: &[String],
    document: &Document,
    mut edit: Edit,
) -> Option<Document> {
    // The number of edges is written before the edges are known, so a graph may need another round.
    for _ in 0..3 {
        let mut replay = Replay {
            spec,
            state: State::new(spec, groups),
            document,
            edit: &edit,
            at: 0,
            output: Output::default(),
            origins: vec![None; spec.fields.len()],
            dictated: vec![None; spec.fields.len()],
            least_unused: vec![i128::MIN; spec.fields.len()],
            recount: None,
            redraw: Redraw {
                spec,
                document,
                rng: Rng::with_seed(edit.seed),
            },
            is_in_copy: false,
        };
        if replay.block(ROOT).is_some() {
            return Document::read(spec, groups, &replay.output.bytes);
        }
        let recount = replay.recount?;
        edit.values.push(recount);
    }
    None
}

struct Replay<'a> {
    spec: &'a Spec,
    state: State<'a>,
    document: &'a Document,
    edit: &'a Edit,
    /// The position of the next piece.
    at: usize,
    output: Output,
    /// The piece that gave each field its current value. For an index, it is the piece of its
    /// count.
    origins: Vec<Option<usize>>,
    dictated: Vec<Option<i128>>,
    least_unused: Vec<i128>,
    recount: Option<(usize, i128)>,
    redraw: Redraw<'a>,
    is_in_copy: bool,
}

impl Replay<'_> {
    fn piece(&self, at: usize) -> Option<Piece> {
        self.document.pieces.get(at).copied()
    }

    fn value_at(&self, at: usize) -> Option<i128> {
        match self.piece(at)? {
            Piece::Value { value, .. } => Some(value),
            _ => None,
        }
    }

    /// Returns the block that starts at a piece, and where it ends.
    fn block_at(&self, at: usize) -> Option<(BlockId, usize)> {
        match self.piece(at)? {
            Piece::Block { id, end } => Some((id, end)),
            _ => None,
        }
    }

    /// Takes the start of a run; returns its old length and number of vertices.
    fn run(&mut self, span: &Span) -> Option<(usize, usize)> {
        let Piece::Run { length, vertices } = self.piece(self.at)? else {
            return None;
        };
        self.at += 1;
        if let Some((index, _)) = span.index {
            self.origins[index] = span.count.fields().find_map(|count| self.origins[count]);
        }
        Some((length, vertices))
    }

    /// Returns the elements that the run at the piece `run` has after the edit.
    fn elements(&self, run: usize, span: &Span, old: usize) -> Option<Vec<Element>> {
        if let Some((_, order)) = self.edit.order.as_ref().filter(|(at, _)| *at == run) {
            return Some(order.iter().copied().map(Element::kept).collect());
        }
        let first = span.index.as_ref().and_then(|(_, first)| first.constant());
        let offset = usize::from(first == Some(2));
        (self.edit).elements(old, self.state.length(span).ok()?, offset)
    }

    /// Whether the next piece gets a random value.
    fn is_redrawn(&mut self) -> bool {
        let growth = self.edit.growth.filter(|_| self.is_in_copy);
        self.edit.redrawn.binary_search(&self.at).is_ok()
            || growth.is_some_and(|it| self.redraw.rng.f64() < it.redrawn_share)
    }

    /// Writes one element of a run with `write`.
    fn element(
        &mut self,
        element: Element,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let was_in_copy = self.is_in_copy;
        self.is_in_copy |= element.is_copy;
        write(self)?;
        self.is_in_copy = was_in_copy;
        Some(())
    }

    fn block(&mut self, id: BlockId) -> Option<()> {
        let (old_id, end) = self.block_at(self.at)?;
        let statements = &self.spec.blocks[id].statements;
        // An edit can switch an `if` over, but there are no values for lines that were not read.
        let reads = |statement: &Statement| !matches!(statement, Statement::Require(_));
        if old_id != id && statements.iter().any(reads) {
            return None;
        }
        self.at += 1;
        self.state.enter(id);
        for statement in statements {
            match statement {
                Statement::Line(items) => self.line(items)?,
                Statement::Repeat(repeat) => self.repeat(repeat)?,
                Statement::If(condition, blocks) => {
                    self.block(blocks[self.state.branch(condition).ok()?])?;
                }
                Statement::OneOf(_) => self.block(self.block_at(self.at)?.0)?,
                Statement::Require(_) | Statement::Distinct { .. } => {}
            }
        }
        self.at = end;
        Some(())
    }

    fn line(&mut self, items: &[Item]) -> Option<()> {
        for item in items {
            match item {
                Item::Literal(word) => self.output.word(word.as_bytes()),
                Item::Single(field) => self.field(*field)?,
                Item::Array(array) => self.array(array)?,
            }
        }
        self.output.end_line();
        Some(())
    }

    fn field(&mut self, id: FieldId) -> Option<()> {
        let kind = &self.spec.fields[id].kind;
        if let Kind::Text(alphabet) = kind {
            return self.text(id, *alphabet);
        }
        let value = self.value(id)?;
        self.output.value(kind, value);
        Some(())
    }

    fn value(&mut self, id: FieldId) -> Option<i128> {
        let mut old = match self.dictated[id].take() {
            Some(value) => value,
            None => self.renumbered(id, self.value_at(self.at)?),
        };
        let is_count = self.spec.fields[id].role > Role::Plain;
        let (low, high) = self.state.range_in_order(id).ok()?;
        if !is_count && self.is_redrawn() {
            old = self.redraw.value(id, old, (low, high));
        }
        let mut value = self.edit.wish(self.at, old, is_count).clamp(low, high);
        let slot = &mut self.state.slots[id];
        if slot.previous.is_none() {
            self.least_unused[id] = low;
        }
        while slot.distinct && !slot.seen.insert(value) {
            value = self.least_unused[id].max(low);
            self.least_unused[id] = value + 1;
        }
        self.origins[id] = Some(self.at);
        self.at += 1;
        self.state.record(id, value).ok()?;
        Some(value)
    }

    /// A value that the shortened count bounds, as in `L: 1..N`, is taken for an index and moves
    /// with its element.
    fn renumbered(&self, id: FieldId, value: i128) -> i128 {
        let Some(gap) = self.edit.gap.filter(|gap| gap.renumbers) else {
            return value;
        };
        let Some((range, _)) = self.state.slots[id].ranges.first() else {
            return value;
        };
        let (bounding, first) = match &range.high.expr {
            Expr::Value(field) => (*field, 1),
            Expr::Binary(Operator::Subtract, left, _) => match **left {
                Expr::Value(field) => (field, i128::from(self.spec.fields[field].is_index())),
                _ => return value,
            },
            _ => return value,
        };
        let start = first + gap.start as i128;
        match self.origins[bounding] == Some(gap.count) && value > start {
            true => start.max(value - gap.length as i128),
            false => value,
        }
    }

    fn text(&mut self, id: FieldId, alphabet: Alphabet) -> Option<()> {
        let Piece::Text { start, length, .. } = self.piece(self.at)? else {
            return None;
        };
        let mut text = self.document.bytes[start..start + length].to_vec();
        match (&self.edit.letters, &self.edit.lowering) {
            (Some((at, letters)), _) if *at == self.at => {
                (text.get_mut(letters.start..letters.end.min(length))?).fill(alphabet.least());
            }
            (_, Some((pieces, Lowering::Least))) if pieces.contains(&self.at) => {
                text.fill(alphabet.least());
            }
            _ => {}
        }
        let (low, high) = self.state.range(id).ok()?;
        let is_redrawn = self.is_redrawn();
        if is_redrawn {
            self.redraw.text(&mut text, alphabet, low < high);
        }
        let new = self.edit.wish(self.at, text.len() as i128, true);
        let new = usize::try_from(new.clamp(low, high)).ok()?;
        match self.edit.dropped(text.len(), new, 0) {
            Some(gone) => drop(text.drain(gone)),
            None => text = self.lengthened(&text, new, alphabet)?,
        }
        if let Some(rule) = self.spec.fields[id].sequence.filter(|_| is_redrawn) {
            rule.mend(&mut self.redraw.rng, alphabet, &mut text);
        }
        if let Some((first, initial)) = text.first_mut().zip(self.spec.fields[id].initial)
            && !initial.contains(*first)
        {
            *first = initial.least();
        }
        self.origins[id] = Some(self.at);
        self.at += 1;
        self.output.word(&text);
        self.state.record_text(id, &text).ok()
    }

    fn lengthened(&mut self, old: &[u8], length: usize, alphabet: Alphabet) -> Option<Vec<u8>> {
        let elements = self.edit.elements(old.len(), length, 0)?;
        let mut text = Vec::from_iter(elements.iter().map(|it| old[it.old_position]));
        let start = elements.iter().position(|it| it.is_copy)?;
        if self.redraw.rng.f64() < self.edit.growth?.redrawn_share {
            let added = start..start + length - old.len();
            self.redraw.letters(&mut text, added, alphabet);
        }
        Some(text)
    }

    fn array(&mut self, array: &Array) -> Option<()> {
        if let Some(count) = array.count {
            self.value(count)?;
        }
        let (old, _) = self.run(&array.span)?;
        let (start, id) = (self.at, array.field);
        let mut kept = self.elements(start - 1, &array.span, old)?;
        let mut values = Vec::new();
        if let Some(root) = array.root.filter(|_| kept.len() <= old) {
            let gone = self.edit.dropped(old, kept.len(), 1)?;
            let parent = |position| Some((self.value_at(start + position)? - root) as usize);
            let parents = (0..old).map(parent).collect::<Option<Vec<_>>>()?;
            let parents = contract::parents(&parents, &(gone.start + 1..gone.end + 1));
            values = parents.into_iter().map(|at| root + at as i128).collect();
            kept = (0..old)
                .filter(|position| !gone.contains(position))
                .map(Element::kept)
                .collect();
        } else if self.state.slots[id].distinct && array.span.index.is_none() {
            values = kept
                .iter()
                .filter_map(|it| self.value_at(start + it.old_position))
                .collect();
            if let Ok((_, high)) = self.state.range(id) {
                contract::squeeze(&mut values, high);
            }
        }
        self.state.start_run(id, old);
        for (position, element) in kept.into_iter().enumerate() {
            self.state.seek(&array.span, position);
            self.at = start + element.old_position;
            self.dictated[id] = values.get(position).copied();
            self.element(element, |replay| replay.field(id))?;
        }
        self.at = start + old;
        Some(())
    }

    fn repeat(&mut self, repeat: &Repeat) -> Option<()> {
        if let Some(ending) = &repeat.ending {
            self.value(ending.count)?;
        }
        let run = self.at;
        let (old, old_vertices) = self.run(&repeat.span)?;
        let mut starts = Vec::new();
        for _ in 0..old {
            starts.push(self.at);
            self.at = self.block_at(self.at)?.1;
        }
        let end = self.at;
        let passes = match &repeat.graph {
            Some(graph) if self.state.length(&graph.vertices).ok()? < old_vertices => {
                self.fewer_vertices(repeat, graph, &starts, old_vertices)?
            }
            Some(graph) => {
                let edges = self.elements(run, &repeat.span, old)?;
                self.same_or_more_vertices(graph, edges, &starts, old_vertices)?
            }
            None => {
                let kept = self.elements(run, &repeat.span, old)?.into_iter();
                kept.map(|it| (it, Vec::new())).collect()
            }
        };
        self.state.start_runs(repeat.body, old);
        for (position, (element, ends)) in passes.into_iter().enumerate() {
            self.state.seek(&repeat.span, position);
            self.at = starts[element.old_position];
            for (field, vertex) in ends {
                self.dictated[field] = vertex;
            }
            self.element(element, |replay| replay.block(repeat.body))?;
        }
        self.at = end;
        let closing = repeat.ending.iter().filter_map(|end| end.line.as_ref());
        self.output
            .bytes
            .extend(closing.flat_map(|line| line.bytes()));
        Some(())
    }

    /// A new edge leads from a random vertex to a new one, or to a random one if none is left.
    fn same_or_more_vertices(
        &mut self,
        graph: &Graph,
        edges: Vec<Element>,
        starts: &[usize],
        old_vertices: usize,
    ) -> Option<Vec<Pass>> {
        let first = self.state.eval(&graph.first_vertex)?;
        let vertices = self.state.length(&graph.vertices).ok()?;
        let (mut joined, mut passes) = (old_vertices, Vec::new());
        for edge in edges {
            let mut ends = [1, 2].map(|end| self.value_at(starts[edge.old_position] + end));
            if edge.is_copy {
                let [from, mut to] = [(); 2].map(|()| below(&mut self.redraw.rng, joined.max(1)));
                if joined < vertices {
                    (to, joined) = (joined, joined + 1);
                }
                ends = [from, to].map(|vertex| Some(first + vertex as i128));
            }
            let ends = graph.ends.into_iter().zip(ends).collect();
            passes.push((Element::kept(edge.old_position), ends));
        }
        Some(passes)
    }

    fn fewer_vertices(
        &mut self,
        repeat: &Repeat,
        graph: &Graph,
        starts: &[usize],
        old_vertices: usize,
    ) -> Option<Vec<Pass>> {
        let first = self.state.eval(&graph.first_vertex)?;
        let gone =
            (self.edit).dropped(old_vertices, self.state.length(&graph.vertices).ok()?, 0)?;
        let vertex = |at| usize::try_from(self.value_at(at)?.checked_sub(first)?).ok();
        let edge = |start: &usize| Some([vertex(start + 1)?, vertex(start + 2)?]);
        let edges = starts.iter().map(edge).collect::<Option<Vec<_>>>()?;
        let merges = graph.shape.tree || self.edit.gap.is_some_and(|gap| gap.renumbers);
        let edges = contract::edges(&edges, &gone, graph.shape, merges);
        if edges.len() != self.state.length(&repeat.span).ok()? {
            if let Expr::Value(count) = repeat.span.count {
                self.recount = Some((self.origins[count]?, edges.len() as i128));
            }
            return None;
        }
        let pass = |(position, edge): (usize, [usize; 2])| {
            let vertices = edge.map(|vertex| Some(first + vertex as i128));
            let ends = graph.ends.into_iter().zip(vertices).collect();
            (Element::kept(position), ends)
        };
        Some(edges.into_iter().map(pass).collect())
    }
}

/// A pass, and the values that it is given.
type Pass = (Element, Vec<(FieldId, Option<i128>)>);
