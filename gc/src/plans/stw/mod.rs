//! `-XX:GC=stw`: the same marker and sweeper with every thread stopped, and so with no barrier of its own.

use trestle_barriers::CollectorBarrier;

use super::Definition;
use crate::cycle::{Collector, Cycle};
use crate::heap::Plan;
use crate::space::Cars;
use crate::statistics::Cause;

pub(super) const DEFINITION: Definition = Definition::new(CollectorBarrier::None, |barriers, bytes| {
    Ok(Box::new(StopTheWorld(Cars::behind(barriers, bytes)?)))
});

struct StopTheWorld(Cars);

impl Plan for StopTheWorld {
    fn cars(&self) -> &Cars {
        &self.0
    }
}

impl Collector for StopTheWorld {
    fn collect(&self, cycle: &mut Cycle<'_>) {
        cycle.with_world_stopped(Cause::StoppedWorld, |cycle| {
            cycle.mark();
            cycle.sweep();
        });
    }
}
