//! The barrier as one thread sees it: a fast test that most stores pass, and the slow path for the rest.
//!
//! The inline test is two comparisons against words of the thread:
//!
//! ```text
//! (X ^ Y) < same_region_limit  ||  Y < exempt_limit
//! ```
//!
//! Normally the first passes a store within one region, and the second a null or immortal value. Setting a
//! limit to zero fails its comparison for every store, and that is how marking, no-heap threads, counting
//! and the other modes get their turn without costing the common case a flag test.
//!
//! A collector with generations adds [a test of its own](crate::recipe::tests_generations).

use std::cell::RefCell;
use std::mem::offset_of;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use crate::counters::Event;
use crate::layout::REGION_SIZE;
use crate::probe::{self, Task};
use crate::rules::{self, Duty, Violation};
use crate::scope::{self, ScopeStack};
use crate::{BarrierMode, Config, NoHeapChecks, Ref, RegionId, ScopeParent, Tint, Tints};

/// The young tint of a heap that has no generations. No object has it.
const AGELESS: u8 = u8::MAX;

/// One thread's barrier state.
///
/// The atomic fields are written by the thread itself, or for it while it is stopped at a handshake.
#[derive(Debug)]
#[repr(C)]
pub struct ThreadBarrier {
    same_region_limit: AtomicUsize,
    exempt_limit: AtomicUsize,
    region_probes: AtomicUsize,
    colour_probes: AtomicUsize,
    written: AtomicUsize,
    young: AtomicU8,
    watched: AtomicU8,
    marking: AtomicBool,
    no_heap: AtomicBool,
    checks_loads: AtomicBool,
    config: Config,
    scopes: RefCell<ScopeStack>,
}

impl ThreadBarrier {
    /// Where the word is that `X ^ Y` must be below to pass the inline test.
    pub const SAME_REGION_LIMIT: usize = offset_of!(Self, same_region_limit);
    /// Where the word is that `Y` must be below to pass the inline test.
    pub const EXEMPT_LIMIT: usize = offset_of!(Self, exempt_limit);
    /// Where the address of the thread's table of region probes is.
    pub const REGION_PROBES: usize = offset_of!(Self, region_probes);
    /// Where the address of the thread's table of colour probes is.
    pub const COLOUR_PROBES: usize = offset_of!(Self, colour_probes);
    /// Where the address is at which the bit of a slot at address zero would be, in the table of written slots.
    pub const WRITTEN: usize = offset_of!(Self, written);
    /// Where the [`Tint`] of young objects is.
    pub const YOUNG: usize = offset_of!(Self, young);
    /// Where the [`Tints`] are of the values that the collector must see stored.
    pub const WATCHED: usize = offset_of!(Self, watched);

    /// The state of an ordinary thread while the collector is idle. [`init`](crate::init) has seen `config`.
    pub fn new(config: Config) -> Self {
        let barrier = Self {
            same_region_limit: AtomicUsize::new(0),
            exempt_limit: AtomicUsize::new(0),
            region_probes: AtomicUsize::new(0),
            colour_probes: AtomicUsize::new(0),
            written: AtomicUsize::new(0),
            young: AtomicU8::new(AGELESS),
            watched: AtomicU8::new(0),
            marking: AtomicBool::new(false),
            no_heap: AtomicBool::new(false),
            checks_loads: AtomicBool::new(false),
            config,
            scopes: RefCell::new(ScopeStack::new(config.scope_parent)),
        };
        barrier.set_no_heap(false);
        barrier
    }

    /// What the barrier was made for.
    #[inline]
    pub fn config(&self) -> Config {
        self.config
    }

    /// The thread's scope stack, which only the thread itself may use.
    #[inline]
    pub fn scopes(&self) -> &RefCell<ScopeStack> {
        &self.scopes
    }

    /// Says whether the collector needs to see this thread's stores.
    pub fn set_marking(&self, marking: bool) {
        self.marking.store(marking, Relaxed);
        self.set_limits();
    }

    /// Whether the collector needs to see this thread's stores.
    #[inline]
    pub fn is_marking(&self) -> bool {
        self.marking.load(Relaxed)
    }

    /// Gives the test of generations its [`YOUNG`](Self::YOUNG), [`WATCHED`](Self::WATCHED) and
    /// [`WRITTEN`](Self::WRITTEN).
    pub fn set_generations(&self, young: Tint, watched: Tints, written: usize) {
        self.young.store(young.bits(), Relaxed);
        self.watched.store(watched.0, Relaxed);
        self.written.store(written, Relaxed);
    }

    /// Whether an object of this tint is young, so that references to it from others must be remembered.
    #[inline]
    pub fn is_young(&self, tint: Tint) -> bool {
        self.young.load(Relaxed) == tint.bits()
    }

    /// Says whether the thread is barred from the heap.
    pub fn set_no_heap(&self, no_heap: bool) {
        let task = if no_heap { Task::Critical } else { Task::Ordinary };
        self.no_heap.store(no_heap, Relaxed);
        self.checks_loads.store(no_heap && self.config.no_heap_checks == NoHeapChecks::Strict, Relaxed);
        self.region_probes.store(task.regions(), Relaxed);
        self.colour_probes.store(task.colours(), Relaxed);
        self.set_limits();
    }

    /// Whether the thread is barred from the heap.
    #[inline]
    pub fn is_no_heap(&self) -> bool {
        self.no_heap.load(Relaxed)
    }

    /// Whether each reference that the thread loads must go through [`check_load`](Self::check_load).
    #[inline]
    pub fn checks_loads(&self) -> bool {
        self.checks_loads.load(Relaxed)
    }

