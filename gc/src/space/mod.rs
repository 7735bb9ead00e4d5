//! The memory that objects live in.

mod annex;
mod bitmap;
mod cars;
mod footprint;
mod immortal;
mod lines;
mod salts;
mod sweep;
mod table;

pub(crate) use bitmap::members;
pub(crate) use cars::{Cars, Claim};
pub(crate) use immortal::Immortal;
pub(crate) use lines::{Epoch, Holes, LINE_SIZE, LineMarker};
pub(crate) use sweep::Scrub;
pub(crate) use table::Table;

/// The bytes in a huge page.
pub(crate) const HUGE_PAGE_SIZE: usize = 2 << 20;

/// Zeroes memory.
///
/// # Safety
/// The range is mapped, and nobody else is using it.
#[inline]
pub(crate) unsafe fn zero(range: std::ops::Range<usize>) {
    // SAFETY: the caller's promise.
    unsafe { (range.start as *mut u8).write_bytes(0, range.len()) }
}

/// Asks for huge pages, which spare the allocator page faults and the marker TLB misses. The system is free
/// to refuse.
pub(crate) fn prefer_huge_pages(range: std::ops::Range<usize>) {
    // SAFETY: this advice changes no contents.
    unsafe { libc::madvise(range.start as *mut _, range.len(), libc::MADV_HUGEPAGE) };
}
