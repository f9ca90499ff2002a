//! Sparing page faults on Linux.
//!
//! Large buffers ask for huge pages, which are often given only on request. They also spare most misses of the address
//! cache in tables that are read at random.

use std::alloc::{GlobalAlloc, Layout, System};

/// Twice a huge page, so that one fits whatever the alignment.
const LARGE: usize = 4 << 20;

const PAGE: usize = 4096;

#[global_allocator]
static ALLOCATOR: Advising = Advising;

struct Advising;

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        // Whole pages, since advice on a part of a mapping would split it, and it could then grow only by copying.
        let before = block.addr() % PAGE;
        // SAFETY: this advice changes no contents, and a refusal does no harm.
        unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every call goes to the system's allocator, and its answer comes back unchanged.
unsafe impl GlobalAlloc for Advising {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's duties are the same.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's duties are the same.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's duties are the same.
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's duties are the same.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work` while glibc keeps freed buffers for reuse, even if the environment has told it not to.
///
/// Dask does so for its workers, and a search then spends a sixteenth of its time on faults. The settings are put back
/// afterwards. If that cuts into the work of another thread, it costs only time.
#[cfg(target_env = "gnu")]
pub fn keeping_buffers<R>(work: impl FnOnce() -> R) -> R {
    /// glibc's own first threshold for mapping a buffer, and the most that it raises it to.
    const MAPPED: [i32; 2] = [128 << 10, 32 << 20];
    let setting = |name| std::env::var(name).ok()?.parse::<i32>().ok();
    let Some(trimmed) = setting("MALLOC_TRIM_THRESHOLD_") else { return work() };
    let set = |trimmed, mapped| {
        // SAFETY: these settings change only when memory goes back to the system.
        unsafe { (libc::mallopt(libc::M_TRIM_THRESHOLD, trimmed), libc::mallopt(libc::M_MMAP_THRESHOLD, mapped)) };
    };
    set(2 * MAPPED[1], MAPPED[1]);
    let result = work();
    set(trimmed, setting("MALLOC_MMAP_THRESHOLD_").unwrap_or(MAPPED[0]));
    result
}
