//! Loads and stores of primitives. An offset counts bytes from the start of the object.

use std::sync::atomic::Ordering::{self, Relaxed, SeqCst};
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicU64};

use trestle_barriers::object::ARRAY_LENGTH_OFFSET;
use trestle_barriers::{Ref, RegionId};

use super::Mutator;
use crate::Shape;
use crate::object::Layout;

/// A type that fields and array elements can have, other than a reference.
///
/// # Safety
/// Each method needs `at` to be valid for the access, and aligned.
#[expect(clippy::missing_safety_doc, reason = "the methods share one contract")]
pub trait Primitive: Copy {
    /// Loads atomically.
    unsafe fn load(at: *mut u8, order: Ordering) -> Self;
    /// Stores atomically.
    unsafe fn store(self, at: *mut u8, order: Ordering);
    /// Stores atomically, and returns what was there.
    unsafe fn swap(self, at: *mut u8) -> Self;
    /// Stores if the bits of `expected` are there, and returns what was there.
    unsafe fn compare_exchange(self, at: *mut u8, expected: Self) -> Self;
}

macro_rules! primitives {
    ($($atomic:ty, $bits:ty: $($type:ty)+;)+) => {$($(
        impl Primitive for $type {
            #[inline]
            unsafe fn load(at: *mut u8, order: Ordering) -> Self {
                // SAFETY: the trait's contract.
                Self::from_ne_bytes(unsafe { &*at.cast::<$atomic>() }.load(order).to_ne_bytes())
            }

            #[inline]
            unsafe fn store(self, at: *mut u8, order: Ordering) {
                // SAFETY: the trait's contract.
                unsafe { &*at.cast::<$atomic>() }.store(<$bits>::from_ne_bytes(self.to_ne_bytes()), order);
            }

            #[inline]
            unsafe fn swap(self, at: *mut u8) -> Self {
                let new = <$bits>::from_ne_bytes(self.to_ne_bytes());
                // SAFETY: the trait's contract.
                Self::from_ne_bytes(unsafe { &*at.cast::<$atomic>() }.swap(new, SeqCst).to_ne_bytes())
            }

            #[inline]
            unsafe fn compare_exchange(self, at: *mut u8, expected: Self) -> Self {
                let [old, new] = [expected, self].map(|value| <$bits>::from_ne_bytes(value.to_ne_bytes()));
                // SAFETY: the trait's contract.
                let outcome = unsafe { &*at.cast::<$atomic>() }.compare_exchange(old, new, SeqCst, SeqCst);
                Self::from_ne_bytes(outcome.unwrap_or_else(|found| found).to_ne_bytes())
            }
        }
    )+)+};
}

primitives! {
    AtomicU8, u8: i8 u8;
    AtomicU16, u16: i16 u16;
    AtomicU32, u32: i32 u32 f32;
    AtomicU64, u64: i64 u64 f64 usize;
}

/// None of these is a safepoint.
///
/// # Safety
/// `object` is live and has a primitive of the type in question at `offset`. Or it is null, and `offset` is
/// the address of one.
#[expect(clippy::missing_safety_doc, reason = "the methods share one contract")]
impl Mutator {
    /// The address that `object`'s offsets count from. It is good for reading until the next safepoint or
    /// synchronising action. To write, use [`write`](Self::write).
    #[inline]
    pub unsafe fn body(&self, object: Ref) -> *mut u8 {
        if self.layout != Layout::Direct && !object.is_null() {
            // SAFETY: the caller's promise.
            return unsafe { self.layout.body(object) } as *mut u8;
        }
        object.address() as *mut u8
    }

    /// The address that `object`'s offsets count from, if the object is never moved or write-protected.
    /// Native code and system calls can then read and write primitives there.
    #[inline]
    pub unsafe fn fixed_body(&self, object: Ref) -> Option<*mut u8> {
        let is_left_alone = self.layout == Layout::Direct && !self.heap.cars.are_protectable();
        let is_fixed = is_left_alone || object.region() != RegionId::HEAP;
        // SAFETY: the caller's promise.
        is_fixed.then(|| unsafe { self.body(object) })
    }

