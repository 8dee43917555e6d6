//! Reads an input strictly by a description.

mod bulk;
mod graph;
mod scan;
mod violation;

use self::scan::Scanner;
pub(crate) use self::violation::Violation;
use super::coverage::Coverage;
use super::ids::{BlockId, FieldId};
use super::loose;
use super::model::{
    Alternative, Array, Ending, Graph, Item, Kind, ROOT, Repeat, Shape, Spec, Statement,
};
use super::state::{Checked, State};

/// One input may have at most this many passes that read nothing. Without a limit, `repeat 10^18
/// {}` would never end.
const MAX_IDLE_PASSES: usize = 10_000_000;

/// One step of reading a valid input. The shrinker replays these.
#[derive(Debug, Clone, Copy)]
pub(super) enum Piece {
    Value {
        field: FieldId,
        value: i128,
    },
    Text {
        field: FieldId,
        start: usize,
        length: usize,
    },
    /// The start of an array or a repeat.
    Run {
        length: usize,
        vertices: usize,
    },
    /// The start of a block. `end` is the position after the block's last piece.
    Block {
        id: BlockId,
        end: usize,
    },
}

impl Spec {
    pub(crate) fn allows(&self, input: &[u8], groups: &[String]) -> bool {
        self.validate(input, groups, &mut Coverage::default())
            .is_ok()
    }

    /// Checks an input of a test that is in `groups`. Only a valid input adds to `coverage`.
    pub(crate) fn validate(
        &self,
        input: &[u8],
        groups: &[String],
        coverage: &mut Coverage,
    ) -> Result<(), Violation> {
        match self.validate_text(Scanner::new(input), groups, coverage) {
            Err(_) if self.is_loose => {
                self.validate_text(Scanner::loose(&loose::tidied(input)), groups, coverage)
            }
            outcome => outcome,
        }
    }

    fn validate_text(
        &self,
        input: Scanner<'_>,
        groups: &[String],
        coverage: &mut Coverage,
    ) -> Result<(), Violation> {
        // The quick reading only tells whether there may be a fault. A second, slower one finds the
        // first.
        let quick = Reader::<false>::read(self, input, groups, true).ok();
        let sound =
            quick.and_then(|mut reader| (!reader.state.may_have_repeat()).then_some(reader));
        let reader = sound.map_or_else(|| Reader::read(self, input, groups, false), Ok)?;
        let reached = reader.state.reached;
        coverage.merge(&Coverage { reached });
        Ok(())
    }

    pub(super) fn pieces(&self, input: &[u8], groups: &[String]) -> Result<Vec<Piece>, Violation> {
        let read = |scanner| Reader::<true>::read(self, scanner, groups, false);
        match read(Scanner::new(input)) {
            Err(_) if self.is_loose => Ok(read(Scanner::loose(input))?.pieces),
            reader => Ok(reader?.pieces),
        }
    }
}

struct Reader<'a, const KEEPS_PIECES: bool> {
    spec: &'a Spec,
    state: State<'a>,
    scanner: Scanner<'a>,
    pieces: Vec<Piece>,
    idle_passes: usize,
}

impl<'a, const KEEPS_PIECES: bool> Reader<'a, KEEPS_PIECES> {
    fn read(
        spec: &'a Spec,
        scanner: Scanner<'a>,
        groups: &[String],
        defers_repeats: bool,
    ) -> Result<Self, Violation> {
        let mut reader = Self {
            spec,
            state: State::new(spec, groups),
            scanner,
            pieces: Vec::new(),
            idle_passes: 0,
        };
        reader.state.defers_repeats = defers_repeats;
        match reader.block(ROOT).and_then(|()| reader.scanner.end()) {
            Ok(()) => Ok(reader),
            Err(message) => Err(reader.scanner.violation(message)),
        }
    }

    /// Records a piece, and returns its position for [`Self::amend`].
    #[inline(always)]
    fn keep(&mut self, piece: Piece) -> usize {
        if KEEPS_PIECES {
            self.pieces.push(piece);
        }
        self.pieces.len().saturating_sub(1)
    }

    #[inline(always)]
    fn amend(&mut self, position: usize, piece: Piece) {
        if KEEPS_PIECES {
            self.pieces[position] = piece;
        }
    }

    fn block(&mut self, id: BlockId) -> Checked {
        let opening = self.keep(Piece::Block { id, end: 0 });
        self.state.enter(id);
        for statement in &self.spec.blocks[id].statements {
            match statement {
                Statement::Line(items) => self.line(items)?,
                Statement::Repeat(repeat) => self.repeat(repeat)?,
                Statement::If(condition, blocks) => {
                    self.block(blocks[self.state.branch(condition)?])?;
                }
                Statement::OneOf(forms) => self.one_of(forms)?,
                Statement::Require(condition) => self.state.require(condition)?,
                Statement::Distinct { key, fields } => {
                    self.state.admit_combination(*key, fields)?;
                }
            }
        }
        let end = self.pieces.len();
        self.amend(opening, Piece::Block { id, end });
        Ok(())
    }

    #[inline(always)]
    fn line(&mut self, items: &'a [Item]) -> Checked {
        let start = self.scanner.start_line();
        for (position, item) in items.iter().enumerate() {
            match item {
                Item::Single(field) => self.value(*field)?,
                Item::Array(array) => self.array(array, items.len() - position - 1)?,
                Item::Literal(word) => {
                    self.scanner.separator("a word")?;
                    self.scanner.choice([word.as_str()].into_iter())?;
                }
            }
        }
        match self.scanner.is_loose && self.scanner.at == start {
            true => Ok(()),
            false => self.scanner.end_line(),
        }
    }

