//! The heap's cars, and how threads claim them without a lock.
//!
//! A car is in one of five states. It is *free*; or *recyclable*, with holes between its live lines; or
//! *claimed* by the one thread that is filling it; or *retired*, and waiting for the next sweep; or found *full* by
//! one. Each state but the claimed one is a [`Bitmap`], and whoever clears a car's bit owns the car.

use std::ops::Range;
use std::os::fd::AsFd;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::{io, iter};

use memmap2::MmapRaw;
use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::{Access, BarrierMode, CollectorBarrier, Mapping, RegionId};
use trestle_os::memory::file_in_memory;

use super::annex::Annex;
use super::bitmap::Bitmap;
use super::lines::{LINES_PER_CAR, Lines};
use super::salts::Salts;
use super::{Holes, LINE_SIZE, Table, Written};

/// Recyclable cars are sorted by the [`order`](Holes::order) of their longest hole.
pub(super) const ORDERS: usize = LINES_PER_CAR.ilog2() as usize;

/// A car that a thread has claimed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub car: usize,
    /// How many cars it has from there on. More than one make a single hole, which is in use already.
    pub count: usize,
    /// The holes that the thread has not yet used.
    pub holes: Holes,
    /// Whether they are zeroes already.
    pub is_blank: bool,
}

/// The heap's memory.
pub(crate) struct Cars {
    pub(super) memory: Mapping,
    /// The same memory at another address, where it is never write-protected.
    alias: Option<MmapRaw>,
    pub(super) annex: Annex,
    pub(crate) lines: Lines,
    pub(crate) salts: Salts,
    /// If there are generations.
    pub(crate) written: Option<Written>,
    /// How many free cars only the collector may claim.
    pub(super) reserve: usize,
    pub(super) free: Bitmap,
    pub(super) recyclable: Vec<Bitmap>,
    pub(super) retired: Bitmap,
    pub(super) full: Bitmap,
    /// For each recyclable car, how many of its lines count as `available`.
    pub(super) listed_lines: Table<AtomicU8>,
    /// For each free car, one if dead objects are still in it, and zero if it holds only zeroes.
    pub(super) stale: Table<AtomicU8>,
    /// The bytes in free cars and in the holes of recyclable ones.
    pub(super) available: AtomicUsize,
    pub(super) free_cars: AtomicUsize,
    /// No car from this one on has ever been claimed.
    pub(super) frontier: AtomicUsize,
    /// The bytes from the start that have been backed ahead of their use.
    pub(super) backed: AtomicUsize,
}

impl Cars {
    /// Reserves as many cars as fit in `bytes`.
    pub(crate) fn new(bytes: usize) -> io::Result<Self> {
        Self::in_memory(
            Mapping::reserve(Some(Self::address(0)), bytes / CAR_SIZE * CAR_SIZE, Access::None)?,
            None,
        )
    }

    /// Like [`new`](Self::new), for a collector that marks objects where they lie, behind these `barriers`.
    pub(crate) fn behind(barriers: trestle_barriers::Config, bytes: usize) -> io::Result<Self> {
        let protects = barriers.mode == BarrierMode::Page && barriers.collector != CollectorBarrier::None;
        let cars = if protects { Self::with_alias(bytes) } else { Self::new(bytes) }?;
        let has_generations = barriers.collector == CollectorBarrier::Generational;
        Ok(Self { written: has_generations.then(|| Written::new(cars.annex.cars.end)).transpose()?, ..cars })
    }

    /// Keeps `bytes` of free cars from threads, for the collector to [claim](Self::claim_reserved).
    pub(crate) fn with_reserve(self, bytes: usize) -> Self {
        Self { reserve: bytes / CAR_SIZE, ..self }
    }

