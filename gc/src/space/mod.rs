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
mod written;

pub(crate) use bitmap::members;
pub(crate) use cars::{Cars, Claim};
pub(crate) use immortal::Immortal;
pub(crate) use lines::{Epoch, Holes, LINE_SIZE, LineMarker};
pub(crate) use salts::Salt;
pub(crate) use sweep::{Scrub, Sweep};
pub(crate) use table::Table;
pub(crate) use written::{Entries, Written};

/// Zeroes memory.
///
/// # Safety
/// The range is mapped, and nobody else is using it.
#[inline]
pub(crate) unsafe fn zero(range: std::ops::Range<usize>) {
    // SAFETY: the caller's promise.
    unsafe { (range.start as *mut u8).write_bytes(0, range.len()) }
}
