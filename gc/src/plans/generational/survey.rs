//! What marking finds out for compaction: how full each car is, and which slots refer into the cars that are to be
//! emptied. Those are *leaving*. Ordinary cycles find out neither, and pay nothing.

use std::io;
use std::mem;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16};

use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::{PiMutex, Ref, RegionId};

use crate::marking::{Direct, Grey, Marks, Progress, Tracer, Tracing};
use crate::object::{Layout, Slot};
use crate::packet::{Packet, Pile};
use crate::space::{Cars, LineMarker, Table};

/// A car with more slots than this referring into it stays, as one step could not mend them all.
const MOST_SLOTS: u16 = 2048;

pub(super) struct Survey {
    is_on: AtomicBool,
    census: Census,
}

/// Two markers can race for a count. Then it is only an estimate, which is all that `live` has to be.
struct Census {
    live: Table<AtomicU16>,
    /// For each car, the bytes at its start that belong to an object from the car before.
    tails: Table<AtomicU16>,
    /// For each car, how many more slots may refer into it, or zero if it is not leaving.
    allowance: Table<AtomicU16>,
    open: PiMutex<Packet<usize>>,
    slots: Pile<usize>,
}

/// The car at an address in the heap.
pub(super) fn car_of(address: usize) -> usize {
    (address - Cars::address(0)) / CAR_SIZE
}

impl Survey {
    pub(super) fn new(cars: &Cars) -> io::Result<Self> {
        let table = || Table::new(cars.capacity() / CAR_SIZE);
        let (open, slots) = Default::default();
        let census = Census { live: table()?, tails: table()?, allowance: table()?, open, slots };
        Ok(Self { is_on: false.into(), census })
    }

    /// Surveys the heap with `mark`, which is a full marking.
    pub(super) fn during(&self, mark: impl FnOnce()) {
        self.census.live.iter().chain(self.census.tails.iter()).for_each(|count| count.store(0, Relaxed));
        self.is_on.store(true, Release);
        mark();
        self.is_on.store(false, Release);
    }

    /// The bytes that the last survey found in a car. One with a part of a large object counts as full.
    pub(super) fn live(&self, car: usize) -> usize {
        self.census.live[car].load(Relaxed).into()
    }

    pub(super) fn note_moved(&self, from: usize, to: Range<usize>) {
        self.census.live[from].store(self.live(from).saturating_sub(to.len()) as u16, Relaxed);
        self.census.add(to.start, to);
    }

    /// The bytes at a car's start that belong to an object from the car before.
    pub(super) fn tail(&self, car: usize) -> usize {
        self.census.tails[car].load(Relaxed).into()
    }

    pub(super) fn set_leaving(&self, car: usize) {
        self.census.allowance[car].store(MOST_SLOTS, Release);
    }

    /// Gives up emptying the car of an object, which may be any reference.
    pub(super) fn hold(&self, object: Ref) {
        self.census.allowance_of(object).inspect(|allowance| allowance.store(0, Release));
    }

    pub(super) fn is_leaving(&self, car: usize) -> bool {
        self.census.allowance[car].load(Acquire) != 0
    }

    /// The car of an object, which may be any reference, if it is leaving.
    pub(super) fn leaving_car_of(&self, object: Ref) -> Option<usize> {
        self.census.allowance_of(object).map(|_| car_of(object.address()))
    }

    /// Notes that `slot` holds `value`, or is about to.
    pub(super) fn note(&self, slot: usize, value: Ref) {
        self.census.note(slot, value);
    }

    /// Takes the slots that have been noted.
    pub(super) fn take_slots(&self) -> impl Iterator<Item = Packet<usize>> {
        self.census.slots.push(mem::take(&mut self.census.open.lock()));
        self.census.slots.drain()
    }
}

impl Census {
    /// `None` unless the object's car is leaving.
    #[inline]
    fn allowance_of(&self, object: Ref) -> Option<&AtomicU16> {
        let car = (object.region() == RegionId::HEAP).then(|| car_of(object.address()))?;
        self.allowance.get(car).filter(|allowance| allowance.load(Acquire) != 0)
    }

    #[inline]
    fn note(&self, slot: usize, value: Ref) {
        let Some(allowance) = self.allowance_of(value) else { return };
        // A no-heap thread may read a slot outside the heap at any time.
        let cost = if RegionId::containing(slot) == RegionId::HEAP { 1 } else { MOST_SLOTS };
        let _ = allowance.fetch_update(Release, Relaxed, |left| Some(left.saturating_sub(cost)));
        self.open.lock().fill(slot).into_iter().for_each(|full| self.slots.push(full));
    }

    /// Counts some `bytes` of the object at `object`.
    #[inline]
    fn add(&self, object: usize, bytes: Range<usize>) {
        let is_large = bytes.end - object > CAR_SIZE;
        for car in car_of(bytes.start)..self.live.len().min(car_of(bytes.end - 1) + 1) {
            let Range { start, end } = Cars::addresses(car..car + 1);
            let share = if is_large { CAR_SIZE } else { bytes.end.min(end) - bytes.start.max(start) };
            self.live[car]
                .store(CAR_SIZE.min(usize::from(self.live[car].load(Relaxed)) + share) as u16, Relaxed);
            if object < start {
                self.tails[car].fetch_max((bytes.end.min(end) - start) as u16, Relaxed);
            }
        }
    }
}

impl Tracing for Census {
    #[inline(always)]
    fn before_read(&self, slot: usize) {
        // SAFETY: the marker is about to read it too. The barrier notes whatever is stored between the two reads.
        self.note(slot, unsafe { Slot::at(slot) }.get());
    }

    #[inline(always)]
    unsafe fn keep(&self, lines: LineMarker<'_>, object: Ref, body: usize, bytes: Range<usize>) -> usize {
        self.add(body, body + bytes.start..body + bytes.end);
        // SAFETY: the caller's promise.
        unsafe { Direct.keep(lines, object, body, bytes) }
    }
}

impl Survey {
    fn tracer(&self) -> &dyn Tracer {
        if self.is_on.load(Acquire) { &self.census } else { &Direct }
    }
}

impl Tracer for Survey {
    fn layout(&self) -> Layout {
        Layout::Direct
    }

    fn announce(&self, slot: usize) {
        self.tracer().announce(slot);
    }

    unsafe fn scan(
        &self,
        marks: Marks<'_>,
        stack: &mut Vec<Grey>,
        unusual: &mut Packet<Ref>,
        budget: usize,
    ) -> Progress {
        // SAFETY: the caller's promise.
        unsafe { self.tracer().scan(marks, stack, unusual, budget) }
    }
}
