//! What a `java.lang.Thread` says of its thread: whether it is alive, its state, and its interrupt status.

use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::{Order, strings};
use crate::known::java_thread;
use crate::thread::{Doorbell, Rings, Status, Thread, ThreadId};
use crate::vm::vm;

impl Status {
    /// The status of a `java.lang.Thread`.
    pub fn of(t: &Thread, object: Obj) -> Status {
        use Status::*;
        let bits = java_thread::STATUS.get(t, object);
        let started = [Runnable, Blocked, Waiting, TimedWaiting, Parked, TimedParked, Sleeping, Terminated];
        started.into_iter().find(|&status| status as i32 == bits).unwrap_or(New)
    }

    /// Makes this the state of a live `java.lang.Thread`, if there is one.
    pub fn show(self, t: &Thread, thread: Option<Obj>) {
        if let Some(thread) = thread {
            java_thread::STATUS.set(t, thread, self as i32);
        }
    }
}

impl Thread {
    /// Its `java.lang.Thread`, once that exists.
    #[inline]
    pub fn java_object(&self) -> Option<Obj<'_>> {
        // SAFETY: it is one of the thread's roots.
        unsafe { Obj::held_elsewhere(self.object.get()) }
    }

    /// Like [`Thread::blocking`], for a wait that Java code can see in the thread's state.
    pub fn blocked_as<R>(&self, status: Status, body: impl FnOnce() -> R) -> R {
        let is_realtime = self.sync.priority.base() != 0;
        let show = |status: Status| {
            status.show(self, self.java_object());
            if is_realtime {
                vm().heap.set_realtime_ready(status == Status::Runnable);
            }
        };
        show(status);
        let result = self.contention.during(status, || self.blocking(body));
        show(Status::Runnable);
        result
    }

    /// Whether the interrupt status is set.
    pub fn is_interrupted(&self) -> bool {
        self.java_object()
            .is_some_and(|object| java_thread::INTERRUPTED.get_in(self, object, Order::Volatile))
    }

    /// If the interrupt status is set, clears it and throws `InterruptedException`. An asynchronous
    /// interruption that is pending is thrown instead, and unless it is the generic one keeps the status set.
    pub fn throw_if_interrupted(&self, message: Option<&str>) -> Result<()> {
        let Some(object) = self.java_object().filter(|_| self.is_interrupted()) else { return Ok(()) };
        let pending = vm().layers.schedulables.interruption(self);
        if pending.is_none_or(|pending| pending.is_generic) {
            java_thread::INTERRUPTED.set(self, object, false);
        }
        Err(match pending {
            Some(pending) => self.throw_object(pending.exception),
            None => self.throw_new(Exception::Interrupted.class(self), message),
        })
    }
}

/// The id of the thread behind a `java.lang.Thread`, while that is alive.
pub fn id_of(t: &Thread, object: Obj) -> Option<ThreadId> {
    ThreadId::from_number(java_thread::VM_THREAD.get_in(t, object, Order::Volatile) as u16)
}

/// Makes a `java.lang.Thread` alive with an id, or not alive without one.
pub(crate) fn set_life(t: &Thread, object: Obj, id: Option<ThreadId>, status: Status) {
    status.show(t, Some(object));
    java_thread::VM_THREAD.set_in(t, object, id.map_or(0, ThreadId::number).into(), Order::Volatile);
}

/// Wakes the thread behind a `java.lang.Thread`, if it is alive. Should it end meanwhile, a later thread may
/// get the ring, which every kind of wait takes for a spurious wake-up.
pub fn ring(t: &Thread, object: Obj, rings: Rings) {
    if let Some(id) = id_of(t, object) {
        Doorbell::of(id).ring(rings);
    }
}

/// The calling thread's name, for messages.
pub fn name_of(t: &Thread) -> String {
    let name = t.java_object().and_then(|object| java_thread::NAME.get(t, object));
    name.map_or_else(|| "main".into(), |name| strings::to_rust(t, name))
}
