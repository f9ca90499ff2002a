//! Maximal sets, by descending from a region: its weakest vertex is either required or removed.
//!
//! The descent ends at a confirmed set, so a reliable clique of 30 costs one test and not 2^30. It goes on below a set
//! that fails the second test, which would otherwise hide the true maximal sets inside it.

use super::task::{Task, Tools};
use super::verifier::Induced;
use super::weak_cuts::{self, vertex_strengths};
use crate::run::{Control, Rows, Stop, Tree, Visit};

/// With this many undecided vertices, a doubtful node is worth a test on fresh worlds.
const FRESH_TEST_FREEDOM: usize = 8;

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
            } else {
                let terminals: Vec<u32> =
                    range.required.iter().map(|&v| allowed.partition_point(|&other| other < v) as u32).collect();
                let linked = tools.reach.linked_support(&task.worlds, size, links, &terminals);
                let together = linked[terminals[0] as usize];
                let strengths = vertex_strengths(size, links, &task.backbone.strengths);
                let may_stay = |v: usize| {
                    linked[v] >= task.min_support && (strengths[v] >= task.backbone.need || terminals == [v as u32])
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

    fn descend(&self, mut range: Range, tools: &mut Tools, visit: &mut Visit<Node>) {
        let task = &self.0;
        if range.required.len() > task.sizes.max || !self.narrow(&mut range, tools, visit) {
            return;
        }
        let Range { required, allowed, tested } = range;
        if !tested && allowed.len() <= task.sizes.max && task.report(&allowed, None, tools, visit) {
            return;
        }
        let strengths = vertex_strengths(
            allowed.len(),
            tools.inducer.links(&task.backbone.topology, &allowed),
            &task.backbone.strengths,
        );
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
    type Scratch = Tools;

    fn scratch(&self) -> Tools {
        Tools::default()
    }

    fn roots(&self) -> Vec<Node> {
        self.0.components().map(|(component, _)| Node::Component(component)).collect()
    }

    fn expand(&self, node: Node, tools: &mut Tools, visit: &mut Visit<Node>) {
        match node {
            Node::Between(range) => self.descend(range, tools, visit),
            Node::Component(component) => match self.0.regions(component, false, tools, visit) {
                Some(regions) => visit.children.extend(regions.sets.iter().cloned().map(Range::within)),
                None => visit.children.push(Range::within(self.0.backbone.components[component].to_vec())),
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
