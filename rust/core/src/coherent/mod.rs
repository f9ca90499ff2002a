//! Coherent subgraphs of weighted layers (Ahmed), and without weights MULE (Koyutürk, Grama and Szpankowski).
//!
//! A pattern is a connected set of edges. Its *closure* adds every adjacent edge that lies in all the windows that hold
//! it. Closed and maximal patterns are their own closures, so the search jumps from closure to closure, and drops a
//! closure that takes in an edge which an earlier branch owns.
//!
//! Rows: `members` are edges and `details` the supporting layers, both ascending. The scores are the support and the
//! number of vertices.

mod cover;

use std::sync::Arc;

use self::cover::{Cover, Windows};
use crate::Ragged;
use crate::bits::Isa;
use crate::graph::{Layers, Topology};
use crate::marks::Marks;
use crate::run::{Control, Kind, Rows, Search, Stop, Tree, Visit};

/// What [`coherent_subgraphs`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct CoherentParams {
    /// At least 1.
    pub min_support: usize,
    /// The paper's δ: how far apart the weights of a pattern may be within one layer. `None` ignores weights.
    pub max_spread: Option<f64>,
    pub kind: Kind,
    pub min_edges: usize,
}

/// The search for coherent subgraphs. Direction plays no part in connectedness.
pub fn coherent_subgraphs(layers: &Layers, params: CoherentParams) -> Box<dyn Search> {
    let mut frequent: Vec<u32> = (0..layers.edges.len() as u32)
        .filter(|&edge| layers.weights[edge as usize].len() >= params.min_support)
        .collect();
    frequent.sort_by_key(|&edge| layers.weights[edge as usize].len());
    let weights: Ragged<(u32, f64)> =
        frequent.iter().map(|&edge| layers.weights[edge as usize].iter().copied()).collect();
    if params.max_spread.is_none() && layers.layers <= 64 {
        let covers = weights.iter().map(|weights| weights.iter().map(|&(layer, _)| 1u64 << layer).sum::<u64>());
        Box::new(Closures::new(layers, frequent, covers.collect(), params))
    } else {
        let covers = Windows::of_edges(&weights, layers.layers, params.max_spread.unwrap_or(f64::INFINITY));
        Box::new(Closures::new(layers, frequent, covers, params))
    }
}

/// Edges are numbered among the frequent ones, rarest first.
struct Closures<C> {
    params: CoherentParams,
    /// The number of each edge in the layers.
    originals: Vec<u32>,
    ends: Vec<[u32; 2]>,
    covers: Vec<C>,
    topology: Topology,
}

struct Pattern<C> {
    /// The first is the smallest, and all smaller edges are excluded.
    edges: Vec<u32>,
    vertices: Vec<u32>,
    /// The adjacent edges that keep the pattern frequent, with the cover that they leave: first the excluded ones, then
    /// those that children add. Each child excludes the edges before its own.
    boundary: Vec<(u32, C)>,
}

enum Node<C> {
    Edge(u32),
    Child(Arc<Pattern<C>>, usize),
}

struct Scratch<C> {
    touched: Marks,
    edges: Vec<u32>,
    vertices: Vec<u32>,
    excluded: Vec<(u32, C)>,
    open: Vec<(u32, C)>,
    /// A bit for each edge of the layers; all clear between calls.
    chosen: Vec<u64>,
}

impl<C: Cover> Closures<C> {
    fn new(layers: &Layers, originals: Vec<u32>, covers: Vec<C>, params: CoherentParams) -> Self {
        let ends: Vec<[u32; 2]> = originals.iter().map(|&edge| layers.edges[edge as usize]).collect();
        Self { params, topology: Topology::new(layers.vertices, &ends), originals, ends, covers }
    }

    /// Files an edge next to the pattern. Returns false if the closure takes in an excluded edge.
    #[inline(always)]
    fn consider(&self, edge: u32, its_cover: &C, is_excluded: bool, cover: &C, scratch: &mut Scratch<C>) -> bool {
        if self.params.kind != Kind::All && cover.is_within(its_cover) {
            scratch.edges.push(edge);
            return !is_excluded;
        }
        let common = cover.meet(its_cover);
        if common.support() >= self.params.min_support {
            if is_excluded { &mut scratch.excluded } else { &mut scratch.open }.push((edge, common));
        }
        true
    }

