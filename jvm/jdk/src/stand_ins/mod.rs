//! Leaf functions that stand in for methods of the class library. A release's folder says for which.

pub(crate) mod big_integers;
pub(crate) mod ciphers;
pub(crate) mod convert;
pub(crate) mod digests;
pub(crate) mod memory;
pub(crate) mod numbers;
pub(crate) mod objects;
mod runs;
pub(crate) mod text;