    /// Cars that may be write-protected. They have an [alias](Self::alias_offset) and no annex.
    fn with_alias(bytes: usize) -> io::Result<Self> {
        let bytes = bytes / CAR_SIZE * CAR_SIZE;
        let file = file_in_memory(c"trestle-heap", bytes)?;
        Self::in_memory(
            Mapping::of_file(Self::address(0), bytes, file.as_fd(), 0)?,
            Some(MmapRaw::map_raw(&file)?),
        )
    }

    fn in_memory(memory: Mapping, alias: Option<MmapRaw>) -> io::Result<Self> {
        let count = memory.range().len() / CAR_SIZE;
        let annex = Annex::after(count, alias.is_none())?;
        let with_annex = annex.cars.end;
        let cars = Self {
            memory,
            alias,
            annex,
            lines: Lines::new(with_annex)?,
            salts: Salts::new(with_annex)?,
            written: None,
            reserve: 0,
            free: Bitmap::new(count)?,
            recyclable: iter::repeat_with(|| Bitmap::new(count)).take(ORDERS).collect::<Result<_, _>>()?,
            retired: Bitmap::new(with_annex)?,
            full: Bitmap::new(count)?,
            listed_lines: Table::new(count)?,
            stale: Table::new(with_annex)?,
            available: AtomicUsize::new(count * CAR_SIZE),
            free_cars: AtomicUsize::new(count),
            frontier: AtomicUsize::new(0),
            backed: AtomicUsize::new(0),
        };
        cars.memory.prefer_huge_pages();
        cars.free.insert(0..count);
        Ok(cars)
    }

    /// Whether the marker is to write-protect what it has scanned.
    pub(crate) fn are_protectable(&self) -> bool {
        self.alias.is_some()
    }

    /// What to add to an address to get one through which it can be written even while it is protected.
    pub(crate) fn alias_offset(&self) -> usize {
        self.alias.as_ref().map_or(0, |alias| (alias.as_ptr() as usize).wrapping_sub(Self::address(0)))
    }

    /// Changes what may be done with the pages at these offsets. A signal handler may call this.
    pub(crate) fn protect(&self, offsets: Range<usize>, access: Access) -> io::Result<()> {
        self.memory.protect(Self::address(0) + offsets.start..Self::address(0) + offsets.end, access)
    }

    /// The address of a car.
    #[inline]
    pub(crate) fn address(car: usize) -> usize {
        RegionId::HEAP.base() + car * CAR_SIZE
    }

    /// The addresses of consecutive cars.
    pub(crate) fn addresses(cars: Range<usize>) -> Range<usize> {
        Self::address(cars.start)..Self::address(cars.end)
    }

    pub(crate) fn capacity(&self) -> usize {
        self.memory.range().len()
    }

    /// The bytes that cannot be allocated until after another sweep.
    #[inline]
    pub(crate) fn used(&self) -> usize {
        self.capacity().saturating_sub(self.available.load(Relaxed))
    }

    /// The bytes in wholly free cars, which is all that a large object can use.
    pub(crate) fn free_bytes(&self) -> usize {
        self.free_cars.load(Relaxed) * CAR_SIZE
    }

    /// How many cars, from the first, have ever been claimed.
    pub(crate) fn frontier(&self) -> usize {
        self.frontier.load(Acquire)
    }

    /// Whether threads may have `count` more free cars.
    pub(super) fn can_spare(&self, count: usize) -> bool {
        self.free_cars.load(Relaxed) >= count + self.reserve
    }

    /// Claims a used car that probably has a hole for `bytes`, taking the poorest holes that may do. If `surely`,
    /// it does have one.
    pub(crate) fn claim_recyclable(&self, bytes: usize, surely: bool) -> Option<Claim> {
        let lines = bytes.div_ceil(LINE_SIZE);
        let order = if surely { lines.next_power_of_two() } else { lines }.ilog2() as usize;
        self.recyclable.iter().skip(order).find_map(Bitmap::take_first).map(|car| self.claim_listed(car))
    }

