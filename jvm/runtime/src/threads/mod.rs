//! The lives of Java threads, from start to exit, and the end of the VM.

pub mod alerts;
pub mod attached;
pub mod lifecycle;
mod list;
pub mod shutdown;

pub use list::List;
