//! The native methods of `javax.realtime.GarbageCollector`: what the collector costs, and its pace.

use std::time::Instant;

use trestle_gc::statistics::Cause;
use trestle_runtime::areas::unbarred;
use trestle_runtime::native::{Builtin, builtins};
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;

pub static BUILTINS: &[Builtin] = builtins! {
    "javax/realtime/GarbageCollector" {
        "longestPause" => longest_pause,
        "measureReclamationRate" => measure_reclamation_rate,
        "reclamationRate" => |_| vm().heap.reclamation_rate(),
        "pace" => |_, bytes_per_second| vm().heap.set_reclamation_rate(bytes_per_second),
    }
};

/// In nanoseconds.
fn longest_pause(t: &Thread) -> i64 {
    let by_cause = vm().heap.statistics().by_cause;
    if [Cause::Handshake, Cause::StoppedWorld].iter().all(|&cause| by_cause[cause as usize].max.is_zero()) {
        unbarred(t, || t.mutator.run_through_cycle());
    }
    vm().heap.statistics().pauses.max.as_nanos() as i64
}

/// In bytes a second.
fn measure_reclamation_rate(t: &Thread) -> i64 {
    let (cycles, start) = (vm().heap.statistics().cycles, Instant::now());
    t.mutator.collect();
    let (seconds, usage) = (start.elapsed().as_secs_f64(), vm().heap.usage());
    let has_collected = vm().heap.statistics().cycles > cycles;
    if has_collected { ((usage.max - usage.used) as f64 / seconds) as i64 } else { 0 }
}
