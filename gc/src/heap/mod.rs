//! A heap and its threads, which know each other: a thread takes its memory from the heap, and the heap gives
//! its threads their orders.

mod host;
mod mutator;
mod orders;
mod pending;
mod plan;
pub(crate) mod threads;

use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::{Ref, RegionId, scope};
use trestle_os::clock::Clock;

pub use host::Host;
use inline::InlineBuffer;
pub use mutator::{Mutator, OutOfMemory, Primitive, inline};
pub(crate) use orders::Orders;
use pending::PendingList;
pub(crate) use plan::{Pinning, Placement, Plan};
use threads::Threads;

use crate::marking::Marking;
use crate::object::Layout;
use crate::remembered::RememberedSet;
use crate::schedule::{self, Control, Pacing, Schedule};
use crate::space::{Cars, Immortal, Salt};
use crate::statistics::{Cause, Recorder, Statistics};
use crate::{Config, Shape};

/// How full an area is, in bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Usage {
    /// Taken by objects, dead or alive, and by threads' buffers.
    pub used: usize,
    /// The area's present size.
    pub committed: usize,
    /// The size that it can grow to.
    pub max: usize,
}

/// The collected heap and immortal memory. Both lie at fixed addresses, so a process has at most one.
pub struct Heap {
    config: Config,
    max_bytes: usize,
    pub(crate) host: &'static dyn Host,
    plan: &'static dyn Plan,
    /// The plan's answers, which never change.
    pub(crate) cars: &'static Cars,
    pub(crate) layout: Layout,
    pub(crate) collects: bool,
    pub(crate) schedule: Box<dyn Schedule>,
    pub(crate) pacing: Pacing,
    /// About how many bytes threads have ever taken from the heap.
    pub(crate) handed_out: AtomicUsize,
    pub(crate) immortal: Immortal,
    pub(crate) remembered: RememberedSet,
    pub(crate) threads: Threads,
    pub(crate) marking: Marking,
    pub(crate) pending: PendingList,
    pub(crate) control: Control,
    pub(crate) recorder: Recorder,
}

