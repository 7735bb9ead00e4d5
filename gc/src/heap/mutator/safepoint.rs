//! Polls, the safe state, and the thread's side of a handshake.
//!
//! The collector never waits for two threads at once, nor makes one wait for another. It publishes
//! [`Orders`] and flags each thread. A running thread obeys at its next poll and goes on. For a safe thread
//! the collector obeys on its behalf, holding it in the safe state meanwhile.
//!
//! Priority follows the waiting. A thread that waits for a cycle lends its own to the collector, and whoever
//! waits for a thread to reach a safepoint lends theirs to that thread.

use std::mem;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use trestle_barriers::{PiGuard, Ref, RegionId, Tints};

use super::{Mutator, NO_COLOUR};
use crate::heap::Orders;
use crate::marking::{Grey, STEP_WORK};
use crate::schedule::Request;
use crate::statistics::Cause;
use crate::sync::{self, Backoff};

impl Mutator {
    /// The lowest address that the thread's stack pointer may have on entry to compiled code.
    #[inline]
    pub fn stack_limit(&self) -> usize {
        self.status.stack_limit()
    }

    /// Sets the [`stack_limit`](Self::stack_limit), which shares a word with the request for a poll.
    pub fn set_stack_limit(&self, limit: usize) {
        self.status.set_stack_limit(limit);
    }

    /// Whether [`poll`](Self::poll) has anything to do.
    #[inline]
    pub fn poll_requested(&self) -> bool {
        self.status.needs_attention()
    }

    /// Answers any handshake. A safepoint.
    #[inline]
    pub fn poll(&self) {
        if self.poll_requested() {
            self.poll_slow();
        }
    }

    #[cold]
    fn poll_slow(&self) {
        self.answer();
        if self.status.is_held() {
            self.enter_safe();
            self.leave_safe();
        } else {
            self.repay();
        }
    }

    /// Makes every [`poll_requested`](Self::poll_requested) true until the thread
    /// [takes the alert](Self::take_alert). Any thread may call this, and so may a signal handler.
    pub fn alert(&self) {
        self.status.alert();
    }

    /// Whether there is an [`alert`](Self::alert) that has not been taken.
    #[inline]
    pub fn is_alerted(&self) -> bool {
        self.status.is_alerted()
    }

    /// Clears the [`alert`](Self::alert), and says whether there was one.
    pub fn take_alert(&self) -> bool {
        self.status.take_alert()
    }

    /// Enters the safe state, before blocking or calling native code. Until it leaves, the thread must not
    /// touch an object or change its roots. A safepoint.
    #[inline]
    pub fn enter_safe(&self) {
        if self.status.enter_safe() {
            self.repay();
        }
    }

    #[cold]
    fn repay(&self) {
        if self.status.take_loan() {
            self.borrowed.repay();
        }
    }

    /// If the thread is running, lends it the caller's priority until its next safepoint. For any thread but the
    /// owner, which stays attached meanwhile.
    pub(crate) fn hurry(&self) {
        if let Some(gate) = self.gate.try_lock() {
            self.lend(&gate);
        }
    }

    /// The gate lets in one lender at a time.
    fn lend(&self, _gate: &PiGuard<'_, ()>) {
        self.borrowed.lend(self.thread_id.load(Relaxed), || self.status.try_lend());
    }

    /// Leaves the safe state, waiting while another thread holds this one. A safepoint.
    #[inline]
    pub fn leave_safe(&self) {
        if !self.status.try_leave_safe() {
            self.leave_safe_slow();
        }
        self.has_run.set(true);
    }

    #[cold]
    fn leave_safe_slow(&self) {
        let start = Instant::now();
        let cause = self.status.is_held().then(|| self.heap.threads.cause_of_hold()).flatten();
        self.pass_gate();
        if let Some(cause) = cause {
            self.record_pause(cause, start);
        }
        self.answer();
    }

    /// Leaves the safe state without counting the wait, for callers that count it themselves.
    pub(super) fn pass_gate(&self) {
        let _nobody_holds = self.gate.lock();
        self.status.leave_safe();
        self.has_run.set(true);
    }

    /// Runs `blocking` in the safe state. A safepoint.
    #[inline]
    pub fn while_safe<R>(&self, blocking: impl FnOnce() -> R) -> R {
        self.enter_safe();
        let result = blocking();
        self.leave_safe();
        result
    }

    /// Whether the thread is in the safe state. Any thread may ask.
    #[inline]
    pub fn is_safe(&self) -> bool {
        self.status.is_safe()
    }

    /// Runs `inspect` while `target`, which stays attached meanwhile, is stopped at a safepoint. Unless the
    /// target is the caller, `inspect` runs in the safe state: it may read the target's frames and the
    /// objects that they root, but neither allocates nor stores references. A safepoint.
    pub fn handshake<R>(&self, target: &Mutator, inspect: impl FnOnce() -> R) -> R {
        if std::ptr::eq(self, target) { inspect() } else { self.while_safe(|| target.while_held(inspect)) }
    }

    /// [`handshake`](Self::handshake), for a caller that is safe or has no mutator.
    pub fn while_held<R>(&self, inspect: impl FnOnce() -> R) -> R {
        let hold = self.request_hold();
        hold.wait();
        inspect()
    }

