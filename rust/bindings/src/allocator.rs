//! Huge pages for large buffers, which Linux often gives only on request.
//!
//! They spare most page faults, and most misses of the address cache in tables that are read at random.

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
