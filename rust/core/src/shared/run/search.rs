//! What a miner supplies, and what it gets for that.

use std::sync::Arc;
use std::time::Duration;

use super::{Control, Ledger, Limits, Outcome, Piece, Report, Rows, Stop, Walker, piece, walk};

/// What a search has found out besides its rows, as named numbers.
pub type Facts = Vec<(&'static str, usize)>;

/// Where the visit of one node puts its rows and children.
pub struct Visit<'a, Node> {
    pub rows: &'a mut Rows,
    pub children: &'a mut Vec<Node>,
    /// A long visit returns early once this is stopped. The rows that it has added must still be true.
    pub control: &'a Control,
}

/// A search tree. The same node must always give the same rows and children, in the same order.
pub trait Tree: Send + Sync {
    type Node: Send;
    /// Buffers that one thread reuses. Their content must not affect any result.
    type Scratch: Send;

    fn scratch(&self) -> Self::Scratch;

    fn roots(&self) -> Vec<Self::Node>;

    fn expand(&self, node: Self::Node, scratch: &mut Self::Scratch, visit: &mut Visit<Self::Node>);

    /// The last step, on all rows in the order of the walk. Also returns the reason if it was cut short.
    fn finish(&self, rows: Rows, _control: &Control) -> (Rows, Option<Stop>) {
        (rows, None)
    }

    /// More than `wanted` if [`finish`](Self::finish) drops rows.
    fn rows_to_collect(&self, wanted: usize) -> usize {
        wanted
    }

    /// False if the children of a node depend on what was found before. Pieces then hold whole roots.
    fn has_stable_paths(&self) -> bool {
        true
    }

    fn facts(&self) -> Facts {
        Facts::new()
    }
}

/// A [`Tree`] with its types hidden.
pub trait Search: Send + Sync {
    /// Walks the whole tree on the threads of the current rayon pool.
    fn walk(&self, ledger: &mut Ledger, control: &Control);

    /// Walks a piece for about `budget`, and hands back the rest in up to `parts` pieces.
    fn walk_piece(&self, piece: &Piece, budget: Duration, parts: usize, limits: Limits, control: &Control) -> Report;

    /// What a worker uses to walk many pieces.
    fn walker(self: Arc<Self>) -> Box<dyn Walker>
    where
        Self: 'static,
    {
        Box::new(piece::Afresh(self))
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>);

    fn rows_to_collect(&self, wanted: usize) -> usize;

    /// To be read after the run.
    fn facts(&self) -> Facts {
        Facts::new()
    }
}

impl<T: Tree> Search for T {
    fn walk(&self, ledger: &mut Ledger, control: &Control) {
        walk::in_parallel(self, ledger, control);
    }

    fn walk_piece(&self, piece: &Piece, budget: Duration, parts: usize, limits: Limits, control: &Control) -> Report {
        piece::Place::at_root(self).walk(self, piece, budget, parts, limits, control)
    }

    fn walker(self: Arc<Self>) -> Box<dyn Walker>
    where
        Self: 'static,
    {
        Box::new(piece::Resuming::new(self))
    }

    fn facts(&self) -> Facts {
        Tree::facts(self)
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        Tree::finish(self, rows, control)
    }

    fn rows_to_collect(&self, wanted: usize) -> usize {
        Tree::rows_to_collect(self, wanted)
    }
}

/// Runs a search to its end, or to its limits, on the threads of the current rayon pool.
pub fn mine(search: &dyn Search, limits: Limits, control: &Control) -> Outcome {
    let mut ledger = Ledger::new(search, limits);
    loop {
        search.walk(&mut ledger, control);
        if let Some(outcome) = ledger.settle(search, control) {
            return outcome;
        }
    }
}
