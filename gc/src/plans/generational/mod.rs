//! `-XX:GC=generational`: young cycles that leave old objects alone, and compaction before the heap is called full.
//!
//! | Module | Job |
//! |---|---|
//! | `compaction` | empties sparse cars, a few at each stop of the world |
//! | `destination` | where moved objects go |
//! | `survey` | the marking that finds sparse cars, and the slots that refer into them |

mod compaction;
mod destination;
mod survey;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{BarrierMode, CollectorBarrier, Ref};

use survey::Survey;

use super::Definition;
use crate::config::refuse_if;
use crate::cycle::{Collector, Cycle, Extent};
use crate::heap::Plan;
use crate::marking::{STEP_WORK, Tracer};
use crate::schedule::{Assist, OldAge, Request};
use crate::space::Cars;
use crate::statistics::Reason;

/// One part in this many of the heap is kept free, so that compaction has somewhere to begin.
const RESERVE: usize = 64;
/// The cycles of `-XX:+StressGC`, in turn. The first compacts.
const STRESS: [Extent; 8] = {
    use Extent::{Full, Opening, Young};
    [Full, Young, Young, Opening, Young, Young, Full, Young]
};
/// How much of the old generation it marks between two of them.
const STRESSED_WORK: usize = 4 * STEP_WORK;

pub(super) const DEFINITION: Definition = Definition {
    is_preferred: true,
    check: |config| {
        let mode = config.barriers.mode;
        let why = format!("-XX:GC=generational cannot work with -XX:Barrier={mode}: use -XX:GC=tricolor");
        refuse_if(matches!(mode, BarrierMode::Trap | BarrierMode::Page), &why)
    },
    ..Definition::new(CollectorBarrier::Generational, |barriers, bytes| {
        let cars = Cars::behind(barriers, bytes)?.with_reserve(bytes / RESERVE);
        Ok(Box::new(Generational { survey: Survey::new(&cars)?, cars, is_old_marked: false.into() }))
    })
};

struct Generational {
    cars: Cars,
    survey: Survey,
    /// Whether the open generation was last left with nothing grey.
    is_old_marked: AtomicBool,
}

impl Plan for Generational {
    fn cars(&self) -> &Cars {
        &self.cars
    }

    fn tracer(&self) -> &dyn Tracer {
        &self.survey
    }

    fn fix(&self, object: Ref) {
        self.cars.salts.fix(object.address());
    }

    fn track(&self, slot: usize, value: Ref) {
        self.survey.note(slot, value);
    }
}

impl Collector for Generational {
    fn collect(&self, cycle: &mut Cycle<'_>) {
        let heap = cycle.heap;
        let stress = (cycle.reason == Reason::Stress).then(|| heap.control.cycle() as usize % STRESS.len());
        let is_thorough = cycle.request > Some(Request::Any) || cycle.reason == Reason::Idleness;
        if !is_thorough && stress != Some(0) {
            return run(cycle, stress.map_or_else(|| self.extent(cycle), |turn| STRESS[turn]));
        }
        if cycle.is_open() {
            run(cycle, Extent::Full);
        }
        let may_move = heap.host.allows_moving();
        if may_move && (cycle.request >= Some(Request::Compacting) || stress == Some(0)) {
            return compaction::run(cycle, &self.survey);
        }
        run(cycle, Extent::Full);
        // Rather than stall again and again for the few holes that are left.
        let is_crowded = heap.used() > heap.max_bytes() / 8 * 7 && heap.marking.bytes() < heap.used() / 3 * 2;
        if may_move && is_crowded && cycle.request == Some(Request::Fresh) {
            compaction::run(cycle, &self.survey);
        }
    }

    fn prepare(&self, cycle: &mut Cycle<'_>) -> bool {
        let (heap, is_open) = (cycle.heap, cycle.is_open());
        let is_stressed = || heap.config().stress && heap.marking.work() > STRESSED_WORK;
        let is_due = || heap.control.is_busy() || heap.is_cycle_due(0) || is_stressed();
        self.is_old_marked.store(is_open && cycle.mark_old(is_due), Relaxed);
        is_open
    }
}

impl Generational {
    /// What to judge in a cycle that nobody needs to be thorough.
    fn extent(&self, cycle: &Cycle<'_>) -> Extent {
        let (heap, age) = (cycle.heap, cycle.heap.pacing.old_age());
        // The periodic schedule's bound counts on full cycles.
        let is_pressing = age == OldAge::Overdue || heap.schedule.period().is_some();
        let cannot_wait = cycle.request.is_some() || matches!(heap.schedule.assist(), Assist::Every(_));
        let is_due = age == OldAge::Due || cycle.reason == Reason::Pressure;
        match cycle.is_open() {
            true if is_pressing || cannot_wait || self.is_old_marked.load(Relaxed) => Extent::Full,
            false if is_pressing || (is_due && cannot_wait) => Extent::Full,
            false if is_due => Extent::Opening,
            _ => Extent::Young,
        }
    }
}

fn run(cycle: &mut Cycle<'_>, extent: Extent) {
    cycle.mark_generations(extent, |_| {});
    cycle.sweep();
}
