//! Marking behind the `page` barrier, after Boehm, Demers and Shenker's mostly parallel collector.
//!
//! The MMU tells where a write went, but not what was there in between, so a thread could carry a white
//! reference through a dirty car unseen. Marking must therefore end with the world stopped. To keep that
//! short, the dirty cars are first rescanned a few times while the program runs. Threads allocate white until
//! then, since nothing would report the stores into a new black object.

use trestle_barriers::Tints;

use super::Cycle;
use crate::heap::Orders;
use crate::marking::Protection;
use crate::statistics::Cause;

/// How often the dirty cars are rescanned before the world is stopped.
const CONCURRENT_PASSES: usize = 2;

impl Cycle<'_> {
    pub(super) fn mark_mostly_parallel(&mut self, protection: &Protection) {
        protection.activate();
        self.mark_shared_roots();
        for _ in 0..=CONCURRENT_PASSES {
            self.rescan_dirty(protection);
            self.tell(|orders| Orders { scan: true, ..orders });
            self.drain();
        }
        self.with_world_stopped(Cause::StoppedWorld, |cycle| {
            protection.deactivate();
            cycle.rescan_dirty(protection);
            cycle.mark_from_roots(Tints::NONE);
        });
        for unit in protection.units() {
            protection.reset(unit);
            self.yield_step();
        }
    }

    fn rescan_dirty(&mut self, protection: &Protection) {
        let heap = self.heap;
        for unit in protection.units() {
            if let Some(fault) = protection.rescan(unit, |value| self.marker.reach(value)) {
                heap.recorder.record_trap(fault);
                self.yield_step();
            }
        }
    }
}
