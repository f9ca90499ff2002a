//! A *triple* is the three labels of an edge in the order in which it is crossed: of one end, of the edge, and of the
//! other end. Each is one small integer, which in a directed database also tells the edge's direction.

use rustc_hash::FxHashMap;

use super::{Database, Edge};

/// Vertex label, edge label, vertex label. In an undirected database the smaller vertex label comes first.
type Labels = (u32, u32, u32);

#[derive(Clone, Copy, Debug)]
struct TripleInfo {
    from_label: u32,
    edge_label: u32,
    reverse: u32,
    is_ring: bool,
}

/// Triple `2t` crosses an edge from its first label to its last, and `2t + 1` goes back, unless the edge is undirected
/// and its ends have the same label. Those in fewer graphs come first, so that a pattern starts from its rarest edge.
#[derive(Clone, Debug)]
pub struct Triples {
    directed: bool,
    marks_rings: bool,
    info: Vec<TripleInfo>,
    by_labels: FxHashMap<Labels, u32>,
}

impl Triples {
    /// Numbers the triples that `min_graphs` graphs have.
    pub(crate) fn new(database: &Database, min_graphs: usize) -> Self {
        let mut triples =
            Self { directed: database.directed, marks_rings: false, info: Vec::new(), by_labels: FxHashMap::default() };
        let mut uses = vec![0; database.labels.values().iter().max().map_or(0, |&label| label as usize + 1)];
        database.labels.values().iter().for_each(|&label| uses[label as usize] += 1);
        // Per key: the number of graphs, and the last of them.
        let mut counts = FxHashMap::<Labels, (usize, usize)>::default();
        for (graph, (labels, edges)) in database.labels.iter().zip(database.edges.iter()).enumerate() {
            for (key, _) in edges.iter().map(|edge| triples.labels_of(labels, edge)) {
                // Where labels are names, this keeps most edges out of the table.
                if uses[key.0 as usize].min(uses[key.2 as usize]) >= min_graphs {
                    let (graphs, last) = counts.entry(key).or_insert((0, usize::MAX));
                    *graphs += usize::from(std::mem::replace(last, graph) != graph);
                }
            }
        }
        let mut ranked: Vec<(usize, Labels)> = counts.into_iter().map(|(key, (graphs, _))| (graphs, key)).collect();
        ranked.retain(|&(graphs, _)| graphs >= min_graphs);
        ranked.sort_unstable();
        for (_, key @ (first, edge_label, last)) in ranked {
            let triple = triples.info.len() as u32;
            let reverse = triple + u32::from(triples.directed || first != last);
            triples.info.push(TripleInfo { from_label: first, edge_label, reverse, is_ring: false });
            triples.info.push(TripleInfo { from_label: last, edge_label, reverse: triple, is_ring: false });
            triples.by_labels.insert(key, triple);
        }
        triples
    }

    /// Takes the edge labels to be those of [`mark_rings`](super::mark_rings), and gives plain ones from now on.
    pub(super) fn read_ring_marks(&mut self) {
        self.marks_rings = true;
        for info in &mut self.info {
            (info.edge_label, info.is_ring) = (info.edge_label / 2, info.edge_label % 2 == 1);
        }
    }

    /// Whether ring edges have triples of their own.
    pub fn marks_rings(&self) -> bool {
        self.marks_rings
    }

    #[inline]
    pub fn is_ring(&self, triple: u32) -> bool {
        self.info[triple as usize].is_ring
    }

    #[inline]
    fn labels_of(&self, labels: &[u32], edge: &Edge) -> (Labels, bool) {
        let (source, target) = (labels[edge.source as usize], labels[edge.target as usize]);
        let flipped = !self.directed && source > target;
        (if flipped { (target, edge.label, source) } else { (source, edge.label, target) }, flipped)
    }

    /// The triple of an edge from source to target, if the database has it.
    #[inline]
    pub fn of_edge(&self, labels: &[u32], edge: &Edge) -> Option<u32> {
        let (key, flipped) = self.labels_of(labels, edge);
        Some(self.by_labels.get(&key)? + u32::from(flipped))
    }

    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// Every triple is below this.
    pub fn bound(&self) -> usize {
        self.info.len()
    }

    /// The triples that occur, ascending.
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.info.len() as u32).filter(|&triple| self.reverse(self.reverse(triple)) == triple)
    }

    #[inline]
    pub fn reverse(&self, triple: u32) -> u32 {
        self.info[triple as usize].reverse
    }

    #[inline]
    pub fn start_label(&self, triple: u32) -> u32 {
        self.info[triple as usize].from_label
    }

    #[inline]
    pub fn end_label(&self, triple: u32) -> u32 {
        self.info[triple as usize ^ 1].from_label
    }

    #[inline]
    pub fn edge_label(&self, triple: u32) -> u32 {
        self.info[triple as usize].edge_label
    }

    /// Whether the triple runs against a directed edge.
    #[inline]
    pub fn is_against(&self, triple: u32) -> bool {
        self.directed && triple % 2 == 1
    }
}
