//! The arcs of one vertex of a bundle, stored by column so that eight are tested at once.

use std::ops::Range;

use crate::bits::Isa;

/// A set of the members of one bundle.
pub type Members = u16;

/// A set of vertices, modulo [`SEEN_VERTICES`]. In a larger bundle a set bit proves nothing.
pub type Seen = [u32; 8];

pub const SEEN_VERTICES: usize = 256;

/// The arcs that [`Star::sift`] takes at once.
pub const CHUNK: usize = 8;

/// The words that an arc takes.
pub const COLUMNS: usize = 3;

#[inline(always)]
pub fn see(seen: &mut Seen, vertex: u32) {
    seen[vertex as usize / 32 % 8] |= 1 << (vertex % 32);
}

#[inline(always)]
pub fn may_have_seen(seen: &Seen, vertex: u32) -> bool {
    seen[vertex as usize / 32 % 8] >> (vertex % 32) & 1 == 1
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SharedArc {
    pub triple: u32,
    pub to: u32,
    pub members: Members,
    /// The members in which it is alike to another arc of its triple. See [`symmetry`](super::symmetry).
    pub alike: Members,
}

/// Adds the columns of one vertex, whose arcs ascend by triple.
pub fn push_columns(words: &mut Vec<u32>, arcs: impl Iterator<Item = SharedArc> + Clone) {
    words.extend(arcs.clone().map(|arc| arc.triple));
    words.extend(arcs.clone().map(|arc| arc.to));
    words.extend(arcs.map(|arc| u32::from(arc.alike) << Members::BITS | u32::from(arc.members)));
}

#[derive(Clone, Copy)]
pub struct Star<'a> {
    /// The columns, and then a chunk of any words.
    words: &'a [u32],
    degree: usize,
}

/// A bit for each arc of a chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sifted {
    /// It exists, and one of the given members has it.
    pub present: u32,
    /// Its triple is not one of those asked for.
    pub unwanted: u32,
    /// Its target may have been seen.
    pub seen: u32,
}

impl<'a> Star<'a> {
    /// The star with these arcs among the columns of many vertices, which end in a chunk of padding.
    #[inline(always)]
    pub fn new(words: &'a [u32], first_arc: u32, degree: u32) -> Self {
        let (start, degree) = (COLUMNS * first_arc as usize, degree as usize);
        Self { words: &words[start..start + COLUMNS * degree + CHUNK], degree }
    }

    #[inline(always)]
    pub fn degree(self) -> usize {
        self.degree
    }

    #[inline(always)]
    pub fn arc(self, index: usize) -> SharedArc {
        crate::meter::count(1);
        assert!(index < self.degree);
        // SAFETY: `new` has checked that the words hold all columns.
        let word = |column: usize| unsafe { *self.words.get_unchecked(column * self.degree + index) };
        let (triple, to, sets) = (word(0), word(1), word(2));
        SharedArc { triple, to, members: sets as Members, alike: (sets >> Members::BITS) as Members }
    }

    #[inline(always)]
    pub fn arcs(self, indices: Range<usize>) -> impl ExactSizeIterator<Item = SharedArc> + Clone + use<'a> {
        indices.map(move |index| self.arc(index))
    }

    /// The arcs of a triple, and in a small star the others too.
    #[inline(always)]
    pub fn around(self, triple: u32) -> Range<usize> {
        #[cold]
        fn bisect(triples: &[u32], triple: u32) -> Range<usize> {
            triples.partition_point(|&other| other < triple)..triples.partition_point(|&other| other <= triple)
        }
        if self.degree <= 2 * CHUNK { 0..self.degree } else { bisect(&self.words[..self.degree], triple) }
    }

    /// Tests the chunk that starts at arc `first`. The triples asked for are `least..=most`, which are below 2^31.
    #[inline(always)]
    pub fn sift(self, isa: Isa, first: usize, [least, most]: [u32; 2], members: Members, seen: &Seen) -> Sifted {
        crate::meter::count(1);
        assert!(first < self.degree);
        let exists = (1 << (self.degree - first).min(CHUNK)) - 1;
        #[cfg(target_arch = "x86_64")]
        if isa.has_avx2() {
            use std::arch::x86_64::*;
            // SAFETY: the processor has AVX2. `new` has checked that a chunk of words follows the last column.
            return unsafe {
                let start = self.words.as_ptr().add(first);
                let triples = _mm256_loadu_si256(start.cast());
                let targets = _mm256_loadu_si256(start.add(self.degree).cast());
                let sets = _mm256_loadu_si256(start.add(2 * self.degree).cast());
                // Each test alike its answer in the sign of a lane.
                let shared = _mm256_and_si256(sets, _mm256_set1_epi32(members.into()));
                let present = _mm256_cmpgt_epi32(shared, _mm256_setzero_si256());
                let below = _mm256_sub_epi32(triples, _mm256_set1_epi32(least as i32));
                let unwanted = _mm256_or_si256(below, _mm256_sub_epi32(_mm256_set1_epi32(most as i32), triples));
                let word = _mm256_permutevar8x32_epi32(
                    _mm256_loadu_si256(seen.as_ptr().cast()),
                    _mm256_srli_epi32::<5>(targets),
                );
                let is_seen = _mm256_sllv_epi32(word, _mm256_andnot_si256(targets, _mm256_set1_epi32(31)));
                Sifted {
                    present: _mm256_movemask_ps(_mm256_castsi256_ps(present)) as u32 & exists,
                    unwanted: _mm256_movemask_ps(_mm256_castsi256_ps(unwanted)) as u32,
                    seen: _mm256_movemask_ps(_mm256_castsi256_ps(is_seen)) as u32,
                }
            };
        }
        let _ = (isa, exists);
        let arcs = (first..self.degree.min(first + CHUNK)).rev().map(|index| self.arc(index));
        arcs.fold(Sifted::default(), |later, arc| Sifted {
            present: later.present << 1 | u32::from(arc.members & members != 0),
            unwanted: later.unwanted << 1 | u32::from(!(least..=most).contains(&arc.triple)),
            seen: later.seen << 1 | u32::from(may_have_seen(seen, arc.to)),
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn both_instruction_sets_sift_alike() {
        let random = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
        for degree in (1..20).cycle().take(500) {
            let mut arc = |_| {
                let (triple, to) = (random.random_range(0..6), random.random_range(0..1000));
                SharedArc { triple, to, members: random.random(), alike: random.random() }
            };
            let mut words = Vec::new();
            push_columns(&mut words, (0..degree).map(&mut arc).collect::<Vec<_>>().into_iter());
            words.extend([u32::MAX; CHUNK]);
            let (first, triples) = (random.random_range(0..degree), [(); 2].map(|()| random.random_range(0..6)));
            let (members, seen) = (1 << random.random_range(0..Members::BITS), random.random());
            let sift = |isa| {
                let sifted = Star::new(&words, 0, degree).sift(isa, first as usize, triples, members, &seen);
                [sifted.present, sifted.present & sifted.unwanted, sifted.present & sifted.seen]
            };
            assert_eq!(sift(Isa::best()), sift(Isa::PORTABLE));
        }
    }
}
