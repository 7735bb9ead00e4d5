//! The C allocator, for memory that changes hands with native code.

use libc::{M_MMAP_THRESHOLD, M_TRIM_THRESHOLD};
pub use libc::{free, malloc, malloc_usable_size as usable_size, realloc};

use crate::arch::HUGE_PAGE_SIZE as HUGE_PAGE;
use crate::memory::prefer_huge_pages;

/// How much the arena grows by. Only the pages that come to be used take memory.
const GROWTH: usize = 24 << 20;
/// From this size on a block gets a mapping of its own, which goes back to the system when it is freed.
const LARGE_BLOCK: usize = 256 << 10;

/// Grows the calling thread's arena in one step, and has it go on in huge pages, ahead of a burst of small
/// blocks. Left alone, glibc grows it by one page at a time, each with an `mprotect` and a page fault.
pub fn grow_arena() {
    // SAFETY: the block is ours from `malloc` on, and the advice covers only pages inside it.
    unsafe {
        libc::mallopt(M_MMAP_THRESHOLD, (GROWTH + HUGE_PAGE) as i32);
        libc::mallopt(M_TRIM_THRESHOLD, (GROWTH + HUGE_PAGE) as i32);
        let block = libc::malloc(GROWTH);
        if !block.is_null() {
            let gap = block.addr().next_multiple_of(HUGE_PAGE) - block.addr();
            prefer_huge_pages(block.addr() + gap..block.addr() + gap + GROWTH - HUGE_PAGE);
            // The gap stays allocated and untouched, so that the next block starts on a huge page.
            std::hint::black_box(libc::realloc(block, gap));
        }
        libc::mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK as i32);
    }
}
