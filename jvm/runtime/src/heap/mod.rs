//! The VM's side of the heap: the one access layer, allocation, strings, and global references.

mod access;
mod allocate;
mod arrays;
pub mod boxing;
mod convert;
mod fields;
pub mod globals;
mod out_of_memory;
pub mod strings;

pub use access::Order;
pub use convert::FromWord;
pub use out_of_memory::prepare_for_exhaustion;
pub use trestle_gc::Primitive;
