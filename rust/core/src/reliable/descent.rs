//! Maximal sets, by descending from a region: its weakest vertex is either required or removed.
//!
//! The descent ends at a confirmed set, so a reliable clique of 30 costs one test and not 2^30. It goes on below a set
//! that fails the second test, which would otherwise hide the true maximal sets inside it.
//!
//! A node costs as much as its range is large. In a long, thin network the sets that hold a vertex all lie near it, so
//! each such vertex gets a small range of its own.

use super::ball::Ball;
use super::ceiling::MARGIN;
use super::peeling::draw_worlds;
use super::strength;
use super::task::{Task, Tools};
use super::verifier::Induced;
use super::weak_cuts::{self, vertex_strengths};
use crate::marks::Marks;
use crate::run::{Control, Rows, Stop, Tree, Visit};

/// With this many undecided vertices, a doubtful node is worth a test on fresh worlds.
const FRESH_TEST_FREEDOM: usize = 8;

/// The first ball around a vertex has this many ties. It is tried in a range that has several times as many vertices.
const FIRST_BALL: usize = 32;

pub struct Descent(pub Task);

pub enum Node {
    Component(usize),
    Between(Range),
}

/// The sets that hold all of `required` and lie inside `allowed`. Both ascend.
pub struct Range {
    required: Vec<u32>,
    allowed: Vec<u32>,
    /// Whether `allowed` itself has been tested above.
    tested: bool,
}

impl Range {
    fn within(allowed: Vec<u32>) -> Node {
        Node::Between(Self { required: Vec::new(), allowed, tested: false })
    }
}

#[derive(Default)]
pub struct Scratch {
    tools: Tools,
    ball: Ball,
    left: Marks,
}

impl Descent {
    /// Removes the vertices that cannot join the required ones. Returns false if the range holds no wanted set, or if
    /// it has been handed on as several.
    fn narrow(&self, range: &mut Range, tools: &mut Tools, visit: &mut Visit<Node>) -> bool {
        let task = &self.0;
        while range.allowed.len() >= task.sizes.min && !visit.control.stopped() {
            let (allowed, size) = (&range.allowed, range.allowed.len());
            let links = tools.inducer.links(&task.backbone.topology, allowed);
            let kept: Vec<u32> = if range.required.is_empty() {
                let pieces =
                    weak_cuts::pieces(allowed, links, &task.backbone.strengths, task.backbone.need, visit.control);
                let is_whole = pieces.len() == 1;
                visit.children.extend(
                    pieces.into_iter().filter(|piece| !is_whole && piece.len() >= task.sizes.min).map(Range::within),
                );
                return is_whole;
            } else if !draw_worlds(&task.worlds, links, visit.control) {
                return false;
            } else {
                let terminals: Vec<u32> =
                    range.required.iter().map(|&v| allowed.partition_point(|&other| other < v) as u32).collect();
                let linked = tools.reach.linked_support(&task.worlds, size, links, &terminals);
                let together = linked[terminals[0] as usize];
                let strengths = vertex_strengths(size, links, &task.backbone.strengths);
                let required_up = self.all_up(&range.required);
                let is_up_enough = |vertex: u32| {
                    let own = if range.required.binary_search(&vertex).is_ok() { 1.0 } else { self.all_up(&[vertex]) };
                    task.verifier.as_ref().is_none_or(|verifier| required_up * own >= verifier.rule.threshold - MARGIN)
                };
                let may_stay = |v: usize| {
                    linked[v] >= task.min_support
                        && (strengths[v] >= task.backbone.need || terminals == [v as u32])
                        && is_up_enough(allowed[v])
                };
                if !terminals.iter().all(|&v| may_stay(v as usize)) {
                    return false;
                }
                let kept: Vec<u32> = (0..size).filter(|&v| may_stay(v)).map(|v| allowed[v]).collect();
                if kept.len() == size {
                    let doubts = |threshold| {
                        size - terminals.len() >= FRESH_TEST_FREEDOM
                            && (together as f64) < threshold * task.worlds.count() as f64
                    };
                    let doubter = task.verifier.as_ref().filter(|verifier| doubts(verifier.rule.threshold));
                    let set = Induced { members: allowed, links };
                    return doubter.is_none_or(|verifier| {
                        verifier.may_link(set, &terminals, &mut visit.rows.work, visit.control)
                    });
                }
                kept
            };
            (range.allowed, range.tested) = (kept, false);
        }
        false
    }

    fn all_up(&self, vertices: &[u32]) -> f64 {
        self.0.verifier.as_ref().map_or(1.0, |verifier| verifier.all_up(vertices))
    }

