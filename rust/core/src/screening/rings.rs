//! What a query language needs to know in order to follow the ring rule.

use crate::graph::UnionFind;
use crate::labelled::{Database, Edge, mark_rings};

/// The ring edges of a database, as [`mark_rings`] finds them.
pub struct Rings {
    /// By edge, across the database.
    pub is_ring_edge: Vec<bool>,
    /// The graphs with an edge that lies on a cycle, but on none that is short enough to be a ring.
    pub macrocyclic: Vec<u32>,
}

impl Rings {
    pub fn of(database: &Database) -> Self {
        let (marked, mut joined) = (mark_rings(database.clone()), UnionFind::default());
        let is_ring = |edge: &Edge| edge.label % 2 == 1;
        // Once every ring is shrunk to a point, only long cycles are left.
        let has_long_cycle = |&graph: &u32| {
            let edges = &marked.edges[graph as usize];
            joined.reset(marked.labels[graph as usize].len());
            for edge in edges.iter().filter(|edge| is_ring(edge)) {
                joined.union(edge.source, edge.target);
            }
            edges.iter().any(|edge| !is_ring(edge) && !joined.union(edge.source, edge.target))
        };
        Self {
            macrocyclic: (0..marked.len() as u32).filter(has_long_cycle).collect(),
            is_ring_edge: marked.edges.values().iter().map(is_ring).collect(),
        }
    }
}
