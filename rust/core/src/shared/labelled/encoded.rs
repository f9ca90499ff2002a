//! A database as adjacency lists of triples, without its infrequent edges.

use std::ops::Range;

use super::{Adjacency, Database, OutArc, Triples, mark_rings};
use crate::bits::prefetch;

/// With fewer arcs than this, a database stays in the cache.
const CACHED_ARCS: usize = 1 << 17;

pub struct Encoded {
    pub database: std::sync::Arc<Database>,
    pub triples: Triples,
    #[deprecated(since = "0.2.0", note = "use `triples`")]
    pub kinds: Triples,
    /// Of the vertices of the whole database.
    pub(crate) adjacency: std::sync::Arc<Adjacency>,
    /// Per graph.
    first_arc_of_graph: Vec<u32>,
    /// The edge of each arc, numbered across the database. Kept only for an uncertain database.
    arc_edges: Vec<u32>,
    /// By triple.
    crowds: Vec<Crowd>,
}

/// Among the vertices that have an arc of one triple: the most arcs of any, and the most of that triple.
#[derive(Clone, Copy, Default)]
struct Crowd {
    arcs: u32,
    alike: u32,
}

impl Encoded {
    /// Keeps the edges whose labels `min_graphs` graphs have. The database has fewer than 2^31 edges.
    pub fn new(database: std::sync::Arc<Database>, min_graphs: usize) -> Self {
        Self::of(Triples::new(&database, min_graphs), database)
    }

    /// The same, for patterns whose rings are whole. Its `database` has the labels of [`mark_rings`].
    pub fn with_whole_rings(database: std::sync::Arc<Database>, min_graphs: usize) -> Self {
        let marked = mark_rings(std::sync::Arc::unwrap_or_clone(database));
        Self::of(Triples::of(&marked, min_graphs, true), marked.into())
    }

    fn of(triples: Triples, database: std::sync::Arc<Database>) -> Self {
        let mut adjacency = Adjacency::with_capacity(database.labels.values().len(), 2 * database.edges.values().len());
        let (mut crowds, mut arc_edges) = (vec![Crowd::default(); triples.bound()], Vec::new());
        let (mut kept, mut ends, mut local) = (Vec::new(), Vec::new(), Vec::new());
        for (graph, (labels, edges)) in database.labels.iter().zip(database.edges.iter()).enumerate() {
            let numbered = edges.iter().zip(database.edges.offsets()[graph] as u32..);
            kept.clear();
            kept.extend(numbered.filter_map(|(edge, number)| Some((edge, triples.of_edge(labels, edge)?, number))));
            ends.clear();
            ends.resize(labels.len(), 0);
            kept.iter()
                .for_each(|(edge, ..)| [edge.source, edge.target].iter().for_each(|&end| ends[end as usize] += 1));
            let total = ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
            local.clear();
            local.resize(total, (OutArc::default(), 0));
            for &(edge, triple, number) in &kept {
                for (from, to, triple) in
                    [(edge.source, edge.target, triple), (edge.target, edge.source, triples.reverse(triple))]
                {
                    local[ends[from as usize]] = (OutArc { triple, to }, number);
                    ends[from as usize] += 1;
                }
            }
            ends.iter().fold(0, |start, &end| {
                local[start..end].sort_unstable_by_key(|(arc, _)| u64::from(arc.triple) << 32 | u64::from(arc.to));
                local[start..end].iter().fold((u32::MAX, 0), |(before, alike), (arc, _)| {
                    let (crowd, alike) =
                        (&mut crowds[arc.triple as usize], 1 + alike * u32::from(arc.triple == before));
                    *crowd = Crowd { arcs: crowd.arcs.max((end - start) as u32), alike: crowd.alike.max(alike) };
                    (arc.triple, alike)
                });
                end
            });
            adjacency.extend(local.iter().map(|&(arc, _)| arc), &ends);
            if database.is_uncertain() {
                arc_edges.extend(local.iter().map(|&(_, edge)| edge));
            }
        }
        adjacency.shrink_to_fit();
        let first_arc_of_graph =
            database.labels.offsets().iter().map(|&vertex| adjacency.first_arcs()[vertex]).collect();
        let adjacency = adjacency.into();
        #[allow(deprecated)]
        Self { database, kinds: triples.clone(), triples, adjacency, first_arc_of_graph, arc_edges, crowds }
    }

