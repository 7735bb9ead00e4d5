//! The SIGSEGV handler, which finds the owner of each fault.
//!
//! A fault is offered to each [`Hook`] in turn: the probe tables, protected cars, null checks in compiled
//! code, stack guards. One that nobody claims goes to the handler that was there before, or kills the process
//! as it would have without us.

pub use trestle_os::arch::{Fault, skip_instruction};
pub use trestle_os::signal::hooks::{Hook, add_hook, install};
