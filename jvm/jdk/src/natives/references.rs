//! The natives of `java.lang.ref`, and those through which a program asks about the heap or for a collection.
//!
//! `Reference.get` is plain Java in the JDK, but a plain load could hand out an object that the collector has
//! already given up for dead. So a builtin stands in for it.

use trestle_barriers::Ref;
use trestle_gc::Strength;
use trestle_jni::export::exports;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;

use crate::known::reference::REFERENT;
use crate::settings::settings;

exports! {
    JVM_ReferenceRefersTo(reference, candidate) => refers_to;
    JVM_PhantomReferenceRefersTo(reference, candidate) => refers_to;
    JVM_ReferenceClear(reference) => clear;
    JVM_GetAndClearReferencePendingList() => |t: &Thread| t.mutator.take_pending_references();
    JVM_HasReferencePendingList() => |_| vm().heap.has_pending_references();
    JVM_WaitForReferencePendingList() => |t: &Thread| t.blocking(|| vm().heap.await_pending_references());
}

fn strength(reference: Obj) -> Strength {
    reference.hub().shape.strength().unwrap_or(Strength::Weak)
}

pub(crate) fn get(t: &Thread, reference: Obj) -> Result<Ref> {
    // SAFETY: every reference object has that field.
    unsafe { reference.load_ref(t, REFERENT.field(t).offset) }
}

pub(crate) fn refers_to(t: &Thread, reference: Obj, candidate: Ref) -> bool {
    t.mutator.refers_to(REFERENT.get_raw(t, reference), strength(reference), candidate)
}

pub(crate) fn clear(t: &Thread, reference: Obj) -> Result<()> {
    REFERENT.set(t, reference, Ref::NULL)
}

#[unsafe(no_mangle)]
extern "C" fn JVM_GC() {
    if let Some(t) = Thread::current().filter(|_| settings().explicit_gc) {
        t.unblocked(|| t.mutator.collect());
    }
}

#[unsafe(no_mangle)]
extern "C" fn JVM_TotalMemory() -> i64 {
    vm().heap.usage().committed as i64
}

#[unsafe(no_mangle)]
extern "C" fn JVM_FreeMemory() -> i64 {
    let usage = vm().heap.usage();
    (usage.committed - usage.used) as i64
}

#[unsafe(no_mangle)]
extern "C" fn JVM_MaxMemory() -> i64 {
    vm().heap.usage().max as i64
}

/// The milliseconds since the heap was last collected, which RMI's distributed collector watches.
#[unsafe(no_mangle)]
extern "C" fn JVM_MaxObjectInspectionAge() -> i64 {
    let collected = vm().heap.statistics().last_cycle.map(|cycle| cycle.start + cycle.duration);
    vm().started.elapsed().saturating_sub(collected.unwrap_or_default()).as_millis() as i64
}
