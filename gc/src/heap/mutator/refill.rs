//! The slow paths of heap allocation: finding room, and waiting for the collector if there is none.

use std::cell::Cell;
use std::convert::Infallible;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::RegionId;
use trestle_barriers::layout::CAR_SIZE;

use super::Mutator;
use super::lane::Lane;
use crate::schedule::Request;
use crate::space::{Cars, LINE_SIZE, zero};
use crate::statistics::Cause;

/// A buffer with this much room is kept for smaller objects when one does not fit.
const WORTH_KEEPING: usize = 2 * LINE_SIZE;
/// How many cycles a thread may wait through in vain because others took all the room that they made. A
/// large object gets fewer, since that room may never have been in one piece.
const MAX_LOST_RACES: usize = 256;
const MAX_LOST_RACES_IF_LARGE: usize = 8;

impl Mutator {
    /// Zeroed room for an object. A safepoint, but none comes between finding the room and returning.
    #[inline]
    pub(crate) fn place_in_cars(&self, size: usize) -> Option<usize> {
        if size > CAR_SIZE {
            // The annex costs system calls and page faults, so a cycle gets the first chance to make room.
            let has_failed = Cell::new(false);
            return self.with_collector(size, || self.place_large(size, has_failed.replace(true)));
        }
        self.place_at_hand(size).or_else(|| self.with_collector(size, || self.place_in_new_car(size)))
    }

    /// Gives up the heap's buffers and cars, whose lines bear the mark of an epoch that is ending.
    pub(super) fn retire_buffers(&self) {
        let heap_buffer = if self.area.get() == RegionId::HEAP { &self.lane.buffer } else { &self.parked };
        for buffer in [heap_buffer, &self.overflow.buffer, &self.plan_buffer] {
            buffer.take();
        }
        self.lane.change_car(self.heap.cars, None);
        self.overflow.change_car(self.heap.cars, None);
    }

    /// The lane for an object that does not fit the buffer at hand.
    #[inline]
    fn lane_for(&self, size: usize) -> &Lane {
        let serves_small_objects = || self.lane.buffer.room() >= WORTH_KEEPING || self.lane.has_holes();
        if size > LINE_SIZE && serves_small_objects() { &self.overflow } else { &self.lane }
    }

    /// Room in a car that the thread has claimed already.
    #[inline]
    pub(crate) fn place_at_hand(&self, size: usize) -> Option<usize> {
        self.lane.buffer.bump(size).or_else(|| {
            let lane = self.lane_for(size);
            lane.buffer.bump(size).or_else(|| self.place_in_next_hole(lane, size))
        })
    }

    fn place_in_next_hole(&self, lane: &Lane, size: usize) -> Option<usize> {
        let hole = lane.next_hole(self.heap.cars, size, self.orders.get().epoch)?;
        lane.buffer.reset(hole, !self.is_marking());
        lane.buffer.bump(size)
    }

    /// Room in a car that the thread has yet to claim.
    pub(crate) fn place_in_new_car(&self, size: usize) -> Option<usize> {
        let (cars, lane) = (self.heap.cars, self.lane_for(size));
        [false, true].into_iter().find_map(|surely| {
            lane.change_car(cars, cars.claim(size, surely));
            self.place_in_next_hole(lane, size)
        })
    }

    fn place_large(&self, size: usize, may_use_annex: bool) -> Option<usize> {
        let cars = &self.heap.cars;
        let run = cars.claim_run(size).or_else(|| may_use_annex.then(|| cars.claim_run_in_annex(size))?)?;
        let start = Cars::address(run.start);
        // Claimed cars are not swept, so whole cycles may pass while a huge array is zeroed.
        let Ok(()) = self.in_slices::<Infallible>(size, false, |slice| {
            for offset in
                slice.step_by(CAR_SIZE).filter(|offset| !cars.is_blank(run.start + offset / CAR_SIZE))
            {
                // SAFETY: this thread has claimed the cars.
                unsafe { zero(start + offset..start + size.min(offset + CAR_SIZE)) };
            }
            Ok(())
        });
        cars.lines.mark(start..start + size, self.orders.get().epoch);
        cars.retire(run);
        self.overflow.buffer.issue(size as isize);
        Some(start)
    }

    /// Pays for fresh memory, and takes it with `place`.
    pub(crate) fn with_collector<T>(&self, size: usize, place: impl Fn() -> Option<T>) -> Option<T> {
        let (heap, bytes) = (self.heap, size.max(CAR_SIZE));
        if !heap.collects || size > heap.max_bytes() {
            return place();
        }
        self.poll();
        self.pay_for(bytes);
        let placed = place().or_else(|| self.stall(bytes, place));
        placed.inspect(|_| _ = heap.handed_out.fetch_add(bytes, Relaxed))
    }

    /// Waits for ever more thorough cycles until `place` finds room. One whose room went to other threads
    /// says nothing about how full the heap is, and is tried again.
    fn stall<T>(&self, bytes: usize, place: impl Fn() -> Option<T>) -> Option<T> {
        let heap = self.heap;
        let mut races = 0..if bytes > CAR_SIZE { MAX_LOST_RACES_IF_LARGE } else { MAX_LOST_RACES };
        for request in [Request::Any, Request::Fresh, Request::LastResort] {
            loop {
                let before = heap.handed_out.load(Relaxed);
                self.await_cycle(Cause::Stall, request);
                heap.cars.rewind();
                if let placed @ Some(_) = place() {
                    return placed;
                }
                let others_got = heap.handed_out.load(Relaxed).wrapping_sub(before);
                if others_got < bytes.max(heap.max_bytes() / 64) || races.next().is_none() {
                    break;
                }
            }
        }
        None
    }
}
