//! Threads of the operating system: starting one, its name and its stack.
//!
//! The standard library's threads map a stack for signals once they run, and abort the process if they cannot.
//! Here everything that can fail does so in the starting thread, which can report it.

use std::ffi::{CString, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::{io, ptr};

use nix::sys::prctl;

/// The size of the stack on which signal handlers run, so that they can report an overflow of the other.
const SIGNAL_STACK: usize = 64 << 10;

type Body = Box<dyn FnOnce() + Send>;

/// What a new thread is handed.
struct Start {
    body: Body,
    signal_stack: Vec<u8>,
}

/// Runs `body` in a new, detached thread that has `stack_size` bytes for it.
///
/// A thread with a real-time `priority` gets that from here. It could not see to it in time itself, since on a
/// busy processor it would not run; but it does report a refusal.
pub fn spawn(stack_size: usize, priority: u8, body: Body) -> io::Result<()> {
    let mut signal_stack = Vec::new();
    signal_stack.try_reserve_exact(SIGNAL_STACK)?;
    let start = Box::into_raw(Box::new(Start { body, signal_stack }));
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), 0);
    // SAFETY: the attributes are initialised first. The box belongs to the new thread, if there is one, and that
    // thread's descriptor stays valid until it is detached.
    unsafe {
        libc::pthread_attr_init(attributes.as_mut_ptr());
        libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), stack_size);
        let status: c_int = libc::pthread_create(&mut thread, attributes.as_ptr(), run, start.cast());
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        if status != 0 {
            drop(Box::from_raw(start));
            return Err(io::Error::from_raw_os_error(status));
        }
        if priority != 0 {
            let parameters = libc::sched_param { sched_priority: priority.into() };
            libc::pthread_setschedparam(thread, libc::SCHED_FIFO, &parameters);
        }
        libc::pthread_detach(thread);
    }
    Ok(())
}

extern "C" fn run(start: *mut c_void) -> *mut c_void {
    // SAFETY: `spawn` passes a box that is this thread's alone.
    let Start { body, signal_stack: mut memory } = *unsafe { Box::from_raw(start.cast()) };
    let mut set_signal_stack = |ss_flags| {
        let stack = libc::stack_t { ss_sp: memory.as_mut_ptr().cast(), ss_flags, ss_size: SIGNAL_STACK };
        // SAFETY: the memory has that size, and is given up again before it is freed.
        unsafe { libc::sigaltstack(&stack, ptr::null_mut()) };
    };
    set_signal_stack(0);
    body();
    set_signal_stack(libc::SS_DISABLE);
    ptr::null_mut()
}

/// Gives the calling thread the name by which `top` and `perf` show it, or as much of it as the kernel keeps.
pub fn set_name(name: &str) {
    let name = name.split('\0').next().and_then(|name| CString::new(name).ok());
    let _ = prctl::set_name(&name.unwrap_or_default());
}

/// The addresses of the calling thread's stack, or all addresses if the C library cannot tell.
pub fn stack() -> Range<usize> {
    let (mut attributes, mut lowest, mut size) = (MaybeUninit::uninit(), ptr::null_mut(), usize::MAX);
    // SAFETY: the first call initialises the attributes if it succeeds, and the others get valid pointers.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_getstack(attributes.as_ptr(), &mut lowest, &mut size);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
    }
    lowest.addr()..lowest.addr() + size
}
