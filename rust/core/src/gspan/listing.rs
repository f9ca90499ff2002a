//! The occurrences of one pattern, in flat buffers.

use std::ops::Range;

use super::Occurrences;
use crate::bits;
use crate::labelled::{Arc, Encoded, GraphView, Step};

/// The occurrences in one graph.
#[derive(Clone, Copy)]
pub struct Run {
    pub graph: u32,
    pub start: u32,
    pub end: u32,
    /// The graph holds the pattern, but the rows, if any, are only some of its occurrences.
    pub partial: bool,
}

impl Run {
    #[inline]
    pub fn rows(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One row per occurrence.
#[derive(Default)]
pub struct Listing {
    /// The number of pattern vertices.
    pub width: usize,
    /// The number of words in a set of legs.
    pub words: usize,
    /// `width` per row: the image of each pattern vertex.
    pub images: Vec<u32>,
    /// One per row.
    pub seen: Vec<Seen>,
    /// `words` per row: the legs that extend it.
    pub legs: Vec<u64>,
    /// One per graph that holds the pattern, ascending.
    pub runs: Vec<Run>,
    /// `words` per run: the legs that the graph has. A partial run may have bits for legs that were not minimal.
    pub run_legs: Vec<u64>,
}

/// A bit for each image of an occurrence, modulo 256. It is exact in a graph of up to that many vertices.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen(pub [u64; 4]);

impl Seen {
    #[inline(always)]
    pub fn is_exact(graph: GraphView) -> bool {
        graph.labels.len() <= 256
    }

    #[inline(always)]
    pub fn with(&self, vertex: u32) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | u64::from(word as u32 == vertex / 64 % 4) << (vertex % 64)))
    }

    #[inline(always)]
    fn may_have(&self, vertex: u32) -> bool {
        self.0[vertex as usize / 64 % 4] >> (vertex % 64) & 1 == 1
    }
}

/// One occurrence.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub images: &'a [u32],
    pub seen: &'a Seen,
}

impl Row<'_> {
    /// The pattern vertex that lies on a graph vertex.
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Option<usize> {
        if self.seen.may_have(vertex) { self.images.iter().rposition(|&image| image == vertex) } else { None }
    }

    /// Whether no pattern vertex lies on a graph vertex.
    #[inline(always)]
    pub fn is_free(&self, vertex: u32, graph: GraphView) -> bool {
        if Seen::is_exact(graph) { !self.seen.may_have(vertex) } else { self.position(vertex).is_none() }
    }

    /// The unused vertices that a forward step can reach.
    #[inline(always)]
    pub fn targets(self, step: Step, graph: GraphView) -> impl Iterator<Item = u32> {
        let arcs = graph.arcs(self.images[step.from as usize]).iter();
        arcs.filter(move |arc| arc.kind == step.kind && self.is_free(arc.to, graph)).map(|arc| arc.to)
    }

    /// Whether any step, to a new vertex or an old one, extends the occurrence.
    pub fn has(&self, step: Step, graph: GraphView) -> bool {
        match self.images.get(step.to as usize) {
            Some(&to) => graph.find(self.images[step.from as usize], Arc { kind: step.kind, to }).is_some(),
            None => self.targets(step, graph).next().is_some(),
        }
    }
}

impl Listing {
    /// The listing of a single vertex, from ascending `(graph, vertex)` pairs.
    pub fn of_vertices(vertices: &[(u32, u32)]) -> Self {
        let mut listing = Self { width: 1, words: 1, legs: vec![0; vertices.len()], ..Self::default() };
        for group in vertices.chunk_by(|a, b| a.0 == b.0) {
            let start = listing.seen.len() as u32;
            listing.runs.push(Run { graph: group[0].0, start, end: start + group.len() as u32, partial: false });
            listing.images.extend(group.iter().map(|&(_, vertex)| vertex));
            listing.seen.extend(group.iter().map(|&(_, vertex)| Seen::default().with(vertex)));
        }
        listing.run_legs = vec![0; listing.runs.len()];
        listing
    }

    pub fn reset(&mut self, width: usize, words: usize) {
        (self.width, self.words) = (width, words);
        self.truncate(0);
        self.runs.clear();
        self.run_legs.clear();
    }

    pub fn truncate(&mut self, rows: usize) {
        self.images.truncate(rows * self.width);
        self.seen.truncate(rows);
        self.legs.truncate(rows * self.words);
    }

    /// Makes room for more legs.
    pub fn widen(&mut self, words: usize) {
        if words > self.words {
            for sets in [&mut self.legs, &mut self.run_legs] {
                let padded =
                    sets.chunks(self.words).flat_map(|set| set.iter().copied().chain(std::iter::repeat(0)).take(words));
                *sets = padded.collect();
            }
            self.words = words;
        }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> Row<'_> {
        Row { images: &self.images[row * self.width..][..self.width], seen: &self.seen[row] }
    }

    /// Announces that the rows of a run will soon be read.
    #[inline(always)]
    pub fn expect(&self, run: usize) {
        let row = self.runs[run].start as usize;
        bits::prefetch::<1, _>(&self.legs[row * self.words..]);
        bits::prefetch::<1, _>(&self.images[row * self.width..]);
        bits::prefetch::<2, _>(&self.seen[row..]);
    }

    #[inline(always)]
    pub fn row_has(&self, row: usize, bit: usize) -> bool {
        bits::contains(&self.legs, row * self.words * 64 + bit)
    }

    #[inline(always)]
    pub fn run_has(&self, run: usize, bit: usize) -> bool {
        bits::contains(&self.run_legs, run * self.words * 64 + bit)
    }

    /// The occurrences of the pattern, or of its extension by a leg with its bit.
    pub fn occurrences<'a>(&'a self, encoded: &'a Encoded, leg: Option<(Step, usize)>) -> Occurrences<'a> {
        Occurrences { encoded, listing: self, leg }
    }
}
