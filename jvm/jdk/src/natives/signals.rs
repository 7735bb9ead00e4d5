//! Signals that Java code handles.
//!
//! The handler only counts the signal and rings a doorbell. The dispatcher thread then passes it to
//! `jdk.internal.misc.Signal`, which is how SIGTERM comes to run the shutdown hooks.

use std::ffi::{CStr, c_char, c_int};
use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

use trestle_os::clock::Deadline;
use trestle_os::signal as os;
use trestle_os::signal::{FAULTS, SIG_ERR, SIG_IGN, Signal, sighandler_t};
use trestle_runtime::exception::Result;
use trestle_runtime::sync;
use trestle_runtime::thread::{Doorbell, Rings, Thread, ThreadId};
use trestle_runtime::threads::lifecycle;
use trestle_runtime::value::args;
use trestle_runtime::vm::vm;

use crate::known::java_signal;
use crate::settings::settings;

/// The signals that run the shutdown hooks.
const SHUTDOWN: [Signal; 3] = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM];
/// How the class library asks for, and is told of, a handler in Java.
const JAVA_HANDLER: sighandler_t = 2;

/// For each signal number, how many have come that the dispatcher has not seen.
static PENDING: [AtomicU32; 65] = [const { AtomicU32::new(0) }; _];
static DISPATCHER: OnceLock<ThreadId> = OnceLock::new();

/// Lets the calling thread, and those that it starts, take faults and the signals that the VM handles.
pub fn unblock() {
    let handled = SHUTDOWN.into_iter().chain([Signal::SIGQUIT]).filter(|_| settings().handle_signals);
    os::unblock(FAULTS.into_iter().chain(handled));
}

/// Starts the dispatcher. Signals that came earlier have waited for it.
pub fn start(t: &Thread) -> Result<()> {
    // These make a write fail instead of ending the process.
    [Signal::SIGPIPE, Signal::SIGXFSZ].into_iter().for_each(os::disregard);
    if settings().handle_signals {
        // SAFETY: `record` only counts and rings.
        unsafe { os::replace_handler(Signal::SIGQUIT as c_int, record as *const () as sighandler_t) };
    }
    lifecycle::start_service(t, "Signal Dispatcher", dispatch)
}

fn dispatch(t: &Thread) {
    DISPATCHER.get_or_init(|| t.sync.id());
    loop {
        for (number, pending) in (0..).zip(&PENDING) {
            for _ in 0..pending.swap(0, SeqCst) {
                if number == Signal::SIGQUIT as c_int {
                    vm().layers.observer.dump_requested(t);
                } else if java_signal::DISPATCH.call::<()>(t, args![number as c_int]).is_err() {
                    lifecycle::dispatch_uncaught(t);
                }
            }
        }
        sync::await_wake(t, Deadline::Never);
    }
}

extern "C" fn record(number: c_int) {
    PENDING[number as usize].fetch_add(1, SeqCst);
    if let Some(&dispatcher) = DISPATCHER.get() {
        Doorbell::of(dispatcher).ring(Rings::WAKE);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn JVM_RegisterSignal(number: c_int, handler: sighandler_t) -> sighandler_t {
    let is_among = |signals: &[Signal]| signals.iter().any(|&signal| signal as c_int == number);
    let (is_ours, shuts_down) = (is_among(&FAULTS) || is_among(&[Signal::SIGQUIT]), is_among(&SHUTDOWN));
    if is_ours || (shuts_down && !settings().handle_signals) {
        return SIG_ERR;
    }
    // A process under `nohup` must go on ignoring what it was started to ignore.
    if shuts_down && os::is_ignored(number) {
        return SIG_IGN;
    }
    let record = record as *const () as sighandler_t;
    // SAFETY: libjava passes the default, a wish to ignore, or a handler that this function returned earlier.
    match unsafe { os::replace_handler(number, if handler == JAVA_HANDLER { record } else { handler }) } {
        old if old == record => JAVA_HANDLER,
        old => old,
    }
}

#[unsafe(no_mangle)]
extern "C" fn JVM_RaiseSignal(number: c_int) -> bool {
    os::raise(number)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn JVM_FindSignal(name: *const c_char) -> c_int {
    // SAFETY: libjava passes a C string.
    os::named(unsafe { CStr::from_ptr(name) }.to_bytes()).map_or(-1, |signal| signal as c_int)
}
