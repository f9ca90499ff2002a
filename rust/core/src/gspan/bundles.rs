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
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::star::{self, CHUNK, COLUMNS, Members, SEEN_VERTICES, SharedArc, Star};
use crate::Ragged;
use crate::bits;
use crate::labelled::Encoded;

pub const MAX_MEMBERS: usize = Members::BITS as usize;

/// With fewer arcs than this, all bundles stay in the cache.
const CACHED_ARCS: usize = 1 << 15;

/// A graph with more arcs a vertex is dense. Occurrences explode in it.
pub const DENSE_ARCS: usize = 3;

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
    max_degrees: Vec<u32>,
    most_vertices: u32,
    /// See [`Bundle::triples`]. Few bundles are ever asked.
    triples: Vec<OnceLock<Box<[TripleIn]>>>,
    /// Per bundle, and one more.
    first_vertex: Vec<u32>,
    /// Per vertex of all bundles, and one more. It ascends to the number of arcs in `words`.
    first_arc: Vec<u32>,
    /// Per vertex of all bundles. See [`Bundle::starts`].
    starts: Vec<Members>,
    /// The columns of each vertex in turn, and a chunk of padding.
    words: Vec<u32>,
}

impl Default for Bundles {
    fn default() -> Self {
        let (graphs, max_degrees, most_vertices, triples, starts) = Default::default();
        Self {
            graphs,
            max_degrees,
            most_vertices,
            triples,
            starts,
            first_vertex: vec![0],
            first_arc: vec![0],
            words: vec![0; CHUNK],
        }
    }
}

impl Bundles {
    /// Each graph by itself, with its own vertex numbers.
    pub fn of_single_graphs(encoded: &Encoded, graphs: impl Iterator<Item = u32> + Clone) -> Self {
        let mut bundles = Self::default();
        let arcs: usize = graphs.clone().map(|graph| encoded.graph(graph).all_arcs().len()).sum();
        bundles.words.reserve_exact(COLUMNS * arcs);
        for (number, graph) in graphs.map(|number| (number, encoded.graph(number))) {
            let arcs = |vertex| {
                graph.arcs(vertex).iter().map(move |arc| SharedArc {
                    triple: arc.triple,
                    to: arc.to,
                    members: 1,
                    alike: Members::from(graph.positions(arc.to).len() == 1),
                })
            };
            bundles.push(&[number], graph.vertices().map(arcs), graph.vertices().map(|_| 1));
        }
        bundles
    }

    /// Adds a bundle, given the graphs of its members, and of each vertex its arcs by ascending triple and its starts.
    pub fn push(
        &mut self,
        graphs: &[u32],
        vertices: impl Iterator<Item = impl ExactSizeIterator<Item = SharedArc>> + Clone,
        starts: impl Iterator<Item = Members>,
    ) {
        let (mut max_degree, mut written) = (0, self.arcs());
        self.starts.extend(starts);
        self.words.resize(self.words.len() + COLUMNS * vertices.clone().map(|arcs| arcs.len()).sum::<usize>(), 0);
        self.first_arc.extend(vertices.map(|arcs| {
            let degree = arcs.len();
            star::write_columns(&mut self.words[COLUMNS * written..][..COLUMNS * degree], arcs);
            (max_degree, written) = (max_degree.max(degree), written + degree);
            written as u32
        }));
        let (first, end) = (self.first_vertex[self.len()], self.first_arc.len() as u32 - 1);
        self.first_vertex.push(end);
        self.most_vertices = self.most_vertices.max(end - first);
        self.max_degrees.push(max_degree as u32);
        self.triples.push(OnceLock::new());
        self.graphs.push(graphs.iter().copied());
    }

    pub fn append(&mut self, other: &Self) {
        let (vertices, arcs) = (self.first_arc.len() as u32 - 1, self.arcs() as u32);
        self.starts.extend(&other.starts);
        self.graphs.append(&other.graphs);
        self.triples.extend_from_slice(&other.triples);
        self.max_degrees.extend(&other.max_degrees);
        self.most_vertices = self.most_vertices.max(other.most_vertices);
        self.first_vertex.extend(other.first_vertex[1..].iter().map(|first| vertices + first));
        self.first_arc.extend(other.first_arc[1..].iter().map(|first| arcs + first));
        self.words.truncate(self.words.len() - CHUNK);
        self.words.extend(&other.words);
    }

    pub fn are_single_graphs(&self) -> bool {
        self.graphs.values().len() == self.graphs.len()
    }

    /// The vertices of the largest bundle.
    pub fn most_vertices(&self) -> usize {
        self.most_vertices as usize
    }

    pub fn arcs(&self) -> usize {
        (self.words.len() - CHUNK) / COLUMNS
    }

    /// The arcs of all bundles, for rows that lie in those of one build.
    #[inline(always)]
    pub fn stars(&self, build: Build) -> Stars<'_> {
        Stars { build, first_vertex: 0, first_arc: &self.first_arc, words: &self.words }
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> Bundle<'_> {
        let (end, first) = (self.first_vertex[number as usize + 1], self.first_vertex[number as usize]);
        let build = match self.max_degrees[number as usize] as usize {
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
            let (first_arc, words) = (&self.first_arc[..], &self.words[..]);
            vertices.for_each(|vertex| bits::prefetch::<2, _>(&words[COLUMNS * first_arc[vertex as usize] as usize..]));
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
    words: &'a [u32],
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
        let Range { start, end } = self.numbers(vertex);
        // SAFETY: both slices are those of a `Bundles`, where `first_arc` ascends to the number of arcs in `words`.
        unsafe { Star::new(self.words, start, end - start) }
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
        self.all.starts[(self.stars.first_vertex + vertex) as usize]
    }

    pub fn max_degree(&self) -> usize {
        self.all.max_degrees[self.number as usize] as usize
    }

    pub fn vertices(&self) -> Range<u32> {
        0..self.vertices
    }

    /// The numbers of its arcs, among those of all bundles.
    pub fn arc_numbers(&self) -> Range<u32> {
        let first_arc = |vertex| self.all.first_arc[(self.stars.first_vertex + vertex) as usize];
        first_arc(0)..first_arc(self.vertices)
    }

    pub fn is_dense(&self) -> bool {
        self.graphs().len() == 1 && self.arc_numbers().len() > DENSE_ARCS * self.vertices as usize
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

    /// The members that satisfy a condition on their graph.
    pub fn members_where(&self, among: Members, mut holds: impl FnMut(u32) -> bool) -> Members {
        bits::ones(among.into()).fold(0, |found, member| found | Members::from(holds(self.graphs()[member])) << member)
    }
}
