//! Growing every connected set from a single vertex: the paper's Algorithm 3, with bounds on the strength of each
//! vertex.
//!
//! A vertex that lacks strength inside the set needs another neighbour, so only its neighbours are tried next. Large
//! components are searched size by size, so that a run which meets its cap returns the small sets, and soon.

use std::sync::Arc;

use smallvec::SmallVec;

use super::task::{Regions, Task, Tools};
use crate::Ragged;
use crate::bits;
use crate::marks::Marks;
use crate::run::{Control, Kind, Rows, Sizes, Stop, Tree, Visit};
use crate::worlds::{Block, and, or, xor};

/// A component up to this size is searched for all sizes in one pass.
const SMALL_COMPONENT: usize = 18;

/// In passes beyond this size, a set is dropped when its vertices are too seldom linked through those still allowed.
const LINK_TEST_SIZE: usize = 8;

pub struct Growth {
    task: Task,
    /// The neighbours of each vertex with their strengths, strongest first.
    strongest: Ragged<(u32, f64)>,
}

/// One search of one component for sets of some sizes.
pub struct Pass {
    component: usize,
    sizes: Sizes,
    regions: Option<Arc<Regions>>,
}

/// A connected set, and the vertices that its children add. Each child excludes the candidates before its own.
pub struct Branch {
    parent: Option<(Arc<Branch>, usize)>,
    pass: Arc<Pass>,
    /// Ascending. Vertices below the first are excluded.
    members: SmallVec<[u32; 8]>,
    candidates: Vec<u32>,
    /// With regions: those that hold the set.
    holders: Vec<u32>,
    /// With peeling: the worlds in which the set is connected.
    connected: Vec<Block>,
}

impl Drop for Branch {
    /// Unlinks the chain in a loop: it is as long as the set.
    fn drop(&mut self) {
        let mut above = self.parent.take();
        while let Some(mut branch) = above.and_then(|(branch, _)| Arc::into_inner(branch)) {
            above = branch.parent.take();
        }
    }
}

pub enum Node {
    Pass(usize, Sizes),
    Child(Arc<Branch>, usize),
}

#[derive(Default)]
pub struct Scratch {
    tools: Tools,
    /// Members other than the first, and excluded vertices above that one.
    closed: Marks,
    /// The strength of the edges from a vertex into the set.
    attachment: Marks<f64>,
    neighbours: Vec<u32>,
    offers: Vec<f64>,
}

impl Growth {
    pub fn new(task: Task) -> Self {
        let backbone = &task.backbone;
        let sorted = |vertex| {
            let neighbours = backbone.topology.neighbours(vertex).iter();
            let mut arcs: Vec<_> = neighbours.map(|n| (n.vertex, backbone.strengths[n.edge as usize])).collect();
            arcs.sort_by(|a, b| b.1.total_cmp(&a.1));
            arcs
        };
        Self { strongest: (0..backbone.topology.vertices() as u32).map(sorted).collect(), task }
    }

    /// The set of `parent` plus a vertex, or `None` if no region holds it.
    fn extend(&self, parent: &Branch, vertex: u32, tools: &mut Tools) -> Option<Branch> {
        let mut holders = Vec::new();
        if let Some(regions) = &parent.pass.regions {
            let shared = |region: &&u32| parent.members.is_empty() || parent.holders.binary_search(region).is_ok();
            holders.extend(regions.index.holders(vertex).iter().filter(shared));
            holders.first()?;
        }
        let mut members = parent.members.clone();
        members.insert(members.partition_point(|&member| member < vertex), vertex);
        let connected = if self.task.peeling.is_some() {
            self.connected_worlds(parent, &members, vertex, tools)
        } else {
            Vec::new()
        };
        Some(Branch {
            parent: None,
            pass: Arc::clone(&parent.pass),
            members,
            candidates: Vec::new(),
            holders,
            connected,
        })
    }

