//! Ending the process, and running code that may hang or crash in a copy of it. All of it is safe in a signal
//! handler.

use std::ffi::{CStr, c_int};
use std::os::fd::{BorrowedFd, OwnedFd};
use std::ptr;

use memmap2::MmapMut;
use nix::fcntl::{OFlag, open};
use nix::sys::prctl;
use nix::sys::stat::Mode;
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{self, Pid, alarm};

use crate::arch::call_on_stack;
use crate::signal::{self, FAULTS, Signal};

/// The signals by which a process crashes.
pub const CRASHES: [Signal; 5] = [FAULTS[0], FAULTS[1], FAULTS[2], FAULTS[3], Signal::SIGABRT];

/// Standard error, with no lock.
// SAFETY: Rust's runtime sees that the descriptor is open.
pub const STDERR: BorrowedFd<'static> = unsafe { BorrowedFd::borrow_raw(libc::STDERR_FILENO) };

/// How long a copy may run.
const SECONDS: u32 = 4;

/// A signal stack is far too small for reading symbol tables.
const STACK_BYTES: usize = 8 << 20;

/// Ends the process, and runs none of the C library's exit handlers.
pub fn exit_at_once(status: i32) -> ! {
    // SAFETY: `_exit` takes any status.
    unsafe { libc::_exit(status) }
}

/// Waits for another thread to end the process.
pub fn await_end() -> ! {
    loop {
        unistd::pause();
    }
}

/// Has the kernel kill this process in so many seconds, or never.
pub fn die_after(seconds: Option<u32>) {
    signal::restore_default(Signal::SIGALRM);
    seconds.map_or_else(alarm::cancel, alarm::set);
}

/// Opens an empty file that only the user may read. Unless it `may_exist`, it must be a new one.
pub fn create_private(path: &CStr, may_exist: bool) -> Option<OwnedFd> {
    let flags = OFlag::O_WRONLY | OFlag::O_CREAT | if may_exist { OFlag::O_TRUNC } else { OFlag::O_EXCL };
    open(path, flags, Mode::S_IRUSR | Mode::S_IWUSR).ok()
}

/// Writes what it can of `parts`.
pub fn write(file: BorrowedFd<'_>, parts: &[&[u8]]) {
    parts.iter().for_each(|part| _ = unistd::write(file, part));
}

/// Runs `work` in a copy of this thread and its memory, and returns whether it came to its end.
pub fn run_isolated(work: &dyn Fn()) -> bool {
    in_copy(|| {
        CRASHES.into_iter().for_each(signal::restore_default);
        die_after(Some(SECONDS));
        // A copy that fails is not to dump core.
        let _ = prctl::set_dumpable(false);
        let Ok(mut stack) = MmapMut::map_anon(STACK_BYTES) else { return 1 };
        // SAFETY: the stack is new and page-aligned, and outlives the call.
        unsafe { call_on_stack(&work, stack.as_mut_ptr_range().end) };
        0
    })
}

/// Runs a program, and waits for it.
pub fn execute(words: [&CStr; 3]) {
    let [program, first, second] = words.map(CStr::as_ptr);
    in_copy(|| {
        signal::unblock(CRASHES);
        // SAFETY: the arguments are C strings, and a null ends them. `nix` would allocate their list.
        unsafe { libc::execv(program, [program, first, second, ptr::null()].as_ptr()) }
    });
}

/// Runs `end` in a copy, which exits with its result. Says whether that was zero.
fn in_copy(end: impl FnOnce() -> c_int) -> bool {
    // SAFETY: the copy never returns from this function. The bare system call skips libc's fork handlers,
    // which take locks.
    match unsafe { libc::syscall(libc::SYS_fork) } as i32 {
        0 => exit_at_once(end()),
        -1 => false,
        copy => matches!(waitpid(Pid::from_raw(copy), None), Ok(WaitStatus::Exited(_, 0))),
    }
}