    /// If every arc of a triple leads to a leaf: the most such arcs of one vertex.
    pub(crate) fn most_leaves(&self, triple: u32) -> Option<usize> {
        let ends_in_leaves = self.crowds[self.triples.reverse(triple) as usize].arcs == 1;
        ends_in_leaves.then(|| self.crowds[triple as usize].alike as usize)
    }

    /// Announces that the arcs of a graph will soon be read. The graphs of a pattern lie far apart, and in a large
    /// database each would otherwise be waited for.
    #[inline(always)]
    pub fn prefetch(&self, graph: u32) {
        let arcs = self.adjacency.padded_arcs();
        if arcs.len() > CACHED_ARCS {
            prefetch::<2, _>(&self.adjacency.first_arcs()[self.vertices_of(graph)]);
            prefetch::<6, _>(&arcs[self.first_arc_of_graph[graph as usize] as usize..]);
        }
    }

    #[deprecated(since = "0.2.0", note = "use `prefetch`")]
    pub fn expect(&self, graph: u32) {
        self.prefetch(graph);
    }

    #[deprecated(since = "0.2.0", note = "use `prefetch`")]
    pub fn expect_uncertain(&self, graph: u32) {
        self.prefetch(graph);
    }

    #[inline(always)]
    pub fn graph(&self, graph: u32) -> GraphView<'_> {
        let vertices = self.vertices_of(graph);
        GraphView {
            labels: &self.database.labels.values()[vertices.clone()],
            first_arc: &self.adjacency.first_arcs()[vertices.start..=vertices.end],
            arcs: self.adjacency.padded_arcs(),
        }
    }

    pub fn graphs(&self) -> impl Iterator<Item = (u32, GraphView<'_>)> + Clone {
        (0..self.database.len() as u32).map(|graph| (graph, self.graph(graph)))
    }

    /// The numbers, across the database, of a graph's vertices.
    #[inline(always)]
    pub fn vertices_of(&self, graph: u32) -> Range<usize> {
        let offsets = self.database.labels.offsets();
        offsets[graph as usize]..offsets[graph as usize + 1]
    }

    /// The edge of the arc at a position. Only for an uncertain database.
    #[inline(always)]
    pub fn edge_at(&self, position: usize) -> usize {
        self.arc_edges[position] as usize
    }
}

/// One graph. A *position* is the number of an arc across the database.
#[derive(Clone, Copy)]
pub struct GraphView<'a> {
    pub labels: &'a [u32],
    first_arc: &'a [u32],
    arcs: &'a [OutArc],
}

impl<'a> GraphView<'a> {
    /// Lists of arcs longer than this are bisected.
    const SHORT: usize = 8;

    pub fn vertices(&self) -> Range<u32> {
        0..self.labels.len() as u32
    }

    #[inline(always)]
    pub fn positions(&self, vertex: u32) -> Range<usize> {
        self.first_arc[vertex as usize] as usize..self.first_arc[vertex as usize + 1] as usize
    }

    #[inline(always)]
    pub fn arc_at(&self, position: usize) -> OutArc {
        self.arcs[position]
    }

    #[inline(always)]
    pub fn arcs(&self, vertex: u32) -> &'a [OutArc] {
        &self.arcs[self.positions(vertex)]
    }

    /// The arcs of all vertices.
    pub fn all_arcs(&self) -> &'a [OutArc] {
        &self.arcs[self.first_arc[0] as usize..self.first_arc[self.labels.len()] as usize]
    }

    #[inline(always)]
    pub fn positions_of_triple(&self, vertex: u32, triple: u32) -> Range<usize> {
        let (start, arcs) = (self.positions(vertex).start, self.arcs(vertex));
        let below = |bound: u32| match arcs.len() {
            ..=Self::SHORT => arcs.iter().filter(|arc| arc.triple < bound).count(),
            _ => arcs.partition_point(|arc| arc.triple < bound),
        };
        start + below(triple)..start + below(triple + 1)
    }

    /// The position of an arc of a vertex.
    #[inline(always)]
    pub fn find(&self, vertex: u32, arc: OutArc) -> Option<usize> {
        let arcs = self.arcs(vertex);
        let found = if arcs.len() <= Self::SHORT {
            arcs.iter().position(|other| *other == arc)
        } else {
            arcs.binary_search(&arc).ok()
        };
        Some(self.positions(vertex).start + found?)
    }
}
