//! The largest patterns, by choosing layers and windows instead of edges.
//!
//! A closed or maximal pattern is a component of what one window from each of its layers has in common. Choices only
//! remove edges, so the edges that are left bound the size of every pattern below. A visit applies the rules of
//! [`Node`] until none has an effect, and drops the components that are smaller than the bar. It then branches on the
//! layer that keeps least. An open one is barred or required, and the span of a required one is cut in two.
//!
//! A pattern may be found more than once.

use std::sync::Arc;

use super::bounds::{Buffers, Choice, Effect, Node, Role};
use super::cover::{Cover, Span};
use super::frequent_edges::{FrequentEdges, RowTools, rank};
use super::windows::{Layer, Peak};
use crate::bits::{self, Isa};
use crate::graph::UnionFind;
use crate::run::{Bar, Facts, Kind, Rank, Ranked, Rows, Tree, Visit};

#[derive(Clone)]
pub struct Narrowing<C> {
    edges: Arc<FrequentEdges<C>>,
    layers: Arc<[Layer]>,
    bar: Arc<Bar>,
}

#[derive(Default)]
pub struct Scratch {
    buffers: Buffers,
    sets: UnionFind,
    tools: RowTools,
}

impl<C: Cover> Narrowing<C> {
    pub fn new(edges: Arc<FrequentEdges<C>>, layers: Vec<Layer>, bar: Arc<Bar>) -> Self {
        Self { edges, layers: layers.into(), bar }
    }

    /// The node of all patterns within a bit set of edges.
    pub fn root(&self, alive: Vec<u64>) -> Node {
        let spans = self.layers.iter().enumerate().map(|(number, layer)| layer.whole(number));
        let choices = spans.map(|span| Choice { span, role: Role::Open, kept: 0 }).collect();
        Node { bound: bits::count(&alive), alive, choices, lacking: self.edges.params.min_support as isize }
    }

    /// Drops the components below `least`. If several are left, the node is replaced by two that share them.
    #[inline(always)]
    fn keeps_one_component(&self, node: &mut Node, least: u32, sets: &mut UnionFind, children: &mut Vec<Node>) -> bool {
        let Some(large) = self.edges.components(&node.alive, least as usize, sets) else { return true };
        let within = |components: &[Vec<u32>]| self.edges.bit_set(components.iter().flatten().copied());
        if large.len() == 1 {
            node.alive = within(&large);
            return true;
        }
        for half in large.chunks(large.len().div_ceil(2).max(1)) {
            let (alive, choices, bound) = (within(half), node.choices.clone(), half[0].len() as u32);
            children.push(Node { alive, choices, bound, ..*node });
        }
        false
    }

    #[inline(always)]
    fn visit(&self, mut node: Node, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        let Scratch { buffers, sets, tools } = scratch;
        let least = self.bar.height().max(self.edges.params.min_edges.max(1) as f64) as u32;
        let (is_closed, mut connected_size) = (self.edges.params.kind == Kind::Closed, 0);
        while !visit.control.stopped() {
            // A maximal pattern is a component of any `min_support` of its windows.
            if !is_closed && node.needed() == 0 {
                node.choices.retain(|choice| choice.role != Role::Open);
            }
            // The cheap rules go first, since most nodes end there.
            node.drop_edges(&self.layers, buffers);
            let size = bits::count(&node.alive);
            if size < least
                || size != connected_size && !self.keeps_one_component(&mut node, least, sets, visit.children)
                || !node.drop_windows(&self.layers, least, buffers)
            {
                return;
            }
            connected_size = bits::count(&node.alive);
            let mut effect = node.drop_edges(&self.layers, buffers);
            if effect == Effect::None && node.lacking <= 0 && (!is_closed || node.count(Role::Required) == 0) {
                let members = bits::members(&node.alive).map(|edge| edge as u32).collect();
                self.edges.push_completed(members, tools, visit.rows);
                // A smaller pattern is not maximal, and is closed only if one more layer supports it.
                (node.lacking, effect) = (1, if is_closed { Effect::Narrowed } else { Effect::Emptied });
            }
            if effect == Effect::None {
                effect = node.share_losses(&self.layers, least, buffers);
            }
            match effect {
                Effect::None => return visit.children.extend(self.branches(node, least)),
                Effect::Narrowed => {}
                Effect::Emptied => return,
            }
        }
    }

    /// The more hopeful one comes first.
    #[inline(always)]
    fn branches(&self, mut node: Node, least: u32) -> [Node; 2] {
        let undecided = node.choices.iter().enumerate().filter(|(_, choice)| choice.role != Role::Barred);
        let weakest = undecided.min_by_key(|(_, choice)| (choice.kept, choice.role == Role::Open));
        let (index, &Choice { span, role, kept }) = weakest.expect("a node that lacks layers has some to choose");
        let mut other = node.clone();
        if role == Role::Open {
            node.choices[index].role = Role::Barred;
            (other.choices[index].role, other.bound) = (Role::Required, other.bound.min(kept));
            return [node, other];
        }
        // No one window holds all alive edges, and each lies in a window that keeps `least`. So there are two or more.
        let (mut peaks, mut buffer) = (Vec::new(), vec![0; node.alive.len()]);
        let keep = |peak: Peak| peaks.extend((peak.kept >= least.into()).then_some(peak));
        self.layers[span.layer as usize].peaks_among(span, &node.alive, &mut buffer, keep);
        let (low, high) = peaks.split_at(peaks.len() / 2);
        let [low, high] = [(&mut node, low), (&mut other, high)].map(|(child, peaks)| {
            let kept = peaks.iter().map(|peak| peak.kept as u32).fold(0, u32::max);
            child.choices[index].span = Span { first: peaks[0].window, last: peaks[peaks.len() - 1].window, ..span };
            child.bound = child.bound.min(kept);
            kept
        });
        if low >= high { [node, other] } else { [other, node] }
    }
}

impl<C: Cover> Tree for Narrowing<C> {
    type Node = Node;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Node> {
        vec![self.root(self.edges.bit_set(0..self.edges.len() as u32))]
    }

    fn facts(&self) -> Facts {
        vec![("by_windows", 1)]
    }

    fn expand(&self, node: Node, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        Isa::best().run(
            #[inline(always)]
            || self.visit(node, scratch, visit),
        );
    }
}

impl<C: Cover> Ranked for Narrowing<C> {
    fn bar(&self) -> &Bar {
        &self.bar
    }

    fn promise(&self, node: &Node) -> f64 {
        node.bound.into()
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        rank(rows, row)
    }
}
