//! Takes vertices out of a graph, and values out of a permutation, and keeps the shape.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::spec::model::Shape;

/// Returns the edges that remain without the vertices `gone`, each with its old position. With
/// `merges`, a removed vertex is merged into a neighbour, so paths through it survive.
pub(super) fn edges(
    edges: &[[usize; 2]],
    gone: &Range<usize>,
    shape: Shape,
    merges: bool,
) -> Vec<(usize, [usize; 2])> {
    let mut merged = Merged::default();
    let mut remaining = Vec::new();
    for (position, edge) in edges.iter().enumerate() {
        match edge.map(|vertex| merged.root(vertex)) {
            [from, to] if merges && from != to && gone.contains(&to) => merged.join(to, from),
            [from, to] if merges && from != to && gone.contains(&from) => merged.join(from, to),
            _ => remaining.push(position),
        }
    }
    let mut present = HashSet::default();
    let renumbered = |vertex: usize| vertex - if vertex < gone.end { 0 } else { gone.len() };
    let kept = remaining.into_iter().filter_map(|position| {
        let [from, to] = edges[position].map(|vertex| merged.root(vertex));
        let key = if shape.directed || from < to {
            [from, to]
        } else {
            [to, from]
        };
        let is_lost = gone.contains(&from)
            || gone.contains(&to)
            || shape.loopless && from == to
            || shape.simple && !present.insert(key);
        (!is_lost).then(|| (position, [from, to].map(renumbered)))
    });
    kept.collect()
}

/// Removes the vertices `gone` from a tree in which `parents[v - 1]` is the parent of `v`. A vertex
/// that loses its parent gets its nearest remaining ancestor.
pub(super) fn parents(parents: &[usize], gone: &Range<usize>) -> Vec<usize> {
    let mut merged = Merged::default();
    for vertex in gone.clone() {
        merged.join(vertex, parents[vertex - 1]);
    }
    let remaining = (1..=parents.len()).filter(|vertex| !gone.contains(vertex));
    remaining
        .map(|vertex| merged.root(parents[vertex - 1]))
        .map(|parent| parent - if parent < gone.end { 0 } else { gone.len() })
        .collect()
}

/// Lowers distinct values just enough to be at most `high`, and keeps their order.
pub(super) fn squeeze(values: &mut [i128], mut high: i128) {
    let mut by_value: Vec<&mut i128> = values.iter_mut().collect();
    by_value.sort_unstable();
    for value in by_value.into_iter().rev() {
        *value = high.min(*value);
        high = *value - 1;
    }
}

/// Maps each removed vertex to the vertex that it was merged into.
#[derive(Default)]
struct Merged(HashMap<usize, usize>);

impl Merged {
    fn join(&mut self, vertex: usize, into: usize) {
        self.0.insert(vertex, into);
    }

    fn root(&mut self, mut vertex: usize) -> usize {
        while let Some(&next) = self.0.get(&vertex) {
            let skip = self.0.get(&next).copied().unwrap_or(next);
            self.join(vertex, skip);
            vertex = skip;
        }
        vertex
    }
}
