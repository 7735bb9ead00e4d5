//! What the marker makes of each tint.

use trestle_barriers::{Colour, Tint, Tints};

use crate::space::Epoch;

/// What a cycle marks with, and what it leaves alone.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Palette {
    /// For headers. What is marked is old.
    pub black: Colour,
    /// For lines.
    pub epoch: Epoch,
    /// The objects that it does not scan: the black, and those that this cycle does not judge.
    pub ignored: Tints,
    /// Those among them that a later cycle is to scan, if they are reached.
    pub deferred: Tints,
}

impl Palette {
    pub(super) const INITIAL: Self = Self::new(Colour::Even, Epoch::FIRST);

    /// One that scans whatever is not black.
    pub(crate) const fn new(black: Colour, epoch: Epoch) -> Self {
        Self { black, epoch, ignored: Tints::NONE.with(Tint::old(black)), deferred: Tints::NONE }
    }

    /// One for which all that this has marked is white.
    pub(crate) fn flipped(self) -> Self {
        Self::new(self.black.opposite(), self.epoch.next())
    }

    /// The tint of old objects that it has yet to reach.
    pub(crate) fn white(self) -> Tint {
        Tint::old(self.black.opposite())
    }

    pub(crate) fn ignoring(self, tint: Tint) -> Self {
        Self { ignored: self.ignored.with(tint), ..self }
    }

    pub(crate) fn deferring(self, tint: Tint) -> Self {
        Self { deferred: self.deferred.with(tint), ..self.ignoring(tint) }
    }

    pub(super) fn pack(self) -> u32 {
        u32::from_le_bytes([self.black as u8, self.epoch.0, self.ignored.0, self.deferred.0])
    }

    pub(super) fn unpack(word: u32) -> Self {
        let [black, epoch, ignored, deferred] = word.to_le_bytes();
        Self {
            black: Colour::from_bits(black),
            epoch: Epoch(epoch),
            ignored: Tints(ignored),
            deferred: Tints(deferred),
        }
    }
}
