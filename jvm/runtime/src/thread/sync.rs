//! A thread's part in synchronisation.

use std::cell::{Cell, RefCell};
use std::mem::offset_of;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use trestle_barriers::Ref;

use super::{Doorbell, Priority, ThreadId};

/// What a thread locks, waits and parks with.
pub struct ThreadSync {
    pub(crate) id: ThreadId,
    pub(crate) kernel_id: u32,
    /// The object whose monitor it waits for or on, or null. It is rooted elsewhere.
    awaited: Cell<Ref>,
    /// The threads that it has notified, and is to wake once they have a chance of getting the monitor.
    pub(crate) notified: RefCell<Vec<ThreadId>>,
    /// Its real-time priority.
    pub priority: Priority,
    /// Whether it is suspended.
    pub suspension: Suspension,
}

impl ThreadSync {
    /// Where the `u16` is that a thin lock holds while this thread owns it.
    pub const ID_OFFSET: usize = offset_of!(ThreadSync, id);

    /// The state of the calling thread, which has been given `id`.
    pub fn new(id: ThreadId) -> ThreadSync {
        let doorbell = Doorbell::of(id);
        doorbell.move_in();
        let kernel_id = doorbell.kernel_id();
        ThreadSync {
            id,
            kernel_id,
            awaited: Cell::new(Ref::NULL),
            notified: RefCell::default(),
            priority: Priority::new(kernel_id),
            suspension: Suspension::default(),
        }
    }

    /// The thread's id.
    #[inline(always)]
    pub fn id(&self) -> ThreadId {
        self.id
    }

    /// The object whose monitor the thread waits for or on, or null. The caller holds the thread.
    pub fn awaited(&self) -> Ref {
        self.awaited.get()
    }

    pub(crate) fn awaiting<R>(&self, object: Ref, wait: impl FnOnce() -> R) -> R {
        self.awaited.set(object);
        let result = wait();
        self.awaited.set(Ref::NULL);
        result
    }

    /// Does what is owed after releasing a monitor that had this ceiling.
    pub(crate) fn released(&self, ceiling: u8) {
        self.notified.borrow_mut().drain(..).for_each(|id| Doorbell::of(id).wake());
        self.priority.drop_ceiling(ceiling);
    }

    pub(crate) fn doorbell(&self) -> &'static Doorbell {
        Doorbell::of(self.id)
    }
}

/// Whether a thread is to be suspended, and whether it has taken notice.
#[derive(Default)]
pub struct Suspension {
    pub(crate) is_wanted: AtomicBool,
    is_at_rest: Cell<bool>,
}

impl Suspension {
    /// Whether the thread has been suspended and not resumed. Any thread may ask.
    #[inline]
    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(SeqCst)
    }

    /// Whether the thread is sure to look at that before it runs another bytecode. The caller holds the thread.
    pub fn is_at_rest(&self) -> bool {
        self.is_at_rest.get()
    }

    pub(crate) fn resting<R>(&self, wait: impl FnOnce() -> R) -> R {
        self.is_at_rest.set(true);
        let result = wait();
        self.is_at_rest.set(false);
        result
    }
}
