//! One small integer for each way to cross an edge: the labels of both ends, of the edge, and its direction.

use rustc_hash::FxHashMap;

use super::{Database, Edge};

/// Vertex label, edge label, vertex label. In an undirected database the smaller vertex label comes first.
type Triple = (u32, u32, u32);

#[derive(Clone, Copy, Debug)]
struct KindInfo {
    from_label: u32,
    edge_label: u32,
    reverse: u32,
    is_ring: bool,
}

/// Kind `2t` crosses triple `t` from its first label to its last, and kind `2t + 1` goes back, unless the triple is
/// undirected and symmetric. Triples in fewer graphs come first, so that a pattern starts from its rarest edge.
#[derive(Clone, Debug)]
pub struct Kinds {
    directed: bool,
    marks_rings: bool,
    info: Vec<KindInfo>,
    of_triple: FxHashMap<Triple, u32>,
}

impl Kinds {
    /// Numbers the triples that `min_graphs` graphs have.
    pub(super) fn new(database: &Database, min_graphs: usize) -> Self {
        let mut kinds =
            Self { directed: database.directed, marks_rings: false, info: Vec::new(), of_triple: FxHashMap::default() };
        let mut uses = vec![0; database.labels.values().iter().max().map_or(0, |&label| label as usize + 1)];
        database.labels.values().iter().for_each(|&label| uses[label as usize] += 1);
        // Per triple: the number of graphs, and the last of them.
        let mut counts = FxHashMap::<Triple, (usize, usize)>::default();
        for (graph, (labels, edges)) in database.labels.iter().zip(database.edges.iter()).enumerate() {
            for (triple, _) in edges.iter().map(|edge| kinds.triple(labels, edge)) {
                // Where labels are names, this keeps most edges out of the table.
                if uses[triple.0 as usize].min(uses[triple.2 as usize]) >= min_graphs {
                    let (graphs, last) = counts.entry(triple).or_insert((0, usize::MAX));
                    *graphs += usize::from(std::mem::replace(last, graph) != graph);
                }
            }
        }
        let mut ranked: Vec<(usize, Triple)> =
            counts.into_iter().map(|(triple, (graphs, _))| (graphs, triple)).collect();
        ranked.retain(|&(graphs, _)| graphs >= min_graphs);
        ranked.sort_unstable();
        for (_, triple @ (first, edge_label, last)) in ranked {
            let kind = kinds.info.len() as u32;
            let reverse = kind + u32::from(kinds.directed || first != last);
            kinds.info.push(KindInfo { from_label: first, edge_label, reverse, is_ring: false });
            kinds.info.push(KindInfo { from_label: last, edge_label, reverse: kind, is_ring: false });
            kinds.of_triple.insert(triple, kind);
        }
        kinds
    }

    /// Takes the edge labels to be those of [`mark_rings`](super::mark_rings), and gives plain ones from now on.
    pub(super) fn read_ring_marks(&mut self) {
        self.marks_rings = true;
        for info in &mut self.info {
            (info.edge_label, info.is_ring) = (info.edge_label / 2, info.edge_label % 2 == 1);
        }
    }

    /// Whether ring edges have kinds of their own.
    pub fn marks_rings(&self) -> bool {
        self.marks_rings
    }

    #[inline]
    pub fn is_ring(&self, kind: u32) -> bool {
        self.info[kind as usize].is_ring
    }

    #[inline]
    fn triple(&self, labels: &[u32], edge: &Edge) -> (Triple, bool) {
        let (source, target) = (labels[edge.source as usize], labels[edge.target as usize]);
        let flipped = !self.directed && source > target;
        (if flipped { (target, edge.label, source) } else { (source, edge.label, target) }, flipped)
    }

    /// The kind of an edge from source to target, if the database has it.
    #[inline]
    pub fn of_edge(&self, labels: &[u32], edge: &Edge) -> Option<u32> {
        let (triple, flipped) = self.triple(labels, edge);
        Some(self.of_triple.get(&triple)? + u32::from(flipped))
    }

    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// Every kind is below this.
    pub fn bound(&self) -> usize {
        self.info.len()
    }

    /// The kinds that occur, ascending.
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.info.len() as u32).filter(|&kind| self.reverse(self.reverse(kind)) == kind)
    }

    #[inline]
    pub fn reverse(&self, kind: u32) -> u32 {
        self.info[kind as usize].reverse
    }

    #[inline]
    pub fn start_label(&self, kind: u32) -> u32 {
        self.info[kind as usize].from_label
    }

    #[inline]
    pub fn end_label(&self, kind: u32) -> u32 {
        self.info[kind as usize ^ 1].from_label
    }

    #[inline]
    pub fn edge_label(&self, kind: u32) -> u32 {
        self.info[kind as usize].edge_label
    }

    /// Whether the kind runs against a directed edge.
    #[inline]
    pub fn is_against(&self, kind: u32) -> bool {
        self.directed && kind % 2 == 1
    }
}
