//! The k best rows of a tree, by branch and bound.
//!
//! The [`Bar`] is the rank of the k-th best row found so far. It only rises, and nothing below it can be in the answer.
//! How soon it rises depends on timing, but what lies above its final height does not, so the answer is the same on any
//! threads or workers. A depth-first walk would dive while the bar is still low. So [`TopK`] first *scouts*: it visits
//! the most promising nodes first, for a fixed number of visits, and the nodes left waiting become its roots.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Control, Facts, Rows, Stop, Tree, Visit, lock};

/// The scout visits this many nodes at once. It is fixed, so that the roots do not depend on the threads.
const BATCH: usize = 4;

/// The place of a row in the answer: by falling score, then by rising `tie`. Distinct patterns have distinct ranks.
#[derive(Clone, Debug)]
pub struct Rank {
    pub score: f64,
    pub tie: Vec<u32>,
}

impl Ord for Rank {
    fn cmp(&self, other: &Self) -> Ordering {
        other.score.total_cmp(&self.score).then_with(|| self.tie.cmp(&other.tie))
    }
}

impl PartialOrd for Rank {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rank {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rank {}

/// The ranks of the k best rows so far. A row that is offered twice counts once.
#[derive(Debug)]
pub struct Bar {
    wanted: usize,
    /// The bits of the k-th score, to read without the lock.
    height: AtomicU64,
    ranks: Mutex<BTreeSet<Rank>>,
}

impl Bar {
    /// `wanted` is at least 1.
    pub fn new(wanted: usize) -> Self {
        Self { wanted, height: AtomicU64::new(f64::NEG_INFINITY.to_bits()), ranks: Mutex::default() }
    }

    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// No row with a lower score is wanted. It is minus infinity until k rows are known.
    #[inline]
    pub fn height(&self) -> f64 {
        f64::from_bits(self.height.load(Relaxed))
    }

    /// Whether a row of this rank may still be among the best.
    pub fn admits(&self, score: f64, tie: &[u32]) -> bool {
        if score != self.height() {
            return score > self.height();
        }
        let ranks = lock(&self.ranks);
        ranks.len() < self.wanted || ranks.last().is_some_and(|last| score >= last.score && tie <= last.tie.as_slice())
    }

    /// Takes note of a row that is sure to be found, with at least this rank.
    pub fn offer(&self, rank: Rank) {
        let mut ranks = lock(&self.ranks);
        ranks.insert(rank);
        if ranks.len() > self.wanted {
            ranks.pop_last();
        }
        if let Some(last) = ranks.last().filter(|_| ranks.len() == self.wanted) {
            self.height.store(last.score.to_bits(), Relaxed);
        }
    }
}

/// A tree whose best rows are wanted. Its visits may read the bar, and leave out rows and children that fall below it.
/// They never raise it: [`TopK`] does.
pub trait Ranked: Tree<Node: Clone + Sync> {
    fn bar(&self) -> &Bar;

    /// No row at or below the node has a higher score.
    fn promise(&self, node: &Self::Node) -> f64;

    fn rank(&self, rows: &Rows, row: usize) -> Rank;

    /// The rank with which a row raises the bar. It is lower than [`rank`](Self::rank) where a score is an estimate.
    fn sure_rank(&self, rows: &Rows, row: usize) -> Rank {
        self.rank(rows, row)
    }

    /// The rank of a row that a visit to the node is sure to give. The scout raises the bar with it before that visit.
    fn foretold(&self, _node: &Self::Node) -> Option<Rank> {
        None
    }

    /// The scout visits nodes by falling outlook, and among equals the newest first.
    fn outlook(&self, node: &Self::Node) -> f64 {
        self.promise(node)
    }
}

/// The search for the best rows of a [`Ranked`] tree. They come in order of rank, also when the run is cut short.
/// The tree's own [`finish`](Tree::finish) is not called, so each row must be final when it is added.
pub struct TopK<T: Ranked> {
    tree: T,
    scouted: Rows,
    roots: Vec<T::Node>,
}

impl<T: Ranked> TopK<T> {
    /// Scouts for about `visits` nodes, whose waiting children all stay in memory.
    pub fn new(tree: T, visits: usize, control: &Control) -> Self {
        let mut search = Self { roots: tree.roots(), tree, scouted: Rows::default() };
        search.scout(visits, control);
        search
    }

