//! Finding edges that are given more than once.

use crate::Ragged;
use crate::marks::Marks;

/// For each edge, the first edge with the same ends and layer, or `None` if no edge is repeated.
///
/// Ends are below `vertices`. `layers` is empty, or has an entry for each edge.
pub fn first_copies(
    vertices: usize,
    sources: &[u32],
    targets: &[u32],
    layers: &[u32],
    directed: bool,
) -> Option<Vec<u32>> {
    let edges = sources.iter().zip(targets).zip(0u32..).map(|((&source, &target), edge)| {
        let (a, b) = if directed || source < target { (source, target) } else { (target, source) };
        (a as usize, (b, edge))
    });
    let (mut by_source, mut seen) = (Ragged::grouped(vertices, edges), Marks::new(vertices));
    let layer = |edge: u32| layers.get(edge as usize).copied().unwrap_or(0);
    let mut first = None;
    for source in 0..vertices {
        let edges = by_source.list_mut(source);
        if !layers.is_empty() {
            edges.sort_unstable_by_key(|&(_, edge)| (layer(edge), edge));
        }
        for group in edges.chunk_by(|a, b| layer(a.1) == layer(b.1)) {
            seen.clear();
            for &(target, edge) in group {
                match seen.get(target) {
                    Some(earlier) => {
                        first.get_or_insert_with(|| (0..sources.len() as u32).collect::<Vec<_>>())[edge as usize] =
                            earlier
                    }
                    None => seen.set(target, edge),
                }
            }
        }
    }
    first
}
