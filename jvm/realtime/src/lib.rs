//! The VM's half of `javax.realtime` and `javax.safetycritical`. It knows nothing of tools.
//!
//! This crate is internal: its interface may change in any release.

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

mod jdk17;
mod layer;
mod leaves;
mod library;
mod memory;
mod scheduling;
mod settings;
mod state;

pub use layer::{BUILTINS, Rtsj};
pub use leaves::LEAVES;
pub use library::undetoured;
pub use memory::{log_scopes, scope_usage};
pub use scheduling::deadline_misses;
pub use scheduling::interruption::is_declared_by as is_interruptible;
pub use settings::Settings;
