//! Java threads: what the VM keeps for each, and their lives from start to exit.

mod alerts;
pub mod attached;
mod call;
mod contention;
mod id;
pub mod lifecycle;
mod list;
mod machine_stack;
mod natives;
pub mod shutdown;
pub mod signals;
mod status;

use std::cell::Cell;
use std::ptr;

pub use contention::{Contention, Waits};
pub use id::ThreadId;
pub use list::List;
pub use natives::BUILTINS;
pub use status::{Status, id_of, java_thread, name_of, ring};
use trestle_barriers::Ref;
use trestle_gc::Mutator;

use crate::heap::RootStack;
use crate::scheduling::interruption::Interruptibles;
use crate::vm::vm;
use crate::{compiled, interpreter, jni, realtime, stack, sync};

/// A thread that runs Java code. Compiled code keeps a pointer to it in a register.
///
/// Only the thread itself uses its cells. Another thread may read them while it holds this one in the safe
/// state.
#[repr(C)]
pub struct Thread {
    /// Its door to the heap. First, so that a thread and its mutator have one address.
    pub mutator: Mutator,
    /// The exception in flight, or null.
    pub pending: Cell<Ref>,
    /// Its `java.lang.Thread`; null while that is being made.
    pub object: Cell<Ref>,
    /// What it locks, waits and parks with.
    pub sync: sync::ThreadSync,
    /// Whether it belongs to a Safety-Critical Java mission, which forbids it some things.
    pub is_in_mission: Cell<bool>,
    /// What can interrupt it asynchronously.
    pub interruptibles: Interruptibles,
    /// Its part in the RTSJ's memory model.
    pub realtime: realtime::ThreadState,
    /// Its compiled activations.
    pub compiled: compiled::ThreadState,
    /// Its interpreted frames.
    pub frames: interpreter::Frames,
    /// What its Rust and native code hold.
    pub roots: RootStack,
    sent: alerts::Sent,
    /// How much it has waited.
    pub contention: Contention,
    /// What its native code knows it by.
    pub jni: jni::Env,
}

thread_local! {
    static CURRENT: Cell<*const Thread> = const { Cell::new(ptr::null()) };
}

impl Thread {
    /// Makes the calling thread one that can run Java code, with this memory for interpreted frames. It
    /// is running until the box is dropped, which must happen on the same thread.
    pub fn create(id: ThreadId, frames: interpreter::FrameMemory) -> Box<Thread> {
        let thread = Box::new(Thread {
            mutator: Mutator::new(vm().heap),
            pending: Cell::new(Ref::NULL),
            object: Cell::new(Ref::NULL),
            sync: sync::ThreadSync::new(id),
            is_in_mission: Cell::new(false),
            interruptibles: Default::default(),
            realtime: Default::default(),
            compiled: Default::default(),
            frames: interpreter::Frames::new(frames),
            roots: RootStack::default(),
            sent: Default::default(),
            contention: Contention::default(),
            jni: jni::Env::new(),
        });
        thread.mutator.set_stack_limit(machine_stack::limit());
        // SAFETY: the box keeps the mutator in place until `drop` detaches it, and there are no roots yet.
        unsafe { thread.mutator.attach() };
        CURRENT.set(&raw const *thread);
        thread
    }

    /// The calling thread, if it can run Java code. Safe to call in a signal handler.
    ///
    /// The reference must not be kept past the thread's end.
    pub fn current() -> Option<&'static Thread> {
        // SAFETY: set while the box exists, and a `Thread` cannot be sent to another thread.
        unsafe { CURRENT.get().as_ref() }
    }

    /// The thread that owns a mutator.
    pub fn of_mutator(mutator: &Mutator) -> &Thread {
        // SAFETY: the VM makes mutators only as the first field of a thread.
        unsafe { &*ptr::from_ref(mutator).cast() }
    }

    /// Runs something that may block, in the safe state. It must touch no object and no root.
    #[inline]
    pub fn blocking<R>(&self, body: impl FnOnce() -> R) -> R {
        self.mutator.while_safe(body)
    }

    /// Runs VM code that native code has called, and so leaves the safe state meanwhile.
    #[inline]
    pub fn unblocked<R>(&self, body: impl FnOnce() -> R) -> R {
        self.mutator.leave_safe();
        let result = body();
        self.mutator.enter_safe();
        result
    }

    /// Reports every reference that the thread holds.
    pub fn visit_roots(&self, visit: &mut dyn FnMut(Ref)) {
        visit(self.pending.get());
        visit(self.object.get());
        self.roots.visit(visit);
        stack::visit_roots(self, visit);
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        CURRENT.set(ptr::null());
        self.mutator.detach();
    }
}
