//! Prunes the search for closed and maximal patterns.
//!
//! A step is *perfect* if it extends every occurrence of a pattern P. Suppose that a perfect step e has been *passed*:
//! it is no leg, or the code goes on with a later leg, so that no descendant Q takes it. Each occurrence of Q holds one
//! of P, and so e is still there. Then Q + e has the support of Q, and Q is neither closed nor maximal.
//!
//! That needs e to be the same step of Q in every occurrence. A backward step is. The far end of a forward step may be
//! free in one occurrence of Q and used in another, which is how CloseGraph's early termination loses patterns:
//!
//! ```text
//! P = A-B, e = A-C, Q = A-B-C      in the triangle A-B-C-A, Q extends by closing the cycle,
//!                                  and in the path C-A-B-C, by a new vertex. Q is closed.
//! ```
//!
//! So the far end must be *out of reach*. Each new vertex of Q hangs, through other new vertices, on a leg that comes
//! after e. We flood from the far end through free vertices, and give up on meeting such a leg. Behind a
//! bridge of the graph there is none, so the flood never crosses one.
//!
//! At a size bound Q + e does not count. So nothing is pruned while enough graphs are large enough to meet a bound.

use std::sync::OnceLock;

use super::bundles::{Bundle, Bundles};
use super::legs::{Leg, Parent};
use super::listing::{Batch, Listing};
use super::row::{self, Row};
use super::star::Members;
use super::{GSpan, Measure};
use crate::bits::apart;
use crate::graph::BridgelessParts;
use crate::labelled::{Step, Triples};
use crate::marks::Marks;
use crate::run::Control;

/// A flood that has looked at this many arcs is taken to have met a leg.
const MAX_FLOOD: usize = 1 << 10;

#[derive(Default)]
pub struct Absorption {
    /// The members in which the flood has come to a vertex.
    flooded: Marks<Members>,
    waiting: Vec<(u32, Members)>,
    parts: BridgelessParts,
}

/// For each arc of each bundle, the members in which it is a bridge. A bundle's are found when they are first needed.
pub struct Bridges(Vec<OnceLock<Box<[Members]>>>);

impl Bridges {
    pub fn new(bundles: &Bundles) -> Self {
        Self((0..bundles.len()).map(|_| OnceLock::new()).collect())
    }

    fn find(bundle: Bundle, parts: &mut BridgelessParts) -> Box<[Members]> {
        let (mut bridges, stars) = (vec![0; bundle.arc_numbers().len()], bundle.stars);
        let arcs = bundle.vertices().flat_map(|vertex| stars.arcs(vertex).map(move |arc| (vertex, arc)));
        for member in (0..bundle.graphs().len()).map(|member| 1 << member) {
            let edges = arcs.clone().filter(|&(from, arc)| arc.members & member != 0 && from < arc.to);
            let parts = parts.find(bundle.vertices().len(), edges.map(|(from, arc)| [from, arc.to]));
            arcs.clone().enumerate().for_each(|(index, (from, arc))| {
                bridges[index] |= if parts[from as usize] != parts[arc.to as usize] { member } else { 0 };
            });
        }
        bridges.into()
    }
}

/// A bundle with its bridges.
#[derive(Clone, Copy)]
struct Terrain<'a> {
    bundle: Bundle<'a>,
    first_arc: u32,
    bridges: &'a [Members],
}

impl<'a> Terrain<'a> {
    /// From those of the first arc of a vertex on.
    fn bridges_at(self, vertex: u32) -> &'a [Members] {
        &self.bridges[(self.bundle.stars.numbers(vertex).start - self.first_arc) as usize..]
    }
}

/// What a flood looks out for.
#[derive(Clone, Copy)]
struct Threats<'a> {
    later: &'a [Leg],
    /// No code has a triple below its first.
    first_triple: u32,
    triples: &'a Triples,
}

