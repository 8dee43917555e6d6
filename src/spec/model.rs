//! A parsed description. Fields and blocks are numbered in the order of the text.

use super::alphabet::Alphabet;
use super::expr::Expr;
use super::ids::{BlockId, FieldId, GroupId, TargetId, ViewId};
use super::sequence::Sequence;

/// The block that is the whole input.
pub(super) const ROOT: BlockId = 0;
/// Values have at most this many digits, so that the width of any range fits in an `i128`.
pub(super) const MAX_DIGITS: u32 = 36;
pub(super) const MAX_VALUE: i128 = 10_i128.pow(MAX_DIGITS) - 1;

/// What a problem's inputs look like.
#[derive(Debug, Clone, Default)]
pub(crate) struct Spec {
    pub(super) file: String,
    pub(super) fields: Vec<Field>,
    pub(super) blocks: Vec<Block>,
    pub(super) views: Vec<View>,
    pub(super) groups: Vec<String>,
    pub(super) targets: Vec<Target>,
    /// Whether an input may have extra spaces and empty lines, and may lack its last line feed.
    pub(super) is_loose: bool,
    /// Whether the rules were guessed from tests, so that they may allow invalid inputs.
    pub(crate) is_inferred: bool,
}

impl Spec {
    /// The groups to which the description gives rules of their own.
    pub(crate) fn group_names(&self) -> &[String] {
        &self.groups
    }

    /// Returns ` in group NAME` for the end of a message, or nothing without a group.
    pub(super) fn in_group(&self, group: Option<GroupId>) -> String {
        let words = group.map(|group| format!(" in group {}", self.groups[group]));
        words.unwrap_or_default()
    }
}

/// A bound or a word that some test ought to reach.
#[derive(Debug, Clone)]
pub(super) struct Target {
    pub line: usize,
    pub missed: String,
}

/// A named value, or an array of them.
#[derive(Debug, Clone, Default)]
pub(super) struct Field {
    pub name: String,
    pub line: usize,
    pub block: BlockId,
    pub kind: Kind,
    /// For a string, the alphabet of its first character, if that has its own.
    pub initial: Option<Alphabet>,
    pub sequence: Option<Sequence>,
    pub is_array: bool,
    /// What each element of an array must meet.
    pub condition: Option<Box<Condition>>,
    pub role: Role,
    pub rules: Vec<Rule>,
    /// The views that grow with each of its values.
    pub views: Vec<ViewId>,
    pub hints: Vec<Hint>,
}

impl Field {
    /// Whether earlier values decide the length of this field, which is a string.
    pub(super) fn has_fixed_length(&self) -> bool {
        let range = self.rules.first().and_then(|rule| rule.range.as_ref());
        range.is_some_and(|range| range.low.expr == range.high.expr)
    }

    pub(super) fn is_index(&self) -> bool {
        matches!(self.kind, Kind::Unwritten)
    }

    /// Names what the field's ranges bound: its value, or the length of a string.
    pub(super) fn subject(&self) -> String {
        match self.kind {
            Kind::Text(_) => format!("the length of {}", self.name),
            _ => self.name.clone(),
        }
    }
}

/// What a value does to the size of the input.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Role {
    #[default]
    Plain,
    Count,
    /// It counts blocks that have counts of their own.
    Cases,
}

#[derive(Debug, Clone, Default)]
pub(super) enum Kind {
    #[default]
    Integer,
    /// A real is stored as a whole number: with two decimals, 1.5 is 150.
    Real { min_decimals: u32, decimals: u32 },
    /// A string. Its length counts as its value, so ranges bound the length.
    Text(Alphabet),
    /// One word out of a list. Its value is the word's position in the list.
    Word(Vec<(String, TargetId)>),
    /// A value that is not written in the input: an index, or the state of a `distinct` line.
    Unwritten,
}

impl Kind {
    pub(super) fn decimals(&self) -> u32 {
        match self {
            Self::Real { decimals, .. } => *decimals,
            _ => 0,
        }
    }
}

