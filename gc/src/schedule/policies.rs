//! The five schedules.

use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use super::{Assist, Control, Schedule, Turn};

/// The collector works flat out on its own thread, and starts as late as the pacer dares.
pub(super) struct Concurrent;

impl Schedule for Concurrent {
    fn has_time_to_spare(&self) -> bool {
        static HAS_CORES: LazyLock<bool> =
            LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));
        *HAS_CORES
    }

    fn assist(&self) -> Assist {
        Assist::WhenBehind
    }
}

/// Bacon, Cheng and Rajan's Metronome: the collector works for a quantum, and then rests for long enough to
/// leave the program its share, even of one core.
pub(super) struct Time {
    quantum: Duration,
    /// The percentage of time that is the program's.
    utilization: u32,
}

impl Time {
    pub(super) fn new(quantum: Duration, utilization: u32) -> Self {
        Self { quantum, utilization }
    }

    /// How long to rest after working for `worked`. A turn that seems very long was mostly spent waiting, for
    /// a handshake or for a core, so only so much of it counts.
    fn rest_after(&self, worked: Duration) -> Option<Duration> {
        let worked = (worked >= self.quantum).then(|| worked.min(2 * self.quantum))?;
        Some(worked * self.utilization / (100 - self.utilization))
    }
}

impl Schedule for Time {
    fn await_turn(&self, control: &Control, turn: &Turn) {
        let now = Instant::now();
        if let Some(rest) = self.rest_after(now - turn.began.get()) {
            control.rest_until(now + rest);
            turn.began.set(Instant::now());
        }
    }
}

/// Baker's policy: threads mark in proportion to what they allocate.
pub(super) struct Work {
    pub bytes: usize,
}

impl Schedule for Work {
    fn assist(&self) -> Assist {
        Assist::Every(self.bytes)
    }
}

/// Henriksson's policy: the collector works only in the gaps that real-time threads leave.
pub(super) struct Slack;

impl Slack {
    /// How often the collector looks for a gap. It is not woken, as that would cost the real-time thread.
    const LOOK_EVERY: Duration = Duration::from_micros(50);
}

impl Schedule for Slack {
    fn await_turn(&self, control: &Control, _: &Turn) {
        while control.is_realtime_ready() && !control.is_urgent() {
            control.rest_until(Instant::now() + Self::LOOK_EVERY);
        }
    }
}

/// Schoeberl and Vitek's policy: the collector is a periodic task, below every real-time thread.
pub(super) struct Periodic {
    pub period: Duration,
}

impl Schedule for Periodic {
    fn period(&self) -> Option<Duration> {
        Some(self.period)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_schedule_rests_in_proportion_to_its_work() {
        let (time, micros) = (Time::new(Duration::from_micros(200), 75), Duration::from_micros);
        assert_eq!(time.rest_after(micros(199)), None);
        assert_eq!(time.rest_after(micros(200)), Some(micros(600)));
        assert_eq!(time.rest_after(micros(230)), Some(micros(690)));
        assert_eq!(time.rest_after(micros(50_000)), Some(micros(1200)));
    }
}
