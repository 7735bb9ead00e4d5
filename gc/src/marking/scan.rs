//! The marker's inner loop.
//!
//! Its cost is in cache misses, so it puts references on the stack without looking at their objects, and
//! passes them through a short queue, prefetching each as it enters. By the time one leaves the queue its
//! header has arrived. Two markers may both scan an object; that wastes a little work and harms nothing.

use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::mem;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::atomic::{AtomicU32, AtomicUsize};

use trestle_barriers::object::{ARRAY_DATA_OFFSET, ARRAY_LENGTH_OFFSET, REF_SIZE};
use trestle_barriers::{Ref, RegionId};

use super::{Grey, Palette, Tracing};
use crate::Shape;
use crate::packet::Packet;
use crate::shape::Kind;
use crate::space::{LINE_SIZE, LineMarker};

/// How many objects are being prefetched at a time.
const QUEUE_LENGTH: usize = 16;
/// The bytes of a reference array that are scanned at a time.
const REFERENCE_SLICE: usize = 256 * REF_SIZE;
/// The bytes of a primitive array whose lines are marked at a time.
const PRIMITIVE_SLICE: usize = 1024 * LINE_SIZE;
/// Marking the lines of this many bytes counts as one unit of work.
const BYTES_PER_WORK: usize = 16 * LINE_SIZE;

/// The most entries that a step adds to its stack. A unit of work adds at most one, net of the one that it took off.
pub(super) const fn room_for(budget: usize) -> usize {
    budget + REFERENCE_SLICE / REF_SIZE + QUEUE_LENGTH
}

/// What a cycle marks headers and lines with.
#[derive(Clone, Copy)]
pub(crate) struct Marks<'a> {
    pub palette: Palette,
    pub lines: LineMarker<'a>,
}

/// What one step has done.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    /// The objects and references visited.
    pub work: usize,
    /// The bytes of the objects blackened.
    pub bytes: usize,
    /// Those of the bytes that never move.
    pub fixed_bytes: usize,
}

/// # Safety
/// The object with this body has a length.
#[inline(always)]
unsafe fn length_at(body: usize) -> u32 {
    // SAFETY: the caller's promise.
    unsafe { &*((body + ARRAY_LENGTH_OFFSET) as *const AtomicU32) }.load(Relaxed)
}

/// The state of one step. Nothing takes its address, so it lives in registers.
pub(super) struct Scan<'a, T> {
    tracing: &'a T,
    palette: Palette,
    lines: LineMarker<'a>,
    /// The end of the stack, beyond which there is room for all that the step can push.
    top: *mut Grey,
    /// The keeper that was last put on the stack, which need not be put there again.
    last_keeper: Ref,
    progress: Progress,
    /// The work at which the step ends.
    budget: usize,
}

