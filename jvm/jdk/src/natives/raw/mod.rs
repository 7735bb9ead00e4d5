//! `jdk.internal.misc.Unsafe`, apart from parking.
//!
//! Its callers answer for their offsets and addresses, as they do on any VM: that is the safety argument of
//! this whole module. References still pass the barriers, and objects are still reached through the mutator.

pub(crate) mod access;
pub(crate) mod layout;
pub(crate) mod memory;
pub(super) mod truncation;

/// The receiver of a method of `Unsafe`, which has no state.
pub(crate) type This = trestle_runtime::value::Word;
