//! How far a class has come in being linked and initialised.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use trestle_barriers::{PiMutex, Ref};

use super::Class;

/// How far a class has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    /// Defined, but not verified.
    Loaded,
    /// Verified. Its initialiser has not run, is running, or has failed.
    Linked,
    /// Ready for use.
    Initialised,
}

/// The progress of a class's initialiser.
pub(crate) struct Initialisation {
    pub lock: PiMutex<()>,
    /// The kernel's id of the thread that holds the lock, or zero.
    pub owner: AtomicU32,
    /// How many classes began theirs earlier.
    pub rank: OnceLock<u64>,
    /// If it failed: an `ExceptionInInitializerError` that says how, or null if none could be made.
    pub failure: OnceLock<Ref>,
}

impl Initialisation {
    pub const fn new() -> Self {
        Initialisation {
            lock: PiMutex::new(()),
            owner: AtomicU32::new(0),
            rank: OnceLock::new(),
            failure: OnceLock::new(),
        }
    }
}

impl Class {
    /// How many classes began their initialisation before this one did, if it has.
    pub fn initialisation_rank(&self) -> Option<u64> {
        self.initialisation.rank.get().copied()
    }

    /// Whether the class is ready for use by every thread.
    #[inline(always)]
    pub fn is_initialised(&self) -> bool {
        self.hub().state.load(Ordering::Acquire) == State::Initialised as u8
    }

    /// Whether the class has been verified.
    #[inline]
    pub fn is_linked(&self) -> bool {
        self.hub().state.load(Ordering::Acquire) >= State::Linked as u8
    }
}
