//! Frequent itemsets: all, closed or maximal.
//!
//! The search adds the rarest item first. A node keeps the items that earlier siblings own as *excluded*, so that it
//! can tell by itself whether a set is closed or maximal, with no shared store of results. Sparse data is held as lists
//! of items per transaction, dense data as a bit per transaction and item, and a branch turns to bits once that is
//! cheaper.
//!
//! Rows: `members` are the items, ascending; the one score is the support. They come in the order of the search,
//! unless time runs out: then the best supported come first, or of maximal sets the largest.

mod matrix;
mod shifts;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;
use smallvec::SmallVec;

use self::matrix::Matrix;
use self::table::Table;
use crate::Ragged;
use crate::bits::{self, Isa};
use crate::run::{Control, Kind, Rows, Sizes, Stop, Tree, Visit};

/// A bit matrix is repacked when a node covers at most one in this many of its transactions, and has this many items to
/// try.
const REPACK_SPARSITY: usize = 2;
const REPACK_TAIL: usize = 6;

/// So many earlier entries are tried as twins, if more than so many later ones would have to be counted.
const TWINS_TRIED: usize = 8;

/// An item that may extend a set, and the support of the extended set.
#[derive(Clone, Copy)]
struct Entry {
    /// Its number in the table or matrix.
    column: u32,
    support: u32,
}

#[derive(Clone)]
enum Store {
    Sparse(Arc<Table>),
    /// With the transactions that hold the set.
    Dense(Arc<Matrix>, Vec<u64>),
}

/// A frequent set with its extensions: first the excluded ones, then those that its descendants may add.
#[doc(hidden)]
pub struct Level {
    head: SmallVec<[u32; 16]>,
    entries: SmallVec<[Entry; 16]>,
    store: Store,
}

/// The set of a level plus one of its entries; the entries before that one are excluded. `None` is the empty set.
#[doc(hidden)]
pub struct Node(Option<(Arc<Level>, usize)>);

#[derive(Default)]
#[doc(hidden)]
pub struct Scratch {
    head: Vec<u32>,
    tail: Vec<Entry>,
    excluded: Vec<Entry>,
    cover: Vec<u64>,
    pivot_cover: Vec<u64>,
    counter: table::Counter,
}

pub struct Itemsets {
    transactions: Arc<Table>,
    min_support: u32,
    kind: Kind,
    sizes: Sizes,
    isa: Isa,
}

impl Itemsets {
    /// Items are below `items`, and no transaction repeats one. `min_support` is at least 1.
    pub fn new(transactions: Ragged<u32>, items: usize, min_support: u32, kind: Kind, sizes: Sizes) -> Self {
        let transactions = Arc::new(Table::without_occurrences(transactions, (0..items as u32).collect()));
        Self { transactions, min_support, kind, sizes, isa: Isa::best() }
    }

