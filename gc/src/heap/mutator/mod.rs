//! A thread's door to the heap.
//!
//! A thread is either *running*, and then must [`poll`](Mutator::poll) often, or *safe*: blocked or in
//! native code, touching neither objects nor its own roots. The calls that can let the collector look at
//! the thread's roots are *safepoints*, and say so. A reference that is not a root is good only until the
//! next one.

mod access;
mod allocate;
mod assist;
mod bulk;
pub mod inline;
mod lane;
mod mission;
mod pins;
mod quota;
mod references;
mod refill;
mod safepoint;

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};

use trestle_barriers::{Loan, PiMutex, Ref, RegionId, ThreadBarrier};

pub use access::Primitive;
pub use allocate::OutOfMemory;
use lane::{Buffer, Lane};
pub(crate) use safepoint::Hold;

use super::{Heap, Orders};
use crate::marking::{Grey, Worklist};
use crate::object::Layout;
use crate::packet::Packet;
use crate::space::Entries;
use crate::statistics::PauseLog;
use crate::sync::{Answer, Status};

/// The value of [`Mutator::white`] while the thread is not marking.
const NO_COLOUR: u8 = u8::MAX;

/// The state through which one thread allocates, reads and writes objects.
///
/// Only the owning thread may call its methods, except where one says otherwise.
#[repr(C)]
pub struct Mutator {
    pub(crate) status: Status,
    /// For a heap without generations, the colour that the barrier shades. While it shades none, [`NO_COLOUR`].
    white: Cell<u8>,
    /// The heap's.
    layout: Layout,
    /// Whether a bulk copy within the heap may do without a barrier for each reference.
    plain_copies: bool,
    /// The header of a new object in the current area, less its shape.
    header: Cell<u64>,
    /// Where small objects go, and outside the heap all objects.
    lane: Lane,
    barrier: ThreadBarrier,
    /// Where objects go that are too long for the hole at hand.
    overflow: Lane,
    /// The heap's buffer, while the thread allocates elsewhere.
    parked: Buffer,
    /// For a plan that has a space besides the cars.
    pub(crate) plan_buffer: Buffer,
    area: Cell<RegionId>,
    quotas: quota::Quotas,
    /// What the collector last told this thread.
    orders: Cell<Orders>,
    pub(crate) answer: Answer,
    /// The objects that this thread has shaded and not yet handed to the marker.
    greys: RefCell<Packet<Grey>>,
    /// Its part of the log of written slots.
    written: RefCell<Entries>,
    /// What it marks with when it assists the collector.
    worklist: RefCell<Worklist>,
    /// The objects that would move if this thread had not pinned them. They are roots.
    pinned: RefCell<Vec<Ref>>,
    /// The bytes allocated since this thread last assisted the collector.
    unpaid: Cell<usize>,
    /// The last cycle in which it was counted in a [crowd](crate::schedule::crowd).
    crowded: Cell<u64>,
    /// The work that it was asked for and has yet to do.
    debt: Cell<usize>,
    /// Whether the thread has run since its roots were last scanned.
    has_run: Cell<bool>,
    realtime: AtomicBool,
    pub(crate) exempt: AtomicBool,
    pub(crate) in_mission: AtomicBool,
    is_assisting: AtomicBool,
    is_between_releases: Cell<bool>,
    /// Locked by whoever holds this thread in the safe state, who thus inherits its priority.
    pub(crate) gate: PiMutex<()>,
    /// The kernel's id of the thread, once it is attached.
    thread_id: AtomicU32,
    /// Priority that the thread has from one who waits for its next safepoint.
    borrowed: Loan,
    /// Priority that the collector has from this thread, until the end of a cycle.
    pub(crate) lent: Loan,
    /// The thread's place in the heap's list.
    slot: Cell<usize>,
    pauses: Arc<PauseLog>,
    heap: &'static Heap,
}

// SAFETY: other threads use only the atomic fields, the loans and `gate`, unless they hold the owner in the safe
// state, and taking and ending that hold orders their accesses with the owner's.
unsafe impl Sync for Mutator {}

