//! Recursion whose depth follows the input.

/// No function takes more stack than this between two calls of [`deeper`].
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

/// Makes a recursive call, on a new segment of stack if this one is nearly full. Depth is then bounded by memory
/// alone, on any thread. Every recursion that no constant bounds goes through here, or is a loop instead.
#[inline]
pub fn deeper<R>(call: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, call)
}

#[cfg(test)]
mod tests {
    use super::deeper;

    #[test]
    fn a_million_levels_fit_on_a_small_thread() {
        fn depth(left: u32) -> u32 {
            if left == 0 { 0 } else { deeper(|| std::hint::black_box(depth(left - 1))) + 1 }
        }
        assert_eq!(depth(1_000_000), 1_000_000);
    }
}
