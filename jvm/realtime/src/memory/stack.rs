//! Entering and leaving areas: keeps a thread's scope stack and its allocator in step.

use std::cell::RefMut;
use std::time::Duration;

use trestle_barriers::scope::{self, Claim, EnterError, ScopeStack};
use trestle_barriers::{Ref, RegionId};
use trestle_runtime::areas;
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::throwing::describe;

use super::errors::{self, area_name};
use super::scopes;
use crate::state::ThreadState;

/// How long the last thread in a scope sleeps, and how often, while another that has ended still pins it.
const DEPARTURE_WAIT: (Duration, u32) = (Duration::from_micros(50), 4000);

/// The thread's scope stack. It must not stay borrowed while Java code runs or a reference is stored.
#[inline]
pub(super) fn of(t: &Thread) -> RefMut<'_, ScopeStack> {
    t.mutator.barrier().scopes().borrow_mut()
}

/// The ways to make an area current.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Push {
    /// `enter`.
    Enter,
    /// `joinAndEnter`: only if no thread is in the scope.
    EnterAlone,
    /// `executeInArea`.
    Visit,
}

impl Push {
    /// Pushes `area` on a stack that need not be the calling thread's.
    #[inline]
    pub(super) fn onto(self, stack: &mut ScopeStack, area: RegionId) -> std::result::Result<(), EnterError> {
        match (self, areas::is_lasting(area)) {
            (Self::Visit, true) => stack.visit_lasting(area),
            (_, true) => stack.enter_lasting(area),
            (Self::Visit, false) => stack.visit_scope(area)?,
            (Self::Enter, false) => stack.enter_scope(area)?,
            (Self::EnterAlone, false) => stack.enter_scope_alone(area)?,
        }
        Ok(())
    }
}

/// Why an area cannot be made current.
pub enum Obstacle {
    /// It is a scope, and the thread is an ordinary one.
    NotRealtime,
    /// It is the heap, and the thread is barred from that.
    NoHeap,
    /// The scope stack refuses it.
    Stack(EnterError),
}

/// Makes `area` current, and returns the height to [`leave`] to. Not a safepoint.
#[inline]
pub fn try_push(t: &Thread, area: RegionId, how: Push) -> std::result::Result<usize, Obstacle> {
    if area == RegionId::HEAP && t.mutator.barrier().is_no_heap() {
        return Err(Obstacle::NoHeap);
    }
    if !areas::is_lasting(area) {
        ThreadState::of(t).is_schedulable().then_some(()).ok_or(Obstacle::NotRealtime)?;
        // A scope in use is a root, which the marker may have passed already.
        t.mutator.keep_alive(scope::get(area).object());
    }
    let mut stack = of(t);
    let height = stack.height();
    how.onto(&mut stack, area).map_err(Obstacle::Stack)?;
    t.mutator.switch_area(area);
    Ok(height)
}

/// Like [`try_push`], but throws. `None` if the area was to be entered alone and is occupied.
pub(super) fn push(t: &Thread, area: RegionId, how: Push) -> Result<Option<usize>> {
    match try_push(t, area, how) {
        Ok(height) => Ok(Some(height)),
        Err(Obstacle::Stack(EnterError::Occupied)) => Ok(None),
        Err(Obstacle::Stack(error)) => Err(refuse(t, area, error)),
        Err(Obstacle::NotRealtime) => require_realtime(t).map(|()| None),
        Err(Obstacle::NoHeap) => Err(errors::throw(
            t,
            &errors::memory_access::CLASS,
            "a no-heap thread cannot allocate in the heap",
        )),
    }
}

/// Throws unless the thread may use scopes.
#[inline]
pub(super) fn require_realtime(t: &Thread) -> Result<()> {
    if ThreadState::of(t).is_schedulable() {
        return Ok(());
    }
    Err(t.throw(Exception::IllegalThreadState, "only a RealtimeThread can use scoped memory"))
}

/// Throws the exception for an area that cannot be made current.
#[cold]
pub(super) fn refuse(t: &Thread, area: RegionId, error: EnterError) -> Thrown {
    let class = match error {
        EnterError::SecondParent { .. } | EnterError::Occupied => &errors::scoped_cycle::CLASS,
        EnterError::TooDeep => &errors::resource_limit::CLASS,
        EnterError::Inaccessible => &errors::inaccessible_area::CLASS,
    };
    errors::throw(t, class, format_args!("cannot use {} here: {error}", area_name(area)))
}

/// Pops the stack to `height`, and empties the scopes that are then out of use.
pub(super) fn leave(t: &Thread, height: usize) {
    while of(t).height() > height {
        let claim = of(t).top_claim();
        if let Some(region) = claim {
            await_departures(t, region);
            scopes::release(t, region, Claim::Entry);
        }
        pop(t);
    }
    scopes::wake_joiners(t);
}

/// Does as much of [`leave`] as needs no safepoint, and returns whether that was all.
#[inline]
pub fn try_leave(t: &Thread, height: usize) -> bool {
    let is_one_frame = of(t).height() == height + 1;
    let claim = of(t).top_claim();
    let release = |region| {
        scope::get(region).claims(Claim::Pin) == 0 && scopes::try_release(t, region, Claim::Entry).is_ok()
    };
    if !(is_one_frame && claim.is_none_or(release)) {
        return false;
    }
    pop(t);
    claim.is_none() || !scopes::has_joiners()
}

#[inline]
fn pop(t: &Thread) {
    let mut stack = of(t);
    stack.pop();
    t.mutator.switch_area(stack.top().unwrap_or(RegionId::HEAP));
}

/// Like [`leave`], while `exception` is being thrown. If that cannot outlive the frames, another is thrown in
/// its place.
#[cold]
pub(super) fn leave_throwing(t: &Thread, height: usize, exception: Ref) -> Result<()> {
    let region = exception.region();
    let is_lost = region.is_scope() && !of(t).has_below(height, region);
    // SAFETY: the caller has only just taken it from a root.
    let message = unsafe { Obj::held_elsewhere(exception) }.filter(|_| is_lost).map(|lost| {
        format!("{} was thrown out of {}, where it was allocated", describe(t, lost), area_name(region))
    });
    // SAFETY: the caller has only just taken it from a root.
    unsafe { t.root(exception) };
    leave(t, height);
    message.map_or(Ok(()), |message| Err(errors::throw(t, &errors::throw_boundary::CLASS, message)))
}

/// A thread whose object is in a scope pins it for a moment after `join` has returned. The last thread in
/// the scope waits for that, so that the scope is empty when its `enter` returns.
#[inline]
fn await_departures(t: &Thread, region: RegionId) {
    let scope = scope::get(region);
    let (nap, naps) = DEPARTURE_WAIT;
    for _ in 0..naps {
        if scope.claims(Claim::Pin) == 0
            || scope.claims(Claim::Entry) > 1
            || ThreadState::of(t).pinned.get().is_some()
        {
            return;
        }
        t.blocking(|| std::thread::sleep(nap));
    }
}