impl Mutator {
    /// A mutator that allocates in the heap. It is safe, and of no use until it is attached.
    pub fn new(heap: &'static Heap) -> Self {
        let barriers = heap.config().barriers;
        Self {
            status: Status::new(),
            white: Cell::new(NO_COLOUR),
            layout: heap.layout,
            plain_copies: heap.layout == Layout::Direct && !barriers.count,
            header: Cell::new(0),
            lane: Default::default(),
            barrier: ThreadBarrier::new(barriers),
            overflow: Default::default(),
            parked: Default::default(),
            plan_buffer: Buffer::default(),
            area: Cell::new(RegionId::HEAP),
            quotas: Default::default(),
            orders: Cell::new(Orders::first(heap.cars.written.is_some())),
            answer: Answer::default(),
            greys: RefCell::default(),
            written: RefCell::default(),
            worklist: RefCell::new(Worklist::for_assistant()),
            pinned: RefCell::default(),
            unpaid: Cell::new(0),
            crowded: Cell::new(0),
            debt: Cell::new(0),
            has_run: Cell::new(true),
            realtime: AtomicBool::new(false),
            exempt: AtomicBool::new(false),
            in_mission: AtomicBool::new(false),
            is_assisting: AtomicBool::new(false),
            is_between_releases: Cell::new(false),
            gate: PiMutex::new(()),
            thread_id: AtomicU32::new(0),
            borrowed: Loan::default(),
            lent: Loan::default(),
            slot: Cell::new(0),
            pauses: Arc::default(),
            heap,
        }
    }

    /// Makes the thread known to the collector, and leaves it running. A safepoint.
    ///
    /// # Safety
    /// The mutator stays at this address until [`detach`](Self::detach), which is called before it is
    /// dropped. Any root that the thread has already is also held by another root.
    pub unsafe fn attach(&self) {
        self.thread_id.store(trestle_barriers::thread_id(), Relaxed);
        // SAFETY: the caller keeps the mutator in place until it is removed.
        self.slot.set(unsafe { self.heap.threads.add(self) });
        self.heap.recorder.register(self.slot.get(), &self.pauses);
        self.leave_safe();
        if self.is_marking() {
            // The round under way may have passed this thread by, so its roots count as newly revived.
            self.heap.host.thread_roots(self, &mut |root| _ = self.read_weak(root));
        }
    }

    /// Makes the collector forget this running thread, which must touch no object afterwards.
    pub fn detach(&self) {
        self.unpin_all();
        self.switch_area(RegionId::HEAP);
        self.retire_buffers();
        self.flush_greys();
        self.enter_safe();
        self.set_realtime(false);
        self.heap.recorder.retire(self.slot.get());
        self.heap.threads.remove(self.slot.get());
    }

    /// The heap that this is a door to.
    #[inline]
    pub fn heap(&self) -> &'static Heap {
        self.heap
    }

    /// The thread's barrier state.
    #[inline]
    pub fn barrier(&self) -> &ThreadBarrier {
        &self.barrier
    }

    /// Says whether this is a real-time thread, which is never asked to assist the collector.
    pub fn set_realtime(&self, realtime: bool) {
        match (self.realtime.swap(realtime, Relaxed), realtime) {
            (false, true) => _ = self.heap.threads.realtime.fetch_add(1, Relaxed),
            (true, false) => _ = self.heap.threads.realtime.fetch_sub(1, Relaxed),
            _ => {}
        }
    }

    /// Any thread may ask.
    pub(crate) fn is_realtime(&self) -> bool {
        self.realtime.load(Relaxed)
    }

    /// Says whether this is a no-heap thread. The collector neither pauses such a thread nor looks at its
    /// roots, so it must not be the only holder of any heap object. A safepoint.
    pub fn set_no_heap(&self, no_heap: bool) {
        self.barrier.set_no_heap(no_heap);
        if no_heap {
            self.retire_buffers();
            self.flush_greys();
            self.adopt(Orders { tracking: false, ..self.orders.get().at_rest() });
            self.exempt.store(true, Release);
        } else if self.exempt.load(Relaxed) {
            self.while_safe(|| self.heap.threads.readmit(self));
        }
    }

    /// Drops what is remembered about references from `region` into the heap. Call it before a scope is
    /// emptied or unmapped. If nothing is remembered, it takes no lock.
    #[inline]
    pub fn forget_region(&self, region: RegionId) {
        self.heap.forget_region(region);
    }

    /// Whether the collector is marking, as far as this thread has been told.
    #[inline]
    pub fn is_marking(&self) -> bool {
        self.white.get() != NO_COLOUR
    }
}
