//! How the kernel schedules a thread: its priority, its processors and the slack of its timers.
//!
//! A thread is named by its kernel id, or by zero if it is the caller.

use std::cell::Cell;
use std::io;

use nix::sched::{CpuSet, sched_getaffinity, sched_setaffinity};
use nix::sys::prctl;
use nix::unistd::{Pid, gettid};

/// The number of processors that can be named.
pub const PROCESSOR_LIMIT: usize = CpuSet::count();

/// The caller's kernel id.
#[inline]
pub fn thread_id() -> u32 {
    thread_local!(static ID: Cell<u32> = const { Cell::new(0) });
    if ID.get() == 0 {
        ID.set(gettid().as_raw() as u32);
    }
    ID.get()
}

/// Gives a thread this `SCHED_FIFO` priority, or with zero makes it an ordinary one. The threads and processes
/// that it starts are ordinary.
pub fn set_priority(thread: u32, priority: u8) -> io::Result<()> {
    let policy = if priority == 0 { libc::SCHED_OTHER } else { libc::SCHED_FIFO } | libc::SCHED_RESET_ON_FORK;
    let parameters = libc::sched_param { sched_priority: priority.into() };
    // SAFETY: the parameters outlive the call.
    match unsafe { libc::sched_setscheduler(thread as libc::pid_t, policy, &parameters) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Has the caller's sleeps end on time. The kernel otherwise lets an ordinary thread's run up to 50 µs over.
pub fn remove_timer_slack() {
    // Refusal costs only punctuality.
    let _ = prctl::set_timerslack(1);
}

/// The processors that the caller may run on.
pub fn allowed_processors() -> io::Result<Vec<usize>> {
    let set = sched_getaffinity(Pid::from_raw(0))?;
    Ok((0..PROCESSOR_LIMIT).filter(|&processor| set.is_set(processor) == Ok(true)).collect())
}

/// Confines a thread to some processors.
pub fn confine(thread: u32, processors: &[usize]) -> io::Result<()> {
    let mut set = CpuSet::new();
    processors.iter().try_for_each(|&processor| set.set(processor))?;
    Ok(sched_setaffinity(Pid::from_raw(thread as libc::pid_t), &set)?)
}