impl Heap {
    /// Puts a heap together around a plan's spaces. `config` has the barriers that the plan needs.
    pub(crate) fn assemble(
        config: Config,
        max_bytes: usize,
        host: &'static dyn Host,
        plan: &'static dyn Plan,
    ) -> io::Result<&'static Self> {
        let heap: &'static Self = Box::leak(Box::new(Self {
            max_bytes,
            host,
            plan,
            cars: plan.cars(),
            layout: plan.tracer().layout(),
            collects: plan.collects(),
            schedule: schedule::of(&config),
            pacing: Pacing::new(&config, max_bytes),
            handed_out: AtomicUsize::new(0),
            immortal: Immortal::new(config.immortal_bytes)?,
            remembered: RememberedSet::new(),
            threads: Threads::new(Orders::first(plan.cars().written.is_some())),
            marking: Marking::new(plan.cars(), plan.tracer(), move || host.reference_layout())?,
            pending: PendingList::default(),
            control: Control::default(),
            recorder: Recorder::new(),
            config,
        }));
        if heap.config.pre_touch {
            heap.pre_touch(heap.config.initial_bytes.unwrap_or(max_bytes));
        }
        Ok(heap)
    }

    /// What the heap was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Whether references point at handles. See [`inline`](crate::inline).
    #[inline]
    pub fn uses_handles(&self) -> bool {
        self.layout == Layout::Handles
    }

    /// The bytes that an object outside the heap takes beyond its own size.
    pub fn handle_overhead(&self) -> usize {
        self.layout.overhead()
    }

    /// The buffer in which compiled code may allocate objects of `shape` by itself, if there is one.
    pub fn inline_buffer(&self, shape: &Shape) -> Option<InlineBuffer> {
        (self.layout == Layout::Direct).then(|| InlineBuffer::new(shape))
    }

    /// Drops what is remembered about references from `region` into the heap.
    #[inline]
    pub fn forget_region(&self, region: RegionId) {
        self.remembered.forget(region);
    }

    /// Remembers a slot ahead of the first store to it, after which it can be treated like one in the heap.
    ///
    /// # Safety
    /// `slot` is the address of a reference in immortal memory.
    pub unsafe fn add_immortal_root(&self, slot: usize) {
        self.remembered.insert(slot);
    }

    /// Keeps a live object at its address for the rest of its life. Call it with no safepoint between reading the
    /// reference and keeping it anywhere but in an object or among a thread's roots.
    #[inline]
    pub fn fix(&self, object: Ref) {
        if object.region() == RegionId::HEAP {
            self.plan.fix(object);
        }
    }

    /// Asks for a cycle that judges every object, without waiting for it. It is for when dead objects may be holding
    /// on to much memory outside the heap.
    pub fn suggest_full_cycle(&self) {
        if self.collects {
            self.control.suggest();
        }
    }

    /// Well-mixed bits that stay the same all through the life of `object`, and that other objects seldom have.
    #[inline]
    pub fn identity(&self, object: Ref) -> u64 {
        /// 2^64 divided by the golden ratio.
        const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;
        let salt = match object.region() {
            RegionId::HEAP => match self.cars.salts.of(object.address()) {
                Salt::Mixed(salt) => salt.into(),
                // SAFETY: a line with this salt is in use, and so is the word before any address in it.
                Salt::Carried => return unsafe { (object.address() as *const u64).sub(1).read_unaligned() },
            },
            region if region.is_scope() => scope::get(region).emptyings(),
            _ => 0,
        };
        let mixed = (object.address() as u64).wrapping_mul(MIXER) ^ salt;
        (mixed ^ mixed >> 32).wrapping_mul(MIXER)
    }

    /// Whether any references wait to be enqueued.
    pub fn has_pending_references(&self) -> bool {
        !self.pending.head().is_null()
    }

    /// Waits, in the safe state, until some references wait to be enqueued.
    pub fn await_pending_references(&self) {
        self.control.await_condition(|| self.has_pending_references());
    }

    /// How full the heap is.
    pub fn usage(&self) -> Usage {
        let used = self.used();
        Usage { used, committed: self.pacing.goal().clamp(used, self.max_bytes), max: self.max_bytes }
    }

    /// How full immortal memory is.
    pub fn immortal_usage(&self) -> Usage {
        let used = self.immortal_range().len();
        Usage { used, committed: used, max: self.config.immortal_bytes }
    }

    /// The part of immortal memory that has been handed out. It holds objects and zero words.
    pub fn immortal_range(&self) -> Range<usize> {
        self.immortal.used()
    }

    /// The pauses and cycles so far.
    pub fn statistics(&self) -> Statistics {
        self.recorder.snapshot()
    }

    /// The kernel's id of the collector's thread, if there is one: for setting its priority or affinity.
    pub fn collector_thread(&self) -> Option<u32> {
        self.collects.then(|| self.control.thread_id())
    }

    /// The processor time that collecting has taken, on the collector's thread and in the pauses of others.
    pub fn processor_time(&self) -> Duration {
        let own = self.collector_thread().map(|thread| Clock::Processor(thread).now());
        let (causes, pauses) =
            ([Cause::Handshake, Cause::Wake, Cause::Help, Cause::Trap], self.statistics().by_cause);
        causes.iter().map(|&cause| pauses[cause as usize].total).chain(own).sum()
    }

    /// Says that a real-time thread has become ready to run, or has stopped being so. The `slack` schedule
    /// works only while none is ready.
    pub fn set_realtime_ready(&self, ready: bool) {
        self.control.count_realtime_ready(ready);
    }

    /// The bytes a second that the collector is paced to reclaim even if less is allocated.
    pub fn reclamation_rate(&self) -> usize {
        self.pacing.reclamation_rate()
    }

    /// Paces the collector to keep up with at least `bytes_per_second` of allocation.
    pub fn set_reclamation_rate(&self, bytes_per_second: usize) {
        self.pacing.set_reclamation_rate(bytes_per_second);
    }

    pub(crate) fn max_bytes(&self) -> usize {
        self.max_bytes
    }

    /// Whether allocating `bytes` more calls for a cycle. Holes are no use to a large object, so running short
    /// of whole cars does too.
    pub(crate) fn is_cycle_due(&self, bytes: usize) -> bool {
        let short_of_cars = || self.cars.free_bytes() < bytes + self.cars.capacity() / 16;
        self.used() + bytes >= self.pacing.trigger() || (bytes > CAR_SIZE && short_of_cars())
    }

    /// The bytes in use.
    pub(crate) fn used(&self) -> usize {
        self.plan.used(self.max_bytes)
    }

    /// Returns to the system the free memory beyond `keep` bytes of the heap, calling `between` its steps.
    pub(crate) fn release_beyond(&self, keep: usize, between: impl Fn()) {
        let share = (keep as f64 / self.max_bytes as f64).min(1.0);
        self.cars.release_beyond((self.cars.capacity() as f64 * share) as usize, &between);
        self.plan.release_beyond(share, &between);
    }

    fn pre_touch(&self, bytes: usize) {
        let share = bytes as f64 / self.max_bytes as f64;
        self.cars.pre_touch((self.cars.capacity() as f64 * share) as usize);
        self.plan.pre_touch(share);
    }
}
