//! Unloading: finding the classes and loaders that a collection has left unmarked, and freeing them.
//!
//! A class is alive exactly when its mirror is. Instances and frames mark the mirror; the mirror refers to the
//! loader; and the loader keeps the mirrors of all that it has defined or initiated. So a dead class is
//! referred to only by other dead classes, and by caches, which must drop it before it is freed.

use std::sync::atomic::{AtomicU64, Ordering};

use trestle_barriers::{PiMutex, Ref};

use super::constraints;
use super::loader::LOADERS;
use crate::class::{Class, Kept, Loader};
use crate::exception::{Exception, Result};
use crate::outside::{Gauge, METADATA};
use crate::thread::Thread;
use crate::vm::vm;

static UNLOADABLE: PiMutex<Vec<Kept<Class>>> = PiMutex::new(Vec::new());
static LOADED_COUNT: AtomicU64 = AtomicU64::new(0);
static UNLOADED_COUNT: AtomicU64 = AtomicU64::new(0);

/// Arranges for a class to be freed when its mirror dies.
pub fn watch_for_unloading(class: &Class) {
    // SAFETY: it is taken off the list before it is freed.
    UNLOADABLE.lock().push(unsafe { Kept::new(class) });
}

pub(super) fn count_loaded() {
    LOADED_COUNT.fetch_add(1, Ordering::Relaxed);
}

/// Adds a class to the metadata that is counted, or removes it.
pub(super) fn weigh(class: &Class, change: fn(&Gauge, usize)) {
    if !class.is_array() && !class.loader().is_boot() {
        change(&METADATA, class.metadata_bytes());
    }
}

/// Unloads what it must for the metadata to be below its limit, or throws `OutOfMemoryError`. A safepoint.
pub(super) fn make_room(t: &Thread) -> Result<()> {
    const MESSAGE: &str = "Metaspace";
    let is_full = || vm().settings.max_metadata.is_some_and(|limit| METADATA.level() >= limit);
    for last_resort in [false, true] {
        if is_full() && !t.mutator.barrier().is_no_heap() {
            t.mutator.collect_for_room(last_resort);
        }
    }
    if is_full() {
        vm().layers.observer.heap_exhausted(t, MESSAGE);
        return Err(t.throw(Exception::OutOfMemory, MESSAGE));
    }
    Ok(())
}

/// How many classes have been loaded, and how many of them unloaded.
pub fn class_counts() -> (u64, u64) {
    (LOADED_COUNT.load(Ordering::Relaxed), UNLOADED_COUNT.load(Ordering::Relaxed))
}

/// Dead classes and loaders, whose memory is still intact.
#[derive(Default)]
pub struct Unloaded {
    classes: Vec<Kept<Class>>,
    loaders: Vec<Kept<Loader>>,
}

impl Unloaded {
    /// Takes the dead out of the VM's tables. To be called between marking and sweeping.
    pub fn find(is_live: &dyn Fn(Ref) -> bool) -> Self {
        let classes = take_dead(&UNLOADABLE, |class| !is_live(class.mirror()));
        let is_dead = |loader: &Loader| !loader.is_permanent() && !is_live(loader.object());
        let loaders = take_dead(&LOADERS, |loader| is_dead(loader));
        if !loaders.is_empty() {
            constraints::forget(is_dead);
        }
        classes.iter().for_each(|class| weigh(class, Gauge::remove));
        let declared = classes.iter().filter(|class| !class.is_array()).count();
        UNLOADED_COUNT.fetch_add(declared as u64, Ordering::Relaxed);
        Unloaded { classes, loaders }
    }

    /// The dead classes.
    pub fn classes(&self) -> &[&Class] {
        Kept::all(&self.classes)
    }

    /// Frees everything, and calls `end_step` after each class.
    ///
    /// # Safety
    /// No cache, profile or compiled code may name one of the classes any more, and nothing may still read the
    /// shapes of their dead instances.
    pub unsafe fn free(self, end_step: &dyn Fn()) {
        for class in self.classes {
            // SAFETY: only dead classes refer to it, and freeing one reads no other.
            unsafe { class.free() };
            end_step();
        }
        for loader in self.loaders {
            let modules = std::mem::take(&mut loader.modules.lock().modules);
            // SAFETY: each was leaked from a box, and only the loader's classes, now gone, referred to them.
            unsafe {
                modules
                    .into_iter()
                    .for_each(|module| drop(Box::from_raw(std::ptr::from_ref(&*module).cast_mut())));
                drop(Box::from_raw(std::ptr::from_ref(&*loader).cast_mut()));
            }
        }
    }
}

/// Removes the dead from a list without holding its lock for the search.
fn take_dead<T>(list: &PiMutex<Vec<T>>, is_dead: impl Fn(&T) -> bool) -> Vec<T> {
    let mut entries = std::mem::take(&mut *list.lock());
    let dead = entries.extract_if(.., |entry| is_dead(entry)).collect();
    let mut list = list.lock();
    entries.append(&mut list);
    *list = entries;
    dead
}
