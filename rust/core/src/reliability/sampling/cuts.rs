//! All the failures of a circuit as a tree of cuts, and unbiased samples of that tree.
//!
//! # The idea
//!
//! Take the likeliest cut between the source and a terminal, with the arcs e₁ … eₖ. Either all of them fail, and the
//! terminal is cut off; or there is a first one, eⱼ, that works. Those k cases are smaller problems of the same kind,
//! and are the children of this one. So each node of the tree has a *share*: the probability of its conditions, and
//! that its whole cut fails. The shares are of disjoint events, and add up to the failure. This is the decomposition of
//! recursive variance reduction (Cancela and El Khadiri).
//!
//! For example, let the source reach the terminal by an arc a, or by b and then c. The root has the cut {a, b}, and the
//! share q(a) q(b). Its child "a works" has no cut. Its child "a fails, b works" has the cut {c}, and the share
//! q(a) p(b) q(c).
//!
//! A sample, a [`Walk`], goes down the tree level by level. It keeps the nodes whose shares are large. It keeps a small
//! one with a chance that grows with its share, and then weighs it by the inverse of that chance. The rarer failures
//! are, the faster shares fall from level to level, and the sooner it ends.
//!
//! With more terminals there is a root for each but the first, for the worlds in which no earlier terminal reaches it.
//! A world can lie under several roots. It is to be counted only under the first terminal that the source misses, which
//! [`CutTree::worlds`] settles by drawing the arcs that a node leaves open.

use std::ops::Range;
use std::sync::Mutex;

use rand::RngExt;
use rayon::prelude::*;

use super::Effort;
use super::circuit::Circuit;
use super::flow::{Condition, Flow};
use super::lanes::Lanes;
use super::replicates::REPLICATES;
use super::walk::Walk;
use crate::run::Control;
use crate::statistics::{Accuracy, Random};
use crate::worlds::{BLOCK_WORLDS, Block};

/// So many nodes are opened between two looks at the effort.
const BATCH: usize = 64;

/// A larger network has room for more cuts below a node that looks negligible.
const WARINESS_PER_WIRE: usize = 32;

pub struct Node {
    parent: Option<u32>,
    /// The place of its root's terminal.
    place: u32,
    /// The arc of its parent's cut that works. Those of its earlier siblings fail.
    arc: u32,
    /// The logarithm of the probability of its conditions.
    ln_conditions: f64,
    /// About its share, known before it is opened. It is 0 only if the share is.
    pub guess: f64,
    pub share: f64,
    /// Set when it is opened: one for each arc of its cut.
    pub children: Option<Range<u32>>,
}

/// A node of a sample, and the share that it stands for.
#[derive(Clone, Copy)]
pub struct Pick {
    pub node: u32,
    pub share: f64,
}

/// The part of the tree that samples have needed so far.
pub struct CutTree<'a> {
    circuit: &'a Circuit,
    effort: &'a Effort,
    control: &'a Control,
    /// The roots come first.
    nodes: Vec<Node>,
    /// The logarithm of the unit in which shares are given, so that they do not underflow.
    pub ln_unit: f64,
    idle_flows: Mutex<Vec<Flow<'a>>>,
}

impl<'a> CutTree<'a> {
    /// Like all that follows, it returns `None` if the run is stopped or the effort is spent.
    pub fn new(circuit: &'a Circuit, effort: &'a Effort, control: &'a Control) -> Option<Self> {
        let mut tree = Self { circuit, effort, control, nodes: Vec::new(), ln_unit: 0.0, idle_flows: Mutex::default() };
        let places: Vec<u32> = (1..circuit.terminals.len() as u32).collect();
        let ln_shares = tree.with_flows(&places, |flow, place| {
            flow.likeliest_cut(place, &[]).map_or(f64::NEG_INFINITY, |cut| tree.ln_failure(&cut))
        })?;
        tree.ln_unit = ln_shares.iter().copied().fold(f64::MIN, f64::max);
        for (place, ln_share) in places.into_iter().zip(ln_shares) {
            let guess = (ln_share - tree.ln_unit).exp();
            tree.nodes.push(Node {
                parent: None,
                place,
                arc: 0,
                ln_conditions: 0.0,
                guess,
                share: 0.0,
                children: None,
            });
        }
        Some(tree)
    }

    /// Independent samples, each with at most about `width` nodes of a level. The sum of the shares in one is an
    /// unbiased estimate of that in the tree.
    pub fn sample(&mut self, width: usize, accuracy: Accuracy) -> Option<Vec<Vec<Pick>>> {
        let roots = 0..self.circuit.terminals.len() as u32 - 1;
        let wariness = (WARINESS_PER_WIRE * self.circuit.wires) as f64;
        let mut walks: Vec<Walk> =
            (0..REPLICATES as u64).map(|walk| Walk::new(accuracy.random([walk]), roots.clone(), wariness)).collect();
        while !walks.iter().all(Walk::is_over) {
            let choose =
                |walk: &mut Walk| (!self.control.stopped()).then(|| self.effort.spend(walk.choose(&self.nodes, width)));
            walks.par_iter_mut().try_for_each(choose)?;
            let chosen = walks.iter().flat_map(|walk| &walk.level).map(|&(node, _)| node);
            let mut unopened: Vec<u32> = chosen.filter(|&node| self.nodes[node as usize].children.is_none()).collect();
            unopened.par_sort_unstable();
            unopened.dedup();
            self.open(&unopened)?;
            walks.par_iter_mut().for_each(|walk| walk.descend(&self.nodes));
        }
        Some(walks.into_iter().map(|walk| walk.picks).collect())
    }

