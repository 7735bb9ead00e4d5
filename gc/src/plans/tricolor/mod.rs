//! `-XX:GC=tricolor`: mark-sweep alongside the program, after Dijkstra and others' on-the-fly collector.

use trestle_barriers::CollectorBarrier;

use super::Definition;
use crate::cycle::{Collector, Cycle};
use crate::heap::Plan;
use crate::space::Cars;

pub(super) const DEFINITION: Definition =
    Definition::new(CollectorBarrier::Incremental, |barriers, bytes| {
        Ok(Box::new(Tricolor(Cars::behind(barriers, bytes)?)))
    });

struct Tricolor(Cars);

impl Plan for Tricolor {
    fn cars(&self) -> &Cars {
        &self.0
    }
}

impl Collector for Tricolor {
    fn collect(&self, cycle: &mut Cycle<'_>) {
        cycle.mark();
        cycle.sweep();
    }
}
