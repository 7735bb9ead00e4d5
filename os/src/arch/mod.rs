//! What differs between processors.

mod x86_64;

pub(crate) use x86_64::call_on_stack;
pub use x86_64::{Fault, HUGE_PAGE_SIZE, PAGE_SIZE, skip_instruction};
