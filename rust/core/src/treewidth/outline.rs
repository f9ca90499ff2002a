//! A nice tree decomposition in which like subtrees are one.
//!
//! Which iso-quadruples are characteristics of a node depends only on the labels and edges below it, and on how they
//! attach to the positions of its bag. So the outline forgets the vertices, and keeps one copy of each distinct
//! subtree. The 200,000 middle vertices of K(2, 200000) are then one node, whose verdicts are computed once.

use rustc_hash::FxHashMap;

use super::MAX_WIDTH;
use super::census::Census;
use super::nice::{NiceNode, Role};
use crate::labelled::{GraphView, Triples};
use crate::run::Control;

const NO_EDGE: u32 = u32::MAX;

/// The vertex that is in the bag of a separator's child, last, and not in the separator's own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hidden {
    pub label: u32,
    pub degree: u32,
    /// Its position in the child's bag.
    pub position: u8,
    /// The triple of its edge to each earlier position.
    pub edges: [u32; MAX_WIDTH],
}

#[derive(Clone, Copy)]
pub struct Join {
    /// It has the same bag.
    pub left: u32,
    /// A separator, whose bag is at the positions `shared` of this one.
    pub right: u32,
    pub shared: u8,
    /// This node and the `repeats - 1` before it each add the same right child to the one before.
    pub repeats: u32,
}

#[derive(Clone, Copy)]
pub enum Form {
    Leaf,
    Separator { child: u32, hidden: Hidden },
    Join(Join),
}

pub struct Node {
    pub form: Form,
    /// The number of vertices that are in bags below, and not in this one.
    pub below: u32,
    pub census: Census,
}

/// Children come before their parents, and node 0 is the one leaf.
pub struct Outline {
    pub nodes: Vec<Node>,
    pub separators: Vec<u32>,
}

impl Outline {
    /// It means nothing once the run is stopped.
    pub fn new(nice: &[NiceNode], graph: GraphView, triples: &Triples, control: &Control) -> Self {
        let leaf = Node { form: Form::Leaf, below: 0, census: Census::default() };
        let mut outline = Self { nodes: vec![leaf], separators: Vec::new() };
        let (mut known, mut numbers) = (FxHashMap::default(), vec![0; nice.len()]);
        for (number, node) in nice.iter().enumerate().take_while(|_| !control.stopped()) {
            let Role::Separator { mut child } = node.role else { continue };
            let (hidden, mut joined) = (hidden_vertex(&nice[child as usize].bag, graph), Vec::new());
            while let Role::Join { left, right, shared } = nice[child as usize].role {
                joined.push((numbers[right as usize], shared));
                child = left;
            }
            joined.sort_unstable();
            numbers[number] =
                *known.entry((hidden, joined)).or_insert_with_key(|(_, joined)| outline.add(hidden, joined, triples));
        }
        outline
    }

    /// Adds a chain of joins and the separator above it, and returns the latter.
    fn add(&mut self, hidden: Hidden, joined: &[(u32, u8)], triples: &Triples) -> u32 {
        let (mut left, mut below, mut census) = (0, 0, Census::default());
        for like in joined.chunk_by(|a, b| a == b) {
            for (&(right, shared), repeats) in like.iter().zip(1..) {
                below += self.nodes[right as usize].below;
                census.add(&self.nodes[right as usize].census, shared, 1);
                self.nodes.push(Node { form: Form::Join(Join { left, right, shared, repeats }), below, census });
                left = self.nodes.len() as u32 - 1;
            }
        }
        census.forget(hidden.position.into());
        for (position, triple) in hidden.edges.into_iter().enumerate().filter(|&(_, triple)| triple != NO_EDGE) {
            census.count_edge(triple);
            census.count_arc(position, triples.reverse(triple));
        }
        self.separators.push(self.nodes.len() as u32);
        self.nodes.push(Node { form: Form::Separator { child: left, hidden }, below: below + 1, census });
        self.nodes.len() as u32 - 1
    }
}

fn hidden_vertex(bag: &[u32], graph: GraphView) -> Hidden {
    let (&vertex, earlier) = bag.split_last().expect("a separator's child has one vertex more");
    let mut edges = [NO_EDGE; MAX_WIDTH];
    for arc in graph.arcs(vertex) {
        if let Some(position) = earlier.iter().position(|&other| other == arc.to) {
            edges[position] = arc.triple;
        }
    }
    let degree = graph.arcs(vertex).len() as u32;
    Hidden { label: graph.labels[vertex as usize], degree, position: earlier.len() as u8, edges }
}