    /// Asks the thread to stop at its next safepoint. For any thread but the owner.
    pub(crate) fn request_hold(&self) -> Hold<'_> {
        let gate = self.gate.lock();
        self.status.hold();
        Hold { mutator: self, gate }
    }

    /// Holds the thread if it is safe now. For any thread but the owner.
    pub(crate) fn try_hold(&self) -> Option<Hold<'_>> {
        let gate = self.is_safe().then(|| self.gate.try_lock())??;
        self.status.try_hold_safe().then(|| Hold { mutator: self, gate })
    }

    /// Obeys the collector's latest orders, if it is waiting for that.
    pub(super) fn answer(&self) {
        if self.status.take_request() && !self.exempt.load(Relaxed) {
            let (start, request) = (Instant::now(), self.heap.threads.board.latest());
            if !self.answer.is_to(request) {
                self.carry_out(Orders::of(request));
                // A thread that unlinks a list as it goes would otherwise leave the marker one node in each round.
                if self.orders.get().run_ahead && !self.is_realtime() {
                    self.mark_uncounted(STEP_WORK);
                }
                self.answer.give(request);
                self.has_run.set(true);
                self.record_pause(Cause::Handshake, start);
            }
        }
    }

    /// Does this thread's part of a handshake. The caller holds it.
    pub(crate) fn obey(&self, request: sync::Request) {
        self.carry_out(Orders::of(request));
        self.answer.give(request);
    }

    fn carry_out(&self, orders: Orders) {
        let first_scan = !self.orders.get().scan;
        self.adopt(orders);
        if orders.scan && !self.is_between_releases.get() && (self.has_run.replace(false) || first_scan) {
            // Headers are left for the marker to read: a cache miss for each would lengthen the pause.
            self.heap.host.thread_roots(self, &mut |root| {
                if root.region() == RegionId::HEAP {
                    self.note_grey(root);
                }
            });
            self.pinned.borrow().iter().for_each(|&object| self.note_grey(object));
        }
        self.flush_greys();
    }

    /// Takes on the latest orders, for a thread that was not there to be given them. It reports no roots.
    pub(crate) fn catch_up(&self) {
        let request = self.heap.threads.board.latest();
        self.adopt(Orders::of(request));
        self.answer.give(request);
    }

    /// Sets `object` aside for the marker.
    #[inline]
    pub(super) fn note_grey(&self, object: Ref) {
        if let Some(full) = self.greys.borrow_mut().fill(Grey::object(object)) {
            self.heap.marking.pool.push(full);
        }
    }

    /// Hands what this thread has set aside, or logged, to the marker.
    pub(super) fn flush_greys(&self) {
        self.heap.cars.written.iter().for_each(|written| written.hand_over(self.written.take()));
        self.heap.marking.pool.push(mem::take(&mut self.greys.borrow_mut()));
    }

    /// Takes on the barrier state and allocation colour that `orders` give.
    pub(crate) fn adopt(&self, orders: Orders) {
        let old = self.orders.replace(orders);
        if old.epoch != orders.epoch || (orders.moving && !old.moving) {
            self.retire_buffers();
        }
        self.white.set(orders.shade.0.checked_ilog2().map_or(NO_COLOUR, |white| white as u8));
        let watched = if orders.tracking { Tints::ALL } else { orders.shade };
        self.barrier.set_marking(!watched.is_empty());
        if let Some(written) = &self.heap.cars.written {
            self.barrier.set_generations(orders.young(), watched, written.origin());
        }
        self.refresh_allocation();
    }

    /// Runs a whole collection that starts after this call, and waits for it. A safepoint.
    pub fn collect(&self) {
        self.await_cycle(Cause::Explicit, Request::Explicit);
    }

    /// Like [`collect`](Self::collect), for when memory outside the heap has run out. It counts as a stall, and the
    /// `last_resort` clears soft references.
    pub fn collect_for_room(&self, last_resort: bool) {
        self.await_cycle(Cause::Stall, if last_resort { Request::LastResort } else { Request::Fresh });
    }

    /// Like [`collect`](Self::collect), but the thread goes on polling, and so has the pauses of one that runs.
    pub fn run_through_cycle(&self) {
        if self.heap.collects && !self.has_pins() {
            self.heap.control.collect_while(Request::Explicit, |is_over| {
                while !is_over() {
                    self.poll();
                    std::thread::sleep(Duration::from_micros(50));
                }
            });
        }
    }

    /// Waits in the safe state for the cycle that `request` asks for, unless there can be none, and counts
    /// the time as one pause.
    pub(super) fn await_cycle(&self, cause: Cause, request: Request) {
        let (heap, start) = (self.heap, Instant::now());
        let can_wait = heap.collects && !self.has_pins();
        self.enter_safe();
        if can_wait {
            // An ordinary thread lends too, as it may hold a lock that a real-time one wants.
            heap.control.collect(request, (heap.threads.realtime.load(Relaxed) > 0).then_some(&self.lent));
        }
        self.pass_gate();
        self.record_pause(cause, start);
        self.answer();
    }

    /// Counts the time since `start` as a pause of this thread.
    pub fn record_pause(&self, cause: Cause, start: Instant) {
        let heap = self.heap;
        if heap.collects && heap.recorder.record_pause(&self.pauses, cause, start) {
            heap.control.ask_for_chores();
        }
    }
}

/// Keeps a thread from leaving the safe state until it is dropped.
pub(crate) struct Hold<'a> {
    pub(crate) mutator: &'a Mutator,
    gate: PiGuard<'a, ()>,
}

impl Hold<'_> {
    /// Waits until the thread has stopped.
    pub(crate) fn wait(&self) {
        let mut backoff = Backoff::new();
        while !self.mutator.is_safe() {
            if backoff.is_overdue() {
                self.mutator.lend(&self.gate);
            }
            if !self.mutator.is_safe() {
                backoff.wait();
            }
        }
    }
}

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        self.mutator.status.release();
    }
}
