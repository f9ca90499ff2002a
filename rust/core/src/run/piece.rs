//! Parts of a search that can be sent to another process.

use std::time::{Duration, Instant};

use super::walk::Walk;
use super::{Control, Limits, Rows, Tree};

/// A piece works at least this many times as long as it took to reach its start.
const REPLAY_FACTOR: u32 = 4;

/// The nodes from `start` up to but not including `end`, in depth-first order. Both are paths of child numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub start: Vec<u32>,
    pub end: Vec<u32>,
}

impl Piece {
    pub fn whole() -> Self {
        Self { start: vec![0], end: vec![u32::MAX] }
    }
}

/// The rows from the start of a piece onwards, and the pieces that remain of it.
#[derive(Debug)]
pub struct Report {
    pub rows: Rows,
    pub unfinished: Vec<Piece>,
}

pub(super) fn walk<T: Tree>(
    tree: &T,
    piece: &Piece,
    budget: Duration,
    parts: usize,
    limits: Limits,
    control: &Control,
) -> Report {
    let began = Instant::now();
    let mut scratch = tree.scratch();
    let mut walk = Walk::new(tree.roots());
    while !walk.is_done() && walk.path < piece.start && !control.stopped() {
        if piece.start.starts_with(&walk.path) {
            walk.step(tree, &mut scratch, &mut Rows::default(), control);
        } else {
            walk.skip();
        }
    }
    let budget = budget.max(began.elapsed() * (REPLAY_FACTOR + 1));
    let mut rows = Rows::default();
    while !walk.is_done() && walk.path < piece.end && !control.stopped() && !limits.passed_by(rows.len(), rows.bytes())
    {
        let may_cut = tree.has_stable_paths() || walk.path.len() == 1;
        if may_cut && rows.work.nodes > 0 && began.elapsed() > budget {
            return Report { rows, unfinished: divide(&walk, &piece.end, parts) };
        }
        walk.step(tree, &mut scratch, &mut rows, control);
    }
    Report { rows, unfinished: Vec::new() }
}

/// Cuts what is left at the shallowest waiting nodes, since those have the largest subtrees.
fn divide<Node>(walk: &Walk<Node>, end: &[u32], parts: usize) -> Vec<Piece> {
    let mut cuts = vec![walk.path.clone()];
    for (depth, nodes) in walk.siblings.iter().enumerate() {
        let first = walk.first_waiting(depth);
        let waiting: Vec<Vec<u32>> = (first..first + nodes.len() as u32)
            .map(|number| [&walk.path[..depth], &[number]].concat())
            .take_while(|path| path.as_slice() < end)
            .filter(|path| *path != walk.path)
            .collect();
        let wanted = parts.saturating_sub(cuts.len()).min(waiting.len());
        cuts.extend((0..wanted).map(|cut| waiting[cut * waiting.len() / wanted].clone()));
    }
    cuts.sort();
    cuts.push(end.to_vec());
    cuts.windows(2).map(|ends| Piece { start: ends[0].clone(), end: ends[1].clone() }).collect()
}
