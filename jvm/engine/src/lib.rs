//! The two tiers that run methods: an interpreter, and the glue to the compiler in `trestle_jit`. It knows nothing
//! of natives, which it calls through the runtime.
//!
//! This crate is internal: its interface may change in any release.

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

pub mod compiled;
mod engine;
pub mod interpreter;
pub mod leaf;
pub mod settings;
mod tier;

pub use engine::install;
