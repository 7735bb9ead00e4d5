//! The native methods behind the scheduling classes of `javax.realtime` and `javax.safetycritical`.

use std::sync::OnceLock;

use trestle_gc::ScheduleKind;
use trestle_os::clock::Clock;
use trestle_runtime::handle::Obj;
use trestle_runtime::native::{Builtin, builtins};
use trestle_runtime::sync::{self, Monitor};
use trestle_runtime::thread::{Doorbell, Rings, Thread};
use trestle_runtime::thread_object;
use trestle_runtime::threads::{self, List};
use trestle_runtime::vm::vm;

use super::{alarms, deadline, interruption, misses, parameters_of, priority_of};

/// See the Java declarations for what each does.
pub const BUILTINS: &[Builtin] = builtins! {
    "javax/realtime/Kernel" {
        "await" => await_wake,
        "wake" => wake,
        "sleepUntil" => |t, time| sync::sleep(t, deadline(time)),
        "waitUntil" => |t, object: Obj, time| sync::wait(t, object, deadline(time)),
        "clockResolution" => |_: &Thread| Clock::Monotonic.resolution().as_nanos() as i64,
        "epochOffset" => epoch_offset,
        "cpuTime" => cpu_time,
        "countMisses" => misses::count,
        "reprioritize" => reprioritize,
        "reprioritizeThread" => |t, thread| apply_priority(t, &List::lock(t), thread),
        "reportUncaught" => report_uncaught,
        "ceiling" => |_: &Thread, object: Obj| sync::ceiling(object),
        "setCeiling" => |t, object: Obj, ceiling| sync::set_ceiling(t, object, ceiling),
    }
    "javax/realtime/Alarm" {
        "prepare" => alarms::prepare,
        "set" => alarms::set,
    }
    "javax/realtime/Interruptions" {
        "enter" => interruption::enter,
        "leave" => interruption::leave,
    }
    "javax/realtime/RealtimeSystem" {
        "getConcurrentLocksUsed" => |_: &Thread| Monitor::in_use(),
        "getMaximumConcurrentLocks" => |_: &Thread| i32::MAX,
    }
    "javax/safetycritical/Activity" {
        "await" => |t: &Thread, time| t.mutator.between_releases(|| await_wake(t, time)),
        "wake" => wake,
        "countMisses" => misses::count,
        "enterLevelOne" => enter_level_one,
    }
    "javax/safetycritical/Mission" {
        "endInitialisation" => |t: &Thread| t.mutator.collect_to_static(),
        "epochOffset" => epoch_offset,
        "collectorPeriod" => collector_period,
    }
    "javax/safetycritical/CollectorPeriod" {
        "collectorCopies" => |_: &Thread| vm().heap.uses_handles(),
    }
};

fn await_wake(t: &Thread, time: i64) {
    sync::await_wake(t, deadline(time));
}

fn wake(t: &Thread, thread: Obj) {
    thread_object::ring(t, thread, Rings::WAKE);
}

fn epoch_offset(_: &Thread) -> i64 {
    let now = |clock: Clock| clock.now().as_nanos() as i64;
    static OFFSET: OnceLock<i64> = OnceLock::new();
    *OFFSET.get_or_init(|| now(Clock::Wall) - now(Clock::Monotonic))
}

/// Zero for a thread that has ended.
fn cpu_time(t: &Thread, thread: Obj) -> i64 {
    let id = thread_object::id_of(t, thread);
    id.map_or(0, |id| Clock::Processor(Doorbell::of(id).kernel_id()).now().as_nanos() as i64)
}

fn reprioritize(t: &Thread, parameters: Obj) {
    let list = List::lock(t);
    for object in list.objects(t).into_iter().filter(|&object| parameters_of(t, object) == Some(parameters)) {
        apply_priority(t, &list, object);
    }
}

fn apply_priority(t: &Thread, list: &List, object: Obj) {
    if let Some(thread) = list.thread_of(t, object) {
        thread.sync.priority.set_base(priority_of(t, object));
    }
}

fn report_uncaught(t: &Thread, exception: Obj) {
    let _ = t.throw_object(exception.raw());
    threads::lifecycle::dispatch_uncaught(t);
}

fn enter_level_one(t: &Thread) {
    t.is_in_mission.set(true);
    t.mutator.join_mission();
}

fn collector_period(_: &Thread) -> i64 {
    let config = vm().heap.config();
    if config.schedule == ScheduleKind::Periodic { config.period.as_nanos() as i64 } else { 0 }
}
