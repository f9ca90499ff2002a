//! The gSpan search (Yan and Han, ICDM 2002), apart from the measure that says which patterns pass.
//!
//! A *leg* is a step that may extend a pattern. Each occurrence carries a bit for every leg that it has. A child
//! inherits its parent's legs and their bits, so it looks only at the neighbours of its newest vertex, and only the
//! occurrences of patterns that pass are ever listed. Where one graph has too many, a few are kept as witnesses and the
//! matcher answers for the rest.
//!
//! Rows are those of [`Pattern::push_row`], in the order of their minimum DFS codes.

mod extender;
mod extensions;
mod legs;
mod listing;
mod measure;
mod offers;
mod support;

use std::sync::Arc;

pub use extensions::ExtensionTest;
pub use measure::{Candidate, Found, Measure, Occurrences};
pub use support::{FrequentParams, Support};

use self::extender::{Extender, Request};
use self::legs::{Leg, Parent};
use self::listing::Listing;
use crate::Ragged;
use crate::labelled::{Encoded, Matcher, MinimalityTest, Pattern, PatternSizes, Shape, Step};
use crate::run::{Tree, Visit};

pub struct GSpan<M> {
    encoded: Arc<Encoded>,
    measure: M,
    sizes: PatternSizes,
    /// For each kind that can start a code, the `(graph, vertex)` pairs that it starts from.
    starts: Ragged<(u32, u32)>,
    /// The same for each vertex label, if single vertices are wanted.
    labelled: Ragged<(u32, u32)>,
    /// The most occurrences listed for one graph, if not the default.
    max_listed: Option<usize>,
}

pub enum Node<V> {
    Vertex(u32),
    /// The patterns whose code starts with this kind.
    Start(u32),
    Child(Arc<Parent<V>>, usize),
}

impl<V> Node<V> {
    /// The verdict on the node's pattern. A root has not been judged yet.
    pub fn verdict(&self) -> Option<&V> {
        match self {
            Self::Child(parent, index) => parent.legs[*index].verdict.as_ref(),
            _ => None,
        }
    }
}

impl<V> Clone for Node<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Vertex(label) => Self::Vertex(*label),
            Self::Start(kind) => Self::Start(*kind),
            Self::Child(parent, index) => Self::Child(Arc::clone(parent), *index),
        }
    }
}

#[derive(Default)]
pub struct Scratch<S> {
    extender: Extender,
    shape: Shape,
    minimality: MinimalityTest,
    matcher: Matcher,
    measure: S,
}

impl<M: Measure> GSpan<M> {
    pub fn new(encoded: Arc<Encoded>, measure: M, sizes: PatternSizes) -> Self {
        let starts = encoded.graphs().flat_map(|(number, graph)| {
            graph.vertices().flat_map(move |vertex| {
                let kinds = graph.arcs(vertex).chunk_by(|a, b| a.kind == b.kind).map(|arcs| arcs[0].kind);
                kinds.filter(|kind| kind % 2 == 0).map(move |kind| (kind as usize, (number, vertex)))
            })
        });
        let starts = Ragged::grouped(encoded.kinds.bound(), starts);
        let labelled = if sizes.edges.min == 0 { encoded.database.vertices_by_label() } else { Ragged::default() };
        Self { encoded, measure, sizes, starts, labelled, max_listed: None }
    }

    /// Lists at most this many occurrences per graph. It changes time and memory, never the result.
    pub fn with_max_listed(self, max_listed: Option<usize>) -> Self {
        Self { max_listed, ..self }
    }

    pub fn measure(&self) -> &M {
        &self.measure
    }

    fn visit_vertex(&self, label: u32, scratch: &mut Scratch<M::Scratch>, visit: &mut Visit<Node<M::Verdict>>) {
        let (pattern, listing) =
            (Pattern { first_label: label, code: &[] }, Listing::of_vertices(&self.labelled[label as usize]));
        let occurrences = listing.occurrences(&self.encoded, None);
        let candidate = Candidate { pattern, graphs: listing.runs.len(), occurrences, above: [None, None] };
        if candidate.graphs >= self.measure.min_graphs()
            && let Some(verdict) =
                self.measure.judge(&candidate, &mut scratch.measure, &mut visit.rows.work, visit.control)
        {
            let found = Found {
                pattern,
                encoded: &self.encoded,
                verdict: &verdict,
                occurrences,
                sizes: self.sizes,
                listing: &listing,
                best_extension: 0,
            };
            self.measure.report(found, &mut scratch.measure, visit.rows, visit.control);
        }
    }

