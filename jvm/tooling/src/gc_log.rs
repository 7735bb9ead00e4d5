//! `-Xlog:gc`, in the shapes of HotSpot's lines. Only the collector's thread logs cycles, so no Java thread
//! ever waits for an output.

use std::time::Duration;

use trestle_gc::statistics::{CycleRecord, Reason};
use trestle_runtime::vm::vm;

use crate::log::line;

/// Logs what the heap is like.
pub fn describe() {
    let config = vm().heap.config();
    line("gc", format_args!("Using {}", config.collector.name()));
    line("gc,init", format_args!("Schedule: {}", config.schedule.name()));
    line("gc,init", format_args!("Barrier: {}", config.barriers.mode));
    line("gc,init", format_args!("Heap Max Capacity: {}M", vm().heap.usage().max >> 20));
}

/// Logs a cycle that has just ended.
pub(super) fn cycle(cycle: &CycleRecord, unloaded_classes: usize) {
    let (id, ms) = (cycle.number - 1, |time: Duration| time.as_secs_f64() * 1e3);
    let collector = vm().heap.config().collector;
    let reclaiming = collector.reclaiming_phase();
    let (whole, phase) = match collector.is_incremental() {
        true if cycle.is_young => ("Concurrent Young Cycle", "Concurrent"),
        true => ("Concurrent Cycle", "Concurrent"),
        false => ("Pause Full", "Pause"),
    };
    let reason = cause(cycle.reason);
    line("gc,phases", format_args!("GC({id}) {phase} Mark {:.3}ms", ms(cycle.marking)));
    line(
        "gc,phases",
        format_args!("GC({id}) {phase} {reclaiming} {:.3}ms", ms(cycle.duration - cycle.marking)),
    );
    line("gc,marking", format_args!("GC({id}) Work: {}, Longest Step: {}", cycle.work, cycle.longest_step));
    if cycle.moved > 0 {
        line("gc,phases", format_args!("GC({id}) Moved: {}K", cycle.moved >> 10));
    }
    line("gc,class", format_args!("GC({id}) Unloaded Classes: {unloaded_classes}"));
    let [before, after, size] =
        [cycle.used_before, cycle.used_after, cycle.committed].map(|bytes| bytes >> 20);
    line(
        "gc",
        format_args!("GC({id}) {whole} ({reason}) {before}M->{after}M({size}M) {:.3}ms", ms(cycle.duration)),
    );
}

/// What HotSpot would call the reason for a cycle.
pub fn cause(reason: Reason) -> &'static str {
    match reason {
        Reason::Allocation => "Allocation Rate",
        Reason::Exhaustion => "Allocation Stall",
        Reason::LastResort => "Last Resort",
        Reason::Explicit => "System.gc()",
        Reason::Period => "Timer",
        Reason::Idleness => "Proactive",
        Reason::Pressure => "Metadata GC Threshold",
        Reason::Stress => "Stress",
    }
}
