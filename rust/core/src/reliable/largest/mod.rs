//! The largest reliable sets of a network that has far too many to list.
//!
//! The *hazard* of a set is −ln of its reliability, and a reliable set has at most the *allowance* −ln α. The hazard of
//! a large set is nearly the sum of those of its few weakest cuts. That sum is the `guide`: it needs no sampling, and
//! is kept up to date as vertices come and go. A `survey` finds the cuts, `greedy` steps and `annealing` choose the
//! set, and the `judge` confirms it on fresh worlds. Small components are searched to the end, in `exhaustive`.
//!
//! *Effort* is counted in ties read, never in seconds, so the rows are the same on any machine and threads.
//!
//! Rows are those of [`reliable_subgraphs`](super::reliable_subgraphs), and all are confirmed.

mod annealing;
mod cover;
mod exhaustive;
mod greedy;
mod guide;
mod joining;
mod judge;
mod outlook;
mod part;
mod search;
mod survey;
mod trials;
mod varied;

pub use joining::{join_maximal, saturated_rows};
pub use outlook::Outlook;

use self::cover::{Cover, Remainder};
use self::judge::{Row, Tools};
use self::part::{Network, Part};
use crate::graph::{Inducer, Traversal, UncertainGraph};
use crate::run::{Control, Rows, Search, Sizes, Stop, Tree, Visit};
use crate::statistics::Accuracy;

/// The effort of a run: about a second's worth, and more for each edge.
const BASE_EFFORT: u64 = 60_000_000;
const EFFORT_PER_EDGE: u64 = 600;

/// What [`Largest`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct LargestParams {
    /// Above 0 and at most 1.
    pub min_reliability: f64,
    pub sizes: Sizes,
    pub accuracy: Accuracy,
}

/// The search for disjoint confirmed sets: the largest that is found, then the largest in what remains, and so on.
///
/// The rows are proven to be the largest if the run is complete and its `work.unpeeled` is 0.
pub struct Largest {
    network: Network,
    /// Ascending.
    required: Vec<u32>,
    /// Largest first. With required vertices, only the one that has them all.
    components: Vec<Vec<u32>>,
    effort: u64,
}

impl Largest {
    /// `vertex_probabilities` is empty if no vertex can fail. With `containing`, there is at most one row, which holds
    /// all those vertices.
    pub fn new(
        graph: &UncertainGraph,
        vertex_probabilities: &[f64],
        containing: &[u32],
        params: LargestParams,
        control: &Control,
    ) -> Self {
        let network = Network::new(graph, vertex_probabilities, params);
        let mut required = containing.to_vec();
        required.sort_unstable();
        required.dedup();
        let vertices = required.first().map_or_else(|| (0..graph.vertices as u32).collect(), |&v| around(&network, v));
        let mut components = network.components(vertices, control);
        components.retain(|component| required.iter().all(|vertex| component.binary_search(vertex).is_ok()));
        let arcs: usize = components.iter().flatten().map(|&vertex| network.topology.neighbours(vertex).len()).sum();
        Self { network, required, components, effort: BASE_EFFORT + EFFORT_PER_EDGE * arcs as u64 / 2 }
    }

    /// The search for the largest sets and varied others, which may overlap. No single vertex can be added to a row and
    /// confirmed, unless the run was stopped during the search for that of a component's first.
    pub fn varied(self) -> Box<dyn Search> {
        Box::new(varied::Varied(self))
    }

    /// Whether the maximal sets could be listed, judged by the largest component.
    pub fn outlook(&self, control: &Control) -> Outlook {
        self.components.first().filter(|_| !control.stopped()).map_or(Outlook::Open, |vertices| {
            outlook::outlook(&Part::new(&self.network, vertices, &self.required, &mut Inducer::default()), control)
        })
    }

    /// The next rows of a component, and what they leave of it.
    fn step(
        &self,
        remainder: Remainder,
        tools: &mut Tools,
        visit: &mut Visit<Remainder>,
    ) -> (Vec<Row>, Vec<Remainder>) {
        let mut cover = Cover { network: &self.network, tools, work: &mut visit.rows.work, control: visit.control };
        if self.required.is_empty() {
            return cover.step(remainder);
        }
        let (row, is_proven) = cover.largest(&remainder.vertices, &self.required, remainder.effort / 3 * 2);
        cover.work.unpeeled += u64::from(!is_proven);
        (Vec::from_iter(row), Vec::new())
    }

    fn push(&self, row: Row, rows: &mut Rows) {
        rows.push(row.members, [], &row.estimate.scores(self.network.params.min_reliability));
    }
}

/// The vertices that could share a set with `start`, ascending: those within the size bound along strong vertices.
fn around(network: &Network, start: u32) -> Vec<u32> {
    let strength = |vertex| -> f64 {
        network.topology.neighbours(vertex).iter().map(|n| network.strengths[n.edge as usize]).sum()
    };
    let mut depths = vec![usize::MAX; network.topology.vertices()];
    depths[start as usize] = 1;
    let onwards = |vertex: u32| {
        let depth = depths[vertex as usize];
        let goes_on = depth < network.params.sizes.max && strength(vertex) >= network.need;
        let neighbours = if goes_on { network.topology.neighbours(vertex) } else { &[] };
        neighbours.iter().for_each(|n| depths[n.vertex as usize] = depths[n.vertex as usize].min(depth + 1));
        neighbours.iter().map(|neighbour| neighbour.vertex)
    };
    let mut vertices = Traversal::default().search(network.topology.vertices(), [start], onwards).to_vec();
    vertices.sort_unstable();
    vertices
}

impl Tree for Largest {
    type Node = Remainder;
    type Scratch = Tools;

    fn scratch(&self) -> Tools {
        Tools::default()
    }

    fn roots(&self) -> Vec<Remainder> {
        Remainder::share(self.components.clone(), self.effort, None)
    }

    fn expand(&self, remainder: Remainder, tools: &mut Tools, visit: &mut Visit<Remainder>) {
        let (rows, left) = self.step(remainder, tools, visit);
        rows.into_iter().for_each(|row| self.push(row, visit.rows));
        visit.children.extend(left);
    }

    fn finish(&self, rows: Rows, _: &Control) -> (Rows, Option<Stop>) {
        (rows.select(rows.by_size_and_score()), None)
    }

    /// The largest rows may lie anywhere in the walk.
    fn rows_to_collect(&self, _: usize) -> usize {
        usize::MAX
    }
}
