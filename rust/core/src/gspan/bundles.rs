//! The database as the search sees it: graphs laid on top of each other, so that one occurrence serves many.
//!
//! A *bundle* is the union of up to [`MAX_MEMBERS`] graphs, its *members*. Each vertex of a member lies on its own
//! vertex of the bundle, which has the same label, and each arc of the bundle knows the members that have it. An
//! occurrence in the bundle is an occurrence in just those members that have all of its edges. Every occurrence in a
//! member is one of these. So any way to lay the graphs gives the same patterns, and a good way gives far fewer
//! occurrences.
//!
//! ```text
//! member 0: C-C-O     member 1: C-C-N     bundle: C -{0,1}- C -{0}- O
//!                                                            \-{1}- N
//! ```

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::star::{CHUNK, Members, SEEN_VERTICES, Sets, SetsByArc, SharedArc, Star};
use crate::Ragged;
use crate::bits;
use crate::labelled::{Adjacency, Encoded, OutArc};

pub const MAX_MEMBERS: usize = Members::BITS as usize;

/// With fewer arcs than this, all bundles stay in the cache.
const CACHED_ARCS: usize = 1 << 15;

/// A graph with more arcs a vertex is dense. Occurrences explode in it.
const DENSE_ARCS: usize = 3;

/// Which short cuts a bundle allows.
#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    /// It is small, and the arcs of each vertex fit one chunk.
    Plain,
    /// It has at most [`SEEN_VERTICES`].
    Small,
    Large,
}

/// A triple, and the members that have it.
type TripleIn = (u32, Members);

pub struct Bundles {
    /// The graph of each member.
    graphs: Ragged<u32>,
    outlines: Vec<Outline>,
    /// See [`Bundle::triples`]. Few bundles are ever asked.
    triples: Vec<OnceLock<Box<[TripleIn]>>>,
    most_vertices: u32,
    arcs: usize,
    adjacency: Arc<Adjacency>,
    /// Per vertex. See [`Bundle::starts`].
    starts: Vec<Members>,
    /// Per arc, and a chunk of padding.
    sets: Vec<Sets>,
    /// Those two are indexed under this mask. It is 0 for single graphs on the adjacency of the database, where one
    /// entry serves for all.
    mask: usize,
}

struct Outline {
    /// Its vertices among those of the adjacency.
    vertices: Range<u32>,
    max_degree: u32,
}

impl Default for Bundles {
    fn default() -> Self {
        let (graphs, outlines, triples, most_vertices, arcs, starts) = Default::default();
        let (adjacency, sets) = (Adjacency::with_capacity(0, 0).into(), vec![1; CHUNK]);
        Self { graphs, outlines, triples, most_vertices, arcs, adjacency, starts, sets, mask: usize::MAX }
    }
}

impl Bundles {
    /// Each graph by itself, with its own vertex numbers. No arc is copied.
    pub fn of_single_graphs(encoded: &Encoded, graphs: impl Iterator<Item = u32>) -> Self {
        let mut bundles =
            Self { adjacency: Arc::clone(&encoded.adjacency), starts: vec![1], mask: 0, ..Self::default() };
        for graph in graphs {
            let Range { start, end } = encoded.vertices_of(graph);
            bundles.enter(&[graph], start as u32..end as u32);
        }
        bundles
    }

    /// Adds a bundle, given the graphs of its members, and of each vertex its arcs by ascending triple and its starts.
    pub fn push(
        &mut self,
        graphs: &[u32],
        vertices: impl Iterator<Item = impl Iterator<Item = SharedArc>>,
        starts: impl Iterator<Item = Members>,
    ) {
        let mut arcs = Ragged::default();
        vertices.for_each(|own| arcs.push(own.map(SharedArc::split)));
        assert_ne!(self.mask, 0, "the arcs must be its own");
        let first = self.adjacency.vertices();
        self.starts.extend(starts);
        self.sets.splice(self.arcs..self.arcs, arcs.values().iter().map(|&(_, sets)| sets));
        Arc::make_mut(&mut self.adjacency).extend(arcs.values().iter().map(|&(arc, _)| arc), &arcs.offsets()[1..]);
        self.enter(graphs, first as u32..self.adjacency.vertices() as u32);
    }

