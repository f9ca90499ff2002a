//! Counts of work done.

/// What a search did, for `info`. Runs that are cut short may differ in these counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Work {
    /// Nodes of the search tree visited.
    pub nodes: u64,
    /// Candidates whose measure was evaluated.
    pub candidates: u64,
    /// Probabilities computed exactly.
    pub exact: u64,
    /// Probabilities estimated by sampling.
    pub sampled: u64,
    /// Worlds or trials drawn for those estimates.
    pub samples: u64,
    /// Tests of one pattern against one graph, made without a list of occurrences.
    pub matches: u64,
    /// Components whose peeling was given up as too dear.
    pub unpeeled: u64,
    /// The most layers that one component was peeled in. It merges as a maximum, not as a sum.
    pub peeling_layers: u64,
}

impl Work {
    pub fn fields(&mut self) -> [(&'static str, &mut u64); 8] {
        [
            ("nodes", &mut self.nodes),
            ("candidates", &mut self.candidates),
            ("exact", &mut self.exact),
            ("sampled", &mut self.sampled),
            ("samples", &mut self.samples),
            ("matches", &mut self.matches),
            ("unpeeled", &mut self.unpeeled),
            ("peeling_layers", &mut self.peeling_layers),
        ]
    }
}

impl std::ops::AddAssign for Work {
    fn add_assign(&mut self, mut other: Self) {
        let layers = self.peeling_layers.max(other.peeling_layers);
        for ((_, ours), (_, theirs)) in self.fields().into_iter().zip(other.fields()) {
            *ours += *theirs;
        }
        self.peeling_layers = layers;
    }
}
