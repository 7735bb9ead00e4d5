//! How threads ask for cycles and wait for them.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicU64};
use std::time::{Duration, Instant};

use trestle_barriers::Loan;

use crate::marking::Marking;
use crate::statistics::Reason;
use crate::sync::{Backoff, Event};

/// How long assistants may do nothing before the collector marks in their place.
const ASSISTANTS_PATIENCE: Duration = Duration::from_millis(100);

/// What a waiting thread needs of a cycle. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Request {
    /// Any will do, even the one under way.
    Any,
    /// A full one that starts after the request, and so finds all that is dead by now, because the program says so.
    Explicit,
    /// The same, because memory has run out.
    Fresh,
    /// One that also brings the free memory together, if the plan can.
    Compacting,
    /// One that also clears soft references.
    LastResort,
}

impl Request {
    const ALL: [Self; 5] = [Self::Any, Self::Explicit, Self::Fresh, Self::Compacting, Self::LastResort];

    pub(crate) fn reason(self) -> Reason {
        match self {
            Self::Any | Self::Fresh | Self::Compacting => Reason::Exhaustion,
            Self::Explicit => Reason::Explicit,
            Self::LastResort => Reason::LastResort,
        }
    }
}

/// Lives while its thread has waited for a cycle in vain, and has yet to get its memory.
pub(crate) struct Starving<'a>(&'a Control);

impl Drop for Starving<'_> {
    fn drop(&mut self) {
        self.0.starving.fetch_sub(1, SeqCst);
        self.0.to_threads.signal();
    }
}

/// The collector's mailbox. Cycles are numbered from one.
#[derive(Default)]
pub(crate) struct Control {
    started: AtomicU64,
    finished: AtomicU64,
    /// The last cycle that anyone has asked for.
    wanted: AtomicU64,
    /// For each request, the last cycle that is to meet it.
    requested: [AtomicU64; Request::ALL.len()],
    /// Whether a full cycle would be welcome.
    is_suggested: AtomicBool,
    starving: AtomicU32,
    /// How many threads are waiting for a cycle.
    waiting: AtomicU32,
    /// How many of those lend the collector their priority.
    lending: AtomicU32,
    realtime_ready: AtomicI32,
    chores_wanted: AtomicBool,
    thread_id: AtomicU32,
    to_collector: Event,
    to_threads: Event,
}

impl Control {
    /// The kernel's id of the collector's thread, which has been spawned.
    pub(crate) fn thread_id(&self) -> u32 {
        self.await_condition(|| self.thread_id.load(SeqCst) != 0);
        self.thread_id.load(SeqCst)
    }

    /// Waits for something that the collector brings about by starting up or by finishing a cycle.
    pub(crate) fn await_condition(&self, condition: impl FnMut() -> bool) {
        self.to_threads.wait(None, condition);
    }

    /// The number of the cycle that is under way, or is next.
    pub(crate) fn cycle(&self) -> u64 {
        self.finished.load(SeqCst) + 1
    }

    /// Waits until `cycle` is over, but for no longer than `limit`.
    pub(crate) fn await_end(&self, cycle: u64, limit: Duration) {
        self.to_threads.wait(Some(Instant::now() + limit), || self.cycle() > cycle);
    }

    /// Whether a cycle is under way or has been asked for.
    #[inline]
    pub(crate) fn is_busy(&self) -> bool {
        self.wanted.load(SeqCst) > self.finished.load(SeqCst)
    }

    /// Asks for a cycle unless one is under way.
    pub(crate) fn trigger(&self) {
        self.wanted.fetch_max(self.finished.load(SeqCst) + 1, SeqCst);
        self.to_collector.signal();
    }

    /// Asks for a cycle after any that is under way, and says that it had better be a full one.
    pub(crate) fn suggest(&self) {
        self.is_suggested.store(true, SeqCst);
        self.wanted.fetch_max(self.started.load(SeqCst) + 1, SeqCst);
        self.to_collector.signal();
    }

    pub(crate) fn take_suggestion(&self) -> bool {
        self.is_suggested.swap(false, SeqCst)
    }