    fn scout(&mut self, visits: usize, control: &Control) {
        let (tree, mut born) = (&self.tree, 0);
        let mut waiting = BTreeMap::new();
        let mut enqueue = |waiting: &mut BTreeMap<Rank, T::Node>, nodes: Vec<T::Node>| {
            for node in nodes.into_iter().rev() {
                born += 1;
                tree.foretold(&node).into_iter().for_each(|rank| tree.bar().offer(rank));
                waiting.insert(Rank { score: tree.outlook(&node), tie: vec![u32::MAX - born] }, node);
            }
        };
        enqueue(&mut waiting, std::mem::take(&mut self.roots));
        let mut scratches: Vec<T::Scratch> = (0..BATCH).map(|_| tree.scratch()).collect();
        let (mut found, mut visited) = (Vec::new(), 0);
        while visited < visits && !waiting.is_empty() && !control.stopped() {
            let next = std::iter::from_fn(|| waiting.pop_first()).map(|(_, node)| node);
            let batch: Vec<T::Node> = next.filter(|node| is_hopeful(tree, node)).take(BATCH).collect();
            visited += batch.len();
            let visit = |(node, scratch)| {
                let (mut rows, mut children) = (Rows::default(), Vec::new());
                rows.work.nodes = 1;
                tree.expand(node, scratch, &mut Visit { rows: &mut rows, children: &mut children, control });
                (rows, children)
            };
            // The bar stands still during a batch, so every worker scouts alike.
            for (rows, children) in batch.into_par_iter().zip(&mut scratches).map(visit).collect::<Vec<_>>() {
                found.push(raise_bar(tree, &rows));
                enqueue(&mut waiting, children);
            }
        }
        self.roots = waiting.into_values().filter(|node| is_hopeful(tree, node)).collect();
        self.scouted = Rows::concat(found);
    }
}

fn is_hopeful<T: Ranked>(tree: &T, node: &T::Node) -> bool {
    tree.promise(node) >= tree.bar().height()
}

/// Offers new rows to the bar, and returns those that are worth keeping.
fn raise_bar<T: Ranked>(tree: &T, rows: &Rows) -> Rows {
    let mut kept = Rows { work: rows.work, ..Rows::default() };
    for row in 0..rows.len() {
        let rank = tree.rank(rows, row);
        if tree.bar().admits(rank.score, &rank.tie) {
            tree.bar().offer(tree.sure_rank(rows, row));
            kept.push_copy(rows, row);
        }
    }
    kept
}

impl<T: Ranked> Tree for TopK<T> {
    type Node = T::Node;
    type Scratch = T::Scratch;

    fn scratch(&self) -> Self::Scratch {
        self.tree.scratch()
    }

    fn roots(&self) -> Vec<Self::Node> {
        self.roots.clone()
    }

    fn expand(&self, node: Self::Node, scratch: &mut Self::Scratch, visit: &mut Visit<Self::Node>) {
        if is_hopeful(&self.tree, &node) {
            let mut rows = Rows::default();
            self.tree.expand(
                node,
                scratch,
                &mut Visit { rows: &mut rows, children: visit.children, control: visit.control },
            );
            let kept = raise_bar(&self.tree, &rows);
            (0..kept.len()).for_each(|row| visit.rows.push_copy(&kept, row));
            visit.rows.work += kept.work;
        }
    }

    fn finish(&self, rows: Rows, _: &Control) -> (Rows, Option<Stop>) {
        let rows = Rows::concat(vec![self.scouted.clone(), rows]);
        let mut ranks: Vec<(Rank, usize)> = (0..rows.len()).map(|row| (self.tree.rank(&rows, row), row)).collect();
        ranks.par_sort_unstable();
        ranks.dedup_by(|a, b| a.0 == b.0);
        (rows.select(ranks.into_iter().take(self.tree.bar().wanted()).map(|(_, row)| row)), None)
    }

    fn rows_to_collect(&self, _: usize) -> usize {
        usize::MAX
    }

    fn has_stable_paths(&self) -> bool {
        false
    }

    fn facts(&self) -> Facts {
        self.tree.facts()
    }
}
