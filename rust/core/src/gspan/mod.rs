//! The gSpan search (Yan and Han, ICDM 2002), apart from the measure that says which patterns pass.
//!
//! A *leg* is a step that may extend a pattern. Each occurrence knows which legs it has. A child inherits its parent's
//! legs, so it looks only at the neighbours of its newest vertex, and only the occurrences of patterns that pass are
//! ever listed. Like graphs are laid on top of each other in *bundles*, so that one occurrence serves many. Where a
//! graph has too many occurrences, a few are kept as witnesses and the matcher answers for the rest.
//!
//! Rows are those of [`Pattern::push_row`], in the order of their minimum DFS codes. If the database was encoded
//! [with whole rings](Encoded::with_whole_rings), patterns with a broken ring are judged but never reported, and those
//! that open with a ring of like edges come first among the patterns of their start.
//!
//! | file | job |
//! |---|---|
//! | `grouping`, `overlay`, `symmetry`, `bundles`, `star` | make and store the bundles |
//! | `row`, `listing`, `extender`, `passes`, `looking`, `offers` | the occurrences of a pattern, and the steps that they have |
//! | `legs` | which steps give children |
//! | `questions` | whether a graph with too many occurrences holds a pattern |
//! | `absorption`, `rings`, `like_rings`, `cycles` | prune closed and maximal searches, and broken rings |
//! | `measure`, `support`, `extensions` | which patterns pass, and which become rows |

mod absorption;
mod bundles;
mod cycles;
mod extender;
mod extensions;
mod grouping;
mod legs;
mod like_rings;
mod listing;
mod looking;
mod measure;
mod offers;
mod overlay;
mod passes;
mod questions;
mod rings;
mod row;
mod star;
mod support;
mod symmetry;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub use extensions::ExtensionTest;
pub use measure::{Candidate, Found, Measure, Occurrences};
pub(crate) use questions::{Attempt, Tester};
pub use support::{FrequentParams, Support};

use self::absorption::{Absorption, Bridges};
use self::bundles::Bundles;
use self::extender::{Extender, Request};
use self::legs::{Heritage, Later, Leg, Outlook, Parent};
use self::listing::Listing;
use self::questions::Rival;
use self::rings::OpenEdges;
use crate::Ragged;
use crate::labelled::{Encoded, Matcher, MinimalityTest, Pattern, PatternSizes, Shape};
use crate::run::{Control, Facts, Rows, Stop, Tree, Visit};

/// The name of the fact that counts the questions which a rival of the matcher has answered.
pub const RIVAL_WINS: &str = "rival_wins";

pub struct GSpan<M> {
    encoded: Arc<Encoded>,
    measure: M,
    sizes: PatternSizes,
    bundles: Bundles,
    /// For each triple that can start a code, the `(bundle, vertex)` pairs that it starts from.
    starts: Vec<Vec<(u32, u32)>>,
    /// Only if single vertices are wanted.
    vertices: Option<Vertices>,
    /// The most occurrences listed for one graph, if not the default.
    max_listed: Option<usize>,
    /// Only if any triple absorbs patterns.
    bridges: Option<Bridges>,
    /// Whether the measure has agreed to do without lists of occurrences.
    only_counts: bool,
    rival: Option<Rival>,
}

struct Vertices {
    /// Each graph as a bundle.
    bundles: Bundles,
    /// The `(graph, vertex)` pairs of each label.
    labelled: Ragged<(u32, u32)>,
}

pub enum Node<V> {
    Vertex(u32),
    /// The patterns whose code starts with this triple.
    Start(u32),
    Child(Arc<Parent<V>>, usize),
}

impl<V> Node<V> {
    /// The verdict on the node's pattern. A root has not been judged yet.
    pub fn verdict(&self) -> Option<&V> {
        match self {
            Self::Child(parent, index) => parent.verdicts[*index].as_ref(),
            _ => None,
        }
    }
}

impl<V> Clone for Node<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Vertex(label) => Self::Vertex(*label),
            Self::Start(triple) => Self::Start(*triple),
            Self::Child(parent, index) => Self::Child(Arc::clone(parent), *index),
        }
    }
}

#[derive(Default)]
pub struct Scratch<S> {
    extender: Extender,
    absorption: Absorption,
    shape: Shape,
    minimality: MinimalityTest,
    matcher: Matcher,
    measure: S,
}

impl<S> Scratch<S> {
    /// The occurrences listed so far, as a measure of work.
    pub(crate) fn rows_listed(&self) -> usize {
        self.extender.rows_listed
    }
}

impl<M: Measure> GSpan<M> {
    pub fn new(encoded: Arc<Encoded>, measure: M, sizes: PatternSizes) -> Self {
        Self { only_counts: false, ..Self::on(None, encoded, measure, sizes) }
    }

