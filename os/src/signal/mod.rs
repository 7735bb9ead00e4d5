//! Signals: masks, handlers, and what a handler is told. All of it is safe in a handler.

pub mod chain;
pub mod hooks;

use std::ffi::{c_int, c_void};
use std::{mem, ptr};

pub use libc::{SIG_ERR, SIG_IGN, sighandler_t};
use nix::errno::Errno;
pub use nix::sys::signal::Signal;
use nix::sys::signal::{self, SaFlags, SigAction, SigHandler, SigSet, SigmaskHow};

use crate::arch::Fault;

/// The signals by which the processor reports faults. One that comes while it is blocked kills the process.
pub const FAULTS: [Signal; 4] = [Signal::SIGSEGV, Signal::SIGBUS, Signal::SIGILL, Signal::SIGFPE];

/// The signals that a thread had blocked.
pub struct Mask(SigSet);

/// Lets the calling thread, and those that it starts, take `signals`.
pub fn unblock(signals: impl IntoIterator<Item = Signal>) -> Mask {
    let set: SigSet = signals.into_iter().collect();
    Mask(set.thread_swap_mask(SigmaskHow::SIG_UNBLOCK).expect("any set can be unblocked"))
}

impl Mask {
    /// Makes this the calling thread's mask again.
    pub fn restore(&self) {
        self.0.thread_set_mask().expect("any set can be a mask");
    }
}

/// The signal with a name such as `TERM`.
pub fn named(name: &[u8]) -> Option<Signal> {
    Signal::iterator().find(|signal| signal.as_str().as_bytes().strip_prefix(b"SIG") == Some(name))
}

/// Sends the calling thread a signal, which may be a real-time one, and says whether there is such a signal.
pub fn raise(number: c_int) -> bool {
    // SAFETY: `raise` takes any number.
    unsafe { libc::raise(number) == 0 }
}

fn action_of(number: c_int) -> libc::sigaction {
    // SAFETY: zeroes are a `sigaction`, and the call only fills it in.
    unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(number, ptr::null(), &mut action);
        action
    }
}

/// Whether the process ignores a signal.
pub fn is_ignored(number: c_int) -> bool {
    action_of(number).sa_sigaction == SIG_IGN
}

/// Has `handler` called with the number of a signal, which may be a real-time one. Returns the handler before, or
/// [`SIG_ERR`].
///
/// # Safety
/// `handler` is `SIG_DFL`, [`SIG_IGN`], or a C function that is safe in a signal handler.
pub unsafe fn replace_handler(number: c_int, handler: sighandler_t) -> sighandler_t {
    // SAFETY: zeroes are a `sigaction`, and the caller answers for the handler.
    unsafe {
        let mut old = mem::zeroed();
        let new = libc::sigaction { sa_sigaction: handler, sa_flags: libc::SA_RESTART, ..old };
        if libc::sigaction(number, &new, &mut old) == 0 { old.sa_sigaction } else { SIG_ERR }
    }
}

/// Has a signal do nothing. Unlike ignoring it, this does not pass to child processes.
pub fn disregard(signal: Signal) {
    extern "C" fn nothing(_: c_int) {}
    // SAFETY: the handler does nothing.
    unsafe { replace_handler(signal as c_int, nothing as *const () as sighandler_t) };
}

/// Unblocks `signal` in this thread and gives it its default action.
pub(crate) fn restore_default(signal: Signal) {
    // The kernel's form of the default action. The C library's functions would only add it to the chain.
    let (default, no_result, set_size) = ([0u64; 4], ptr::null_mut::<u64>(), size_of::<u64>());
    // SAFETY: the default action needs no handler.
    unsafe { libc::syscall(libc::SYS_rt_sigaction, signal as c_int, default.as_ptr(), no_result, set_size) };
    unblock([signal]);
}

/// Code that runs in a signal handler, and so must neither allocate nor lock.
pub trait Handler {
    /// Deals with one signal.
    fn handle(delivery: &mut Delivery<'_>);
}

/// Has `H` handle `signal`, on a thread's alternate stack if it has one.
pub fn install<H: Handler>(signal: Signal) {
    let flags = SaFlags::SA_ONSTACK | SaFlags::SA_RESTART;
    let action = SigAction::new(SigHandler::SigAction(deliver::<H>), flags, SigSet::empty());
    // SAFETY: a `Handler` is written to run there, and the old action is not used.
    unsafe { signal::sigaction(signal, &action) }.expect("the signal can be handled");
}

extern "C" fn deliver<H: Handler>(number: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    let (errno, Ok(signal)) = (Errno::last_raw(), Signal::try_from(number)) else { return };
    // SAFETY: the kernel passes valid pointers that are this thread's alone.
    H::handle(&mut unsafe { Delivery { signal, info: &mut *info, context: &mut *context.cast() } });
    Errno::set_raw(errno);
}

/// A signal, as its handler sees it.
pub struct Delivery<'a> {
    signal: Signal,
    info: &'a mut libc::siginfo_t,
    context: &'a mut libc::ucontext_t,
}

impl Delivery<'_> {
    /// Which signal it is.
    pub fn signal(&self) -> Signal {
        self.signal
    }

    /// The interrupted thread, with the address that it accessed if the processor raised the signal.
    pub fn state(&mut self) -> (Option<usize>, Fault<'_>) {
        // SAFETY: the kernel fills in the address for the signals that it raises.
        let address = (self.info.si_code > 0).then(|| unsafe { self.info.si_addr() }.addr());
        (address, Fault::new(address.unwrap_or(0), self.context))
    }

    /// The access that faulted, unless a process sent the signal.
    pub fn fault(&mut self) -> Option<Fault<'_>> {
        let (address, fault) = self.state();
        address.map(|_| fault)
    }

    /// The access, if it was to a mapped file beyond its end.
    pub fn access_beyond_file(&mut self) -> Option<Fault<'_>> {
        ((self.signal, self.info.si_code) == (Signal::SIGBUS, libc::BUS_ADRERR)).then(|| self.fault())?
    }

    /// Ends the process as the signal does by default: once the handler has returned, so that a core dump shows
    /// the faulting instruction.
    pub fn take_default_action(&self) {
        restore_default(self.signal);
        let _ = SigSet::from(self.signal).thread_block();
        let _ = signal::raise(self.signal);
    }

    /// Calls the handler of `action`, and says whether it has one.
    ///
    /// # Safety
    /// The action's flags say truly which signature its handler has.
    unsafe fn forward(&mut self, action: &libc::sigaction) -> bool {
        type WithInfo = extern "C" fn(c_int, &mut libc::siginfo_t, &mut libc::ucontext_t);
        let (handler, number) = (action.sa_sigaction, self.signal as c_int);
        // SAFETY: the caller's promise.
        unsafe {
            match action.sa_flags & libc::SA_SIGINFO {
                _ if [libc::SIG_DFL, SIG_IGN].contains(&handler) => return false,
                0 => mem::transmute::<usize, extern "C" fn(c_int)>(handler)(number),
                _ => mem::transmute::<usize, WithInfo>(handler)(number, self.info, self.context),
            }
        }
        true
    }
}
