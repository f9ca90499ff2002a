//! Chooses the graphs that share a bundle.
//!
//! Graphs are compared by fingerprints of their colours. They are lined up as Prim's algorithm would join them, so
//! that every cluster of like graphs is an unbroken run, and the line is cut at its weakest links.

use std::sync::Arc;

use rayon::prelude::*;

use super::bundles::{Bundles, MAX_MEMBERS};
use super::overlay::{self, Colours, Overlay};
use super::{FrequentParams, GSpan, Support};
use crate::bits::{self, Isa};
use crate::labelled::{Encoded, PatternSizes};
use crate::run::{Control, Kind, Rows, Sizes, Tree, Visit};

/// Lining up is quadratic, so only graphs within one window of this many are compared.
const WINDOW: usize = 2048;

/// Making bundles takes as long as listing about this many rows.
const ROWS_PER_ARC: usize = 8;
const ROWS_PER_GRAPH: usize = 200;

/// A sample has an eighth of the graphs, or fewer while this many of them hold a pattern that just passes.
const SAMPLE_SUPPORT: usize = 8;
const LEAST_SAMPLE: usize = 32;

type Fingerprint = [u64; 8];

/// Whether the search will list so many rows that bundles save more than they cost. It is tried on a sample of the
/// graphs, and only until the answer is yes.
pub fn is_worthwhile(encoded: &Arc<Encoded>, min_graphs: usize, sizes: PatternSizes, control: &Control) -> bool {
    let graphs = encoded.database.len();
    let stride = (min_graphs / SAMPLE_SUPPORT).max(8).min(graphs / LEAST_SAMPLE).max(1);
    let sample = Bundles::of_single_graphs(encoded, (0..graphs as u32).step_by(stride));
    let enough = ROWS_PER_ARC * sample.arcs() + ROWS_PER_GRAPH * graphs / stride;
    if graphs < 2 || 3 * sample.iter().filter(|(_, bundle)| bundle.is_tame()).count() < 2 * graphs / stride {
        return false;
    }
    let min_support = min_graphs.div_ceil(stride).max(min_graphs.min(2));
    let sizes = PatternSizes { edges: Sizes { min: usize::MAX, ..sizes.edges }, ..sizes };
    let measure = Support(FrequentParams { min_support, reported_support: min_support, kind: Kind::All, sizes });
    let search = GSpan::on(Some(sample), Arc::clone(encoded), measure, sizes);
    let (mut waiting, mut scratch, rows) = (search.roots(), search.scratch(), &mut Rows::default());
    while scratch.rows_listed() < enough
        && !control.stopped()
        && let Some(node) = waiting.pop()
    {
        search.expand(node, &mut scratch, &mut Visit { rows, children: &mut waiting, control });
    }
    scratch.rows_listed() >= enough
}

/// Returns `None` if the run is stopped, or too few graphs can be bundled to pay for the wider sets of members.
pub fn bundle(encoded: &Encoded, control: &Control) -> Option<Bundles> {
    let singles = Bundles::of_single_graphs(encoded, 0..encoded.database.len() as u32);
    let with_edges = encoded.graphs().filter(|(_, graph)| !graph.all_arcs().is_empty()).map(|(number, _)| number);
    // A graph that is not tame would take its bundle along.
    let is_tame = |&number: &u32| singles.get(number).is_tame();
    let (tame, wild): (Vec<u32>, Vec<u32>) = with_edges.partition(is_tame);
    drop(singles);
    if tame.len() <= 2 * wild.len() {
        return None;
    }
    let window = tame.len().div_ceil(tame.len().div_ceil(WINDOW));
    let parts: Vec<Bundles> =
        tame.par_chunks(window).flat_map(|graphs| bundle_window(encoded, graphs, control)).collect();
    let mut bundles = Bundles::default();
    bundles.append(&Bundles::of_single_graphs(encoded, wild.into_iter()));
    parts.into_iter().for_each(|part| bundles.append(&part));
    (!control.stopped()).then_some(bundles)
}

fn bundle_window(encoded: &Encoded, graphs: &[u32], control: &Control) -> Vec<Bundles> {
    if control.stopped() {
        return Vec::new();
    }
    let colours: Vec<Vec<Colours>> = graphs.par_iter().map(|&number| overlay::colours(encoded.graph(number))).collect();
    let line = Isa::best().run(
        #[inline(always)]
        || line_up(colours.iter().map(|colours| fingerprint(colours)).collect()),
    );
    let lay = |overlay: &mut Overlay, group: &[(usize, f32)]| {
        let mut bundles = Bundles::default();
        for &(index, _) in group {
            while !overlay.add(encoded, graphs[index], &colours[index]) {
                overlay.finish(&mut bundles);
            }
        }
        overlay.finish(&mut bundles);
        bundles
    };
    cut(&line).into_par_iter().map_init(Overlay::default, lay).collect()
}

fn fingerprint(colours: &[Colours]) -> Fingerprint {
    let mut fingerprint = Fingerprint::default();
    for &colour in colours.iter().flat_map(|colours| &colours[..3]) {
        bits::insert(&mut fingerprint, colour as usize % (8 * size_of::<Fingerprint>()));
    }
    fingerprint
}

/// Each graph in turn, with its Tanimoto similarity to the likest graph before it.
#[inline(always)]
fn line_up(fingerprints: Vec<Fingerprint>) -> Vec<(usize, f32)> {
    let describe = |(index, print): (usize, Fingerprint)| (index, print, bits::count(&print), 0.0f32);
    let mut waiting: Vec<_> = fingerprints.into_iter().enumerate().map(describe).collect();
    let (mut line, mut likest) = (Vec::with_capacity(waiting.len()), 0);
    while !waiting.is_empty() {
        let (index, print, count, link) = waiting.swap_remove(likest);
        line.push((index, link));
        let mut best = -1.0;
        for (place, (_, other, other_count, link)) in waiting.iter_mut().enumerate() {
            let common = bits::count_common(&print, other);
            *link = link.max(common as f32 / (count + *other_count - common) as f32);
            if *link > best {
                (best, likest) = (*link, place);
            }
        }
    }
    line
}

/// Cuts the line into groups of at most [`MAX_MEMBERS`], so that the links that are cut weigh least in all.
fn cut(line: &[(usize, f32)]) -> Vec<&[(usize, f32)]> {
    // For each prefix: the least weight, and where its last group starts.
    let mut best = vec![(0.0f32, 0)];
    for end in 1..=line.len() {
        let ways = (end.saturating_sub(MAX_MEMBERS)..end).map(|start| (best[start].0 + line[start].1, start));
        best.push(ways.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a group may have one member"));
    }
    let (mut groups, mut end) = (Vec::new(), line.len());
    while end > 0 {
        groups.push(&line[best[end].1..end]);
        end = best[end].1;
    }
    groups
}