    /// Builds the closure of `parent` plus one edge in the scratch, or returns false if an earlier branch has it.
    #[inline(always)]
    fn close(&self, parent: &Pattern<C>, index: usize, scratch: &mut Scratch<C>) -> bool {
        let (edge, cover) = &parent.boundary[index];
        if self.params.kind != Kind::All
            && parent.boundary[..index].iter().rev().any(|(_, other)| cover.is_within(other))
        {
            return false;
        }
        scratch.edges.clone_from(&parent.edges);
        scratch.edges.push(*edge);
        scratch.excluded.clear();
        scratch.open.clear();
        for (position, (other, its_cover)) in
            parent.boundary.iter().enumerate().filter(|&(position, _)| position != index)
        {
            self.consider(*other, its_cover, position < index, cover, scratch);
        }
        scratch.vertices.clone_from(&parent.vertices);
        scratch.touched.clear();
        parent.vertices.iter().for_each(|&vertex| scratch.touched.set(vertex, ()));
        let mut next = parent.edges.len();
        while let Some(&added) = scratch.edges.get(next) {
            for vertex in self.ends[added as usize] {
                if !scratch.touched.insert(vertex) {
                    continue;
                }
                scratch.vertices.push(vertex);
                // An edge to a vertex that was touched before has been considered from there.
                for neighbour in self.topology.neighbours(vertex).iter().filter(|neighbour| neighbour.edge != added) {
                    let (other, is_excluded) = (neighbour.edge, neighbour.edge < scratch.edges[0]);
                    if !scratch.touched.contains(neighbour.vertex)
                        && !self.consider(other, &self.covers[other as usize], is_excluded, cover, scratch)
                    {
                        return false;
                    }
                }
            }
            next += 1;
        }
        true
    }

    #[inline(always)]
    fn visit(&self, parent: &Pattern<C>, index: usize, scratch: &mut Scratch<C>, visit: &mut Visit<Node<C>>) {
        if !self.close(parent, index, scratch) {
            return;
        }
        let cover = &parent.boundary[index].1;
        let mut extensions = scratch.excluded.iter().chain(&scratch.open);
        let is_wanted = match self.params.kind {
            Kind::All => true,
            Kind::Closed => extensions.all(|(_, other)| other.support() < cover.support()),
            Kind::Maximal => extensions.next().is_none(),
        };
        if is_wanted && scratch.edges.len() >= self.params.min_edges {
            let scores = [cover.support() as f64, scratch.vertices.len() as f64];
            visit.rows.push(
                self.ascending_originals(&mut scratch.edges.clone(), &mut scratch.chosen),
                cover.layers(),
                &scores,
            );
        }
        if !scratch.open.is_empty() {
            scratch.open.sort_unstable_by_key(|(edge, cover)| (cover.support() as u64) << 32 | u64::from(*edge));
            let (first, boundary) = (scratch.excluded.len(), [&scratch.excluded[..], &scratch.open].concat());
            let pattern =
                Arc::new(Pattern { edges: scratch.edges.clone(), vertices: scratch.vertices.clone(), boundary });
            visit
                .children
                .extend((first..pattern.boundary.len()).map(|index| Node::Child(Arc::clone(&pattern), index)));
        }
    }

    /// Renames the edges as the layers do, and sorts them: through a bit set if they are many for its size.
    #[inline(always)]
    fn ascending_originals<'a>(&self, edges: &'a mut Vec<u32>, chosen: &mut [u64]) -> impl Iterator<Item = u32> + 'a {
        edges.iter_mut().for_each(|edge| *edge = self.originals[*edge as usize]);
        if chosen.len() < 4 * edges.len() {
            edges.drain(..).for_each(|edge| crate::bits::insert(chosen, edge as usize));
            edges.extend(crate::bits::members(chosen).map(|edge| edge as u32));
            chosen.fill(0);
        } else {
            edges.sort_unstable();
        }
        edges.iter().copied()
    }
}

impl<C: Cover> Tree for Closures<C> {
    type Node = Node<C>;
    type Scratch = Scratch<C>;

    fn scratch(&self) -> Scratch<C> {
        let chosen = vec![0; self.originals.iter().max().map_or(0, |&edge| edge as usize / 64 + 1)];
        let (edges, vertices, excluded, open) = Default::default();
        Scratch { touched: Marks::new(self.topology.vertices()), edges, vertices, excluded, open, chosen }
    }

    fn roots(&self) -> Vec<Node<C>> {
        (0..self.ends.len() as u32).map(Node::Edge).collect()
    }

    fn expand(&self, node: Node<C>, scratch: &mut Scratch<C>, visit: &mut Visit<Node<C>>) {
        let empty;
        let (parent, index) = match &node {
            Node::Child(parent, index) => (&**parent, *index),
            Node::Edge(edge) => {
                empty = Pattern {
                    edges: Vec::new(),
                    vertices: Vec::new(),
                    boundary: vec![(*edge, self.covers[*edge as usize].clone())],
                };
                (&empty, 0)
            }
        };
        Isa::best().run(
            #[inline(always)]
            || self.visit(parent, index, scratch, visit),
        );
    }

    fn finish(&self, rows: Rows, _: &Control) -> (Rows, Option<Stop>) {
        (rows.select(rows.by_size_and_score()), None)
    }
}
