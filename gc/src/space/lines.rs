//! Lines: the unit in which the heap is marked and reclaimed, as in Blackburn and McKinley's Immix.
//!
//! Each line has a byte in a side table: the last [`Epoch`] in which it was known to be in use. The marker
//! writes it for the lines of each object that it reaches, and the allocator for the lines of each buffer.
//! Sweeping reads that table alone and never touches an object.

use std::arch::x86_64::{
    _mm_cmpeq_epi8, _mm_load_si128, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
};
use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64};

use trestle_barriers::RegionId;
use trestle_barriers::layout::CAR_SIZE;

use super::Table;

/// The bytes in a line.
pub(crate) const LINE_SIZE: usize = 128;
/// The lines in a car: one for each bit of [`Holes`].
pub(super) const LINES_PER_CAR: usize = CAR_SIZE / LINE_SIZE;
const _: () = assert!(LINES_PER_CAR == u128::BITS as usize);

/// The number of a full cycle, modulo 253, or one of two marks for young objects. It is never zero, which is the
/// mark of a line that is known free.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Epoch(pub u8);

impl Epoch {
    pub(crate) const FIRST: Self = Self(1);
    /// The mark of the first young objects' lines. Its successor's successor is itself.
    pub(crate) const FIRST_YOUNG: Self = Self(u8::MAX - 1);

    pub(crate) fn is_young(self) -> bool {
        self.0 >= Self::FIRST_YOUNG.0
    }

    /// The epoch of the full cycle before.
    pub(crate) fn previous(self) -> Self {
        Self(if self == Self::FIRST { Self::FIRST_YOUNG.0 } else { self.0 } - 1)
    }

    pub(crate) fn next(self) -> Self {
        Self(if self.is_young() { self.0 ^ 1 } else { self.0 % (Self::FIRST_YOUNG.0 - 1) + 1 })
    }
}

/// The free lines of one car. A hole is a run of them.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(crate) struct Holes(u128);

impl Holes {
    /// A wholly free car.
    pub(crate) const ALL: Self = Self(u128::MAX);

    /// The lines that are not free.
    pub(crate) fn complement(self) -> Self {
        Self(!self.0)
    }

    /// Where the first hole is, in bytes from the start of the car.
    #[inline]
    pub(crate) fn start(self) -> Option<usize> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as usize * LINE_SIZE)
    }

    pub(super) fn lines(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The greatest `n` such that some hole has `2^n` lines. There must be a hole.
    pub(super) fn order(self) -> usize {
        let mut starts = self.0;
        let has_twice = |order: &usize| {
            starts &= starts >> (1 << order);
            starts != 0
        };
        (0..LINES_PER_CAR.ilog2() as usize).take_while(has_twice).count()
    }
}

/// Yields each hole, as a range of bytes from the start of the car.
impl Iterator for Holes {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let start = (self.0 != 0).then(|| self.0.trailing_zeros())?;
        let end = start + (self.0 >> start).trailing_ones();
        self.0 &= u128::MAX.unbounded_shl(end);
        Some(start as usize * LINE_SIZE..end as usize * LINE_SIZE)
    }
}

/// A byte of ones for each bit that is set.
#[inline]
fn spread(bits: u8) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([1; 8]);
    let one_in_each = (u64::from(bits) * LOW_BITS) & u64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]);
    ((one_in_each + 0x7f * LOW_BITS) >> 7 & LOW_BITS) * 0xff
}

/// The marks of all the heap's lines.
pub(crate) struct Lines {
    marks: Table<AtomicU8>,
    /// The marks that mean "in use": for each generation its latest, and while it is being marked the one before.
    in_use: AtomicU32,
}

impl Lines {
    pub(super) fn new(cars: usize) -> io::Result<Self> {
        let in_use = AtomicU32::new(u32::from_le_bytes([Epoch::FIRST.0; 4]));
        Ok(Self { marks: Table::reserve(cars * LINES_PER_CAR)?, in_use })
    }

    /// Lets the lines of the first `cars` be marked.
    #[inline]
    pub(super) fn commit(&self, cars: usize) -> io::Result<()> {
        self.marks.commit(cars * LINES_PER_CAR)
    }

    /// Says which marks mean that a line is in use.
    pub(crate) fn set_in_use(&self, epochs: [Epoch; 4]) {
        self.in_use.store(u32::from_le_bytes(epochs.map(|epoch| epoch.0)), Release);
    }

    fn in_use(&self) -> [Epoch; 4] {
        self.in_use.load(Acquire).to_le_bytes().map(Epoch)
    }

    #[inline]
    fn covering(&self, bytes: Range<usize>) -> &[AtomicU8] {
        let line = |address| (address - RegionId::HEAP.base()) / LINE_SIZE;
        &self.marks[line(bytes.start)..line(bytes.end - 1) + 1]
    }

