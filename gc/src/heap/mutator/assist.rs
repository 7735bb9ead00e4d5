//! What a thread does for the collector in return for memory: it starts cycles, and may do some marking.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use trestle_barriers::layout::CAR_SIZE;
use trestle_os::clock::Clock;

use super::Mutator;
use crate::marking::{Marker, STEP_WORK};
use crate::schedule::{Assist, crowd};
use crate::statistics::Cause;

/// A smaller debt of work is not worth a pause, unless the schedule insists.
const LEAST_ASSIST: usize = STEP_WORK / 4;

impl Mutator {
    /// Wakes the collector if taking these bytes makes that due, or assists it if it is at work.
    pub(super) fn pay_for(&self, bytes: usize) {
        let (heap, control) = (self.heap, &self.heap.control);
        if control.is_busy() {
            self.assist(bytes);
            self.give_way();
        } else if heap.schedule.period().is_none() && heap.is_cycle_due(bytes) {
            self.counting_pause(Cause::Wake, || control.trigger());
        } else if !self.is_realtime() && heap.cars.is_backing_overdue() && !control.are_chores_wanted() {
            self.counting_pause(Cause::Wake, || control.ask_for_chores());
        }
    }

    fn counting_pause(&self, cause: Cause, work: impl FnOnce()) {
        let start = Instant::now();
        work();
        self.record_pause(cause, start);
    }

    fn assist(&self, bytes: usize) {
        let (heap, assist) = (self.heap, self.heap.schedule.assist());
        let (interval, least, most) = match assist {
            _ if !self.orders.get().scan => return self.debt.set(0),
            Assist::WhenBehind if !self.is_realtime() => {
                (0, LEAST_ASSIST, STEP_WORK * bytes.div_ceil(CAR_SIZE))
            }
            Assist::Every(interval) => (interval, 1, usize::MAX),
            Assist::WhenBehind | Assist::Never => return,
        };
        self.unpaid.update(|unpaid| unpaid + bytes);
        if self.unpaid.get() >= interval {
            let owed = heap.pacing.work_owed(assist, self.unpaid.take(), heap.used(), heap.marking.work());
            self.debt.update(|debt| debt + owed);
        }
        if self.debt.get() >= least {
            self.mark(self.debt.take().min(most));
        }
    }

    /// Waits for as long as this thread is one of a [`crowd`] that starves the collector. A safepoint.
    fn give_way(&self) {
        let (heap, control) = (self.heap, &self.heap.control);
        let may_wait =
            heap.schedule.assist() == Assist::WhenBehind && !self.is_realtime() && !self.has_pins();
        if !may_wait || heap.used() < heap.pacing.deadline() {
            return;
        }
        let cycle = control.cycle();
        let is_in_the_way = || {
            let now = (Instant::now(), Clock::Processor(control.thread_id()).now());
            let mut crowd = heap.pacing.crowd.lock();
            crowd.starves_collector(cycle, self.crowded.replace(cycle) != cycle, now)
        };
        let start = Instant::now();
        if is_in_the_way() {
            self.while_safe(|| {
                while control.is_busy() && control.cycle() == cycle && is_in_the_way() {
                    control.await_end(cycle, crowd::WAIT);
                }
            });
            self.record_pause(Cause::Stall, start);
        }
    }

    /// Does up to `work` marking. It never waits for work that another thread has in hand.
    fn mark(&self, work: usize) {
        let start = Instant::now();
        if self.mark_uncounted(work) {
            self.record_pause(Cause::Help, start);
        }
    }

    /// Like [`mark`](Self::mark), as a part of another pause. Says whether there was any to do.
    pub(super) fn mark_uncounted(&self, work: usize) -> bool {
        let mut left = work;
        self.flush_greys();
        let worklist = &mut *self.worklist.borrow_mut();
        self.is_assisting.store(true, Relaxed);
        while left > 0
            && let done @ 1.. = Marker::assist(&self.heap.marking, worklist, left.min(STEP_WORK))
        {
            left = left.saturating_sub(done);
        }
        self.is_assisting.store(false, Relaxed);
        left < work
    }

    /// [Hurries](Self::hurry) the thread if it has marking work in hand.
    pub(crate) fn hurry_if_assisting(&self) {
        if self.is_assisting.load(Relaxed) {
            self.hurry();
        }
    }
}