/// What a field must obey: always, or in one group. `distinct` and `order` hold over a *run*:
/// the array, or for a single value all passes of the nearest `repeat`.
#[derive(Debug, Clone, Default)]
pub(super) struct Rule {
    pub group: Option<GroupId>,
    pub range: Option<Range>,
    pub distinct: bool,
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Order {
    pub rising: bool,
    pub strict: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Range {
    pub low: Bound,
    pub high: Bound,
}

#[derive(Debug, Clone)]
pub(super) struct Bound {
    pub expr: Expr,
    pub text: String,
    pub target: Option<TargetId>,
}

/// A view collects values for functions such as `sum` and for `A[i]`. It holds the values that
/// `expr` took, one for each value of `trigger`, since `scope` was last entered.
#[derive(Debug, Clone)]
pub(super) struct View {
    pub expr: Expr,
    pub trigger: FieldId,
    pub scope: BlockId,
    pub is_indexed: bool,
}

/// A later condition that the generator should aim at while it draws a field.
#[derive(Debug, Clone)]
pub(super) struct Hint {
    pub group: Option<GroupId>,
    pub aim: Aim,
}

#[derive(Debug, Clone)]
pub(super) enum Aim {
    Holds(Expr),
    /// The sum of a view must end up at most, or at least, `limit`.
    Sum {
        view: ViewId,
        at_most: bool,
        limit: Expr,
    },
}

#[derive(Debug, Clone, Default)]
pub(super) struct Block {
    pub parent: Option<BlockId>,
    pub is_repeated: bool,
    pub statements: Vec<Statement>,
    /// The views that are emptied when this block is entered.
    pub views: Vec<ViewId>,
    /// The fields whose run is all the passes of this block.
    pub runs: Vec<FieldId>,
}

#[derive(Debug, Clone)]
pub(super) enum Statement {
    Line(Vec<Item>),
    Repeat(Box<Repeat>),
    /// The first block applies if the condition holds, and the second if it does not.
    If(Condition, [BlockId; 2]),
    /// Lines that are told apart by their first word.
    OneOf(Vec<Alternative>),
    Require(Condition),
    /// `key` remembers the combinations of `fields` so far.
    Distinct {
        key: FieldId,
        fields: Vec<FieldId>,
    },
}

#[derive(Debug, Clone)]
pub(super) struct Alternative {
    pub word: String,
    pub block: BlockId,
    pub target: TargetId,
}

#[derive(Debug, Clone)]
pub(super) struct Condition {
    pub expr: Expr,
    pub text: String,
    pub line: usize,
    pub group: Option<GroupId>,
    /// The terms whose values an error message shows, each as its text, expression and decimals.
    pub terms: Vec<(String, Expr, u32)>,
    /// For each `<=` in the condition, an expression that is true when both sides are equal.
    pub tight: Vec<(Expr, TargetId)>,
}

#[derive(Debug, Clone)]
pub(super) enum Item {
    Literal(String),
    Single(FieldId),
    Array(Box<Array>),
}

#[derive(Debug, Clone)]
pub(super) struct Array {
    pub field: FieldId,
    pub span: Span,
    /// If the array lists the parents in a tree, this is the number of the root.
    pub root: Option<i128>,
    /// If the input does not state the length, this field holds it.
    pub count: Option<FieldId>,
}

/// The number of elements in an array, or of passes in a repeat.
#[derive(Debug, Clone)]
pub(super) struct Span {
    pub count: Expr,
    pub text: String,
    /// The field that numbers the elements, and its first value.
    pub index: Option<(FieldId, Expr)>,
}

#[derive(Debug, Clone)]
pub(super) struct Repeat {
    pub span: Span,
    pub body: BlockId,
    pub ending: Option<Ending>,
    pub graph: Option<Graph>,
}

/// How a repeat ends when the input does not state its count.
#[derive(Debug, Clone)]
pub(super) struct Ending {
    pub count: FieldId,
    /// The closing line with its line feed. `None` means that the repeat ends with the input.
    pub line: Option<String>,
}

/// The passes of a repeat are edges, each a line that starts with its two ends.
#[derive(Debug, Clone)]
pub(super) struct Graph {
    pub ends: [FieldId; 2],
    pub first_vertex: Expr,
    pub vertices: Span,
    pub shape: Shape,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shape {
    pub directed: bool,
    pub loopless: bool,
    pub simple: bool,
    pub connected: bool,
    pub acyclic: bool,
    pub tree: bool,
}

impl Shape {
    /// Edges lead from parent to child.
    pub(crate) const ROOTED_TREE: Self = Self {
        directed: true,
        loopless: true,
        simple: true,
        connected: true,
        acyclic: true,
        tree: true,
    };
}
