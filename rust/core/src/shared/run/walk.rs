//! The depth-first walk, with its stack on the heap, and how threads share it.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Control, Ledger, Limits, Rows, Tree, Visit, lock};

/// A thread hands in its rows when they take this much memory.
const STRETCH_BYTES: usize = 1 << 18;

/// An unbroken stretch of the depth-first order that is still to be visited.
pub(super) struct Walk<Node> {
    /// The child numbers that lead to the next node, `siblings.last().front()`.
    pub path: Vec<u32>,
    /// Per depth, the nodes not yet visited. Above the last depth they start at `path[depth] + 1`.
    pub siblings: Vec<VecDeque<Node>>,
}

impl<Node> Walk<Node> {
    pub fn new(roots: Vec<Node>) -> Self {
        let mut walk = Self { path: vec![0], siblings: vec![roots.into()] };
        walk.climb();
        walk
    }

    pub fn is_done(&self) -> bool {
        self.siblings.is_empty()
    }

    /// Visits the next node.
    pub fn step<T: Tree<Node = Node>>(
        &mut self,
        tree: &T,
        scratch: &mut T::Scratch,
        rows: &mut Rows,
        control: &Control,
    ) {
        let node = self.siblings.last_mut().and_then(VecDeque::pop_front).expect("the walk is not done");
        let mut children = Vec::new();
        rows.work.nodes += 1;
        tree.expand(node, scratch, &mut Visit { rows, children: &mut children, control });
        self.path.push(0);
        self.siblings.push(children.into());
        self.climb();
    }

    /// Passes over the next node and all below it.
    pub fn skip(&mut self) {
        let depth = self.path.len() - 1;
        self.siblings[depth].pop_front();
        self.path[depth] += 1;
        self.climb();
    }

    fn climb(&mut self) {
        while self.siblings.last().is_some_and(VecDeque::is_empty) {
            self.siblings.pop();
            self.path.pop();
            if let Some(number) = self.path.last_mut() {
                *number += 1;
            }
        }
    }

    /// The child number of the first waiting node at a depth.
    pub fn first_waiting(&self, depth: usize) -> u32 {
        self.path[depth] + u32::from(depth + 1 < self.path.len())
    }

    /// Gives away the later half of the shallowest waiting nodes, but never the next node.
    fn split(&mut self) -> Option<Self> {
        let depth = self.siblings.iter().position(|nodes| !nodes.is_empty())?;
        let kept = self.siblings[depth].len() / 2;
        if kept == 0 && depth + 1 == self.path.len() {
            return None;
        }
        let mut path = self.path[..depth].to_vec();
        path.push(self.first_waiting(depth) + kept as u32);
        let mut siblings: Vec<_> = (0..depth).map(|_| VecDeque::new()).collect();
        siblings.push(self.siblings[depth].split_off(kept));
        Some(Self { path, siblings })
    }
}

/// Walks a whole tree on this thread, asking `go_on` before each node. Returns `None` if it did not reach the end.
pub fn walk_while<T: Tree>(tree: &T, control: &Control, mut go_on: impl FnMut() -> bool) -> Option<Rows> {
    let (mut walk, mut scratch, mut rows) = (Walk::new(tree.roots()), tree.scratch(), Rows::default());
    while !walk.is_done() && !control.stopped() && go_on() {
        walk.step(tree, &mut scratch, &mut rows, control);
    }
    (walk.is_done() && !control.stopped()).then_some(rows)
}

struct Team<'a, T: Tree> {
    tree: &'a T,
    control: &'a Control,
    limits: Limits,
    ledger: Mutex<&'a mut Ledger>,
    /// A copy of the ledger's row count, to read without the lock.
    filed_rows: AtomicUsize,
    /// Counts the times that the ledger's cutoff may have moved.
    cutoff_moves: AtomicUsize,
    idle_threads: AtomicUsize,
    spare_scratch: Mutex<Vec<T::Scratch>>,
}

pub(super) fn in_parallel<T: Tree>(tree: &T, ledger: &mut Ledger, control: &Control) {
    let team = Team {
        tree,
        control,
        limits: ledger.limits(),
        ledger: Mutex::new(ledger),
        filed_rows: AtomicUsize::new(0),
        cutoff_moves: AtomicUsize::new(0),
        idle_threads: AtomicUsize::new(rayon::current_num_threads() - 1),
        spare_scratch: Mutex::default(),
    };
    rayon::scope(|scope| team.work(Walk::new(tree.roots()), scope));
}

impl<T: Tree> Team<'_, T> {
    fn work<'scope>(&'scope self, mut walk: Walk<T::Node>, scope: &rayon::Scope<'scope>) {
        let spare = lock(&self.spare_scratch).pop();
        let mut scratch = spare.unwrap_or_else(|| self.tree.scratch());
        let (start, mut rows) = (walk.path.clone(), Rows::default());
        let (mut cutoff, mut moves_seen) = (None::<Vec<u32>>, 0);
        while !walk.is_done() && !self.control.stopped() {
            let moves = self.cutoff_moves.load(Relaxed);
            if moves != moves_seen {
                (cutoff, moves_seen) = (lock(&self.ledger).cutoff().map(<[u32]>::to_vec), moves);
            }
            if cutoff.as_ref().is_some_and(|cutoff| walk.path > *cutoff) {
                break;
            }
            if self.idle_threads.load(Relaxed) > 0 {
                self.share(&mut walk, scope);
            }
            walk.step(self.tree, &mut scratch, &mut rows, self.control);
            let may_pass = self.filed_rows.load(Relaxed) + rows.len() > self.limits.max_patterns;
            if !rows.is_empty() && (may_pass || rows.bytes() >= STRETCH_BYTES) {
                self.file(&start, &mut rows);
            }
        }
        self.file(&start, &mut rows);
        lock(&self.spare_scratch).push(scratch);
        self.idle_threads.fetch_add(1, Relaxed);
    }

    fn share<'scope>(&'scope self, walk: &mut Walk<T::Node>, scope: &rayon::Scope<'scope>) {
        if self.idle_threads.fetch_update(Relaxed, Relaxed, |idle| idle.checked_sub(1)).is_ok() {
            match walk.split() {
                Some(rest) => scope.spawn(move |scope| self.work(rest, scope)),
                None => drop(self.idle_threads.fetch_add(1, Relaxed)),
            }
        }
    }

    fn file(&self, start: &[u32], rows: &mut Rows) {
        let any_rows = !rows.is_empty();
        let mut ledger = lock(&self.ledger);
        ledger.take(start, rows);
        self.filed_rows.store(ledger.rows(), Relaxed);
        ledger.publish(self.control);
        if any_rows && ledger.cutoff().is_some() {
            self.cutoff_moves.fetch_add(1, Relaxed);
        }
    }
}
