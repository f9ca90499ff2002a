//! The variables of each graph: one for each uncertain vertex and edge, numbered in an order that suits the sweep.
//!
//! In a graph of up to 256 variables, a clause is a few words of bits. Each vertex has the set of the edges that leave
//! it and the set of those that enter it, so the variable of the edge from `u` to `v` is `leaving(u) & entering(v)`.
//! That is empty for a certain edge, as it should be. A larger graph has a table from vertices and edges to variables.

use std::sync::OnceLock;

use super::order::Orderer;
use crate::Ragged;
use crate::bits::prefetch;
use crate::dnf::clause;
use crate::labelled::Encoded;
use crate::run::Control;

/// Graphs are numbered this many at a time, when the first of them is needed.
const GRAPHS_PER_BLOCK: usize = 64;

/// In the place of the variable of a certain vertex or edge.
pub(super) const CERTAIN: u32 = u32::MAX;

pub(super) struct Variables {
    blocks: Vec<OnceLock<Block>>,
    layout: SetLayout,
}

/// Which sets of variables a vertex has. That of the edges which leave it comes first.
#[derive(Clone, Copy)]
pub(super) struct SetLayout {
    pub sets: usize,
    /// The place of the edges that enter it. In an undirected graph they are those that leave it.
    pub entering: usize,
    /// The place of its own variable, if vertices can be uncertain.
    pub own: Option<usize>,
}

/// A list for each graph.
#[derive(Default)]
struct Block {
    probabilities: Ragged<f64>,
    sets: Ragged<u64>,
    numbers: Ragged<u32>,
}

/// The variables of one graph.
#[derive(Clone, Copy)]
pub(super) struct Numbering<'a> {
    pub probabilities: &'a [f64],
    pub layout: SetLayout,
    /// Vertex after vertex. Empty in a large graph.
    pub sets: &'a [u64],
    /// The variable of each vertex, then of each edge. Empty in a small graph.
    pub numbers: &'a [u32],
}

/// The words of a clause over so many variables, if they are few enough for bits.
pub(super) fn words_for(variables: usize) -> Option<usize> {
    [1, 2, 4].into_iter().find(|words| variables <= 64 * words)
}

impl Numbering<'_> {
    pub fn of_vertex(&self, vertex: usize) -> Option<u32> {
        let Some(words) = words_for(self.probabilities.len()) else {
            return Some(self.numbers[vertex]).filter(|&number| number != CERTAIN);
        };
        clause::variables(&self.sets[(vertex * self.layout.sets + self.layout.own?) * words..][..words]).next()
    }
}

impl Variables {
    pub fn new(encoded: &Encoded) -> Self {
        let database = &encoded.database;
        let entering = usize::from(database.directed);
        let own = (!database.vertex_probabilities.is_empty()).then_some(entering + 1);
        Self {
            blocks: (0..database.len().div_ceil(GRAPHS_PER_BLOCK)).map(|_| OnceLock::new()).collect(),
            layout: SetLayout { sets: own.unwrap_or(entering) + 1, entering, own },
        }
    }

