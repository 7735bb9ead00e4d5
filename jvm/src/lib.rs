//! Trestle, a real-time Java virtual machine.
//!
//! This crate reads the command line, puts the VM together from its layers, and launches the program.
//! `docs/architecture.md` has the map.

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

mod boot;
mod flags;
pub mod launcher;
mod layers;
pub mod options;
mod placement;
