//! The arcs of one vertex of a bundle, of which eight are tested at once.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::ops::Range;

use crate::bits::{self, Isa};
pub(super) use crate::labelled::CHUNK;
use crate::labelled::OutArc;

/// A set of the members of one bundle.
pub type Members = u16;

/// A set of vertices, modulo [`SEEN_VERTICES`]. In a larger bundle a set bit proves nothing.
pub type Seen = [u32; 8];

pub const SEEN_VERTICES: usize = 256;

/// No triple is as large.
pub const ABOVE_TRIPLES: u32 = i32::MAX as u32;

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

/// The two sets of a [`SharedArc`], with the members in the low half.
pub type Sets = u32;

impl SharedArc {
    pub fn split(self) -> (OutArc, Sets) {
        (
            OutArc { triple: self.triple, to: self.to },
            Sets::from(self.alike) << Members::BITS | Sets::from(self.members),
        )
    }
}

/// The sets of many arcs: a word for each, or one for all. A chunk can be read from any of them on.
#[derive(Clone, Copy)]
pub struct SetsByArc<'a> {
    pub words: &'a [Sets],
    /// Those of an arc are at its number under this mask.
    pub mask: usize,
}

#[derive(Clone, Copy)]
pub struct Star<'a> {
    /// Its arcs, and then a chunk of any.
    arcs: &'a [OutArc],
    sets: SetsByArc<'a>,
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

/// Some arcs of a chunk, moved to the front. The low half of a set is its members.
#[derive(Clone, Copy, Default)]
pub struct Picked {
    pub triples: [u32; CHUNK],
    pub sets: [u32; CHUNK],
}

/// For each set of arcs of a chunk, their numbers, a byte each.
#[cfg(target_arch = "x86_64")]
static NUMBERS: [u64; 1 << CHUNK] = {
    let (mut numbers, mut set) = ([0; 1 << CHUNK], 1usize);
    while set < 1 << CHUNK {
        numbers[set] = numbers[set & (set - 1)] << 8 | set.trailing_zeros() as u64;
        set += 1;
    }
    numbers
};

impl<'a> Star<'a> {
    /// The star with some of the arcs of many vertices.
    ///
    /// # Safety
    ///
    /// The numbers ascend, and both `arcs` and `sets` hold those arcs and a chunk more.
    #[inline(always)]
    pub unsafe fn new(arcs: &'a [OutArc], sets: SetsByArc<'a>, numbers: Range<u32>) -> Self {
        let (start, degree) = (numbers.start as usize, (numbers.end - numbers.start) as usize);
        // SAFETY: the caller has promised it.
        let (arcs, words) = unsafe {
            (arcs.get_unchecked(start..start + degree + CHUNK), sets.words.get_unchecked(start & sets.mask..))
        };
        Self { arcs, sets: SetsByArc { words, ..sets }, degree }
    }

    #[inline(always)]
    pub fn degree(self) -> usize {
        self.degree
    }

    #[inline(always)]
    pub fn arc(self, index: usize) -> SharedArc {
        crate::meter::count(1);
        assert!(index < self.degree);
        // SAFETY: both hold all arcs of the star.
        let (OutArc { triple, to }, sets) =
            unsafe { (*self.arcs.get_unchecked(index), *self.sets.words.get_unchecked(index & self.sets.mask)) };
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
        fn bisect(arcs: &[OutArc], triple: u32) -> Range<usize> {
            arcs.partition_point(|arc| arc.triple < triple)..arcs.partition_point(|arc| arc.triple <= triple)
        }
        if self.degree <= 2 * CHUNK { 0..self.degree } else { bisect(&self.arcs[..self.degree], triple) }
    }

    /// Those of some members that have more than `count` arcs of a triple.
    #[inline(always)]
    pub fn members_with_more(self, isa: Isa, members: Members, triple: u32, count: usize) -> Members {
        if self.degree > CHUNK {
            // Only a single graph has such a star.
            let mut arcs = self.arcs(self.around(triple)).filter(|arc| arc.triple == triple);
            return Members::from(arcs.nth(count).is_some());
        }
        let Sifted { present, unwanted, .. } = self.sift(isa, 0, [triple; 2], members, &Seen::default());
        if (present & !unwanted).count_ones() as usize <= count {
            return 0;
        }
        // Lane i has the members with more than i arcs so far.
        let more_than = bits::ones((present & !unwanted).into()).fold(0u128, |lanes, arc| {
            let everywhere = u128::from(self.arc(arc).members) * (u128::MAX / u128::from(Members::MAX));
            lanes | (lanes << Members::BITS | u128::from(Members::MAX)) & everywhere
        });
        (more_than >> (count as u32 * Members::BITS)) as Members
    }

