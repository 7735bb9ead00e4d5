//! What the JDK's class library calls, and what it takes to start it. It knows nothing of real time.
//!
//! This crate is internal: its interface may change in any release.

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

pub mod assertions;
mod check;
pub mod jdk17;
pub mod known;
pub mod launcher;
pub mod natives;
pub mod settings;
mod stand_ins;
