//! The half of a plan that threads call. None of it is on a fast path.

use std::ops::Range;

use trestle_barriers::Ref;

use super::Mutator;
use crate::marking::{Direct, Tracer};
use crate::space::Cars;

/// Where a new object goes.
pub(crate) struct Placement {
    /// What references to it will point at.
    pub address: usize,
    /// What its offsets will count from.
    pub body: usize,
}

/// A plan's answer to a thread that wants an object to stay where it is.
pub(crate) enum Pinning {
    /// The object never moves.
    Needless,
    /// It stays until it is [unpinned](Plan::unpin).
    Granted,
    /// It is on the move, so ask again.
    Later,
}

/// A collector's spaces, its allocator and its layout. The defaults keep whole objects in the cars, unmoved.
pub(crate) trait Plan: Sync {
    /// The space that references into the heap point at.
    fn cars(&self) -> &Cars;

    /// How references lead to objects.
    fn tracer(&self) -> &dyn Tracer {
        &Direct
    }

    /// Whether there are cycles at all.
    fn collects(&self) -> bool {
        true
    }

    /// Zeroed room for an object of `size` bytes. A safepoint, but none comes between finding the room and
    /// returning.
    fn place(&self, mutator: &Mutator, size: usize) -> Option<Placement> {
        mutator.place_in_cars(size).map(|address| Placement { address, body: address })
    }

    /// How many of the heap's `max_bytes` are in use.
    fn used(&self, max_bytes: usize) -> usize {
        self.cars().used().min(max_bytes)
    }

    /// Backs this share of the spaces other than the cars.
    fn pre_touch(&self, _share: f64) {}

    /// Returns what is free beyond this share of those spaces, calling `between` its steps.
    fn release_beyond(&self, _share: f64, _between: &dyn Fn()) {}

    /// Lets `write` change `bytes` of an object, at the address that it is given. This is called only while
    /// threads are [told](super::Orders::moving) that objects move.
    ///
    /// # Safety
    /// The object is live and in the heap, and has those bytes.
    unsafe fn write_while_moving(&self, object: Ref, bytes: Range<usize>, write: &mut dyn FnMut(*mut u8)) {
        // SAFETY: the caller's promise.
        write((unsafe { self.tracer().layout().body(object) } + bytes.start) as *mut u8);
    }

    /// Asks that an object stay where it is.
    ///
    /// # Safety
    /// The object is live and in the heap.
    unsafe fn pin(&self, _object: Ref) -> Pinning {
        Pinning::Needless
    }

    /// Ends one pin that was granted.
    ///
    /// # Safety
    /// As for [`pin`](Self::pin).
    unsafe fn unpin(&self, _object: Ref) {}

    /// Keeps an object in the heap at its address for good.
    fn fix(&self, _object: Ref) {}

    /// Sees that `value`, which is in the heap, is about to be stored into `slot`. This is called only while threads
    /// are [told](super::Orders::tracking) that objects are going to move.
    fn track(&self, _slot: usize, _value: Ref) {}

    /// Says that what survives the next cycle will live as long as the program.
    fn expect_static_survivors(&self) {}
}
