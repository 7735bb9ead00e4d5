//! `-XX:Stats`: what the collector, the barriers and the compiler did, as JSON.

use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use serde_json::{Map, Value, json};
use trestle_barriers::counters::Event;
use trestle_engine::compiled;
use trestle_gc::statistics::{Cause, CycleRecord, Pauses};
use trestle_runtime::console::tell;
use trestle_runtime::loading;
use trestle_runtime::vm::vm;

use crate::settings::settings;
use crate::{pause_log, report};

/// The statistics so far.
pub fn collect() -> Value {
    let (loaded, unloaded) = loading::class_counts();
    let scopes = trestle_realtime::scope_usage().into_iter();
    json!({
        "uptime_ms": millis(vm().started.elapsed()),
        "gc": collector(),
        "barrier": barriers(),
        "jit": compiled::statistics(),
        "realtime": { "deadline_misses": trestle_realtime::deadline_misses() },
        "scopes": Vec::from_iter(scopes.map(|it| json!({ "name": it.name, "peak": it.peak, "size": it.size }))),
        "classes": { "loaded": loaded, "unloaded": unloaded, "hub_bytes": trestle_runtime::class::hub_bytes() },
    })
}

/// Writes the statistics in each form for which the options name a file.
pub fn write() {
    let (options, command) = (settings(), trestle_jdk::settings::settings().property("sun.java.command"));
    write_to(&options.diagnostics.stats, || Ok(format!("{:#}\n", collect()).into()));
    write_to(&options.diagnostics.report, || Ok(report::render(command, &collect()).into()));
    write_to(&options.diagnostics.pause_log, pause_log::render);
}

fn write_to(path: &Option<PathBuf>, contents: impl FnOnce() -> io::Result<Vec<u8>>) {
    if let Some(path) = path
        && let Err(error) = contents().and_then(|contents| fs::write(path, contents))
    {
        tell!("Warning: cannot write the statistics to {}: {error}", path.display());
    }
}

fn collector() -> Value {
    let heap = vm().heap;
    let (statistics, usage) = (heap.statistics(), heap.usage());
    let by_cause =
        Cause::ALL.iter().zip(&statistics.by_cause).map(|(cause, of)| (cause.name().into(), pauses(of)));
    let curve = statistics
        .minimum_utilization()
        .map(|(window, least)| json!({ "window_ms": millis(window), "utilization": least }));
    json!({
        "collector": heap.config().collector.name(),
        "schedule": heap.config().schedule.name(),
        "cycles": statistics.cycles,
        "young_cycles": statistics.young_cycles,
        "cpu_ms": millis(heap.processor_time()),
        "moved_bytes": statistics.moved_bytes,
        "cycle_ms": millis(statistics.cycle_time),
        "longest_step": statistics.longest_step,
        "pause_us": pauses(&statistics.pauses),
        "pause_us_by_cause": Map::from_iter(by_cause),
        "mmu": Vec::from_iter(curve),
        "utilization_10ms": { "p50": statistics.utilization_kept_in(0.5), "p99": statistics.utilization_kept_in(0.99) },
        "heap": {
            "used": usage.used,
            "committed": usage.committed,
            "max": usage.max,
            "peak": statistics.peak_used.max(usage.used),
            "immortal": heap.immortal_usage().used,
        },
        "timeline": Vec::from_iter(statistics.timeline.iter().map(cycle)),
    })
}

/// Each entry of the histogram counts the pauses up to its bound and above the one before.
fn pauses(pauses: &Pauses) -> Value {
    let micros = |time: Duration| time.as_nanos() as f64 / 1e3;
    let buckets =
        pauses.histogram.iter_log(1024, 2.0).filter(|bucket| bucket.count_since_last_iteration() > 0);
    let buckets = buckets.map(|bucket| {
        json!({ "up_to": bucket.value_iterated_to() as f64 / 1e3, "count": bucket.count_since_last_iteration() })
    });
    json!({
        "count": pauses.histogram.len(),
        "total": micros(pauses.total),
        "p50": micros(pauses.quantile(0.5)),
        "p90": micros(pauses.quantile(0.9)),
        "p99": micros(pauses.quantile(0.99)),
        "p999": micros(pauses.quantile(0.999)),
        "max": micros(pauses.max),
        "histogram": Vec::from_iter(buckets),
    })
}

fn cycle(cycle: &CycleRecord) -> Value {
    json!({
        "cycle": cycle.number,
        "young": cycle.is_young,
        "start_ms": millis(cycle.start),
        "end_ms": millis(cycle.start + cycle.duration),
        "used_before": cycle.used_before,
        "used_after": cycle.used_after,
        "committed": cycle.committed,
    })
}

fn barriers() -> Value {
    let config = vm().heap.config().barriers;
    let mut counts = json!({ "mode": config.mode.name() });
    for event in Event::ALL.iter().filter(|event| config.count || event.is_always_counted()) {
        *event.key().split('.').fold(&mut counts, |parent, key| &mut parent[key]) = event.count().into();
    }
    counts
}

fn millis(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}