impl<M: Measure> GSpan<M> {
    /// If a perfect step absorbs the pattern: how many of its first legs can still lead to a row. No batch is partial.
    pub(super) fn legs_before_absorption(
        &self,
        parent: &Parent<M::Verdict>,
        is_in_all_graphs: impl Fn(usize) -> bool,
        scratch: &mut Absorption,
        control: &Control,
    ) -> Option<usize> {
        let (triples, Parent { listing, legs, .. }) = (&self.encoded.triples, parent);
        let Bridges(bridges) = self.bridges.as_ref().filter(|_| !self.may_meet_bound(listing))?;
        // An edge of a ring does not leave rings whole.
        let absorbs = |step: Step| !triples.is_ring(step.triple) && self.measure.is_absorbed_by(step.triple);
        let rows = || listing.batches.iter().flat_map(|batch| listing.rows_of(batch, &self.bundles));
        let (first, last) = (rows().next()?, listing.rows_of(listing.batches.last()?, &self.bundles).next()?);
        let mut is_safe = |step: Step, later: &[Leg]| {
            let threats = Threats { later, first_triple: parent.code[0].triple, triples };
            let is_safe_in = |batch: &Batch| {
                let bundle = self.bundles.get(batch.bundle);
                let bridges = bridges[batch.bundle as usize].get_or_init(|| Bridges::find(bundle, &mut scratch.parts));
                let terrain = Terrain { bundle, first_arc: bundle.arc_numbers().start, bridges };
                let mut rows = listing.rows_of(batch, &self.bundles);
                rows.all(|row| !control.stopped() && scratch.is_out_of_reach(row, terrain, step, threats))
            };
            !step.is_forward()
                || !later.iter().any(|leg| leg.step.is_forward())
                || listing.batches.iter().all(is_safe_in)
        };
        let is_perfect = |step| {
            apart!(|isa| {
                // A row of the last batch is the least like the first.
                for row in std::iter::once(last).chain(rows()) {
                    if control.stopped() || row.members_with(isa, step) != row.members {
                        return false;
                    }
                }
                true
            })
        };
        let one_member = Row { members: first.members & first.members.wrapping_neg(), ..first };
        let mut previous = None;
        let mut is_harmless = |step| {
            let is_passed = previous.replace(step) != Some(step) && !legs.iter().any(|leg| leg.step == step);
            !(is_passed && absorbs(step) && is_perfect(step) && is_safe(step, legs))
        };
        if !row::each_step([one_member].into_iter(), parent.pattern(), triples, &mut is_harmless) {
            return Some(0);
        }
        let absorbs_later_legs = |&index: &usize| {
            let Leg { step, lane, .. } = legs[index];
            is_in_all_graphs(index)
                && absorbs(step)
                && (0..listing.rows).all(|row| listing.in_row(row, lane) == listing.members(row))
                && is_safe(step, &legs[index + 1..])
        };
        (0..legs.len() - 1).find(absorbs_later_legs).map(|index| index + 1)
    }

    /// Whether enough graphs are so large that a descendant could have the most edges or vertices allowed.
    fn may_meet_bound(&self, listing: &Listing) -> bool {
        let (edges, vertices) = (self.sizes.edges.max, self.sizes.max_vertices);
        let graphs = listing.batches.iter().flat_map(|batch| self.bundles.graphs_of(batch.bundle, batch.members));
        let is_large = |&graph: &u32| {
            let graph = self.encoded.graph(graph);
            graph.all_arcs().len() / 2 >= edges || graph.labels.len() >= vertices
        };
        edges.min(vertices) < usize::MAX && graphs.filter(is_large).nth(self.measure.min_graphs() - 1).is_some()
    }
}

impl Absorption {
    /// Whether in each member of the row the step has a far end that nothing grown from the later legs can reach.
    fn is_out_of_reach(&mut self, row: Row, terrain: Terrain, step: Step, threats: Threats) -> bool {
        let (from, mut unsafe_in) = (row.images[step.from as usize], row.members);
        let (star, bridges) = (row.stars.at(from), terrain.bridges_at(from));
        for (index, arc) in star.around(step.triple).map(|index| (index, star.arc(index))) {
            if arc.triple == step.triple && arc.members & unsafe_in != 0 && row.is_free(arc.to) {
                let doubtful = arc.members & unsafe_in & !bridges[index];
                unsafe_in &= !arc.members | self.reaching(row, terrain, arc.to, doubtful, threats);
                if unsafe_in == 0 {
                    return true;
                }
            }
        }
        false
    }

    /// Those of `members` in which free vertices lead from `start` to one of the later legs.
    fn reaching(&mut self, row: Row, terrain: Terrain, start: u32, members: Members, threats: Threats) -> Members {
        if members == 0 {
            return 0;
        }
        let Threats { later, first_triple, triples } = threats;
        self.flooded.reset(terrain.bundle.vertices().len());
        self.flooded.set(start, members);
        self.waiting.clear();
        self.waiting.push((start, members));
        let (mut reaching, mut looked_at) = (0, 0);
        while let Some((vertex, arrived)) = self.waiting.pop() {
            let arcs = row.stars.arcs(vertex);
            looked_at += arcs.len();
            if looked_at > MAX_FLOOD {
                return members;
            }
            for (arc, bridge) in arcs.zip(terrain.bridges_at(vertex)) {
                let known = self.flooded.get(arc.to).unwrap_or(0);
                let new = arrived & arc.members & !bridge & !known & !reaching;
                if (new == 0) | (arc.triple < first_triple) {
                    continue;
                }
                if row.is_free(arc.to) {
                    self.flooded.set(arc.to, known | new);
                    self.waiting.push((arc.to, new));
                } else {
                    let is_it = |leg: &Leg| {
                        row.images[leg.step.from as usize] == arc.to
                            && leg.step.is_forward()
                            && leg.step.triple == triples.reverse(arc.triple)
                    };
                    reaching |= if later.iter().any(is_it) { new } else { 0 };
                    if reaching == members {
                        return members;
                    }
                }
            }
        }
        reaching
    }
}