    fn open(&mut self, numbers: &[u32]) -> Option<()> {
        let opened = self.with_flows(numbers, |flow, number| {
            let conditions: Vec<Condition> = self.conditions(number).collect();
            flow.likeliest_cut(self.nodes[number as usize].place, &conditions).map(|cut| (flow.detours(&cut), cut))
        })?;
        for (&number, opened) in numbers.iter().zip(opened) {
            let Node { place, mut ln_conditions, .. } = self.nodes[number as usize];
            let first = self.nodes.len() as u32;
            if let Some((detours, cut)) = opened {
                let share = (ln_conditions + self.ln_failure(&cut) - self.ln_unit).exp();
                self.nodes[number as usize].share = share;
                for (arc, detour) in cut.into_iter().zip(detours) {
                    let works = self.circuit.works[arc as usize];
                    self.nodes.push(Node {
                        parent: Some(number),
                        place,
                        arc,
                        ln_conditions: ln_conditions + works.yes.ln(),
                        guess: share * works.yes * detour,
                        share: 0.0,
                        children: None,
                    });
                    ln_conditions += works.no.ln();
                }
            }
            self.nodes[number as usize].children = Some(first..self.nodes.len() as u32);
        }
        Some(())
    }

    /// Answers each question in parallel, with a flow of its thread's own.
    fn with_flows<T: Send>(&self, questions: &[u32], answer: impl Fn(&mut Flow, u32) -> T + Sync) -> Option<Vec<T>> {
        let idle = || self.idle_flows.lock().expect("nothing panics while it holds the lock");
        let mut answers = Vec::with_capacity(questions.len());
        for batch in questions.chunks(BATCH.max(questions.len() / BATCH)) {
            let answer = |&question: &u32| {
                let flow = idle().pop();
                let mut flow = flow.unwrap_or_else(|| Flow::new(self.circuit, self.control));
                let answer = answer(&mut flow, question);
                self.effort.spend(std::mem::take(&mut flow.work));
                idle().push(flow);
                answer
            };
            (self.effort.left() > 0.0 && !self.control.stopped())
                .then(|| answers.par_extend(batch.par_iter().map(answer)))?;
        }
        (!self.control.stopped()).then_some(answers)
    }

    fn ln_failure(&self, cut: &[u32]) -> f64 {
        cut.iter().map(|&arc| self.circuit.works[arc as usize].no.ln()).sum()
    }

    fn children(&self, node: u32) -> Range<u32> {
        self.nodes[node as usize].children.clone().unwrap_or_default()
    }

    fn conditions(&self, node: u32) -> impl Iterator<Item = Condition> {
        let line = std::iter::successors(Some(node), |&node| self.nodes[node as usize].parent);
        line.flat_map(move |node| {
            let siblings =
                self.nodes[node as usize].parent.map_or(0..0, |parent| self.children(parent).start..node + 1);
            siblings.map(move |sibling| (self.nodes[sibling as usize].arc, sibling == node))
        })
    }

    /// Draws `blocks` of worlds from the events of the picks, in proportion to their shares. Shows `visit` each block
    /// with the worlds that count. Returns the share that each world stands for.
    pub fn worlds(
        &self,
        picks: &[Pick],
        blocks: usize,
        random: &mut Random,
        mut visit: impl FnMut(&mut Lanes, Block) -> Option<()>,
    ) -> Option<f64> {
        let each = picks.iter().map(|pick| pick.share).sum::<f64>() / (blocks * BLOCK_WORLDS) as f64;
        let Some(first) = picks.first() else { return Some(0.0) };
        let (mut lanes, mut current) = (Lanes::new(self.circuit), 0);
        // The worlds lie at even steps along the shares. This is how much of the current pick lies beyond the next one.
        let mut ahead = first.share - each * random.random::<f64>();
        for _ in 0..blocks {
            lanes.draw(random);
            let places: [u32; BLOCK_WORLDS] = std::array::from_fn(|lane| {
                while ahead <= 0.0 && current + 1 < picks.len() {
                    current += 1;
                    ahead += picks[current].share;
                }
                ahead -= each;
                let node = picks[current].node;
                self.conditions(node).for_each(|(arc, works)| lanes.force(lane, arc, works));
                self.children(node).for_each(|child| lanes.force(lane, self.nodes[child as usize].arc, false));
                self.nodes[node as usize].place
            });
            lanes.search(self.control)?;
            let counting = lanes.failing_first_at(|lane| places[lane]);
            visit(&mut lanes, counting)?;
        }
        self.effort.spend(lanes.work);
        Some(each)
    }
}
