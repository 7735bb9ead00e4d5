//! What a thread inherits from the one that starts it, and what it gives up when it ends.
//!
//! A thread's own object may be in a scope. The thread then keeps that scope in use to its very end: by an
//! inherited entry while it runs, and by a pin while the class library and the VM clear up after it.

use trestle_barriers::RegionId;
use trestle_barriers::scope::{self, Claim, ScopeStack};
use trestle_jdk::known::known;
use trestle_runtime::areas;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::layers::Inheritance;
use trestle_runtime::thread::Thread;

use super::stack::{self, Push};
use super::{physical, scopes};
use crate::state::ThreadState;

known! {
    mod realtime_thread = "javax/realtime/RealtimeThread" {
        field INITIAL_REGION: i32 = "initialRegion";
        field NO_HEAP: i8 = "noHeap";
    }
}

/// The scope stack of a thread that is about to start. It holds claims, so it must be adopted or abandoned.
#[must_use]
pub struct InheritedAreas {
    stack: ScopeStack,
    /// The initial area, for a real-time thread.
    initial: Option<RegionId>,
    no_heap: bool,
}

impl InheritedAreas {
    /// Called by the thread that starts `thread`, which thus gets the exception if the initial area cannot be
    /// entered.
    pub fn capture(t: &Thread, thread: Obj) -> Result<Self> {
        let home = physical::area_of(thread.raw());
        let mut heir = Self {
            stack: ScopeStack::new(t.mutator.barrier().config().scope_parent),
            initial: None,
            no_heap: false,
        };
        if realtime_thread::CLASS.is_instance(thread) {
            heir.initial = RegionId::from_index(realtime_thread::INITIAL_REGION.get(t, thread) as usize);
            heir.no_heap = realtime_thread::NO_HEAP.get(t, thread) != 0;
        }
        if heir.no_heap {
            scopes::require_barrier(t, "a no-heap thread")?;
        }
        if !areas::is_lasting(home) {
            let inherited = stack::of(t).inherit(home);
            heir.stack = inherited.map_err(|error| stack::refuse(t, home, error))?;
        } else if heir.initial.is_some() {
            heir.stack.enter_lasting(home);
        }
        // An ordinary thread allocates in the heap wherever its object is.
        let area = heir.initial.or(heir.stack.top().map(|_| RegionId::HEAP));
        if let Some(area) = area.filter(|&area| heir.stack.top() != Some(area)) {
            if area.is_scope() {
                t.mutator.keep_alive(scope::get(area).object());
            }
            if let Err(error) = Push::Enter.onto(&mut heir.stack, area) {
                Box::new(heir).abandon(t);
                return Err(stack::refuse(t, area, error));
            }
        }
        Ok(heir)
    }
}

impl Inheritance for InheritedAreas {
    fn adopt(self: Box<Self>, t: &Thread) {
        ThreadState::of(t).initial.set(self.initial.map(|area| (area, self.stack.areas().count() - 1)));
        t.mutator.switch_area(self.stack.top().unwrap_or(RegionId::HEAP));
        *stack::of(t) = self.stack;
        if self.no_heap {
            t.is_no_heap.set(true);
            t.mutator.set_no_heap(true);
        }
    }

    fn abandon(mut self: Box<Self>, t: &Thread) {
        while self.stack.height() > 0 {
            if let Some(region) = self.stack.top_claim() {
                scopes::release(t, region, Claim::Entry);
            }
            self.stack.pop();
        }
        scopes::wake_joiners(t);
    }
}

/// Takes a thread out of its areas once its `run` has returned and any exception has been reported. From here
/// on it is an ordinary thread that allocates in the heap.
pub fn thread_finishing(t: &Thread) {
    let home = t.object.get().region();
    if home.is_scope() {
        scope::pin(home);
        ThreadState::of(t).pinned.set(Some(home));
    }
    t.is_no_heap.set(false);
    t.mutator.set_no_heap(false);
    t.mutator.enforce_quotas(false);
    stack::leave(t, 0);
}

/// Lets the scope of the thread's object go. Nothing may touch that object afterwards.
pub fn thread_gone(t: &Thread) {
    if let Some(home) = ThreadState::of(t).pinned.get() {
        scopes::release(t, home, Claim::Pin);
    }
}