    pub fn with_isa(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    fn emit(&self, head: &[u32], support: u32, visit: &mut Visit<Node>) {
        if self.sizes.contains(head.len()) && !head.is_empty() {
            visit.rows.push(head.iter().copied(), [], &[support.into()]);
            let last = visit.rows.len() - 1;
            visit.rows.members.list_mut(last).sort_unstable();
        }
    }

    /// Reports the set in `scratch` if it is wanted, and says whether the search goes on below it.
    ///
    /// `excluded_reaches(n)` tells whether an excluded item extends the set with a support of `n` or more.
    #[inline(always)]
    fn judge(
        &self,
        support: u32,
        items: &[u32],
        excluded_reaches: impl Fn(&[Entry], u32) -> bool,
        scratch: &mut Scratch,
        visit: &mut Visit<Node>,
    ) -> bool {
        let Scratch { head, tail, excluded, .. } = scratch;
        if head.len() + tail.len() < self.sizes.min {
            return false;
        }
        let need = if self.kind == Kind::Closed { support } else { self.min_support };
        let wanted = if self.kind == Kind::All || head.len() == self.sizes.max {
            true
        } else if self.is_unbounded(head, tail) {
            // An item in every transaction here belongs to every closed set below.
            if !tail.is_empty() && excluded_reaches(excluded, support) {
                return false;
            }
            let checked = !tail.is_empty() && self.kind == Kind::Closed;
            head.extend(
                tail.extract_if(.., |entry| entry.support == support).map(|entry| items[entry.column as usize]),
            );
            checked || tail.is_empty() && !excluded_reaches(excluded, need)
        } else {
            tail.iter().all(|entry| entry.support < need) && !excluded_reaches(excluded, need)
        };
        if wanted {
            self.emit(head, support, visit);
        }
        tail.sort_unstable_by_key(|entry| u64::from(entry.support) << 32 | u64::from(entry.column));
        !tail.is_empty() && head.len() < self.sizes.max
    }

    /// A set of the largest allowed size is closed and maximal whatever extends it, so the short cuts for those kinds
    /// hold only where no set can reach that size.
    fn is_unbounded(&self, head: &[u32], tail: &[Entry]) -> bool {
        head.len() + tail.len() < self.sizes.max
    }

    /// Whether an entry is in the same transactions as one just before it. That one is excluded, so nothing here is
    /// closed or maximal. Without this test, each item of a long transaction would count all the others.
    fn has_earlier_twin(&self, level: &Level, index: usize) -> bool {
        let Entry { column, support } = level.entries[index];
        let is_twin = |other: &Entry| match &level.store {
            Store::Sparse(table) => table.occurrences(other.column) == table.occurrences(column),
            Store::Dense(matrix, cover) => matrix.agree(cover, other.column, column),
        };
        self.kind != Kind::All
            && level.entries.len() - index > TWINS_TRIED
            && level.head.len() + level.entries.len() - index < self.sizes.max
            && level.entries[..index]
                .iter()
                .rev()
                .take(TWINS_TRIED)
                .take_while(|other| other.support == support)
                .any(is_twin)
    }

    fn visit_sparse(
        &self,
        table: &Table,
        cover: &[u32],
        first_tail: u32,
        scratch: &mut Scratch,
        visit: &mut Visit<Node>,
    ) {
        let first_counted = if self.kind == Kind::All { first_tail } else { 0 };
        for entry in scratch.counter.frequent(table, cover, first_counted, self.min_support) {
            match (entry.column + 1).cmp(&first_tail) {
                std::cmp::Ordering::Less => scratch.excluded.push(entry),
                std::cmp::Ordering::Equal => {}
                std::cmp::Ordering::Greater => scratch.tail.push(entry),
            }
        }
        let reaches = |excluded: &[Entry], need| excluded.iter().any(|entry| entry.support >= need);
        if !self.judge(cover.len() as u32, &table.items, reaches, scratch, visit) {
            return;
        }
        let mut entries: SmallVec<[Entry; 16]> = scratch.excluded.iter().chain(&scratch.tail).copied().collect();
        let store = scratch.counter.project(table, cover, &entries, scratch.excluded.len());
        entries.iter_mut().zip(0..).for_each(|(entry, column)| entry.column = column);
        let branches = scratch.excluded.len()..entries.len();
        branch(Level { head: scratch.head[..].into(), entries, store }, branches, visit);
    }

    #[inline(always)]
    fn visit_dense(&self, level: &Level, index: usize, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        let Store::Dense(matrix, above) = &level.store else { unreachable!("the caller matched the store") };
        let Entry { column, support } = level.entries[index];
        if self.kind == Kind::All && index + 1 == level.entries.len() || scratch.head.len() == self.sizes.max {
            return self.emit(&scratch.head, support, visit);
        }
        let mut cover = std::mem::take(&mut scratch.cover);
        cover.clear();
        cover.extend(above.iter().zip(matrix.column(column)).map(|(a, b)| a & b));
        matrix.extensions(&cover, &level.entries[index + 1..], self.min_support, &mut scratch.tail);
        if self.kind != Kind::All {
            scratch.excluded.extend_from_slice(&level.entries[..index]);
        }
        let goes_on = self.judge(
            support,
            &matrix.items,
            #[inline(always)]
            |excluded, need| matrix.any_reaches(&cover, support, excluded, need),
            scratch,
            visit,
        );
        if goes_on {
            self.branch_dense(matrix, &cover, support, scratch, visit);
        }
        scratch.cover = cover;
    }

    #[inline(always)]
    fn branch_dense(
        &self,
        matrix: &Arc<Matrix>,
        cover: &[u64],
        support: u32,
        scratch: &mut Scratch,
        visit: &mut Visit<Node>,
    ) {
        let mut branches = scratch.tail.len();
        if self.kind == Kind::Maximal && self.is_unbounded(&scratch.head, &scratch.tail) {
            branches -= self.pivot(matrix, cover, scratch, visit);
        }
        if branches == 0 {
            return;
        }
        let mut entries = SmallVec::new();
        if self.kind == Kind::Maximal {
            matrix.extensions(cover, &scratch.excluded, self.min_support, &mut entries);
        } else {
            entries.extend_from_slice(&scratch.excluded);
        }
        let first = entries.len();
        entries.extend_from_slice(&scratch.tail);
        let store =
            if scratch.tail.len() >= REPACK_TAIL && (support as usize).div_ceil(64) * REPACK_SPARSITY <= cover.len() {
                matrix.repack(cover, &mut entries, self.isa)
            } else {
                Store::Dense(Arc::clone(matrix), cover.to_vec())
            };
        branch(Level { head: scratch.head[..].into(), entries, store }, first..first + branches, visit);
    }

    /// Extends the set greedily to a frequent one, reports that if it is maximal, and moves its items to the end of the
    /// tail. Every other maximal set below has an item outside it, so they need no branch. Returns their number.
    #[inline(always)]
    fn pivot(&self, matrix: &Matrix, cover: &[u64], scratch: &mut Scratch, visit: &mut Visit<Node>) -> usize {
        let Scratch { head, tail, excluded, pivot_cover, .. } = scratch;
        cover.clone_into(pivot_cover);
        let (size, mut start, mut support) = (head.len(), tail.len(), 0);
        for index in (0..tail.len()).rev() {
            let column = matrix.column(tail[index].column);
            let common =
                if start == tail.len() { tail[index].support } else { bits::count_common(pivot_cover, column) };
            if common >= self.min_support {
                pivot_cover.iter_mut().zip(column).for_each(|(ours, theirs)| *ours &= theirs);
                head.push(matrix.items[tail[index].column as usize]);
                tail[index..start].rotate_left(1);
                (start, support) = (start - 1, common);
            }
        }
        if !matrix.any_reaches(pivot_cover, support, excluded, self.min_support) {
            self.emit(head, support, visit);
        }
        head.truncate(size);
        tail.len() - start
    }
}

fn branch(level: Level, entries: std::ops::Range<usize>, visit: &mut Visit<Node>) {
    let level = Arc::new(level);
    visit.children.extend(entries.map(|index| Node(Some((Arc::clone(&level), index)))));
}

impl Tree for Itemsets {
    type Node = Node;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Node> {
        vec![Node(None)]
    }

