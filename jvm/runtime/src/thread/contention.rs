//! How often and how long a thread has been kept waiting, for `ThreadInfo`.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Status;

/// Whether waits are timed as well as counted.
static IS_TIMED: AtomicBool = AtomicBool::new(false);

/// The waits of one kind.
#[derive(Clone, Copy, Default)]
pub struct Waits {
    /// How many have begun.
    pub count: usize,
    /// How long they have taken together, while they were timed.
    pub time: Duration,
    /// When the one under way began, if it is timed.
    since: Option<Instant>,
}

/// A thread's waits to enter monitors, and then all its others. It changes only while the thread is running or
/// held in a handshake.
#[derive(Default)]
pub struct Contention([Cell<Waits>; 2]);

impl Contention {
    /// Whether waits are timed.
    pub fn is_timed() -> bool {
        IS_TIMED.load(Ordering::Relaxed)
    }

    /// Starts or stops timing the waits of all threads.
    pub fn set_timed(on: bool) {
        IS_TIMED.store(on, Ordering::Relaxed);
    }

    /// Counts `wait`, during which the thread has `status`.
    pub(crate) fn during<R>(&self, status: Status, wait: impl FnOnce() -> R) -> R {
        let waits = &self.0[usize::from(status != Status::Blocked)];
        waits.update(|it| Waits { count: it.count + 1, since: Self::is_timed().then(Instant::now), ..it });
        let result = wait();
        waits.update(Waits::so_far);
        result
    }

    /// The waits so far, with any that is under way.
    pub fn read(&self) -> [Waits; 2] {
        self.0.each_ref().map(|waits| waits.get().so_far())
    }

    /// Makes the times count from now.
    pub fn reset_times(&self) {
        for waits in &self.0 {
            waits.update(|it| Waits { time: Duration::ZERO, since: it.since.map(|_| Instant::now()), ..it });
        }
    }
}

impl Waits {
    fn so_far(self) -> Waits {
        Waits {
            time: self.time + self.since.map_or(Duration::ZERO, |since| since.elapsed()),
            since: None,
            ..self
        }
    }
}
