//! What the VM keeps for each Java thread.

mod contention;
mod doorbell;
mod frame;
mod id;
pub(crate) mod machine_stack;
mod priority;
mod roots;
mod sent;
mod status;
mod sync;

use std::cell::Cell;
use std::ptr;

use trestle_barriers::Ref;
use trestle_gc::{Heap, Mutator};

use self::sent::Sent;
use crate::exception::{Exception, Result};
use crate::handle::RootStack;
use crate::room::Room;

pub use contention::{Contention, Waits};
pub use doorbell::{Doorbell, Rings};
pub use frame::Frame;
pub use id::ThreadId;
pub use priority::Priority;
pub use status::Status;
pub use sync::{Suspension, ThreadSync};

/// A thread's frames of both tiers.
pub type EngineRoom = Room<264>;
/// A thread's `JNIEnv`.
pub type NativesRoom = Room<20>;
/// A thread's part in the RTSJ.
pub type SchedulableRoom = Room<8>;

/// What the layers above keep for a thread.
#[repr(C)]
pub struct ThreadRooms {
    /// That of the layer which knows real-time threads.
    pub schedulable: SchedulableRoom,
    /// That of the layer which calls native methods.
    pub natives: NativesRoom,
    /// The engine's.
    pub engine: EngineRoom,
}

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
    /// Whether it is a no-heap thread, even if an excursion lets it use the heap just now.
    pub is_no_heap: Cell<bool>,
    /// What its Rust and native code hold.
    pub roots: RootStack,
    pub(crate) sent: Sent,
    /// How much it has waited.
    pub contention: Contention,
    /// What the layers above keep for it.
    pub rooms: ThreadRooms,
}

thread_local! {
    static CURRENT: Cell<*const Thread> = const { Cell::new(ptr::null()) };
}

impl Thread {
    /// Makes the calling thread one that can run Java code. It is running
    /// until the box is dropped, which must happen on the same thread.
    pub(crate) fn create(id: ThreadId, heap: &'static Heap, rooms: ThreadRooms) -> Box<Thread> {
        let thread = Box::new(Thread {
            mutator: Mutator::new(heap),
            pending: Cell::new(Ref::NULL),
            object: Cell::new(Ref::NULL),
            sync: sync::ThreadSync::new(id),
            is_in_mission: Cell::new(false),
            is_no_heap: Cell::new(false),
            roots: RootStack::default(),
            sent: Sent::default(),
            contention: Contention::default(),
            rooms,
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

    /// Refuses `what` to a thread of a Safety-Critical Java mission.
    #[inline]
    pub fn forbid_in_mission(&self, what: &str) -> Result<()> {
        if self.is_in_mission.get() {
            let message =
                format_args!("a level 1 mission may not {what}: return from run() to await the next release");
            return Err(self.throw(Exception::IllegalState, message));
        }
        Ok(())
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
}

impl Drop for Thread {
    fn drop(&mut self) {
        CURRENT.set(ptr::null());
        self.mutator.detach();
    }
}
