//! The RTSJ's memory model: the VM's side of `javax.realtime`'s areas.
//!
//! The rules, the scope stack and scopes' lifetimes are in `trestle_barriers`. This module joins them to
//! threads, classes and exceptions.
//!
//! | Module | Job |
//! |---|---|
//! | `stack` | entering and leaving areas |
//! | `scopes` | making scopes, and what happens when they are emptied or end |
//! | `threads` | what a thread inherits, and what it gives up when it ends |
//! | `errors` | errors that explain themselves |
//! | `physical` | physical and raw memory |
//! | `natives`, `collector` | the native methods of the API |

pub mod collector;
pub mod errors;
pub mod natives;
pub mod physical;
mod scopes;
mod stack;
mod threads;

pub use errors::throw_violation;
pub use scopes::{ScopeClaim, log_scopes, register_scoped_finalizer, scope_usage, sweep, visit_roots};
pub use stack::{Push, try_leave, try_push};
pub use threads::{InheritedAreas, thread_finishing, thread_gone};
