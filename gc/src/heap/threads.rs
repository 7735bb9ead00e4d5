//! The attached threads, and the two ways of giving them orders: by handshake, or all stopped.

use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::time::Duration;

use trestle_barriers::{PiGuard, PiMutex};

use super::Orders;
use super::mutator::{Hold, Mutator};
use crate::statistics::Cause;
use crate::sync::{Backoff, Board, Request};

/// A thread keeps its index while it is attached, so the list can be walked without keeping it locked.
#[derive(Default)]
struct List {
    /// Each mutator is really valid only while it is listed, and so only while the list is locked.
    slots: Vec<Option<&'static Mutator>>,
    vacant: Vec<usize>,
}

impl List {
    /// The threads that the collector may pause.
    fn pausable(&self) -> impl Iterator<Item = &'static Mutator> {
        self.slots.iter().flatten().copied().filter(|mutator| !mutator.exempt.load(Acquire))
    }
}

/// How long a handshake waits for a mission's thread to end its release, before it interrupts it after all.
const LONGEST_RELEASE: Duration = Duration::from_millis(100);

/// Marks the times when the collector holds no thread.
const NO_CAUSE: u8 = u8::MAX;

/// The attached threads. Only safe threads lock the list, since it stays locked while the world is stopped.
pub(crate) struct Threads {
    list: PiMutex<List>,
    pub(crate) board: Board,
    /// How many of the threads are real-time ones.
    pub(crate) realtime: AtomicUsize,
    /// Why the collector is holding threads: a [`Cause`], or [`NO_CAUSE`].
    cause: AtomicU8,
}

impl Threads {
    pub(crate) fn new(orders: Orders) -> Self {
        let (board, realtime) = (Board::new(orders.pack()), AtomicUsize::new(0));
        Self { list: PiMutex::default(), board, realtime, cause: AtomicU8::new(NO_CAUSE) }
    }

    /// The latest orders.
    pub(crate) fn orders(&self) -> Orders {
        Orders::of(self.board.latest())
    }

    /// What to count a wait as, if it is the collector that holds the waiting thread.
    pub(crate) fn cause_of_hold(&self) -> Option<Cause> {
        Cause::ALL.get(usize::from(self.cause.load(Relaxed))).copied()
    }

    /// Lists a safe thread, gives it the latest orders, and returns its index.
    ///
    /// # Safety
    /// The mutator stays where it is until it is removed.
    pub(crate) unsafe fn add(&self, mutator: &Mutator) -> usize {
        let mut list = self.list.lock();
        mutator.catch_up();
        let index = list.vacant.pop().unwrap_or(list.slots.len());
        if index == list.slots.len() {
            list.slots.push(None);
        }
        // SAFETY: the caller's promise, and the list gives out mutators only while it is locked.
        list.slots[index] = Some(unsafe { &*std::ptr::from_ref(mutator) });
        index
    }

    pub(crate) fn remove(&self, index: usize) {
        let mut list = self.list.lock();
        list.slots[index] = None;
        list.vacant.push(index);
    }

    /// Ends a safe thread's exemption from handshakes, and catches it up on the orders that it missed.
    pub(crate) fn readmit(&self, mutator: &Mutator) {
        let _list = self.list.lock();
        mutator.exempt.store(false, Relaxed);
        mutator.catch_up();
    }

    /// How many threads are attached.
    pub(crate) fn count(&self) -> usize {
        let list = self.list.lock();
        list.slots.len() - list.vacant.len()
    }

