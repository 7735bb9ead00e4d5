//! Tells listeners of finished cycles and crossed thresholds. A daemon thread does that, from when the first
//! listener or threshold is set, so that the collector never runs Java code or waits for any.

use std::sync::OnceLock;
use std::sync::mpsc::{self, SyncSender};

use trestle_gc::statistics::CycleRecord;
use trestle_jdk::known::{extended_collector, memory_pool, sensor};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::lifecycle;
use trestle_runtime::value::args;

use super::memory::{Manager, Pool, Usage, describe_cycle};
use super::runtime::start_time;
use crate::gc_log;

/// How many cycles may wait for slow listeners. Later ones go unreported.
const BACKLOG: usize = 256;

static CYCLES: OnceLock<SyncSender<CycleRecord>> = OnceLock::new();

/// Takes note of a cycle, on the collector's thread.
pub fn cycle_finished(cycle: &CycleRecord) {
    Pool::Heap.note_use(cycle.used_before);
    if let Some(cycles) = CYCLES.get() {
        let _ = cycles.try_send(*cycle);
    }
}

/// Starts the thread, unless it runs already.
pub(crate) fn start(t: &Thread) -> Result<()> {
    let (sender, receiver) = mpsc::sync_channel(BACKLOG);
    if CYCLES.set(sender).is_err() {
        return Ok(());
    }
    lifecycle::start_service(t, "Notification Thread", move |t| {
        while let Ok(cycle) = t.blocking(|| receiver.recv()) {
            for report in [report_cycle, check_thresholds] {
                // What one listener throws must not silence the others.
                t.scope(|t| report(t, &cycle).unwrap_or_else(|thrown| _ = t.catch(thrown)));
            }
        }
    })
}

fn report_cycle(t: &Thread, cycle: &CycleRecord) -> Result<()> {
    let bean = Manager::Cycles.bean(t)?;
    if !extended_collector::CLASS.is_instance(bean) {
        return Ok(());
    }
    let info = describe_cycle(t, extended_collector::BUILDER.call(t, args![bean])?, cycle)?;
    let time = start_time() + (cycle.start + cycle.duration).as_millis() as i64;
    let [name, action, cause] = [Manager::Cycles.name(), "end of GC cycle", gc_log::cause(cycle.reason)]
        .map(|it| strings::new(t, it));
    extended_collector::NOTIFY.call(t, args![bean, time, name?, action?, cause?, info])
}

/// A usage threshold reports when use rises past it, a collection threshold after each cycle that ends above it.
fn check_thresholds(t: &Thread, cycle: &CycleRecord) -> Result<()> {
    let (heap, [before, after]) = (Pool::Heap.bean(t)?, Usage::around(cycle));
    let (usage, collection) = (
        (&memory_pool::USAGE_THRESHOLD, &memory_pool::USAGE_SENSOR),
        (&memory_pool::COLLECTION_THRESHOLD, &memory_pool::COLLECTION_SENSOR),
    );
    for ((threshold, sensor), level, repeats) in
        [(usage, before, false), (usage, after, false), (collection, after, true)]
    {
        let sensor: Obj = t.non_null(sensor.get(t, heap))?;
        if !(1..=level.used as i64).contains(&threshold.get(t, heap)) {
            sensor::CLEAR.call::<()>(t, args![sensor])?;
        } else if repeats || !sensor::IS_ON.call::<bool>(t, args![sensor])? {
            sensor::TRIGGER.call::<()>(t, args![sensor, 1, level.to_java(t)?])?;
        }
    }
    Ok(())
}
