//! The beans for the runtime, class loading and compilation, and which optional features exist.

use std::sync::OnceLock;
use std::time::SystemTime;

use trestle_jdk::known::vm_management;
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;

/// That leaves diagnostic commands unsupported.
pub(crate) fn declare_features(t: &Thread) {
    use vm_management::*;

    let all = [
        &COMPILATION_TIME,
        &CONTENTION,
        &OWN_CPU_TIME,
        &OTHERS_CPU_TIME,
        &MONITORS,
        &SYNCHRONIZERS,
        &ALLOCATED_BYTES,
    ];
    all.iter().for_each(|feature| feature.set_static(t, true));
}

/// In milliseconds since 1970.
pub(crate) fn start_time() -> i64 {
    static START: OnceLock<i64> = OnceLock::new();
    *START.get_or_init(|| {
        SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .saturating_sub(vm().started.elapsed())
            .as_millis() as i64
    })
}
