//! What the engine keeps in each method and each thread of the runtime.

use std::mem::offset_of;

use trestle_runtime::class::Method;
use trestle_runtime::thread::Thread;

use super::{Frames, MethodState};
use crate::tier;

/// The engine's part of a method.
#[repr(C)]
pub(crate) struct InMethod {
    pub compiled: tier::MethodState,
    pub interpreted: MethodState,
}

/// The engine's part of a thread.
#[repr(C)]
pub(crate) struct InThread {
    pub frames: Frames,
    pub compiled: tier::ThreadState,
}

impl InMethod {
    /// Where it is in a method.
    pub const OFFSET: usize = offset_of!(Method, rooms.engine);
}

impl InThread {
    /// Where it is in a thread.
    pub const OFFSET: usize = offset_of!(Thread, rooms.engine);
}

/// Leads from a method to its [`InMethod`].
pub(crate) trait MethodRoom {
    fn interpreted(&self) -> &MethodState;
    fn compiled(&self) -> &tier::MethodState;

    /// Whether the method has compiled code that `t` can run.
    #[inline(always)]
    fn is_compiled_for(&self, t: &Thread) -> bool {
        self.compiled().has_code(tier::checks_loads(t))
    }
}

impl MethodRoom for Method {
    #[inline(always)]
    fn interpreted(&self) -> &MethodState {
        // SAFETY: this crate is the VM's engine, and so has filled the room.
        &unsafe { self.rooms.engine.get::<InMethod>() }.interpreted
    }

    #[inline(always)]
    fn compiled(&self) -> &tier::MethodState {
        // SAFETY: as above.
        &unsafe { self.rooms.engine.get::<InMethod>() }.compiled
    }
}

/// Leads from a thread to its [`InThread`].
pub(crate) trait ThreadRoom {
    fn frames(&self) -> &Frames;
    fn compiled(&self) -> &tier::ThreadState;
}

impl ThreadRoom for Thread {
    #[inline(always)]
    fn frames(&self) -> &Frames {
        // SAFETY: this crate is the VM's engine, and so has filled the room.
        &unsafe { self.rooms.engine.get::<InThread>() }.frames
    }

    #[inline(always)]
    fn compiled(&self) -> &tier::ThreadState {
        // SAFETY: as above.
        &unsafe { self.rooms.engine.get::<InThread>() }.compiled
    }
}
