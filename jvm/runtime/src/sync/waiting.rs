//! The ways in which a thread blocks by itself: in a wait set, parked, or asleep.
//!
//! The interrupt status is a field of `java.lang.Thread`. An interrupter sets it and then rings; a waiter
//! clears the ring and then reads the field, so it never sleeps through an interrupt.

use trestle_barriers::Waiting;
use trestle_os::clock::Deadline;

use super::entry::{acquire, holds, inflate_own, not_owner, owned_monitor};
use super::monitor::Waiter;
use crate::exception::Result;
use crate::handle::Obj;
use crate::thread::{Doorbell, Rings, Status, Thread};

/// `Object.wait`, until a notification, an interrupt or the deadline.
pub fn wait(t: &Thread, object: Obj, deadline: Deadline) -> Result<()> {
    t.forbid_in_mission("wait")?;
    let monitor = inflate_own(t, object)?;
    t.throw_if_interrupted(None)?;
    let me = Waiter { id: t.sync.id, object: t.object.get(), priority: t.sync.priority.base() };
    {
        let mut waiters = monitor.wait_set.lock();
        let place = waiters.partition_point(|other| other.priority >= me.priority);
        waiters.insert(place, me);
    }

    let (recursions, ceiling) = (monitor.recursions(object.raw()), monitor.ceiling());
    monitor.set_recursions(object.raw(), 0);
    monitor.lock.release(t.sync.kernel_id);
    t.sync.released(ceiling);
    let status = if deadline.is_never() { Status::Waiting } else { Status::TimedWaiting };
    t.sync.awaiting(object.raw(), || block(t, status, Rings::NOTIFIED, deadline));
    acquire(t, object, monitor);
    monitor.set_recursions(object.raw(), recursions);

    // A thread that was both notified and interrupted returns normally, so that no notification is lost.
    if t.sync.doorbell().take(Rings::NOTIFIED) {
        Status::Runnable.show(t, t.java_object());
        return Ok(());
    }
    monitor.wait_set.lock().retain(|other| other.id != me.id);
    t.throw_if_interrupted(None)
}

/// `Object.notify`: wakes the most urgent of the waiting threads, and of those the one that waited longest.
pub fn notify(t: &Thread, object: Obj) -> Result<()> {
    wake_waiters(t, object, 1)
}

/// `Object.notifyAll`.
pub fn notify_all(t: &Thread, object: Obj) -> Result<()> {
    wake_waiters(t, object, usize::MAX)
}

fn wake_waiters(t: &Thread, object: Obj, most: usize) -> Result<()> {
    if !holds(t, object) {
        return Err(not_owner(t));
    }
    if let Some(monitor) = owned_monitor(t, object) {
        let mut waiters = monitor.wait_set.lock();
        let count = most.min(waiters.len());
        waiters.drain(..count).for_each(|waiter| wake_waiter(t, waiter));
    }
    Ok(())
}

/// A waiter that is woken now would only block again, on the monitor that the notifier still holds. That is worth
/// two context switches only if it thereby lends the notifier its priority.
fn wake_waiter(t: &Thread, waiter: Waiter) {
    let doorbell = Doorbell::of(waiter.id);
    if Waiting::current() == Waiting::Inheriting {
        doorbell.ring(Rings::NOTIFIED);
    } else if doorbell.record(Rings::NOTIFIED) {
        // SAFETY: a waiting thread keeps its object alive.
        Status::Blocked.show(t, unsafe { Obj::held_elsewhere(waiter.object) });
        t.sync.notified.borrow_mut().push(waiter.id);
    }
}

/// `Thread.sleep`.
pub fn sleep(t: &Thread, deadline: Deadline) -> Result<()> {
    t.forbid_in_mission("sleep")?;
    block(t, Status::Sleeping, Rings::NONE, deadline);
    t.throw_if_interrupted(Some("sleep interrupted"))
}

/// `Unsafe.park`: waits for the permit, an interrupt or the deadline, and uses the permit up.
pub fn park(t: &Thread, deadline: Deadline) {
    if !t.sync.doorbell().take(Rings::PERMIT) {
        let status = if deadline.is_never() { Status::Parked } else { Status::TimedParked };
        block(t, status, Rings::PERMIT, deadline);
        t.sync.doorbell().take(Rings::PERMIT);
    }
}

/// Waits for the deadline or a ring of [`Rings::WAKE`], which the real-time scheduler uses. An interrupt ends
/// one wait, but unlike with [`park`] the status that it leaves does not end later ones.
pub fn await_wake(t: &Thread, deadline: Deadline) {
    let (doorbell, wanted) = (t.sync.doorbell(), Rings::WAKE | Rings::INTERRUPT);
    t.blocked_as(Status::TimedParked, || doorbell.wait(wanted, deadline));
    doorbell.take(wanted);
}

/// Blocks until one of `wanted` is rung, the thread has been interrupted, or the deadline has passed.
fn block(t: &Thread, status: Status, wanted: Rings, deadline: Deadline) {
    let doorbell = t.sync.doorbell();
    while !t.is_interrupted() {
        let rung = t.blocked_as(status, || doorbell.wait(wanted | Rings::INTERRUPT, deadline));
        if !rung || !doorbell.take(Rings::INTERRUPT) {
            return;
        }
    }
}