    /// Returns `None` if the run is stopped.
    #[inline]
    pub fn of_graph(&self, encoded: &Encoded, graph: u32, control: &Control) -> Option<Numbering<'_>> {
        let (number, index) = (graph as usize / GRAPHS_PER_BLOCK, graph as usize % GRAPHS_PER_BLOCK);
        let Block { probabilities, sets, numbers } = match self.blocks[number].get() {
            Some(block) => block,
            None => self.fill(encoded, number, control)?,
        };
        Some(Numbering {
            probabilities: &probabilities[index],
            layout: self.layout,
            sets: &sets[index],
            numbers: &numbers[index],
        })
    }

    #[inline]
    pub fn prefetch(&self, graph: u32) {
        if let Some(block) = self.blocks[graph as usize / GRAPHS_PER_BLOCK].get() {
            prefetch::<3, _>(&block.probabilities[graph as usize % GRAPHS_PER_BLOCK]);
            prefetch::<3, _>(&block.sets[graph as usize % GRAPHS_PER_BLOCK]);
        }
    }

    /// Two threads may both make a block, and make the same. Neither waits for the other, so both keep polling.
    #[cold]
    fn fill(&self, encoded: &Encoded, number: usize, control: &Control) -> Option<&Block> {
        let (mut block, mut orderer, mut numberer) = (Block::default(), Orderer::default(), Numberer::default());
        for graph in (number * GRAPHS_PER_BLOCK..encoded.database.len()).take(GRAPHS_PER_BLOCK) {
            numberer.number(encoded, graph, orderer.order(encoded.graph(graph as u32), control)?, control)?;
            block.probabilities.push(numberer.probabilities.iter().copied());
            let words = words_for(numberer.probabilities.len());
            block
                .sets
                .push(words.map_or(&[][..], |words| numberer.sets(encoded, graph, self.layout, words)).iter().copied());
            block.numbers.push(numberer.numbers.iter().copied().take_while(|_| words.is_none()));
        }
        Some(self.blocks[number].get_or_init(|| block))
    }
}

/// The variables of the graph at hand.
#[derive(Default)]
struct Numberer {
    probabilities: Vec<f64>,
    numbers: Vec<u32>,
    sets: Vec<u64>,
    turns: Vec<u32>,
    /// The edges from a vertex to earlier ones, after the turns of those.
    closing: Vec<(u32, usize)>,
}

impl Numberer {
    /// Each vertex is followed by its edges to earlier vertices, the oldest first.
    fn number(&mut self, encoded: &Encoded, graph: usize, order: &[u32], control: &Control) -> Option<()> {
        let (database, view) = (&encoded.database, encoded.graph(graph as u32));
        let (first_vertex, first_edge) = (database.labels.offsets()[graph], database.edges.offsets()[graph]);
        self.probabilities.clear();
        self.numbers.clear();
        self.numbers.resize(order.len() + database.edges[graph].len(), CERTAIN);
        self.turns.resize(order.len(), 0);
        order.iter().zip(0..).for_each(|(&vertex, turn)| self.turns[vertex as usize] = turn);
        let mut add = |key: usize, probability: Option<&f64>| {
            if let Some(&probability) = probability.filter(|&&probability| probability < 1.0) {
                self.numbers[key] = self.probabilities.len() as u32;
                self.probabilities.push(probability);
            }
        };
        for (&vertex, turn) in order.iter().zip(0..).take_while(|_| !control.stopped()) {
            add(vertex as usize, database.vertex_probabilities.get(first_vertex + vertex as usize));
            let positions = view.positions(vertex).take_while(|_| !database.edge_probabilities.is_empty());
            let edges = positions.map(|at| (self.turns[view.arc_at(at).to as usize], encoded.edge_at(at)));
            self.closing.extend(edges.filter(|&(other, _)| other < turn));
            self.closing.sort_unstable();
            for (_, edge) in self.closing.drain(..) {
                add(order.len() + edge - first_edge, database.edge_probabilities.get(edge));
            }
        }
        (!control.stopped()).then_some(())
    }

    fn sets(&mut self, encoded: &Encoded, graph: usize, layout: SetLayout, words: usize) -> &[u64] {
        let (of_vertices, of_edges) = self.numbers.split_at(encoded.database.labels[graph].len());
        self.sets.clear();
        self.sets.resize(of_vertices.len() * layout.sets * words, 0);
        let mut insert = |vertex: u32, set: usize, number: u32| {
            if number != CERTAIN {
                clause::insert(&mut self.sets[(vertex as usize * layout.sets + set) * words..][..words], number);
            }
        };
        for (edge, &number) in encoded.database.edges[graph].iter().zip(of_edges) {
            insert(edge.source, 0, number);
            insert(edge.target, layout.entering, number);
        }
        if let Some(own) = layout.own {
            of_vertices.iter().zip(0..).for_each(|(&number, vertex)| insert(vertex, own, number));
        }
        &self.sets
    }
}
