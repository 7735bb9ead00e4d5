//! Schoeberl and Vitek's two savings for a Safety-Critical Java mission: static memory, and empty stacks.
//!
//! Between two releases a mission's thread holds nothing that the global roots do not. On one processor the
//! collector, being the least urgent, runs only then. On several it must wait for that moment, thread by thread,
//! which [`Threads::handshake`](crate::heap::threads::Threads::handshake) does.

use std::sync::atomic::Ordering::Relaxed;

use super::Mutator;

impl Mutator {
    /// Like [`collect`](Self::collect). A collector that copies leaves the survivors where they are from then
    /// on, the first time that this is called. They are still marked, since they may refer to newer objects.
    pub fn collect_to_static(&self) {
        self.heap.plan.expect_static_survivors();
        self.collect();
    }

    /// Has the collector put off its handshakes with this thread until the thread blocks.
    pub fn join_mission(&self) {
        self.in_mission.store(true, Relaxed);
    }

    /// Runs `wait`, during which the thread's roots are not scanned: others must hold all that it holds.
    pub fn between_releases<R>(&self, wait: impl FnOnce() -> R) -> R {
        self.is_between_releases.set(true);
        let result = wait();
        self.is_between_releases.set(false);
        result
    }
}
