//! The rules of Arnborg and Proskurowski, which eliminate a graph entirely if and only if its tree-width is at most 3.
//!
//! Each leaves a minor, and a rule for a degree is used only once the tree-width is known to reach that degree.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::remainder::Remainder;
use crate::run::Control;

pub fn reduce(graph: &mut Remainder, control: &Control) {
    for degree in 0..=3 {
        let waiting = graph.vertices().collect();
        eliminate_simple(graph, waiting, degree, control);
    }
    while reduce_buddies_and_cubes(graph, control) {}
}

/// The islet, twig, series and triangle rules, for degrees up to `most`. First come, first served keeps the
/// decomposition shallow.
fn eliminate_simple(graph: &mut Remainder, mut waiting: VecDeque<u32>, most: usize, control: &Control) {
    while let Some(vertex) = waiting.pop_front().filter(|_| !control.stopped()) {
        let degree = graph.degree(vertex);
        if graph.alive[vertex as usize] && degree <= most && (degree < 3 || graph.fill(vertex) < 3) {
            waiting.extend(graph.eliminate(vertex));
        }
    }
}

fn triple(graph: &Remainder, vertex: u32) -> Option<[u32; 3]> {
    let mut neighbours = graph.adjacent[vertex as usize].iter().copied();
    (neighbours.len() == 3).then(|| std::array::from_fn(|_| neighbours.next().unwrap_or(0)))
}

/// One pass over the vertices of degree 3. Returns whether it eliminated any.
fn reduce_buddies_and_cubes(graph: &mut Remainder, control: &Control) -> bool {
    let (before, vertices) = (graph.order.len(), graph.vertices().collect::<Vec<_>>());
    let mut with_neighbours = FxHashMap::<[u32; 3], u32>::default();
    for vertex in vertices.into_iter().take_while(|_| !control.stopped()) {
        let Some(neighbours) = triple(graph, vertex) else { continue };
        let find = |mut neighbours: [u32; 3]| {
            neighbours.sort_unstable();
            with_neighbours.get(&neighbours).copied().filter(|&other| triple(graph, other) == Some(neighbours))
        };
        let group = if graph.fill(vertex) < 3 {
            Some(vec![vertex])
        } else {
            find(neighbours).map(|buddy| vec![vertex, buddy]).or_else(|| cube(graph, vertex, neighbours, find))
        };
        with_neighbours.insert(neighbours, vertex);
        let changed = group.into_iter().flatten().flat_map(|vertex| graph.eliminate(vertex)).collect();
        eliminate_simple(graph, changed, 3, control);
    }
    graph.order.len() > before
}

/// Finds `b` and `c` such that `a`, `b` and `c` have the neighbours `{d, x, y}`, `{d, y, z}` and `{d, z, x}`.
fn cube(graph: &Remainder, a: u32, [p, q, r]: [u32; 3], find: impl Fn([u32; 3]) -> Option<u32>) -> Option<Vec<u32>> {
    [(p, q, r), (q, r, p), (r, p, q)].into_iter().find_map(|(d, x, y)| {
        let fewer = if graph.degree(d) < graph.degree(y) { d } else { y };
        graph.adjacent[fewer as usize].iter().find_map(|&b| {
            let around = triple(graph, b)
                .filter(|around| around.contains(&d) && around.contains(&y) && !around.contains(&x) && b != x)?;
            let z = around.into_iter().find(|&z| z != d && z != y)?;
            find([d, z, x]).filter(|&c| c != y).map(|c| vec![a, b, c])
        })
    })
}
