//! Rooting objects in a thread, for a scope.

use trestle_barriers::Ref;

use super::Thread;
use crate::exception::Result;
use crate::handle::Obj;

impl Thread {
    /// Keeps an object alive until the innermost scope ends. `None` for null.
    #[inline]
    pub fn root(&self, reference: Ref) -> Option<Obj<'_>> {
        let object = Obj::held_elsewhere(reference)?;
        self.roots.with(|roots| roots.push(reference));
        Some(object)
    }

    /// Runs `body` and then releases what it rooted. No handle that it made can be part of its result.
    #[inline]
    pub fn scope<R>(&self, body: impl for<'s> FnOnce(&'s Thread) -> R) -> R {
        let mark = self.roots.mark();
        let result = body(self);
        self.roots.truncate(mark);
        result
    }

    /// Like [`Self::scope`], but keeps the one object that `body` returns.
    pub fn scope_keeping(&self, body: impl for<'s> FnOnce(&'s Thread) -> Result<Obj<'s>>) -> Result<Obj<'_>> {
        let kept = self.scope(|t| body(t).map(Obj::raw))?;
        Ok(self.root(kept).expect("a handle is never null"))
    }
}