    fn set_limits(&self) {
        let (same_region, exempt) = match self.config.mode {
            _ if self.config.count => (0, 0),
            BarrierMode::None => (usize::MAX, usize::MAX),
            BarrierMode::Inline => self.inline_limits(),
            _ => (0, 0),
        };
        self.same_region_limit.store(same_region, Relaxed);
        self.exempt_limit.store(exempt, Relaxed);
    }

    fn inline_limits(&self) -> (usize, usize) {
        // A thread whose loads are checked never has a reference to the heap to store.
        let may_misuse_heap = self.is_no_heap() && !self.checks_loads();
        let same_region = if self.is_marking() || may_misuse_heap { 0 } else { REGION_SIZE };
        (same_region, RegionId::HEAP.base())
    }

    /// The fast path: whether `value` may be stored into `holder` with no more ado. If not, the store needs
    /// [`check`](Self::check).
    ///
    /// # Safety
    /// `holder` is a live object, and `value` is one or null.
    #[inline(always)]
    pub unsafe fn passes(&self, holder: Ref, value: Ref) -> bool {
        let limits = (self.same_region_limit.load(Relaxed), self.exempt_limit.load(Relaxed));
        // SAFETY: the caller's promise.
        unsafe {
            (within(holder, value, limits) || self.passes_in_mode(holder, value))
                && self.passes_generations(holder, value)
        }
    }

    /// Whether the slot is logged already is left to the slow path.
    #[inline(always)]
    unsafe fn passes_generations(&self, holder: Ref, value: Ref) -> bool {
        if self.young.load(Relaxed) == AGELESS || value.region() != RegionId::HEAP {
            return true;
        }
        // SAFETY: both are live objects, as the caller promises.
        let (holder, value) = unsafe { (holder.header().tint(), value.header().tint()) };
        !Tints(self.watched.load(Relaxed)).contains(value) && (self.is_young(holder) || !self.is_young(value))
    }

    #[inline(never)]
    unsafe fn passes_in_mode(&self, holder: Ref, value: Ref) -> bool {
        if self.config.count {
            Event::Store.add(1);
            Event::of_store(holder.region(), value.region()).add(1);
        }
        match self.config.mode {
            BarrierMode::None => true,
            BarrierMode::Call => false,
            BarrierMode::Inline => self.config.count && within(holder, value, self.inline_limits()),
            BarrierMode::Trap | BarrierMode::Vectored | BarrierMode::Page => {
                // SAFETY: the caller's promise.
                let colours_trap =
                    || self.config.probes_colours() && unsafe { self.colours_trap(holder, value) };
                !self.regions_trap(holder, value) && !colours_trap()
            }
        }
    }

    #[inline]
    fn regions_trap(&self, holder: Ref, value: Ref) -> bool {
        probe::traps(self.region_probes.load(Relaxed) + probe::region_page(holder.region(), value.region()))
    }

    #[inline]
    unsafe fn colours_trap(&self, holder: Ref, value: Ref) -> bool {
        let value = if value.is_null() { probe::null_stand_in() } else { value };
        // SAFETY: both are live objects, as the caller promises, or the static stand-in.
        let page = unsafe { probe::colour_page(holder.header().colour(), value.header().colour()) };
        probe::traps(self.colour_probes.load(Relaxed) + page)
    }

    /// When the thread's last probe trapped, if one has since the last call.
    #[inline]
    pub fn take_trap(&self) -> Option<Instant> {
        self.config.mode.probes().then(|| probe::LAST_TRAP.take())?
    }

    /// The slow path: decides a store by the assignment rules. It is right for any store, and never probes.
    #[inline]
    pub fn check(&self, holder: Ref, value: Ref) -> Result<Duty, Violation> {
        let (holder, value) = (holder.region(), value.region());
        rules::assign(holder, value, self.is_no_heap(), || self.outlives(value, holder))
            .inspect_err(|_| self.count(Event::Refused, 1))
    }

    /// The read barrier of a no-heap thread. Other threads pass it, but need not call it.
    #[inline]
    pub fn check_load(&self, value: Ref) -> Result<(), Violation> {
        if self.checks_loads() && value.region() == RegionId::HEAP {
            self.count(Event::Refused, 1);
            return Err(Violation::NoHeapLoad);
        }
        Ok(())
    }

    /// Counts an event if counting is on.
    #[inline]
    pub fn count(&self, event: Event, times: u64) {
        if self.config.count {
            event.add(times);
        }
    }

    /// Whether the scope `value` will outlive the scope `holder`, linking them if only that makes it so.
    fn outlives(&self, value: RegionId, holder: RegionId) -> bool {
        let in_tree = || scope::is_inside(holder, value);
        let on_stack = || {
            let walk = self.scopes.borrow().walk(holder, value);
            self.count(Event::LevelWalked, walk.levels);
            walk.is_outer
        };
        let (is_outer, needs_link) = match (self.config.scope_parent, self.config.mode) {
            (ScopeParent::Stack, _) => (on_stack() == Some(true), true),
            (ScopeParent::Entry, BarrierMode::Call | BarrierMode::Trap) => {
                (on_stack().unwrap_or_else(in_tree), false)
            }
            _ => (in_tree(), false),
        };
        let outlives = is_outer || scope::get(value).is_shared();
        if outlives && (needs_link || !is_outer) {
            scope::link(holder, value);
        }
        outlives
    }
}

#[inline(always)]
fn within(holder: Ref, value: Ref, (same_region, exempt): (usize, usize)) -> bool {
    (holder.address() ^ value.address()) < same_region || value.address() < exempt
}
