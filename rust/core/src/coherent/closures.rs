//! Patterns by adding edges.
//!
//! The *closure* of a pattern adds every adjacent edge that lies in all the windows that hold it. Closed and maximal
//! patterns are their own closures, so the search jumps from closure to closure, and drops a closure that takes in an
//! edge which an earlier branch owns.

use std::sync::Arc;

use super::cover::Cover;
use super::frequent_edges::{FrequentEdges, RowTools, rank};
use super::guesses;
use crate::bits::Isa;
use crate::graph::Neighbour;
use crate::marks::Marks;
use crate::run::{Bar, Control, Kind, Rank, Ranked, Rows, Stop, Tree, Visit};

#[derive(Clone)]
pub struct Closures<C> {
    edges: Arc<FrequentEdges<C>>,
    /// It never rises if all patterns are wanted.
    bar: Arc<Bar>,
}

pub struct Pattern<C> {
    /// The first is the smallest, and all smaller edges are excluded.
    edges: Vec<u32>,
    vertices: Vec<u32>,
    /// The adjacent edges that keep the pattern frequent, with the cover that they leave: first the excluded ones, then
    /// those that children add. Each child excludes the edges before its own.
    boundary: Vec<(u32, C)>,
}

#[derive(Clone)]
pub enum Node<C> {
    Edge(u32),
    Child(Arc<Pattern<C>>, usize),
}

pub struct Scratch<C> {
    touched: Marks,
    seen: Marks,
    edges: Vec<u32>,
    vertices: Vec<u32>,
    excluded: Vec<(u32, C)>,
    open: Vec<(u32, C)>,
    /// The edges that were looked at since this was last read.
    steps: usize,
    tools: RowTools,
}

impl<C: Cover> Closures<C> {
    pub fn new(edges: Arc<FrequentEdges<C>>) -> Self {
        Self { edges, bar: Arc::new(Bar::new(usize::MAX)) }
    }

    pub fn with_bar(self, bar: Arc<Bar>) -> Self {
        Self { bar, ..self }
    }

    /// Files an edge next to the pattern. Returns false if the closure takes in an excluded edge.
    #[inline(always)]
    fn consider(&self, edge: u32, its_cover: &C, is_excluded: bool, cover: &C, scratch: &mut Scratch<C>) -> bool {
        scratch.steps += 1;
        if self.edges.params.kind != Kind::All && cover.is_within(its_cover) {
            scratch.edges.push(edge);
            return !is_excluded;
        }
        let common = cover.meet(its_cover);
        if common.support() >= self.edges.params.min_support {
            if is_excluded { &mut scratch.excluded } else { &mut scratch.open }.push((edge, common));
        }
        true
    }

    /// Builds the closure of `parent` plus one edge in the scratch, or returns false if an earlier branch has it.
    #[inline(always)]
    fn close(&self, parent: &Pattern<C>, index: usize, scratch: &mut Scratch<C>) -> bool {
        let (edge, cover) = &parent.boundary[index];
        let mut earlier = parent.boundary[..index].iter().rev().inspect(|_| scratch.steps += 1);
        if self.edges.params.kind != Kind::All && earlier.any(|(_, other)| cover.is_within(other)) {
            return false;
        }
        scratch.steps += parent.edges.len();
        scratch.edges.clone_from(&parent.edges);
        scratch.edges.push(*edge);
        scratch.excluded.clear();
        scratch.open.clear();
        for (position, (other, its_cover)) in
            parent.boundary.iter().enumerate().filter(|&(position, _)| position != index)
        {
            self.consider(*other, its_cover, position < index, cover, scratch);
        }
        scratch.vertices.clone_from(&parent.vertices);
        scratch.touched.clear();
        parent.vertices.iter().for_each(|&vertex| scratch.touched.set(vertex, ()));
        let mut next = parent.edges.len();
        while let Some(&added) = scratch.edges.get(next) {
            for vertex in self.edges.ends[added as usize] {
                if !scratch.touched.insert(vertex) {
                    continue;
                }
                scratch.vertices.push(vertex);
                let (mut seen, first) = (std::mem::take(&mut scratch.seen), scratch.edges[0]);
                let is_new = self.edges.all_at(
                    vertex,
                    cover,
                    &mut seen,
                    #[inline(always)]
                    |Neighbour { vertex, edge }| {
                        // An edge to a vertex that was touched before has been considered from there.
                        edge == added
                            || scratch.touched.contains(vertex)
                            || self.consider(edge, &self.edges.covers[edge as usize], edge < first, cover, scratch)
                    },
                );
                scratch.seen = seen;
                if !is_new {
                    return false;
                }
            }
            next += 1;
        }
        true
    }

