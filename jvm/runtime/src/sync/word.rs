//! The lock word in an object's header, and the thin lock that lives in it alone.
//!
//! Compiled code inlines [`try_enter`] and [`try_exit`]; the rest of this module's parent is their slow path.

use std::sync::atomic::Ordering::{Acquire, Relaxed, SeqCst};

use trestle_barriers::{Header, Ref};

use crate::handle::Obj;
use crate::thread::{Thread, ThreadId};

/// What the sixteen bits of [`Header::lock`] say.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum LockWord {
    /// No thread owns the lock or waits for it.
    Free,
    /// This thread owns the lock, and no other waits for it.
    Thin(ThreadId),
    /// The monitor with this index knows the rest.
    Inflated(u16),
}

const INFLATED: u16 = ThreadId::LIMIT as u16;

impl LockWord {
    #[inline]
    pub(super) fn of(object: Ref) -> LockWord {
        match header(object).lock.load(Acquire) {
            bits @ INFLATED.. => LockWord::Inflated(bits - INFLATED),
            bits => ThreadId::from_number(bits).map_or(LockWord::Free, LockWord::Thin),
        }
    }

    /// Changes the object's word from `self` to `new`, unless it has changed already.
    #[inline]
    pub(super) fn replace(self, object: Ref, new: LockWord) -> bool {
        header(object).lock.compare_exchange(self.bits(), new.bits(), SeqCst, Relaxed).is_ok()
    }

    #[inline]
    fn bits(self) -> u16 {
        match self {
            LockWord::Free => 0,
            LockWord::Thin(owner) => owner.number(),
            LockWord::Inflated(index) => INFLATED + index,
        }
    }
}

#[inline]
pub(super) fn header<'a>(object: Ref) -> &'a Header {
    debug_assert!(!object.is_null());
    // SAFETY: the functions of `sync` take live objects, and root them before any safepoint.
    unsafe { object.header() }
}

/// Locks `object` if that takes neither waiting nor a monitor. It is not a safepoint.
#[inline]
pub fn try_enter(t: &Thread, object: Obj) -> bool {
    let object = object.raw();
    let mine = LockWord::Thin(t.sync.id());
    LockWord::Free.replace(object, mine) || (LockWord::of(object) == mine && count(object, 1))
}

/// Unlocks `object` if the thread owns it as a thin lock. It is not a safepoint.
#[inline]
pub fn try_exit(t: &Thread, object: Obj) -> bool {
    let object = object.raw();
    let mine = LockWord::Thin(t.sync.id());
    LockWord::of(object) == mine && (count(object, -1) || mine.replace(object, LockWord::Free))
}

/// Changes the owner's count of further entries, unless it would leave the range of the header's byte.
#[inline]
fn count(object: Ref, change: i8) -> bool {
    let recursions = &header(object).recursions;
    recursions.load(Relaxed).checked_add_signed(change).map(|new| recursions.store(new, Relaxed)).is_some()
}
