//! Maximal frequent cohesive sets by peeling: the paper's Algorithms 1 and 2.
//!
//! A set is *linked* in a world if one component holds it. The maximal frequent linked sets are maximal frequent
//! itemsets of the components, and each cohesive set lies in one. Peeling restricts the worlds to such a set, and
//! repeats.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::set_index::SetIndex;
use crate::Ragged;
use crate::bits;
use crate::graph::{Inducer, Link, Topology, UnionFind};
use crate::itemsets::Itemsets;
use crate::run::{Control, Kind, Sizes, walk_while};
use crate::worlds::{Block, Reach, Worlds, xor};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Peeling {
    /// Algorithm 1: each linked set is peeled on its own, however often it comes up.
    Naive,
    /// Algorithm 2: a layer keeps only maximal sets, and components already accounted for are no transactions.
    Layered,
}

pub struct Peeled {
    /// Cohesive sets, none inside another. If `finished`, these are all the maximal ones.
    pub sets: Vec<Vec<u32>>,
    pub layers: u64,
    pub finished: bool,
}

pub struct Peeler<'a> {
    pub topology: &'a Topology,
    pub worlds: &'a Worlds,
    /// At least 1.
    pub min_support: usize,
    pub min_size: usize,
    /// Peeling is given up after this many elementary steps.
    pub budget: u64,
    pub spent: AtomicU64,
    pub control: &'a Control,
}