    fn expand(&self, node: Node, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        scratch.head.clear();
        scratch.tail.clear();
        scratch.excluded.clear();
        let Some((level, index)) = node.0 else {
            let all: Vec<u32> = (0..self.transactions.len() as u32).collect();
            return self.visit_sparse(&self.transactions, &all, 0, scratch, visit);
        };
        if self.has_earlier_twin(&level, index) {
            return;
        }
        scratch.head.extend_from_slice(&level.head);
        let column = level.entries[index].column;
        match &level.store {
            Store::Sparse(table) => {
                scratch.head.push(table.items[column as usize]);
                self.visit_sparse(table, table.occurrences(column), column + 1, scratch, visit);
            }
            Store::Dense(matrix, _) => {
                scratch.head.push(matrix.items[column as usize]);
                self.isa.run(
                    #[inline(always)]
                    || self.visit_dense(&level, index, scratch, visit),
                );
            }
        }
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        if control.reason() != Some(Stop::TimeLimit) {
            return (rows, None);
        }
        let worth =
            |row| if self.kind == Kind::Maximal { rows.members[row].len() as u32 } else { rows.scores[row] as u32 };
        let mut order: Vec<_> = (0..rows.len()).map(|row| (std::cmp::Reverse(worth(row)), row)).collect();
        order.par_sort_unstable();
        (rows.select(order.into_iter().map(|(_, row)| row)), None)
    }
}
