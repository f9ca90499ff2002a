//! A connected set, with what it inherits from the set that is one vertex smaller.

use smallvec::SmallVec;

use super::Node;
use super::passes::Pass;
use crate::bits;
use crate::reliable::ceiling::MARGIN;
use crate::reliable::task::{Task, Tools};
use crate::run::Visit;
use crate::worlds::{Block, and, or, xor};

pub struct Set {
    /// Ascending.
    pub members: SmallVec<[u32; 8]>,
    /// Neither this set nor any that holds it is more reliable.
    pub ceiling: f64,
    /// With regions: those that hold the set.
    holders: Vec<u32>,
    /// With peeling: the worlds in which the set is connected.
    connected: Vec<Block>,
}

impl Set {
    pub fn empty() -> Self {
        Self { members: SmallVec::new(), ceiling: 1.0, holders: Vec::new(), connected: Vec::new() }
    }

    /// This set plus one of its neighbours, or `None` if its ceiling is too low or no region holds it.
    #[inline]
    pub fn plus(&self, vertex: u32, pass: &Pass, task: &Task, tools: &mut Tools) -> Option<Self> {
        let mut ceiling = self.ceiling;
        if let (Some(bounds), Some(verifier)) = (&task.ceiling, &task.verifier) {
            ceiling *= bounds.factor(&task.backbone.topology, verifier, &self.members, vertex);
            (ceiling >= verifier.rule.threshold - MARGIN).then_some(())?;
        }
        let mut holders = Vec::new();
        if let Some(regions) = &pass.regions {
            let shared = |region: &&u32| self.members.is_empty() || self.holders.binary_search(region).is_ok();
            holders.extend(regions.index.holders(vertex).iter().filter(shared));
            holders.first()?;
        }
        let mut members = SmallVec::from_slice(&self.members);
        members.insert(self.members.partition_point(|&member| member < vertex), vertex);
        let connected =
            if task.peeling.is_some() { self.connected_with(vertex, &members, task, tools) } else { Vec::new() };
        Some(Self { members, ceiling, holders, connected })
    }

    /// The worlds in which the `larger` set is connected. Where this one is, one edge to the new vertex settles it.
    fn connected_with(&self, vertex: u32, larger: &[u32], task: &Task, tools: &mut Tools) -> Vec<Block> {
        let worlds = &task.worlds;
        if self.members.is_empty() {
            return worlds.all();
        }
        let links = tools.inducer.links(&task.backbone.topology, larger);
        let mut open: SmallVec<[Block; 4]> = SmallVec::from_elem(Block::default(), worlds.blocks());
        for link in links.iter().filter(|link| larger[link.a as usize] == vertex || larger[link.b as usize] == vertex) {
            open.iter_mut().zip(worlds.of_edge(link.edge)).for_each(|(any, &present)| *any = or(*any, present));
        }
        let mut connected: Vec<Block> = open.iter().zip(&self.connected).map(|(&a, &b)| and(a, b)).collect();
        open.iter_mut().zip(&connected).for_each(|(open, &settled)| *open = xor(*open, settled));
        tools.reach.keep_connected(worlds, larger.len(), links, &mut open);
        connected.iter_mut().zip(open).for_each(|(settled, open)| *settled = or(*settled, open));
        connected
    }

    /// With peeling: the number of worlds in which the set is connected.
    pub fn support(&self, task: &Task) -> Option<usize> {
        task.peeling.map(|_| bits::count(self.connected.as_flattened()) as usize)
    }

    /// Adds a row unless the set is ruled out, and says whether it is confirmed.
    pub fn report(&self, task: &Task, tools: &mut Tools, visit: &mut Visit<Node>) -> bool {
        task.report(&self.members, self.support(task), tools, visit)
    }
}
