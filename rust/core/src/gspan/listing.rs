//! The occurrences of one pattern, in flat buffers.

use std::ops::Range;

use super::bundles::{Build, Bundle, Bundles, MAX_MEMBERS, Stars};
use super::row::{self, FIRST_VERTEX, MEMBERS, Row};
use super::star::Members;
use crate::bits;

/// Rows are copied at least this many words at a time, and so a little too far. The buffer has room for that.
pub const COPY_WORDS: usize = 24;

/// Wide lanes come this many words at a time, which one instruction handles.
pub const WIDE_BLOCK: usize = 4;

/// The occurrences in one bundle.
#[derive(Clone, Copy)]
pub struct Batch {
    pub bundle: u32,
    pub start: u32,
    pub end: u32,
    /// The members that hold the pattern.
    pub members: Members,
    /// The rows, if any, are only some of the occurrences.
    pub partial: bool,
    /// See [`Bundle::is_tame`].
    pub is_tame: bool,
}

impl Batch {
    #[inline]
    pub fn rows(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// How one set of members per leg is packed into words. A *lane* is named by the position of its first bit.
#[derive(Clone, Copy, Default)]
pub struct Lanes {
    /// The bits of a lane: 1 if no bundle has a second member.
    pub width: usize,
    /// All bits of the first lane.
    pub full: u64,
    /// The first bit of each lane of a word.
    firsts: u64,
}

impl Lanes {
    pub fn of(bundles: &Bundles) -> Self {
        let width = if bundles.are_single_graphs() { 1 } else { MAX_MEMBERS };
        let full = (1 << width) - 1;
        Self { width, full, firsts: u64::MAX / full }
    }

    /// Room for all lanes up to this one.
    pub fn words_for(&self, lane: usize) -> usize {
        (lane / 64 + 1).next_multiple_of(if self.width == 1 { 1 } else { WIDE_BLOCK })
    }

    #[inline(always)]
    pub fn get(&self, words: &[u64], lane: usize) -> Members {
        (words[lane / 64] >> (lane % 64) & self.full) as Members
    }

    #[inline(always)]
    pub fn add(words: &mut [u64], lane: usize, members: Members) {
        words[lane / 64] |= u64::from(members) << (lane % 64);
    }

    #[inline(always)]
    pub fn remove(words: &mut [u64], lane: usize, members: Members) {
        words[lane / 64] &= !(u64::from(members) << (lane % 64));
    }

    /// The word that has these members in every lane.
    #[inline(always)]
    pub fn everywhere(&self, members: Members) -> u64 {
        u64::from(members) * self.firsts
    }
}

/// One row per occurrence in a bundle. The buffers are reused, and may be longer than the rows need.
#[derive(Default)]
pub struct Listing {
    /// The number of pattern vertices.
    pub width: usize,
    /// The words of a row before its images.
    pub head: usize,
    pub lanes: Lanes,
    /// The number of words that the lanes of all legs take.
    pub words: usize,
    pub rows: usize,
    /// The rows, as [`Row::of_words`] reads them.
    pub records: Vec<u32>,
    /// `words` per row: for each leg, the members in which that leg extends the row.
    pub legs: Vec<u64>,
    /// One per bundle that holds the pattern, ascending.
    pub batches: Vec<Batch>,
    /// `words` per batch: the union over its rows. A partial batch also has the members that only may have a leg,
    /// until the matcher has been asked.
    pub batch_legs: Vec<u64>,
}

impl Listing {
    /// The listing of a single vertex, from ascending `(bundle, vertex)` pairs and the members of each.
    pub fn of_vertices(vertices: &[(u32, u32)], bundles: &Bundles, members: impl Fn(u32, u32) -> Members) -> Self {
        let mut listing = Self::empty(1, bundles);
        listing.make_room(vertices.len());
        for group in vertices.chunk_by(|a, b| a.0 == b.0) {
            let bundle = listing.begin(group[0].0, bundles);
            group.iter().for_each(|&(number, vertex)| listing.push(&bundle, &[vertex], members(number, vertex)));
        }
        listing
    }

    /// A listing to [`push`](Self::push) rows to. Their lanes are empty.
    pub fn empty(width: usize, bundles: &Bundles) -> Self {
        let lanes = Lanes::of(bundles);
        Self {
            width,
            head: row::head_for(bundles.most_vertices()),
            lanes,
            words: lanes.words_for(0),
            ..Self::default()
        }
    }

    /// Adds an empty batch.
    pub fn begin<'a>(&mut self, number: u32, bundles: &'a Bundles) -> Bundle<'a> {
        let (bundle, start) = (bundles.get(number), self.rows as u32);
        let is_tame = bundle.is_tame();
        self.batches.push(Batch { bundle: number, start, end: start, members: 0, partial: false, is_tame });
        self.batch_legs.extend(std::iter::repeat_n(0, self.words));
        bundle
    }

