//! The alarm clock: the one thread that fires timers and time limits, and watches deadlines.
//!
//! The queue is here and not in Java because an alarm may be in any area, and no object could refer to them
//! all. An alarm that is set has a root if it is in the heap, and a claim on its scope if it is in one.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{PiMutex, Ref, RegionId};
use trestle_jdk::known::known;
use trestle_os::clock::Clock;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::globals::{self, Hold};
use trestle_runtime::thread::{Doorbell, Priority, Rings, Thread, ThreadId};
use trestle_runtime::threads::lifecycle;
use trestle_runtime::value::args;
use trestle_runtime::{areas, sync};

use super::deadline;
use crate::memory::ScopeClaim;

known! {
    mod alarm = "javax/realtime/Alarm" {
        field DUE: i64 = "due";
        method RING = "ring" "()V";
    }
}

const NEVER: i64 = i64::MAX;

struct AlarmClock {
    /// By time and address.
    queue: BTreeMap<(i64, usize), Keeper>,
    /// When the thread will next look at the queue by itself.
    next_look: i64,
    thread: Option<ThreadId>,
}

static CLOCK: PiMutex<AlarmClock> =
    PiMutex::new(AlarmClock { queue: BTreeMap::new(), next_look: NEVER, thread: None });

/// What keeps an alarm alive while it is set.
enum Keeper {
    Root(usize),
    Claim(ScopeClaim),
}

impl Keeper {
    fn of(t: &Thread, alarm: Obj) -> Self {
        match alarm.raw().region() {
            RegionId::HEAP => Self::Root(globals::add(t, alarm.raw(), Hold::Strong)),
            _ => Self::Claim(ScopeClaim::lasting(alarm)),
        }
    }

    fn release(self, t: &Thread) {
        match self {
            Self::Root(handle) => globals::remove(handle),
            Self::Claim(claim) => claim.release(t),
        }
    }
}

/// Starts the thread, unless that has been done.
pub(super) fn prepare(t: &Thread) -> Result<()> {
    static STARTED: AtomicBool = AtomicBool::new(false);
    if STARTED.swap(true, Relaxed) {
        return Ok(());
    }
    areas::in_heap(t, || lifecycle::start_urgent(t, "Alarm Clock", Priority::ABOVE_ALL, run))
        .inspect_err(|_| STARTED.store(false, Relaxed))
}

/// `Alarm.set`.
pub(super) fn set(t: &Thread, alarm: Obj, due: i64) {
    let address = alarm.raw().address();
    let mut clock = CLOCK.lock();
    let keeper = clock.queue.remove(&(alarm::DUE.get(t, alarm), address));
    alarm::DUE.set(t, alarm, due);
    if due == NEVER {
        drop(clock);
        return keeper.into_iter().for_each(|keeper| keeper.release(t));
    }
    clock.queue.insert((due, address), keeper.unwrap_or_else(|| Keeper::of(t, alarm)));
    let to_wake = clock.thread.filter(|_| due < clock.next_look);
    clock.next_look = clock.next_look.min(due);
    drop(clock);
    if let Some(thread) = to_wake {
        Doorbell::of(thread).ring(Rings::WAKE);
    }
}

fn run(t: &Thread) {
    CLOCK.lock().thread = Some(t.sync.id());
    loop {
        if let Some(next) = t.scope(ring_first) {
            sync::await_wake(t, deadline(next));
        }
    }
}

/// Rings the first alarm if it is due, or else returns when to look again.
fn ring_first(t: &Thread) -> Option<i64> {
    let mut clock = CLOCK.lock();
    let (due, address) = clock.queue.first_key_value().map_or((NEVER, 0), |(&key, _)| key);
    let now = Clock::Monotonic.now().as_nanos() as i64;
    if due > now {
        // A look that was planned for an alarm since cancelled saves waking for the next such one.
        clock.next_look = if clock.next_look > now { clock.next_look.min(due) } else { due };
        return Some(clock.next_look);
    }
    clock.next_look = due;
    // SAFETY: the queue, which is locked, keeps it.
    let alarm = unsafe { t.root(Ref::from_address(address)) }?;
    // Its owner may cancel it and leave its scope while it rings.
    let pin = ScopeClaim::brief(alarm);
    drop(clock);
    if alarm::RING.call::<()>(t, args![alarm]).is_err() {
        lifecycle::dispatch_uncaught(t);
        if alarm::DUE.get(t, alarm) == due {
            set(t, alarm, NEVER);
        }
    }
    pin.release(t);
    None
}