    /// A quick way to mark the lines of many objects.
    #[inline]
    pub(crate) fn marker(&self, epoch: Epoch) -> LineMarker<'_> {
        let origin = self.marks.as_ptr().wrapping_sub(RegionId::HEAP.base() / LINE_SIZE);
        LineMarker { lines: self, origin, epoch }
    }

    /// Marks every line that `bytes` overlap.
    #[inline(never)]
    pub(crate) fn mark(&self, bytes: Range<usize>, epoch: Epoch) {
        // SAFETY: any eight marks are a word, and x86 keeps accesses of mixed sizes coherent.
        let (head, words, tail) = unsafe { self.covering(bytes).align_to::<AtomicU64>() };
        head.iter().chain(tail).for_each(|mark| mark.store(epoch.0, Release));
        words.iter().for_each(|word| word.store(u64::from_ne_bytes([epoch.0; 8]), Release));
    }

    /// Says that lines are free, so that their marks cannot come round again.
    pub(crate) fn clear(&self, bytes: Range<usize>) {
        self.mark(bytes, Epoch(0));
    }

    /// [Clears](Self::clear) the holes of a car whose other marks nobody is changing.
    #[inline]
    pub(super) fn clear_holes(&self, car: usize, holes: Holes) {
        for (word, free) in self.words(car).iter().zip(holes.0.to_le_bytes()) {
            word.store(word.load(Relaxed) & !spread(free), Relaxed);
        }
    }

    /// Marks a hole, given in bytes from the start of a car that the caller has claimed.
    #[inline]
    pub(crate) fn mark_hole(&self, car: usize, hole: Range<usize>, epoch: Epoch) {
        let marks = &self.marks[car * LINES_PER_CAR..][hole.start / LINE_SIZE..hole.end / LINE_SIZE];
        // SAFETY: no object is in a hole, so no other thread uses these marks.
        unsafe { marks.as_ptr().cast_mut().write_bytes(epoch.0, marks.len()) };
    }

    fn words(&self, car: usize) -> &[AtomicU64] {
        // SAFETY: as in `mark`. A car's marks are aligned.
        unsafe { self.marks[car * LINES_PER_CAR..][..LINES_PER_CAR].align_to() }.1
    }

    /// Whether every line that `bytes` overlap has one of these marks.
    pub(crate) fn are_marked(&self, bytes: Range<usize>, epochs: &[Epoch]) -> bool {
        self.covering(bytes).iter().all(|mark| epochs.contains(&Epoch(mark.load(Relaxed))))
    }

    /// The free lines of a car.
    #[inline]
    pub(crate) fn holes(&self, car: usize) -> Holes {
        self.without(car, self.in_use())
    }

    /// The lines of a car that have none of these marks.
    #[inline]
    pub(super) fn without<const N: usize>(&self, car: usize, epochs: [Epoch; N]) -> Holes {
        let marks = &self.marks[car * LINES_PER_CAR..][..LINES_PER_CAR];
        let in_use = marks.chunks_exact(16).rev().fold(0, |lines: u128, marks| {
            // SAFETY: x86-64 has SSE2, and the sixteen marks are aligned. The marker may be changing one of
            // them, but only from one mark that means "in use" to another.
            let matches = unsafe {
                let marks = _mm_load_si128(marks.as_ptr().cast());
                let equal = epochs.map(|epoch| _mm_cmpeq_epi8(marks, _mm_set1_epi8(epoch.0 as i8)));
                _mm_movemask_epi8(
                    equal.into_iter().fold(_mm_setzero_si128(), |any, one| _mm_or_si128(any, one)),
                )
            };
            lines << 16 | matches as u128
        });
        Holes(!in_use)
    }
}

/// Marks lines with one epoch.
#[derive(Clone, Copy)]
pub(crate) struct LineMarker<'a> {
    lines: &'a Lines,
    /// Where the mark of the line at address zero would be.
    origin: *const AtomicU8,
    epoch: Epoch,
}

impl LineMarker<'_> {
    /// Marks the lines of an object, which are seldom more than two.
    ///
    /// # Safety
    /// The bytes are in the heap, and there is at least one.
    #[inline(always)]
    pub(crate) unsafe fn mark(self, start: usize, bytes: usize) {
        if bytes > LINE_SIZE {
            return self.lines.mark(start..start + bytes, self.epoch);
        }
        for address in [start, start + bytes - 1] {
            // SAFETY: every line of the heap has a mark.
            unsafe { &*self.origin.wrapping_add(address / LINE_SIZE) }.store(self.epoch.0, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_are_the_lines_without_a_current_mark() {
        let (lines, car) = (Lines::new(2).unwrap(), RegionId::HEAP.base() + CAR_SIZE);
        lines.commit(2).unwrap();
        // SAFETY: the bytes are in the second car.
        unsafe { lines.marker(Epoch(2)).mark(car + 120, 16) };
        lines.mark(car + 1024..car + 4000, Epoch(3));
        lines.set_in_use([2, 3, 2, 3].map(Epoch));
        assert_eq!(lines.holes(1).collect::<Vec<_>>(), [256..1024, 4096..CAR_SIZE]);
        lines.set_in_use([Epoch(3); 4]);
        assert_eq!(lines.holes(1).collect::<Vec<_>>(), [0..1024, 4096..CAR_SIZE]);
        assert_eq!(lines.holes(0), Holes::ALL);
        lines.clear_holes(1, Holes(0b1000_0001 << 8));
        assert_eq!(lines.holes(1).collect::<Vec<_>>(), [0..1152, 1920..2048, 4096..CAR_SIZE]);
    }

    #[test]
    fn the_order_is_that_of_the_longest_hole() {
        let orders =
            [0b101, 0b1101, 0b0111_0111, 0b1111_0101, u128::MAX >> 1].map(|bits| Holes(bits).order());
        assert_eq!(orders, [0, 1, 1, 2, 6]);
    }

    #[test]
    fn epochs_pass_over_zero() {
        assert!((1..=253).map(Epoch).all(|epoch| epoch.next().previous() == epoch));
        assert_eq!(Epoch(253).next(), Epoch::FIRST);
        assert_eq!(Epoch::FIRST_YOUNG.next().next(), Epoch::FIRST_YOUNG);
    }
}
