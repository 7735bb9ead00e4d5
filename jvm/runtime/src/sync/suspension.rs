//! `Thread.suspend`, as the suspended thread sees it.
//!
//! A thread suspends itself, at a poll or as a native method returns, so it never holds a lock of the VM meanwhile.
//! One that is suspended while it waits for a monitor or for a class does not keep what it was waiting for.

use std::sync::atomic::Ordering::SeqCst;

use trestle_os::clock::Deadline;

use crate::thread::{Rings, Thread};

/// Asks `target` to suspend itself.
pub fn suspend(target: &Thread) {
    target.sync.suspension.is_wanted.store(true, SeqCst);
    target.mutator.alert();
}

/// Lets `target` go on.
pub fn resume(target: &Thread) {
    target.sync.suspension.is_wanted.store(false, SeqCst);
    target.sync.doorbell().ring(Rings::RESUME);
}

/// Blocks while the thread is suspended. A safepoint if it is.
pub fn await_resumption(t: &Thread) {
    let (suspension, doorbell) = (&t.sync.suspension, t.sync.doorbell());
    while suspension.is_wanted() {
        suspension.resting(|| t.blocking(|| doorbell.wait(Rings::RESUME, Deadline::Never)));
        doorbell.take(Rings::RESUME);
    }
}

/// Waits for a lock with `acquire`. If the thread has been suspended, it gives the lock back until it is resumed.
pub fn unless_suspended<G>(t: &Thread, acquire: impl Fn() -> G, release: impl Fn(G)) -> G {
    loop {
        let guard = t.sync.suspension.resting(&acquire);
        if !t.sync.suspension.is_wanted() {
            return guard;
        }
        release(guard);
        await_resumption(t);
    }
}
