//! The lock inside a mutex or a Java monitor.
//!
//! Its word follows the kernel's protocol for priority-inheriting futexes: zero when free, else the owner's thread
//! id, to which the kernel adds a flag while it has waiters. There are two ways to wait, and both may meet on one lock.
//!
//! [`Waiting::Inheriting`] leaves it to the kernel, which raises the owner to the waiter's priority and hands the
//! lock to the most urgent waiter. That waiter is not running, so every later thread has to queue too, and a busy
//! lock costs a context switch for each entry. A process without real-time threads does better with
//! [`Waiting::Barging`], where waiters sleep on a second word and compete for the lock again when woken.

mod loan;
mod mutex;

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread;
use std::time::Duration;

pub use loan::Loan;
pub use mutex::{PiGuard, PiMutex};

use crate::clock::Deadline;
use crate::futex;

/// How long a waiter that the kernel turned away first rests before it asks again, and how long at most.
const STANDING_ASIDE: [Duration; 2] = [Duration::from_micros(50), Duration::from_millis(100)];

static IS_BARGING: AtomicBool = AtomicBool::new(false);

/// How a thread waits for a lock.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Waiting {
    /// For throughput: a running thread may take the lock ahead of those that sleep.
    Barging,
    /// For bounded blocking: in order of priority, and the owner inherits the waiter's. This is the default.
    Inheriting,
}

impl Waiting {
    /// How the process's threads wait. It is one way for all, as any of them may be running on a borrowed priority.
    pub fn current() -> Self {
        if IS_BARGING.load(Relaxed) { Self::Barging } else { Self::Inheriting }
    }

    /// Makes this the way for the waits that begin from now on.
    pub fn choose(self) {
        IS_BARGING.store(self == Self::Barging, Relaxed);
    }
}

/// A lock that is not re-entrant, and that one thread can set up as owned by another.
#[derive(Default, Debug)]
pub struct Lock {
    owner: AtomicU32,
    /// One while a barging waiter may be asleep that nobody has been woken for. A woken waiter sets it
    /// again before it competes, so the duty to wake passes on and no sleeper is forgotten.
    sleepers: AtomicU32,
}

impl Lock {
    /// A free lock.
    pub const fn new() -> Self {
        Self { owner: AtomicU32::new(0), sleepers: AtomicU32::new(0) }
    }

    /// Makes the thread with kernel id `owner` the owner of a lock that no thread is using.
    pub fn assign(&self, owner: u32) {
        self.owner.store(owner, SeqCst);
    }

    /// The owner's kernel id, or zero.
    #[inline]
    pub fn owner(&self) -> u32 {
        self.owner.load(SeqCst) & futex::OWNER_MASK
    }

    /// Takes the lock if it is free. `me` is the caller's kernel id.
    #[inline]
    pub fn try_acquire(&self, me: u32) -> bool {
        self.owner.load(Relaxed) == 0 && self.owner.compare_exchange(0, me, SeqCst, SeqCst).is_ok()
    }

    /// Waits for the lock, which in a deadlock is for ever, and takes it.
    pub fn acquire(&self, me: u32, waiting: Waiting) {
        let [mut aside, longest] = STANDING_ASIDE;
        match waiting {
            Waiting::Barging => loop {
                self.sleepers.store(1, SeqCst);
                if self.owner.compare_exchange(0, me, SeqCst, SeqCst).is_ok() {
                    return;
                }
                futex::wait(&self.sleepers, 1, Deadline::Never);
            },
            // The kernel refuses a wait that closes a cycle or lengthens a very long chain, or whose owner has
            // ended. That may pass, and a true deadlock is the program's affair.
            Waiting::Inheriting => {
                while futex::lock_inheriting(&self.owner).is_err() {
                    thread::sleep(aside);
                    aside = longest.min(2 * aside);
                }
            }
        }
    }

    /// Releases the lock, which the caller owns.
    #[inline]
    pub fn release(&self, me: u32) {
        if self.owner.compare_exchange(me, 0, SeqCst, SeqCst).is_err() {
            futex::unlock_inheriting(&self.owner).expect("the owner of a lock can unlock it");
        }
        if self.sleepers.load(SeqCst) != 0 && self.sleepers.swap(0, SeqCst) != 0 {
            futex::wake_one(&self.sleepers);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kinds_of_waiter_exclude_each_other() {
        let (lock, count) = (&Lock::default(), &AtomicU32::new(0));
        std::thread::scope(|scope| {
            for waiting in [Waiting::Barging, Waiting::Inheriting].repeat(2) {
                scope.spawn(move || {
                    let me = crate::sched::thread_id();
                    for round in 0..500 {
                        lock.acquire(me, waiting);
                        let before = count.load(Relaxed);
                        if round % 50 == 0 {
                            std::thread::yield_now();
                        }
                        count.store(before + 1, Relaxed);
                        lock.release(me);
                    }
                });
            }
        });
        assert_eq!(count.load(Relaxed), 2000);
    }
}
