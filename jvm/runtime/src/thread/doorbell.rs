//! How one thread wakes another.
//!
//! Every thread id has a doorbell in a static table, so ringing takes no lock and is safe even when the
//! thread has just ended. A ring stays recorded until the thread takes it, so none is lost.

use std::ops::BitOr;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use trestle_os::clock::Deadline;
use trestle_os::futex;

use super::ThreadId;

/// A set of reasons to wake a thread.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Rings(u32);

impl Rings {
    /// No reason.
    pub const NONE: Rings = Rings(0);
    /// The permit of `LockSupport.unpark`.
    pub const PERMIT: Rings = Rings(1);
    /// The thread was taken out of a monitor's wait set.
    pub const NOTIFIED: Rings = Rings(2);
    /// The thread should look at its interrupt status.
    pub const INTERRUPT: Rings = Rings(4);
    /// The real-time scheduler has something for the thread to look at.
    pub const WAKE: Rings = Rings(8);
    /// The thread may no longer be suspended.
    pub const RESUME: Rings = Rings(16);

    /// Whether the two sets have a reason in common.
    pub fn meets(self, other: Rings) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Rings {
    type Output = Rings;

    fn bitor(self, other: Rings) -> Rings {
        Rings(self.0 | other.0)
    }
}

/// Set while the thread may be asleep in the kernel. Without it a ring needs no system call.
const ASLEEP: u32 = 1 << 31;

/// What other threads may know of a thread without holding the thread list. One cache line each.
#[repr(align(64))]
pub struct Doorbell {
    rings: AtomicU32,
    kernel_id: AtomicU32,
}

static DOORBELLS: [Doorbell; ThreadId::LIMIT] = [const { Doorbell::new() }; ThreadId::LIMIT];

impl Doorbell {
    const fn new() -> Doorbell {
        Doorbell { rings: AtomicU32::new(0), kernel_id: AtomicU32::new(0) }
    }

    /// The doorbell of the thread with this id.
    pub fn of(id: ThreadId) -> &'static Doorbell {
        &DOORBELLS[id.index()]
    }

    /// Forgets the rings meant for the id's last thread. Call it before publishing the id.
    pub fn reset(&self) {
        self.rings.store(0, Relaxed);
    }

    /// Records that the calling thread answers this doorbell.
    pub(crate) fn move_in(&self) {
        self.kernel_id.store(trestle_barriers::thread_id(), Release);
    }

    /// The kernel's id for the thread.
    pub fn kernel_id(&self) -> u32 {
        self.kernel_id.load(Acquire)
    }

    /// Records `rings` and wakes the thread.
    pub fn ring(&self, rings: Rings) {
        if self.record(rings) {
            self.wake();
        }
    }

    /// The first half of a ring. Says whether the thread needs the second, [`wake`](Self::wake).
    pub(crate) fn record(&self, rings: Rings) -> bool {
        let before = self.rings.fetch_or(rings.0, AcqRel);
        before & ASLEEP != 0 && before & rings.0 != rings.0
    }

    /// Has the thread look at what is recorded, which does no harm at any time.
    pub(crate) fn wake(&self) {
        futex::wake_one(&self.rings);
    }

    /// Clears `rings` and says whether any of them was recorded. Only the doorbell's thread may call it.
    pub(crate) fn take(&self, rings: Rings) -> bool {
        Rings(self.rings.fetch_and(!rings.0, AcqRel)).meets(rings)
    }

    /// Sleeps until one of `wanted` is recorded, or else until the deadline, and says which it was.
    /// Only the doorbell's thread may call it.
    pub(crate) fn wait(&self, wanted: Rings, deadline: Deadline) -> bool {
        let rung = loop {
            let seen = self.rings.fetch_or(ASLEEP, AcqRel) | ASLEEP;
            if Rings(seen).meets(wanted) {
                break true;
            }
            if !futex::wait(&self.rings, seen, deadline) {
                break false;
            }
        };
        self.rings.fetch_and(!ASLEEP, Relaxed);
        rung
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_ring_is_kept_until_taken() {
        let bell = Doorbell::new();
        bell.ring(Rings::PERMIT);
        assert!(!bell.wait(Rings::NOTIFIED, Deadline::after(Duration::ZERO)));
        assert!(bell.wait(Rings::NOTIFIED | Rings::PERMIT, Deadline::Never));
        assert!(bell.take(Rings::PERMIT));
        assert!(!bell.take(Rings::PERMIT));
    }

    #[test]
    fn a_ring_wakes_a_sleeper() {
        let bell = Doorbell::new();
        std::thread::scope(|scope| {
            scope.spawn(|| assert!(bell.wait(Rings::INTERRUPT, Deadline::Never)));
            bell.ring(Rings::PERMIT);
            bell.ring(Rings::INTERRUPT);
        });
    }
}
