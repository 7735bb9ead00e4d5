//! Asynchronous transfer of control.
//!
//! A pending `AsynchronouslyInterruptedException` is thrown in methods that declare it, outside their
//! `synchronized` blocks. Such methods are never compiled. The interpreter looks for one when it starts or
//! resumes them, around each of their calls, and after a bounded number of turns of their loops.

use trestle_barriers::Ref;
use trestle_jdk::known::known;
use trestle_runtime::class::Method;
use trestle_runtime::handle::Obj;
use trestle_runtime::layers::Interruption;
use trestle_runtime::thread::Thread;

use super::realtime_thread;
use crate::state::ThreadState;

known! {
    mod interruptions = "javax/realtime/Interruptions" {
        field PENDING: i32 = "pending";
    }
    mod exception = "javax/realtime/AsynchronouslyInterruptedException" {
        field GENERIC: Ref = "GENERIC";
    }
}

/// What is pending for the calling thread, if anything.
pub fn pending(t: &Thread) -> Option<Interruption> {
    let thread = t
        .java_object()
        .filter(|&it| t.sync.priority.base() != 0 && realtime_thread::CLASS.is_instance(it))?;
    // SAFETY: the thread's object keeps it.
    let record = unsafe { Obj::held_elsewhere(realtime_thread::INTERRUPTIONS.get_raw(t, thread)) }?;
    let (exception, is_generic) = match interruptions::PENDING.get(t, record) {
        0 => (exception::GENERIC.get_raw(t, exception::GENERIC.field(t).static_holder()), true),
        level => (*ThreadState::of(t).interruptibles.borrow().get(level as usize - 1)?, false),
    };
    Some(Interruption { exception, is_generic })
}

/// Notes a new innermost call of `doInterruptible`, and returns its level.
pub(super) fn enter(t: &Thread, exception: Ref) -> usize {
    let mut active = ThreadState::of(t).interruptibles.borrow_mut();
    active.push(exception);
    active.len()
}

pub(super) fn leave(t: &Thread) {
    ThreadState::of(t).interruptibles.borrow_mut().pop();
}

/// Whether a method declares that it may be interrupted.
pub fn is_declared_by(method: &Method) -> bool {
    let pool = &method.class().file().pool;
    let names_it = |index| pool.class_name(index).is_some_and(|name| name == exception::CLASS.name());
    method.source().is_some_and(|source| source.exceptions(pool).iter().any(names_it))
}
