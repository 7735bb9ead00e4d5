//! The VM's half of real-time scheduling.
//!
//! The kernel does the scheduling, and `javax.realtime` keeps the books on releases and deadlines. What is left
//! for the VM is to give a thread its priority, to let it sleep until an absolute time, to ring
//! `alarms`, and to deliver [asynchronous interruption](interruption).

mod alarms;
pub mod interruption;
mod misses;
mod natives;

pub use misses::deadline_misses;
pub use natives::BUILTINS;

use std::time::Duration;

use trestle_jdk::known::known;
use trestle_os::clock::Deadline;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

known! {
    mod realtime_thread = "javax/realtime/RealtimeThread" {
        field SCHEDULING: Ref = "scheduling";
        field INTERRUPTIONS: Ref = "interruptions";
    }
    mod priority_parameters = "javax/realtime/PriorityParameters" {
        field PRIORITY: i32 = "priority";
    }
}

/// The real-time priority that a `java.lang.Thread` asks for, or zero.
pub fn priority_of(t: &Thread, thread: Obj) -> u8 {
    parameters_of(t, thread).map_or(0, |parameters| priority_parameters::PRIORITY.get(t, parameters) as u8)
}

/// The deadline for a reading of `System.nanoTime`, of which the largest stands for never.
fn deadline(nanos: i64) -> Deadline {
    match nanos {
        i64::MAX => Deadline::Never,
        _ => Deadline::Monotonic(Duration::from_nanos(nanos.max(0).unsigned_abs())),
    }
}

fn parameters_of<'t>(t: &'t Thread, thread: Obj) -> Option<Obj<'t>> {
    let is_realtime = realtime_thread::CLASS.is_instance(thread);
    // SAFETY: the thread's object keeps it.
    is_realtime.then(|| unsafe { Obj::held_elsewhere(realtime_thread::SCHEDULING.get_raw(t, thread)) })?
}
