//! The extreme inputs that a description allows: each gives every field a fixed pattern.

use fastrand::Rng;

use super::graph::TreeShape;
use super::pattern::Pattern::{self, *};
use crate::spec::ids::FieldId;
use crate::spec::model::{Aim, Field, Item, Kind, Role, Spec, Statement};
use crate::spec::style::below;

/// Only so many counts and single values get extremes of their own.
const MAX_SINGLED_OUT: usize = 6;

/// The patterns for the single values and for the values of arrays, at the largest size.
const OF_VALUES: [(&str, Pattern, Pattern); 4] = [
    ("large values", NearHighest, NearHighest),
    ("random values", Random, Random),
    ("the largest values", Highest, Highest),
    ("the smallest values", Lowest, Lowest),
];
const OF_ARRAYS: [(&str, Pattern, Pattern); 10] = [
    ("sorted values", Random, Rising),
    ("reversed values", Random, Falling),
    ("equal values", Random, Equal),
    ("few different values", Random, Few),
    ("alternating values", Random, Alternating),
    ("large parameters and small elements", Highest, Lowest),
    ("small parameters and large elements", Lowest, Highest),
    ("a few outliers", Random, Outliers),
    ("values that rise and fall", Random, Peak),
    ("values that collide in a hash table", Random, Colliding),
];
const OF_TREES: [(&str, TreeShape, Pattern); 5] = [
    ("a path", TreeShape::Path, NearHighest),
    ("a star", TreeShape::Star, Random),
    ("a caterpillar", TreeShape::Caterpillar, Random),
    ("a binary tree", TreeShape::Binary, Random),
    ("a broom", TreeShape::Broom, Random),
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Extreme {
    /// What the input has, such as `the largest size and sorted values`.
    pub name: String,
    /// One for each field. For a string, it is the pattern of the characters.
    pub(super) patterns: Vec<Pattern>,
    pub(super) string_lengths: Pattern,
    pub(super) tree: Option<TreeShape>,
}

impl Extreme {
    /// Changes one thing, for a search that keeps the changes that make a program slower.
    pub(crate) fn varied(&self, seed: u64) -> Self {
        let (mut varied, rng) = (self.clone(), &mut Rng::with_seed(seed));
        let pattern = Pattern::ALL[below(rng, Pattern::ALL.len())];
        let field = below(rng, self.patterns.len() + 1);
        match varied.patterns.get_mut(field) {
            Some(own) => *own = pattern,
            None => varied.tree = Some(OF_TREES[below(rng, OF_TREES.len())].1),
        }
        varied
    }

    fn with(mut self, name: String, field: FieldId, pattern: Pattern) -> Self {
        self.patterns[field] = pattern;
        Self { name, ..self }
    }
}

impl Spec {
    /// Lists the extremes that make sense here. Those that expose most bugs come first.
    pub(crate) fn extremes(&self) -> Vec<Extreme> {
        let largest = |(name, single, many): (&str, _, _)| self.largest(name, single, many);
        let of_tree = |(name, shape, many): (&str, _, _)| Extreme {
            tree: Some(shape),
            ..self.largest(name, Random, many)
        };
        let has_arrays = (self.fields.iter()).any(|it| it.role == Role::Plain && self.is_many(it));
        let mut trees = OF_TREES.into_iter().filter(|_| self.has_graph());
        let mut all = Vec::from(OF_VALUES.map(largest));
        all.push(self.smallest("the smallest values", Lowest));
        all.extend(trees.by_ref().take(2).map(of_tree));
        all.extend(self.many_cases());
        all.extend(OF_ARRAYS.into_iter().filter(|_| has_arrays).map(largest));
        all.push(self.smallest("the largest values", Highest));
        all.extend(self.wide_pairs());
        all.extend(trees.map(of_tree));
        all.extend(self.singled_out());
        all
    }

    /// Returns the largest size with a pattern drawn for each field.
    pub(crate) fn mixed_extreme(&self, seed: u64) -> Extreme {
        let (mut mixed, rng) = (
            self.largest("mixed patterns", Random, Random),
            &mut Rng::with_seed(seed),
        );
        for (pattern, field) in mixed.patterns.iter_mut().zip(&self.fields) {
            if field.role == Role::Plain && rng.u32(0..3) > 0 {
                *pattern = Pattern::ALL[below(rng, Pattern::ALL.len())];
            }
        }
        mixed
    }

    fn largest(&self, values: &str, single: Pattern, many: Pattern) -> Extreme {
        let pattern = |(id, field): (FieldId, &Field)| match (field.role, &field.kind) {
            (Role::Cases, _) => One,
            (Role::Count, Kind::Text(_)) => many,
            (Role::Count, _) => Highest,
            // A word often names an operation, and one operation alone rarely prints anything.
            (Role::Plain, Kind::Word(_)) => Random,
            (Role::Plain, _) if self.is_many(field) => many,
            (Role::Plain, _) if single == Random && self.bounds_others(id) => Highest,
            (Role::Plain, _) => single,
        };
        Extreme {
            name: self.named("largest", values),
            patterns: self.fields.iter().enumerate().map(pattern).collect(),
            string_lengths: Highest,
            tree: None,
        }
    }

    fn smallest(&self, values: &str, pattern: Pattern) -> Extreme {
        let of_field = |field: &Field| match field.role {
            Role::Cases => One,
            Role::Count => Lowest,
            Role::Plain => pattern,
        };
        Extreme {
            name: self.named("smallest", values),
            patterns: self.fields.iter().map(of_field).collect(),
            string_lengths: Lowest,
            tree: None,
        }
    }

    fn named(&self, size: &str, values: &str) -> String {
        let has_size = |it: &Field| it.role > Role::Plain || matches!(it.kind, Kind::Text(_));
        match self.fields.iter().any(has_size) {
            true => format!("the {size} size and {values}"),
            false => values.to_owned(),
        }
    }

    /// A program that clears its largest arrays for each case is slow only on many cases.
    fn many_cases(&self) -> Option<Extreme> {
        let cases = self.fields.iter().position(|it| it.role == Role::Cases)?;
        let name = format!("the largest {}", self.fields[cases].name);
        Some(self.largest("", Random, Random).with(name, cases, Highest))
    }

    /// Gives `L, R` on the lines of a repeat the widest range.
    fn wide_pairs(&self) -> Option<Extreme> {
        let is_end = |it: &Field| {
            it.role == Role::Plain
                && !it.is_array
                && matches!(it.kind, Kind::Integer)
                && self.is_many(it)
        };
        let mut wide = self.largest("the widest ranges", Random, Random);
        let before = wide.clone();
        for (id, pair) in self.fields.windows(2).enumerate() {
            if pair.iter().all(is_end) && pair[0].block == pair[1].block && depends_on(&pair[1], id)
            {
                (wide.patterns[id], wide.patterns[id + 1]) = (Lowest, Highest);
            }
        }
        (wide != before).then_some(wide)
    }

    /// Puts one count or single value at a bound, while the rest is large and random.
    fn singled_out(&self) -> Vec<Extreme> {
        let is_single = |(_, it): &(FieldId, &Field)| {
            matches!(it.kind, Kind::Integer | Kind::Real { .. })
                && (it.role == Role::Count || !self.is_many(it))
        };
        let singles = self.fields.iter().enumerate().filter(is_single);
        let mut all = Vec::new();
        for (id, field) in singles.take(MAX_SINGLED_OUT) {
            let ends = [("smallest", Lowest), ("largest", Highest)];
            for (end, pattern) in ends
                .into_iter()
                .take(1 + usize::from(field.role == Role::Plain))
            {
                let name = format!("the {end} {}", field.name);
                all.push(self.largest("", Random, Random).with(name, id, pattern));
            }
        }
        all
    }

    /// Whether one input has many values or characters of this field.
    fn is_many(&self, field: &Field) -> bool {
        let mut blocks = std::iter::successors(Some(field.block), |id| self.blocks[*id].parent);
        field.is_array
            || matches!(field.kind, Kind::Text(_))
            || blocks.any(|id| self.blocks[id].is_repeated)
    }

    /// Whether a field is part of an upper bound. It is then a size, though it counts nothing.
    fn bounds_others(&self, id: FieldId) -> bool {
        let rules = self.fields.iter().flat_map(|field| &field.rules);
        let mut ranges = rules.filter_map(|rule| rule.range.as_ref());
        ranges.any(|range| range.high.expr.fields().any(|it| it == id))
    }

    fn has_graph(&self) -> bool {
        let lists_parents = |item: &Item| matches!(item, Item::Array(it) if it.root.is_some());
        let mut statements = self.blocks.iter().flat_map(|block| &block.statements);
        statements.any(|statement| match statement {
            Statement::Repeat(repeat) => repeat.graph.is_some(),
            Statement::Line(items) => items.iter().any(lists_parents),
            _ => false,
        })
    }
}

/// Whether the lower bound of a field, or a condition on it, names the other field.
fn depends_on(field: &Field, other: FieldId) -> bool {
    let ranges = field.rules.iter().filter_map(|rule| rule.range.as_ref());
    let conditions = field.hints.iter().filter_map(|hint| match &hint.aim {
        Aim::Holds(condition) => Some(condition),
        _ => None,
    });
    let mut exprs = ranges.map(|range| &range.low.expr).chain(conditions);
    exprs.any(|expr| expr.fields().any(|it| it == other))
}
