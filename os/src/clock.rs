//! Clocks, and deadlines on them.

use std::time::Duration;

use nix::time::ClockId;

/// A source of time.
#[derive(Clone, Copy, Debug)]
pub enum Clock {
    /// The one behind `System.nanoTime`, which nobody can set.
    Monotonic,
    /// The time since the epoch.
    Wall,
    /// All the processor time of the thread with this kernel id.
    Processor(u32),
    /// The part of that which it has spent outside the kernel.
    User(u32),
}

impl Clock {
    /// Its reading. That of a thread which has ended is zero.
    #[inline]
    pub fn now(self) -> Duration {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: it writes only `time`. The call is bare, as `System.nanoTime` would feel `nix`'s checks.
        unsafe { libc::clock_gettime(self.id().as_raw(), &raw mut time) };
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }

    /// Its smallest step.
    pub fn resolution(self) -> Duration {
        self.id().res().map_or(Duration::ZERO, Duration::from)
    }

    #[inline]
    fn id(self) -> ClockId {
        // How Linux numbers a thread's clocks. `pthread_getcpuclockid` would need the thread kept alive.
        const PER_THREAD: u32 = 4;
        let of_thread = |thread: u32, kind| ClockId::from_raw((!thread << 3 | PER_THREAD | kind) as i32);
        match self {
            Self::Monotonic => ClockId::CLOCK_MONOTONIC,
            Self::Wall => ClockId::CLOCK_REALTIME,
            Self::User(thread) => of_thread(thread, 1),
            Self::Processor(thread) => of_thread(thread, 2),
        }
    }
}

/// When a wait ends by itself. Deadlines are absolute, so a wait that starts again does not drift.
#[derive(Clone, Copy, Debug)]
pub enum Deadline {
    /// It does not.
    Never,
    /// At this reading of [`Clock::Monotonic`].
    Monotonic(Duration),
    /// At this reading of [`Clock::Wall`], following any change to that.
    Wall(Duration),
}

impl Deadline {
    /// Whether the wait has no limit.
    pub fn is_never(self) -> bool {
        matches!(self, Deadline::Never)
    }

    /// The deadline that lies `delay` from now.
    pub fn after(delay: Duration) -> Deadline {
        Deadline::Monotonic(Clock::Monotonic.now().saturating_add(delay))
    }
}
