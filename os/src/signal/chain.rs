//! The handlers that native code has for faults. They get those that the VM has no use for, before it reports one.
//!
//! A handler from before the VM is kept here when the VM installs its own. A later one must not replace the VM's,
//! or the next null pointer in compiled code would go to it. So the executable answers to `sigaction` itself, and
//! a program that embeds the VM preloads the JDK's `libjsig`, as it would for HotSpot.
//!
//! Apart from [`install`], all of this is safe in a signal handler.

use std::ffi::{CStr, c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, AtomicUsize};
use std::{mem, ptr};

use libc::{SIG_DFL, SIG_IGN, sigaction};
use nix::sys::signal::SigSet;

use super::{Delivery, FAULTS, hooks};
use crate::library::Library;

static CHAINED: [Action; FAULTS.len()] = [const { Action::new() }; _];
/// Whether the VM's handlers are in place, and are to stay so.
static IS_SEALED: AtomicBool = AtomicBool::new(false);
/// Whether native code's calls come here, and so never reach `libjsig`.
static IS_EXCHANGED: AtomicBool = AtomicBool::new(false);
/// How to ask `libjsig` for the handler that it has held back, if it is loaded.
static HELD_BACK: OnceLock<extern "C" fn(c_int) -> Option<&'static sigaction>> = OnceLock::new();

/// A `sigaction` that one thread may read while another changes it.
struct Action {
    handler: AtomicUsize,
    flags: AtomicI32,
    /// The kernel has 64 signals, which are the first word of a set.
    mask: AtomicU64,
}

impl Action {
    const fn new() -> Self {
        Self { handler: AtomicUsize::new(SIG_DFL), flags: AtomicI32::new(0), mask: AtomicU64::new(0) }
    }

    fn of(signal: c_int) -> Option<&'static Self> {
        FAULTS.iter().position(|&fault| fault as c_int == signal).map(|index| &CHAINED[index])
    }

    fn get(&self) -> sigaction {
        // SAFETY: zeroes are a `sigaction`, and a set begins with a word.
        unsafe {
            let (sa_sigaction, sa_flags) = (self.handler.load(SeqCst), self.flags.load(SeqCst));
            let mut action = sigaction { sa_sigaction, sa_flags, ..mem::zeroed() };
            (&raw mut action.sa_mask).cast::<u64>().write(self.mask.load(SeqCst));
            action
        }
    }

    fn set(&self, action: &sigaction) {
        // SAFETY: a set begins with a word.
        self.mask.store(unsafe { (&raw const action.sa_mask).cast::<u64>().read() }, SeqCst);
        self.flags.store(action.sa_flags, SeqCst);
        self.handler.store(action.sa_sigaction, SeqCst);
    }
}

/// Has `install_own` put the VM's handlers in place of those that there are, which are kept. The handler of the
/// [`hooks`] goes on top, so that it passes the faults that are not its own on to those.
pub fn install(install_own: impl FnOnce()) {
    for (signal, chained) in FAULTS.into_iter().zip(&CHAINED) {
        let before = super::action_of(signal as c_int);
        // Rust's runtime has a handler that only ends the process.
        if object_at(before.sa_sigaction) == object_at(exchange_action as *const () as usize) {
            super::restore_default(signal);
        } else {
            chained.set(&before);
        }
    }
    // SAFETY: the library's functions of these names have these signatures.
    let [begin, end] = [c"JVM_begin_signal_setting", c"JVM_end_signal_setting"]
        .map(|name| unsafe { mem::transmute::<*mut c_void, Option<extern "C" fn()>>(symbol(name)) });
    install_own();
    hooks::install();
    // The library guards the signals that are set between these two calls, and holds back what it finds there.
    begin.inspect(|begin| begin());
    begin.inspect(|_| {
        FAULTS
            .into_iter()
            .zip(&CHAINED)
            .for_each(|(signal, chained)| set_again(signal as c_int, &chained.get()))
    });
    end.inspect(|end| end());
    // SAFETY: as above.
    let held_back = unsafe { mem::transmute::<*mut c_void, Option<_>>(symbol(c"JVM_get_signal_action")) };
    held_back.inspect(|&function| _ = HELD_BACK.set(function));
    IS_SEALED.store(true, SeqCst);
}

/// Sets a signal's action to what it is, by way of `before`.
fn set_again(signal: c_int, before: &sigaction) {
    let mut own = *before;
    // SAFETY: both actions are ones that the signal has had.
    unsafe {
        libc::sigaction(signal, before, &mut own);
        libc::sigaction(signal, &own, ptr::null_mut());
    }
}

fn symbol(name: &CStr) -> *mut c_void {
    Library::GLOBAL.symbol(name)
}

/// Where the executable or library begins that has this address.
fn object_at(address: usize) -> *mut c_void {
    // SAFETY: `dladdr` takes any address, and zeroes are a `Dl_info`.
    unsafe {
        let mut info: libc::Dl_info = mem::zeroed();
        libc::dladdr(address as *const c_void, &mut info);
        info.dli_fbase
    }
}

/// What `sigaction` is to do for a signal whose handler the VM keeps: stores `new`, and gives the action before.
/// For any other signal it does nothing.
///
/// # Safety
/// As for `sigaction`.
pub unsafe fn exchange_action(signal: c_int, new: Option<&sigaction>) -> Option<sigaction> {
    let chained = Action::of(signal).filter(|_| IS_SEALED.load(SeqCst))?;
    let old = chained.get();
    new.inspect(|new| chained.set(new));
    IS_EXCHANGED.store(true, SeqCst);
    Some(old)
}

/// Runs native code's handler for a signal as the kernel would have, and says whether there was one.
pub fn pass_on(delivery: &mut Delivery<'_>) -> bool {
    let (signal, number) = (delivery.signal(), delivery.signal() as c_int);
    let Some(chained) = Action::of(number) else { return false };
    let held_back = HELD_BACK.get().filter(|_| !IS_EXCHANGED.load(SeqCst)).and_then(|ask| ask(number));
    let action = held_back.copied().unwrap_or_else(|| chained.get());
    if [SIG_DFL, SIG_IGN].contains(&action.sa_sigaction) {
        return false;
    }
    if action.sa_flags & libc::SA_RESETHAND != 0 {
        chained.handler.store(SIG_DFL, SeqCst);
    }
    // SAFETY: an action's set is initialised. The kernel restores the mask when the calling handler returns.
    let _ = (unsafe { SigSet::from_sigset_t_unchecked(action.sa_mask) } | signal).thread_block();
    if action.sa_flags & libc::SA_NODEFER != 0 {
        super::unblock([signal]);
    }
    // SAFETY: whoever set the action answers for it.
    unsafe { delivery.forward(&action) }
}
