//! Real-time mode, in which whatever lives as long as a lasting class is allocated in immortal memory.
//!
//! It starts with `-Xrealtime`, or when a class is loaded that names the real-time API. Until then such
//! objects go to the heap, so that ordinary programs do not leak. So they do afterwards for a class whose mirror
//! is in the heap, which can be unloaded.

use std::fs;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{RegionId, Waiting, scope};
use trestle_classlib::api;
use trestle_classlib::classfile::ClassFile;

use crate::class::Class;
use crate::thread::Thread;
use crate::vm::vm;

static API_NAMED: AtomicBool = AtomicBool::new(false);
static AREAS_NAMED: AtomicBool = AtomicBool::new(false);

/// Whether the VM is in real-time mode.
#[inline]
pub fn is_on() -> bool {
    API_NAMED.load(Relaxed) || vm().settings.is_realtime
}

/// Whether a class of the program names a memory area. It could then tell where an object was allocated, or
/// whether it was at all, so the compiler must not remove allocations.
pub fn uses_areas() -> bool {
    AREAS_NAMED.load(Relaxed)
}

/// Says that the program uses areas though no class of it names one, as it may by reflection.
pub fn note_area() {
    AREAS_NAMED.store(true, Relaxed);
}

/// Turns real-time mode on if a new class is of the API or names it.
pub fn class_loaded(class: &Class) {
    let is_of_api = class.loader().is_boot() && api::contains(class.name().as_bytes());
    if class.loader().is_boot() && !is_of_api || uses_areas() {
        return;
    }
    for name in class.file().pool.class_names().filter(|name| api::contains(name.as_bytes())) {
        if !is_on() {
            turn_on();
        }
        AREAS_NAMED.fetch_or(!is_of_api && name.to_str_lossy().contains("Memory"), Relaxed);
    }
}

/// Whether a class file names a class of the real-time API.
pub fn names_api(file: &ClassFile) -> bool {
    file.pool.class_names().any(|name| api::contains(name.as_bytes()))
}

/// Turns real-time mode on if a source file that is about to be compiled and run names the API. Otherwise
/// the compiler would initialise much of the class library in the heap, out of no-heap threads' reach.
pub fn source_launched(file: &Path) {
    let text = String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).replace('.', "/");
    if api::PACKAGES.iter().any(|package| text.contains(package)) {
        turn_on();
    }
}

fn turn_on() {
    API_NAMED.store(true, Relaxed);
    Waiting::Inheriting.choose();
}

/// Whether an area's objects live for ever or are collected, rather than end with a scope. A part of immortal
/// memory that has a range of its own borrows a scope's entry for its allocator.
#[inline]
pub fn is_lasting(area: RegionId) -> bool {
    !area.is_scope() || RegionId::containing(scope::get(area).used().start) == RegionId::IMMORTAL
}

/// Runs initialisation, linkage or other work whose results an object in `owner` is to keep. In real-time mode
/// those go to immortal memory, where no-heap threads can use them, unless the owner can be collected.
#[inline]
pub fn in_linkage_area<R>(t: &Thread, owner: RegionId, body: impl FnOnce() -> R) -> R {
    if !is_on() {
        return body();
    }
    let is_collectable = owner == RegionId::HEAP && !t.is_no_heap.get();
    let _excursion = Excursion::to(t, if is_collectable { RegionId::HEAP } else { RegionId::IMMORTAL });
    body()
}

/// Runs work that must not allocate in a scope, and may recur without end: in the heap, unless the thread is
/// barred from that or has chosen immortal memory.
#[inline]
pub fn outside_scopes<R>(t: &Thread, body: impl FnOnce() -> R) -> R {
    let area = Some(t.mutator.area()).filter(|&area| is_lasting(area));
    in_linkage_area(t, area.unwrap_or(RegionId::HEAP), body)
}

/// Runs `body` where the thread is, and lets it use the heap meanwhile. It must return nothing of the heap.
pub fn unbarred<R>(t: &Thread, body: impl FnOnce() -> R) -> R {
    if !t.mutator.barrier().is_no_heap() {
        return body();
    }
    t.mutator.set_no_heap(false);
    let result = body();
    t.mutator.set_no_heap(true);
    result
}

/// Runs `body` as an ordinary thread would, whatever areas and limits this one has.
pub fn in_heap<R>(t: &Thread, body: impl FnOnce() -> R) -> R {
    let _excursion = Excursion::to(t, RegionId::HEAP);
    body()
}

/// A spell of work that the VM or the class library does on a thread's behalf, in another area.
///
/// The thread's scopes are hidden, and its limits do not apply. A no-heap thread is an ordinary one meanwhile,
/// because class loaders keep their tables in the heap.
pub struct Excursion<'t> {
    t: &'t Thread,
    area: RegionId,
    no_heap: bool,
    limited: bool,
}

impl<'t> Excursion<'t> {
    /// Goes to the heap or to immortal memory, until the result is dropped. A safepoint for a no-heap thread.
    pub fn to(t: &'t Thread, area: RegionId) -> Self {
        let no_heap = t.mutator.barrier().is_no_heap();
        if no_heap {
            t.mutator.set_no_heap(false);
        }
        t.mutator.barrier().scopes().borrow_mut().visit_lasting(area);
        let limited = t.mutator.enforce_quotas(false);
        Self { t, area: t.mutator.switch_area(area), no_heap, limited }
    }
}

impl Drop for Excursion<'_> {
    fn drop(&mut self) {
        let mutator = &self.t.mutator;
        mutator.switch_area(self.area);
        mutator.enforce_quotas(self.limited);
        mutator.barrier().scopes().borrow_mut().pop();
        if self.no_heap {
            mutator.set_no_heap(true);
        }
    }
}
