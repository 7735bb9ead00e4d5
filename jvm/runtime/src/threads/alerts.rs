//! What is done to a thread from outside: `Thread.suspend`, `Thread.stop`, and the error for a failed raw access.
//!
//! Whoever asks leaves a note and alerts the thread, which makes its polls take their slow path. The thread acts
//! where Java code could have thrown anyway, or where [`Body`](trestle_classlib::bytecode::Body) provides for it:
//! on entry to a method, at the head of a loop, and as a native method returns.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::compiler_fence;
use std::time::{Duration, Instant};

use super::List;
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::globals::{self, Hold};
use crate::known::{java_thread, thread_death};
use crate::sync;
use crate::thread::{Rings, Thread};
use crate::thread_object::ring;
use crate::vm::vm;

/// In place of an exception that the thread may not refer to: it is to make a `ThreadDeath` of its own.
const OWN_DEATH: usize = usize::MAX;
/// How often `suspend` looks whether its target has come to rest.
const SUSPENSION_POLL: Duration = Duration::from_micros(50);

impl Thread {
    /// `stop` is zero, [`OWN_DEATH`], or a global reference.
    pub(super) fn replace_stop(&self, stop: usize) {
        match self.sent.stop.swap(stop, SeqCst) {
            0 | OWN_DEATH => {}
            handle => globals::remove(handle),
        }
    }

    /// A poll in Java code: answers the collector, and then any alert. A safepoint.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        self.mutator.poll();
        self.answer_alert()
    }

    /// Like [`Self::poll`], where nothing may be thrown. An exception that has been sent goes on waiting.
    pub fn poll_without_throwing(&self) {
        self.mutator.poll();
        if self.mutator.take_alert() {
            sync::await_resumption(self);
            self.keep_alert();
        }
    }

    /// Blocks if the thread has been suspended, and throws what has been sent to it. A safepoint if it does.
    #[inline]
    pub fn answer_alert(&self) -> Result<()> {
        if self.mutator.is_alerted() { self.answer_alert_slowly() } else { Ok(()) }
    }

    #[cold]
    fn answer_alert_slowly(&self) -> Result<()> {
        self.mutator.take_alert();
        sync::await_resumption(self);
        let outcome = self.check_stop().and_then(|()| self.check_raw_accesses());
        self.keep_alert();
        outcome
    }

    fn keep_alert(&self) {
        if self.has_sent_exception() {
            self.mutator.alert();
        }
    }

    /// Whether [`Self::poll`] would throw.
    pub fn has_sent_exception(&self) -> bool {
        self.sent.stop.load(SeqCst) != 0 || self.sent.has_failed_access.load(Relaxed)
    }

    fn check_stop(&self) -> Result<()> {
        let stop = self.sent.stop.swap(0, SeqCst);
        if stop == 0 {
            return Ok(());
        }
        self.pending.take();
        if stop == OWN_DEATH {
            return Err(self.throw_new(thread_death::CLASS.get(self), None));
        }
        let thrown = self.throw_object(globals::resolve(self, stop));
        globals::remove(stop);
        Err(thrown)
    }

    /// Notes that a raw access of this thread has been skipped. Safe in a signal handler.
    pub fn note_failed_access(&self) {
        self.sent.has_failed_access.store(true, Relaxed);
        self.mutator.alert();
    }

    /// Throws if an access has been skipped since this was last asked.
    #[inline]
    pub fn check_raw_accesses(&self) -> Result<()> {
        // The signal handler's write is one that the compiler cannot see coming.
        compiler_fence(SeqCst);
        if !self.sent.has_failed_access.load(Relaxed) {
            return Ok(());
        }
        self.sent.has_failed_access.store(false, Relaxed);
        self.pending.take();
        Err(self.throw(Exception::Internal, "a fault occurred in an unsafe memory access operation"))
    }
}

/// `Thread.stop`. A thread that has not been started never runs.
pub fn stop(t: &Thread, thread: Obj, exception: Obj) -> Result<()> {
    if t.java_object() == Some(thread) {
        return Err(t.throw_object(exception.raw()));
    }
    let list = List::lock_settled(t);
    let Some(target) = list.thread_of(t, thread) else {
        java_thread::STILLBORN.set(t, thread, true);
        return Ok(());
    };
    let is_out_of_reach = exception.raw().region().is_scope()
        || t.mutator.handshake(&target.mutator, || target.is_no_heap.get());
    target.replace_stop(if is_out_of_reach {
        OWN_DEATH
    } else {
        globals::add(t, exception.raw(), Hold::Strong)
    });
    target.mutator.alert();
    java_thread::INTERRUPTED.set(t, thread, true);
    ring(t, thread, Rings::INTERRUPT);
    Ok(())
}

/// `Thread.suspend`. When it returns, the thread runs no more bytecodes.
pub fn suspend(t: &Thread, thread: Obj) {
    List::lock_settled(t).thread_of(t, thread).into_iter().for_each(sync::suspend);
    while List::lock(t).thread_of(t, thread).is_some_and(|target| is_unaware(t, target)) {
        t.blocking(|| std::thread::sleep(SUSPENSION_POLL));
    }
}

/// Suspends every thread but the caller, and waits no longer than `deadline` for them to come to rest.
pub(super) fn suspend_others(t: &Thread, deadline: Instant) {
    List::lock(t).threads().filter(|&other| !std::ptr::eq(other, t)).for_each(sync::suspend);
    while Instant::now() < deadline && List::lock(t).threads().any(|other| is_unaware(t, other)) {
        t.blocking(|| std::thread::sleep(SUSPENSION_POLL));
    }
}

/// Whether `target` is to be suspended, and could yet run a bytecode before it notices.
fn is_unaware(t: &Thread, target: &Thread) -> bool {
    let suspension = &target.sync.suspension;
    let is_at_rest = || suspension.is_at_rest() || vm().layers.engine.is_outside_java(target);
    suspension.is_wanted() && !t.mutator.handshake(&target.mutator, is_at_rest)
}

/// `Thread.resume`.
pub fn resume(t: &Thread, thread: Obj) {
    List::lock(t).thread_of(t, thread).into_iter().for_each(sync::resume);
}
