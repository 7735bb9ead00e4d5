//! What each symbolic reference of a class has been resolved to.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use trestle_barriers::{PiMutex, Ref};

use super::{Class, Field, Method};
use crate::value::Word;

/// What is resolved separately.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    /// An entry of the constant pool.
    Constant(u16),
    /// One `invokedynamic` instruction.
    Instruction { method: u16, bci: u32 },
}

/// The outcome of a resolution. The class keeps any object in it alive.
#[derive(Clone)]
pub(crate) enum Resolved {
    Class(&'static Class),
    Field(&'static Field),
    Method(&'static Method),
    Adapter { method: &'static Method, appendix: Ref },
    Value(Word),
    Failed(Arc<Failure>),
}

pub(crate) struct Failure {
    pub error: &'static Class,
    pub message: Option<String>,
    pub cause: Ref,
}

/// The resolutions of one class.
pub struct Resolutions(PiMutex<FxHashMap<Site, Resolved>>);

impl Default for Resolutions {
    fn default() -> Self {
        Resolutions(PiMutex::new(FxHashMap::default()))
    }
}

impl Resolutions {
    pub(crate) fn get(&self, site: Site) -> Option<Resolved> {
        self.0.lock().get(&site).cloned()
    }

    pub(crate) fn settle(&self, site: Site, outcome: Resolved) -> Resolved {
        self.0.lock().entry(site).or_insert(outcome).clone()
    }
}
