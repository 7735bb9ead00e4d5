//! `ThreadMXBean`: how many threads there are, and the time and memory that each has used.

use std::sync::atomic::AtomicBool;

use trestle_jdk::known::java_thread::{self, ID};
use trestle_os::clock::Clock;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::{Doorbell, Thread};
use trestle_runtime::threads::List;

/// Neither costs anything to gather, so these only make the class library hide them.
pub(crate) static SHOWS_CPU_TIME: AtomicBool = AtomicBool::new(true);
pub(crate) static SHOWS_ALLOCATION: AtomicBool = AtomicBool::new(true);

/// What stands for the calling thread, or for all, in place of an id.
const NO_ID: i64 = 0;

/// Reads something about the second thread, on the first.
type Measure = fn(&Thread, &Thread) -> i64;

pub(crate) fn all_threads(t: &Thread) -> Result<Obj<'_>> {
    let objects = List::lock(t).objects(t);
    t.new_object_array(java_thread::CLASS.get(t), &objects)
}

/// Visits the running threads with their ids.
fn for_each(t: &Thread, mut visit: impl FnMut(i64, &Thread)) {
    let list = List::lock(t);
    for object in list.objects(t) {
        if let Some(thread) = list.thread_of(t, object) {
            visit(ID.get(t, object), thread);
        }
    }
}

/// Minus one if there is no such thread.
pub(crate) fn measure(t: &Thread, id: i64, read: Measure) -> i64 {
    if id == NO_ID {
        return read(t, t);
    }
    let mut found = -1;
    for_each(t, |its_id, thread| {
        if its_id == id {
            found = read(t, thread);
        }
    });
    found
}

pub(crate) fn measure_each(t: &Thread, ids: Obj, result: Obj, read: Measure) {
    let values: Vec<i64> = ids.to_vec(t).into_iter().map(|id| t.scope(|t| measure(t, id, read))).collect();
    result.copy_from(t, 0, &values);
}

fn cpu_time(thread: &Thread, clock: fn(u32) -> Clock) -> i64 {
    clock(Doorbell::of(thread.sync.id()).kernel_id()).now().as_nanos() as i64
}

pub(crate) fn total_time(_: &Thread, thread: &Thread) -> i64 {
    cpu_time(thread, Clock::Processor)
}

/// It is sampled at the kernel's ticks, and so may run ahead of the exact total.
pub(crate) fn user_time(t: &Thread, thread: &Thread) -> i64 {
    cpu_time(thread, Clock::User).min(total_time(t, thread))
}

pub(crate) fn allocated_bytes(t: &Thread, thread: &Thread) -> i64 {
    t.mutator.handshake(&thread.mutator, || thread.mutator.allocated_bytes() as i64)
}

pub(crate) fn total_allocated_bytes(t: &Thread) -> i64 {
    let list = List::lock(t);
    let running = list.objects(t).into_iter().filter_map(|object| list.thread_of(t, object));
    running.map(|thread| allocated_bytes(t, thread)).sum::<i64>() + list.counts().bytes_of_ended as i64
}

pub(crate) fn reset_contention_times(t: &Thread, id: i64) {
    for_each(t, |its_id, thread| {
        if id == NO_ID || id == its_id {
            t.mutator.handshake(&thread.mutator, || thread.contention.reset_times());
        }
    });
}
