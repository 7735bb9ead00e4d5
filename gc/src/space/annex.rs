//! The annex: spare addresses after the heap's cars, for a large object that finds enough free cars but not in a row.
//!
//! Large objects never move, so a few survivors can cut the free cars into runs that are all too short. The object then
//! takes a run of the annex, and as many free cars are *lent* for it: they leave the heap and their memory goes back
//! to the system. When the object dies the trade is undone. The heap thus never holds more than its capacity.

use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::layout::{CAR_SIZE, REGION_SIZE};
use trestle_barriers::{Access, Mapping};

use super::bitmap::{Bitmap, GROUP, members};
use super::{Cars, Holes};

/// The annex's size as a multiple of the heap's, so that its own runs are seldom all too short.
const SIZE_IN_HEAPS: usize = 2;

pub(super) struct Annex {
    /// Its cars, which start a group of their own.
    pub(super) cars: Range<usize>,
    /// Mapped on first use, so that it counts against no limit before. `None` if the system refused.
    memory: OnceLock<Option<Mapping>>,
    /// Its cars that hold nothing.
    vacant: Bitmap,
    /// The heap's cars that stand in for the others.
    lent: Bitmap,
}

impl Annex {
    /// The annex of a heap of `count` cars, within the heap's slot of the address space. Unless `wanted`, it is empty.
    pub(super) fn after(count: usize, wanted: bool) -> io::Result<Self> {
        let start = count.next_multiple_of(GROUP);
        let cars = start..(start + usize::from(wanted) * SIZE_IN_HEAPS * count).min(REGION_SIZE / CAR_SIZE);
        Ok(Self { vacant: Bitmap::new(cars.end)?, lent: Bitmap::new(count)?, cars, memory: OnceLock::new() })
    }

    fn memory(&self) -> Option<&Mapping> {
        let map = || {
            let addresses = Some(Cars::addresses(self.cars.clone())).filter(|range| !range.is_empty())?;
            let memory = Mapping::reserve(Some(addresses.start), addresses.len(), Access::None).ok()?;
            self.vacant.insert(self.cars.clone());
            Some(memory)
        };
        self.memory.get_or_init(map).as_ref()
    }
}

impl Cars {
    /// Claims consecutive cars of the annex for one large object, in exchange for free cars anywhere.
    pub(crate) fn claim_run_in_annex(&self, bytes: usize) -> Option<Range<usize>> {
        let count = bytes.div_ceil(CAR_SIZE);
        let memory = self.can_spare(count).then(|| self.annex.memory())??;
        self.annex.vacant.rewind();
        let run = self.annex.vacant.take_run(count)?;
        let committed =
            memory.commit((run.end - self.annex.cars.start) * CAR_SIZE).and(self.commit_tables(run.end));
        let Some(lent) = committed.ok().and_then(|()| self.take_free_runs(count)) else {
            self.annex.vacant.insert(run);
            return None;
        };
        for cars in lent {
            // SAFETY: the cars were free, and are now this thread's. A failure only leaves them backed.
            let _ = unsafe { self.memory.discard(Self::addresses(cars.clone())) };
            self.annex.lent.insert(cars);
        }
        self.note_claimed(run.clone());
        Some(run)
    }

    /// Takes exactly `count` free cars, or none.
    fn take_free_runs(&self, count: usize) -> Option<Vec<Range<usize>>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for _ in 0..count {
            let Some(car) = self.free.take_first() else {
                runs.into_iter().for_each(|cars| self.free.insert(cars));
                return None;
            };
            match runs.last_mut() {
                Some(last) if last.end == car => last.end += 1,
                _ => runs.push(car..car + 1),
            }
        }
        Some(runs)
    }

    /// Sweeps one group of the annex, and frees a lent car for each that is vacated. Says how many bytes that is.
    pub(super) fn sweep_annex(&self, group: usize) -> usize {
        let retired = self.retired.take_group(group);
        let is_dead = |&car: &usize| self.lines.holes(car) == Holes::ALL;
        let dead = members(group, retired).filter(is_dead).fold(0u64, |cars, car| cars | 1 << (car % GROUP));
        self.retired.insert_group(group, retired & !dead);

        let mut left = members(group, dead).peekable();
        while let Some(start) = left.next() {
            let mut cars = start..start + 1;
            while left.next_if_eq(&cars.end).is_some() {
                cars.end += 1;
            }
            self.vacate(cars);
        }

        let count = dead.count_ones() as usize;
        self.available.fetch_add(count * CAR_SIZE, Relaxed);
        self.free_cars.fetch_add(count, Relaxed);
        self.annex.lent.rewind();
        for _ in 0..count {
            let car = self.annex.lent.take_first().expect("a car was lent for each one claimed");
            self.free.insert(car..car + 1);
        }
        count * CAR_SIZE
    }

    fn vacate(&self, cars: Range<usize>) {
        let memory = self.annex.memory().expect("cars of the annex were claimed");
        self.lines.clear(Self::addresses(cars.clone()));
        cars.clone().for_each(|car| self.salts.clear(car, 0..CAR_SIZE));
        // SAFETY: the sweeper owns the cars, and nothing in them is alive.
        let is_stale = unsafe { memory.discard(Self::addresses(cars.clone())) }.is_err();
        cars.clone().for_each(|car| self.stale[car].store(is_stale.into(), Relaxed));
        self.annex.vacant.insert(cars);
    }
}