    fn visit_start(&self, kind: u32, scratch: &mut Scratch<M::Scratch>, visit: &mut Visit<Node<M::Verdict>>) {
        let first_label = self.encoded.kinds.start_label(kind);
        let listing = scratch.extender.start(&self.encoded, &self.starts[kind as usize], kind);
        let mut parent = Parent { first_label, code: Vec::new(), listing, legs: Vec::new() };
        self.choose_legs(&mut parent, &[], None, scratch, visit);
        if parent.legs.first().is_some_and(|leg| leg.step.kind == kind && leg.verdict.is_some()) {
            visit.children.push(Node::Child(Arc::new(parent), 0));
        }
    }

    fn visit_child(
        &self,
        above: &Parent<M::Verdict>,
        index: usize,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) {
        let Leg { step, bit, verdict } = &above.legs[index];
        let verdict = verdict.as_ref().expect("only legs that pass become children");
        let code: Vec<Step> = above.code.iter().chain([step]).copied().collect();
        let mut child = Parent { first_label: above.first_label, code, listing: Listing::default(), legs: Vec::new() };
        let mut best_extension = 0;
        if child.code.len() < self.sizes.edges.max {
            let may_grow = above.listing.width + usize::from(step.is_forward()) < self.sizes.max_vertices;
            // The legs before this one are off the new rightmost path, or would have come first in a minimum code.
            let later = &above.legs[index + usize::from(!step.is_forward())..];
            let inherited = &later[..later.partition_point(|leg| may_grow || !leg.step.is_forward())];
            let request = Request {
                encoded: &self.encoded,
                pattern: child.pattern(),
                bit: *bit,
                later: &later.iter().map(|leg| (leg.step, leg.bit)).collect::<smallvec::SmallVec<[_; 16]>>(),
                may_grow,
                merges_alike: !self.measure.needs_every_occurrence(),
                max_listed: self.max_listed,
                control: visit.control,
            };
            child.listing = scratch.extender.extend(&above.listing, &request);
            best_extension = self.choose_legs(&mut child, inherited, Some(verdict), scratch, visit);
        }
        if child.code.len() >= self.sizes.edges.min {
            let found = Found {
                pattern: child.pattern(),
                encoded: &self.encoded,
                verdict,
                occurrences: above.listing.occurrences(&self.encoded, Some((*step, *bit))),
                sizes: self.sizes,
                listing: &child.listing,
                best_extension,
            };
            self.measure.report(found, &mut scratch.measure, visit.rows, visit.control);
        }
        if child.legs.iter().any(|leg| leg.verdict.is_some()) {
            let child = Arc::new(child);
            let passed = (0..child.legs.len()).filter(|&index| child.legs[index].verdict.is_some());
            visit.children.extend(passed.map(|index| Node::Child(Arc::clone(&child), index)));
        } else {
            scratch.extender.recycle(child.listing);
        }
    }
}

impl<M: Measure> Tree for GSpan<M> {
    type Node = Node<M::Verdict>;
    type Scratch = Scratch<M::Scratch>;

    fn scratch(&self) -> Self::Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Self::Node> {
        let has_room = self.sizes.edges.max > 0 && self.sizes.max_vertices > 1;
        let starts = (0..self.starts.len() as u32).filter(|&kind| has_room && !self.starts[kind as usize].is_empty());
        (0..self.labelled.len() as u32).map(Node::Vertex).chain(starts.map(Node::Start)).collect()
    }

    fn expand(&self, node: Self::Node, scratch: &mut Self::Scratch, visit: &mut Visit<Self::Node>) {
        match node {
            Node::Vertex(label) => self.visit_vertex(label, scratch, visit),
            Node::Start(kind) => self.visit_start(kind, scratch, visit),
            Node::Child(parent, index) => {
                self.visit_child(&parent, index, scratch, visit);
                if let Some(parent) = Arc::into_inner(parent) {
                    scratch.extender.recycle(parent.listing);
                }
            }
        }
    }
}
