//! The levelwise search.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::candidates::{Entry, Generator};
use super::containment::{Store, Structure};
use super::found::Found;
use super::fuel::Fuel;
use super::parts::Part;
use crate::Ragged;
use crate::gspan::FrequentParams;
use crate::labelled::{Encoded, Pattern, Step};
use crate::run::{Control, Kind, Tree, Visit};

/// One batch tests this many candidates against one graph.
const BATCH: usize = 64;

/// Batches are uneven, and a thread that is left with a long row of them keeps the others waiting at the level's end.
const BATCHES_PER_TASK: usize = 8;

/// Why a database cannot be mined this way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unsuited {
    Directed,
    /// No decomposition within the limit was found for this graph, whose tree-width is `lower` or more.
    TooWide {
        graph: usize,
        lower: usize,
    },
}

/// The whole search is the visit of one node, so it cannot be split into pieces.
pub struct Levelwise {
    encoded: Arc<Encoded>,
    params: FrequentParams,
    /// The search gives the first rows in the order of DFS codes, and one more than this at most.
    max_patterns: usize,
    structures: Vec<Structure>,
    width: usize,
}

impl Levelwise {
    /// Decomposes each graph, after its infrequent edges have gone. `max_width` is at most [`MAX_WIDTH`](super::MAX_WIDTH).
    pub fn new(
        encoded: Arc<Encoded>,
        params: FrequentParams,
        max_patterns: usize,
        max_width: usize,
        control: &Control,
    ) -> Result<Self, Unsuited> {
        if encoded.database.directed {
            return Err(Unsuited::Directed);
        }
        let first_refused = AtomicUsize::new(usize::MAX);
        let prepare = |number: usize| {
            (number < first_refused.load(Relaxed) && !control.stopped()).then_some(())?;
            let structure = Structure::of(&encoded, number as u32, max_width, control).map_err(|lower| {
                first_refused.fetch_min(number, Relaxed);
                Unsuited::TooWide { graph: number, lower }
            });
            (!control.stopped()).then_some(structure)
        };
        let prepared: Vec<_> = (0..encoded.database.len()).into_par_iter().filter_map(prepare).collect();
        let (widths, structures): (Vec<usize>, _) = prepared.into_iter().collect::<Result<_, _>>()?;
        Ok(Self { encoded, params, max_patterns, structures, width: widths.into_iter().max().unwrap_or(0).max(1) })
    }

    /// The patterns of one edge.
    fn first_level(&self) -> Vec<Entry> {
        let mut graphs = vec![Vec::new(); self.encoded.triples.bound()];
        for (number, graph) in self.encoded.graphs() {
            for arc in graph.all_arcs().iter().filter(|arc| arc.triple % 2 == 0) {
                let holders = &mut graphs[arc.triple as usize];
                holders.extend((holders.last() != Some(&number)).then_some(number));
            }
        }
        let entry =
            |(graphs, triple)| Entry { code: vec![Step { from: 0, to: 1, triple }], graphs, parents: Vec::new() };
        let entries =
            graphs.into_iter().zip(0..).map(entry).filter(|entry| entry.graphs.len() >= self.params.min_support);
        entries.filter(|_| self.params.sizes.edges.max > 0 && self.params.sizes.max_vertices > 1).collect()
    }

    fn report_vertices(&self, edges: &[Entry], visit: &mut Visit<()>) {
        let (triples, vertices) = (&self.encoded.triples, self.encoded.database.vertices_by_label());
        let mut best_extension = vec![0; vertices.len()];
        for edge in edges {
            for label in Pattern::of_code(&edge.code, triples).labels(triples) {
                best_extension[label as usize] = edge.graphs.len().max(best_extension[label as usize]);
            }
        }
        for ((holders, best), first_label) in vertices.iter().zip(best_extension).zip(0..) {
            let support = holders.chunk_by(|a, b| a.0 == b.0).count();
            if self.is_reported(support, best) {
                Pattern { first_label, code: &[] }.push_row(triples, &[support as f64], visit.rows);
            }
        }
    }

    fn is_reported(&self, support: usize, best_extension: usize) -> bool {
        support >= self.params.reported_support && best_extension < self.params.absorbing_support(support)
    }

