//! The last vertex of a pass.
//!
//! Most nodes are one vertex short of their pass's size. They make no survey of their own: all children of a branch
//! read the branch's, and look up the ties of the one vertex that they added. Nor do they read all ties of a hub. The
//! last vertex must mend every member that lacks strength, so it is among the strongest ties of each. If none lacks
//! any, it has several ties to the set, or hangs by one. One tie multiplies the set's reliability by its probability,
//! so only the strongest can do.

use std::sync::Arc;

use smallvec::SmallVec;

use super::set::Set;
use super::survey::{Survey, first_open};
use super::{Branch, Growth, Node, Scratch};
use crate::marks::Marks;
use crate::meter;
use crate::reliability::{Chance, Wire};
use crate::reliable::ceiling::MARGIN;
use crate::reliable::strength;
use crate::reliable::task::Tools;
use crate::reliable::weak_cuts::Tie;
use crate::run::Visit;

/// Up to this size, a set's own reliability is cheap enough to compute as a bound.
const EXACT_BOUND_SIZE: usize = 7;

#[derive(Default)]
pub struct Buffers {
    candidates: Vec<u32>,
    tried: Marks,
}

impl Growth {
    /// Visits child `index` of `parent`, whose `set` has room for one more vertex, and all that lies below it.
    pub(super) fn add_last(
        &self,
        parent: &Arc<Branch>,
        index: usize,
        set: &Set,
        scratch: &mut Scratch,
        visit: &mut Visit<Node>,
    ) {
        let (task, pass, added) = (&self.task, &parent.pass, parent.candidates[index]);
        let Scratch { tools, survey, last: Buffers { candidates, tried }, .. } = scratch;
        if !survey.is_kept_for(parent) {
            survey.load(parent, &self.ties, task);
            survey.keep_for_children(parent, task.backbone.need);
        }
        let (need, survey) = (task.need(pass.sizes.max), &*survey);
        let lack = |vertex: u32| {
            let lack = need - survey.attachment(vertex).strength;
            if lack > 0.0 && vertex != added { lack - task.backbone.strength_between(vertex, added) } else { lack }
        };
        let lacking: SmallVec<[(u32, f64); 8]> =
            set.members.iter().map(|&member| (member, lack(member))).filter(|&(_, lack)| lack > 0.0).collect();
        if set.members.len() >= pass.sizes.min && (lacking.is_empty() || set.members.len() == 1) {
            set.report(task, tools, visit);
        }

        candidates.clear();
        match lacking.iter().map(|&(member, lack)| self.ties_from(member, lack)).min_by_key(|ties| ties.len()) {
            Some(ties) => candidates.extend(ties.iter().map(|tie| tie.vertex)),
            None => self.list_attached(added, self.least_single_tie(set, need, tools), survey, candidates),
        }
        meter::count(candidates.len());
        let first_open = first_open(&set.members, task);
        let mends = |vertex, &(member, lack): &(u32, f64)| task.backbone.strength_between(member, vertex) >= lack;
        tried.reset(self.ties.len());
        for &vertex in candidates.iter().filter(|&&vertex| vertex >= first_open && vertex != added) {
            if survey.is_open_to_child(vertex, index)
                && tried.insert(vertex)
                && lack(vertex) <= 0.0
                && lacking.iter().all(|member| mends(vertex, member))
                && !visit.control.stopped()
                && let Some(full) = set.plus(vertex, pass, task, tools)
            {
                full.report(task, tools, visit);
            }
        }
    }

    /// The ties of a vertex that have at least this strength.
    fn ties_from(&self, vertex: u32, least: f64) -> &[Tie] {
        let ties = &self.ties[vertex as usize];
        &ties[..ties.partition_point(|tie| tie.strength >= least)]
    }

    /// Lists, with repeats, the vertices that have several ties to the surveyed set plus `added`, or one of at least
    /// the strength `single`. It may leave out any that lack strength.
    fn list_attached(&self, added: u32, single: f64, survey: &Survey, found: &mut Vec<u32>) {
        let ready = survey.ready().iter().take_while(|(_, attached)| attached.ties > 1 || attached.strength >= single);
        found.extend(ready.map(|&(vertex, _)| vertex));
        found.extend(self.ties_from(added, single).iter().map(|tie| tie.vertex));
        let (ties, neighbours) = (&self.ties[added as usize], survey.open_neighbours());
        meter::count(ties.len().min(8 * neighbours.len()));
        if ties.len() <= 8 * neighbours.len() {
            found.extend(ties.iter().map(|tie| tie.vertex).filter(|&vertex| survey.is_neighbour(vertex)));
        } else {
            found.extend(neighbours.iter().filter(|&&vertex| self.task.backbone.strength_between(vertex, added) > 0.0));
        }
    }

    /// The strength that a vertex needs if it hangs on the set by one tie.
    fn least_single_tie(&self, set: &Set, need: f64, tools: &mut Tools) -> f64 {
        let (task, members) = (&self.task, &set.members);
        let Some(verifier) = &task.verifier else {
            return if set.support(task).is_some_and(|support| (support as f64) < need) { f64::INFINITY } else { need };
        };
        let exact = (members.len() <= EXACT_BOUND_SIZE).then(|| {
            let links = tools.inducer.links(&task.backbone.topology, members).iter();
            let wires = links.map(|l| Wire { a: l.a, b: l.b, works: Chance::new(verifier.probability(l.edge)) });
            tools.subsets.reliability(members.len(), wires)
        });
        let most = exact.flatten().map_or(set.ceiling, |connected| connected.yes * verifier.all_up(members));
        let least = verifier.rule.threshold - MARGIN;
        if most < least { f64::INFINITY } else { strength(least / most).max(need) }
    }
}
