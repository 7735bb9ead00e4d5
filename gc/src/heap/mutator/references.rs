//! Loads and stores of references, with their barriers.
//!
//! While marking, every reference that is stored anywhere is shaded, so no scanned object comes to hold a
//! white one. The holder's colour is not consulted: on several cores the marker could scan the holder
//! between that test and the store.

use std::sync::atomic::Ordering::{self, Acquire, Release, SeqCst};

use trestle_barriers::counters::Event;
use trestle_barriers::{Colour, Duty, Ref, RegionId, Violation};

use super::{Mutator, Primitive};
use crate::Strength;
use crate::statistics::Cause;

/// None of these is a safepoint. A refused store changes nothing.
///
/// # Safety
/// `holder` is live and has a reference at `offset`. Any other reference is live or null.
#[expect(clippy::missing_safety_doc, reason = "the methods share one contract")]
impl Mutator {
    /// A load that fails only if this is a strict no-heap thread and the value is in the heap. It is
    /// ordered enough for a volatile field.
    #[inline]
    pub unsafe fn load_ref(&self, holder: Ref, offset: usize) -> Result<Ref, Violation> {
        // SAFETY: the caller's promise.
        let value = unsafe { self.load_ref_unchecked(holder, offset) };
        self.barrier.check_load(value).map(|()| value)
    }

    /// A load without the no-heap check, for the VM's own use and for threads known to need none.
    #[inline]
    pub unsafe fn load_ref_unchecked(&self, holder: Ref, offset: usize) -> Ref {
        // SAFETY: the caller's promise.
        Ref::from_address(unsafe { usize::load(self.body(holder).wrapping_add(offset), SeqCst) })
    }

    /// A plain store. It has release order, so a racing reader finds the value's header.
    #[inline]
    pub unsafe fn store_ref(&self, holder: Ref, offset: usize, value: Ref) -> Result<(), Violation> {
        // SAFETY: the caller's promise.
        unsafe {
            self.store_barrier(holder, offset, value).map(|()| self.put(holder, offset, value, Release))
        }
    }

    /// The whole of a plain store whose barrier's fast path has failed.
    pub unsafe fn store_ref_slow(&self, holder: Ref, offset: usize, value: Ref) -> Result<(), Violation> {
        // SAFETY: the caller's promise.
        unsafe { self.barrier_slow(holder, offset, value).map(|()| self.put(holder, offset, value, Release)) }
    }

    /// A volatile store.
    #[inline]
    pub unsafe fn store_ref_volatile(&self, holder: Ref, offset: usize, value: Ref) -> Result<(), Violation> {
        // SAFETY: the caller's promise.
        unsafe { self.store_barrier(holder, offset, value).map(|()| self.put(holder, offset, value, SeqCst)) }
    }

    /// Stores `value`, and returns what was there.
    #[inline]
    pub unsafe fn swap_ref(&self, holder: Ref, offset: usize, value: Ref) -> Result<Ref, Violation> {
        // SAFETY: the caller's promise.
        unsafe {
            self.load_ref(holder, offset)?;
            self.store_barrier(holder, offset, value)?;
            Ok(Ref::from_address(self.swap(holder, offset, value.address())))
        }
    }

    /// Stores `value` if `expected` is there, and returns what was there.
    #[inline]
    pub unsafe fn compare_exchange_ref(
        &self,
        holder: Ref,
        offset: usize,
        expected: Ref,
        value: Ref,
    ) -> Result<Ref, Violation> {
        // SAFETY: the caller's promise.
        let found = Ref::from_address(unsafe {
            self.store_barrier(holder, offset, value)?;
            self.compare_exchange(holder, offset, expected.address(), value.address())
        });
        self.barrier.check_load(found).map(|()| found)
    }

    /// The barrier alone, for a store of `value` that follows before the next safepoint.
    #[inline]
    pub unsafe fn store_barrier(&self, holder: Ref, offset: usize, value: Ref) -> Result<(), Violation> {
        // SAFETY: the caller's promise.
        unsafe {
            if self.barrier.passes(holder, value) { Ok(()) } else { self.barrier_slow(holder, offset, value) }
        }
    }

    #[inline(never)]
    pub(super) unsafe fn barrier_slow(
        &self,
        holder: Ref,
        offset: usize,
        value: Ref,
    ) -> Result<(), Violation> {
        let trapped = self.barrier.take_trap().inspect(|_| self.heap.host.barrier_trapped(self));
        let duty = self.barrier.check(holder, value)?;
        match duty {
            Duty::None => {}
            Duty::Shade => self.keep_alive(value),
            Duty::Remember => {
                // SAFETY: the caller's promise. The holder is outside the heap, so its body never moves.
                let is_new = self.heap.remembered.insert(unsafe { self.body(holder) } as usize + offset);
                self.barrier.count(Event::RootAdded, is_new.into());
                self.keep_alive(value);
            }
        }
        if let Some(start) = trapped.filter(|_| duty != Duty::None) {
            self.record_pause(Cause::Trap, start);
        }
        Ok(())
    }

    #[inline]
    pub(super) unsafe fn put(&self, holder: Ref, offset: usize, value: Ref, order: Ordering) {
        // SAFETY: the caller's promise.
        unsafe { self.write(holder, offset, size_of::<Ref>(), move |at| value.address().store(at, order)) }
    }
}

/// None of these is a safepoint. Each takes a reference that is null or was live at the last one.
impl Mutator {
    /// The barrier for roots: call it before writing `object` into a table that
    /// [`Host::global_roots`](crate::Host::global_roots) visits.
    #[inline]
    pub fn keep_alive(&self, object: Ref) {
        if self.is_white(object) {
            self.shade(object);
        }
    }

    /// The barrier for weak tables: returns `object`, just read from one, or null if the collector has
    /// found it dead and is about to drop the entry.
    #[inline]
    pub fn read_weak(&self, object: Ref) -> Ref {
        self.read_referent(object, Strength::Phantom)
    }

    /// Like [`read_weak`](Self::read_weak), for the referent of a reference object.
    #[inline]
    pub fn read_referent(&self, object: Ref, strength: Strength) -> Ref {
        if self.is_white(object) {
            if !self.heap.marking.termination.try_revive(strength) {
                return Ref::NULL;
            }
            self.shade(object);
        }
        object
    }

    /// Whether a reference object, from which `referent` was just read, refers to `candidate`. Asking does not
    /// keep the referent alive.
    #[inline]
    pub fn refers_to(&self, referent: Ref, strength: Strength, candidate: Ref) -> bool {
        let is_as_good_as_cleared =
            || self.is_white(referent) && self.heap.marking.termination.has_condemned(strength);
        referent == candidate || (candidate.is_null() && is_as_good_as_cleared())
    }

    /// Takes the list of references that wait to be enqueued, linked by their `discovered` fields.
    pub fn take_pending_references(&self) -> Ref {
        let head = self.heap.pending.take();
        self.keep_alive(head);
        head
    }

    #[inline]
    fn is_white(&self, object: Ref) -> bool {
        // SAFETY: a heap object's memory is not reused until every thread has passed a safepoint.
        let colour = || unsafe { object.header() }.colour.load(Acquire);
        self.is_marking() && object.region() == RegionId::HEAP && colour() == self.white.get()
    }

    #[inline(never)]
    fn shade(&self, object: Ref) {
        // SAFETY: as in `is_white`.
        unsafe { object.header() }.set_colour(Colour::Grey);
        self.barrier.count(Event::Greyed, 1);
        self.note_grey(object);
    }
}
