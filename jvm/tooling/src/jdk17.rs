//! The natives of version 17's management beans.

use std::sync::atomic::Ordering::{self, Relaxed};

use trestle_engine::compiled;
use trestle_jdk::natives::text::string_array;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::loading;
use trestle_runtime::native::{Builtin, builtins, nothing_to_do};
use trestle_runtime::thread::Contention;
use trestle_runtime::threads::List;
use trestle_runtime::value::Word;
use trestle_runtime::vm::vm;

use crate::log;
use crate::management::{flags, memory, notifications, runtime, thread_info, threads};
use crate::settings::settings;

/// The builtins.
pub const BUILTINS: &[Builtin] = builtins! {
    "com/sun/management/internal/Flag" {
        "initialize" => nothing_to_do,
        "getInternalFlagCount" => |_| (settings().flags)().len() as i32,
        "getAllFlagNames" => |t| string_array(t, (settings().flags)().into_iter().map(|(name, ..)| name)),
        "getFlags" "([Ljava/lang/String;[Lcom/sun/management/internal/Flag;I)I" => flags::describe,
    }
    "com/sun/management/internal/GarbageCollectorExtImpl" {
        "setNotificationEnabled" => notifications::start,
    }
    "com/sun/management/internal/GcInfoBuilder" {
        "getNumGcExtAttributes" => |_| 0,
        "fillGcAttributeInfo" => nothing_to_do,
        "getLastGcInfo0" => memory::last_cycle,
    }
    "com/sun/management/internal/HotSpotDiagnostic" {
        "dumpHeap0" => flags::dump_heap,
    }
    "sun/management/ClassLoadingImpl" {
        "setVerboseClass" => |_, on: bool| log::set_verbose(log::CLASS_LOAD, on),
    }
    "sun/management/GarbageCollectorImpl" {
        "getCollectionCount" => |_, collector: memory::Manager| collector.activity().0 as i64,
        "getCollectionTime" => |_, collector: memory::Manager| collector.activity().1.as_millis() as i64,
    }
    "sun/management/MemoryImpl" {
        "getMemoryPools0" => |t| memory::pool_beans(t, |_| true),
        "getMemoryManagers0" => |t| memory::manager_beans(t, |_| true),
        "getMemoryUsage0" => memory::total_usage,
        "setVerboseGC" => |_, _: Word, on: bool| log::set_verbose("gc", on),
    }
    "sun/management/MemoryManagerImpl" {
        "getMemoryPools0" => |t, manager: memory::Manager| memory::pool_beans(t, |pool| manager.tends(pool)),
    }
    "sun/management/MemoryPoolImpl" {
        "getMemoryManagers0" => |t, pool: memory::Pool| memory::manager_beans(t, |manager| manager.tends(pool)),
        "getUsage0" => |t, pool: memory::Pool| pool.usage().to_java(t),
        "getPeakUsage0" => |t, pool: memory::Pool| pool.peak().to_java(t),
        "resetPeakUsage0" => |_, pool: memory::Pool| memory::PEAKS[pool as usize].store(0, Ordering::Relaxed),
        "getCollectionUsage0" => memory::collection_usage,
        // The notifier reads the thresholds from the bean.
        "setUsageThreshold0" => nothing_to_do,
        "setCollectionThreshold0" => nothing_to_do,
        "setPoolUsageSensor" => notifications::start,
        "setPoolCollectionSensor" => notifications::start,
    }
    "sun/management/ThreadImpl" {
        "getThreads" => threads::all_threads,
        "resetPeakThreadCount0" => |t| List::lock(t).reset_peak(),
        "setThreadCpuTimeEnabled0" => |_, on: bool| threads::SHOWS_CPU_TIME.store(on, Relaxed),
        "setThreadAllocatedMemoryEnabled0" => |_, on: bool| threads::SHOWS_ALLOCATION.store(on, Relaxed),
        "setThreadContentionMonitoringEnabled0" => |_, on: bool| Contention::set_timed(on),
        "resetContentionTimes0" => threads::reset_contention_times,
        "getThreadTotalCpuTime0" => |t, id: i64| threads::measure(t, id, threads::total_time),
        "getThreadUserCpuTime0" => |t, id: i64| threads::measure(t, id, threads::user_time),
        "getThreadAllocatedMemory0" => |t, id: i64| threads::measure(t, id, threads::allocated_bytes),
        "getThreadTotalCpuTime1" => |t, ids: Obj, result: Obj| threads::measure_each(t, ids, result, threads::total_time),
        "getThreadUserCpuTime1" => |t, ids: Obj, result: Obj| threads::measure_each(t, ids, result, threads::user_time),
        "getThreadAllocatedMemory1" => |t, ids: Obj, result: Obj| threads::measure_each(t, ids, result, threads::allocated_bytes),
        "getTotalThreadAllocatedMemory" => threads::total_allocated_bytes,
        "getThreadInfo1" => thread_info::fill,
        "dumpThreads0" => thread_info::dump,
        "findMonitorDeadlockedThreads0" => |t| thread_info::deadlocked(t, false),
        "findDeadlockedThreads0" => |t| thread_info::deadlocked(t, true),
    }
    "sun/management/VMManagementImpl" {
        "getVersion0" => |t| strings::new(t, "3.0"),
        "initOptionalSupportFields" => runtime::declare_features,
        "getProcessId" => |_| std::process::id() as i32,
        "getStartupTime" => |_| runtime::start_time(),
        "getUptime0" => |_| vm().started.elapsed().as_millis() as i64,
        "getTotalClassCount" => |_| loading::class_counts().0 as i64,
        "getUnloadedClassCount" => |_| loading::class_counts().1 as i64,
        "getTotalCompileTime" => |_| compiled::statistics()["time_us"].as_i64().map_or(0, |micros| micros / 1000),
        "getVerboseClass" => |_| log::is_verbose(log::CLASS_LOAD),
        "getVerboseGC" => |_| log::is_verbose("gc"),
        "getTotalThreadCount" => |t| List::lock(t).counts().started,
        "getLiveThreadCount" => |t| List::lock(t).counts().live,
        "getPeakThreadCount" => |t| List::lock(t).counts().peak,
        "getDaemonThreadCount" => |t| List::lock(t).counts().daemons,
        "isThreadCpuTimeEnabled" => |_| threads::SHOWS_CPU_TIME.load(Relaxed),
        "isThreadAllocatedMemoryEnabled" => |_| threads::SHOWS_ALLOCATION.load(Relaxed),
        "isThreadContentionMonitoringEnabled" => |_| Contention::is_timed(),
    }
};
