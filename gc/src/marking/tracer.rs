//! The places at which a plan's layout enters the marker's inner loop, which is compiled once for each.

use std::ops::Range;

use trestle_barriers::Ref;

use super::Grey;
use super::scan::{Marks, Progress, Scan};
use crate::object::Layout;
use crate::packet::Packet;
use crate::space::LineMarker;

/// How the marker gets at objects. The defaults suit objects that lie in the cars, where references point.
pub(crate) trait Tracing: Sync {
    const LAYOUT: Layout = Layout::Direct;

    /// The reference through which an object's header may be written.
    #[inline(always)]
    fn writable(&self, object: Ref) -> Ref {
        object
    }

    /// Says that the marker is about to read the reference at this address.
    #[inline(always)]
    fn before_read(&self, _slot: usize) {}

    /// Keeps these `bytes` of a live object from being freed, and says how many of them never move.
    ///
    /// # Safety
    /// The object is in the heap, `body` is where its offsets count from, and it has those bytes.
    #[inline(always)]
    unsafe fn keep(&self, lines: LineMarker<'_>, _object: Ref, body: usize, bytes: Range<usize>) -> usize {
        // SAFETY: the caller's promise.
        unsafe { lines.mark(body + bytes.start, bytes.end - bytes.start) };
        0
    }
}

/// [`Tracing`] with its defaults.
pub(crate) struct Direct;

impl Tracing for Direct {}

/// The inner loop for one [`Tracing`]. Choosing it costs one indirect call for each step.
pub(crate) trait Tracer: Sync {
    fn layout(&self) -> Layout;

    /// See [`Tracing::before_read`].
    fn announce(&self, slot: usize);

    /// See [`Scan::run`].
    unsafe fn scan(
        &self,
        marks: Marks<'_>,
        stack: &mut Vec<Grey>,
        unusual: &mut Packet<Ref>,
        budget: usize,
    ) -> Progress;
}

impl<T: Tracing> Tracer for T {
    fn layout(&self) -> Layout {
        T::LAYOUT
    }

    fn announce(&self, slot: usize) {
        self.before_read(slot);
    }

    unsafe fn scan(
        &self,
        marks: Marks<'_>,
        stack: &mut Vec<Grey>,
        unusual: &mut Packet<Ref>,
        budget: usize,
    ) -> Progress {
        // SAFETY: the caller's promise.
        unsafe { Scan::run(self, marks, stack, unusual, budget) }
    }
}
