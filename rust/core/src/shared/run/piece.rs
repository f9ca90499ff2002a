//! Parts of a search that can be sent to another process.
//!
//! A piece names its start by a path, and reaching that means visiting all the nodes on the path again. Those near the
//! root are the dearest of the whole tree. So a [`Walker`] remembers where its last few pieces ended, and goes on from
//! the nearest such place.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::walk::Walk;
use super::{Control, Limits, Rows, Search, Tree, lock};

/// A piece works at least this many times as long as it took to reach its start.
const REPLAY_FACTOR: u32 = 4;

/// A recalled piece leaves a part for its own worker, one for the idle worker, and one in reserve.
const RECALLED_PARTS: usize = 3;

/// Each place holds the waiting nodes of a whole path. A thread mostly goes on from the last one that it left.
const KEPT_PLACES: usize = 4;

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

/// Walks pieces of one search, as [`Search::walk_piece`] does.
pub trait Walker: Send + Sync {
    fn walk_piece(&self, piece: &Piece, budget: Duration, parts: usize, limits: Limits, control: &Control) -> Report;
}

/// Starts each piece from the root.
pub(super) struct Afresh<S: ?Sized>(pub Arc<S>);

impl<S: Search + ?Sized> Walker for Afresh<S> {
    fn walk_piece(&self, piece: &Piece, budget: Duration, parts: usize, limits: Limits, control: &Control) -> Report {
        self.0.walk_piece(piece, budget, parts, limits, control)
    }
}

pub(super) struct Resuming<T: Tree> {
    tree: Arc<T>,
    /// Oldest first.
    places: Mutex<Vec<Place<T>>>,
}

impl<T: Tree> Resuming<T> {
    pub fn new(tree: Arc<T>) -> Self {
        Self { tree, places: Mutex::default() }
    }

    /// Takes the last place that does not lie beyond `start`.
    fn nearest(&self, start: &[u32]) -> Option<Place<T>> {
        let mut places = lock(&self.places);
        let usable = (0..places.len()).filter(|&index| places[index].walk.path.as_slice() <= start);
        let index = usable.max_by_key(|&index| &places[index].walk.path)?;
        Some(places.remove(index))
    }
}

impl<T: Tree> Walker for Resuming<T> {
    fn walk_piece(&self, piece: &Piece, budget: Duration, parts: usize, limits: Limits, control: &Control) -> Report {
        let mut place = self.nearest(&piece.start).unwrap_or_else(|| Place::at_root(&*self.tree));
        let report = place.walk(&self.tree, piece, budget, parts, limits, control);
        let mut places = lock(&self.places);
        if control.stopped() {
            // A visit that was cut short lacks children, and the run is over.
            places.clear();
        } else if !place.walk.is_done() {
            places.push(place);
            let surplus = places.len().saturating_sub(KEPT_PLACES);
            places.drain(..surplus);
        }
        report
    }
}

/// A point of the depth-first order, with all that is needed to go on from it.
pub(super) struct Place<T: Tree> {
    walk: Walk<T::Node>,
    scratch: T::Scratch,
}

impl<T: Tree> Place<T> {
    pub fn at_root(tree: &T) -> Self {
        Self { walk: Walk::new(tree.roots()), scratch: tree.scratch() }
    }

    pub fn walk(
        &mut self,
        tree: &T,
        piece: &Piece,
        budget: Duration,
        parts: usize,
        limits: Limits,
        control: &Control,
    ) -> Report {
        let (Self { walk, scratch }, began) = (self, Instant::now());
        while !walk.is_done() && walk.path < piece.start && !control.stopped() {
            if piece.start.starts_with(&walk.path) {
                walk.step(tree, scratch, &mut Rows::default(), control);
            } else {
                walk.skip();
            }
        }
        let budget = budget.max(began.elapsed() * (REPLAY_FACTOR + 1));
        let mut rows = Rows::default();
        while !walk.is_done()
            && walk.path < piece.end
            && !control.stopped()
            && !limits.passed_by(rows.len(), rows.bytes())
        {
            let may_cut = tree.has_stable_paths() || walk.path.len() == 1;
            if may_cut && rows.work.nodes > 0 && (control.is_recalled() || began.elapsed() > budget) {
                let parts = if control.is_recalled() { parts.max(RECALLED_PARTS) } else { parts };
                return Report { rows, unfinished: divide(walk, &piece.end, parts) };
            }
            walk.step(tree, scratch, &mut rows, control);
        }
        Report { rows, unfinished: Vec::new() }
    }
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

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::run::Visit;

    /// The binary tree of the numbers below 512, which counts its visits.
    struct Numbers(AtomicUsize);

    impl Tree for Numbers {
        type Node = u32;
        type Scratch = ();

        fn scratch(&self) {}

        fn roots(&self) -> Vec<u32> {
            vec![1]
        }

        fn expand(&self, node: u32, (): &mut (), visit: &mut Visit<u32>) {
            self.0.fetch_add(1, Relaxed);
            visit.rows.push([node], [], &[]);
            visit.children.extend([2 * node, 2 * node + 1].into_iter().filter(|&child| child < 512));
        }
    }

    #[test]
    fn pieces_taken_in_order_visit_no_node_twice() {
        let tree = Arc::new(Numbers(0.into()));
        let (walker, mut waiting, mut found) = (Arc::clone(&tree).walker(), vec![Piece::whole()], Vec::new());
        while let Some(piece) = waiting.pop() {
            let report = walker.walk_piece(&piece, Duration::ZERO, 3, Limits::default(), &Control::default());
            found.extend_from_slice(report.rows.members.values());
            waiting.extend(report.unfinished.into_iter().rev());
        }
        found.sort_unstable();
        assert_eq!(found, (1..512).collect::<Vec<_>>());
        assert_eq!(tree.0.load(Relaxed), 511);
    }

    #[test]
    fn a_recalled_piece_hands_back_all_the_rest_in_parts() {
        let (walker, recalled) = (Arc::new(Numbers(0.into())).walker(), Control::default());
        let walk =
            |piece: &Piece, control: &Control| walker.walk_piece(piece, Duration::MAX, 1, Limits::default(), control);
        recalled.recall();
        let first = walk(&Piece::whole(), &recalled);
        let rest = first.unfinished.iter().map(|piece| walk(piece, &Control::default()).rows.len());
        assert_eq!((first.rows.len(), Vec::from_iter(rest)), (1, vec![255, 255]));
    }
}