    /// Lets `write` change the `bytes` at `offset`, whose address it is given. The object does not move
    /// meanwhile, so `write` must be brief and reach no safepoint.
    #[inline]
    pub unsafe fn write<R>(
        &self,
        object: Ref,
        offset: usize,
        bytes: usize,
        write: impl FnOnce(*mut u8) -> R,
    ) -> R {
        if self.layout != Layout::Direct {
            // SAFETY: the caller's promise.
            return unsafe { self.write_behind_handle(object, offset, bytes, write) };
        }
        write(object.address().wrapping_add(offset) as *mut u8)
    }

    #[cold]
    #[inline(never)]
    unsafe fn write_behind_handle<R>(
        &self,
        object: Ref,
        offset: usize,
        bytes: usize,
        write: impl FnOnce(*mut u8) -> R,
    ) -> R {
        if !self.orders.get().moving || object.region() != RegionId::HEAP {
            // SAFETY: the caller's promise.
            return write(unsafe { self.body(object) }.wrapping_add(offset));
        }
        let (mut write, mut result) = (Some(write), None);
        let mut once = |at| result = write.take().map(|write| write(at));
        // SAFETY: the caller's promise.
        unsafe { self.heap.plan.write_while_moving(object, offset..offset + bytes, &mut once) };
        result.expect("a plan makes the write")
    }

    /// The length of the array `object`.
    #[inline]
    pub unsafe fn array_length(&self, object: Ref) -> usize {
        // SAFETY: every array has a length there.
        unsafe { self.load::<u32>(object, ARRAY_LENGTH_OFFSET) as usize }
    }

    /// The bytes in `object`, header included.
    #[inline]
    pub unsafe fn size_of(&self, object: Ref) -> usize {
        // SAFETY: the caller's promise.
        unsafe { Shape::of(object).size_with(|| self.load(object, ARRAY_LENGTH_OFFSET)) }
    }

    /// A plain load.
    #[inline]
    pub unsafe fn load<T: Primitive>(&self, object: Ref, offset: usize) -> T {
        // SAFETY: the caller's promise.
        unsafe { T::load(self.body(object).wrapping_add(offset), Relaxed) }
    }

    /// A volatile load.
    #[inline]
    pub unsafe fn load_volatile<T: Primitive>(&self, object: Ref, offset: usize) -> T {
        // SAFETY: the caller's promise.
        unsafe { T::load(self.body(object).wrapping_add(offset), SeqCst) }
    }

    /// A plain store.
    #[inline]
    pub unsafe fn store<T: Primitive>(&self, object: Ref, offset: usize, value: T) {
        // SAFETY: the caller's promise.
        unsafe { self.write(object, offset, size_of::<T>(), move |at| value.store(at, Relaxed)) }
    }

    /// A volatile store.
    #[inline]
    pub unsafe fn store_volatile<T: Primitive>(&self, object: Ref, offset: usize, value: T) {
        // SAFETY: the caller's promise.
        unsafe { self.write(object, offset, size_of::<T>(), move |at| value.store(at, SeqCst)) }
    }

    /// Stores `value`, and returns what was there.
    #[inline]
    pub unsafe fn swap<T: Primitive>(&self, object: Ref, offset: usize, value: T) -> T {
        // SAFETY: the caller's promise.
        unsafe { self.write(object, offset, size_of::<T>(), move |at| value.swap(at)) }
    }

    /// Stores `value` if the bits of `expected` are there, and returns what was there.
    #[inline]
    pub unsafe fn compare_exchange<T: Primitive>(
        &self,
        object: Ref,
        offset: usize,
        expected: T,
        value: T,
    ) -> T {
        // SAFETY: the caller's promise.
        unsafe { self.write(object, offset, size_of::<T>(), move |at| value.compare_exchange(at, expected)) }
    }
}