    /// The triples, the targets and the sets of the chunk that starts at arc `first`.
    ///
    /// # Safety
    ///
    /// The processor has AVX2.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    unsafe fn columns(self, first: usize) -> [__m256i; 3] {
        assert!(first < self.degree);
        // SAFETY: a chunk follows the last arc, and an arc is two words.
        unsafe {
            let pairs = self.arcs.as_ptr().add(first).cast::<[f32; 4]>();
            let even = _mm256_loadu2_m128(pairs.add(2).cast(), pairs.cast());
            let odd = _mm256_loadu2_m128(pairs.add(3).cast(), pairs.add(1).cast());
            [
                _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(even, odd)),
                _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(even, odd)),
                _mm256_loadu_si256(self.sets.words.as_ptr().add(first & self.sets.mask).cast()),
            ]
        }
    }

    /// The arcs of the chunk that starts at arc `first`, last one first.
    fn chunk(self, first: usize) -> impl Iterator<Item = SharedArc> {
        (first..self.degree.min(first + CHUNK)).rev().map(move |index| self.arc(index))
    }

    /// Tests the chunk that starts at arc `first`. The triples asked for are `least..=most`, which are below 2^31.
    #[inline(always)]
    pub fn sift(self, isa: Isa, first: usize, [least, most]: [u32; 2], members: Members, seen: &Seen) -> Sifted {
        crate::meter::count(1);
        #[cfg(target_arch = "x86_64")]
        if isa.has_avx2() {
            // SAFETY: the processor has AVX2, and `seen` is as long as a vector.
            return unsafe {
                let [triples, targets, sets] = self.columns(first);
                // Each test leaves its answer in the sign of a lane.
                let signs = |lanes| _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u32;
                let shared = _mm256_and_si256(sets, _mm256_set1_epi32(members.into()));
                let present = _mm256_cmpgt_epi32(shared, _mm256_setzero_si256());
                let below = _mm256_sub_epi32(triples, _mm256_set1_epi32(least as i32));
                let unwanted = _mm256_or_si256(below, _mm256_sub_epi32(_mm256_set1_epi32(most as i32), triples));
                let word = _mm256_permutevar8x32_epi32(
                    _mm256_loadu_si256(seen.as_ptr().cast()),
                    _mm256_srli_epi32::<5>(targets),
                );
                let is_seen = _mm256_sllv_epi32(word, _mm256_andnot_si256(targets, _mm256_set1_epi32(31)));
                let exists = (1 << (self.degree - first).min(CHUNK)) - 1;
                Sifted { present: signs(present) & exists, unwanted: signs(unwanted), seen: signs(is_seen) }
            };
        }
        let _ = isa;
        self.chunk(first).fold(Sifted::default(), |later, arc| Sifted {
            present: later.present << 1 | u32::from(arc.members & members != 0),
            unwanted: later.unwanted << 1 | u32::from(!(least..=most).contains(&arc.triple)),
            seen: later.seen << 1 | u32::from(may_have_seen(seen, arc.to)),
        })
    }

    /// The bit of an arc, if it is in the chunk. Bits beyond the last arc mean nothing.
    #[inline(always)]
    pub fn equal_to(self, isa: Isa, first: usize, triple: u32, to: u32) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if isa.has_avx2() {
            // SAFETY: the processor has AVX2.
            return unsafe {
                let [triples, targets, _] = self.columns(first);
                let same_triple = _mm256_cmpeq_epi32(triples, _mm256_set1_epi32(triple as i32));
                let same_target = _mm256_cmpeq_epi32(targets, _mm256_set1_epi32(to as i32));
                _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_and_si256(same_triple, same_target))) as u32
            };
        }
        let _ = isa;
        self.chunk(first).fold(0, |later, arc| later << 1 | u32::from((arc.triple, arc.to) == (triple, to)))
    }

    /// Some arcs of a chunk, given as bits. What follows them means nothing.
    #[inline(always)]
    pub fn pick(self, isa: Isa, first: usize, arcs: u32) -> Picked {
        #[cfg(target_arch = "x86_64")]
        if isa.has_avx2() {
            // SAFETY: the processor has AVX2, and a vector is any eight words.
            return unsafe {
                let numbers = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(NUMBERS[arcs as u8 as usize] as i64));
                let [triples, _, sets] = self.columns(first);
                let triples = _mm256_permutevar8x32_epi32(triples, numbers);
                let sets = _mm256_permutevar8x32_epi32(sets, numbers);
                let words = std::mem::transmute::<__m256i, [u32; CHUNK]>;
                Picked { triples: words(triples), sets: words(sets) }
            };
        }
        let (_, mut picked) = (isa, Picked::default());
        for (place, arc) in bits::ones(arcs.into()).map(|arc| self.arc(first + arc)).enumerate() {
            (picked.triples[place], picked.sets[place]) = (arc.triple, arc.members.into());
        }
        picked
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
            let (arcs, words): (Vec<_>, Vec<_>) =
                (0..degree + CHUNK as u32).map(&mut arc).map(SharedArc::split).unzip();
            let (first, triples) = (random.random_range(0..degree), [(); 2].map(|()| random.random_range(0..6)));
            let (members, seen) = (1 << random.random_range(0..Members::BITS), random.random());
            let sets = SetsByArc { words: &words, mask: usize::MAX };
            // SAFETY: there is a chunk more of both.
            let (star, first) = (unsafe { Star::new(&arcs, sets, 0..degree) }, first as usize);
            let sift = |isa| {
                let (Sifted { present, unwanted, seen }, arc) =
                    (star.sift(isa, first, triples, members, &seen), star.arc(first));
                let Picked { triples, sets } = star.pick(isa, first, present);
                let picked =
                    triples.into_iter().zip(sets.map(|set| set as Members)).take(present.count_ones() as usize);
                let equal = star.equal_to(isa, first, arc.triple, arc.to);
                ([u32::MAX, unwanted, seen, equal].map(|arcs| present & arcs), picked.collect::<Vec<_>>())
            };
            assert_eq!(sift(Isa::best()), sift(Isa::PORTABLE));
        }
    }
}
