//! Checks that a list of edges has the shape that the description asks for.

use crate::spec::model::Shape;

/// The position of the edge that breaks the shape, and the reason.
type Flaw = (usize, String);

impl Shape {
    /// Whether edges between vertices that are counted from 0 have this shape.
    pub(crate) fn fits(self, edges: Vec<[usize; 2]>, vertices: usize) -> bool {
        (!self.tree || edges.len() + 1 == vertices) && check(edges, vertices, self, 0).is_ok()
    }
}

/// `edges` join vertices counted from 0; messages count them from `first`.
pub(super) fn check(
    mut edges: Vec<[usize; 2]>,
    vertices: usize,
    shape: Shape,
    first: i128,
) -> Result<(), Flaw> {
    if shape.connected && vertices > edges.len() + 1 {
        let needed = vertices - 1;
        let message = format!("the graph must be connected, which takes {needed} edges or more");
        return Err((0, message));
    }
    let labels = (vertices > 2 * edges.len() + 1).then(|| compress(&mut edges));
    let vertices = labels.as_ref().map_or(vertices, Vec::len);
    let label = |at: usize| labels.as_ref().map_or(at, |labels| labels[at]) as i128 + first;
    let blame = |position: Option<usize>, why: &str| match position {
        None => Ok(()),
        Some(position) => {
            let [from, to] = edges[position].map(label);
            Err((position, format!("the edge {from} {to} {why}")))
        }
    };
    if shape.loopless {
        blame(edges.iter().position(|[from, to]| from == to), "is a loop")?;
    }
    if shape.simple && !shape.tree {
        let position = repeated(&edges, vertices, shape.directed);
        blame(
            position,
            if shape.loopless {
                "repeats an earlier one, but the graph must be simple"
            } else {
                "repeats an earlier one"
            },
        )?;
    }
    if shape.tree && shape.directed {
        let mut has_parent = vec![false; vertices];
        let is_second = |[_, to]: &[usize; 2]| std::mem::replace(&mut has_parent[*to], true);
        blame(
            edges.iter().position(is_second),
            "gives a vertex a second parent",
        )?;
    } else if shape.acyclic && shape.directed {
        blame(on_directed_cycle(&edges, vertices), "lies on a cycle")?;
    }
    let is_forest = shape.tree || shape.acyclic && !shape.directed;
    if !is_forest && !shape.connected {
        return Ok(());
    }
    let mut parts = Parts((0..vertices).collect());
    let closing = edges
        .iter()
        .position(|edge| !parts.join(*edge) && is_forest);
    blame(closing, "closes a cycle")?;
    match (1..vertices).find(|vertex| shape.connected && parts.root(*vertex) != 0) {
        None => Ok(()),
        Some(apart) => {
            let (from, to) = (label(0), label(apart));
            let message = format!("the graph must be connected, but no path joins {from} and {to}");
            Err((0, message))
        }
    }
}

/// Renumbers the vertices that have edges, so that memory use stays proportional to the input.
/// Returns the old numbers.
fn compress(edges: &mut [[usize; 2]]) -> Vec<usize> {
    let mut labels = edges.as_flattened().to_vec();
    labels.sort_unstable();
    labels.dedup();
    for vertex in edges.as_flattened_mut() {
        *vertex = labels.partition_point(|label| label < vertex);
    }
    labels
}

fn repeated(edges: &[[usize; 2]], vertices: usize, directed: bool) -> Option<usize> {
    let key = |&[from, to]: &[usize; 2]| match directed {
        true => from * vertices + to,
        false => from.min(to) * vertices + from.max(to),
    };
    let mut keys: Vec<usize> = edges.iter().map(key).collect();
    keys.sort_unstable();
    let twice = keys.windows(2).find(|pair| pair[0] == pair[1])?[0];
    (0..edges.len())
        .filter(|at| key(&edges[*at]) == twice)
        .nth(1)
}

/// This is a depth-first search without recursion, so that a long path cannot overflow the stack.
fn on_directed_cycle(edges: &[[usize; 2]], vertices: usize) -> Option<usize> {
    let mut unused = vec![None; vertices];
    let link = |(position, [from, _]): (usize, &[usize; 2])| unused[*from].replace(position);
    let next: Vec<Option<usize>> = edges.iter().enumerate().map(link).collect();
    let (mut path, mut is_on_path) = (Vec::new(), vec![false; vertices]);
    for start in 0..vertices {
        path.push(start);
        while let Some(&vertex) = path.last() {
            is_on_path[vertex] = unused[vertex].is_some();
            let Some(edge) = unused[vertex] else {
                path.pop();
                continue;
            };
            unused[vertex] = next[edge];
            if is_on_path[edges[edge][1]] {
                return Some(edge);
            }
            path.push(edges[edge][1]);
        }
    }
    None
}

/// Disjoint sets of vertices. The root of each set is its least vertex.
struct Parts(Vec<usize>);

impl Parts {
    fn root(&mut self, mut vertex: usize) -> usize {
        while self.0[vertex] != vertex {
            self.0[vertex] = self.0[self.0[vertex]];
            vertex = self.0[vertex];
        }
        vertex
    }

    /// Joins the sets of an edge's ends, and returns whether they were different sets.
    fn join(&mut self, edge: [usize; 2]) -> bool {
        let [from, to] = edge.map(|vertex| self.root(vertex));
        self.0[from.max(to)] = from.min(to);
        from != to
    }
}