    /// The paper's fast connectivity test: where the smaller set was connected, one edge to the new vertex settles it.
    fn connected_worlds(&self, parent: &Branch, members: &[u32], vertex: u32, tools: &mut Tools) -> Vec<Block> {
        let worlds = &self.task.worlds;
        if parent.members.is_empty() {
            return worlds.all();
        }
        let links = tools.inducer.links(&self.task.backbone.topology, members);
        let mut attached = vec![Block::default(); worlds.blocks()];
        for link in links.iter().filter(|link| members[link.a as usize] == vertex || members[link.b as usize] == vertex)
        {
            attached.iter_mut().zip(worlds.of_edge(link.edge)).for_each(|(any, &present)| *any = or(*any, present));
        }
        let settled = attached.iter().zip(&parent.connected).map(|(&attached, &before)| and(attached, before));
        let mut open: Vec<Block> =
            settled.clone().zip(&attached).map(|(settled, &attached)| xor(attached, settled)).collect();
        tools.reach.keep_connected(worlds, members.len(), links, &mut open);
        settled.zip(open).map(|(settled, open)| or(settled, open)).collect()
    }

    fn report(&self, branch: &Branch, tools: &mut Tools, visit: &mut Visit<Node>) -> bool {
        let support = self.task.peeling.map(|_| bits::count(branch.connected.as_flattened()) as usize);
        self.task.report(&branch.members, support, tools, visit)
    }

    fn grow(&self, parent: Arc<Branch>, index: usize, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        let Some(mut branch) = self.extend(&parent, parent.candidates[index], &mut scratch.tools) else { return };
        branch.parent = Some((parent, index));
        let (sizes, size, need) = (branch.pass.sizes, branch.members.len(), self.task.backbone.need);
        let closed = self.survey(&branch, scratch);
        let component = &self.task.backbone.components[branch.pass.component];
        if component.len() - component.partition_point(|&vertex| vertex < branch.members[0]) + size - 1
            < sizes.min + closed
        {
            return;
        }
        let lack = |vertex| need - scratch.attachment.get(vertex).unwrap_or(0.0);
        let weakest =
            branch.members.iter().copied().max_by(|&a, &b| lack(a).total_cmp(&lack(b))).expect("the set has a member");
        let total_lack: f64 = branch.members.iter().map(|&member| lack(member).max(0.0)).sum();
        let (lack, room) = (lack(weakest), sizes.max - size);
        let confirmed =
            (lack <= 0.0 || size == 1) && size >= sizes.min && self.report(&branch, &mut scratch.tools, visit);
        if room == 0 || room > 1 && total_lack > lack && most_on_offer(branch.members[0], room, scratch) < total_lack {
            return;
        }
        if !confirmed && sizes.max > LINK_TEST_SIZE && room > 2 && size > 3 && !self.may_link(&branch, scratch) {
            return;
        }
        let is_open = |vertex: u32| vertex > branch.members[0] && !scratch.closed.contains(vertex);
        let mut candidates: Vec<u32> = if lack > 0.0 {
            let open: SmallVec<[_; 32]> =
                self.strongest[weakest as usize].iter().filter(|arc| is_open(arc.0)).collect();
            let suffices = |first: usize| open[first..].iter().take(room).map(|arc| arc.1).sum::<f64>() >= lack;
            (0..open.len()).take_while(|&first| suffices(first)).map(|first| open[first].0).collect()
        } else {
            scratch.neighbours.iter().copied().filter(|&vertex| is_open(vertex)).collect()
        };
        if room == 1 {
            candidates.retain(|&vertex| scratch.attachment.get(vertex).is_some_and(|strength| strength >= need));
            for vertex in candidates.into_iter().take_while(|_| !visit.control.stopped()) {
                if self.mends_all(&branch.members, vertex, &scratch.attachment)
                    && let Some(last) = self.extend(&branch, vertex, &mut scratch.tools)
                {
                    self.report(&last, &mut scratch.tools, visit);
                }
            }
        } else {
            branch.candidates = candidates;
            push_children(branch, visit);
        }
    }

    /// Fills the scratch for a set. Returns the number of closed vertices.
    fn survey(&self, branch: &Branch, scratch: &mut Scratch) -> usize {
        let Scratch { closed, attachment, neighbours, .. } = scratch;
        closed.reset(self.strongest.len());
        let (mut above, mut count) = (&branch.parent, 0);
        while let Some((branch, index)) = above.as_ref().filter(|(branch, _)| !branch.members.is_empty()) {
            branch.candidates[..=*index].iter().for_each(|&vertex| closed.set(vertex, ()));
            (above, count) = (&branch.parent, count + index + 1);
        }
        attachment.reset(self.strongest.len());
        neighbours.clear();
        for &(other, strength) in branch.members.iter().flat_map(|&member| &self.strongest[member as usize]) {
            let before = attachment.get(other);
            neighbours.extend(before.is_none().then_some(other));
            attachment.set(other, before.unwrap_or(0.0) + strength);
        }
        count
    }

