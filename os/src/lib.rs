//! What Trestle asks of Linux and of the processor. It knows nothing of Java.
//!
//! This crate is internal: its interface may change in any release. It calls `libc` only for what `nix`, `region`
//! and `memmap2` lack, and where a signal handler needs the bare call.

pub mod arch;
pub mod c;
pub mod calendar;
pub mod clock;
pub mod futex;
pub mod library;
pub mod lock;
pub mod machine;
pub mod malloc;
pub mod memory;
pub mod process;
pub mod sched;
pub mod signal;
pub mod thread;