    /// Adds a row to the last batch, which is that of `bundle`.
    #[inline(always)]
    pub fn push(&mut self, bundle: &Bundle, images: &[u32], members: Members) {
        self.make_room(1);
        let (head, stride) = (self.head, self.stride());
        let record = &mut self.records[self.rows * stride..];
        (record[MEMBERS], record[FIRST_VERTEX]) = (members.into(), bundle.stars.first_vertex);
        for (&image, word) in images.iter().zip(head..) {
            row::see(record, image);
            record[word] = image;
        }
        let batch = self.batches.last_mut().expect("a batch has begun");
        (self.rows, batch.end, batch.members) = (self.rows + 1, batch.end + 1, batch.members | members);
    }

    pub fn reset(&mut self, width: usize, head: usize, lanes: Lanes, words: usize) {
        (self.width, self.head, self.lanes, self.words, self.rows) = (width, head, lanes, words, 0);
        self.batches.clear();
        self.batch_legs.clear();
    }

    /// Makes the buffers long enough for more rows.
    #[inline(always)]
    pub fn make_room(&mut self, more: usize) {
        let rows = self.rows + more;
        let words = rows * self.stride() + COPY_WORDS;
        lengthen(&mut self.records, words);
        lengthen(&mut self.legs, rows * self.words);
    }

    /// Makes room for more legs.
    pub fn widen(&mut self, words: usize) {
        if words > self.words {
            for (sets, count) in [(&mut self.legs, self.rows), (&mut self.batch_legs, self.batches.len())] {
                lengthen(sets, count * words);
                for index in (0..count).rev() {
                    sets.copy_within(index * self.words..(index + 1) * self.words, index * words);
                    sets[index * words + self.words..(index + 1) * words].fill(0);
                }
            }
            self.words = words;
        }
    }

    #[inline(always)]
    pub fn row<'a>(&'a self, row: usize, stars: Stars<'a>) -> Row<'a> {
        Row::of_words(&self.records[row * self.stride()..], self.head..self.stride(), stars)
    }

    /// The words of a row.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.head + self.width
    }

    #[inline(always)]
    pub fn members(&self, row: usize) -> Members {
        self.records[row * self.stride() + MEMBERS] as Members
    }

    /// The rows of a batch.
    #[inline(always)]
    pub fn rows_of<'a>(&'a self, batch: &Batch, bundles: &'a Bundles) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let stars = if batch.is_tame { bundles.stars(Build::Plain) } else { bundles.get(batch.bundle).stars };
        batch.rows().map(move |row| self.row(row, stars))
    }

    /// Announces that the rows of a batch will soon be read.
    #[inline(always)]
    pub fn prefetch(&self, batch: usize) {
        let row = self.batches[batch].start as usize;
        bits::prefetch::<1, _>(&self.legs[row * self.words..]);
        bits::prefetch::<3, _>(&self.records[row * self.stride()..]);
    }

    #[inline(always)]
    pub fn in_row(&self, row: usize, lane: usize) -> Members {
        self.lanes.get(&self.legs, row * self.words * 64 + lane)
    }

    #[inline(always)]
    pub fn in_batch(&self, batch: usize, lane: usize) -> Members {
        self.lanes.get(&self.batch_legs, batch * self.words * 64 + lane)
    }

    /// The number of graphs that hold the pattern, and of those among them whose batch is partial.
    pub fn graphs(&self) -> (usize, usize) {
        self.batches.iter().fold((0, 0), |(all, partial), batch| {
            let graphs = batch.members.count_ones() as usize;
            (all + graphs, partial + if batch.partial { graphs } else { 0 })
        })
    }

    /// The number of graphs that have a leg or, if their batch is partial, may have it.
    #[inline(always)]
    pub fn graphs_with(&self, lane: usize) -> usize {
        let count = |words: &[u64]| self.lanes.get(words, lane).count_ones() as usize;
        match self.words {
            1 => self.batch_legs.chunks_exact(1).map(count).sum(),
            words => self.batch_legs.chunks_exact(words).map(count).sum(),
        }
    }
}

#[inline(always)]
pub fn lengthen<T: Copy + Default>(buffer: &mut Vec<T>, least: usize) {
    #[cold]
    fn grow<T: Copy + Default>(buffer: &mut Vec<T>, least: usize) {
        buffer.resize(least + least.min(256), T::default());
    }
    if buffer.len() < least {
        grow(buffer, least);
    }
}
