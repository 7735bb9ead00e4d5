//! The slow paths of heap allocation: finding room, and waiting for the collector if there is none.

use std::cell::Cell;
use std::convert::Infallible;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use trestle_barriers::RegionId;
use trestle_barriers::layout::CAR_SIZE;

use super::Mutator;
use super::lane::Lane;
use crate::schedule::Request;
use crate::space::{Cars, Claim, Holes, LINE_SIZE, zero};
use crate::statistics::Cause;

/// A buffer with this much room is kept for smaller objects when one does not fit.
const WORTH_KEEPING: usize = 2 * LINE_SIZE;
/// How many cycles a thread may wait through in vain because others took the room that they made.
const MAX_LOST_RACES: usize = 256;
/// At most one part in this many of an object's cars is too short for another of its size.
const WASTE: usize = 8;

/// The fewest cars that objects of `size` bytes fill well, if that is more than one of them needs.
fn cars_to_share(size: usize) -> Option<usize> {
    let least = size.div_ceil(CAR_SIZE);
    (least..).find(|count| count * CAR_SIZE % size <= count * CAR_SIZE / WASTE).filter(|&count| count > least)
}

impl Mutator {
    /// Zeroed room for an object. A safepoint, but none comes between finding the room and returning.
    #[inline]
    pub(crate) fn place_in_cars(&self, size: usize) -> Option<usize> {
        if size > CAR_SIZE {
            // The annex costs system calls and page faults, so a cycle gets the first chance to make room.
            let has_failed = Cell::new(false);
            let afresh =
                || self.place_in_run(size).or_else(|| self.place_large(size, has_failed.replace(true)));
            return self.overflow.buffer.bump(size).or_else(|| self.with_collector(size, afresh));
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
            let in_overflow = (size > LINE_SIZE).then(|| self.overflow.buffer.bump(size)).flatten();
            in_overflow.or_else(|| self.place_in_next_hole(self.lane_for(size), size))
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
        let place_in = |claim: Option<Claim>| {
            lane.change_car(cars, Some(claim?));
            self.place_in_next_hole(lane, size)
        };
        let wants_room = size <= LINE_SIZE && self.orders.get().tint.is_young();
        let roomy = wants_room.then(|| place_in(cars.claim_roomy(self.heap.pacing.goal()))).flatten();
        let recycled =
            || [false, true].into_iter().find_map(|surely| place_in(cars.claim_recyclable(size, surely)));
        roomy.or_else(recycled).or_else(|| self.place_in_run(size)).or_else(|| place_in(cars.claim_free()))
    }

    /// Room in consecutive cars, for an object whose like would waste much of a car each. They share the run.
    fn place_in_run(&self, size: usize) -> Option<usize> {
        let (cars, lane) = (self.heap.cars, &self.overflow);
        let run = cars.claim_run(cars_to_share(size)? * CAR_SIZE)?;
        // SAFETY: this thread has claimed the cars.
        run.clone()
            .filter(|&car| !cars.is_blank(car))
            .for_each(|car| unsafe { zero(Cars::addresses(car..car + 1)) });
        let claim = Claim { car: run.start, count: run.len(), holes: Holes::default(), is_blank: true };
        lane.change_car(cars, Some(claim));
        cars.lines.mark(Cars::addresses(run.clone()), self.orders.get().epoch);
        lane.buffer.reset(Cars::addresses(run), false);
        lane.buffer.bump(size)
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
        if heap.control.is_anyone_starving() && !self.is_realtime() && !self.has_pins() {
            let start = Instant::now();
            self.while_safe(|| heap.control.await_condition(|| !heap.control.is_anyone_starving()));
            self.record_pause(Cause::Stall, start);
        }
        let placed = place().or_else(|| self.stall(bytes, place));
        placed.inspect(|_| _ = heap.handed_out.fetch_add(bytes, Relaxed))
    }

    /// Waits for ever more thorough cycles until `place` finds room. After the first, ordinary threads leave what is
    /// freed to those that starve. A cycle whose room went to others all the same says nothing about how full the
    /// heap is, and is tried again.
    fn stall<T>(&self, bytes: usize, place: impl Fn() -> Option<T>) -> Option<T> {
        let heap = self.heap;
        let after = |request| {
            self.await_cycle(Cause::Stall, request);
            heap.cars.rewind();
            place()
        };
        after(Request::Any).or_else(|| {
            let (_starving, mut races) = (heap.control.starve(), 0..MAX_LOST_RACES);
            [Request::Fresh, Request::Compacting, Request::LastResort].into_iter().find_map(|request| {
                loop {
                    let before = heap.handed_out.load(Relaxed);
                    let placed = after(request);
                    let others_got = heap.handed_out.load(Relaxed).wrapping_sub(before);
                    if placed.is_some()
                        || others_got < bytes.min(heap.max_bytes() / 64)
                        || races.next().is_none()
                    {
                        return placed;
                    }
                }
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn awkward_sizes_share_a_few_cars() {
        assert_eq!(
            [24, 2048, 4112, 8208, 16400, 32768].map(cars_to_share),
            [None, None, Some(2), Some(4), Some(8), None]
        );
        assert!((8..1 << 20).step_by(8).filter_map(cars_to_share).all(|count| count <= 20));
    }
}
