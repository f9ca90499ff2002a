//! The k largest patterns, by whichever search suits the input.
//!
//! Adding edges costs about two to the power of a pattern's size, unless few closures exist. Choosing windows does not
//! mind the size, but is slow to see that only small patterns exist. So the first gets a trial of linear length. If it
//! does not end, guesses show whether large patterns exist, and if so the second takes over. Both give the same rows.
//!
//! For [`Kind::All`] the searches find the largest maximal patterns, and the rest are parts of those.

use std::sync::Arc;

use super::closures::Closures;
use super::cover::Cover;
use super::frequent_edges::{FrequentEdges, rank};
use super::narrowing::Narrowing;
use super::{guesses, parts, windows};
use crate::run::{Bar, Control, Facts, Kind, Ranked, Rows, Search, Stop, TopK, Tree, Visit, Work};

/// The trial looks at this many edges for each (edge, layer) pair of the input.
const TRIAL_STEPS_PER_CELL: u64 = 8;

/// The neighbourhood of the best guess is searched for this many nodes.
const NEARBY_VISITS: u64 = 2048;

/// A scout visits this many nodes, and leaves roots for workers to share.
const SCOUT_VISITS: usize = 256;

/// Patterns with this many edges are too large to be built edge by edge.
const LARGE: usize = 24;

pub fn search<C: Cover>(mut edges: FrequentEdges<C>, top_k: usize, control: &Control) -> Box<dyn Search> {
    let wants_parts = edges.params.kind == Kind::All;
    if wants_parts {
        edges.params.kind = Kind::Maximal;
    }
    let (edges, bar) = (Arc::new(edges), Arc::new(Bar::new(top_k)));
    let mut found = Found { edges: Arc::clone(&edges), top_k, wants_parts, earlier: Rows::default() };
    let closures = Closures::new(Arc::clone(&edges)).with_bar(Arc::clone(&bar));
    let (trial, steps) = (TopK::new(closures.clone(), 0, control), TRIAL_STEPS_PER_CELL * edges.cells() as u64);
    if walk(&trial, closures.roots(), |work| work.candidates < steps, &mut found.earlier, control) {
        return Box::new(Largest { found, search: trial, has_ended: true });
    }
    if let Some(layers) = windows::layers(&edges).filter(|_| !control.stopped()) {
        let guesses = guesses::guess(&edges, &layers, control);
        let narrowing = Narrowing::new(Arc::clone(&edges), layers, Arc::clone(&bar));
        let is_large = guesses.rows.members.iter().any(|members| members.len() >= LARGE);
        for row in 0..guesses.rows.len() {
            bar.offer(rank(&guesses.rows, row));
            found.earlier.push_copy(&guesses.rows, row);
        }
        if is_large {
            let (nearby, end) = (vec![narrowing.root(guesses.nearby)], found.earlier.work.nodes + NEARBY_VISITS);
            let polish = TopK::new(narrowing.clone(), 0, control);
            walk(&polish, nearby, |work| work.nodes < end, &mut found.earlier, control);
            return Box::new(Largest { found, search: TopK::new(narrowing, SCOUT_VISITS, control), has_ended: false });
        }
    }
    Box::new(Largest { found, search: TopK::new(closures, SCOUT_VISITS, control), has_ended: false })
}

/// Walks depth first from the given nodes while the work allows it. Says whether it reached the end.
fn walk<T: Tree>(
    tree: &T,
    start: Vec<T::Node>,
    allows: impl Fn(&Work) -> bool,
    rows: &mut Rows,
    control: &Control,
) -> bool {
    let (mut scratch, mut waiting) = (tree.scratch(), vec![start.into_iter()]);
    while let Some(siblings) = waiting.last_mut().filter(|_| allows(&rows.work) && !control.stopped()) {
        let Some(node) = siblings.next() else {
            waiting.pop();
            continue;
        };
        let mut children = Vec::new();
        rows.work.nodes += 1;
        tree.expand(node, &mut scratch, &mut Visit { rows, children: &mut children, control });
        waiting.push(children.into_iter());
    }
    waiting.is_empty()
}

/// The rows that raised the bar before the last search began, and what is to be done with all rows.
struct Found<C> {
    edges: Arc<FrequentEdges<C>>,
    top_k: usize,
    wants_parts: bool,
    earlier: Rows,
}

struct Largest<C, T: Ranked> {
    found: Found<C>,
    search: TopK<T>,
    /// The trial was the whole search.
    has_ended: bool,
}

impl<C: Cover, T: Ranked> Tree for Largest<C, T> {
    type Node = T::Node;
    type Scratch = T::Scratch;

    fn scratch(&self) -> T::Scratch {
        self.search.scratch()
    }

    fn roots(&self) -> Vec<T::Node> {
        if self.has_ended { Vec::new() } else { self.search.roots() }
    }

    fn expand(&self, node: T::Node, scratch: &mut T::Scratch, visit: &mut Visit<T::Node>) {
        self.search.expand(node, scratch, visit);
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        let Found { edges, top_k, wants_parts, earlier } = &self.found;
        let (rows, _) = Tree::finish(&self.search, Rows::concat(vec![earlier.clone(), rows]), control);
        if *wants_parts { parts::largest(edges, &rows, *top_k, control) } else { (rows, None) }
    }

    fn rows_to_collect(&self, _: usize) -> usize {
        usize::MAX
    }

    fn has_stable_paths(&self) -> bool {
        false
    }

    fn facts(&self) -> Facts {
        Tree::facts(&self.search)
    }
}
