//! The C library's functions for setting a signal's handler, as every library in the process sees them.
//!
//! A handler for one of the faults that the VM depends on is chained behind the VM's. Others go to the C library.

use std::ffi::{CStr, c_int, c_void};
use std::mem;
use std::sync::LazyLock;

use libc::sighandler_t;
use trestle_os::signal::chain::exchange_action;

type SetAction = unsafe extern "C" fn(c_int, *const libc::sigaction, *mut libc::sigaction) -> c_int;

/// Rust's runtime makes the first call, so no signal handler has to look it up.
static NEXT: LazyLock<SetAction> = LazyLock::new(|| {
    const NAME: &CStr = c"sigaction";
    // SAFETY: the C library has a function of this name and signature.
    unsafe { mem::transmute::<*mut c_void, SetAction>(libc::dlsym(libc::RTLD_NEXT, NAME.as_ptr())) }
});

#[unsafe(no_mangle)]
unsafe extern "C" fn sigaction(
    signal: c_int,
    new: *const libc::sigaction,
    old: *mut libc::sigaction,
) -> c_int {
    // SAFETY: the caller passes null or valid pointers, as to the C library.
    unsafe {
        let Some(before) = exchange_action(signal, new.as_ref()) else { return NEXT(signal, new, old) };
        if let Some(old) = old.as_mut() {
            *old = before;
        }
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn signal(signal: c_int, handler: sighandler_t) -> sighandler_t {
    set_handler(signal, handler, libc::SA_RESTART)
}

/// What `signal` stands for in strict ISO C.
#[unsafe(no_mangle)]
extern "C" fn __sysv_signal(signal: c_int, handler: sighandler_t) -> sighandler_t {
    set_handler(signal, handler, libc::SA_RESETHAND | libc::SA_NODEFER)
}

fn set_handler(signal: c_int, sa_sigaction: sighandler_t, sa_flags: c_int) -> sighandler_t {
    // SAFETY: zeroes are a `sigaction`, and the caller answers for its handler.
    unsafe {
        let mut old = mem::zeroed();
        let status = sigaction(signal, &libc::sigaction { sa_sigaction, sa_flags, ..old }, &mut old);
        if status == 0 { old.sa_sigaction } else { libc::SIG_ERR }
    }
}