impl<T: Tracing> Scan<'_, T> {
    /// Blackens objects from `stack` until `budget` work is done. Deferred objects go to `unusual`. So do instances
    /// that are not compact, whose references are left for the caller to follow. The step ends if that fills up.
    ///
    /// # Safety
    /// Nothing on the stack has been freed, and the layout is the heap's.
    pub(super) unsafe fn run(
        tracing: &T,
        Marks { palette, lines }: Marks<'_>,
        stack: &mut Vec<Grey>,
        unusual: &mut Packet<Ref>,
        budget: usize,
    ) -> Progress {
        assert!(stack.capacity() - stack.len() >= room_for(budget), "no room for a step");
        let mut queue = [Grey::default(); QUEUE_LENGTH];
        let (bottom, mut entered, mut left) = (stack.as_mut_ptr(), 0, 0);
        // SAFETY: `top` stays within the stack's capacity, and all below it is initialised. A prefetch cannot
        // fault. The rest is the caller's promise.
        unsafe {
            let (top, last_keeper, progress) = (bottom.add(stack.len()), Ref::NULL, Progress::default());
            let mut scan = Scan { tracing, palette, lines, top, last_keeper, progress, budget };
            while scan.progress.work < scan.budget {
                while entered - left < QUEUE_LENGTH && scan.top != bottom {
                    scan.top = scan.top.sub(1);
                    _mm_prefetch::<_MM_HINT_T0>((*scan.top).target().address() as *const i8);
                    queue[entered % QUEUE_LENGTH] = *scan.top;
                    entered += 1;
                }
                if left == entered {
                    break;
                }
                scan.visit(queue[left % QUEUE_LENGTH], unusual);
                left += 1;
            }
            stack.set_len(scan.top.offset_from_unsigned(bottom));
            stack.extend((left..entered).map(|index| queue[index % QUEUE_LENGTH]));
            scan.progress
        }
    }

    #[inline(always)]
    unsafe fn visit(&mut self, grey: Grey, unusual: &mut Packet<Ref>) {
        let (object, slice) = (grey.target(), grey.slice());
        self.progress.work += 1;
        // SAFETY: the object is not yet freed, and its shape says truly where its references are.
        unsafe {
            let tint = object.header().tint();
            if self.palette.ignored.contains(tint) && slice == 0 {
                if self.palette.deferred.contains(tint) {
                    self.set_aside(object, unusual);
                }
                return;
            }
            let shape = Shape::of(object);
            self.tracing.writable(object).header().set_colour(self.palette.black);
            let keeper = shape.keeper();
            if !keeper.is_null() && mem::replace(&mut self.last_keeper, keeper) != keeper {
                self.reach(keeper);
            }
            let body = T::LAYOUT.body(object);
            match shape.kind {
                Kind::Compact => self.scan_instance(object, shape, body),
                Kind::PrimitiveArray | Kind::ReferenceArray => self.scan_array(object, shape, body, slice),
                Kind::Wide | Kind::Reference(_) | Kind::Tailed => {
                    self.count(object, body, 0..shape.size_with(|| length_at(body)));
                    let trailing = shape.trailing_references(|| length_at(body));
                    self.progress.work += shape.references().len() + trailing.len() / REF_SIZE;
                    self.set_aside(object, unusual);
                }
            }
        }
    }

    #[inline(always)]
    fn set_aside(&mut self, object: Ref, unusual: &mut Packet<Ref>) {
        unusual.push(object);
        if unusual.is_full() {
            self.budget = 0;
        }
    }

    #[inline(always)]
    unsafe fn scan_instance(&mut self, object: Ref, shape: &Shape, body: usize) {
        let mut references = shape.near_references;
        // SAFETY: the shape is the object's.
        unsafe {
            self.count(object, body, 0..shape.size());
            while references != 0 {
                self.follow(body + references.trailing_zeros() as usize * REF_SIZE);
                references &= references - 1;
            }
        }
    }

    #[inline(always)]
    unsafe fn scan_array(&mut self, array: Ref, shape: &Shape, body: usize, slice: usize) {
        let has_references = shape.kind == Kind::ReferenceArray;
        let span = if has_references { REFERENCE_SLICE } else { PRIMITIVE_SLICE };
        // SAFETY: every array has a length there, and the slice is within the array.
        unsafe {
            let size = shape.array_size(length_at(body) as usize);
            let (start, end) = (slice * span, size.min((slice + 1) * span));
            self.push_if(end < size, Grey::rest(array, slice + 1));
            self.count(array, body, start..end);
            self.progress.work += (end - start) / BYTES_PER_WORK;
            let mut offset = start.max(ARRAY_DATA_OFFSET);
            while has_references && offset < end {
                self.follow(body + offset);
                offset += REF_SIZE;
            }
        }
    }

    /// Accounts for the live bytes at these offsets.
    #[inline(always)]
    unsafe fn count(&mut self, object: Ref, body: usize, bytes: Range<usize>) {
        self.progress.bytes += bytes.end - bytes.start;
        // SAFETY: the bytes are a heap object's.
        self.progress.fixed_bytes += unsafe { self.tracing.keep(self.lines, object, body, bytes) };
    }

    #[inline(always)]
    unsafe fn follow(&mut self, slot: usize) {
        self.progress.work += 1;
        self.tracing.before_read(slot);
        // SAFETY: the caller passes the address of a reference, and the work has been counted.
        unsafe { self.reach(Ref::from_address((*(slot as *const AtomicUsize)).load(Acquire))) };
    }

    #[inline(always)]
    unsafe fn reach(&mut self, object: Ref) {
        // SAFETY: as for the callee.
        unsafe { self.push_if(object.region() == RegionId::HEAP, Grey::object(object)) };
    }

    /// It has no branch, since whether a reference is null is hard to predict.
    #[inline(always)]
    unsafe fn push_if(&mut self, wanted: bool, grey: Grey) {
        // SAFETY: room was reserved for the step.
        unsafe {
            self.top.write(grey);
            self.top = self.top.add(usize::from(wanted));
        }
    }
}
