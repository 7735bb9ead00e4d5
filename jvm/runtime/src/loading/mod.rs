//! Class loaders, modules, and the life of a class from its bytes to its unloading (JVMS 5.3).

mod array;
mod constraints;
mod define;
mod known;
mod loader;
mod mirror;
mod module;
mod packages;
mod unload;

pub use constraints::{constrain_overrides, constrain_types};
pub use define::Definition;
pub use mirror::{MirrorData, keep_with};
pub use unload::{Unloaded, class_counts};
