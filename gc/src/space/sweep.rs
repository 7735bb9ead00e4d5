//! Sweeping: sorting cars by their line marks. Finding the holes is left to whoever allocates, and so is zeroing
//! them unless the collector has time to spare.

use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::layout::CAR_SIZE;

use super::bitmap::{Bitmap, GROUP, members};
use super::cars::ORDERS;
use super::{Cars, Epoch, Holes, LINE_SIZE, zero};

/// A car with fewer free lines is not worth a claim.
const MIN_RECYCLABLE_LINES: usize = 4;
/// What fills freed memory when the heap is being verified. As a shape or a reference it faults.
const POISON: u8 = 0xdb;

/// What sweeping does to the memory that it frees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scrub {
    Nothing,
    /// Zeroes the cars that are wholly free.
    Blank,
    Poison,
}

/// Which cars a sweep looks at, and what it does to them.
#[derive(Clone, Copy)]
pub(crate) struct Sweep {
    pub scrub: Scrub,
    /// Whether only young objects can have died, so that only retired cars can have changed.
    pub is_young: bool,
    /// The mark of the objects that the next cycle is to judge, if they are a generation. Their cars stay retired.
    pub fresh: Option<Epoch>,
}

impl Cars {
    /// How many calls of [`sweep_group`](Self::sweep_group) cover the cars that have been used.
    pub(crate) fn groups(&self) -> usize {
        self.frontier().div_ceil(GROUP)
    }

    /// Whether threads have given up any car of a group since it was swept.
    pub(crate) fn has_retired(&self, group: usize) -> bool {
        self.retired.has_any(group)
    }

    /// Sweeps the unclaimed cars of one group, which is 1 MiB of the heap and 8 KiB of marks. Says how many
    /// bytes that has freed.
    pub(crate) fn sweep_group(&self, group: usize, Sweep { scrub, is_young, fresh }: Sweep) -> usize {
        if self.annex.cars.contains(&(group * GROUP)) {
            return self.sweep_annex(group);
        }
        let take = |cars: &Bitmap| if is_young { 0 } else { cars.take_group(group) };
        let recyclable = self.recyclable.iter().fold(0, |cars, shelf| cars | take(shelf));
        let listed = |car: usize| usize::from(self.listed_lines[car].load(Relaxed)) * LINE_SIZE;
        let was_available: usize = members(group, recyclable).map(listed).sum();

        let (mut free, mut full, mut by_order, mut available) = (0u64, 0, [0; ORDERS], 0);
        for car in members(group, recyclable | take(&self.full) | self.retired.take_group(group)) {
            if fresh.is_some_and(|fresh| self.lines.without(car, [fresh]) != Holes::ALL) {
                self.retire(car..car + 1);
                continue;
            }
            let (holes, bit) = (self.lines.holes(car), 1 << (car % GROUP));
            self.clear_holes(car, holes, scrub == Scrub::Poison);
            if holes == Holes::ALL {
                if scrub == Scrub::Blank {
                    // SAFETY: the sweeper owns the car, and nothing in it is alive.
                    unsafe { zero(Self::addresses(car..car + 1)) };
                }
                self.stale[car].store((scrub != Scrub::Blank).into(), Relaxed);
                free |= bit;
                available += CAR_SIZE;
            } else if holes.lines() >= MIN_RECYCLABLE_LINES {
                by_order[holes.order()] |= bit;
                self.listed_lines[car].store(holes.lines() as u8, Relaxed);
                available += holes.lines() * LINE_SIZE;
            } else {
                full |= bit;
            }
        }

        // The counts grow before the cars can be claimed, so that no claim takes them below zero.
        self.available.fetch_add(available.wrapping_sub(was_available), Relaxed);
        self.free_cars.fetch_add(free.count_ones() as usize, Relaxed);
        self.free.insert_group(group, free);
        self.full.insert_group(group, full);
        self.recyclable.iter().zip(by_order).for_each(|(shelf, cars)| shelf.insert_group(group, cars));
        available.saturating_sub(was_available)
    }

    fn clear_holes(&self, car: usize, holes: Holes, poison: bool) {
        self.lines.clear_holes(car, holes);
        if !poison && !self.salts.has_any(car) {
            return;
        }
        for hole in holes {
            let start = Self::address(car) + hole.start;
            self.salts.clear(car, hole.clone());
            if poison {
                // SAFETY: the sweeper owns the car, and no live object overlaps a hole.
                unsafe { (start as *mut u8).write_bytes(POISON, hole.len()) };
            }
        }
    }
}
