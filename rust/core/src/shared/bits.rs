//! Bit sets as plain words, and the run-time choice of vector instructions.

use std::sync::OnceLock;

/// The instruction set that a hot loop is compiled for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Isa {
    /// True only if the processor was seen to have every feature of `with_avx2`.
    avx2: bool,
}

impl Isa {
    pub const PORTABLE: Self = Self { avx2: false };

    /// AVX2 where the processor has it, unless the environment sets `GRAPHLODE_PORTABLE`.
    pub fn best() -> Self {
        static BEST: OnceLock<Isa> = OnceLock::new();
        *BEST.get_or_init(|| Self { avx2: has_avx2() && std::env::var_os("GRAPHLODE_PORTABLE").is_none() })
    }

    /// True only if the processor has AVX2.
    #[inline(always)]
    pub fn has_avx2(self) -> bool {
        self.avx2
    }

    /// Runs `work`, which gains only if it and all that it calls are `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is set only after `has_avx2` found the features that `with_avx2` enables.
            return unsafe { with_avx2(work) };
        }
        work()
    }

    /// The same, but `work` is told the instruction set as a constant, so that it need not test it again.
    #[inline(always)]
    pub fn run_as<R>(self, work: impl FnOnce(Self) -> R) -> R {
        if !self.avx2 {
            return work(Self::PORTABLE);
        }
        self.run(
            #[inline(always)]
            || work(Self { avx2: true }),
        )
    }

    /// Whether [`extract`](Self::extract) takes a few cycles, and not a hundred.
    pub(crate) fn extracts_quickly(self) -> bool {
        static IS_EMULATED: OnceLock<bool> = OnceLock::new();
        self.avx2 && !IS_EMULATED.get_or_init(emulates_extract)
    }

    /// The bits of `word` that `mask` selects, packed at the low end.
    #[inline(always)]
    pub fn extract(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `has_avx2` found BMI2.
            return unsafe { std::arch::x86_64::_pext_u64(word, mask) };
        }
        ones(mask).enumerate().fold(0, |packed, (place, bit)| packed | (word >> bit & 1) << place)
    }
}

/// Gives a hot loop a function of its own, so that its values stay in registers, compiled for the best instruction set.
macro_rules! apart {
    (|$isa:pat_param| $work:expr) => {
        $crate::bits::Isa::best().run_as(
            #[inline(always)]
            |$isa| $work,
        )
    };
}
pub(crate) use apart;

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

#[cfg(not(target_arch = "x86_64"))]
fn has_avx2() -> bool {
    false
}

/// AMD's and Hygon's processors before Zen 3 have the instruction, but go through the mask bit by bit.
fn emulates_extract() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        const ZEN_3_FAMILY: u32 = 0x19;
        // SAFETY: every x86-64 processor answers these two questions. Newer compilers know that.
        #[allow(unused_unsafe)]
        let [vendor, model] = [0, 1].map(|leaf| unsafe { std::arch::x86_64::__cpuid(leaf) });
        let family = (model.eax >> 8 & 0xf) + (model.eax >> 20 & 0xff);
        matches!(&vendor.ebx.to_le_bytes(), b"Auth" | b"Hygo") && family < ZEN_3_FAMILY
    }
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Asks for the first `LINES` cache lines of `values`, without waiting for them.
#[inline(always)]
pub fn prefetch<const LINES: usize, T>(values: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..LINES {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has this instruction, and it never faults, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(values.as_ptr().cast::<i8>().wrapping_add(64 * line)) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = values;
}

/// The positions of the set bits of one word, lowest first.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let position = word.trailing_zeros() as usize;
            word &= word - 1;
            position
        })
    })
}

/// The positions of the set bits of a set, lowest first.
#[inline(always)]
pub fn members(words: &[u64]) -> impl Iterator<Item = usize> + Clone {
    words.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| index * 64 + bit))
}

#[inline(always)]
pub fn contains(words: &[u64], position: usize) -> bool {
    words[position / 64] >> (position % 64) & 1 == 1
}

#[inline(always)]
pub fn insert(words: &mut [u64], position: usize) {
    words[position / 64] |= 1 << (position % 64);
}

#[inline(always)]
pub fn remove(words: &mut [u64], position: usize) {
    words[position / 64] &= !(1 << (position % 64));
}

#[inline(always)]
pub fn count(words: &[u64]) -> u32 {
    words.iter().map(|word| word.count_ones()).sum()
}

#[inline(always)]
pub fn count_common(first: &[u64], second: &[u64]) -> u32 {
    first.iter().zip(second).map(|(a, b)| u64::from((a & b).count_ones())).sum::<u64>() as u32
}

#[inline(always)]
pub fn is_subset(small: &[u64], large: &[u64]) -> bool {
    small.iter().zip(large).all(|(a, b)| a & !b == 0)
}