    #[inline(always)]
    fn value(&mut self, id: FieldId) -> Checked {
        let field = &self.spec.fields[id];
        self.scanner.separator(&field.name)?;
        let value = match &field.kind {
            Kind::Integer | Kind::Unwritten => self.scanner.integer(&field.name)?,
            Kind::Real {
                min_decimals,
                decimals,
            } => self.scanner.number(&field.name, *min_decimals, *decimals)?,
            Kind::Word(words) => {
                let position =
                    (self.scanner).choice(words.iter().map(|(word, _)| word.as_str()))?;
                self.state.reached[words[position].1] = true;
                position as i128
            }
            Kind::Text(alphabet) => {
                let start = self.scanner.at;
                let text = self.scanner.text(&field.name, *alphabet, field.initial)?;
                self.keep(Piece::Text {
                    field: id,
                    start,
                    length: text.len(),
                });
                return self.state.admit_text(id, text);
            }
        };
        self.keep(Piece::Value { field: id, value });
        self.state.admit(id, value)
    }

    /// `followers` is the number of values after the array on its line.
    fn array(&mut self, array: &Array, followers: usize) -> Checked {
        if let Some(field) = array.count {
            let value = self.scanner.words_left().saturating_sub(followers) as i128;
            self.keep(Piece::Value { field, value });
            self.state.admit(field, value)?;
        }
        let length = self.state.length(&array.span)?;
        let (start, vertices) = (self.scanner.at, length.saturating_add(1));
        self.keep(Piece::Run { length, vertices });
        self.state.start_run(array.field, length);
        let (state, scanner, mut edges) = (&mut self.state, &mut self.scanner, Vec::new());
        let skipped = match KEEPS_PIECES || array.root.is_some() {
            true => 0,
            false => bulk::skip_elements(state, scanner, array.field, &array.span, length)?,
        };
        for position in skipped..length {
            self.state.seek(&array.span, position);
            self.value(array.field)
                .map_err(|message| format!("{message} (element {} of {length})", position + 1))?;
            if let Some(root) = array.root {
                let parent = self.state.slots[array.field].value - root;
                edges.push([parent as usize, position + 1]);
            }
        }
        let Some(root) = array.root else {
            return Ok(());
        };
        graph::check(edges, vertices, Shape::ROOTED_TREE, root).map_err(|(_, message)| {
            self.scanner.blame = start;
            format!("the parents do not form a tree: {message}")
        })
    }

    fn one_of(&mut self, forms: &[Alternative]) -> Checked {
        let start = self.scanner.start_line();
        self.scanner.blame = start;
        let words = forms.iter().map(|form| form.word.as_str());
        let form = &forms[self.scanner.choice(words)?];
        self.scanner.at = start;
        self.state.reached[form.target] = true;
        self.block(form.block)
    }

    fn repeat(&mut self, repeat: &Repeat) -> Checked {
        if let Some(ending) = &repeat.ending {
            self.state.start_runs(repeat.body, 0);
            return self.repeat_until(repeat, ending);
        }
        let length = self.state.length(&repeat.span)?;
        self.state.start_runs(repeat.body, length);
        if let Some(graph) = &repeat.graph {
            return self.edges(repeat, graph, length);
        }
        let vertices = 0;
        self.keep(Piece::Run { length, vertices });
        let (state, scanner) = (&mut self.state, &mut self.scanner);
        let skipped = match KEEPS_PIECES {
            true => 0,
            false => bulk::skip_lines(state, scanner, repeat.body, &repeat.span, length)?,
        };
        (skipped..length).try_for_each(|position| self.pass(repeat, position))
    }

    #[inline(always)]
    fn pass(&mut self, repeat: &Repeat, position: usize) -> Checked {
        let start = self.scanner.at;
        self.state.seek(&repeat.span, position);
        self.block(repeat.body)?;
        self.idle_passes += usize::from(self.scanner.at == start);
        if self.idle_passes > MAX_IDLE_PASSES {
            return Err(format!(
                "the description repeats over {MAX_IDLE_PASSES} times without reading anything"
            ));
        }
        Ok(())
    }

    fn repeat_until(&mut self, repeat: &Repeat, ending: &Ending) -> Checked {
        let (field, vertices, mut length) = (ending.count, 0, 0);
        let count = self.keep(Piece::Run { length, vertices });
        let run = self.keep(Piece::Run { length, vertices });
        while !self.scanner.ending(ending.line.as_deref())? {
            self.pass(repeat, length)?;
            length += 1;
        }
        let value = length as i128;
        self.amend(count, Piece::Value { field, value });
        self.amend(run, Piece::Run { length, vertices });
        self.state.admit(field, value)
    }

    fn edges(&mut self, repeat: &Repeat, graph: &Graph, length: usize) -> Checked {
        let vertices = self.state.length(&graph.vertices)?;
        let first = self.state.eval(&graph.first_vertex).unwrap_or_default();
        self.keep(Piece::Run { length, vertices });
        let (start, mut edges) = (self.scanner.at, Vec::new());
        for position in 0..length {
            self.pass(repeat, position)?;
            let vertex = |end: FieldId| (self.state.slots[end].value - first) as usize;
            edges.push(graph.ends.map(vertex));
        }
        graph::check(edges, vertices, graph.shape, first).map_err(|(edge, message)| {
            self.scanner.blame_line(start, edge);
            message
        })
    }
}
