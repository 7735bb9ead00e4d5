//! The pacer of a heap with generations.
//!
//! A young cycle starts when a *nursery's* worth has been allocated. That amount grows while young cycles take more
//! than their share of the time, and shrinks again when they take little, so that memory is reused while it is
//! still in a cache. The old objects are marked when they have doubled, or taken half of the room that was left.

use super::pacer::{Controller, MIN_HEADROOM, Observation, OldAge, Plan};

/// The bounds of the nursery, in bytes.
const LEAST_NURSERY: usize = 8 << 20;
const GREATEST_NURSERY: usize = 64 << 20;
/// The nursery that fast allocation may have however little is live.
const SMALL_NURSERY: usize = 32 << 20;
/// The nursery grows while young cycles take more than one part in this many of the time.
const BUSY: u32 = 20;
/// It shrinks while they take less than one part in this many.
const IDLE: u32 = 200;

/// Sizes are in bytes.
pub(super) struct Generations {
    floor: usize,
    /// The use that no plan goes beyond.
    limit: usize,
    /// What the last full cycle left.
    live: usize,
    nursery: usize,
    /// What the program is expected to allocate during a cycle. It rises at once and falls slowly.
    runway: usize,
    /// What the last cycle added to the old objects, if it was a young one.
    promoted: usize,
    last: Observation,
}

impl Generations {
    pub(super) fn new(floor: usize, max: usize) -> Self {
        let nursery = (floor / 16).clamp(MIN_HEADROOM, GREATEST_NURSERY);
        let runway = nursery.min(max) / 8;
        Self { floor, limit: max - max / 32, live: 0, nursery, runway, promoted: 0, last: Observation::NONE }
    }

    /// How much the old objects may grow before they are marked.
    fn growth(&self) -> usize {
        let wanted = self.live.max(MIN_HEADROOM).max(self.floor.saturating_sub(self.live + self.nursery));
        wanted.min(self.limit.saturating_sub(self.live) / 2)
    }
}

impl Controller for Generations {
    fn observe(&mut self, cycle: Observation) {
        let decayed = if cycle.stalled { self.runway * 2 } else { self.runway - self.runway / 8 };
        self.runway = cycle.allocated.max(decayed).min(self.limit);
        self.promoted = if cycle.is_young { cycle.live.saturating_sub(self.last.live) } else { 0 };
        self.last = cycle;
        if !cycle.is_young {
            // A program that has dropped most of its data is in another phase.
            if cycle.live < self.live / 2 {
                self.nursery = self.nursery.min(MIN_HEADROOM);
            }
            self.live = cycle.live;
        } else if cycle.duration * BUSY > cycle.interval {
            self.nursery += self.nursery / 2;
        } else if cycle.duration * IDLE < cycle.interval {
            self.nursery -= self.nursery / 8;
        }
        let greatest = self.live.max(self.floor / 16).clamp(SMALL_NURSERY, GREATEST_NURSERY);
        self.nursery = self.nursery.clamp(LEAST_NURSERY, greatest);
    }

    fn plan(&self, least_rate: usize) -> Plan {
        let Observation { live: old, allocated, work, marked, duration, .. } = self.last;
        let runway = self.runway.max((least_rate as f64 * duration.as_secs_f64()) as usize).min(self.limit);
        let room = self.limit.saturating_sub(old + allocated);
        let is_overdue = self.old_age() == OldAge::Overdue;
        let spare = if is_overdue { 0 } else { room.saturating_sub(2 * runway) };
        let allowance = self.nursery.min(spare.max(room / 16));
        let trigger = old + allocated + allowance;
        // None of this depends on the runway, or a starved collector would let the heap swell without end.
        let least_room = (2 * self.nursery).max(if is_overdue { old / 2 } else { 0 });
        let size = (self.live + self.growth() + self.nursery).max(old + least_room);
        let goal = size.max(self.floor).min(self.limit);
        let generous = (goal + goal.saturating_sub(old)).max(trigger + self.nursery);
        // What a cycle allocates stays until the next has ended, which needs room too.
        let deadline = generous.min(trigger + (room - allowance) / 3 * 2);
        let work = if is_overdue {
            (work as f64 * (self.live.max(old / 2) as f64 / marked.max(1) as f64).max(1.0)) as usize
        } else {
            work
        };
        // Until a cycle has been seen, everything may be alive and made of small objects.
        let work = if work == 0 { trigger / 16 } else { work + work / 8 };
        Plan { trigger, goal, deadline, work }
    }

    fn old_age(&self) -> OldAge {
        let grown = self.last.live.saturating_sub(self.live);
        match self.growth() {
            // While most objects survive, young cycles leave no time between them, and make no room.
            growth if self.promoted > self.nursery.min(growth) / 2 && grown + self.promoted >= growth => {
                OldAge::Overdue
            }
            growth if grown < growth => OldAge::Content,
            growth if grown < (2 * growth).min(self.limit.saturating_sub(self.live) / 4 * 3) => OldAge::Due,
            _ => OldAge::Overdue,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    const MIB: usize = 1 << 20;

    fn cycle(is_young: bool, live: usize, micros: u64) -> Observation {
        let (duration, interval) = (Duration::from_micros(micros), Duration::from_millis(10));
        Observation {
            live: live * MIB,
            allocated: MIB,
            work: 1000,
            marked: MIB,
            duration,
            interval,
            is_young,
            stalled: false,
        }
    }

    #[test]
    fn the_nursery_follows_the_cost_of_young_cycles_and_not_the_live_data() {
        for live in [300, 3000] {
            let mut pacer = Generations::new(0, 3 * live * MIB);
            pacer.observe(cycle(false, live, 9000));
            for (micros, nursery) in [(2000, GREATEST_NURSERY), (10, LEAST_NURSERY)] {
                (0..40).for_each(|_| pacer.observe(cycle(true, live, micros)));
                assert_eq!(pacer.plan(0).trigger, (live + 1) * MIB + nursery);
            }
        }
    }

    #[test]
    fn old_objects_are_marked_before_they_fill_the_heap() {
        let mut pacer = Generations::new(0, 1024 * MIB);
        pacer.observe(cycle(false, 600, 9000));
        let ages = [700, 800, 900, 980].map(|old| {
            [old - 1, old].into_iter().for_each(|old| pacer.observe(cycle(true, old, 100)));
            assert!(pacer.plan(0).trigger < 992 * MIB);
            pacer.old_age()
        });
        assert_eq!(ages, [OldAge::Content, OldAge::Due, OldAge::Overdue, OldAge::Overdue]);
    }
}
