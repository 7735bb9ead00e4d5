//! The one door to the fields of objects. Every reference that the VM loads or stores passes through here, and
//! so through the barriers.
//!
//! These take a bare offset. Most code goes through a `Field`, a known field or an array's index, which check it.

use trestle_barriers::{Ref, Violation};
use trestle_classlib::descriptor::Type;
use trestle_gc::Primitive;

use crate::exception::Result;
use crate::handle::Obj;
use crate::known::reference::REFERENT;
use crate::thread::Thread;
use crate::value::{IntoWord, Word};
use crate::vm::vm;

/// How an access is ordered with other threads' accesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As for an ordinary field.
    Plain,
    /// As for a volatile field.
    Volatile,
}

impl Obj<'_> {
    /// `System.identityHashCode`: 31 bits, and never zero.
    #[inline]
    pub fn identity_hash(self) -> i32 {
        ((vm().heap.identity(self.raw()) >> 33) as i32).max(1)
    }
}

/// # Safety
/// The offset is that of a field of the object's class or of an element within the array's length, and the access has
/// that field's or element's type. A reference that is stored is null or alive, and fits the field.
#[expect(clippy::missing_safety_doc, reason = "the methods share one contract")]
impl Obj<'_> {
    /// The address that the access layer needs, after a check of the offset in debug builds.
    #[inline(always)]
    fn holding<T>(self, t: &Thread, offset: usize) -> Ref {
        // SAFETY: the handle keeps the object alive.
        debug_assert!(offset + size_of::<T>() <= unsafe { t.mutator.size_of(self.raw()) });
        self.raw()
    }

    /// Loads a primitive.
    #[inline(always)]
    pub unsafe fn load<T: Primitive>(self, t: &Thread, offset: usize) -> T {
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        unsafe { t.mutator.load(self.holding::<T>(t, offset), offset) }
    }

    /// Stores a primitive.
    #[inline(always)]
    pub unsafe fn store<T: Primitive>(self, t: &Thread, offset: usize, value: T) {
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        unsafe { t.mutator.store(self.holding::<T>(t, offset), offset, value) }
    }

    /// Loads a primitive in either order.
    #[inline(always)]
    pub unsafe fn load_in<T: Primitive>(self, t: &Thread, offset: usize, order: Order) -> T {
        match order {
            // SAFETY: the caller's promise.
            Order::Plain => unsafe { self.load(t, offset) },
            // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
            Order::Volatile => unsafe { t.mutator.load_volatile(self.holding::<T>(t, offset), offset) },
        }
    }

    /// Stores a primitive in either order.
    #[inline(always)]
    pub unsafe fn store_in<T: Primitive>(self, t: &Thread, offset: usize, value: T, order: Order) {
        match order {
            // SAFETY: the caller's promise.
            Order::Plain => unsafe { self.store(t, offset, value) },
            // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
            Order::Volatile => unsafe {
                t.mutator.store_volatile(self.holding::<T>(t, offset), offset, value)
            },
        }
    }

    /// Loads a reference, without rooting it. A strict no-heap thread gets `MemoryAccessError` for the heap.
    #[inline(always)]
    pub unsafe fn load_ref(self, t: &Thread, offset: usize) -> Result<Ref> {
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        let loaded = unsafe { t.mutator.load_ref(self.holding::<Ref>(t, offset), offset) };
        loaded.map(|value| self.hand_out(t, offset, value)).or_else(|violation| {
            // SAFETY: the caller's promise.
            self.refuse(t, violation, offset, unsafe { self.load_ref_unchecked(t, offset) })
        })
    }

    /// What a program may have of the `value` found at `offset`: a referent may have been given up for dead.
    #[inline(always)]
    fn hand_out(self, t: &Thread, offset: usize, value: Ref) -> Ref {
        match self.hub().shape.strength() {
            Some(strength) if offset == REFERENT.field(t).offset => t.mutator.read_referent(value, strength),
            _ => value,
        }
    }

    /// Loads a reference for the VM's own use, without rooting it and with no barrier.
    #[inline(always)]
    pub unsafe fn load_ref_unchecked(self, t: &Thread, offset: usize) -> Ref {
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        unsafe { t.mutator.load_ref_unchecked(self.holding::<Ref>(t, offset), offset) }
    }

    /// Stores a reference. It is a safepoint only if the assignment rules refuse the store.
    #[inline(always)]
    pub unsafe fn store_ref(self, t: &Thread, offset: usize, value: Ref) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.store_ref_in(t, offset, value, Order::Plain) }
    }

    /// Stores a reference in either order.
    #[inline(always)]
    pub unsafe fn store_ref_in(self, t: &Thread, offset: usize, value: Ref, order: Order) -> Result<()> {
        let holder = self.holding::<Ref>(t, offset);
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        let stored = unsafe {
            match order {
                Order::Plain => t.mutator.store_ref(holder, offset, value),
                Order::Volatile => t.mutator.store_ref_volatile(holder, offset, value),
            }
        };
        stored.or_else(|violation| self.refuse_store(t, violation, offset, value))
    }

    /// Stores a reference atomically, and returns what was there.
    pub unsafe fn swap_ref(self, t: &Thread, offset: usize, value: Ref) -> Result<Ref> {
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        let old = unsafe { t.mutator.swap_ref(self.holding::<Ref>(t, offset), offset, value) };
        old.map(|old| self.hand_out(t, offset, old))
            .or_else(|violation| self.refuse(t, violation, offset, value))
    }

    /// Stores a reference if `expected` is there, and returns what was there.
    pub unsafe fn compare_exchange_ref(
        self,
        t: &Thread,
        offset: usize,
        expected: Ref,
        value: Ref,
    ) -> Result<Ref> {
        // SAFETY: the handle keeps the object alive, and the rest is the caller's promise.
        let old = unsafe {
            t.mutator.compare_exchange_ref(self.holding::<Ref>(t, offset), offset, expected, value)
        };
        let old = old.or_else(|violation| self.refuse(t, violation, offset, value))?;
        match self.hand_out(t, offset, old) {
            // A referent that is as good as cleared matches null.
            // SAFETY: the caller's promise.
            seen if seen != old && seen == expected => unsafe {
                self.compare_exchange_ref(t, offset, old, value)
            },
            seen => Ok(seen),
        }
    }

    /// Like [`Self::refuse`], unless the field is one of the class library's caches and has a remedy.
    #[cold]
    pub fn refuse_store(self, t: &Thread, violation: Violation, offset: usize, value: Ref) -> Result<()> {
        if vm().layers.scopes.mend_store(t, self, offset, value)? {
            Ok(())
        } else {
            self.refuse(t, violation, offset, value)
        }
    }

    /// Throws the error for an access that the rules refused.
    #[cold]
    pub fn refuse<T>(self, t: &Thread, violation: Violation, offset: usize, value: Ref) -> Result<T> {
        Err(vm().layers.scopes.refuse(t, violation, self.raw(), offset, value))
    }

    /// Loads a value of any type.
    #[inline]
    pub unsafe fn read(self, t: &Thread, offset: usize, ty: Type, order: Order) -> Result<Word> {
        // SAFETY: the caller's promise.
        Ok(unsafe {
            match ty {
                Type::Boolean | Type::Byte => self.load_in::<i8>(t, offset, order).into_word(),
                Type::Char => self.load_in::<u16>(t, offset, order).into_word(),
                Type::Short => self.load_in::<i16>(t, offset, order).into_word(),
                Type::Int | Type::Float => self.load_in::<i32>(t, offset, order).into_word(),
                Type::Long | Type::Double => self.load_in::<i64>(t, offset, order).into_word(),
                Type::Reference => self.load_ref(t, offset)?.into_word(),
                Type::Void => unreachable!("no variable is void"),
            }
        })
    }

    /// Stores a value of any type, narrowing it as the bytecodes do.
    #[inline]
    pub unsafe fn write(self, t: &Thread, offset: usize, ty: Type, value: Word, order: Order) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe {
            match ty {
                Type::Boolean => self.store_in(t, offset, value.0 as i8 & 1, order),
                Type::Byte => self.store_in(t, offset, value.0 as i8, order),
                Type::Char | Type::Short => self.store_in(t, offset, value.0 as i16, order),
                Type::Int | Type::Float => self.store_in(t, offset, value.int(), order),
                Type::Long | Type::Double => self.store_in(t, offset, value.long(), order),
                Type::Reference => self.store_ref_in(t, offset, value.reference(), order)?,
                Type::Void => unreachable!("no variable is void"),
            }
        }
        Ok(())
    }
}
