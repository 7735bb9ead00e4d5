//! Links and initialises classes, resolves the symbolic references of a constant pool (JVMS 5.4.3) and selects
//! methods (JVMS 5.4.6).
//!
//! Each kind of reference has two functions. One loads what it needs, throws, and remembers its outcome. Its
//! `peek_` twin is for the compiler's thread: it runs no Java code and answers only if that needs none. Neither
//! initialises a class. Both are meant to be called once for each instruction, whose tier keeps the answer.

mod cache;
mod calls;
mod classes;
mod constants;
mod dynamic;
mod fields;
mod initialise;
mod invoke;
mod linker;
mod nest;
mod reference;
mod select;
mod verify;

pub use calls::{Call, Dispatch, call, peek_call, resolve_call};
pub use classes::{class, peek_class};
pub use constants::{constant, method_type, peek_constant};
pub use fields::{FieldUse, field, peek_field, resolve_field};
pub use linker::needs_adapter;
pub use reference::Reference;
pub use select::{peek_select, require_implements, select, throw_abstract};
