//! Loads and stores of references, with their barriers.
//!
//! While marking, every reference that is stored anywhere is shaded, so no scanned object comes to hold a
//! white one. The holder's colour is not consulted: on several cores the marker could scan the holder
//! between that test and the store.
//!
//! With generations, a slot is logged when a young reference is stored into it, unless its holder is young too. The
//! marker leaves young objects alone, so that test has no race.

use std::ops::Range;
use std::sync::atomic::Ordering::{self, Release, SeqCst};

use trestle_barriers::counters::Event;
use trestle_barriers::{Duty, Ref, RegionId, Tint, Violation};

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
        if duty != Duty::None {
            // SAFETY: the caller's promise. Where the slot's address is kept, bodies do not move meanwhile.
            let slot = unsafe { self.body(holder) } as usize + offset;
            if duty == Duty::Remember {
                self.barrier.count(Event::RootAdded, self.heap.remembered.insert(slot).into());
            } else if self.heap.cars.written.is_some() && self.is_young(value) {
                self.log_written(holder, slot..slot + size_of::<Ref>());
            }
            if self.orders.get().tracking {
                self.heap.plan.track(slot, value);
            }
            self.keep_alive(value);
        }
        if let Some(start) = trapped.filter(|_| duty != Duty::None) {
            self.record_pause(Cause::Trap, start);
        }
        Ok(())
    }

    /// Logs slots of `holder`, which is in the heap, that may come to hold young references.
    #[inline]
    pub(super) fn log_written(&self, holder: Ref, slots: Range<usize>) {
        if let Some(written) = self.heap.cars.written.as_ref().filter(|_| !self.is_young(holder)) {
            written.insert(slots, &mut self.written.borrow_mut());
        }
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
        if let Some(white) = self.whiteness(object) {
            self.shade(object, white);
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
        if let Some(white) = self.whiteness(object) {
            if self.orders.get().judged.contains(white) && !self.heap.marking.termination.try_revive(strength)
            {
                return Ref::NULL;
            }
            self.shade(object, white);
        }
        object
    }

    /// Whether a reference object, from which `referent` was just read, refers to `candidate`. Asking does not
    /// keep the referent alive.
    #[inline]
    pub fn refers_to(&self, referent: Ref, strength: Strength, candidate: Ref) -> bool {
        let is_judged =
            || self.whiteness(referent).is_some_and(|white| self.orders.get().judged.contains(white));
        let is_as_good_as_cleared = || is_judged() && self.heap.marking.termination.has_condemned(strength);
        referent == candidate || (candidate.is_null() && is_as_good_as_cleared())
    }

    /// Takes the list of references that wait to be enqueued, linked by their `discovered` fields.
    pub fn take_pending_references(&self) -> Ref {
        let head = self.heap.pending.take();
        self.keep_alive(head);
        head
    }

    /// The tint of an object in the heap.
    #[inline]
    fn tint_of(&self, object: Ref) -> Option<Tint> {
        // SAFETY: a heap object's memory is not reused until every thread has passed a safepoint.
        (object.region() == RegionId::HEAP).then(|| unsafe { object.header() }.tint())
    }

    #[inline]
    pub(super) fn is_young(&self, object: Ref) -> bool {
        self.tint_of(object).is_some_and(|tint| self.barrier.is_young(tint))
    }

    /// The tint of an object that the barrier has to shade.
    #[inline]
    fn whiteness(&self, object: Ref) -> Option<Tint> {
        self.is_marking()
            .then(|| self.tint_of(object))?
            .filter(|&tint| self.orders.get().shade.contains(tint))
    }

    #[inline(never)]
    fn shade(&self, object: Ref, white: Tint) {
        // SAFETY: as in `tint_of`.
        unsafe { object.header() }.set_tint(white.shaded());
        self.barrier.count(Event::Greyed, 1);
        self.note_grey(object);
    }
}
