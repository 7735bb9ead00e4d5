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

mod mostly_parallel;
mod red_roots;
mod references;
mod service;
mod verify;

use std::cell::Cell;
use std::time::Instant;

use trestle_barriers::{Colour, Ref, RegionId, WbVector, probe};

use red_roots::red_roots;
pub(crate) use service::run_collector;

use crate::heap::Plan;
use crate::heap::threads::{Orders, StoppedWorld};
use crate::marking::{Marker, STEP_WORK, Worklist};
use crate::schedule::{Assist, Turn};
use crate::space::Scrub;
use crate::statistics::Cause;
use crate::sync::{Backoff, Phase};
use crate::{Heap, Mutator, packet};

/// How many packets the collector keeps ready for threads to fill, besides one each for a handshake.
const SPARE_PACKETS: usize = 32;

/// The half of a plan that runs on the collector's thread.
pub(crate) trait Collector: Plan {
    /// Runs one cycle.
    fn collect(&self, cycle: &mut Cycle<'_>);

    /// The use that is left of the `peak` at the end of marking, not counting what threads have taken since.
    fn kept(&self, cycle: &Cycle<'_>, peak: usize) -> usize {
        peak.saturating_sub(cycle.freed)
    }
}

/// One collection, as the collector's thread sees it.
pub(crate) struct Cycle<'a> {
    pub heap: &'a Heap,
    /// What threads were last told.
    orders: Orders,
    white: Colour,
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
    fn new(heap: &'a Heap, worklist: &'a mut Worklist, clears_soft: bool) -> Self {
        let orders = heap.threads.orders();
        heap.cars.salts.change();
        heap.marking.begin(orders.colour.opposite(), orders.epoch.next(), clears_soft);
        let (white, marker) = (orders.colour, Marker::new(&heap.marking, worklist));
        let (turn, next_backing) = (Turn::new(), Cell::new(Instant::now()));
        Self { heap, orders, white, marker, world: None, turn, marked: None, freed: 0, next_backing }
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
        object.region() == RegionId::HEAP && unsafe { object.header() }.colour() == self.white
    }

    /// Blackens every live object, and clears the weak references to the others.
    pub(crate) fn mark(&mut self) {
        let (heap, white) = (self.heap, self.white);
        heap.cars.lines.set_in_use([self.orders.epoch, self.orders.epoch.next()]);
        if let Some(protection) = heap.marking.protection {
            self.mark_mostly_parallel(protection);
        } else if self.world.is_some() {
            self.mark_from_roots();
        } else {
            probe::set_vector(WbVector::from_rule(|_, value| value == white));
            self.tell(|orders| Orders { shade: Some(white), ..orders });
            self.mark_from_roots();
            probe::set_vector(WbVector::OPEN);
        }
        if heap.config().verify {
            self.with_world_stopped(Cause::Verification, |cycle| cycle.verify());
        }
        heap.cars.lines.set_in_use([self.orders.epoch; 2]);
        self.marked = Some((heap.used(), Instant::now()));
    }

    /// The phases from *mark* to *finish*. No thread may be able to store a reference unseen.
    fn mark_from_roots(&mut self) {
        self.tell(|old| Orders { colour: old.colour.opposite(), epoch: old.epoch.next(), scan: true, ..old });
        self.mark_shared_roots();
        self.mark_to_the_end();
        self.process_references();
        self.heap.host.sweep_weak_tables(&|object| !self.is_white(object), &|| self.yield_step());
        self.tell(|orders| Orders { shade: None, scan: false, ..orders });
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
        loop {
            termination.reset();
            self.tell(|orders| orders);
            self.drain();
            if termination.try_advance(Phase::Marking, Phase::ClearingWeak) {
                return;
            }
        }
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
        for group in 0..heap.cars.groups() {
            self.freed += heap.cars.sweep_group(group, self.scrub());
            self.yield_step();
        }
        heap.cars.rewind();
    }

    /// Zeroing is a quarter of the time that fast allocation takes, so a collector with a core to itself does it.
    /// While the heap is above its goal, freeing comes first.
    fn scrub(&self) -> Scrub {
        let heap = self.heap;
        let is_behind = heap.control.is_urgent() || heap.used() > heap.pacing.goal();
        let has_time = self.world.is_none() && heap.schedule.has_time_to_spare() && !is_behind;
        match heap.config().verify {
            true => Scrub::Poison,
            false if has_time => Scrub::Blank,
            false => Scrub::Nothing,
        }
    }
}
