//! What a visit knows about the vertices around its set: which may join it, and how strongly each is tied to it.

use std::sync::Arc;

use super::Branch;
use super::frame::Slot;
use super::set::Set;
use crate::Ragged;
use crate::marks::Marks;
use crate::meter;
use crate::reliable::task::Task;
use crate::reliable::weak_cuts::Tie;

/// The survey knows the edges of this many members, the smallest, to every vertex.
pub const TABLED_MEMBERS: usize = 4;

/// The ties between one vertex and the set.
#[derive(Clone, Copy, Default)]
struct Attachment {
    strength: f64,
    ties: u32,
    slots: [Slot; TABLED_MEMBERS],
}

/// An open neighbour that has enough strength as it is.
pub struct Ready {
    pub vertex: u32,
    pub has_several_ties: bool,
    pub strength: f64,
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
    /// By vertex. Only those of `neighbours` are not zero.
    attachments: Vec<Attachment>,
    neighbours: Vec<u32>,
    open_neighbours: Vec<u32>,
    /// First those with several ties, then those with one, strongest first.
    ready: Vec<Ready>,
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
        self.attachments.resize(ties.len(), Attachment::default());
        self.neighbours.drain(..).for_each(|vertex| self.attachments[vertex as usize] = Attachment::default());
        for (place, &member) in members.iter().enumerate() {
            meter::count(ties[member as usize].len());
            for tie in &ties[member as usize] {
                let attachment = &mut self.attachments[tie.vertex as usize];
                if attachment.ties == 0 {
                    self.neighbours.push(tie.vertex);
                }
                attachment.strength += tie.strength;
                attachment.ties += 1;
                if let Some(slot) = attachment.slots.get_mut(place) {
                    *slot = tie.edge + 1;
                }
            }
        }
        let mut open = std::mem::take(&mut self.open_neighbours);
        open.clear();
        open.extend(self.neighbours.iter().filter(|&&vertex| self.is_open(vertex)));
        self.open_neighbours = open;
    }

    /// Readies the loaded survey of a branch for those of its children that add only one more vertex.
    pub fn keep_for_children(&mut self, branch: &Arc<Branch>, need: f64) {
        if !branch.set.members.is_empty() {
            branch.candidates.iter().zip(0..).for_each(|(&vertex, number)| self.closed_from.set(vertex, number));
        }
        let ready = |&vertex: &u32| {
            let Attachment { strength, ties, .. } = self.attachments[vertex as usize];
            (strength >= need).then_some(Ready { vertex, has_several_ties: ties > 1, strength })
        };
        self.ready.clear();
        self.ready.extend(self.open_neighbours.iter().filter_map(ready));
        // Positive floats sort as their bits do.
        self.ready.sort_by_key(|ready| if ready.has_several_ties { 0 } else { !ready.strength.to_bits() });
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
        self.closed_from.get(vertex).unwrap_or(u32::MAX) as usize > child
    }

    /// The strength of the ties between a vertex and the set.
    #[inline]
    pub fn strength(&self, vertex: u32) -> f64 {
        self.attachments[vertex as usize].strength
    }

    /// The edge between a vertex and one of the first [`TABLED_MEMBERS`].
    #[inline]
    pub fn slot(&self, place: usize, vertex: u32) -> Slot {
        self.attachments[vertex as usize].slots[place]
    }

    #[inline]
    pub fn is_neighbour(&self, vertex: u32) -> bool {
        self.attachments[vertex as usize].ties > 0
    }

    pub fn open_neighbours(&self) -> &[u32] {
        &self.open_neighbours
    }

    pub fn ready(&self) -> &[Ready] {
        &self.ready
    }

    /// The number of members and open vertices.
    pub fn most_vertices(&self, component: &[u32], set: &Set) -> usize {
        let seed = usize::from(set.members[0] < self.first_open);
        component.len() - component.partition_point(|&vertex| vertex < self.first_open) + seed - self.excluded
    }

    /// The set plus the `room` smallest open vertices. No set of that size below it sorts earlier.
    pub fn earliest(&self, component: &[u32], set: &Set, room: usize) -> Vec<u32> {
        let later = component[component.partition_point(|&vertex| vertex < self.first_open)..].iter().copied();
        let mut earliest: Vec<u32> = later.filter(|&vertex| self.is_open(vertex)).take(room).collect();
        earliest.extend(&set.members);
        earliest.sort_unstable();
        earliest
    }

    pub fn lack(&self, set: &Set, need: f64) -> Lack {
        let mut lack = Lack { member: 0, most: f64::NEG_INFINITY, total: 0.0 };
        for &member in &set.members {
            let own = need - self.strength(member);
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
        offers.extend(open_neighbours.iter().map(|&vertex| attachments[vertex as usize].strength));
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
