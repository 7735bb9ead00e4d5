//! What each symbolic reference of a class has been resolved to.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use trestle_barriers::{PiMutex, Ref};

use super::{Class, Field, Kept, Method};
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
pub(crate) enum Resolved<'a> {
    Class(&'a Class),
    Field(&'a Field),
    Method(&'a Method),
    Adapter { method: &'a Method, appendix: Ref },
    Value(Word),
    Failed(Arc<Failure>),
}

pub(crate) struct Failure {
    pub error: Kept<Class>,
    pub message: Option<String>,
    pub cause: Ref,
}

/// The resolutions of one class. Each is good for as long as the class is, whatever its type says here.
pub struct Resolutions(PiMutex<FxHashMap<Site, Resolved<'static>>>);

impl Default for Resolutions {
    fn default() -> Self {
        Resolutions(PiMutex::new(FxHashMap::default()))
    }
}

impl Resolutions {
    pub(crate) fn get(&self, site: Site) -> Option<Resolved<'_>> {
        self.0.lock().get(&site).cloned()
    }

    /// Records an outcome unless there is one, and gives the one that stands.
    ///
    /// # Safety
    /// The class keeps loaded all that `outcome` names.
    pub(crate) unsafe fn settle(&self, site: Site, outcome: Resolved) -> Resolved<'_> {
        // SAFETY: it is lent again only for a borrow of the class.
        let outcome = unsafe { std::mem::transmute::<Resolved<'_>, Resolved<'static>>(outcome) };
        self.0.lock().entry(site).or_insert(outcome).clone()
    }
}