    /// Visits the threads, with the list locked for only one at a time.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Mutator)) {
        let count = self.list.lock().slots.len();
        (0..count).for_each(|index| self.list.lock().slots[index].into_iter().for_each(&mut visit));
    }

    /// Has every thread obey `orders`, each in its own time, and returns when all have. While `is_boosted`, the
    /// collector passes its priority on to a thread that keeps it waiting.
    pub(crate) fn handshake(&self, orders: Orders, is_boosted: impl Fn() -> bool) {
        self.cause.store(Cause::Handshake as u8, Relaxed);
        let (request, count, mut put_off) = {
            let list = self.list.lock();
            let request = self.board.post(orders.pack());
            let mut put_off = Vec::new();
            for (index, slot) in list.slots.iter().enumerate() {
                match slot.filter(|mutator| !mutator.exempt.load(Acquire)) {
                    Some(mutator) if mutator.in_mission.load(Relaxed) => put_off.push(index),
                    Some(mutator) => mutator.status.request(),
                    None => {}
                }
            }
            (request, list.slots.len(), put_off)
        };
        let mut backoff = Backoff::new();
        while !put_off.is_empty() {
            let is_overdue = backoff.waited() > LONGEST_RELEASE;
            put_off.retain(|&index| !self.request_if_safe(index, request, is_overdue));
            if !put_off.is_empty() {
                backoff.wait();
            }
        }
        for index in (0..count).filter(|&index| !self.settle(index, request, false)) {
            let mut backoff = Backoff::new();
            while !self.settle(index, request, backoff.is_overdue() && is_boosted()) {
                backoff.wait();
            }
        }
        self.cause.store(NO_CAUSE, Relaxed);
    }

    /// Begins the handshake with the thread at `index` if it is safe, or in any case, and says whether it has.
    fn request_if_safe(&self, index: usize, request: Request, in_any_case: bool) -> bool {
        match self.list.lock().slots[index] {
            Some(mutator) if in_any_case || mutator.is_safe() => mutator.status.request(),
            Some(_) => return false,
            None => {}
        }
        self.settle(index, request, false);
        true
    }

    /// Obeys for the thread at `index` if it is safe, or once it has been `hurried` to a safepoint. Says whether
    /// that thread owes nothing more.
    fn settle(&self, index: usize, request: Request, hurried: bool) -> bool {
        let list = self.list.lock();
        let Some(mutator) = list.slots[index] else { return true };
        let owes = || !mutator.answer.is_to(request) && !mutator.exempt.load(Acquire);
        if hurried && owes() {
            mutator.hurry();
        }
        if owes()
            && let Some(_hold) = mutator.try_hold()
            && owes()
        {
            mutator.status.take_request();
            mutator.obey(request);
        }
        !owes()
    }

    /// Stops every thread but the no-heap ones. Real-time threads run on until all others have stopped.
    pub(crate) fn stop(&self, cause: Cause) -> StoppedWorld<'_> {
        self.cause.store(cause as u8, Relaxed);
        let list = self.list.lock();
        let (realtime, ordinary): (Vec<_>, Vec<_>) =
            list.pausable().partition(|mutator| mutator.is_realtime());
        let mut holds = Vec::with_capacity(realtime.len() + ordinary.len());
        for group in [ordinary, realtime] {
            let stopped = holds.len();
            holds.extend(group.into_iter().map(Mutator::request_hold));
            holds[stopped..].iter().for_each(Hold::wait);
        }
        StoppedWorld { holds, threads: self, list }
    }
}

/// Keeps the threads stopped until it is dropped.
pub(crate) struct StoppedWorld<'a> {
    holds: Vec<Hold<'a>>,
    threads: &'a Threads,
    /// Declared after the holds, so that it outlasts them.
    list: PiGuard<'a, List>,
}

impl StoppedWorld<'_> {
    /// Whether there is no thread that goes on running.
    pub(crate) fn is_whole(&self) -> bool {
        self.list.slots.iter().flatten().count() == self.holds.len()
    }

    pub(crate) fn mutators(&self) -> impl Iterator<Item = &Mutator> {
        self.holds.iter().map(|hold| hold.mutator)
    }

    /// Obeys `orders` for every thread.
    pub(crate) fn order(&self, orders: Orders) {
        let request = self.threads.board.post(orders.pack());
        self.mutators().for_each(|mutator| mutator.obey(request));
    }
}

impl Drop for StoppedWorld<'_> {
    fn drop(&mut self) {
        self.threads.cause.store(NO_CAUSE, Relaxed);
    }
}