    /// Claims a car for small objects that soon die, for which each hole is a slow path. So the longest holes come
    /// first, and before short ones a free car, if the heap is within `size` bytes and large objects have plenty left.
    pub(crate) fn claim_roomy(&self, size: usize) -> Option<Claim> {
        let (short, long) = self.recyclable.split_at(ORDERS - 2);
        let claim = |car| self.claim_listed(car);
        let has_plenty =
            || self.free_bytes() > self.capacity() / 4 && self.capacity() - self.free_bytes() < size;
        let car = long.iter().find_map(Bitmap::take_first).map(claim);
        let car = car.or_else(|| has_plenty().then(|| self.claim_free())?);
        car.or_else(|| short.iter().rev().find_map(Bitmap::take_first).map(claim))
    }

    fn claim_listed(&self, car: usize) -> Claim {
        self.unlist(car);
        Claim { car, count: 1, holes: self.lines.holes(car), is_blank: false }
    }

    fn unlist(&self, car: usize) {
        self.available.fetch_sub(usize::from(self.listed_lines[car].load(Relaxed)) * LINE_SIZE, Relaxed);
    }

    /// Claims a free car.
    pub(crate) fn claim_free(&self) -> Option<Claim> {
        self.can_spare(1).then(|| self.claim_reserved())?
    }

    /// Claims a free car for the collector, be it the last.
    pub(crate) fn claim_reserved(&self) -> Option<Claim> {
        let car = self.free.take_first()?;
        self.keep(car..car + 1)?;
        Some(Claim { car, count: 1, holes: Holes::ALL, is_blank: self.is_blank(car) })
    }

    /// Claims this very car, if nothing has been put into it since it was swept and found in use.
    pub(crate) fn claim_swept(&self, car: usize) -> bool {
        let is_in = |cars: &Bitmap| cars.take_all(car..car + 1);
        is_in(&self.full) || self.recyclable.iter().any(is_in).then(|| self.unlist(car)).is_some()
    }

    /// Claims consecutive free cars.
    pub(crate) fn claim_run(&self, bytes: usize) -> Option<Range<usize>> {
        let count = bytes.div_ceil(CAR_SIZE);
        self.keep(self.can_spare(count).then(|| self.free.take_run(count))??)
    }

    /// Completes a claim of free cars, or gives them back if the system has no memory for them.
    fn keep(&self, cars: Range<usize>) -> Option<Range<usize>> {
        if self.commit(cars.end).is_err() {
            self.free.insert(cars);
            return None;
        }
        self.note_claimed(cars.clone());
        Some(cars)
    }

    /// Lets the first `count` cars be used.
    #[inline]
    pub(super) fn commit(&self, count: usize) -> io::Result<()> {
        self.memory.commit(count * CAR_SIZE).and_then(|()| self.commit_tables(count))
    }

    #[inline]
    pub(super) fn commit_tables(&self, count: usize) -> io::Result<()> {
        self.written.iter().try_for_each(|written| written.commit(count))?;
        self.lines.commit(count).and_then(|()| self.salts.commit(count))
    }

    /// Whether a car that was free when it was claimed held only zeroes.
    pub(crate) fn is_blank(&self, car: usize) -> bool {
        self.stale[car].load(Relaxed) == 0
    }

    /// Gives up claimed cars.
    pub(crate) fn retire(&self, cars: Range<usize>) {
        self.retired.insert(cars);
    }

    /// Makes the next claims search every car.
    pub(crate) fn rewind(&self) {
        self.recyclable.iter().chain([&self.free]).for_each(Bitmap::rewind);
    }

    /// Accounts for free cars that have been claimed.
    pub(super) fn note_claimed(&self, cars: Range<usize>) {
        self.available.fetch_sub(cars.len() * CAR_SIZE, Relaxed);
        self.free_cars.fetch_sub(cars.len(), Relaxed);
        if self.frontier() < cars.end {
            self.frontier.fetch_max(cars.end, AcqRel);
        }
    }
}
