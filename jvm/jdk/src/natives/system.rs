//! Clocks, system properties, and what the class library asks about the process.

use std::sync::LazyLock;

use trestle_jni::export::exports;
use trestle_os::clock::Clock;
use trestle_os::machine;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::shutdown;
use trestle_runtime::value::{Word, args};

use super::text::string_array;
use crate::known::java_properties;
use crate::settings::settings;

exports! {
    JVM_CurrentTimeMillis() => current_time_millis;
    JVM_NanoTime() => nano_time;
    JVM_GetNanoTimeAdjustment(class, second) => |t: &Thread, _: Word, second: i64| nanos_since(t, second);
    JVM_GetProperties() => properties;
    JVM_GetVmArguments() => vm_arguments;
    JVM_InitAgentProperties(properties) => fill_agent_properties;
    JVM_GetTemporaryDirectory() => temporary_directory;
}

pub(crate) const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// `System.currentTimeMillis`.
pub fn current_time_millis(_: &Thread) -> i64 {
    Clock::Wall.now().as_millis() as i64
}

/// `System.nanoTime`.
pub fn nano_time(_: &Thread) -> i64 {
    Clock::Monotonic.now().as_nanos() as i64
}

/// The nanoseconds since a second of the epoch, or -1 if the two are more than 2^32 seconds apart.
pub fn nanos_since(_: &Thread, second: i64) -> i64 {
    let now = Clock::Wall.now();
    let seconds = (now.as_secs() as i64).saturating_sub(second);
    if seconds.unsigned_abs() >> u32::BITS == 0 {
        seconds * NANOS_PER_SECOND + i64::from(now.subsec_nanos())
    } else {
        -1
    }
}

/// Keys and values in turn.
fn properties(t: &Thread) -> Result<Obj<'_>> {
    string_array(t, settings().properties.iter().flat_map(|(key, value)| [key, value]))
}

fn vm_arguments(t: &Thread) -> Result<Obj<'_>> {
    string_array(t, &settings().arguments)
}

fn fill_agent_properties<'t>(t: &'t Thread, target: Obj<'t>) -> Result<Obj<'t>> {
    let (command, arguments) = (settings().property("sun.java.command"), settings().arguments.join(" "));
    for (key, value) in [("sun.java.command", command), ("sun.jvm.args", &arguments), ("sun.jvm.flags", "")] {
        java_properties::SET
            .call::<Word>(t, args![target, strings::new(t, key)?, strings::new(t, value)?])?;
    }
    Ok(target)
}

/// Where the JDK's tools look for a VM's files, whatever `java.io.tmpdir` says.
fn temporary_directory(t: &Thread) -> Result<Obj<'_>> {
    strings::new(t, "/tmp")
}

/// The processors that the affinity mask and the container's quota allow. It is asked once, as later callers
/// may be pinned to some of them.
#[unsafe(no_mangle)]
extern "C" fn JVM_ActiveProcessorCount() -> i32 {
    static COUNT: LazyLock<usize> = LazyLock::new(|| match settings().container_support {
        true => machine::available_processors(),
        false => machine::allowed_processors(),
    });
    settings().processor_count.unwrap_or_else(|| *COUNT) as i32
}

/// Whether the class library should read the container's limits.
#[unsafe(no_mangle)]
extern "C" fn JVM_IsUseContainerSupport() -> bool {
    settings().container_support
}

/// Whether a `long` can be compared and set without a lock.
#[unsafe(no_mangle)]
extern "C" fn JVM_SupportsCX8() -> bool {
    cfg!(target_has_atomic = "64")
}

#[unsafe(no_mangle)]
extern "C" fn JVM_Halt(status: i32) {
    shutdown::halt(status);
}

/// HotSpot's occasion to dump its class archive. This VM has nothing to do before the hooks run.
#[unsafe(no_mangle)]
extern "C" fn JVM_BeforeHalt() {}
