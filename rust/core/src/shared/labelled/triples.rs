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
/// Ring triples come before all others, so that a code walks round a ring before it turns to what hangs from it.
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
        Self::of(database, min_graphs, false)
    }

    /// With `marks_rings`, the edge labels are those of [`mark_rings`](super::mark_rings), and plain ones are given back.
    pub(super) fn of(database: &Database, min_graphs: usize, marks_rings: bool) -> Self {
        let mut triples =
            Self { directed: database.directed, marks_rings, info: Vec::new(), by_labels: FxHashMap::default() };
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
        let read = |label: u32| if marks_rings { (label / 2, label % 2 == 1) } else { (label, false) };
        ranked.sort_unstable_by_key(|&(graphs, key)| (!read(key.1).1, graphs, key));
        for (_, key @ (first, label, last)) in ranked {
            let (triple, (edge_label, is_ring)) = (triples.info.len() as u32, read(label));
            let reverse = triple + u32::from(triples.directed || first != last);
            triples.info.push(TripleInfo { from_label: first, edge_label, reverse, is_ring });
            triples.info.push(TripleInfo { from_label: last, edge_label, reverse: triple, is_ring });
            triples.by_labels.insert(key, triple);
        }
        triples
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
