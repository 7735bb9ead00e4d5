//! A reference that metadata holds to other metadata.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::ptr::NonNull;

/// A class, a member or a name that stays loaded for as long as the holder of this value does.
///
/// It cannot be copied, and lends its target for no longer than it is itself borrowed. So a borrow that starts at a
/// rooted object, a frame or a permanent class never outlives what unloading would free.
#[repr(transparent)]
pub struct Kept<T: ?Sized>(NonNull<T>);

// SAFETY: it is a shared reference.
unsafe impl<T: ?Sized + Sync> Send for Kept<T> {}
// SAFETY: as above.
unsafe impl<T: ?Sized + Sync> Sync for Kept<T> {}

impl<T: ?Sized> Kept<T> {
    /// # Safety
    /// `target` is not freed while the result is in use: its holder keeps it loaded, or is dropped or told first.
    #[inline(always)]
    pub unsafe fn new(target: &T) -> Self {
        Self(target.into())
    }

    /// The target, for a borrow of the caller's choice.
    ///
    /// # Safety
    /// It stays loaded for `'a`.
    #[inline(always)]
    pub unsafe fn lend<'a>(&self) -> &'a T {
        // SAFETY: the caller's promise.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Kept<T> {
    /// Lends all the targets in a slice.
    #[inline(always)]
    pub fn all(kept: &[Self]) -> &[&T] {
        // SAFETY: each has the layout of a reference, and is good for as long as it is borrowed.
        unsafe { std::slice::from_raw_parts(kept.as_ptr().cast(), kept.len()) }
    }
}

impl<T: ?Sized> Deref for Kept<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the promise to `new`.
        unsafe { self.lend() }
    }
}

impl<T: ?Sized> Borrow<T> for Kept<T> {
    fn borrow(&self) -> &T {
        self
    }
}

impl<T: ?Sized + PartialEq> PartialEq for Kept<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: ?Sized + Eq> Eq for Kept<T> {}

impl<T: ?Sized + Hash> Hash for Kept<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn it_stands_for_its_target() {
        let targets = [String::from("a"), String::from("b")];
        // SAFETY: the targets outlive them.
        let kept = targets.each_ref().map(|target| unsafe { Kept::new(target) });
        assert_eq!(Kept::all(&kept), targets.each_ref());
        assert!(HashSet::from(kept).contains(&String::from("b")));
    }
}