    pub(crate) fn starve(&self) -> Starving<'_> {
        self.starving.fetch_add(1, SeqCst);
        Starving(self)
    }

    #[inline]
    pub(crate) fn is_anyone_starving(&self) -> bool {
        self.starving.load(SeqCst) > 0
    }

    /// Whether the collector has been asked to do its chores, and has yet to look.
    #[inline]
    pub(crate) fn are_chores_wanted(&self) -> bool {
        self.chores_wanted.load(Relaxed)
    }

    /// Wakes the collector to back more of the heap, or to fold logs of pauses.
    pub(crate) fn ask_for_chores(&self) {
        self.chores_wanted.store(true, SeqCst);
        self.to_collector.signal();
    }

    /// Asks for a cycle, and waits until it is over. The collector sets its schedule aside meanwhile, and runs at
    /// the caller's priority if that comes with a `loan`.
    pub(crate) fn collect(&self, request: Request, loan: Option<&Loan>) {
        self.collect_while(request, |is_over| {
            let Some(loan) = loan else { return self.await_condition(is_over) };
            self.lending.fetch_add(1, SeqCst);
            let collector = self.thread_id();
            // The loan is repaid after each cycle, or refused. Either way the next signal is a chance to renew it.
            self.await_condition(|| {
                loan.lend(collector, || !is_over());
                is_over()
            });
            self.lending.fetch_sub(1, SeqCst);
        });
    }

    /// Asks for a cycle, which is urgent while `wait` runs. That is told how to see whether the cycle is over.
    pub(crate) fn collect_while(&self, request: Request, wait: impl FnOnce(&dyn Fn() -> bool)) {
        let cycle = if request == Request::Any { &self.finished } else { &self.started }.load(SeqCst) + 1;
        self.requested[request as usize].fetch_max(cycle, SeqCst);
        self.waiting.fetch_add(1, SeqCst);
        self.wanted.fetch_max(cycle, SeqCst);
        self.to_collector.signal();
        wait(&|| self.finished.load(SeqCst) >= cycle);
        self.waiting.fetch_sub(1, SeqCst);
    }

    pub(crate) fn count_realtime_ready(&self, ready: bool) {
        self.realtime_ready.fetch_add(if ready { 1 } else { -1 }, SeqCst);
    }

    pub(crate) fn is_realtime_ready(&self) -> bool {
        self.realtime_ready.load(SeqCst) > 0
    }

    /// Whether a thread is waiting for the collector.
    pub(crate) fn is_urgent(&self) -> bool {
        self.waiting.load(SeqCst) > 0
    }

    /// Whether the collector may be running at a priority that it has been lent.
    pub(crate) fn is_boosted(&self) -> bool {
        self.lending.load(SeqCst) > 0
    }

    /// Lets the collector rest until `deadline`, or until it is needed urgently.
    pub(crate) fn rest_until(&self, deadline: Instant) {
        self.to_collector.wait(Some(deadline), || self.is_urgent());
    }

    /// Waits while allocating threads get on with the marking.
    pub(crate) fn await_assistants(&self, marking: &Marking) {
        let (mut work, mut backoff) = (marking.work(), Backoff::new());
        let mut last_progress = Instant::now();
        while !marking.pool.is_finished()
            && !self.is_urgent()
            && last_progress.elapsed() < ASSISTANTS_PATIENCE
        {
            backoff.wait();
            if std::mem::replace(&mut work, marking.work()) != work {
                last_progress = Instant::now();
            }
        }
    }

    pub(crate) fn announce_thread(&self) {
        self.thread_id.store(trestle_barriers::thread_id(), SeqCst);
        self.to_threads.signal();
    }

    /// Waits until the collector is asked for something, and says whether that was before `deadline`.
    pub(crate) fn await_request(&self, deadline: Instant) -> bool {
        self.chores_wanted.store(false, SeqCst);
        self.to_collector.wait(Some(deadline), || self.is_busy() || self.chores_wanted.load(SeqCst))
    }

    /// Starts a cycle, and returns its number and the most that a waiting thread needs of it.
    pub(crate) fn start(&self) -> (u64, Option<Request>) {
        let cycle = self.started.fetch_add(1, SeqCst) + 1;
        self.wanted.fetch_max(cycle, SeqCst);
        (
            cycle,
            Request::ALL.into_iter().rfind(|&request| self.requested[request as usize].load(SeqCst) >= cycle),
        )
    }

    pub(crate) fn finish(&self, cycle: u64) {
        self.finished.store(cycle, SeqCst);
        self.to_threads.signal();
    }
}
