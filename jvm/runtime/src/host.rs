//! The VM as the collector sees it: its roots, its weak tables, and the classes that a cycle lets it unload.

use trestle_barriers::{PiMutex, Ref};
use trestle_gc::statistics::CycleRecord;
use trestle_gc::{Host, Mutator, ReferenceLayout, SoftLayout};

use crate::heap::{globals, strings};
use crate::known::reference::{DISCOVERED, NEXT, REFERENT};
use crate::known::soft_reference::{CLOCK, TIMESTAMP};
use crate::loading::Unloaded;
use crate::sync;
use crate::thread::Thread;
use crate::vm::vm;

/// The classes that the cycle under way has found dead. Threads may be looking at them until it ends.
static UNLOADED: PiMutex<Option<Unloaded>> = PiMutex::new(None);

/// The collector's view of the VM.
pub struct VmHost;

impl Host for VmHost {
    fn thread_roots(&self, mutator: &Mutator, visit: &mut dyn FnMut(Ref)) {
        Thread::of_mutator(mutator).visit_roots(visit);
    }

    /// Permanent classes need no visit: they hang from immortal objects, whose slots the heap remembers.
    fn global_roots(&self, visit: &mut dyn FnMut(Ref)) {
        globals::visit_roots(visit);
        vm().layers.scopes.visit_roots(visit);
    }

    fn sweep_weak_tables(&self, is_live: &dyn Fn(Ref) -> bool, end_step: &dyn Fn()) {
        globals::sweep(is_live, end_step);
        sync::Monitor::sweep(is_live);
        strings::sweep(is_live, end_step);
        vm().layers.scopes.sweep(is_live);
        let unloaded = Unloaded::find(is_live);
        end_step();
        vm().layers.engine.forget_classes(unloaded.classes());
        *UNLOADED.lock() = Some(unloaded);
    }

    fn barrier_trapped(&self, mutator: &Mutator) {
        vm().layers.observer.barrier_trapped(Thread::of_mutator(mutator));
    }

    fn reference_layout(&self) -> ReferenceLayout {
        let [referent, next, discovered] = [&REFERENT, &NEXT, &DISCOVERED]
            .map(|field| field.peek().expect("there is a reference object").offset);
        ReferenceLayout { referent, next, discovered }
    }

    fn soft_layout(&self) -> Option<SoftLayout> {
        let clock = CLOCK.peek()?;
        Some(SoftLayout {
            timestamp: TIMESTAMP.peek()?.offset,
            clock: (clock.class().mirror(), clock.offset),
        })
        .filter(|layout| !layout.clock.0.is_null())
    }

    fn allows_moving(&self) -> bool {
        true
    }

    fn cycle_finished(&self, record: &CycleRecord, end_step: &dyn Fn()) {
        let unloaded = UNLOADED.lock().take().unwrap_or_default();
        vm().layers.observer.cycle_finished(record, unloaded.classes().len());
        // SAFETY: the caches dropped these classes before the last handshake, and sweeping reads no shapes.
        unsafe { unloaded.free(end_step) };
    }
}

impl Thread {
    /// Reports every reference that the thread holds.
    pub fn visit_roots(&self, visit: &mut dyn FnMut(Ref)) {
        visit(self.pending.get());
        visit(self.object.get());
        self.roots.visit(visit);
        vm().layers.engine.visit_roots(self, visit);
    }
}
