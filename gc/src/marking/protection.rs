//! The `page` barrier: the marker write-protects what it has scanned, and the MMU reports writes to it.
//!
//! **Invariant.** Every slot that the marker has read either still holds what was read, or lies in a dirty
//! unit. A unit is one car, or in a large heap several, so that protection never needs more mappings than
//! the system allows. The marker protects a unit before it reads a slot there, and a fault opens the unit
//! before it marks it dirty. Rescanning a unit reads just the slots that were read before, so nothing has to
//! know where its objects begin.

use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use trestle_barriers::counters::{self, Event};
use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::object::REF_SIZE;
use trestle_barriers::trap::{self, Fault};
use trestle_barriers::{Access, Ref, RegionId};

use super::Tracing;
use crate::space::{Cars, Table, members};

/// Each unit can cost a mapping, and this is half of what Linux allows a process by default.
const MAX_UNITS: usize = 1 << 15;
/// The bytes of the heap that one word of slot bits covers.
const BYTES_PER_WORD: usize = u64::BITS as usize * REF_SIZE;

/// A unit's state. Any greater value means dirty, and adds the nanoseconds that the fault took.
const OPEN: u64 = 0;
const PROTECTED: u64 = 1;
const DIRTY: u64 = 2;

/// For the signal handler.
static INSTALLED: OnceLock<Protection> = OnceLock::new();

/// Which of the heap's units are protected, and which of their slots the marker has read.
pub(crate) struct Protection {
    cars: &'static Cars,
    unit_shift: u32,
    units: Table<AtomicU64>,
    slots: Table<AtomicU64>,
    active: AtomicBool,
}

impl Protection {
    /// Claims the write faults in the heap's cars.
    pub(super) fn install(cars: &'static Cars) -> io::Result<&'static Self> {
        let capacity = cars.capacity();
        let unit = capacity.div_ceil(MAX_UNITS).next_power_of_two().max(CAR_SIZE);
        let (units, slots) = (Table::new(capacity.div_ceil(unit))?, Table::new(capacity / BYTES_PER_WORD)?);
        let protection =
            Self { cars, unit_shift: unit.ilog2(), units, slots, active: AtomicBool::new(false) };
        trap::add_hook(on_fault);
        Ok(INSTALLED.get_or_init(|| protection))
    }

    /// Makes markers protect what they scan from now on.
    pub(crate) fn activate(&self) {
        self.active.store(true, Release);
    }

    pub(super) fn is_active(&self) -> bool {
        self.active.load(Acquire)
    }

    /// The units that cover the part of the heap in use.
    pub(crate) fn units(&self) -> Range<usize> {
        0..self.cars.extent().div_ceil(1 << self.unit_shift)
    }

    /// The offsets in the heap that a unit covers.
    fn span(&self, unit: usize) -> Range<usize> {
        unit << self.unit_shift..self.cars.capacity().min((unit + 1) << self.unit_shift)
    }

    /// Notes that the marker is about to read the slot at this address.
    #[inline]
    pub(super) fn watch(&self, slot: usize) {
        let offset = slot - RegionId::HEAP.base();
        self.slots[offset / BYTES_PER_WORD].fetch_or(1 << (offset % BYTES_PER_WORD / REF_SIZE), Relaxed);
        if self.units[offset >> self.unit_shift].load(Acquire) == OPEN {
            self.protect(offset >> self.unit_shift);
        }
    }

    /// If the system refuses, the unit counts as dirty, and is rescanned like any other.
    #[cold]
    fn protect(&self, unit: usize) {
        let state = if self.cars.protect(self.span(unit), Access::Read).is_ok() { PROTECTED } else { DIRTY };
        let _ = self.units[unit].compare_exchange(OPEN, state, AcqRel, Relaxed);
    }

    /// If the unit is dirty, visits what its watched slots now hold, having protected it again if protection
    /// is active. Returns how long the fault took that dirtied it.
    pub(crate) fn rescan(&self, unit: usize, mut visit: impl FnMut(Ref)) -> Option<Duration> {
        let state =
            self.units[unit].fetch_update(AcqRel, Acquire, |state| (state >= DIRTY).then_some(OPEN)).ok()?;
        if self.is_active() {
            self.protect(unit);
        }
        let span = self.span(unit);
        for word in span.start / BYTES_PER_WORD..span.end / BYTES_PER_WORD {
            for slot in members(word, self.slots[word].load(Relaxed)) {
                let slot = (RegionId::HEAP.base() + slot * REF_SIZE) as *const AtomicUsize;
                // SAFETY: the marker found a reference field of a live object there.
                visit(Ref::from_address(unsafe { &*slot }.load(Acquire)));
            }
        }
        Some(Duration::from_nanos(state - DIRTY))
    }

    /// Lifts all protection, with the world stopped. Dirty units stay so.
    pub(crate) fn deactivate(&self) {
        self.active.store(false, Release);
        self.cars
            .protect(0..self.cars.capacity(), Access::ReadWrite)
            .expect("joining mappings needs no new one");
    }

    /// Forgets what was watched in a unit, once marking is over.
    pub(crate) fn reset(&self, unit: usize) {
        let span = self.span(unit);
        self.units[unit].store(OPEN, Release);
        let words = &self.slots[span.start / BYTES_PER_WORD..span.end / BYTES_PER_WORD];
        words.iter().for_each(|word| word.store(0, Relaxed));
    }
}

impl Tracing for Protection {
    #[inline(always)]
    fn writable(&self, object: Ref) -> Ref {
        Ref::from_address(object.address().wrapping_add(self.cars.alias_offset()))
    }

    #[inline(always)]
    fn before_read(&self, slot: usize) {
        self.watch(slot);
    }
}

/// Opens the unit that a thread has tried to write to, and lets the write be made again.
fn on_fault(fault: &mut Fault<'_>) -> bool {
    let Some(protection @ Protection { cars, .. }) = INSTALLED.get() else { return false };
    let offset = fault.address().wrapping_sub(RegionId::HEAP.base());
    if !fault.is_write() || offset >= cars.capacity() {
        return false;
    }
    let (start, unit) = (Instant::now(), offset >> protection.unit_shift);
    counters::count_trap(Event::CarTrap);
    let opened = cars.protect(protection.span(unit), Access::ReadWrite).is_ok();
    protection.units[unit].store(DIRTY + start.elapsed().as_nanos() as u64, Release);
    opened
}