    /// The search for a measure that asks which graphs hold a pattern, but not where. It lays like graphs on top of
    /// each other where that is likely to pay, which changes time and memory, never the result.
    pub fn counting(encoded: Arc<Encoded>, measure: M, sizes: PatternSizes, control: &Control) -> Self {
        let is_worthwhile = grouping::is_worthwhile(&encoded, measure.min_graphs(), sizes, control);
        Self::on(is_worthwhile.then(|| grouping::bundle(&encoded, control)).flatten(), encoded, measure, sizes)
    }

    /// The same without that trial, for a search that will end soon.
    pub(crate) fn counting_briefly(encoded: Arc<Encoded>, measure: M, sizes: PatternSizes) -> Self {
        Self::on(None, encoded, measure, sizes)
    }

    /// A counting search on some bundles, or on single graphs.
    fn on(bundles: Option<Bundles>, encoded: Arc<Encoded>, measure: M, sizes: PatternSizes) -> Self {
        let single = || Bundles::of_single_graphs(&encoded, 0..encoded.database.len() as u32);
        let bundles = bundles.unwrap_or_else(single);
        let vertices = (sizes.edges.min == 0)
            .then(|| Vertices { bundles: single(), labelled: encoded.database.vertices_by_label() });
        let bridges =
            encoded.triples.iter().any(|triple| measure.is_absorbed_by(triple)).then(|| Bridges::new(&bundles));
        let starts = starts(&bundles, &encoded);
        Self {
            encoded,
            measure,
            sizes,
            bundles,
            starts,
            vertices,
            max_listed: None,
            bridges,
            only_counts: true,
            rival: None,
        }
    }

    /// Lists at most this many occurrences per graph. It changes time and memory, never the result.
    pub fn with_max_listed(self, max_listed: Option<usize>) -> Self {
        Self { max_listed, ..self }
    }

    /// Lets another method race the matcher. It changes time and memory, never the result.
    pub(crate) fn with_rival(self, tester: Option<Box<dyn Tester>>) -> Self {
        Self { rival: tester.map(Rival::new), ..self }
    }

    pub fn measure(&self) -> &M {
        &self.measure
    }

    /// Those of a pattern, or of its extension by a leg.
    fn occurrences<'a>(&'a self, listing: &'a Listing, leg: Option<Leg>) -> Occurrences<'a> {
        Occurrences { bundles: &self.bundles, listing, leg, can_list: !self.only_counts }
    }

    fn visit_vertex(&self, label: u32, scratch: &mut Scratch<M::Scratch>, visit: &mut Visit<Node<M::Verdict>>) {
        let Vertices { bundles, labelled } =
            self.vertices.as_ref().expect("vertices are roots only if they are wanted");
        let pattern = Pattern { first_label: label, code: &[] };
        let listing = Listing::of_vertices(&labelled[label as usize], bundles, |_, _| 1);
        let occurrences = Occurrences { bundles, ..self.occurrences(&listing, None) };
        let candidate = Candidate { pattern, graphs: listing.batches.len(), occurrences, above: [None, None] };
        if candidate.graphs >= self.measure.min_graphs()
            && let Some(verdict) =
                self.measure.judge(&candidate, &mut scratch.measure, &mut visit.rows.work, visit.control)
        {
            let (encoded, sizes, listing) = (&self.encoded, self.sizes, &listing);
            let (verdict, rival) = (&verdict, self.rival.as_ref());
            let found = Found { pattern, encoded, verdict, occurrences, sizes, listing, best_extension: 0, rival };
            self.measure.report(found, &mut scratch.measure, visit.rows, visit.control);
        }
    }

