//! What depends on the addresses of a line's objects: their identity hashes, and references from outside the heap.
//!
//! An identity hash comes from the address, so it takes no room in the object. But the same few addresses are
//! used over and over. So the first hash that is taken in a line gives the line a *salt*, which differs from
//! sweep to sweep, and which stays until the line is free again. An object that leaves such a line takes its hash
//! along, in a word before its header.

use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU16};

use trestle_barriers::RegionId;
use trestle_barriers::layout::CAR_SIZE;

use super::lines::LINES_PER_CAR;
use super::{LINE_SIZE, Table};

/// Set beside the salt of a line whose objects must stay where they are.
const FIXED: u16 = 1 << 15;
/// In place of a salt, for [`Salt::Carried`].
const CARRIED: u16 = FIXED - 1;

/// Where the hashes come from of the objects that begin in a line.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Salt {
    /// Their addresses, and this.
    Mixed(u16),
    /// The word before each.
    Carried,
}

/// The salts of all the heap's lines.
pub(crate) struct Salts {
    /// Zero for a line that has none.
    of_lines: Table<AtomicU16>,
    /// Zero for a car in which no line has one. It spares the sweeper touching the larger table.
    in_cars: Table<AtomicU8>,
    current: AtomicU16,
}

fn line_of(address: usize) -> usize {
    (address - RegionId::HEAP.base()) / LINE_SIZE
}

impl Salts {
    pub(super) fn new(cars: usize) -> io::Result<Self> {
        Ok(Self {
            of_lines: Table::reserve(cars * LINES_PER_CAR)?,
            in_cars: Table::new(cars)?,
            current: 1.into(),
        })
    }

    /// Lets the lines of the first `cars` have salts.
    #[inline]
    pub(super) fn commit(&self, cars: usize) -> io::Result<()> {
        self.of_lines.commit(cars * LINES_PER_CAR)
    }

    /// The salt of the live object at `address`, if a hash may have been taken of it.
    #[inline]
    pub(crate) fn peek(&self, address: usize) -> Option<Salt> {
        match self.of_lines[line_of(address)].load(Acquire) & !FIXED {
            0 => None,
            CARRIED => Some(Salt::Carried),
            salt => Some(Salt::Mixed(salt)),
        }
    }

    /// The salt of the live object at `address`.
    #[inline]
    pub(crate) fn of(&self, address: usize) -> Salt {
        self.peek(address).unwrap_or_else(|| self.assign(address))
    }

    #[cold]
    fn assign(&self, address: usize) -> Salt {
        let salt = self.current.load(Relaxed);
        let _ =
            self.entry(address).fetch_update(AcqRel, Acquire, |it| (it & !FIXED == 0).then_some(it | salt));
        self.of(address)
    }

    /// A line's entry, for changing it.
    fn entry(&self, address: usize) -> &AtomicU16 {
        self.in_cars[line_of(address) / LINES_PER_CAR].store(1, Release);
        &self.of_lines[line_of(address)]
    }

    /// Says that every object that begins in this line carries its hash.
    pub(crate) fn set_carried(&self, address: usize) {
        self.entry(address).fetch_or(CARRIED, AcqRel);
    }

    /// Keeps the objects that begin in this line from moving, until it is free again.
    pub(crate) fn fix(&self, address: usize) {
        self.entry(address).fetch_or(FIXED, AcqRel);
    }

    /// False if no line of a car has a salt or is fixed.
    #[inline]
    pub(super) fn has_any(&self, car: usize) -> bool {
        self.in_cars[car].load(Acquire) != 0
    }

    /// Whether any line of a car is [fixed](Self::fix).
    pub(crate) fn has_fixed(&self, car: usize) -> bool {
        let lines = &self.of_lines[car * LINES_PER_CAR..][..LINES_PER_CAR];
        self.has_any(car) && lines.iter().any(|line| line.load(Acquire) & FIXED != 0)
    }

    /// Makes later salts differ from those so far. Only the collector calls it.
    pub(crate) fn change(&self) {
        self.current.store(self.current.load(Relaxed) % (CARRIED - 1) + 1, Relaxed);
    }

    /// Takes the salts from free lines: these bytes of a car that the caller owns.
    #[inline]
    pub(crate) fn clear(&self, car: usize, bytes: Range<usize>) {
        if self.has_any(car) {
            let salts = &self.of_lines[car * LINES_PER_CAR..][bytes.start / LINE_SIZE..bytes.end / LINE_SIZE];
            salts.iter().for_each(|salt| salt.store(0, Relaxed));
            if bytes.len() == CAR_SIZE {
                self.in_cars[car].store(0, Relaxed);
            }
        }
    }
}
