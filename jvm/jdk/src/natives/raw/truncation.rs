//! Accesses to a mapped file beyond its end, which raise SIGBUS.
//!
//! Nothing can be thrown from the faulting instruction, so it is skipped, and the thread gets an `InternalError`
//! afterwards: at once in the interpreter, and in compiled code at the next poll. `MappedByteBuffer` allows that delay.

use trestle_os::arch::Fault;
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;

/// Lets the thread go on after a bus error, if it was running Java code. Safe in a signal handler.
pub fn survive_bus_error(mut fault: Fault<'_>) -> bool {
    let in_java = |t: &&Thread| !t.mutator.is_safe() && !vm().boot_path.image().contains(fault.address());
    let Some(t) = Thread::current().filter(in_java) else { return false };
    t.note_failed_access();
    fault.skip()
}
