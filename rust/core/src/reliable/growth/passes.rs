//! The order in which sizes are searched, which decides what a run that is cut short returns.
//!
//! For all sets, a large component is searched from small sizes to large ones, so that a run which meets its cap
//! returns the small sets, and soon. For the other kinds and for `top_k`, sizes fall one at a time: then no set is
//! absorbed or outranked by a later one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::{LINK_TEST_SIZE, Node};
use crate::reliable::task::{Regions, Task};
use crate::run::{Control, Kind, Rows, Sizes, Visit};

/// A component up to this size is searched for all sizes in one pass.
const SMALL_COMPONENT: usize = 18;

/// Each pass walks through the smaller sets again. So from this size on, one pass takes all that is left.
const LAST_PASS_SIZE: usize = 32;

/// One search of one component for sets of some sizes.
pub struct Pass {
    number: usize,
    pub component: usize,
    pub sizes: Sizes,
    pub regions: Option<Arc<Regions>>,
    /// The nodes of the pass that are known and not yet visited, where the schedule needs that.
    waiting: AtomicUsize,
}

impl Pass {
    pub fn new(number: usize, component: usize, sizes: Sizes, regions: Option<Arc<Regions>>) -> Self {
        Self { number, component, sizes, regions, waiting: AtomicUsize::new(1) }
    }
}

pub struct Schedule {
    /// The component and the sizes of each pass.
    passes: Vec<(usize, Sizes)>,
    /// Which passes this process has walked to their end. It is empty if no set absorbs another.
    finished: Vec<AtomicBool>,
}

impl Schedule {
    pub fn new(task: &Task) -> Self {
        let mut passes = Vec::new();
        let is_rising = task.kind == Kind::All && task.ranking.is_none();
        for (component, members) in task.components() {
            let (min, max) = (task.sizes.min, task.most_vertices(component).min(task.sizes.max));
            if !is_rising {
                passes.extend((min..=max).map(|size| (component, Sizes { min: size, max: size })));
            } else if members.len() <= SMALL_COMPONENT {
                passes.push((component, Sizes { min, max }));
            } else {
                passes.extend(rising_bands(min, max).map(|band| (component, band)));
            }
        }
        // The sort is stable, and the components come smallest first.
        if is_rising {
            passes.sort_by_key(|(_, sizes)| sizes.min);
        } else {
            passes.sort_by_key(|(_, sizes)| std::cmp::Reverse(sizes.min));
        }
        let finished = passes.iter().filter(|_| task.kind != Kind::All).map(|_| AtomicBool::new(false)).collect();
        Self { passes, finished }
    }

    pub fn len(&self) -> usize {
        self.passes.len()
    }

    pub fn pass(&self, number: usize) -> (usize, Sizes) {
        self.passes[number]
    }

    /// To be called at the end of every visit.
    #[inline]
    pub fn note_visit(&self, pass: &Pass, visit: &Visit<Node>) {
        if let Some(finished) = self.finished.get(pass.number).filter(|_| !visit.control.stopped())
            && pass.waiting.fetch_add(visit.children.len().wrapping_sub(1), Relaxed) + visit.children.len() == 1
        {
            finished.store(true, Relaxed);
        }
    }

    /// Threads run ahead of each other, so a stopped run may hold sets but not the larger ones that absorb them. Drops
    /// the sets that are smaller than those of an unfinished pass.
    pub fn sure_rows(&self, rows: Rows, control: &Control) -> Rows {
        let unfinished = control.reason().and_then(|_| self.finished.iter().position(|done| !done.load(Relaxed)));
        let Some(least) = unfinished.map(|pass| self.passes[pass].1.min) else { return rows };
        let is_sure = |&row: &usize| rows.members[row].len() >= least;
        if (0..rows.len()).all(|row| is_sure(&row)) { rows } else { rows.select((0..rows.len()).filter(is_sure)) }
    }
}

/// Single sizes at first, then ranges that widen.
fn rising_bands(min: usize, max: usize) -> impl Iterator<Item = Sizes> {
    let band = move |first: usize| {
        let last = match first {
            ..=LINK_TEST_SIZE => first,
            LAST_PASS_SIZE.. => max,
            _ => first + first / 4,
        };
        (first <= max).then_some(Sizes { min: first, max: last.min(max) })
    };
    std::iter::successors(band(min), move |before| band(before.max + 1))
}