    #[inline(always)]
    fn visit(&self, parent: &Pattern<C>, index: usize, scratch: &mut Scratch<C>, visit: &mut Visit<Node<C>>) {
        if !self.close(parent, index, scratch) {
            return;
        }
        let cover = &parent.boundary[index].1;
        let mut extensions = scratch.excluded.iter().chain(&scratch.open);
        let is_wanted = match self.edges.params.kind {
            Kind::All => true,
            Kind::Closed => extensions.all(|(_, other)| other.support() < cover.support()),
            Kind::Maximal => extensions.next().is_none(),
        };
        let least = self.edges.params.min_edges.max(self.bar.height() as usize);
        if is_wanted && scratch.edges.len() >= least {
            self.edges.push_row(&scratch.edges, scratch.vertices.len(), cover, &mut scratch.tools, visit.rows);
        }
        if !scratch.open.is_empty() && self.may_reach(least, cover, scratch) {
            scratch.open.sort_unstable_by_key(|(edge, cover)| (cover.support() as u64) << 32 | u64::from(*edge));
            let (first, boundary) = (scratch.excluded.len(), [&scratch.excluded[..], &scratch.open].concat());
            let pattern =
                Arc::new(Pattern { edges: scratch.edges.clone(), vertices: scratch.vertices.clone(), boundary });
            visit
                .children
                .extend((first..pattern.boundary.len()).map(|index| Node::Child(Arc::clone(&pattern), index)));
        }
    }

    /// Whether the closure in the scratch can grow to `least` edges, if every edge that it could take alone is counted.
    fn may_reach(&self, least: usize, cover: &C, scratch: &mut Scratch<C>) -> bool {
        let Scratch { touched, seen, edges, open, steps, .. } = scratch;
        if edges.len() + open.len() >= least {
            return true;
        }
        let mut reached: Vec<u32> = open.iter().map(|edge| edge.0).collect();
        let mut next = 0;
        while let Some(&edge) = reached.get(next).filter(|_| edges.len() + reached.len() < least) {
            for vertex in self.edges.ends[edge as usize] {
                if touched.insert(vertex) {
                    self.edges.all_at(vertex, cover, seen, |Neighbour { vertex, edge }| {
                        *steps += 1;
                        let support = || cover.meet(&self.edges.covers[edge as usize]).support();
                        if edge > edges[0] && !touched.contains(vertex) && support() >= self.edges.params.min_support {
                            reached.push(edge);
                        }
                        edges.len() + reached.len() < least
                    });
                }
            }
            next += 1;
        }
        edges.len() + reached.len() >= least
    }
}

impl<C: Cover> Tree for Closures<C> {
    type Node = Node<C>;
    type Scratch = Scratch<C>;

    fn scratch(&self) -> Scratch<C> {
        let (edges, vertices, excluded, open, seen, steps, tools) = Default::default();
        Scratch {
            touched: Marks::new(self.edges.topology.vertices()),
            edges,
            vertices,
            excluded,
            open,
            seen,
            steps,
            tools,
        }
    }

    fn roots(&self) -> Vec<Node<C>> {
        (0..self.edges.ends.len() as u32).map(Node::Edge).collect()
    }

    fn expand(&self, node: Node<C>, scratch: &mut Scratch<C>, visit: &mut Visit<Node<C>>) {
        let empty;
        let (parent, index) = match &node {
            Node::Child(parent, index) => (&**parent, *index),
            Node::Edge(edge) => {
                empty = Pattern {
                    edges: Vec::new(),
                    vertices: Vec::new(),
                    boundary: vec![(*edge, self.edges.covers[*edge as usize].clone())],
                };
                (&empty, 0)
            }
        };
        Isa::best().run(
            #[inline(always)]
            || self.visit(parent, index, scratch, visit),
        );
        crate::meter::count(scratch.steps);
        visit.rows.work.candidates += 1 + std::mem::take(&mut scratch.steps) as u64;
    }

    /// The walk meets large patterns no sooner than small ones, so a run that is out of time guesses at some.
    fn finish(&self, mut rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        if control.reason() != Some(Stop::TimeLimit) {
            return (rows.select(rows.by_size_and_score()), None);
        }
        let guessed = guesses::in_haste(&self.edges);
        (0..guessed.len()).for_each(|row| rows.push_copy(&guessed, row));
        let mut order = rows.by_size_and_score();
        order.dedup_by_key(|row| &rows.members[*row]);
        (rows.select(order), None)
    }
}

impl<C: Cover> Ranked for Closures<C> {
    fn bar(&self) -> &Bar {
        &self.bar
    }

    /// A visit bounds its children itself, where the bar is known.
    fn promise(&self, _: &Node<C>) -> f64 {
        f64::INFINITY
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        rank(rows, row)
    }
}
