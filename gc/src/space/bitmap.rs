//! A set of cars that threads take from without a lock, lowest first, which keeps the heap compact.

use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::Table;

/// How many cars share a word.
pub(super) const GROUP: usize = u64::BITS as usize;

/// A set of car numbers.
pub(super) struct Bitmap {
    words: Table<AtomicU64>,
    /// No word before this has a member. A race can leave it too high, until [`rewind`](Self::rewind).
    first: AtomicUsize,
    /// No word from this on has ever had a member.
    end: AtomicUsize,
}

/// The words that `cars` overlap, each with the bits that they cover.
#[inline]
pub(super) fn masks(cars: Range<usize>) -> impl Iterator<Item = (usize, u64)> + Clone {
    (cars.start / GROUP..cars.end.div_ceil(GROUP)).map(move |group| {
        let (low, high) = (cars.start.max(group * GROUP), cars.end.min((group + 1) * GROUP));
        (group, u64::MAX.unbounded_shr((GROUP - (high - low)) as u32) << (low % GROUP))
    })
}

/// The numbers of the bits that are set in word `group` of a bitmap.
pub(crate) fn members(group: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| group * GROUP + bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

impl Bitmap {
    /// An empty set with room for `cars` cars.
    pub(super) fn new(cars: usize) -> io::Result<Self> {
        Ok(Self {
            words: Table::new(cars.div_ceil(GROUP))?,
            first: AtomicUsize::new(0),
            end: AtomicUsize::new(0),
        })
    }

    pub(super) fn insert(&self, cars: Range<usize>) {
        masks(cars).for_each(|(group, bits)| self.insert_group(group, bits));
    }

    pub(super) fn insert_group(&self, group: usize, bits: u64) {
        if bits != 0 {
            self.words[group].fetch_or(bits, AcqRel);
            if self.end.load(Relaxed) <= group {
                self.end.fetch_max(group + 1, AcqRel);
            }
            if self.first.load(Relaxed) > group {
                self.first.fetch_min(group, AcqRel);
            }
        }
    }

    pub(super) fn has_any(&self, group: usize) -> bool {
        self.words[group].load(Relaxed) != 0
    }

    /// Removes and returns the members in one word.
    pub(super) fn take_group(&self, group: usize) -> u64 {
        let word = &self.words[group];
        if word.load(Relaxed) == 0 { 0 } else { word.swap(0, AcqRel) }
    }

    /// Removes and returns the lowest member.
    #[inline]
    pub(super) fn take_first(&self) -> Option<usize> {
        let (first, end) = (self.first.load(Relaxed), self.end.load(Acquire));
        let take = |group: usize| {
            let without_lowest = |bits: u64| (bits != 0).then(|| bits & (bits - 1));
            members(group, self.words[group].fetch_update(AcqRel, Relaxed, without_lowest).ok()?).next()
        };
        let car = (first..end).find_map(take);
        let reached = car.map_or(end, |car| car / GROUP);
        if reached > first {
            let _ = self.first.compare_exchange(first, reached, Relaxed, Relaxed);
        }
        car
    }

    /// Removes and returns the lowest `count` consecutive members.
    pub(super) fn take_run(&self, count: usize) -> Option<Range<usize>> {
        let mut from = self.first.load(Relaxed) * GROUP;
        loop {
            let start = self.next_member(from)?;
            let run = start..start + count;
            match self.first_gap(run.clone()) {
                None if self.take_all(run.clone()) => return Some(run),
                gap => from = gap.unwrap_or(start + 1),
            }
        }
    }

    /// Removes `cars` if all of them are members.
    pub(super) fn take_all(&self, cars: Range<usize>) -> bool {
        let take = |&(group, bits): &(usize, u64)| {
            self.words[group]
                .fetch_update(AcqRel, Relaxed, |word| (word & bits == bits).then_some(word & !bits))
                .is_ok()
        };
        let Some((failed, _)) = masks(cars.clone()).find(|mask| !take(mask)) else { return true };
        masks(cars)
            .take_while(|&(group, _)| group < failed)
            .for_each(|(group, bits)| self.insert_group(group, bits));
        false
    }

    /// Makes the next search start from the beginning.
    pub(super) fn rewind(&self) {
        self.first.store(0, Relaxed);
    }

    fn next_member(&self, from: usize) -> Option<usize> {
        let end = self.end.load(Acquire) * GROUP;
        masks(from.min(end)..end)
            .find_map(|(group, bits)| members(group, self.words[group].load(Relaxed) & bits).next())
    }

    fn first_gap(&self, cars: Range<usize>) -> Option<usize> {
        let word = |group| self.words.get(group).map_or(0, |word: &AtomicU64| word.load(Relaxed));
        masks(cars).find_map(|(group, bits)| members(group, !word(group) & bits).next())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const CARS: usize = 300;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn takes_the_lowest_run_that_fits(
            ranges in prop::collection::vec((0..CARS, 1..100usize), 0..6),
            requests in prop::collection::vec(1..90usize, 1..12),
        ) {
            let (bitmap, mut model) = (Bitmap::new(CARS).unwrap(), [false; CARS]);
            for (start, length) in ranges {
                let cars = start..CARS.min(start + length);
                bitmap.insert(cars.clone());
                model[cars].fill(true);
            }
            for count in requests {
                let expected = model.windows(count).position(|run| run.iter().all(|&member| member));
                let taken = if count == 1 { bitmap.take_first() } else { bitmap.take_run(count).map(|run| run.start) };
                prop_assert_eq!(taken, expected);
                expected.into_iter().for_each(|start| model[start..start + count].fill(false));
            }
        }
    }

    #[test]
    fn a_failed_claim_gives_back_what_it_took() {
        let bitmap = Bitmap::new(CARS).unwrap();
        bitmap.insert(10..150);
        assert!(!bitmap.take_all(10..151));
        assert_eq!(bitmap.take_run(140), Some(10..150));
    }
}
