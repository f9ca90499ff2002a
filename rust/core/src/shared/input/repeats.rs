//! Finding edges that are given more than once.

use rayon::prelude::*;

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
    let layer = |edge: u32| layers.get(edge as usize).copied().unwrap_or(0);
    // Each thread takes the edges that start in one range of vertices.
    let span = vertices.div_ceil(rayon::current_num_threads()).max(1);
    let repeats_from = |start: usize| {
        let edges = sources.iter().zip(targets).zip(0u32..).map(|((&source, &target), edge)| {
            let (a, b) = if directed { (source, target) } else { (source.min(target), source.max(target)) };
            ((a as usize).wrapping_sub(start), (b, edge))
        });
        let (mut by_source, mut seen) = (Ragged::grouped(span, edges.filter(|&(a, _)| a < span)), Marks::new(vertices));
        let mut repeats = Vec::new();
        for source in 0..span {
            let edges = by_source.list_mut(source);
            if !layers.is_empty() {
                edges.sort_unstable_by_key(|&(_, edge)| (layer(edge), edge));
            }
            for group in edges.chunk_by(|a, b| layer(a.1) == layer(b.1)) {
                seen.clear();
                for &(target, edge) in group {
                    match seen.get(target) {
                        Some(earlier) => repeats.push((edge, earlier)),
                        None => seen.set(target, edge),
                    }
                }
            }
        }
        repeats
    };
    let repeats: Vec<Vec<(u32, u32)>> = (0..vertices).into_par_iter().step_by(span).map(repeats_from).collect();
    repeats.iter().any(|found| !found.is_empty()).then(|| {
        let mut first: Vec<u32> = (0..sources.len() as u32).collect();
        repeats.iter().flatten().for_each(|&(edge, earlier)| first[edge as usize] = earlier);
        first
    })
}
