//! The classes, fields and methods of the boot loader that the VM itself uses.
//!
//! Code declares what it needs of the JDK with [`wanted!`], by role. A release gives each its name with [`names!`].
//! Trestle's own Java classes are the same in every release, so [`known!`] does both at once. Each is found at its
//! first use.

mod declare;
mod members;
mod wanted;

pub use declare::{Fact, known, names, wanted};
pub(crate) use members::Injected;
pub use members::{FieldType, KnownClass, KnownField, KnownMethod, Name};
pub use wanted::*;
