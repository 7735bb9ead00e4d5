//! Where moved objects go: the holes of cars that stay, and then free cars, down to the last.

use std::ops::Range;

use trestle_barriers::layout::CAR_SIZE;

use crate::space::{Cars, Claim, LINE_SIZE};

/// The bytes before an object that carries its identity hash.
pub(super) const HASH_SIZE: usize = size_of::<u64>();

/// A bump buffer of the collector's. Its memory is not zeroed, and its lines are marked by whoever fills them.
pub(super) struct Destination<'a> {
    cars: &'a Cars,
    /// What goes before each object, in the line of its header.
    prefix: usize,
    hole: Range<usize>,
    claim: Option<Claim>,
}

impl<'a> Destination<'a> {
    pub(super) fn new(cars: &'a Cars, prefix: usize) -> Self {
        Self { cars, prefix, hole: 0..0, claim: None }
    }

    /// The address for an object of `size` bytes, if there is room.
    pub(super) fn place(&mut self, size: usize) -> Option<usize> {
        if self.prefix + size > CAR_SIZE {
            return None;
        }
        loop {
            let at = self.hole.start + self.prefix;
            let at = if at.is_multiple_of(LINE_SIZE) { at + self.prefix } else { at };
            if at + size <= self.hole.end {
                self.hole.start = at + size;
                return Some(at);
            }
            self.hole = self.next_hole(self.prefix + size)?;
        }
    }

    fn next_hole(&mut self, bytes: usize) -> Option<Range<usize>> {
        loop {
            if let Some(Claim { car, holes, .. }) = &mut self.claim
                && let Some(hole) = holes.find(|hole| hole.len() >= bytes)
            {
                self.cars.salts.clear(*car, hole.clone());
                return Some(Cars::address(*car) + hole.start..Cars::address(*car) + hole.end);
            }
            let next = self.cars.claim_recyclable(bytes, true).or_else(|| self.cars.claim_reserved())?;
            self.change_car(Some(next));
        }
    }

    fn change_car(&mut self, next: Option<Claim>) {
        std::mem::replace(&mut self.claim, next).inspect(|claim| self.cars.retire(claim.car..claim.car + 1));
    }
}

impl Drop for Destination<'_> {
    fn drop(&mut self) {
        self.change_car(None);
    }
}
