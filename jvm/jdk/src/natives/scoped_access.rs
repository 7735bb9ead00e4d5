//! Closing a shared memory segment while other threads may be using it.
//!
//! Each access checks that its segment is open and touches it within one method that is marked as scoped.
//! The segment is marked as closing first, so a thread that is then seen outside all such methods will never
//! touch it again.

use std::ops::ControlFlow;

use trestle_runtime::stack;
use trestle_runtime::thread::{Frame, Thread};
use trestle_runtime::threads::List;

/// Returns whether the segment may be freed, which it may once this returns.
pub(crate) fn await_accesses(t: &Thread) -> bool {
    let is_access = |frame: Frame| {
        if frame.method.annotations().scoped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let threads = List::lock(t).objects(t);
    for object in threads {
        let is_accessing = || {
            let list = List::lock(t);
            let other = list.thread_of(t, object)?;
            t.mutator.handshake(&other.mutator, || stack::walk(other, is_access))
        };
        while is_accessing().is_some() {
            t.blocking(std::thread::yield_now);
        }
    }
    true
}
