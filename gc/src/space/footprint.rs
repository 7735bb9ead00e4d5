//! Backing the heap with memory before threads need it, and giving back what they no longer do.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::layout::{CAR_SIZE, PAGE_SIZE};
use trestle_os::arch::HUGE_PAGE_SIZE;

use super::Cars;

const CARS_PER_HUGE_PAGE: usize = HUGE_PAGE_SIZE / CAR_SIZE;

impl Cars {
    /// The bytes from the start of the heap that have ever been in use.
    #[inline]
    pub(crate) fn extent(&self) -> usize {
        (self.frontier() * CAR_SIZE).min(self.capacity())
    }

    /// Backs the first `bytes` now. If the system will not, they are backed when they are touched.
    pub(crate) fn pre_touch(&self, bytes: usize) {
        let bytes = bytes.next_multiple_of(PAGE_SIZE).min(self.capacity());
        self.back(0..bytes);
    }

    /// The extent at which a growing heap has too little backed ahead of it.
    #[inline]
    pub(crate) fn backing_due_at(&self) -> usize {
        match self.backed.load(Relaxed) {
            backed if backed >= self.capacity() => usize::MAX,
            backed => backed.saturating_sub(HUGE_PAGE_SIZE).max(HUGE_PAGE_SIZE / 2),
        }
    }

    /// Whether a thread had better wake the collector to [`back_ahead`](Self::back_ahead).
    #[inline]
    pub(crate) fn is_backing_overdue(&self) -> bool {
        self.extent() > self.backing_due_at()
    }

    /// Whether the collector, being awake, had better [`back_ahead`](Self::back_ahead).
    #[inline]
    pub(crate) fn needs_backing(&self) -> bool {
        self.extent() > HUGE_PAGE_SIZE / 2 && self.extent() + HUGE_PAGE_SIZE > self.backing_due_at()
    }

    /// Backs one more huge page beyond the frontier, which spares an allocating thread the fault.
    pub(crate) fn back_ahead(&self) {
        let beyond = self.extent().next_multiple_of(HUGE_PAGE_SIZE);
        let start = self.backed.load(Relaxed).max(beyond).min(self.capacity());
        let end = (start + HUGE_PAGE_SIZE).min(self.capacity());
        self.back(start..end);
    }

    fn back(&self, offsets: Range<usize>) {
        let _ = self.commit_tables(offsets.end.div_ceil(CAR_SIZE));
        let _ = self.memory.prefault(Self::address(0) + offsets.start..Self::address(0) + offsets.end);
        self.backed.store(offsets.end, Relaxed);
    }

    /// Returns to the system the wholly free huge pages beyond the first `keep` bytes, calling `between`
    /// after each. The cars that are being returned cannot be claimed meanwhile.
    pub(crate) fn release_beyond(&self, keep: usize, mut between: impl FnMut()) {
        for page in keep.div_ceil(HUGE_PAGE_SIZE)..self.extent() / HUGE_PAGE_SIZE {
            let cars = page * CARS_PER_HUGE_PAGE..(page + 1) * CARS_PER_HUGE_PAGE;
            if self.free.take_all(cars.clone()) {
                // SAFETY: the cars are free, and now this thread's. A failure only leaves them backed.
                let _ = unsafe { self.memory.discard(Self::addresses(cars.clone())) };
                self.free.insert(cars);
                between();
            }
        }
        self.rewind();
    }
}
