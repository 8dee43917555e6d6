//! The rules that an inferred description can have.

use crate::infer::describe::term::{Id, Term};
use crate::spec::Sequence;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
    Unequal,
}

impl Relation {
    pub(super) fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Self::AtMost => left <= right,
            Self::AtLeast => left >= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Equal => "==",
            Self::Unequal => "!=",
        }
    }
}

/// Lines that start with two of the vertices `first` to `first + vertices - 1`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Edges {
    pub scope: Id,
    pub ends: [Id; 2],
    pub vertices: Id,
    pub first: i128,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Property {
    /// The ends are vertices. Every other property includes this one.
    Graph,
    Simple,
    /// No loop, and no edge twice in the same direction.
    SimpleDirected,
    /// No edge twice, but there may be loops.
    Unrepeated,
    Connected,
    Forest,
    AcyclicDirected,
    /// A tree whose edges lead from parent to child.
    Rooted,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// The sum of a field over one run.
    Sum(Id),
    /// The length of a line of words, with a space after each.
    Line(Id),
    /// The product of two fields of one scope.
    Product(Id, Id),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Fact {
    Compare {
        field: Id,
        relation: Relation,
        term: Term,
    },
    /// The sum of a field over one run, compared with an earlier value.
    Total {
        field: Id,
        relation: Relation,
        term: Term,
    },
    /// A value is at least `gap` above every value of an earlier run.
    Above {
        field: Id,
        element: Id,
        gap: i128,
    },
    /// `limit` is the most that any test has.
    Cap {
        quantity: Quantity,
        limit: i128,
    },
    /// No two passes of a run have the same values in all these fields.
    Distinct(Vec<Id>),
    Order {
        field: Id,
        is_rising: bool,
    },
    Parity {
        field: Id,
        remainder: i128,
    },
    Prime(Id),
    Sequence(Id, Sequence),
    /// Two points of one line are not the same.
    PointsDiffer([Id; 4]),
    Shape(Edges, Property),
    Parents {
        field: Id,
        root: i128,
    },
    /// A string, or all the rows of a grid together, have this letter once, or at least once.
    Letter {
        field: Id,
        letter: u8,
        relation: Relation,
    },
    /// The first letter of a string has its own alphabet.
    Initial(Id),
    /// Only the words of the tests are allowed.
    Listed(Id),
}

impl Fact {
    /// Returns all that the fact speaks of.
    pub(crate) fn ids(&self) -> Vec<Id> {
        match self {
            Self::Compare { field, term, .. } | Self::Total { field, term, .. } => {
                [vec![*field], term.ids()].concat()
            }
            Self::Cap {
                quantity: Quantity::Product(left, right),
                ..
            } => vec![*right, *left],
            Self::Above { field, element, .. } => vec![*field, *element],
            Self::Distinct(fields) => fields.clone(),
            Self::PointsDiffer(fields) => fields.to_vec(),
            Self::Shape(edges, _) => edges.ends.to_vec(),
            Self::Cap {
                quantity: Quantity::Sum(field) | Quantity::Line(field),
                ..
            }
            | Self::Order { field, .. }
            | Self::Parity { field, .. }
            | Self::Parents { field, .. }
            | Self::Letter { field, .. }
            | Self::Prime(field)
            | Self::Sequence(field, _)
            | Self::Initial(field)
            | Self::Listed(field) => vec![*field],
        }
    }
}
