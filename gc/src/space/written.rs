//! The slots of older objects that young references have been stored into. They are roots of the next cycle.
//!
//! Each slot has a bit, so the marker needs no object's bounds, and a long array costs only what was written. The
//! log lists each word of bits once, so a cycle's cost does not grow with the heap.

use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::RegionId;
use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::object::REF_SIZE;

use super::bitmap::{GROUP, masks, members};
use super::{LINE_SIZE, Table};
use crate::packet::{Packet, Pile};

const WORDS_PER_CAR: usize = CAR_SIZE / REF_SIZE / GROUP;
const SLOTS_PER_LINE: usize = LINE_SIZE / REF_SIZE;

/// The words that one thread has listed and not yet [handed over](Written::hand_over).
pub(crate) type Entries = Packet<u32>;

pub(crate) struct Written {
    bits: Table<AtomicU64>,
    log: Pile<u32>,
}

fn numbers(addresses: Range<usize>) -> Range<usize> {
    let number = |address| (address - RegionId::HEAP.base()) / REF_SIZE;
    number(addresses.start)..number(addresses.end)
}

fn address(number: usize) -> usize {
    RegionId::HEAP.base() + number * REF_SIZE
}

impl Written {
    pub(super) fn new(cars: usize) -> io::Result<Self> {
        Ok(Self { bits: Table::reserve(cars * WORDS_PER_CAR)?, log: Pile::default() })
    }

    /// Lets the slots of the first `cars` be logged.
    pub(super) fn commit(&self, cars: usize) -> io::Result<()> {
        self.bits.commit(cars * WORDS_PER_CAR)
    }

    /// Where the bit of a slot at address zero would be.
    pub(crate) fn origin(&self) -> usize {
        self.bits.as_ptr().addr().wrapping_sub(RegionId::HEAP.base() / REF_SIZE / u8::BITS as usize)
    }

    /// Logs the slots at these addresses.
    #[inline]
    pub(crate) fn insert(&self, slots: Range<usize>, entries: &mut Entries) {
        for (word, bits) in masks(numbers(slots)) {
            if self.bits[word].load(Relaxed) & bits != bits && self.bits[word].fetch_or(bits, Relaxed) == 0 {
                entries.fill(word as u32).into_iter().for_each(|full| self.log.push(full));
            }
        }
    }

    pub(crate) fn hand_over(&self, entries: Entries) {
        self.log.push(entries);
    }

    pub(crate) fn contains(&self, slot: usize) -> bool {
        masks(numbers(slot..slot + REF_SIZE)).all(|(word, bit)| self.bits[word].load(Relaxed) & bit != 0)
    }

    fn clear(&self, word: usize, bits: u64) {
        if self.bits[word].load(Relaxed) & bits != 0 {
            self.bits[word].fetch_and(!bits, Relaxed);
        }
    }

    /// Empties the log, and yields the addresses of its slots. No thread may be logging.
    pub(crate) fn take(&self) -> impl Iterator<Item = usize> {
        let words = self.log.drain().flat_map(|packet| (0..packet.len()).map(move |at| packet[at] as usize));
        words.flat_map(|word| members(word, self.bits[word].swap(0, Relaxed))).map(address)
    }

    /// Forgets the slots in the lines whose address `is_kept` denies, calling `end_step` after each packet. All
    /// entries for those lines must have been handed over.
    pub(crate) fn retain(&self, is_kept: impl Fn(usize) -> bool, end_step: impl Fn()) {
        let seen = Pile::default();
        for packet in self.log.drain() {
            for word in packet.iter().map(|&word| word as usize) {
                let dead =
                    (0..GROUP).step_by(SLOTS_PER_LINE).filter(|at| !is_kept(address(word * GROUP + at)));
                self.clear(word, dead.fold(0, |bits, at| bits | ((1 << SLOTS_PER_LINE) - 1) << at));
            }
            seen.push(packet);
            end_step();
        }
        seen.drain().for_each(|packet| self.log.push(packet));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_slot_comes_out_once_unless_its_line_has_died() {
        let (written, mut entries) = (Written::new(1).unwrap(), Entries::default());
        written.commit(1).unwrap();
        for slots in [3..4, 3..4, 62..66, 200..201] {
            written.insert(address(slots.start)..address(slots.end), &mut entries);
        }
        assert_eq!(entries.len(), 3);
        written.hand_over(entries);
        written.retain(|line| line != address(64), || {});
        assert!(written.contains(address(63)) && !written.contains(address(64)));
        assert!(written.take().eq([3, 62, 63, 200].map(address)));
        assert_eq!(written.take().count(), 0);
    }
}
