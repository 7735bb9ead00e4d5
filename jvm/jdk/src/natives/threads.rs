//! The native methods of `Thread`, those of `Object` that concern its monitor, and parking.

use std::time::Duration;

use trestle_barriers::Ref;
use trestle_jni::export::exports;
use trestle_os::clock::Deadline;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::sync;
use trestle_runtime::thread::{Rings, Thread};
use trestle_runtime::thread_object::{id_of, ring};
use trestle_runtime::threads::{List, alerts, lifecycle};
use trestle_runtime::value::Word;

use crate::known::java_thread;

exports! {
    JVM_CurrentThread(class) => current;
    JVM_StartThread(thread) => lifecycle::start;
    JVM_IsThreadAlive(thread) => |t, thread| id_of(t, thread).is_some();
    JVM_Yield(class) => |t: &Thread| t.blocking(std::thread::yield_now);
    JVM_Sleep(class, millis) => sleep;
    JVM_Interrupt(thread) => |t, thread| ring(t, thread, Rings::INTERRUPT);
    JVM_HoldsLock(class, object) => |t, _: Word, object: Obj| sync::holds(t, object);
    JVM_GetAllThreads(class) => all_threads;
    JVM_SetNativeThreadName(thread, name) => set_native_name;
    JVM_SetThreadPriority(thread, priority) => ignore_priority;
    JVM_StopThread(thread, exception) => alerts::stop;
    JVM_SuspendThread(thread) => alerts::suspend;
    JVM_ResumeThread(thread) => alerts::resume;
}

pub(crate) fn current(t: &Thread) -> Ref {
    t.object.get()
}

pub(crate) fn wait(t: &Thread, object: Obj, millis: i64) -> Result<()> {
    let timeout = timeout(t, millis)?;
    sync::wait(t, object, if timeout.is_zero() { Deadline::Never } else { Deadline::after(timeout) })
}

fn sleep(t: &Thread, _class: Word, millis: i64) -> Result<()> {
    if millis == 0 {
        t.blocking(std::thread::yield_now);
    }
    sync::sleep(t, Deadline::after(timeout(t, millis)?))
}

fn timeout(t: &Thread, millis: i64) -> Result<Duration> {
    let millis =
        u64::try_from(millis).map_err(|_| t.throw(Exception::IllegalArgument, "timeout value is negative"));
    millis.map(Duration::from_millis)
}

/// `time` is in milliseconds since 1970 if it is absolute, and else in nanoseconds with zero for no limit.
pub(crate) fn park(t: &Thread, _unsafe: Word, is_absolute: bool, time: i64) {
    let deadline = match (is_absolute, time.max(0).unsigned_abs()) {
        (true, millis) => Deadline::Wall(Duration::from_millis(millis)),
        (false, _) if time == 0 => Deadline::Never,
        (false, nanos) => Deadline::after(Duration::from_nanos(nanos)),
    };
    sync::park(t, deadline);
}

pub(crate) fn unpark(t: &Thread, _unsafe: Word, thread: Option<Obj>) {
    if let Some(thread) = thread.filter(|&thread| java_thread::CLASS.is_instance(thread)) {
        ring(t, thread, Rings::PERMIT);
    }
}

fn all_threads(t: &Thread) -> Result<Obj<'_>> {
    let mut threads = List::lock(t).objects(t);
    // The caller may have no claim on the scope that a thread's object is in.
    threads.retain(|thread| !thread.raw().region().is_scope());
    t.new_object_array(java_thread::CLASS.get(t), &threads)
}

/// As on HotSpot, a thread can rename only itself for the kernel.
fn set_native_name(t: &Thread, thread: Obj, name: Obj) {
    if t.java_object() == Some(thread) {
        trestle_os::thread::set_name(&strings::to_rust(t, name));
    }
}

/// As on HotSpot, the ten priorities of ordinary threads mean nothing to the kernel.
fn ignore_priority(_: &Thread) {}
