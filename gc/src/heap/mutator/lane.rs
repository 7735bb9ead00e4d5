//! Bump buffers, and the lanes that lead them from hole to hole.

use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::cell::{Cell, RefCell};
use std::ops::Range;

use crate::space::{Cars, Claim, Epoch, zero};

const CACHE_LINE: usize = 64;
/// How many cache lines of the next hole are fetched while this one is filled. The processor cannot guess where it is.
const PREFETCHED: usize = 8;

/// Zeroed memory that belongs to one thread.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Buffer {
    pub cursor: Cell<usize>,
    pub limit: Cell<usize>,
    /// The limit for objects whose shape has a keeper. It is zero while marking and outside the heap, which
    /// sends them to the slow path, where the keeper is seen to.
    pub kept_limit: Cell<usize>,
    /// The bytes put into the buffer, less those taken out unused. As buffers swap their contents, only the sum
    /// over all of a thread's means anything.
    issued: Cell<isize>,
}

impl Buffer {
    #[inline]
    pub(crate) fn bump(&self, size: usize) -> Option<usize> {
        let start = self.cursor.get();
        (start + size <= self.limit.get()).then(|| self.cursor.replace(start + size))
    }

    #[inline]
    pub(crate) fn room(&self) -> usize {
        self.limit.get() - self.cursor.get()
    }

    #[inline]
    pub(crate) fn reset(&self, memory: Range<usize>, admit_kept: bool) {
        self.issue(memory.len() as isize - self.room() as isize);
        self.cursor.set(memory.start);
        self.limit.set(memory.end);
        self.admit_kept(admit_kept);
    }

    #[inline]
    pub(super) fn admit_kept(&self, admit: bool) {
        self.kept_limit.set(if admit { self.limit.get() } else { 0 });
    }

    #[inline]
    pub(crate) fn issue(&self, bytes: isize) {
        self.issued.set(self.issued.get() + bytes);
    }

    /// This buffer's share of what its thread has allocated.
    pub(super) fn allocated(&self) -> isize {
        self.issued.get() - self.room() as isize
    }

    /// Empties the buffer, and returns what was left in it.
    #[inline]
    pub(super) fn take(&self) -> Range<usize> {
        self.issue(-(self.room() as isize));
        self.kept_limit.set(0);
        self.cursor.take()..self.limit.take()
    }

    #[inline]
    pub(super) fn swap(&self, other: &Self) {
        self.cursor.swap(&other.cursor);
        self.limit.swap(&other.limit);
        self.kept_limit.swap(&other.kept_limit);
    }
}

/// A buffer, and the car whose holes refill it.
#[derive(Default)]
#[repr(C)]
pub(super) struct Lane {
    pub buffer: Buffer,
    claim: RefCell<Option<Claim>>,
}

impl Lane {
    /// Takes the car's next hole of at least `size` bytes, zeroed and marked with `epoch`. Smaller holes
    /// before it are passed over.
    ///
    /// Zeroing one hole at a time leaves it in the first-level cache for the objects that are about to fill it.
    #[inline]
    pub(super) fn next_hole(&self, cars: &Cars, size: usize, epoch: Epoch) -> Option<Range<usize>> {
        let mut claim = self.claim.borrow_mut();
        let claim = claim.as_mut()?;
        let (car, hole) = (Cars::address(claim.car), claim.holes.find(|hole| hole.len() >= size)?);
        if let Some(next) = claim.holes.start() {
            // SAFETY: a prefetch cannot fault.
            (0..PREFETCHED).for_each(|line| unsafe {
                _mm_prefetch::<_MM_HINT_T0>((car + next + line * CACHE_LINE) as *const i8)
            });
        }
        // A car can be claimed between marking and its sweep.
        cars.salts.clear(claim.car, hole.clone());
        cars.lines.mark_hole(claim.car, hole.clone(), epoch);
        let hole = car + hole.start..car + hole.end;
        if !claim.is_blank {
            // SAFETY: this thread has claimed the car, and no live object overlaps a hole.
            unsafe { zero(hole.clone()) };
        }
        Some(hole)
    }

    pub(super) fn has_holes(&self) -> bool {
        self.claim.borrow().as_ref().is_some_and(|claim| claim.holes.start().is_some())
    }

    /// Gives up the car, if any, for another, if any.
    pub(super) fn change_car(&self, cars: &Cars, next: Option<Claim>) {
        if let Some(Claim { car, count, .. }) = self.claim.replace(next) {
            cars.retire(car..car + count);
        }
    }
}
