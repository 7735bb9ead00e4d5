//! The native methods and `JVM_*` functions that the class library needs from a VM.
//!
//! Most natives of the JDK live in its own libraries, which call back through the `JVM_*` functions. A
//! *builtin* is bound by the VM instead, because no library has it or because it is too hot for JNI. A
//! release's folder lists its builtins.

mod archive;
pub(crate) mod array_copy;
mod assertions;
pub(crate) mod class;
mod class_loader;
pub mod math;
pub(crate) mod member_name;
mod module;
mod nesting;
pub(crate) mod object;
pub(crate) mod perf;
pub(crate) mod raw;
pub(crate) mod references;
pub mod reflection;
pub(crate) mod scoped_access;
pub mod signals;
pub mod stack;
pub mod system;
pub mod text;
pub(crate) mod threads;
mod unsupported;
pub(crate) mod vector;

pub use member_name::bind_member_name;
pub use raw::truncation::survive_bus_error;
