//! The life of a scope as the VM sees it: its making, its finalizers, its joiners, and its end.
//!
//! A scope ends with the Java object that stands for it: when the collector finds that dead, or when the
//! scope that the object is in is emptied.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicIsize, AtomicUsize};

use trestle_barriers::scope::{self, Backing, Claim, CreateError, Finalize, Observer, Size};
use trestle_barriers::{BarrierMode, PiMutex, Ref, RegionId};
use trestle_jdk::known::{known, object};
use trestle_runtime::areas::{Excursion, is_lasting, note_area};
use trestle_runtime::class::Class;
use trestle_runtime::console::tell;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;
use trestle_runtime::vm::vm;

use super::errors::area_name;
use super::{physical, stack};
use crate::settings::settings;

/// How much memory new scopes with objects in the heap may take before a collection looks for dead ones.
/// The collector's own pacing cannot see that memory.
const BYTES_BETWEEN_COLLECTIONS: usize = 256 << 20;

known! {
    mod areas = "javax/realtime/Areas" {
        field VACATED: Ref = "VACATED";
    }
}

/// The objects of each scope that have yet to be finalized.
static FINALIZABLE: PiMutex<BTreeMap<RegionId, Vec<Ref>>> = PiMutex::new(BTreeMap::new());
/// How many threads are waiting for any scope's reference count to reach zero.
static JOINERS: AtomicIsize = AtomicIsize::new(0);
/// For [`scope_usage`]: how many ended scopes had each size, and the highest peak among them.
static ENDED: PiMutex<BTreeMap<usize, (usize, usize)>> = PiMutex::new(BTreeMap::new());

/// Makes the scope that `object` stands for.
pub(super) fn create(t: &Thread, object: Obj, size: Size, backing: Backing) -> Result<RegionId> {
    static UNCOLLECTED_BYTES: AtomicUsize = AtomicUsize::new(0);

    require_barrier(t, "scoped memory")?;
    note_area();
    let in_heap = object.raw().region() == RegionId::HEAP;
    if in_heap && UNCOLLECTED_BYTES.fetch_add(size.initial, Relaxed) > BYTES_BETWEEN_COLLECTIONS {
        UNCOLLECTED_BYTES.store(0, Relaxed);
        t.mutator.collect();
    }
    t.mutator.heap().fix(object.raw());
    t.mutator.keep_alive(object.raw());
    let created = scope::create(object.raw(), size, backing).or_else(|error| {
        if t.mutator.barrier().is_no_heap() {
            return Err(error);
        }
        t.mutator.collect();
        scope::create(object.raw(), size, backing)
    });
    created.map_err(|error| match error {
        CreateError::TooMany => t.throw(Exception::OutOfMemory, error),
        CreateError::Memory(_) => {
            t.throw(Exception::OutOfMemory, format_args!("{error} ({} bytes)", size.maximum))
        }
    })
}

/// Throws if there is no barrier to enforce the rules that `feature` needs.
pub(super) fn require_barrier(t: &Thread, feature: &str) -> Result<()> {
    if t.mutator.barrier().config().mode == BarrierMode::None {
        let message = format_args!("{feature} needs a write barrier, and -XX:Barrier=none has none");
        return Err(t.throw(Exception::UnsupportedOperation, message));
    }
    Ok(())
}

/// Keeps an object's scope, if it is in one, in use without any thread being in it.
#[must_use]
pub struct ScopeClaim(Option<(RegionId, Claim)>);

impl ScopeClaim {
    /// A claim that is part of the scope's reference count.
    pub fn lasting(object: Obj) -> Self {
        Self::new(object, Claim::Entry)
    }

    /// A claim that the last thread to leave the scope waits for.
    pub fn brief(object: Obj) -> Self {
        Self::new(object, Claim::Pin)
    }

    fn new(object: Obj, claim: Claim) -> Self {
        let region = Some(object.raw().region()).filter(|region| region.is_scope());
        Self(region.inspect(|&region| scope::retain(region, claim)).map(|region| (region, claim)))
    }

    /// Gives it up. A safepoint.
    pub fn release(self, t: &Thread) {
        if let Some((region, claim)) = self.0 {
            release(t, region, claim);
            wake_joiners(t);
        }
    }
}

/// Gives up a claim on a scope. If that empties scopes, their finalizers run first.
pub(super) fn release(t: &Thread, region: RegionId, claim: Claim) {
    while let Err(Finalize(doomed)) = try_release(t, region, claim) {
        run_finalizers(t, doomed);
    }
}

/// Gives up a claim on a scope, unless finalizers must run first. Not a safepoint.
#[inline]
pub(super) fn try_release(t: &Thread, region: RegionId, claim: Claim) -> std::result::Result<(), Finalize> {
    t.mutator.release_buffer();
    scope::release(region, claim, &mut Endings)
}

/// Whether [`wake_joiners`] must follow a release. That unlocks a mutex after changing the count, so a joiner
/// either is counted here or has seen the change.
#[inline]
pub(super) fn has_joiners() -> bool {
    JOINERS.load(SeqCst) > 0
}

