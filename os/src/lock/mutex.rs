//! A mutex whose holder inherits the priority of the threads that wait for it, unless the process has
//! [chosen](Waiting::choose) to do without. Only a contended lock or unlock makes a system call.

use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::{fmt, hint};

use super::{Lock, Waiting};
use crate::sched::thread_id;

/// How often to look at a held lock before sleeping. Bounded, so that a waiter of high priority soon lends
/// that priority to the holder.
const SPINS: u32 = 64;

/// A priority-inheriting mutex. It is not reentrant, and a panic does not poison it.
#[derive(Default)]
pub struct PiMutex<T: ?Sized> {
    lock: Lock,
    value: UnsafeCell<T>,
}

// SAFETY: the lock hands the value to one thread at a time.
unsafe impl<T: ?Sized + Send> Sync for PiMutex<T> {}

impl<T> PiMutex<T> {
    /// An unlocked mutex around `value`.
    pub const fn new(value: T) -> Self {
        Self { lock: Lock::new(), value: UnsafeCell::new(value) }
    }

    /// Takes the value out.
    pub fn into_inner(self) -> T {
        self.value.into_inner()
    }
}

impl<T: ?Sized> PiMutex<T> {
    /// Waits for the lock, which in a deadlock is for ever.
    ///
    /// # Panics
    /// If the calling thread holds it already.
    #[inline]
    pub fn lock(&self) -> PiGuard<'_, T> {
        if !self.lock.try_acquire(thread_id()) {
            acquire_contended(&self.lock);
        }
        PiGuard { mutex: self, same_thread: PhantomData }
    }

    /// Takes the lock if it is free.
    #[inline]
    pub fn try_lock(&self) -> Option<PiGuard<'_, T>> {
        self.lock.try_acquire(thread_id()).then(|| PiGuard { mutex: self, same_thread: PhantomData })
    }

    /// The value, which an exclusive borrow needs no lock for.
    pub fn get_mut(&mut self) -> &mut T {
        self.value.get_mut()
    }
}

impl<T: ?Sized> fmt::Debug for PiMutex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PiMutex").field("owner", &self.lock.owner()).finish_non_exhaustive()
    }
}

/// Holds a [`PiMutex`] until it is dropped.
#[must_use = "the lock is released at once if the guard is not kept"]
pub struct PiGuard<'a, T: ?Sized> {
    mutex: &'a PiMutex<T>,
    /// The kernel lets only the holder unlock, so a guard cannot be sent.
    same_thread: PhantomData<*const ()>,
}

impl<T: ?Sized> Deref for PiGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the guard holds the lock.
        unsafe { &*self.mutex.value.get() }
    }
}

impl<T: ?Sized> DerefMut for PiGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the guard holds the lock, and is borrowed exclusively.
        unsafe { &mut *self.mutex.value.get() }
    }
}

impl<T: ?Sized> Drop for PiGuard<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.mutex.lock.release(thread_id());
    }
}

#[cold]
fn acquire_contended(lock: &Lock) {
    let me = thread_id();
    assert!(lock.owner() != me, "the thread holds this lock already");
    for _ in 0..SPINS {
        if lock.try_acquire(me) {
            return;
        }
        hint::spin_loop();
    }
    lock.acquire(me, Waiting::current());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn excludes_other_threads() {
        let total = PiMutex::new(0);
        std::thread::scope(|threads| {
            for _ in 0..4 {
                threads.spawn(|| (0..2000).for_each(|_| *total.lock() += 1));
            }
        });
        assert_eq!(total.into_inner(), 8000);
    }

    #[test]
    fn try_lock_fails_while_held() {
        let mutex = PiMutex::new(());
        let guard = mutex.lock();
        assert!(mutex.try_lock().is_none());
        drop(guard);
        assert!(mutex.try_lock().is_some());
    }
}
