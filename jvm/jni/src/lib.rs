//! The Java Native Interface: calling C from Java, and the functions that C calls back.
//!
//! A thread that runs C is in the collector's safe state. A local reference is the object's address, which
//! the thread's root stack keeps alive; a method or field id is the address of the `Method` or `Field`.
//!
//! This crate is internal: its interface may change in any release.

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

mod binding;
mod env;
pub mod export;
mod functions;
mod invocation;
mod library;
mod locals;
mod mangle;
mod natives;
mod outgoing;
pub mod settings;
mod stdio;
mod table;
mod trampoline;
mod variadic;
mod version;

pub use binding::c_function;
pub use env::Env;
pub use invocation::java_vm;
pub use natives::install;
pub use version::is_supported_version;
