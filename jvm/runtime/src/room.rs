//! Room in a thread or a method for the state of a higher layer, whose type is not known here.
//!
//! A room lies within its owner, so that the interpreter and compiled code reach it with no further load.

use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::mem::MaybeUninit;

/// One value of at most `WORDS` words, at the room's own address.
#[repr(C)]
pub struct Room<const WORDS: usize> {
    words: UnsafeCell<[MaybeUninit<usize>; WORDS]>,
    vacate: unsafe fn(*mut ()),
    /// The value may be one that must stay in its thread.
    value: PhantomData<*mut ()>,
}

impl<const WORDS: usize> Room<WORDS> {
    /// Takes `value` in, until the room is dropped.
    pub fn new<T: 'static>(value: T) -> Self {
        const { assert!(size_of::<T>() <= WORDS * size_of::<usize>() && align_of::<T>() <= align_of::<usize>()) };
        let mut words = [MaybeUninit::uninit(); WORDS];
        // SAFETY: it fits, and is aligned.
        unsafe { words.as_mut_ptr().cast::<T>().write(value) };
        // SAFETY: `drop` passes the address of this value, once.
        let vacate = |value: *mut ()| unsafe { value.cast::<T>().drop_in_place() };
        Self { words: words.into(), vacate, value: PhantomData }
    }

    /// The value.
    ///
    /// # Safety
    /// It is a `T`.
    #[inline(always)]
    pub unsafe fn get<T>(&self) -> &T {
        // SAFETY: the caller's promise.
        unsafe { &*self.words.get().cast() }
    }
}

impl<const WORDS: usize> Drop for Room<WORDS> {
    fn drop(&mut self) {
        // SAFETY: `new` chose the function for the value, which is not used again.
        unsafe { (self.vacate)(self.words.get().cast()) }
    }
}

/// A [`Room`] that all threads may use.
#[repr(transparent)]
pub struct SharedRoom<const WORDS: usize>(Room<WORDS>);

// SAFETY: `new` takes only a value that is `Send` and `Sync`.
unsafe impl<const WORDS: usize> Send for SharedRoom<WORDS> {}
// SAFETY: as above.
unsafe impl<const WORDS: usize> Sync for SharedRoom<WORDS> {}

impl<const WORDS: usize> SharedRoom<WORDS> {
    /// See [`Room::new`].
    pub fn new<T: Send + Sync + 'static>(value: T) -> Self {
        Self(Room::new(value))
    }

    /// The value.
    ///
    /// # Safety
    /// It is a `T`.
    #[inline(always)]
    pub unsafe fn get<T>(&self) -> &T {
        // SAFETY: the caller's promise.
        unsafe { self.0.get() }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::rc::Rc;

    use super::*;

    #[test]
    fn a_value_moves_with_its_room_and_is_dropped_with_it() {
        let shared = Rc::new(());
        let moved = Box::new(Room::<3>::new((Cell::new(1u8), shared.clone())));
        // SAFETY: that is its type.
        let count = || unsafe { &moved.get::<(Cell<u8>, Rc<()>)>().0 };
        count().set(2);
        assert_eq!((count().get(), Rc::strong_count(&shared)), (2, 2));
        drop(moved);
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
