//! Adjacency lists, and induced subgraphs.

use crate::Ragged;
use crate::marks::Marks;

#[derive(Clone, Copy, Debug, Default)]
pub struct Neighbour {
    pub vertex: u32,
    pub edge: u32,
}

/// The neighbours of every vertex, ascending, ignoring direction.
#[derive(Clone, Debug)]
pub struct Topology {
    neighbours: Ragged<Neighbour>,
}

impl Topology {
    pub fn new(vertices: usize, edges: &[[u32; 2]]) -> Self {
        let arcs = edges.iter().zip(0..).flat_map(|(&[a, b], edge)| {
            [(a as usize, Neighbour { vertex: b, edge }), (b as usize, Neighbour { vertex: a, edge })]
        });
        let mut neighbours = Ragged::grouped(vertices, arcs);
        (0..vertices).for_each(|vertex| neighbours.list_mut(vertex).sort_unstable_by_key(|n| (n.vertex, n.edge)));
        Self { neighbours }
    }

    pub fn vertices(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[Neighbour] {
        &self.neighbours[vertex as usize]
    }
}

/// An edge of an induced subgraph: `a < b` are positions in its list of vertices, `edge` is the number in the whole.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub a: u32,
    pub b: u32,
    pub edge: u32,
}

/// Lists the edges among a set of vertices.
#[derive(Default)]
pub struct Inducer {
    position: Marks<u32>,
    links: Vec<Link>,
}

impl Inducer {
    /// The links come in ascending order of `(a, b)` if `members` ascends. The topology must have no parallel edges.
    pub fn links(&mut self, topology: &Topology, members: &[u32]) -> &[Link] {
        self.links.clear();
        self.position.reset(topology.vertices());
        members.iter().zip(0..).for_each(|(&vertex, position)| self.position.set(vertex, position));
        for (&vertex, a) in members.iter().zip(0..) {
            let (neighbours, later) = (topology.neighbours(vertex), &members[a as usize + 1..]);
            if neighbours.len() > 8 * later.len() {
                for (other, b) in later.iter().zip(a + 1..) {
                    if let Ok(found) = neighbours.binary_search_by_key(other, |n| n.vertex) {
                        self.links.push(Link { a, b, edge: neighbours[found].edge });
                    }
                }
            } else {
                for neighbour in neighbours {
                    if let Some(b) = self.position.get(neighbour.vertex).filter(|&b| b > a) {
                        self.links.push(Link { a, b, edge: neighbour.edge });
                    }
                }
            }
        }
        &self.links
    }
}
