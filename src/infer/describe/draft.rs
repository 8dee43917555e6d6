//! A description before it is written as text.

use super::census::Letters;
use super::facts::{Fact, Finding};
use super::survey::Survey;
use super::term::Id;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Source {
    /// No test goes beyond it.
    #[default]
    Tests,
    /// The validator accepts it, and no input was made that goes beyond it.
    Accepted,
    /// The validator accepts it, and rejects a value beyond it.
    Limit,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bound {
    pub value: i128,
    pub source: Source,
}

impl Bound {
    pub(super) fn is_observed(self) -> bool {
        self.source == Source::Tests
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Range {
    pub low: Bound,
    pub high: Bound,
}

impl Range {
    pub(super) fn new((low, high): (i128, i128)) -> Self {
        let bound = |value| Bound {
            value,
            source: Source::Tests,
        };
        Self {
            low: bound(low),
            high: bound(high),
        }
    }
}

/// The tests of one group, with the greatest value that each field has in them.
#[derive(Debug, Clone)]
pub(super) struct Group {
    pub name: String,
    pub peaks: Vec<Option<i128>>,
}

#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub survey: &'a Survey,
    pub findings: Vec<Finding>,
    /// `ranges` and `added_letters` are indexed by id.
    pub ranges: Vec<Range>,
    /// The letters that no test has, but that the validator accepts.
    pub added_letters: Vec<Letters>,
    pub groups: &'a [Group],
    /// A field whose range is written out even where another value bounds it.
    pub pinned: Option<Id>,
    pub test_count: usize,
    pub is_loose: bool,
}

impl Draft<'_> {
    /// A field that is a list of words has no value for other facts to speak of, but it can be distinct.
    pub(super) fn stated(&self) -> Vec<&Finding> {
        let stated = self.findings.iter().filter(|it| it.is_stated);
        let listed: Vec<Id> = stated
            .clone()
            .filter(|it| matches!(it.fact, Fact::Listed(_)))
            .map(|it| it.fact.ids()[0])
            .collect();
        let is_usable = |it: &&Finding| {
            matches!(it.fact, Fact::Listed(_) | Fact::Distinct(_))
                || it.fact.ids().iter().all(|id| !listed.contains(id))
        };
        stated.filter(is_usable).collect()
    }
}
