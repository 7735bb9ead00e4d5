//! What the VM tells about itself: logs, statistics, reports, dumps and beans; and warm-up records.
//!
//! This crate is internal: its interface may change in any release.

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

pub mod crash;
mod exhaustion;
mod frame_line;
pub mod gc_log;
mod heap_dump;
pub mod jdk17;
pub mod log;
pub mod management;
mod observer;
mod pause_log;
mod report;
pub mod settings;
mod stats;
mod thread_dump;
mod threads;
mod trap_sites;
pub mod warm_up;

pub use observer::Tools;
