//! The edges that enough layers have, and what both searches do with a set of them.

use super::CoherentParams;
use super::cover::Cover;
use super::hubs::Hubs;
use crate::graph::{Layers, Topology, UnionFind};
use crate::marks::Marks;
use crate::run::{Control, Kind, Rank, Rows};
use crate::{Ragged, bits};

/// They are numbered rarest first.
pub struct FrequentEdges<C> {
    pub params: CoherentParams,
    pub layers: usize,
    /// The number of each edge in the layers.
    pub originals: Vec<u32>,
    pub ends: Vec<[u32; 2]>,
    pub covers: Vec<C>,
    pub topology: Topology,
    pub hubs: Hubs,
}

/// Buffers for writing rows.
#[derive(Default)]
pub struct RowTools {
    originals: Vec<u32>,
    /// A bit for each edge of the layers; all clear between calls.
    chosen: Vec<u64>,
    touched: Marks,
    tried: Marks,
}

impl<C: Cover> FrequentEdges<C> {
    /// There are none if the run is stopped meanwhile.
    pub fn new(layers: &Layers, params: CoherentParams, control: &Control) -> Self {
        let support = |edge: &u32| layers.weights[*edge as usize].len();
        let mut originals: Vec<u32> =
            (0..layers.edges.len() as u32).filter(|edge| support(edge) >= params.min_support).collect();
        originals.sort_by_cached_key(support);
        let ends: Vec<[u32; 2]> = originals.iter().map(|&edge| layers.edges[edge as usize]).collect();
        let covers = || {
            let weights: Ragged<(u32, f64)> =
                originals.iter().map(|&edge| layers.weights[edge as usize].iter().copied()).collect();
            C::of_edges(&weights, layers.layers, params.max_spread.unwrap_or(f64::INFINITY), control)
        };
        let (covers, topology) = rayon::join(covers, || Topology::new(layers.vertices, &ends));
        if control.stopped() {
            let nothing = Layers { vertices: 0, layers: 0, edges: Vec::new(), weights: Ragged::default() };
            return Self::new(&nothing, params, &Control::default());
        }
        Self { params, layers: layers.layers, originals, ends, covers, hubs: Hubs::new(&topology), topology }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of (edge, layer) pairs.
    pub fn cells(&self) -> usize {
        self.covers.iter().map(C::support).sum()
    }

    /// The cover of one or more edges.
    pub fn cover(&self, edges: &[u32]) -> C {
        crate::meter::count(edges.len());
        let covers = edges.iter().map(|&edge| &self.covers[edge as usize]);
        covers.fold(self.covers[edges[0] as usize].clone(), |cover, next| cover.meet(next))
    }

    /// The components of a bit set of edges that have `least` edges or more, largest first. `None` if it is connected.
    #[inline(always)]
    pub fn components(&self, edges: &[u64], least: usize, sets: &mut UnionFind) -> Option<Vec<Vec<u32>>> {
        sets.reset(self.topology.vertices());
        crate::meter::count(self.topology.vertices());
        bits::members(edges).for_each(|edge| _ = sets.union(self.ends[edge][0], self.ends[edge][1]));
        let mut roots = bits::members(edges).map(|edge| sets.find(self.ends[edge][0]));
        let first = roots.next();
        if roots.all(|root| Some(root) == first) {
            return None;
        }
        let (count, numbers) = sets.numbering();
        let numbered = bits::members(edges).map(|edge| (numbers[self.ends[edge][0] as usize] as usize, edge as u32));
        let all = Ragged::grouped(count, numbered);
        let mut large: Vec<_> = all.iter().filter(|edges| edges.len() >= least).map(<[u32]>::to_vec).collect();
        large.sort_by_key(|edges| std::cmp::Reverse(edges.len()));
        Some(large)
    }

    pub fn bit_set(&self, edges: impl IntoIterator<Item = u32>) -> Vec<u64> {
        let mut set = vec![0; self.len().div_ceil(64)];
        edges.into_iter().for_each(|edge| bits::insert(&mut set, edge as usize));
        set
    }

    /// Adds the row of a pattern. Its edges are sorted through a bit set if they are many for the size of that.
    #[inline(always)]
    pub fn push_row(&self, edges: &[u32], vertices: usize, cover: &C, tools: &mut RowTools, rows: &mut Rows) {
        let RowTools { originals, chosen, .. } = tools;
        originals.clear();
        originals.extend(edges.iter().map(|&edge| self.originals[edge as usize]));
        let words = originals.iter().max().map_or(0, |&edge| edge as usize / 64 + 1);
        if words < 4 * edges.len() {
            chosen.resize(words, 0);
            originals.drain(..).for_each(|edge| bits::insert(chosen, edge as usize));
            originals.extend(bits::members(chosen).map(|edge| edge as u32));
            chosen.fill(0);
        } else {
            originals.sort_unstable();
        }
        rows.push(originals.iter().copied(), cover.layers(), &[cover.support() as f64, vertices as f64]);
    }

    /// Extends a frequent pattern greedily to one of the wanted kind, and adds its row. An edge that is refused once
    /// would be refused later too, so one pass is enough.
    pub fn push_completed(&self, mut edges: Vec<u32>, tools: &mut RowTools, rows: &mut Rows) {
        let mut cover = self.cover(&edges);
        let needed = if self.params.kind == Kind::Closed { cover.support() } else { self.params.min_support };
        tools.touched.reset(self.topology.vertices());
        tools.tried.reset(self.len());
        edges.iter().for_each(|&edge| tools.tried.set(edge, ()));
        let (mut next, mut vertices) = (0, 0);
        while let Some(&edge) = edges.get(next) {
            for vertex in self.ends[edge as usize].into_iter().filter(|&vertex| tools.touched.insert(vertex)) {
                vertices += 1;
                for other in self.topology.neighbours(vertex).iter().filter(|other| tools.tried.insert(other.edge)) {
                    let common = cover.meet(&self.covers[other.edge as usize]);
                    if common.support() >= needed {
                        cover = common;
                        edges.push(other.edge);
                    }
                }
            }
            next += 1;
        }
        self.push_row(&edges, vertices, &cover, tools, rows);
    }
}

/// The place of a row in the order of the full answer.
pub fn rank(rows: &Rows, row: usize) -> Rank {
    rank_of(rows.details[row].len(), rows.members[row].iter().copied())
}

/// The same from a support, and the ascending numbers that the edges have in the layers.
pub fn rank_of(support: usize, originals: impl Iterator<Item = u32>) -> Rank {
    let tie: Vec<u32> = std::iter::once(u32::MAX - support as u32).chain(originals).collect();
    Rank { score: (tie.len() - 1) as f64, tie }
}
