//! `-XX:GC=none`: allocation until the heap is full. It is the control in measurements of the others.

use trestle_barriers::CollectorBarrier;

use super::Definition;
use crate::config::refuse_if;
use crate::cycle::{Collector, Cycle};
use crate::heap::Plan;
use crate::space::Cars;

pub(super) const DEFINITION: Definition = Definition {
    check: |config| refuse_if(config.stress, "-XX:+StressGC needs a collector"),
    ..Definition::new(CollectorBarrier::None, |_, bytes| Ok(Box::new(AllocateOnly(Cars::new(bytes)?))))
};

struct AllocateOnly(Cars);

impl Plan for AllocateOnly {
    fn cars(&self) -> &Cars {
        &self.0
    }

    fn collects(&self) -> bool {
        false
    }
}

impl Collector for AllocateOnly {
    fn collect(&self, _: &mut Cycle<'_>) {}
}
