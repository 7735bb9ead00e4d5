//! The pacer: a pure controller that sizes the heap, starts cycles and doses the assists that threads give.
//!
//! After each cycle it sets a *goal* for the heap's size from the live data, and a *trigger* far enough below
//! the goal for what the program will allocate during the next cycle. If that estimate proves low, the heap
//! overshoots its goal. Only as it nears a *deadline* are threads asked to assist, more and more, so that
//! marking ends before the memory does.

use std::time::Duration;

/// The least room that the goal leaves above the live data, so that a small heap is not collected all the time.
pub(super) const MIN_HEADROOM: usize = 16 << 20;
/// The room that fast allocation may have however little is live.
const SMALL_HEADROOM: usize = 32 << 20;
/// What the program allocates during a cycle is floating garbage, and the barrier is on meanwhile. The goal
/// grows to keep that to one part in this many, within [`MAX_GROWTH`].
const CYCLES_APART: usize = 4;
/// The most room above the live data, as a multiple of it.
const MAX_GROWTH: usize = 3;

/// How far behind marking may be, relative to allocation, before threads start to assist.
const TOLERATED_LAG: f64 = 1.25;
/// How far behind it is when they do all that is needed to keep it from falling further.
const GREATEST_LAG: f64 = 1.75;

/// What one cycle was like. Sizes are in bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observation {
    /// What the marker found alive.
    pub live: usize,
    /// What was allocated while it marked.
    pub allocated: usize,
    /// The work that it did.
    pub work: usize,
    /// The bytes that this work went over.
    pub marked: usize,
    pub duration: Duration,
    /// Whether a thread had run out of memory, so that `allocated` understates the demand.
    pub stalled: bool,
    /// Whether it judged only young objects, so that `live` includes all the old.
    pub is_young: bool,
    /// The time since the end of the cycle before.
    pub interval: Duration,
}

impl Observation {
    pub(super) const NONE: Self = Self {
        live: 0,
        allocated: 0,
        work: 0,
        marked: 0,
        duration: Duration::ZERO,
        stalled: false,
        is_young: false,
        interval: Duration::ZERO,
    };
}

/// How much the old objects need a full cycle.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum OldAge {
    /// Young cycles will do.
    Content,
    /// Their marking should go on between young cycles.
    Due,
    /// It cannot wait.
    Overdue,
}

/// A pure controller that learns from cycles.
pub(super) trait Controller: Send {
    fn observe(&mut self, cycle: Observation);

    /// The plan for a program that allocates at least `least_rate` bytes a second.
    fn plan(&self, least_rate: usize) -> Plan;

    fn old_age(&self) -> OldAge {
        OldAge::Overdue
    }
}

/// The pacer's decisions for one cycle. Sizes are in bytes of the heap's use.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Plan {
    /// Where the cycle starts.
    pub trigger: usize,
    /// Where it should end.
    pub goal: usize,
    /// Where it must have ended.
    pub deadline: usize,
    /// The work that it is expected to take.
    pub work: usize,
}

/// How far a cycle has come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    pub used_at_start: usize,
    pub used: usize,
    pub work: usize,
}

impl Plan {
    /// The work for each byte allocated that would end marking by the time the heap reaches `by`.
    fn rate(&self, progress: Progress, by: usize) -> f64 {
        // A growing heap takes more work than was expected, so the estimate stays ahead of what is done.
        let remaining = self.work.saturating_sub(progress.work).max(progress.work / 8).max(1);
        remaining as f64 / by.saturating_sub(progress.used).max(self.deadline / 256) as f64
    }

    /// The work that a thread owes for each byte, if threads do all the marking.
    pub(super) fn full_rate(&self, progress: Progress) -> f64 {
        let halfway = progress.used_at_start.midpoint(self.deadline);
        self.rate(progress, self.goal.max(halfway).min(self.deadline))
    }

    /// The work that a thread owes for each byte, if the collector marks too. It rises smoothly from nothing
    /// as the collector lags.
    pub(super) fn assisting_rate(&self, progress: Progress) -> f64 {
        let needed = self.rate(progress, self.deadline);
        let planned =
            self.rate(Progress { used: progress.used_at_start, work: 0, ..progress }, self.deadline);
        needed * ((needed / planned - TOLERATED_LAG) / (GREATEST_LAG - TOLERATED_LAG)).clamp(0.0, 1.0)
    }
}

/// The controller's memory.
#[derive(Clone, Debug)]
pub(super) struct Pacer {
    /// The heap's least and greatest size.
    floor: usize,
    max: usize,
    /// What the program is expected to allocate during a cycle. It rises at once and falls slowly.
    runway: usize,
    /// By what factor the live data is expected to grow in a cycle.
    growth: f64,
    last: Observation,
}

impl Pacer {
    /// A pacer for a collector that runs alongside the program, or one that does not.
    pub(super) fn new(floor: usize, max: usize, concurrent: bool) -> Self {
        let runway = if concurrent { floor.max(MIN_HEADROOM).min(max) / 4 } else { 0 };
        Self { floor, max, runway, growth: 1.0, last: Observation::NONE }
    }
}

impl Controller for Pacer {
    fn observe(&mut self, cycle: Observation) {
        let decayed = if cycle.stalled { self.runway * 2 } else { self.runway - self.runway / 8 };
        self.runway = cycle.allocated.max(decayed).min(self.max);
        self.growth = (cycle.live as f64 / self.last.live.max(1) as f64).clamp(1.0, (MAX_GROWTH + 1) as f64);
        self.last = cycle;
    }

    fn plan(&self, least_rate: usize) -> Plan {
        let Observation { live, allocated, work, duration, .. } = self.last;
        let runway = self.runway.max((least_rate as f64 * duration.as_secs_f64()) as usize).min(self.max);
        let (least, most) = (live.max(MIN_HEADROOM), (live * MAX_GROWTH).max(SMALL_HEADROOM));
        let headroom = runway.saturating_mul(CYCLES_APART).clamp(least, most);
        let limit = self.max - self.max / 32;
        let goal = (live + headroom).max(self.floor).min(limit);
        let deadline = (goal + headroom).min(limit);
        // Where the heap can grow, a late start costs only memory. Where it cannot, it costs pauses.
        let margin = runway + (2 * runway).saturating_sub(deadline - goal) / 2;
        let soonest = live + allocated + self.max.saturating_sub(live + allocated).min(headroom) / 16;
        // Until a cycle has been seen, everything may be alive and made of small objects.
        let work = if work == 0 { goal / 16 } else { (work as f64 * self.growth * 1.125) as usize };
        let trigger = goal.saturating_sub(margin).max(soonest);
        // What one cycle allocates is not freed until the next ends, so each may have only half of the room.
        let deadline = deadline.min(trigger + limit.saturating_sub(live) / 2);
        Plan { trigger, goal, deadline, work }
    }
}

#[cfg(test)]
mod simulation;
