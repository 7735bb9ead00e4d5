//! The end of the VM.

use std::sync::Once;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use trestle_barriers::Ref;
use trestle_classlib::mutf8::Mutf8;

use super::{alerts, attached, lifecycle, list};
use crate::known::shutdown_hooks;
use crate::thread::Thread;
use crate::value::args;
use crate::vm::vm;

/// How long the end waits for a thread that is busy inside the VM.
const PATIENCE: Duration = Duration::from_millis(300);

static HAS_ENDED: AtomicBool = AtomicBool::new(false);

/// Ends the process in the orderly way, once `main` has returned in the calling thread.
pub fn destroy(t: &Thread, status: i32) -> ! {
    wind_down(t);
    t.blocking(|| halt(status))
}

/// Ends the calling thread's `java.lang.Thread`, waits until only daemons are left, and runs the shutdown hooks.
pub fn wind_down(t: &Thread) {
    lifecycle::terminate(t);
    // With the heap full, the hooks run in the name of the thread that has ended.
    if t.scope(|t| attached::adopt(t, Some(Mutf8::ascii("DestroyJavaVM")), None, true).is_err()) {
        t.pending.set(Ref::NULL);
    }
    list::await_non_daemons(t);
    // `Shutdown` is loaded by whoever registers a hook.
    if shutdown_hooks::CLASS.peek().is_some() && shutdown_hooks::RUN_HOOKS.call::<()>(t, args![]).is_err() {
        t.pending.set(Ref::NULL);
    }
    t.blocking(write_reports);
}

/// Ends the process now, with only the VM's own reports written. The caller is in the safe state.
pub fn halt(status: i32) -> ! {
    write_reports();
    Thread::current().inspect(|t| t.unblocked(|| end_java(t)));
    std::process::exit(status)
}

/// Like [`halt`], but waits for no other thread, and so runs none of the C library's exit handlers.
pub fn halt_abruptly(status: i32) -> ! {
    write_reports();
    trestle_os::process::exit_at_once(status)
}

/// Whether the VM has been halted or destroyed.
pub fn has_ended() -> bool {
    HAS_ENDED.load(SeqCst)
}

/// Suspends every other thread for good. Native libraries are about to free what those threads would use.
pub fn end_java(t: &Thread) {
    HAS_ENDED.store(true, SeqCst);
    alerts::suspend_others(t, Instant::now() + PATIENCE);
}

fn write_reports() {
    static WRITTEN: Once = Once::new();
    WRITTEN.call_once(|| vm().layers.observer.vm_ending());
}
