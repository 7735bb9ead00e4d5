//! Schedules say when collector work runs, and who does it. They know nothing of what that work is.
//!
//! Every schedule gives way while a thread is waiting for memory, as holding the collector back then would
//! only lengthen the wait.

mod control;
pub(crate) mod crowd;
mod forecast;
mod generations;
mod pacer;
mod pacing;
mod policies;

use std::cell::Cell;
use std::time::{Duration, Instant};

pub(crate) use control::{Control, Request};
pub(crate) use forecast::Forecast;
pub(crate) use pacer::{Observation, OldAge};
pub(crate) use pacing::Pacing;

use crate::{Config, ScheduleKind};

/// The stretch of work that the collector's thread is in.
pub(crate) struct Turn {
    began: Cell<Instant>,
}

impl Turn {
    pub(crate) fn new() -> Self {
        Self { began: Cell::new(Instant::now()) }
    }
}

/// How threads take part in marking.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Assist {
    /// They never do.
    Never,
    /// Those that are not real-time do, if the collector falls behind.
    WhenBehind,
    /// They do all of it, each time that they have allocated this many bytes.
    Every(usize),
}

/// A policy for when collector work runs.
pub(crate) trait Schedule: Send + Sync {
    /// The time from one cycle's start to the next one's, if that is not left to the pacer.
    fn period(&self) -> Option<Duration> {
        None
    }

    /// Holds the collector's thread back, between two steps, until it may work again.
    fn await_turn(&self, _control: &Control, _turn: &Turn) {}

    /// Whether the collector's thread may do work that would otherwise fall to those who allocate.
    fn has_time_to_spare(&self) -> bool {
        false
    }

    /// How threads take part in marking.
    fn assist(&self) -> Assist {
        Assist::Never
    }
}

pub(crate) fn of(config: &Config) -> Box<dyn Schedule> {
    match config.schedule {
        ScheduleKind::Concurrent => Box::new(policies::Concurrent),
        ScheduleKind::Time => Box::new(policies::Time::new(config.quantum, config.target_utilization)),
        ScheduleKind::Work => Box::new(policies::Work { bytes: config.work_bytes }),
        ScheduleKind::Slack => Box::new(policies::Slack),
        ScheduleKind::Periodic => Box::new(policies::Periodic { period: config.period }),
    }
}
