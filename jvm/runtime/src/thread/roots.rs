//! Rooting objects in a thread, for a scope.

use trestle_barriers::Ref;

use super::Thread;
use crate::class::{Class, Kept};
use crate::exception::Result;
use crate::handle::Obj;

impl Thread {
    /// Keeps an object alive until the innermost scope ends. `None` for null.
    ///
    /// # Safety
    /// The object is alive now: no safepoint has come since the reference was last in a root or a live object.
    #[inline]
    pub unsafe fn root(&self, reference: Ref) -> Option<Obj<'_>> {
        // SAFETY: it is about to be a root.
        let object = unsafe { Obj::held_elsewhere(reference) }?;
        self.roots.with(|roots| roots.push(reference));
        Some(object)
    }

    /// Keeps an object that something else holds for now, until the innermost scope ends.
    #[inline]
    pub fn keep(&self, object: Obj) -> Obj<'_> {
        // SAFETY: the handle keeps it alive.
        unsafe { self.root(object.raw()) }.expect("a handle is never null")
    }

    /// Keeps a class loaded until the innermost scope ends.
    pub fn keep_class(&self, class: &Class) -> &Class {
        // SAFETY: it is loaded now, and stays so while its keeper is a root.
        unsafe {
            self.root(class.keeper());
            Kept::new(class).lend()
        }
    }

    /// Runs `body` and then releases what it rooted. No handle that it made can be part of its result.
    #[inline]
    pub fn scope<R>(&self, body: impl for<'s> FnOnce(&'s Thread) -> R) -> R {
        let mark = self.roots.mark();
        let result = body(self);
        // SAFETY: the handles that `body` made with its thread cannot outlive it.
        unsafe { self.roots.truncate(mark) };
        result
    }

    /// Like [`Self::scope`], but keeps the one object that `body` returns.
    pub fn scope_keeping(&self, body: impl for<'s> FnOnce(&'s Thread) -> Result<Obj<'s>>) -> Result<Obj<'_>> {
        let kept = self.scope(|t| body(t).map(Obj::raw))?;
        // SAFETY: no safepoint has come since the scope ended.
        Ok(unsafe { self.root(kept) }.expect("a handle is never null"))
    }
}