    /// The vertices of the wanted sets that hold `required`, if a ball much smaller than `size` shows them to be near.
    fn nearby(
        &self,
        required: &[u32],
        is_open: impl Fn(u32) -> bool,
        size: usize,
        ball: &mut Ball,
    ) -> Option<Vec<u32>> {
        let task = &self.0;
        let budgets = std::iter::successors(Some(FIRST_BALL), |budget| Some(budget * 4));
        budgets.take_while(|budget| budget * 4 <= size).find_map(|budget| {
            let ball = ball.around(&task.backbone, required.iter().copied(), &is_open, budget);
            ball.enclosed(&task.worlds, task.min_support)
        })
    }

    /// Hands on the sets of each vertex in turn, for as long as they lie near it, and then all the other sets. Returns
    /// false if that does not work for the first vertex.
    fn split_locally(&self, weakest_first: &[u32], scratch: &mut Scratch, visit: &mut Visit<Node>) -> bool {
        let Scratch { ball, left, .. } = scratch;
        left.reset(self.0.backbone.topology.vertices());
        weakest_first.iter().for_each(|&vertex| left.set(vertex, ()));
        let mut done = 0;
        while let Some(&vertex) = weakest_first.get(done).filter(|_| !visit.control.stopped())
            && let Some(allowed) = self.nearby(&[vertex], |other| left.contains(other), weakest_first.len(), ball)
        {
            visit.children.push(Node::Between(Range { required: vec![vertex], allowed, tested: false }));
            left.remove(vertex);
            done += 1;
        }
        if done > 0 {
            let mut rest = weakest_first[done..].to_vec();
            rest.sort_unstable();
            visit.children.push(Range::within(rest));
        }
        done > 0
    }

    /// The first range of a component.
    fn start(&self, members: &[u32], ball: &mut Ball) -> Node {
        let required = self.0.containing.clone();
        let nearby = required.first().and_then(|_| self.nearby(&required, |_| true, members.len(), ball));
        Node::Between(Range { required, allowed: nearby.unwrap_or_else(|| members.to_vec()), tested: false })
    }

    fn descend(&self, mut range: Range, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        let (task, tools) = (&self.0, &mut scratch.tools);
        if range.required.len() > task.sizes.max || !self.narrow(&mut range, tools, visit) {
            return;
        }
        let Range { required, allowed, tested } = range;
        if !tested && allowed.len() <= task.sizes.max && task.report(&allowed, None, tools, visit) {
            return;
        }
        let mut strengths = vertex_strengths(
            allowed.len(),
            tools.inducer.links(&task.backbone.topology, &allowed),
            &task.backbone.strengths,
        );
        for (own, &vertex) in strengths.iter_mut().zip(&allowed).filter(|(_, vertex)| self.all_up(&[**vertex]) < 1.0) {
            *own = own.min(strength(self.all_up(&[vertex])));
        }
        if required.is_empty() && allowed.len() >= 4 * FIRST_BALL {
            let mut order: Vec<usize> = (0..allowed.len()).collect();
            order.sort_by(|&a, &b| strengths[a].total_cmp(&strengths[b]));
            if self.split_locally(&order.into_iter().map(|v| allowed[v]).collect::<Vec<_>>(), scratch, visit) {
                return;
            }
        }
        let undecided = (0..allowed.len()).filter(|&v| required.binary_search(&allowed[v]).is_err());
        let Some(weakest) = undecided.min_by(|&a, &b| strengths[a].total_cmp(&strengths[b])) else { return };
        let (mut with, mut without) = (required.clone(), allowed.clone());
        with.insert(with.partition_point(|&vertex| vertex < allowed[weakest]), without.remove(weakest));
        // In this order no set is absorbed by a later one.
        visit.children.push(Node::Between(Range { required: with, allowed, tested: true }));
        visit.children.push(Node::Between(Range { required, allowed: without, tested: false }));
    }
}

impl Tree for Descent {
    type Node = Node;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Node> {
        self.0.components().map(|(component, _)| Node::Component(component)).collect()
    }

    fn expand(&self, node: Node, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        match node {
            Node::Between(range) => self.descend(range, scratch, visit),
            Node::Component(component) => match self.0.regions(component, false, &mut scratch.tools, visit) {
                Some(regions) => visit.children.extend(regions.sets.iter().cloned().map(Range::within)),
                None => visit.children.push(self.start(&self.0.backbone.components[component], &mut scratch.ball)),
            },
        }
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        self.0.finish(rows, control)
    }

    fn rows_to_collect(&self, wanted: usize) -> usize {
        self.0.rows_to_collect(wanted, self.0.peeling.is_some())
    }
}