impl Peeler<'_> {
    pub fn peel(&self, component: &[u32], method: Peeling) -> Peeled {
        let (mut sets, mut layers) = (Vec::new(), 0);
        let finished = match method {
            Peeling::Naive => self.naive(component, &mut sets, &mut layers),
            Peeling::Layered => self.layered(component, &mut sets, &mut layers),
        };
        Peeled { sets: maximal(sets, &SetIndex::default(), || false), layers, finished: finished.is_some() }
    }

    fn naive(&self, component: &[u32], found: &mut Vec<Vec<u32>>, layers: &mut u64) -> Option<()> {
        let (mut waiting, mut inducer) = (vec![(component.to_vec(), 1)], Inducer::default());
        let mut known = SetIndex::default();
        while let Some((set, depth)) = waiting.pop() {
            *layers = depth.max(*layers);
            let links = inducer.links(self.topology, &set);
            draw_worlds(self.worlds, links, self.control).then_some(())?;
            match self.broken_worlds(&set, links) {
                None if known.has_superset(&set, u32::MAX) => {}
                None => {
                    known.add(&set);
                    found.push(set);
                }
                Some(broken) => {
                    let linked = self.linked_sets(&set, links, &broken, |_| false)?;
                    waiting.extend(linked.into_iter().map(|set| (set, depth + 1)));
                }
            }
        }
        Some(())
    }

    fn layered(&self, component: &[u32], found: &mut Vec<Vec<u32>>, layers: &mut u64) -> Option<()> {
        let (mut layer, mut known) = (vec![component.to_vec()], SetIndex::default());
        while !layer.is_empty() {
            *layers += 1;
            let is_cohesive = |inducer: &mut Inducer, set: &Vec<u32>| {
                let links = self.spend(set.len()).then(|| inducer.links(self.topology, set))?;
                draw_worlds(self.worlds, links, self.control).then(|| self.broken_worlds(set, links).is_none())
            };
            let cohesive: Vec<bool> =
                layer.par_iter().map_init(Inducer::default, is_cohesive).collect::<Option<_>>()?;
            let mut cohesive = cohesive.into_iter();
            for set in layer.extract_if(.., |_| cohesive.next() == Some(true)) {
                known.add(&set);
                found.push(set);
            }
            let earlier: SetIndex = layer.iter().collect();
            let peel = |inducer: &mut Inducer, (position, set): (usize, &Vec<u32>)| {
                let links = inducer.links(self.topology, set);
                // Lemma 6: what lies inside a cohesive set, or one peeled before this one, can give nothing new.
                let is_covered =
                    |part: &[u32]| known.has_superset(part, u32::MAX) || earlier.has_superset(part, position as u32);
                self.linked_sets(set, links, &self.broken_worlds(set, links)?, is_covered)
            };
            let next: Vec<_> = layer.par_iter().enumerate().map_init(Inducer::default, peel).collect::<Option<_>>()?;
            layer = maximal(next.concat(), &known, || self.control.stopped());
            self.spend(0).then_some(())?;
        }
        Some(())
    }

    fn spend(&self, steps: usize) -> bool {
        self.spent.fetch_add(steps as u64, Relaxed) + steps as u64 <= self.budget && !self.control.stopped()
    }

    /// The worlds in which the set is not connected, or `None` if those are so few that it is frequent.
    fn broken_worlds(&self, set: &[u32], links: &[Link]) -> Option<Vec<Block>> {
        let mut connected: Vec<Block> = self.worlds.all();
        Reach::default().keep_connected(self.worlds, set.len(), links, &mut connected);
        let frequent = bits::count(connected.as_flattened()) as usize >= self.min_support;
        (!frequent)
            .then(|| self.worlds.all().into_iter().zip(connected).map(|(all, connected)| xor(all, connected)).collect())
    }

    /// The maximal frequent linked sets within `set`, or `None` if peeling is given up.
    pub fn linked_sets(
        &self,
        set: &[u32],
        links: &[Link],
        broken: &[Block],
        is_covered: impl Fn(&[u32]) -> bool,
    ) -> Option<Vec<Vec<u32>>> {
        let present = self.worlds.of_links(links);
        let (mut transactions, mut components) = (Ragged::default(), UnionFind::default());
        let mut verdicts = FxHashMap::<Box<[u32]>, bool>::default();
        let named = |local: &[u32]| local.iter().map(|&vertex| set[vertex as usize]).collect::<Vec<u32>>();
        for world in bits::members(broken.as_flattened()) {
            self.spend(links.len() + set.len()).then_some(())?;
            components.reset(set.len());
            for (link, _) in
                links.iter().zip(&present).filter(|(_, worlds)| bits::contains(worlds.as_flattened(), world))
            {
                components.union(link.a, link.b);
            }
            for component in components.sets().iter().filter(|component| component.len() >= self.min_size) {
                let known = verdicts.get(component).copied();
                if !known.unwrap_or_else(|| *verdicts.entry(component.into()).or_insert(is_covered(&named(component))))
                {
                    transactions.push(component.iter().copied());
                }
            }
        }
        // The worlds in which the whole set is connected support every subset, so they are counted and not listed.
        let whole = self.worlds.count() - bits::count(broken.as_flattened()) as usize;
        self.maximal_itemsets(&transactions, set, self.min_support - whole)
    }

    /// Vertices that are in the same transactions are one item, so a large set in few worlds has few items.
    fn maximal_itemsets(&self, transactions: &Ragged<u32>, set: &[u32], support: usize) -> Option<Vec<Vec<u32>>> {
        self.control.allows(3 * size_of_val(transactions.values())).then_some(())?;
        let covers =
            Ragged::grouped(set.len(), transactions.entries().map(|(row, vertex)| (vertex as usize, row as u32)));
        let (mut numbers, mut twins, mut item_covers) = (FxHashMap::default(), Vec::<Vec<u32>>::new(), Vec::new());
        for (cover, &vertex) in covers.iter().zip(set).filter(|(cover, _)| cover.len() >= support) {
            self.spend(1).then_some(())?;
            let item = *numbers.entry(cover).or_insert(twins.len());
            if item == twins.len() {
                twins.push(Vec::new());
                item_covers.push(cover);
            }
            twins[item].push(vertex);
        }
        let mut weights: Vec<usize> = twins.iter().map(Vec::len).collect();
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let totals = weights.iter().scan(0, |total, weight| Some(std::mem::replace(total, *total + weight)));
        let sizes = Sizes::new(totals.take_while(|&total| total < self.min_size).count().max(1), None);
        let entries =
            item_covers.iter().zip(0..).flat_map(|(cover, item)| cover.iter().map(move |&row| (row as usize, item)));
        let merged = Ragged::grouped(transactions.len(), entries);
        // A node reads a bit set for each item or, where that is less, a small share of the entries.
        let node_cost = (twins.len() * merged.len().div_ceil(64)).min(merged.values().len().div_ceil(8));
        let itemsets = Itemsets::new(merged, twins.len(), support as u32, Kind::Maximal, sizes);
        let found = walk_while(&itemsets, self.control, || self.spend(node_cost))?;
        let mut sets = Vec::new();
        for items in found.members.iter() {
            let mut members: Vec<u32> = items.iter().flat_map(|&item| &twins[item as usize]).copied().collect();
            self.spend(members.len()).then_some(())?;
            members.sort_unstable();
            sets.extend((members.len() >= self.min_size).then_some(members));
        }
        Some(sets)
    }
}

/// Draws the worlds of these edges ahead of a test that cannot poll. Returns false if the run is stopped.
pub fn draw_worlds(worlds: &Worlds, links: &[Link], control: &Control) -> bool {
    links.iter().take_while(|_| !control.stopped()).for_each(|link| _ = worlds.of_edge(link.edge));
    !control.stopped()
}

/// The sets that lie inside no other and no `known` one, largest first. It ends early once `stopped`.
pub fn maximal(mut sets: Vec<Vec<u32>>, known: &SetIndex, stopped: impl Fn() -> bool) -> Vec<Vec<u32>> {
    sets.sort_unstable_by(|a, b| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
    let mut kept = SetIndex::default();
    sets.retain(|set| {
        let is_new = !stopped() && !known.has_superset(set, u32::MAX) && !kept.has_superset(set, u32::MAX);
        if is_new {
            kept.add(set);
        }
        is_new
    });
    sets
}
