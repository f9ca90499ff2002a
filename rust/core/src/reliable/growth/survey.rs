//! What a visit knows about the vertices around its set: which may join it, and how strongly each is tied to it.

use std::sync::Arc;

use super::Branch;
use super::set::Set;
use crate::Ragged;
use crate::marks::Marks;
use crate::meter;
use crate::reliable::task::Task;
use crate::reliable::weak_cuts::Tie;

/// The ties between one vertex and the set.
#[derive(Clone, Copy, Default)]
pub struct Attachment {
    pub strength: f64,
    pub ties: u32,
}

/// The strength that the members still need.
pub struct Lack {
    /// The member that lacks most, and how much. That is negative if none lacks any.
    pub member: u32,
    pub most: f64,
    pub total: f64,
}

#[derive(Default)]
pub struct Survey {
    /// The branch whose children may use this survey as it is. Holding it keeps its address from being reused.
    kept_for: Option<Arc<Branch>>,
    /// Smaller vertices are excluded.
    first_open: u32,
    /// For members and excluded vertices, 0. For a candidate, its number: the first child to which it is not open.
    closed_from: Marks<u32>,
    /// How many vertices from `first_open` on are excluded.
    excluded: usize,
    attachments: Marks<Attachment>,
    open_neighbours: Vec<u32>,
    /// The open neighbours that have enough strength as they are: first those with several ties, then those with one,
    /// strongest first.
    ready: Vec<(u32, Attachment)>,
    offers: Vec<f64>,
}

impl Survey {
    pub fn load(&mut self, branch: &Branch, ties: &Ragged<Tie>, task: &Task) {
        let members = &branch.set.members;
        self.kept_for = None;
        self.first_open = first_open(members, task);
        self.closed_from.reset(ties.len());
        members.iter().for_each(|&member| self.closed_from.set(member, 0));
        self.excluded = 0;
        let mut above = &branch.parent;
        while let Some((branch, index)) = above.as_ref().filter(|(branch, _)| !branch.set.members.is_empty()) {
            branch.candidates[..*index].iter().for_each(|&vertex| self.closed_from.set(vertex, 0));
            self.excluded += index;
            above = &branch.parent;
        }
        meter::count(self.excluded);
        self.attachments.reset(ties.len());
        self.open_neighbours.clear();
        for &member in members {
            meter::count(ties[member as usize].len());
            for tie in &ties[member as usize] {
                let before = self.attachment(tie.vertex);
                if before.ties == 0 && self.is_open(tie.vertex) {
                    self.open_neighbours.push(tie.vertex);
                }
                let after = Attachment { strength: before.strength + tie.strength, ties: before.ties + 1 };
                self.attachments.set(tie.vertex, after);
            }
        }
    }

    /// Readies the loaded survey of a branch for those of its children that add only one more vertex.
    pub fn keep_for_children(&mut self, branch: &Arc<Branch>, need: f64) {
        if !branch.set.members.is_empty() {
            branch.candidates.iter().zip(0..).for_each(|(&vertex, number)| self.closed_from.set(vertex, number));
        }
        let attached = |&vertex: &u32| Some((vertex, self.attachments.get(vertex).filter(|a| a.strength >= need)?));
        self.ready.clear();
        self.ready.extend(self.open_neighbours.iter().filter_map(attached));
        self.ready.sort_by(|(_, a), (_, b)| (a.ties == 1).cmp(&(b.ties == 1)).then(b.strength.total_cmp(&a.strength)));
        self.kept_for = Some(Arc::clone(branch));
    }

    pub fn is_kept_for(&self, branch: &Arc<Branch>) -> bool {
        self.kept_for.as_ref().is_some_and(|kept| Arc::ptr_eq(kept, branch))
    }

    /// Whether a vertex may still join the set.
    #[inline]
    pub fn is_open(&self, vertex: u32) -> bool {
        vertex >= self.first_open && !self.closed_from.contains(vertex)
    }

    /// The same for a child, but for the bound that [`first_open`] gives.
    #[inline]
    pub fn is_open_to_child(&self, vertex: u32, child: usize) -> bool {
        self.closed_from.get(vertex).is_none_or(|first| first as usize > child)
    }

    #[inline]
    pub fn attachment(&self, vertex: u32) -> Attachment {
        self.attachments.get(vertex).unwrap_or_default()
    }

    pub fn is_neighbour(&self, vertex: u32) -> bool {
        self.attachments.contains(vertex)
    }

    pub fn open_neighbours(&self) -> &[u32] {
        &self.open_neighbours
    }

    pub fn ready(&self) -> &[(u32, Attachment)] {
        &self.ready
    }

    /// The number of members and open vertices.
    pub fn most_vertices(&self, component: &[u32], set: &Set) -> usize {
        let seed = usize::from(set.members[0] < self.first_open);
        component.len() - component.partition_point(|&vertex| vertex < self.first_open) + seed - self.excluded
    }

    pub fn lack(&self, set: &Set, need: f64) -> Lack {
        let mut lack = Lack { member: 0, most: f64::NEG_INFINITY, total: 0.0 };
        for &member in &set.members {
            let own = need - self.attachment(member).strength;
            lack.total += own.max(0.0);
            if own >= lack.most {
                (lack.member, lack.most) = (member, own);
            }
        }
        lack
    }

    /// The most strength that `room` more vertices can bring to the members.
    pub fn most_on_offer(&mut self, room: usize) -> f64 {
        let Self { attachments, open_neighbours, offers, .. } = self;
        offers.clear();
        offers.extend(open_neighbours.iter().filter_map(|&vertex| attachments.get(vertex)).map(|a| a.strength));
        if room < offers.len() {
            offers.select_nth_unstable_by(room, |a, b| b.total_cmp(a));
        }
        offers.iter().take(room).sum()
    }
}

/// A seed excludes the vertices below it, unless it is the only seed.
#[inline]
pub fn first_open(members: &[u32], task: &Task) -> u32 {
    members.first().filter(|_| task.containing.is_empty()).map_or(0, |seed| seed + 1)
}
