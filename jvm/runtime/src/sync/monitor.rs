//! Monitors: the state of a lock that is contended, waited on or deeply nested.
//!
//! A monitor serves an object only while it has *users*: its owner, the threads that wait to enter, and
//! those in its wait set; a priority ceiling counts as one more. The last user to leave gives it back.
//!
//! Invariant: a monitor's tenancy names an object exactly when that object's lock word names the monitor,
//! except while a thread that holds [`POOL`] is changing both. A thread that finds them in disagreement
//! waits for that mutex, which lends its priority, and looks again. Monitors are never freed, so a stale
//! index is harmless: joining is one compare-and-swap on the object and the count together.
//!
//! A lock word has room for only so many indices. Further monitors all have the index [`UNNUMBERED`], and are
//! found by their object, with that mutex held.

use std::collections::{BTreeMap, VecDeque};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize};

use trestle_barriers::{Lock, PiMutex, Ref};

use super::word::{self, LockWord};
use crate::thread::{Doorbell, ThreadId};
use crate::vm::vm;

/// The low bits of a tenancy count the users; the rest are the object's address.
const USER_BITS: u32 = 16;

/// The last index that a lock word can hold.
const UNNUMBERED: u16 = (ThreadId::LIMIT - 1) as u16;

static MONITORS: [OnceLock<Box<Monitor>>; UNNUMBERED as usize] = [const { OnceLock::new() }; _];
static POOL: PiMutex<Pool> =
    PiMutex::new(Pool { made: 0, spare: VecDeque::new(), unnumbered: BTreeMap::new() });

struct Pool {
    made: usize,
    /// Those that have numbers come first.
    spare: VecDeque<&'static Monitor>,
    /// The monitors in use that have no number, by the address of their object.
    unnumbered: BTreeMap<usize, &'static Monitor>,
}

impl Pool {
    fn take_for(&mut self, object: Ref) -> &'static Monitor {
        let monitor = self.spare.pop_front().unwrap_or_else(|| {
            let index = self.made.min(UNNUMBERED.into());
            self.made += 1;
            let make = || Box::new(Monitor { index: index as u16, ..Monitor::default() });
            MONITORS.get(index).map_or_else(|| &*Box::leak(make()), |slot| slot.get_or_init(make))
        });
        if monitor.index == UNNUMBERED {
            self.unnumbered.insert(object.address(), monitor);
        }
        monitor
    }

    fn give_back(&mut self, monitor: &'static Monitor, object: Ref) {
        if monitor.index == UNNUMBERED {
            self.unnumbered.remove(&object.address());
            self.spare.push_back(monitor);
        } else {
            self.spare.push_front(monitor);
        }
    }
}

/// The monitor that the lock word of `object` names. `unnumbered` is asked if the word cannot tell.
fn named_by(
    object: Ref,
    unnumbered: impl FnOnce(&usize) -> Option<&'static Monitor>,
) -> Option<&'static Monitor> {
    match LockWord::of(object) {
        LockWord::Inflated(UNNUMBERED) => unnumbered(&object.address()),
        LockWord::Inflated(index) => MONITORS[usize::from(index)].get().map(|monitor| &**monitor),
        LockWord::Free | LockWord::Thin(_) => None,
    }
}

/// A thread in a wait set.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub id: ThreadId,
    /// Its `java.lang.Thread`, which the thread itself keeps alive.
    pub object: Ref,
    /// Its real-time priority, or zero.
    pub priority: u8,
}

/// The lock and the wait set of one object.
#[derive(Default)]
#[repr(align(64))]
pub struct Monitor {
    index: u16,
    tenancy: AtomicU64,
    pub(super) lock: Lock,
    /// The priority ceiling, or zero. Only the owner changes it.
    ceiling: AtomicU8,
    /// The owner's entries beyond those that the header can count. Only the owner uses it.
    overflow: AtomicUsize,
    /// Most urgent first, then oldest first. Only the owner locks it.
    pub(super) wait_set: PiMutex<VecDeque<Waiter>>,
}

fn tenancy(object: Ref, users: u64) -> u64 {
    (object.address() as u64) << USER_BITS | users
}

impl Monitor {
    /// How many monitors serve an object now.
    pub fn in_use() -> usize {
        let pool = POOL.lock();
        pool.made - pool.spare.len()
    }

