//! Lending an array's elements to native code, which reads and writes them with no barrier, and in system calls.

use std::time::Instant;

use trestle_barriers::{Ref, RegionId};

use super::Mutator;
use crate::heap::Pinning;
use crate::statistics::Cause;
use crate::sync::Backoff;

impl Mutator {
    /// An address that `object`'s offsets count from, and through which its primitives may be read and written
    /// until this thread [unpins](Self::unpin) it. Meanwhile the thread should not block, and it cannot wait for a
    /// collection. A safepoint.
    ///
    /// # Safety
    /// `object` is rooted.
    pub unsafe fn pin(&self, object: Ref) -> *mut u8 {
        // SAFETY: the caller's promise.
        let body = || unsafe { self.body(object) };
        if object.region() != RegionId::HEAP {
            return body();
        }
        // SAFETY: the caller's promise.
        let ask = || unsafe { self.heap.plan.pin(object) };
        let answer = match ask() {
            Pinning::Later => self.await_pin(ask),
            answer => answer,
        };
        if let Pinning::Granted = answer {
            self.pinned.borrow_mut().push(object);
        }
        body().wrapping_add(self.heap.cars.alias_offset())
    }

    #[cold]
    fn await_pin(&self, ask: impl Fn() -> Pinning) -> Pinning {
        let (start, mut backoff) = (Instant::now(), Backoff::new());
        loop {
            self.while_safe(|| backoff.wait());
            if let answer @ (Pinning::Needless | Pinning::Granted) = ask() {
                self.record_pause(Cause::Stall, start);
                return answer;
            }
        }
    }

    /// Ends one of this thread's [pins](Self::pin) of `object`, if it has one.
    pub fn unpin(&self, object: Ref) {
        let mut pinned = self.pinned.borrow_mut();
        if let Some(place) = pinned.iter().rposition(|&it| it == object) {
            // SAFETY: a pinned object is a root.
            unsafe { self.heap.plan.unpin(pinned.swap_remove(place)) };
        }
    }

    pub(super) fn unpin_all(&self) {
        let pinned = self.pinned.borrow().clone();
        pinned.into_iter().for_each(|object| self.unpin(object));
    }

    /// Whether a cycle could be waiting for this thread.
    pub(super) fn has_pins(&self) -> bool {
        !self.pinned.borrow().is_empty()
    }
}
