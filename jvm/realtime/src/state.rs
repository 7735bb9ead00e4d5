//! A thread's part in the RTSJ, beyond its scope stack and its priority.

use std::cell::{Cell, RefCell};

use trestle_barriers::{Ref, RegionId};
use trestle_runtime::thread::Thread;

/// What this layer keeps in each thread.
#[derive(Default)]
pub struct ThreadState {
    /// The initial area and its index on the stack, if this is a real-time thread.
    pub initial: Cell<Option<(RegionId, usize)>>,
    /// The scope of the thread's object, once that is pinned for the thread's end.
    pub pinned: Cell<Option<RegionId>>,
    /// The exceptions of its active calls of `doInterruptible`, outermost first. Those calls keep them alive.
    pub interruptibles: RefCell<Vec<Ref>>,
}

impl ThreadState {
    /// That of a thread.
    #[inline]
    pub fn of(t: &Thread) -> &Self {
        // SAFETY: this crate knows the VM's schedulables, and so has filled the room.
        unsafe { t.rooms.schedulable.get() }
    }

    /// Whether this is a real-time thread, and so may use scopes.
    #[inline]
    pub fn is_schedulable(&self) -> bool {
        self.initial.get().is_some()
    }
}