    /// Takes back the monitors that only a ceiling ties to an object which has died.
    pub fn sweep(is_live: &dyn Fn(Ref) -> bool) {
        let from = |address: usize| POOL.lock().unnumbered.range(address..).next().map(|(&at, &it)| (at, it));
        let unnumbered = std::iter::successors(from(0), |&(address, _)| from(address + 1)).map(|(_, it)| it);
        let all = MONITORS.iter().map_while(OnceLock::get).map(|monitor| &**monitor).chain(unnumbered);
        for monitor in all.filter(|monitor| monitor.ceiling() != 0) {
            let mut pool = POOL.lock();
            let held = monitor.tenancy.load(SeqCst);
            let object = Ref::from_address((held >> USER_BITS) as usize);
            if monitor.ceiling() != 0 && held == tenancy(object, 1) && !is_live(object) {
                monitor.ceiling.store(0, Relaxed);
                monitor.tenancy.store(0, SeqCst);
                pool.give_back(monitor, object);
            }
        }
    }

    /// The monitor that has just served `object`. Unless the caller is a user, it may do so no longer.
    pub(super) fn of(object: Ref) -> Option<&'static Monitor> {
        named_by(object, |address| POOL.lock().unnumbered.get(address).copied())
    }

    /// Moves the thin lock that `owner` holds on `object` into a monitor, which starts with the owner as a
    /// user and `others` more. Gives `None` if the lock word has changed.
    pub(super) fn inflate(object: Ref, owner: ThreadId, others: u64) -> Option<&'static Monitor> {
        let mut pool = POOL.lock();
        let thin = LockWord::Thin(owner);
        if LockWord::of(object) != thin {
            return None;
        }
        let monitor = pool.take_for(object);
        monitor.lock.assign(Doorbell::of(owner).kernel_id());
        if !thin.replace(object, LockWord::Inflated(monitor.index)) {
            monitor.lock.assign(0);
            pool.give_back(monitor, object);
            return None;
        }
        monitor.tenancy.store(tenancy(object, 1 + others), SeqCst);
        Some(monitor)
    }

    /// Makes the caller a user. On false the monitor did not serve `object`: read the lock word again.
    pub(super) fn join(&self, object: Ref) -> bool {
        let joined = self.change_users(object, |users| Some(users + 1));
        if !joined {
            drop(POOL.lock());
        }
        joined
    }

    /// Releases the lock, which the caller holds once, and ends the caller's use of the monitor.
    pub(super) fn leave(&'static self, object: Ref, me: u32) {
        while !self.change_users(object, |users| (users > 1).then(|| users - 1)) {
            let mut pool = POOL.lock();
            if self.tenancy.compare_exchange(tenancy(object, 1), 0, SeqCst, SeqCst).is_ok() {
                self.lock.release(me);
                LockWord::Inflated(self.index).replace(object, LockWord::Free);
                return pool.give_back(self, object);
            }
        }
        self.lock.release(me);
    }

    /// The priority ceiling, or zero. The caller is a user.
    pub(super) fn ceiling(&self) -> u8 {
        self.ceiling.load(Relaxed)
    }

    /// The ceiling of the lock of `object`, or zero, for a caller that need not be a user.
    pub fn ceiling_of(object: Ref) -> u8 {
        let pool = POOL.lock();
        named_by(object, |address| pool.unnumbered.get(address).copied()).map_or(0, Monitor::ceiling)
    }

    /// Changes the ceiling and returns the old one. The caller is the owner.
    pub(super) fn set_ceiling(&self, object: Ref, ceiling: u8) -> u8 {
        vm().heap.fix(object);
        let _settled = POOL.lock();
        let old = self.ceiling.swap(ceiling, Relaxed);
        self.change_users(object, |users| Some(users + u64::from(ceiling != 0) - u64::from(old != 0)));
        old
    }

    fn change_users(&self, object: Ref, change: impl Fn(u64) -> Option<u64>) -> bool {
        let update = |old: u64| {
            let users = old ^ tenancy(object, 0);
            if users >> USER_BITS == 0 { Some(tenancy(object, change(users)?)) } else { None }
        };
        self.tenancy.fetch_update(SeqCst, SeqCst, update).is_ok()
    }

    /// How often the owner, who is the caller, has entered again.
    pub(super) fn recursions(&self, object: Ref) -> usize {
        usize::from(word::header(object).recursions.load(Relaxed)) + self.overflow.load(Relaxed)
    }

    /// Sets what [`recursions`](Self::recursions) gives.
    pub(super) fn set_recursions(&self, object: Ref, recursions: usize) {
        let in_header = u8::try_from(recursions).unwrap_or(u8::MAX);
        word::header(object).recursions.store(in_header, Relaxed);
        self.overflow.store(recursions - usize::from(in_header), Relaxed);
    }
}
