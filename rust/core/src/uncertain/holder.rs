//! What is known of the presence of a pattern in each graph that may hold it.

use super::presence::Tosses;
use crate::gspan::Occurrences;

/// A graph that may hold the pattern.
#[derive(Clone, Copy)]
pub(super) struct Holder {
    pub ceiling: Ceiling,
    /// Names the graph among the pattern's [`Occurrences`].
    pub handle: usize,
    /// A sure bound, which meets the ceiling once the presence is known.
    pub lower: f64,
    /// Whether its formula has been looked at with the budget at hand.
    pub is_tried: bool,
    /// Whether all clauses can be listed.
    pub is_listed: bool,
    pub tosses: Tosses,
}

/// What a pattern passes on to its extensions about one graph.
#[derive(Clone, Copy)]
pub(super) struct Ceiling {
    pub graph: u32,
    /// A sure upper bound on presence.
    pub upper: f64,
    /// It only decides the order in which formulas are solved.
    pub is_dear: bool,
}

impl Holder {
    pub fn unknown(graph: u32, handle: usize) -> Self {
        let ceiling = Ceiling { graph, upper: 1.0, is_dear: false };
        Self { ceiling, handle, lower: 0.0, is_tried: false, is_listed: true, tosses: Tosses::default() }
    }

    pub fn is_open(&self) -> bool {
        self.lower < self.ceiling.upper
    }
}

/// The graphs of some occurrences, ascending, under the ceilings of smaller patterns.
pub(super) fn holders<'a>(occurrences: Occurrences, smaller: impl IntoIterator<Item = &'a [Ceiling]>) -> Vec<Holder> {
    let mut holders: Vec<Holder> = occurrences.graphs().map(|(graph, handle)| Holder::unknown(graph, handle)).collect();
    for ceilings in smaller {
        let mut ceilings = ceilings.iter();
        for Holder { ceiling, .. } in &mut holders {
            if let Some(theirs) = ceilings.find(|theirs| theirs.graph == ceiling.graph) {
                ceiling.upper = ceiling.upper.min(theirs.upper);
                ceiling.is_dear |= theirs.is_dear;
            }
        }
    }
    holders
}
