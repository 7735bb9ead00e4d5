//! Entering and leaving a lock in any state.

use std::hint;

use trestle_barriers::Waiting;

use super::monitor::Monitor;
use super::suspension::unless_suspended;
use super::word::{LockWord, try_enter, try_exit};
use crate::exception::{Exception, Result, Thrown};
use crate::handle::Obj;
use crate::known::known;
use crate::thread::{Status, Thread};
use crate::value::args;

known! {
    mod ceiling_violation = "javax/realtime/CeilingViolationException" {
        method NEW = "<init>" "(II)V";
    }
}

/// How often to look at a held lock before blocking. Bounded, since the owner may need this processor.
const SPINS: u32 = 100;

/// Locks `object`. A safepoint if it has to wait.
#[inline]
pub fn enter(t: &Thread, object: Obj) -> Result<()> {
    if try_enter(t, object) { Ok(()) } else { enter_slowly(t, object) }
}

/// Unlocks `object`. Not a safepoint unless it throws.
#[inline]
pub fn exit(t: &Thread, object: Obj) -> Result<()> {
    if try_exit(t, object) { Ok(()) } else { exit_slowly(t, object) }
}

/// Whether the thread owns the lock of `object`.
pub fn holds(t: &Thread, object: Obj) -> bool {
    LockWord::of(object.raw()) == LockWord::Thin(t.sync.id) || owned_monitor(t, object).is_some()
}

/// The priority ceiling of the lock of `object`, or zero.
pub fn ceiling(object: Obj) -> u8 {
    if matches!(LockWord::of(object.raw()), LockWord::Inflated(_)) {
        Monitor::ceiling_of(object.raw())
    } else {
        0
    }
}

/// Gives a lock that the thread owns a priority ceiling, or with zero takes it away.
pub fn set_ceiling(t: &Thread, object: Obj, ceiling: u8) -> Result<()> {
    let monitor = inflate_own(t, object)?;
    t.sync.priority.drop_ceiling(monitor.set_ceiling(object.raw(), ceiling));
    t.sync.priority.hold_ceiling(ceiling);
    Ok(())
}

#[cold]
fn enter_slowly(t: &Thread, object: Obj) -> Result<()> {
    let mut spins = 0;
    loop {
        let joined = match LockWord::of(object.raw()) {
            LockWord::Free if try_enter(t, object) => return Ok(()),
            LockWord::Free => None,
            LockWord::Thin(owner) if owner == t.sync.id => Monitor::inflate(object.raw(), owner, 0).and(None),
            LockWord::Thin(_) if spins < SPINS => {
                spins += 1;
                hint::spin_loop();
                None
            }
            LockWord::Thin(owner) => Monitor::inflate(object.raw(), owner, 1),
            LockWord::Inflated(_) => match owned_monitor(t, object) {
                Some(monitor) => {
                    monitor.set_recursions(object.raw(), monitor.recursions(object.raw()) + 1);
                    return Ok(());
                }
                None => Monitor::of(object.raw()).filter(|monitor| monitor.join(object.raw())),
            },
        };
        if let Some(monitor) = joined {
            return enter_joined(t, object, monitor);
        }
    }
}

fn enter_joined(t: &Thread, object: Obj, monitor: &'static Monitor) -> Result<()> {
    acquire(t, object, monitor);
    let ceiling = monitor.ceiling();
    match t.sync.priority.exceeds(ceiling) {
        None => Ok(()),
        Some(priority) => {
            leave(t, object, monitor);
            let arguments = args![i32::from(ceiling), i32::from(priority)];
            Err(t.scope(|t| t.throw_made(ceiling_violation::NEW.construct(t, arguments))))
        }
    }
}

/// Takes the lock of a monitor that the thread is a user of, at its ceiling. A safepoint if it has to wait.
pub(super) fn acquire(t: &Thread, object: Obj, monitor: &Monitor) {
    let (me, expected) = (t.sync.kernel_id, monitor.ceiling());
    t.sync.priority.hold_ceiling(expected);
    if t.sync.suspension.is_wanted() || !(0..SPINS).any(|_| monitor.lock.try_acquire(me) || spin()) {
        t.scope(|t| {
            t.keep(object);
            let wait = || t.blocked_as(Status::Blocked, || monitor.lock.acquire(me, Waiting::current()));
            t.sync.awaiting(object.raw(), || unless_suspended(t, wait, |()| monitor.lock.release(me)));
        });
    }
    if monitor.ceiling() != expected {
        t.sync.priority.hold_ceiling(monitor.ceiling());
        t.sync.priority.drop_ceiling(expected);
    }
}

fn spin() -> bool {
    hint::spin_loop();
    false
}

#[cold]
fn exit_slowly(t: &Thread, object: Obj) -> Result<()> {
    let monitor = owned_monitor(t, object).ok_or_else(|| not_owner(t))?;
    match monitor.recursions(object.raw()).checked_sub(1) {
        Some(fewer) => monitor.set_recursions(object.raw(), fewer),
        None => leave(t, object, monitor),
    }
    Ok(())
}

fn leave(t: &Thread, object: Obj, monitor: &'static Monitor) {
    let ceiling = monitor.ceiling();
    monitor.leave(object.raw(), t.sync.kernel_id);
    t.sync.released(ceiling);
}

/// The monitor of `object`, if it has one and the thread owns it.
pub(super) fn owned_monitor(t: &Thread, object: Obj) -> Option<&'static Monitor> {
    // Unless the thread does own it, the monitor may have passed to another of the thread's locks since.
    let still_serves = |monitor| Monitor::of(object.raw()).is_some_and(|now| std::ptr::eq(now, monitor));
    Monitor::of(object.raw())
        .filter(|&monitor| monitor.lock.owner() == t.sync.kernel_id && still_serves(monitor))
}

/// The monitor of a lock that the thread must own, inflated if need be.
pub(super) fn inflate_own(t: &Thread, object: Obj) -> Result<&'static Monitor> {
    Monitor::inflate(object.raw(), t.sync.id, 0);
    owned_monitor(t, object).ok_or_else(|| not_owner(t))
}

pub(super) fn not_owner(t: &Thread) -> Thrown {
    t.throw(Exception::IllegalMonitorState, "current thread is not owner")
}