    /// Adds the wanted patterns of a level. `next` is needed to tell which are closed or maximal.
    fn report(&self, level: &[Entry], next: &[Entry], found: &mut Found, control: &Control) {
        let mut best_extension = vec![0; level.len()];
        for (entry, &parent) in next.iter().flat_map(|entry| entry.parents.iter().map(move |parent| (entry, parent))) {
            best_extension[parent as usize] = entry.graphs.len().max(best_extension[parent as usize]);
        }
        let wanted = level.iter().zip(best_extension).filter(|(entry, best)| {
            entry.code.len() >= self.params.sizes.edges.min && self.is_reported(entry.graphs.len(), *best)
        });
        found.add(wanted.map(|(entry, _)| (entry.code.clone(), entry.graphs.len())), control);
    }

    /// Tests each candidate against the graphs that hold all its parents, and keeps the frequent ones.
    fn keep_frequent(&self, mut candidates: Vec<Entry>, store: &Store, visit: &mut Visit<()>) -> Vec<Entry> {
        if visit.control.stopped() {
            return Vec::new();
        }
        let patterns: Vec<OnceLock<Part>> = candidates.iter().map(|_| OnceLock::new()).collect();
        let possible: Vec<AtomicUsize> = candidates.iter().map(|entry| entry.graphs.len().into()).collect();
        let pairs = candidates
            .iter()
            .enumerate()
            .flat_map(|(number, entry)| entry.graphs.iter().map(move |&graph| (graph as usize, number)));
        let by_graph = Ragged::grouped(self.structures.len(), pairs);
        let batches: Vec<_> = by_graph
            .iter()
            .zip(0..)
            .flat_map(|(numbers, graph)| numbers.chunks(BATCH).map(move |batch| (graph, batch)))
            .collect();
        let control = visit.control;
        let test_batch = |&(graph, batch): &(u32, &[usize])| {
            let hopeful = batch
                .iter()
                .filter(|&&number| possible[number].load(Relaxed) >= self.params.min_support && !control.stopped());
            let mut held = Vec::new();
            store.with_memo(graph, |memo| {
                for &number in hopeful {
                    let whole = || Part::whole(candidates[number].code.clone(), &self.encoded.triples);
                    let (pattern, fuel) = (patterns[number].get_or_init(whole), Fuel::new(u64::MAX, control));
                    if store.holds((graph, &self.structures[graph as usize]), pattern, memo, fuel) == Some(true) {
                        held.push(number);
                    } else {
                        possible[number].fetch_sub(1, Relaxed);
                    }
                }
            });
            held
        };
        let held: Vec<Vec<usize>> = batches.par_iter().with_max_len(BATCHES_PER_TASK).map(test_batch).collect();
        visit.rows.work.candidates += candidates.len() as u64;
        visit.rows.work.matches += by_graph.values().len() as u64;
        candidates.iter_mut().for_each(|entry| entry.graphs.clear());
        for (&(graph, _), numbers) in batches.iter().zip(held) {
            numbers.into_iter().for_each(|number| candidates[number].graphs.push(graph));
        }
        candidates.retain(|entry| entry.graphs.len() >= self.params.min_support && !control.stopped());
        candidates
    }
}

impl Tree for Levelwise {
    type Node = ();
    type Scratch = ();

    fn scratch(&self) {}

    fn roots(&self) -> Vec<()> {
        vec![()]
    }

    fn expand(&self, (): (), (): &mut (), visit: &mut Visit<()>) {
        let (triples, control) = (&self.encoded.triples, visit.control);
        let FrequentParams { min_support, kind, sizes, .. } = self.params;
        let store = Store::new(Arc::clone(&self.encoded), self.width, control);
        let (mut level, mut found) = (self.first_level(), Found::new(self.max_patterns));
        if sizes.edges.min == 0 {
            self.report_vertices(&level, visit);
        }
        while let Some(size) = level.first().map(|entry| entry.code.len()) {
            if kind == Kind::All {
                self.report(&level, &[], &mut found, control);
            }
            level.retain(|entry| !found.is_beyond_cutoff(&entry.code));
            let generator =
                Generator { triples, min_support, max_vertices: sizes.max_vertices, found: &found, control };
            let candidates = if size < sizes.edges.max { generator.next_level(&level) } else { Vec::new() };
            let next = self.keep_frequent(candidates, &store, visit);
            if kind != Kind::All && !control.stopped() {
                self.report(&level, &next, &mut found, control);
            }
            level = next;
        }
        store.memos.into_par_iter().for_each(drop);
        found.write(triples, visit.rows);
    }
}
