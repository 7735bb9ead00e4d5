//! The phases of a collection, from which each plan's is put together.
//!
//! | Phase | Threads are told | The collector |
//! |---|---|---|
//! | start | shade what you store | waits until all do, as none may store unseen into a black object |
//! | mark | allocate black; report your roots | marks from those, the VM's roots and the remembered set |
//! | terminate | report your roots | repeats this until a round reaches nothing new |
//! | clear | | clears references, revives finalizable objects, sweeps the VM's weak tables |
//! | finish | stop shading | waits until all have, as they may still be looking at a dead header |
//! | reclaim | | sweeps, and perhaps copies |
//!
//! Each telling is one handshake, unless the world is stopped. Between any two bounded steps of its own work
//! the collector asks the schedule for leave to go on.

mod generations;
mod mostly_parallel;
mod red_roots;
mod references;
mod service;
mod verify;

use std::cell::Cell;
use std::time::Instant;

use trestle_barriers::{Ref, RegionId, Tints, WbVector, probe};

pub(crate) use generations::Extent;
pub(crate) use red_roots::red_roots;
pub(crate) use service::run_collector;

use crate::heap::threads::StoppedWorld;
use crate::heap::{Orders, Plan};
use crate::marking::{Marker, STEP_WORK, Worklist};
use crate::schedule::{Assist, Request, Turn};
use crate::space::{Epoch, Scrub, Sweep};
use crate::statistics::{Cause, Reason};
use crate::sync::{Backoff, Phase};
use crate::{Heap, Mutator, packet};

/// How many packets the collector keeps ready for threads to fill, besides one each for a handshake.
const SPARE_PACKETS: usize = 32;
/// After this many rounds that each reached something new, threads mark a step ahead from their roots.
const ROUNDS_BEFORE_RUNNING_AHEAD: usize = 3;
/// After this many, each round is made with the world stopped, so that no thread can revive a referent meanwhile.
const ROUNDS_BEFORE_STOPPING: usize = 32;

/// The half of a plan that runs on the collector's thread.
pub(crate) trait Collector: Plan {
    /// Runs one cycle.
    fn collect(&self, cycle: &mut Cycle<'_>);

    /// Does what is to be done between cycles, until one is due. Says whether one should start now.
    fn prepare(&self, _cycle: &mut Cycle<'_>) -> bool {
        false
    }

    /// The use that is left of the `peak` at the end of marking, not counting what threads have taken since.
    fn kept(&self, cycle: &Cycle<'_>, peak: usize) -> usize {
        peak.saturating_sub(cycle.freed)
    }
}

/// One collection, as the collector's thread sees it.
pub(crate) struct Cycle<'a> {
    pub heap: &'a Heap,
    pub reason: Reason,
    /// What a waiting thread needs of it.
    pub request: Option<Request>,
    /// The bytes that it has moved to compact the heap.
    pub moved: usize,
    /// What threads were last told.
    orders: Orders,
    /// What its latest marking has judged.
    white: Tints,
    is_young: bool,
    marker: Marker<'a>,
    world: Option<StoppedWorld<'a>>,
    turn: Turn,
    /// The heap's use when marking ended, and when that was.
    marked: Option<(usize, Instant)>,
    /// The bytes that sweeping has freed.
    freed: usize,
    /// When the cycle may next stop to back fresh memory.
    next_backing: Cell<Instant>,
}

impl<'a> Cycle<'a> {
    fn new(heap: &'a Heap, worklist: &'a mut Worklist, reason: Reason, request: Option<Request>) -> Self {
        Self {
            heap,
            reason,
            request,
            moved: 0,
            orders: heap.threads.orders(),
            white: Tints::NONE,
            is_young: false,
            marker: Marker::new(&heap.marking, worklist),
            world: None,
            turn: Turn::new(),
            marked: None,
            freed: 0,
            next_backing: Cell::new(Instant::now()),
        }
    }

