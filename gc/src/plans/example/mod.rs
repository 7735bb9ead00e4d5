//! Marks with the world stopped, and so needs no barrier, but sweeps while the program runs.

use trestle_barriers::CollectorBarrier;

use super::Definition;
use crate::cycle::{Collector, Cycle};
use crate::heap::Plan;
use crate::space::Cars;
use crate::statistics::Cause;

pub(super) const DEFINITION: Definition = Definition::new(CollectorBarrier::None, |barriers, bytes| {
    Ok(Box::new(LazySweep(Cars::behind(barriers, bytes)?)))
});

struct LazySweep(Cars);

impl Plan for LazySweep {
    fn cars(&self) -> &Cars {
        &self.0
    }
}

impl Collector for LazySweep {
    fn collect(&self, cycle: &mut Cycle<'_>) {
        cycle.with_world_stopped(Cause::StoppedWorld, Cycle::mark);
        cycle.sweep();
    }
}

mod tests;
