//! Copying, filling and cloning, and the slices that keep long runs of them from delaying a handshake.

use std::ops::Range;
use std::ptr;
use std::sync::atomic::Ordering::Release;

use trestle_barriers::object::{ARRAY_DATA_OFFSET, FIELDS_OFFSET, REF_SIZE};
use trestle_barriers::{Ref, RegionId, Violation};

use super::Mutator;
use crate::Shape;
use crate::object::Slot;
use crate::shape::Kind;

/// # Safety
/// The objects are live, and the bytes named lie within them. As for single accesses, a null object makes
/// the offset of a primitive an address.
#[expect(clippy::missing_safety_doc, reason = "the methods share one contract")]
impl Mutator {
    /// The most bytes that a bulk operation should handle between two polls.
    pub const SLICE_BYTES: usize = 64 << 10;

    /// Calls `work` on consecutive ranges that cover `0..bytes`, from the end if `backwards`, and polls
    /// between them. A safepoint only if `bytes` exceeds [`SLICE_BYTES`](Self::SLICE_BYTES).
    #[inline]
    pub fn in_slices<E>(
        &self,
        bytes: usize,
        backwards: bool,
        mut work: impl FnMut(Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        let slices = bytes.div_ceil(Self::SLICE_BYTES);
        for turn in 0..slices {
            if turn > 0 {
                self.poll();
            }
            let start = if backwards { slices - 1 - turn } else { turn } * Self::SLICE_BYTES;
            work(start..bytes.min(start + Self::SLICE_BYTES))?;
        }
        Ok(())
    }

    /// Copies primitives, as `memmove` does. Not a safepoint.
    #[inline]
    pub unsafe fn copy_bytes(&self, source: Ref, from: usize, target: Ref, to: usize, bytes: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            self.write(target, to, bytes, |at| ptr::copy(self.body(source).wrapping_add(from), at, bytes));
        }
    }

    /// Sets primitives to `byte`. Not a safepoint.
    #[inline]
    pub unsafe fn fill_bytes(&self, target: Ref, to: usize, bytes: usize, byte: u8) {
        // SAFETY: the caller's promise.
        unsafe { self.write(target, to, bytes, |at| at.write_bytes(byte, bytes)) }
    }

    /// Copies `count` references between byte offsets, as `memmove` does, with the barriers. It stops at
    /// the first that is refused. Not a safepoint.
    #[inline]
    pub unsafe fn copy_refs(
        &self,
        source: Ref,
        from: usize,
        target: Ref,
        to: usize,
        count: usize,
    ) -> Result<(), Violation> {
        // SAFETY: the caller's promise. Moving aligned words in bulk never splits one.
        unsafe {
            if self.copies_plainly(source, target) {
                self.copy_with_references(source, from, target, to, count * REF_SIZE);
                return Ok(());
            }
            let copy = |i| self.copy_ref(source, from + i * REF_SIZE, target, to + i * REF_SIZE);
            if source == target && from < to {
                (0..count).rev().try_for_each(copy)
            } else {
                (0..count).try_for_each(copy)
            }
        }
    }

    /// Gives `target`, which is new and has the shape and length of `source`, the same contents. A
    /// safepoint if they are arrays longer than a slice.
    pub unsafe fn copy_contents(&self, source: Ref, target: Ref) -> Result<(), Violation> {
        // SAFETY: the caller's promise.
        unsafe {
            let (shape, size) = (Shape::of(source), self.size_of(source));
            if shape.is_array() {
                return self.in_slices(size - ARRAY_DATA_OFFSET, false, |slice| {
                    let at = ARRAY_DATA_OFFSET + slice.start;
                    if shape.kind == Kind::ReferenceArray {
                        return self.copy_refs(source, at, target, at, slice.len() / REF_SIZE);
                    }
                    self.copy_bytes(source, at, target, at, slice.len());
                    Ok(())
                });
            }
            let is_ageless = || self.heap.cars.written.is_none() || self.is_young(target);
            if self.copies_plainly(source, target) && !self.is_marking() && is_ageless() {
                self.copy_bytes(source, FIELDS_OFFSET, target, FIELDS_OFFSET, size - FIELDS_OFFSET);
                return Ok(());
            }
            let tail = shape.trailing_references(|| self.array_length(source) as u32);
            (FIELDS_OFFSET..size).step_by(REF_SIZE).try_for_each(|at| {
                if shape.references().contains(&(at as u32)) || tail.contains(&at) {
                    return self.copy_ref(source, at, target, at);
                }
                self.store(target, at, self.load::<u64>(source, at));
                Ok(())
            })
        }
    }

    /// Moves references within the heap, and then does the barrier's work for them all. Another thread that reads
    /// one meanwhile holds it no more firmly than if it had read the source.
    #[inline]
    unsafe fn copy_with_references(&self, source: Ref, from: usize, target: Ref, to: usize, bytes: usize) {
        let slots = target.address() + to..target.address() + to + bytes;
        // SAFETY: the caller's promise.
        unsafe { self.copy_bytes(source, from, target, to, bytes) };
        if !self.is_marking() {
            return self.log_written(target, slots);
        }
        // While a cycle reads the log nothing may be added to it, and no value is young then. An entry that waited
        // in this thread would hide the other slots of its word.
        for slot in slots.step_by(REF_SIZE) {
            // SAFETY: the caller's promise.
            let value = unsafe { Slot::at(slot) }.get();
            if self.is_young(value) {
                self.log_written(target, slot..slot + REF_SIZE);
            }
            self.keep_alive(value);
        }
    }

    /// Whether no reference that `source` can hold breaks a rule, or has to be seen, on its way into `target`.
    #[inline]
    fn copies_plainly(&self, source: Ref, target: Ref) -> bool {
        let in_heap = |object: Ref| object.region() == RegionId::HEAP;
        self.plain_copies && !self.orders.get().tracking && in_heap(source) && in_heap(target)
    }

    /// Goes straight to the barrier's slow path, since a trap for each element would cost far more.
    #[inline]
    unsafe fn copy_ref(&self, source: Ref, from: usize, target: Ref, to: usize) -> Result<(), Violation> {
        // SAFETY: the caller's promise.
        unsafe {
            let value = self.load_ref(source, from)?;
            if !value.is_null() {
                self.barrier_slow(target, to, value)?;
            }
            self.put(target, to, value, Release);
        }
        Ok(())
    }
}