    /// Runs `phases` with every thread stopped.
    pub(crate) fn with_world_stopped(&mut self, cause: Cause, phases: impl FnOnce(&mut Self)) {
        let outermost = self.world.is_none();
        if outermost {
            self.world = Some(self.heap.threads.stop(cause));
        }
        phases(self);
        if outermost {
            self.world = None;
        }
    }

    /// The threads, if they are stopped.
    pub(crate) fn world(&self) -> Option<&StoppedWorld<'a>> {
        self.world.as_ref()
    }

    /// Changes the threads' orders, and returns once all have obeyed.
    pub(crate) fn tell(&mut self, change: impl FnOnce(Orders) -> Orders) {
        self.orders = change(self.orders);
        if self.world.is_none() {
            packet::restock(SPARE_PACKETS + self.heap.threads.count());
        }
        match &self.world {
            Some(world) => world.order(self.orders),
            None => self.heap.threads.handshake(self.orders, || self.heap.control.is_boosted()),
        }
    }

    /// Ends one bounded step, and waits until the schedule allows another.
    pub(crate) fn yield_step(&self) {
        if self.world.is_none() {
            packet::restock(SPARE_PACKETS);
            self.heap.recorder.fold_backlog();
            if self.heap.cars.needs_backing() {
                self.back_ahead();
            }
            self.heap.schedule.await_turn(&self.heap.control, &self.turn);
        }
    }

    /// Backs fresh memory for at most half of the time. A program can use it up as fast as it is backed, and
    /// the cycle that would end the growth must still get on.
    fn back_ahead(&self) {
        let start = Instant::now();
        if start >= self.next_backing.get() {
            self.heap.cars.back_ahead();
            self.next_backing.set(start + 2 * start.elapsed());
        }
    }

    /// Whether this cycle has found `object` dead, or not yet found it alive.
    pub(crate) fn is_white(&self, object: Ref) -> bool {
        // SAFETY: callers pass what was reachable in this cycle, and nothing is freed before the sweep.
        object.region() == RegionId::HEAP && self.white.contains(unsafe { object.header() }.tint())
    }

    /// Blackens every live object of a heap that has no generations, and clears the weak references to the others.
    pub(crate) fn mark(&mut self) {
        let (heap, last) = (self.heap, self.heap.marking.palette());
        let (palette, white) = (last.flipped(), Tints::NONE.with(self.orders.tint));
        self.white = white;
        heap.marking.soft.forget_oldest();
        heap.marking.begin(palette);
        heap.cars.lines.set_in_use([last.epoch, palette.epoch, last.epoch, palette.epoch]);
        if let Some(protection) = heap.marking.protection {
            self.mark_mostly_parallel(protection);
        } else if self.world.is_some() {
            self.mark_from_roots(Tints::NONE);
        } else {
            probe::set_vector(WbVector::from_rule(|_, value| value == last.black));
            self.tell(|orders| Orders { shade: white, judged: white, ..orders });
            self.mark_from_roots(Tints::NONE);
            probe::set_vector(WbVector::OPEN);
        }
        self.conclude([palette.epoch; 4]);
    }

    /// Ends marking. The lines that have none of the marks `in_use` may be claimed from now on.
    fn conclude(&mut self, in_use: [Epoch; 4]) {
        let heap = self.heap;
        if heap.config().verify {
            self.with_world_stopped(Cause::Verification, |cycle| cycle.verify(in_use));
        }
        heap.cars.salts.change();
        heap.cars.lines.set_in_use(in_use);
        (self.marked, self.freed) = (Some((heap.used(), Instant::now())), 0);
    }

    /// The phases from *mark* to *finish*, after which threads still `shade` these. No thread may be able to store a
    /// reference unseen.
    fn mark_from_roots(&mut self, shade: Tints) {
        self.tell(|old| Orders {
            tint: old.tint.opposite(),
            epoch: old.epoch.next(),
            turning: false,
            scan: true,
            ..old
        });
        self.mark_shared_roots();
        self.mark_to_the_end();
        self.process_references();
        self.heap.host.sweep_weak_tables(&|object| !self.is_white(object), &|| self.yield_step());
        self.tell(|orders| Orders { shade, ..orders.at_rest() });
    }

    fn mark_shared_roots(&mut self) {
        let heap = self.heap;
        self.marker.reach(heap.pending.head());
        heap.host.global_roots(&mut |root| self.marker.reach(root));
        red_roots(heap, |roots| {
            roots.iter().for_each(|&root| self.marker.reach(root));
            self.yield_step();
        });
    }

    /// Marks until a whole round of the threads reaches nothing new, and enters [`Phase::ClearingWeak`].
    fn mark_to_the_end(&mut self) {
        let termination = &self.heap.marking.termination;
        self.drain();
        for round in 0.. {
            if round >= ROUNDS_BEFORE_STOPPING && self.try_to_end_stopped() {
                return;
            }
            termination.reset();
            self.tell(|orders| Orders { run_ahead: round >= ROUNDS_BEFORE_RUNNING_AHEAD, ..orders });
            self.drain();
            if termination.try_advance(Phase::Marking, Phase::ClearingWeak) {
                return;
            }
        }
    }

    /// Makes a round with the world stopped, and says whether one step was enough to end marking.
    fn try_to_end_stopped(&mut self) -> bool {
        let (termination, mut has_ended) = (&self.heap.marking.termination, false);
        self.with_world_stopped(Cause::StoppedWorld, |cycle| {
            cycle.tell(|orders| orders);
            let mut work = 0;
            while work < STEP_WORK && cycle.marker.find_work() {
                work += cycle.marker.step(STEP_WORK - work);
            }
            termination.reset();
            has_ended =
                !cycle.marker.find_work() && termination.try_advance(Phase::Marking, Phase::ClearingWeak);
        });
        has_ended
    }

    /// Marks until nothing is grey but what threads have yet to hand over.
    fn drain(&mut self) {
        let (heap, marking) = (self.heap, &self.heap.marking);
        if self.world.is_none() && matches!(heap.schedule.assist(), Assist::Every(_)) {
            self.marker.give_up_work();
            heap.control.await_assistants(marking);
        }
        let mut backoff = None;
        loop {
            if self.marker.find_work() {
                self.marker.step(STEP_WORK);
                self.marker.share_work();
                self.yield_step();
                backoff = None;
            } else if marking.pool.is_finished() {
                return;
            } else {
                let backoff = backoff.get_or_insert_with(Backoff::new);
                // Some assistant has the rest in hand.
                if self.world.is_none() && backoff.is_overdue() && heap.control.is_boosted() {
                    heap.threads.for_each(Mutator::hurry_if_assisting);
                }
                backoff.wait();
            }
        }
    }

    /// Makes the lines that were not marked available for allocation.
    pub(crate) fn sweep(&mut self) {
        let heap = self.heap;
        let (is_young, fresh) = (self.is_young, Some(self.orders.epoch).filter(|epoch| epoch.is_young()));
        for group in (0..heap.cars.groups()).filter(|&group| !is_young || heap.cars.has_retired(group)) {
            self.freed += heap.cars.sweep_group(group, Sweep { scrub: self.scrub(), is_young, fresh });
            self.yield_step();
        }
        heap.cars.rewind();
    }

    /// Zeroing is a quarter of the time that fast allocation takes, so a collector with a core to itself does it.
    /// While the heap is above its goal, freeing comes first. Young cycles are too frequent to afford it.
    fn scrub(&self) -> Scrub {
        let heap = self.heap;
        let is_behind = heap.control.is_urgent() || heap.used() > heap.pacing.goal();
        let has_time =
            self.world.is_none() && !self.is_young && heap.schedule.has_time_to_spare() && !is_behind;
        match heap.config().verify {
            true => Scrub::Poison,
            false if has_time => Scrub::Blank,
            false => Scrub::Nothing,
        }
    }
}