    fn visit_start(&self, triple: u32, scratch: &mut Scratch<M::Scratch>, visit: &mut Visit<Node<M::Verdict>>) {
        let left = self.starts_from_cycles(triple).then(|| self.visit_cycles(triple, scratch, visit));
        let starts = left.as_ref().unwrap_or(&self.starts[triple as usize]);
        let triples = &self.encoded.triples;
        let mut parent = Parent::new(triples.start_label(triple), Vec::new(), OpenEdges::default());
        parent.listing = scratch.extender.start(triples, &self.bundles, starts, triple);
        let later = Later { legs: &[], may_grow: true };
        let heritage = Heritage { later, verdicts: &[], verdict: None, leaf_bounds: &[] };
        self.choose_legs(&mut parent, &heritage, scratch, visit);
        if parent.legs.first().is_some_and(|leg| leg.step.triple == triple) && parent.verdicts[0].is_some() {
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
        let (triples, leg) = (&self.encoded.triples, above.legs[index]);
        let verdict = above.verdicts[index].as_ref().expect("only legs that pass become children");
        // With room for the step of a candidate.
        let mut code = Vec::with_capacity(above.code.len() + 2);
        code.extend(above.code.iter().chain([&leg.step]));
        if triples.is_ring(leg.step.triple) && !leg.step.is_forward() {
            scratch.shape.assign(&code, triples);
        }
        let open_edges = above.open_edges.after(leg.step, &scratch.shape, triples);
        let (mut child, mut outlook) = (Parent::new(above.first_label, code, open_edges), Outlook::default());
        if child.code.len() < self.sizes.edges.max {
            // The legs before this one are off the new rightmost path, or would have come first in a minimum code.
            let first_later = index + usize::from(!leg.step.is_forward());
            let vertices = above.listing.width + usize::from(leg.step.is_forward());
            let heritage = Heritage {
                later: Later { legs: &above.legs[first_later..], may_grow: vertices < self.sizes.max_vertices },
                verdicts: &above.verdicts[first_later..],
                verdict: Some(verdict),
                leaf_bounds: &above.leaf_bounds[leg.first_bounds..][..vertices],
            };
            let request = Request {
                triples,
                bundles: &self.bundles,
                pattern: child.pattern(),
                lane: leg.lane,
                later: heritage.later,
                most_leaves: self.encoded.most_leaves(leg.step.triple),
                uses_symmetry: self.only_counts || !self.measure.needs_every_occurrence(),
                only_legs_matter: self.only_counts && !self.measure.needs_every_occurrence(),
                max_listed: self.max_listed,
                control: visit.control,
            };
            if !request.is_dead_end() {
                child.listing = scratch.extender.extend(&above.listing, &request);
                outlook = self.choose_legs(&mut child, &heritage, scratch, visit);
            }
        }
        if child.code.len() >= self.sizes.edges.min && child.open_edges.is_empty() && !outlook.is_absorbed {
            let found = Found {
                pattern: child.pattern(),
                encoded: &self.encoded,
                verdict,
                occurrences: self.occurrences(&above.listing, Some(leg)),
                sizes: self.sizes,
                listing: &child.listing,
                best_extension: outlook.best_extension,
                rival: self.rival.as_ref(),
            };
            self.measure.report(found, &mut scratch.measure, visit.rows, visit.control);
        }
        if child.verdicts.iter().any(Option::is_some) {
            let child = Arc::new(child);
            let passed = (0..child.legs.len()).filter(|&index| child.verdicts[index].is_some());
            visit.children.extend(passed.map(|index| Node::Child(Arc::clone(&child), index)));
        } else {
            scratch.extender.recycle(child.listing);
        }
    }
}

fn starts(bundles: &Bundles, encoded: &Encoded) -> Vec<Vec<(u32, u32)>> {
    let mut starts = vec![Vec::new(); encoded.triples.bound()];
    for (number, bundle) in bundles.iter() {
        for vertex in bundle.vertices() {
            let (members, mut last) = (bundle.starts(vertex), None);
            for arc in bundle.stars.arcs(vertex) {
                if (arc.members & members != 0) & (arc.triple % 2 == 0) & (last != Some(arc.triple)) {
                    starts[arc.triple as usize].push((number, vertex));
                    last = Some(arc.triple);
                }
            }
        }
    }
    starts
}

impl<M: Measure> Tree for GSpan<M> {
    type Node = Node<M::Verdict>;
    type Scratch = Scratch<M::Scratch>;

    fn scratch(&self) -> Self::Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Self::Node> {
        let has_room = self.sizes.edges.max > 0 && self.sizes.max_vertices > 1;
        let starts =
            (0..self.starts.len() as u32).filter(|&triple| has_room && !self.starts[triple as usize].is_empty());
        let labels = self.vertices.as_ref().map_or(0, |vertices| vertices.labelled.len());
        (0..labels as u32).map(Node::Vertex).chain(starts.map(Node::Start)).collect()
    }

    /// A run that was stopped has no fixed rows anyway, so it gives those with the highest score first.
    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        if control.reason().is_none() {
            return (rows, None);
        }
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_cached_key(|&row| std::cmp::Reverse(rows.scores_of(row).first().map(|score| score.to_bits())));
        (rows.select(order), None)
    }

    fn facts(&self) -> Facts {
        self.rival.iter().map(|rival| (RIVAL_WINS, rival.wins.load(Relaxed) as usize)).collect()
    }

    fn expand(&self, node: Self::Node, scratch: &mut Self::Scratch, visit: &mut Visit<Self::Node>) {
        match node {
            Node::Vertex(label) => self.visit_vertex(label, scratch, visit),
            Node::Start(triple) => self.visit_start(triple, scratch, visit),
            Node::Child(parent, index) => {
                self.visit_child(&parent, index, scratch, visit);
                if let Some(parent) = Arc::into_inner(parent) {
                    scratch.extender.recycle(parent.listing);
                }
            }
        }
    }
}
