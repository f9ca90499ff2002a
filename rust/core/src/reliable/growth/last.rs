//! The last vertex of a pass.
//!
//! Most nodes are one vertex short of their pass's size. They make no survey of their own: all children of a branch
//! read the branch's, and look up the ties of the one vertex that they added. Nor do they read all ties of a hub. The
//! last vertex must mend every member that lacks strength, so it is among the strongest ties of each. If none lacks
//! any, it has several ties to the set, or hangs by one. One tie multiplies the set's reliability by its probability,
//! so only the strongest can do.

use std::sync::Arc;

use smallvec::SmallVec;

use super::frame::{Frame, Slot};
use super::set::Set;
use super::survey::{Survey, first_open};
use super::{Branch, Growth, Node, Scratch};
use crate::marks::Marks;
use crate::meter;
use crate::reliability::Subsets;
use crate::reliable::ceiling::MARGIN;
use crate::reliable::strength;
use crate::reliable::weak_cuts::Tie;
use crate::run::Visit;

#[derive(Default)]
pub struct Buffers {
    candidates: Vec<u32>,
    tried: Marks,
    slots: Marks<Slot>,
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
        let Scratch { tools, survey, last: Buffers { candidates, tried, slots }, .. } = scratch;
        if !survey.is_kept_for(parent) {
            survey.load(parent, &self.ties, task);
            survey.keep_for_children(parent, task.backbone.need);
        }
        let (need, size) = (task.need(pass.sizes.max), set.members.len());
        let mut frame = Frame::new(self, survey, &parent.set.members, added, slots);
        let mut lacking = SmallVec::<[(usize, f64); 8]>::new();
        for place in 0..size {
            let lack = need - frame.attachment(frame.member(place));
            if lack > 0.0 {
                lacking.push((place, lack));
            }
        }
        if size >= pass.sizes.min && (lacking.is_empty() || size == 1) {
            set.report(task, tools, visit);
        }
        // The paper's methods put every set to the first test, and so take the general path.
        let is_tiny = frame.is_tiny() && task.verifier.is_some() && task.peeling.is_none();
        if is_tiny {
            frame.tabulate();
        }

        candidates.clear();
        let menders = lacking.iter().map(|&(place, lack)| self.ties_from(frame.member(place), lack));
        if let Some(ties) = menders.min_by_key(|ties| ties.len()) {
            candidates.extend(ties.iter().map(|tie| tie.vertex));
        } else {
            let single = self.least_single_tie(set, is_tiny.then(|| frame.connected()).flatten(), need);
            self.list_attached(added, single, survey, candidates);
        }
        meter::count(candidates.len());
        let first_open = first_open(&set.members, task);
        tried.reset(self.ties.len());
        // Most candidates fail one of these tests, and which ones cannot be predicted. So this loop has no branch.
        let mut kept = 0;
        for next in 0..candidates.len() {
            let vertex = candidates[next];
            let is_open = (vertex >= first_open) & (vertex != added) & survey.is_open_to_child(vertex, index);
            candidates[kept] = vertex;
            kept += usize::from(is_open & (frame.attachment(vertex) >= need));
        }
        for &vertex in &candidates[..kept] {
            if lacking.iter().any(|&(place, lack)| frame.tie(place, vertex).strength < lack)
                || !tried.insert(vertex)
                || visit.control.stopped()
                || is_tiny && self.report_tiny(&set.members, vertex, &mut frame, visit)
            {
                continue;
            }
            if let Some(full) = set.plus(vertex, pass, task, tools) {
                full.report(task, tools, visit);
            }
        }
    }

    /// Tests a tiny set plus one vertex. Returns false if that must be left to the verifier.
    #[inline]
    fn report_tiny(&self, members: &[u32], vertex: u32, frame: &mut Frame, visit: &mut Visit<Node>) -> bool {
        let position = members.iter().filter(|&&member| member < vertex).count();
        let Some(connected) = frame.connected_with(vertex, position) else { return false };
        let mut full = [vertex; Subsets::TINY];
        members.iter().enumerate().for_each(|(i, &member)| full[i + usize::from(i >= position)] = member);
        self.task.report_exact(&full[..=members.len()], connected, visit);
        true
    }

    /// The ties of a vertex that have at least this strength.
    #[inline]
    fn ties_from(&self, vertex: u32, least: f64) -> &[Tie] {
        let ties = &self.ties[vertex as usize];
        &ties[..ties.partition_point(|tie| tie.strength >= least)]
    }

    /// Lists, with repeats, the vertices that have several ties to the surveyed set plus `added`, or one of at least
    /// the strength `single`. It may leave out any that lack strength.
    fn list_attached(&self, added: u32, single: f64, survey: &Survey, found: &mut Vec<u32>) {
        let ready = survey.ready().iter().take_while(|ready| ready.has_several_ties || ready.strength >= single);
        found.extend(ready.map(|ready| ready.vertex));
        let (ties, neighbours) = (&self.ties[added as usize], survey.open_neighbours());
        meter::count(ties.len().min(8 * neighbours.len()));
        if ties.len() <= 8 * neighbours.len() {
            let attached = ties.iter().filter(|tie| tie.strength >= single || survey.is_neighbour(tie.vertex));
            found.extend(attached.map(|tie| tie.vertex));
        } else {
            found.extend(self.ties_from(added, single).iter().map(|tie| tie.vertex));
            found.extend(neighbours.iter().filter(|&&vertex| self.task.backbone.strength_between(vertex, added) > 0.0));
        }
    }

    /// The strength that a vertex needs if it hangs on the set by one tie. `connected` is the probability that the set
    /// is connected, where that is known.
    fn least_single_tie(&self, set: &Set, connected: Option<f64>, need: f64) -> f64 {
        let Some(verifier) = &self.task.verifier else {
            let is_frequent = set.support(&self.task).is_none_or(|support| support as f64 >= need);
            return if is_frequent { need } else { f64::INFINITY };
        };
        let most = connected.map_or(set.ceiling, |connected| connected * verifier.all_up(&set.members));
        let least = verifier.rule.threshold - MARGIN;
        if most < least { f64::INFINITY } else { strength(least / most).max(need) }
    }
}
