//! The search for the best rows, against sorting all rows.

use std::sync::Arc;
use std::time::Duration;

use graphlode_core::run::{Bar, Control, Ledger, Limits, Piece, Rank, Ranked, Rows, Search, TopK, Tree, Visit, mine};
use proptest::prelude::*;

/// A binary tree in the layout of a heap, with a score on each node.
struct Scores {
    scores: Vec<u8>,
    bar: Bar,
}

impl Scores {
    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        (2 * node + 1..self.scores.len()).take(2)
    }
}

impl Tree for Scores {
    type Node = usize;
    type Scratch = ();

    fn scratch(&self) {}

    fn roots(&self) -> Vec<usize> {
        vec![0]
    }

    fn expand(&self, node: usize, (): &mut (), visit: &mut Visit<usize>) {
        visit.rows.push([node as u32], [], &[self.scores[node].into()]);
        visit.children.extend(self.children(node).filter(|child| self.promise(child) >= self.bar.height()));
    }
}

impl Ranked for Scores {
    fn bar(&self) -> &Bar {
        &self.bar
    }

    fn promise(&self, &node: &usize) -> f64 {
        self.children(node).map(|child| self.promise(&child)).fold(self.scores[node].into(), f64::max)
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        Rank { score: rows.scores_of(row)[0], tie: rows.members[row].to_vec() }
    }
}

proptest! {
    #[test]
    fn threads_and_workers_find_the_best(scores in prop::collection::vec(0..12u8, 1..200), k in 1..30usize, visits in 0..40usize) {
        let mut best: Vec<u32> = (0..scores.len() as u32).collect();
        best.sort_by_key(|&node| std::cmp::Reverse(scores[node as usize]));
        best.truncate(k);
        let control = Control::default();
        let search = || Arc::new(TopK::new(Scores { scores: scores.clone(), bar: Bar::new(k) }, visits, &control));
        let local = mine(&*search(), Limits::default(), &control);
        prop_assert_eq!(local.rows.members.values(), &best);

        let (client, workers) = (search(), [search().walker(), search().walker()]);
        let (mut ledger, mut waiting) = (Ledger::new(&*client, Limits::default()), vec![Piece::whole()]);
        for worker in workers.iter().cycle() {
            let Some(piece) = waiting.pop() else { break };
            let report = worker.walk_piece(&piece, Duration::ZERO, 3, ledger.limits(), &control);
            ledger.add(piece.start, report.rows);
            waiting.extend(report.unfinished);
        }
        let remote = ledger.settle(&*client, &control).unwrap();
        prop_assert_eq!(remote.rows.members.values(), &best);
    }
}
