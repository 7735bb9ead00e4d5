//! Rooted references: how Rust code holds an object across a safepoint.
//!
//! References never move, so a handle is the reference itself, with a lifetime that says for how long the
//! thread's root stack keeps the object alive.

use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::Ref;

use crate::class::{Class, Hub};

/// An object that stays alive for `'t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Obj<'t> {
    address: NonZeroUsize,
    rooted: PhantomData<&'t RootStack>,
}

impl<'t> Obj<'t> {
    /// Wraps a reference without rooting it. `None` for null.
    ///
    /// # Safety
    /// Something else keeps the object alive while the handle is in use: a frame, a table, or the absence of any
    /// safepoint.
    #[inline(always)]
    pub unsafe fn held_elsewhere(reference: Ref) -> Option<Self> {
        NonZeroUsize::new(reference.address()).map(|address| Obj { address, rooted: PhantomData })
    }

    /// The bare reference.
    #[inline(always)]
    pub fn raw(self) -> Ref {
        Ref::from_address(self.address.get())
    }

    /// The hub of the object's class.
    #[inline(always)]
    pub fn hub(self) -> &'t Hub {
        // SAFETY: the object is alive, so it has a header, which names the hub that it keeps alive.
        unsafe { Hub::at(self.raw().header().shape.load(Relaxed)) }
    }

    /// The object's class.
    #[inline(always)]
    pub fn class(self) -> &'t Class {
        self.hub().class()
    }

    /// Java's `instanceof`.
    #[inline]
    pub fn is_instance_of(self, class: &Class) -> bool {
        self.hub().is_subtype_of(class.hub())
    }
}

/// The references that a thread's Rust code and JNI local frames hold.
///
/// The owner changes it only while running; other threads read it only while the owner is in the safe state.
#[derive(Default)]
pub struct RootStack(UnsafeCell<Vec<Ref>>);

impl RootStack {
    #[inline(always)]
    pub(crate) fn with<R>(&self, change: impl FnOnce(&mut Vec<Ref>) -> R) -> R {
        // SAFETY: one thread has access at a time, as the type says, and no caller re-enters.
        change(unsafe { &mut *self.0.get() })
    }

    /// The present height, to come back to with [`Self::truncate`].
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.with(|roots| roots.len())
    }

    /// Releases every root above `mark`.
    ///
    /// # Safety
    /// No handle that one of them stands behind is used afterwards.
    #[inline(always)]
    pub unsafe fn truncate(&self, mark: usize) {
        self.with(|roots| roots.truncate(mark));
    }

    /// Lets JNI release roots out of order. `change` is given the whole stack, and may leave nulls in it.
    ///
    /// # Safety
    /// As for [`Self::truncate`].
    pub unsafe fn edit(&self, change: impl FnOnce(&mut Vec<Ref>)) {
        let mut roots = self.with(std::mem::take);
        change(&mut roots);
        self.with(|place| *place = roots);
    }

    /// Reports every root.
    pub fn visit(&self, visit: &mut dyn FnMut(Ref)) {
        // SAFETY: the owner is stopped or is the caller, and a visitor roots nothing.
        unsafe { &*self.0.get() }.iter().copied().filter(|root| !root.is_null()).for_each(visit);
    }
}