    /// Whether one more vertex gives every member the strength that it lacks.
    fn mends_all(&self, members: &[u32], vertex: u32, attachment: &Marks<f64>) -> bool {
        let backbone = &self.task.backbone;
        let neighbours = backbone.topology.neighbours(vertex);
        members.iter().all(|&member| {
            let lack = backbone.need - attachment.get(member).unwrap_or(0.0);
            let edge = || neighbours.binary_search_by_key(&member, |n| n.vertex).map(|found| neighbours[found].edge);
            lack <= 0.0 || edge().is_ok_and(|edge| backbone.strengths[edge as usize] >= lack)
        })
    }

    /// Whether the members are linked often enough through the vertices that could still join them.
    fn may_link(&self, branch: &Branch, scratch: &mut Scratch) -> bool {
        let (task, members) = (&self.task, &branch.members);
        let component = task.backbone.components[branch.pass.component].iter().copied();
        let is_allowed = |vertex: &u32| {
            *vertex > members[0] && !scratch.closed.contains(*vertex) || members.binary_search(vertex).is_ok()
        };
        let allowed: Vec<u32> = component.filter(is_allowed).collect();
        let terminals: Vec<u32> =
            members.iter().map(|&member| allowed.partition_point(|&vertex| vertex < member) as u32).collect();
        let links = scratch.tools.inducer.links(&task.backbone.topology, &allowed);
        scratch.tools.reach.are_linked(&task.worlds, allowed.len(), links, &terminals, task.min_support)
    }
}

/// The most strength that `room` more vertices can bring to the members of the surveyed set.
fn most_on_offer(seed: u32, room: usize, scratch: &mut Scratch) -> f64 {
    let Scratch { closed, attachment, neighbours, offers, .. } = scratch;
    offers.clear();
    offers.extend(
        neighbours
            .iter()
            .filter(|&&vertex| vertex > seed && !closed.contains(vertex))
            .filter_map(|&vertex| attachment.get(vertex)),
    );
    if room < offers.len() {
        offers.select_nth_unstable_by(room, |a, b| b.total_cmp(a));
    }
    offers.iter().take(room).sum()
}

fn push_children(branch: Branch, visit: &mut Visit<Node>) {
    let branch = Arc::new(branch);
    visit.children.extend((0..branch.candidates.len()).map(|index| Node::Child(Arc::clone(&branch), index)));
}

impl Tree for Growth {
    type Node = Node;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Node> {
        let (components, Sizes { min, max }) = (self.task.components(), self.task.sizes);
        let largest = components.clone().last().map_or(0, |(_, members)| members.len()).min(max);
        let (mut roots, mut bands) = (Vec::new(), Vec::new());
        let mut large: Vec<_> = components.collect();
        if self.task.kind != Kind::All {
            // Largest first, so that no set is absorbed by a later one.
            bands.extend((min..=largest).rev().map(|size| Sizes { min: size, max: size }));
        } else {
            let small = large.extract_if(.., |(_, members)| members.len() <= SMALL_COMPONENT);
            roots.extend(
                small.map(|(component, members)| Node::Pass(component, Sizes { min, max: max.min(members.len()) })),
            );
            let band = |min: usize| {
                (min <= largest)
                    .then(|| Sizes { min, max: largest.min(if min <= LINK_TEST_SIZE { min } else { min + min / 4 }) })
            };
            bands.extend(std::iter::successors(band(min), |last| band(last.max + 1)));
        }
        for band in bands {
            roots.extend(
                large
                    .iter()
                    .filter(|(_, members)| members.len() >= band.min)
                    .map(|&(component, _)| Node::Pass(component, band)),
            );
        }
        roots
    }

    fn expand(&self, node: Node, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        match node {
            Node::Child(parent, index) => self.grow(parent, index, scratch, visit),
            Node::Pass(component, sizes) => {
                let pass = Arc::new(Pass {
                    component,
                    sizes,
                    regions: self.task.regions(component, true, &mut scratch.tools, visit),
                });
                let candidates = self.task.backbone.components[component].to_vec();
                let (members, holders, connected) = Default::default();
                push_children(Branch { parent: None, pass, members, candidates, holders, connected }, visit);
            }
        }
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        self.task.finish(rows, control)
    }

    fn rows_to_collect(&self, wanted: usize) -> usize {
        self.task.rows_to_collect(wanted, false)
    }
}