    fn enter(&mut self, graphs: &[u32], vertices: Range<u32>) {
        let first_arcs = &self.adjacency.first_arcs()[vertices.start as usize..=vertices.end as usize];
        let max_degree = first_arcs.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0);
        self.arcs += self.adjacency.arcs_of(&vertices).len();
        self.most_vertices = self.most_vertices.max(vertices.end - vertices.start);
        self.outlines.push(Outline { vertices, max_degree });
        self.triples.push(OnceLock::new());
        self.graphs.push(graphs.iter().copied());
    }

    pub fn append(&mut self, other: &Self) {
        for (_, bundle @ Bundle { stars, .. }) in other.iter() {
            let arcs = |vertex| stars.arcs(vertex).map(|arc| SharedArc { alike: stars.alike(arc), ..arc });
            self.push(bundle.graphs(), bundle.vertices().map(arcs), bundle.vertices().map(|v| bundle.starts(v)));
        }
    }

    pub fn are_single_graphs(&self) -> bool {
        self.graphs.values().len() == self.graphs.len()
    }

    /// The vertices of the largest bundle.
    pub fn most_vertices(&self) -> usize {
        self.most_vertices as usize
    }

    pub fn arcs(&self) -> usize {
        self.arcs
    }

    /// The arcs of all bundles, for rows that lie in those of one build.
    #[inline(always)]
    pub fn stars(&self, build: Build) -> Stars<'_> {
        let sets = SetsByArc { words: &self.sets, mask: self.mask };
        Stars {
            build,
            first_vertex: 0,
            first_arc: self.adjacency.first_arcs(),
            arcs: self.adjacency.padded_arcs(),
            sets,
        }
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> Bundle<'_> {
        let Outline { vertices: Range { start: first, end }, max_degree } = self.outlines[number as usize];
        let build = match max_degree as usize {
            _ if (end - first) as usize > SEEN_VERTICES => Build::Large,
            ..=CHUNK => Build::Plain,
            _ => Build::Small,
        };
        Bundle { stars: self.stars(build).from(first), vertices: end - first, all: self, number }
    }

    /// Announces that the arcs of some vertices, numbered across all bundles, will soon be read. In a short loop of its
    /// own, many such reads are under way at once.
    pub fn prefetch(&self, vertices: impl Iterator<Item = u32>) {
        if self.arcs() > CACHED_ARCS {
            let Stars { first_arc, arcs, sets, .. } = self.stars(Build::Plain);
            for first in vertices.map(|vertex| first_arc[vertex as usize] as usize) {
                bits::prefetch::<2, _>(&arcs[first..]);
                bits::prefetch::<1, _>(&sets.words[first & sets.mask..]);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.graphs.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, Bundle<'_>)> + Clone {
        (0..self.graphs.len() as u32).map(|bundle| (bundle, self.get(bundle)))
    }

    /// The graphs of some members of a bundle.
    #[inline(always)]
    pub fn graphs_of(&self, bundle: u32, members: Members) -> impl Iterator<Item = u32> {
        let graphs = &self.graphs[bundle as usize];
        bits::ones(members.into()).map(|member| graphs[member])
    }
}

/// The arcs of one bundle.
#[derive(Clone, Copy)]
pub struct Stars<'a> {
    pub build: Build,
    /// The number of its vertex 0 among those of all bundles.
    pub first_vertex: u32,
    first_arc: &'a [u32],
    arcs: &'a [OutArc],
    sets: SetsByArc<'a>,
}

impl<'a> Stars<'a> {
    /// Those of another bundle of the same build.
    #[inline(always)]
    pub fn from(self, first_vertex: u32) -> Self {
        Self { first_vertex, ..self }
    }

    /// The numbers of the arcs of a vertex, among those of all bundles.
    #[inline(always)]
    pub fn numbers(self, vertex: u32) -> Range<u32> {
        let place = self.first_vertex as usize + vertex as usize;
        let end = self.first_arc[place + 1];
        self.first_arc[place]..end
    }

    #[inline(always)]
    pub fn at(self, vertex: u32) -> Star<'a> {
        // SAFETY: the arcs and their numbers are those of one `Adjacency`, and a `Bundles` has sets for each arc.
        unsafe { Star::new(self.arcs, self.sets, self.numbers(vertex)) }
    }

    /// The members in which an arc is alike to another. Of a graph by itself it is only known that its leaves are.
    #[inline(always)]
    pub fn alike(self, arc: SharedArc) -> Members {
        if self.sets.mask == 0 { Members::from(self.numbers(arc.to).len() == 1) } else { arc.alike }
    }

    #[inline(always)]
    pub fn arcs(self, vertex: u32) -> impl ExactSizeIterator<Item = SharedArc> + Clone + use<'a> {
        let star = self.at(vertex);
        star.arcs(0..star.degree())
    }
}

#[derive(Clone, Copy)]
pub struct Bundle<'a> {
    pub stars: Stars<'a>,
    vertices: u32,
    all: &'a Bundles,
    number: u32,
}

impl<'a> Bundle<'a> {
    /// The graph of each member.
    pub fn graphs(&self) -> &'a [u32] {
        &self.all.graphs[self.number as usize]
    }

    /// The members in which codes must start at a vertex. In the others it is symmetric to one at which they do.
    pub fn starts(&self, vertex: u32) -> Members {
        self.all.starts[(self.stars.first_vertex + vertex) as usize & self.all.mask]
    }

    pub fn max_degree(&self) -> usize {
        self.all.outlines[self.number as usize].max_degree as usize
    }

    pub fn vertices(&self) -> Range<u32> {
        0..self.vertices
    }

    /// The numbers of its arcs, among those of all bundles.
    pub fn arc_numbers(&self) -> Range<u32> {
        self.all.adjacency.arcs_of(&self.all.outlines[self.number as usize].vertices)
    }

    pub fn is_dense(&self) -> bool {
        self.graphs().len() == 1 && self.arc_numbers().len() > DENSE_ARCS * self.vertices as usize
    }

    /// Occurrences explode in a graph that is dense or has a high degree.
    pub fn is_tame(&self) -> bool {
        self.stars.build == Build::Plain && !self.is_dense()
    }

    /// The triples of its arcs, ascending.
    pub fn triples(&self) -> &'a [TripleIn] {
        self.all.triples[self.number as usize].get_or_init(|| {
            let mut members = FxHashMap::<u32, Members>::default();
            let arcs = self.vertices().flat_map(|vertex| self.stars.arcs(vertex));
            arcs.for_each(|arc| *members.entry(arc.triple).or_default() |= arc.members);
            let mut triples = Box::from_iter(members);
            triples.sort_unstable();
            triples
        })
    }

    /// The members that have an arc of a triple.
    pub fn members_having(&self, triple: u32) -> Members {
        let present = self.triples();
        present.binary_search_by_key(&triple, |found| found.0).map_or(0, |at| present[at].1)
    }

    /// The members that satisfy a condition on their graph.
    pub fn members_where(&self, among: Members, mut holds: impl FnMut(u32) -> bool) -> Members {
        bits::ones(among.into()).fold(0, |found, member| found | Members::from(holds(self.graphs()[member])) << member)
    }
}
