//! The pacer's plan, published so that allocating threads can read it without a lock.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{CollectorBarrier, PiMutex};
use trestle_os::machine;

use super::Assist;
use super::crowd::Crowd;
use super::generations::Generations;
use super::pacer::{Controller, Observation, OldAge, Pacer, Plan, Progress};
use crate::Config;

/// The pacer of a heap. A reader may see parts of two plans, which costs at most one mistimed step.
pub(crate) struct Pacing {
    pacer: PiMutex<Box<dyn Controller>>,
    /// The bytes a second of allocation to plan for, however little was seen.
    least_rate: AtomicUsize,
    /// What the last cycle left.
    live: AtomicUsize,
    pub(crate) crowd: PiMutex<Crowd>,
    floor: usize,
    trigger: AtomicUsize,
    goal: AtomicUsize,
    deadline: AtomicUsize,
    work: AtomicUsize,
    used_at_start: AtomicUsize,
}

impl Pacing {
    pub(crate) fn new(config: &Config, max_bytes: usize) -> Self {
        let floor = config.initial_bytes.unwrap_or(if config.pre_touch { max_bytes } else { 0 });
        let pacer: PiMutex<Box<dyn Controller>> = PiMutex::new(match config.barriers.collector {
            CollectorBarrier::Generational => Box::new(Generations::new(floor, max_bytes)),
            barrier => Box::new(Pacer::new(floor, max_bytes, barrier != CollectorBarrier::None)),
        });
        let crowd = PiMutex::new(Crowd::new(machine::allowed_processors()));
        let [least_rate, live, trigger, goal, deadline, work, used_at_start] = Default::default();
        let pacing =
            Self { pacer, least_rate, live, crowd, floor, trigger, goal, deadline, work, used_at_start };
        pacing.revise(|_| {});
        pacing
    }

    fn revise(&self, change: impl FnOnce(&mut dyn Controller)) {
        let mut pacer = self.pacer.lock();
        change(&mut **pacer);
        let plan = pacer.plan(self.reclamation_rate());
        self.trigger.store(plan.trigger, Relaxed);
        self.goal.store(plan.goal, Relaxed);
        self.deadline.store(plan.deadline, Relaxed);
        self.work.store(plan.work, Relaxed);
    }

    /// The bytes that the heap never shrinks below.
    pub(crate) fn floor(&self) -> usize {
        self.floor
    }

    /// The use at which the next cycle starts.
    #[inline]
    pub(crate) fn trigger(&self) -> usize {
        self.trigger.load(Relaxed)
    }

    /// The use at which it should end.
    pub(crate) fn goal(&self) -> usize {
        self.goal.load(Relaxed)
    }

    /// The use by which it must have ended.
    pub(crate) fn deadline(&self) -> usize {
        self.deadline.load(Relaxed)
    }

    /// The bytes that the last cycle kept of those that it began with.
    pub(crate) fn live(&self) -> usize {
        self.live.load(Relaxed)
    }

    pub(crate) fn old_age(&self) -> OldAge {
        self.pacer.lock().old_age()
    }

    pub(crate) fn reclamation_rate(&self) -> usize {
        self.least_rate.load(Relaxed)
    }

    pub(crate) fn set_reclamation_rate(&self, bytes_per_second: usize) {
        self.least_rate.store(bytes_per_second, Relaxed);
        self.revise(|_| {});
    }

    pub(crate) fn begin(&self, used: usize) {
        self.used_at_start.store(used, Relaxed);
    }

    pub(crate) fn finish(&self, observation: Observation) {
        self.live.store(observation.live, Relaxed);
        self.revise(|pacer| pacer.observe(observation));
    }

    /// The work that a thread owes for allocating `bytes`, now that the cycle has done `work`.
    pub(crate) fn work_owed(&self, assist: Assist, bytes: usize, used: usize, work: usize) -> usize {
        let (deadline, expected) = (self.deadline(), self.work.load(Relaxed));
        let plan = Plan { trigger: self.trigger(), goal: self.goal(), deadline, work: expected };
        let progress = Progress { used_at_start: self.used_at_start.load(Relaxed), used, work };
        let rate = match assist {
            Assist::Never => 0.0,
            Assist::WhenBehind => plan.assisting_rate(progress),
            Assist::Every(_) => plan.full_rate(progress),
        };
        (rate * bytes as f64).ceil() as usize
    }
}
