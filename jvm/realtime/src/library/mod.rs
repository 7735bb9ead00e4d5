//! What lets the unmodified class library work inside a scope.
//!
//! The library often stores a new object into an old one: a cache, a queue node, a thread's buffer. Inside a
//! scope the assignment rules forbid that. Two tables, in `jdk17.rs`, deal with it:
//!
//! - A *cache field* has a [`Remedy`] for a store that the rules refuse. This costs nothing until one is
//!   refused, so it suits hot code.
//! - A *detoured method* runs by a [`Rule`], usually in another area. A builtin stands in for it and calls a
//!   twin with the original bytecode, which compiled code calls directly outside real-time mode. In that
//!   mode it costs a call through the VM, so it suits slow paths.

mod copy;
pub mod detour;
mod fields;
pub mod special;

pub use copy::with_lasting_exception;
pub use detour::undetoured;
pub use fields::mend_store;

use trestle_jdk::known::KnownMethod;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

/// How a detoured method runs.
#[derive(Clone, Copy)]
pub enum Rule {
    /// In real-time mode it runs in immortal memory. For a method that allocates only to fill a cache of
    /// bounded size.
    Immortal,
    /// As [`Rule::Immortal`], but in the heap if the cache belongs to the argument with this index, and that can
    /// end. A field, method or constructor ends with its class.
    For(usize),
    /// As [`Rule::For`], on copies of the arguments that are in a scope. Those copies are there to stay.
    OnCopies(usize),
    /// It runs where it is called, but if a store is refused it first runs in immortal memory, on copies. For a
    /// method that can be repeated, and that fills a cache as well as allocating its result.
    Prime,
    /// As [`Rule::Prime`], in the heap if possible. For a cache whose entries lapse.
    Refresh,
    /// Called in a scope, it runs in the heap if possible, and else in immortal memory.
    Outside,
    /// Called in a scope or on an object of one, it runs in an area that its receiver can refer to.
    WithReceiver,
    /// As [`Rule::WithReceiver`], provided that the receiver can refer to the argument with this index.
    WithReceiverOf(usize),
    /// Called in a scope, it runs in an area that the thread's object can refer to.
    WithThread,
    /// It may use the heap even in a no-heap thread. It returns no object.
    Unbarred,
    /// If the argument with this index is in a scope, it does not run. Otherwise as [`Rule::For`].
    UnlessScoped(usize),
    /// If the argument with this index is in a scope, this static method gets the same arguments instead.
    InsteadIfScoped(usize, &'static KnownMethod),
    /// Called in a scope, this static method gets the same arguments instead.
    InsteadInScope(&'static KnownMethod),
    /// This function runs instead.
    Special(fn(&Thread, &[Word], Original) -> Result<Word>),
}

/// Runs a detoured method's own bytecode.
pub type Original<'a> = &'a dyn Fn(&[Word]) -> Result<Word>;

/// A class, some of its fields that only save work or help a debugger, and their remedy.
pub type CacheFields = (&'static str, &'static [&'static str], Remedy);

/// What becomes of a refused store to a cache field.
#[derive(Clone, Copy)]
pub enum Remedy {
    /// Null is stored. No method may read the field back and count on what it stored.
    Clear,
    /// Nothing is stored. The earlier value must still be a right one.
    Keep,
    /// A copy of the value is stored, in the holder's own area. For a value whose identity does not matter.
    /// If the field holds such a copy already, that stays.
    Copy,
}