/// Counts a thread that starts or stops waiting for a reference count to reach zero.
pub(super) fn count_joiner(_: &Thread, change: i32) {
    JOINERS.fetch_add(change as isize, SeqCst);
}

/// Has every joiner look at its scope's reference count again.
pub(super) fn wake_joiners(t: &Thread) {
    if !has_joiners() {
        return;
    }
    let _excursion = Excursion::to(t, RegionId::IMMORTAL);
    without_exceptions(t, |t| {
        let lock = t.non_null(areas::VACATED.get_static(t))?;
        sync::enter(t, lock)?;
        sync::notify_all(t, lock).and(sync::exit(t, lock))
    });
}

/// Arranges for the finalizer of an object in a scope to run before that scope is emptied.
pub fn register_scoped_finalizer(_: &Thread, object: Obj) -> Result<()> {
    let region = object.raw().region();
    let mut finalizable = FINALIZABLE.lock();
    finalizable.entry(region).or_default().push(object.raw());
    scope::get(region).set_has_finalizers(true);
    Ok(())
}

/// Runs a scope's finalizers with that scope current, since they may allocate and store as its users did.
#[cold]
fn run_finalizers(t: &Thread, region: RegionId) {
    let objects = {
        let mut finalizable = FINALIZABLE.lock();
        scope::get(region).set_has_finalizers(false);
        finalizable.remove(&region).unwrap_or_default()
    };
    let height = stack::of(t).height();
    if stack::of(t).top() != Some(region) {
        stack::of(t).visit_ancestry(region);
    }
    t.mutator.switch_area(region);
    for finalizable in objects {
        without_exceptions(t, |t| object::FINALIZE.call(t, args![finalizable]));
    }
    stack::leave(t, height);
}

/// Runs `body`, ignores what it throws, and leaves any exception that was pending as it was.
fn without_exceptions(t: &Thread, body: impl FnOnce(&Thread) -> Result<()>) {
    t.scope(|t| {
        // SAFETY: it was a root until now.
        let pending = unsafe { t.root(t.pending.replace(Ref::NULL)) };
        let _ = body(t);
        t.pending.set(pending.map_or(Ref::NULL, Obj::raw));
    });
}

/// The one immortal instance of an error's class, for when there is no room to make another.
pub(super) fn shared_error<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    static ERRORS: PiMutex<Vec<Ref>> = PiMutex::new(Vec::new());

    // SAFETY: they are immortal.
    let known = ERRORS
        .lock()
        .iter()
        .filter_map(|&it| unsafe { Obj::held_elsewhere(it) })
        .find(|it| it.class() == class);
    known.map(Ok).unwrap_or_else(|| {
        let _excursion = Excursion::to(t, RegionId::IMMORTAL);
        let error = t.new_exception(class, Some("the area is too full for details"))?;
        ERRORS.lock().push(error.raw());
        Ok(error)
    })
}

struct Endings;

impl Observer for Endings {
    fn emptying(&mut self, region: RegionId) {
        vm().heap.forget_region(region);
    }

    fn destroying(&mut self, region: RegionId) {
        physical::release(region);
        if settings().keeps_scope_usage {
            let scope = scope::get(region);
            let mut ended = ENDED.lock();
            let (count, peak) = ended.entry(scope.maximum()).or_default();
            (*count, *peak) = (*count + 1, scope.peak().max(*peak));
        }
    }
}

/// Reports the objects of the scopes that are in use, which `getMemoryArea` must be able to return.
pub fn visit_roots(visit: &mut dyn FnMut(Ref)) {
    let needed = scope::live().filter(|&(region, scope)| scope.is_in_use() || is_lasting(region));
    needed.for_each(|(_, scope)| visit(scope.object()));
}

/// Ends the scopes whose objects the collector has found dead.
pub fn sweep(is_live: &dyn Fn(Ref) -> bool) {
    for (region, scope) in scope::live() {
        let object = scope.object();
        if object.region() == RegionId::HEAP && !is_live(object) {
            Endings.destroying(region);
            scope::destroy(region);
        }
    }
}

/// The most that one scope has held, or that any of the ended scopes of one size did. Sizes are in bytes.
pub struct ScopeUsage {
    /// Which scope, or how many ended ones.
    pub name: String,
    /// The most in use at once.
    pub peak: usize,
    /// The most that may be.
    pub size: usize,
}

/// The peak use of every scope so far.
pub fn scope_usage() -> Vec<ScopeUsage> {
    let usage = |name, peak, size| ScopeUsage { name, peak, size };
    let live =
        scope::live().map(|(region, it)| usage(area_name(region).to_string(), it.peak(), it.maximum()));
    let ended = ENDED.lock().clone().into_iter();
    live.chain(ended.map(|(size, (count, peak))| usage(format!("{count} ended"), peak, size))).collect()
}

/// Prints each scope's peak use.
pub fn log_scopes() {
    for ScopeUsage { name, peak, size } in scope_usage() {
        tell!("[scopes] {name}: peak {peak} of {size} bytes");
    }
}
