//! Makes trees and graphs of the shapes that break solutions: paths, stars, caterpillars and dense
//! parts.

use fastrand::Rng;
use foldhash::HashSet;

use crate::spec::model::Shape;
use crate::spec::state::Checked;
use crate::spec::style::{arrange, below, shuffle};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TreeShape {
    Path,
    Star,
    Binary,
    /// A path with leaves all along it.
    Caterpillar,
    /// A path with a star at its end.
    Broom,
    /// Each vertex hangs from one of the three before it.
    Deep,
    Random,
}

/// Returns edges from parent to child. The root is 0, and a parent has a lower number than its
/// child.
fn tree(rng: &mut Rng, edges: usize, wanted: Option<TreeShape>) -> Vec<[usize; 2]> {
    use TreeShape::*;
    let usual = [
        Path,
        Path,
        Star,
        Binary,
        Caterpillar,
        Broom,
        Deep,
        Random,
        Random,
    ];
    let (shape, spine) = match wanted {
        Some(shape) => (shape, 1 + edges / 2),
        None => (usual[below(rng, usual.len())], 1 + below(rng, edges + 1)),
    };
    let mut parent = |child: usize| match shape {
        Path => child - 1,
        Star => 0,
        Binary => (child - 1) / 2,
        Caterpillar if child < spine => child - 1,
        Caterpillar => below(rng, spine),
        Broom => child.min(spine) - 1,
        Deep => child - 1 - below(rng, child.min(3)),
        Random => below(rng, child),
    };
    (1..=edges).map(|child| [parent(child), child]).collect()
}

/// Returns the parents of the vertices 1 to `length` in a tree whose root is 0.
pub(super) fn parents(rng: &mut Rng, length: usize, wanted: Option<TreeShape>) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..=length).collect();
    arrange(rng, &mut labels[1..]);
    let mut parents = vec![0; length];
    for [parent, child] in tree(rng, length, wanted) {
        parents[labels[child] - 1] = labels[parent];
    }
    parents
}

pub(super) fn edges(
    rng: &mut Rng,
    vertices: usize,
    count: usize,
    shape: Shape,
    wanted: Option<TreeShape>,
) -> Checked<Vec<[usize; 2]>> {
    let spanning = vertices.saturating_sub(1);
    if count > capacity(vertices, shape) || shape.connected && count < spanning {
        return Err(format!(
            "no graph of that kind has {vertices} vertices and {count} edges"
        ));
    }
    let is_forest = shape.acyclic && !shape.directed;
    let mut edges = Vec::new();
    if shape.connected || is_forest || wanted.is_some() || rng.bool() {
        edges = tree(rng, spanning.min(count.saturating_mul(2)), wanted);
        if edges.len() > count {
            shuffle(rng, &mut edges);
            edges.truncate(count);
        }
    }
    fill(rng, &mut edges, vertices, count, shape);
    // Vertices are not renumbered if they far outnumber the edges, so that memory use stays
    // proportional to the input.
    if vertices <= 4 * count + 4 {
        let mut labels: Vec<usize> = (0..vertices).collect();
        // A search from the first vertex goes deepest if the path starts there.
        let fixed = usize::from(wanted.is_some()).min(vertices);
        arrange(rng, &mut labels[fixed..]);
        (edges.as_flattened_mut().iter_mut()).for_each(|vertex| *vertex = labels[*vertex]);
    }
    if !(shape.directed && (shape.acyclic || shape.simple)) && rng.bool() {
        (edges.iter_mut().filter(|_| rng.bool())).for_each(|edge| edge.reverse());
    }
    arrange(rng, &mut edges);
    Ok(edges)
}

/// The most edges that a graph of this shape can have.
fn capacity(vertices: usize, shape: Shape) -> usize {
    let pairs = vertices.saturating_mul(vertices.saturating_sub(1));
    match shape {
        _ if vertices == 0 || shape.loopless && vertices == 1 => 0,
        _ if shape.acyclic && !shape.directed => vertices - 1,
        _ if !shape.simple => usize::MAX,
        _ if shape.directed && !shape.acyclic => pairs,
        _ => pairs / 2,
    }
}

/// Adds random edges until there are `count`, either among all vertices or among as few as can hold
/// them.
fn fill(rng: &mut Rng, edges: &mut Vec<[usize; 2]>, vertices: usize, count: usize, shape: Shape) {
    if edges.len() == count {
        return;
    }
    let fewest = (2..vertices).find(|among| capacity(*among, shape) >= count);
    let among = fewest.filter(|_| rng.u32(0..4) == 0).unwrap_or(vertices);
    let is_upward = shape.acyclic || !shape.directed;
    let mut present: HashSet<[usize; 2]> = edges.iter().copied().collect();
    if shape.simple && capacity(among, shape) / 2 <= count {
        let pairs = (0..among).flat_map(|from| (0..among).map(move |to| [from, to]));
        let is_allowed = |[from, to]: &[usize; 2]| from < to || from > to && !is_upward;
        let mut absent: Vec<_> = pairs.filter(is_allowed).collect();
        absent.retain(|edge| !present.contains(edge));
        shuffle(rng, &mut absent);
        absent.truncate(count - edges.len());
        edges.extend(absent);
    }
    while edges.len() < count {
        let mut edge = [below(rng, among), below(rng, among)];
        if is_upward {
            edge.sort_unstable();
        }
        if !(shape.loopless && edge[0] == edge[1]) && (!shape.simple || present.insert(edge)) {
            edges.push(edge);
        }
    }
}
