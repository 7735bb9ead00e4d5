//! Conversions between Java values and Rust types.

use trestle_barriers::{Ref, RegionId};

use crate::class::Class;
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::thread::Thread;
use crate::value::{IntoWord, Word};

/// A Rust type that stands for a Java value on its way out of Java.
pub trait FromWord<'t>: Sized {
    /// Whether the word is a reference, which native callers pass as a handle.
    const IS_REFERENCE: bool = false;

    /// Converts the value, and roots it if the type says so. Types without a null throw
    /// `NullPointerException` for one.
    ///
    /// # Safety
    /// The word is of this type. If it is a reference, that is null or alive.
    unsafe fn from_word(t: &'t Thread, word: Word) -> Result<Self>;
}

macro_rules! plain_values {
    ($($type:ty: |$value:pat_param| $into:expr, |$word:pat_param| $from:expr;)*) => {$(
        impl IntoWord for $type {
            #[inline(always)]
            fn into_word(self) -> Word {
                let $value = self;
                Word($into)
            }
        }

        impl FromWord<'_> for $type {
            #[inline(always)]
            unsafe fn from_word(_: &Thread, $word: Word) -> Result<Self> {
                Ok($from)
            }
        }
    )*};
}

plain_values! {
    (): |()| 0, |_| ();
    Word: |value| value.0, |word| word;
    bool: |value| value.into(), |word| word.0 as u8 != 0;
    u8: |value| value.into(), |word| word.0 as u8;
    i8: |value| value as u64, |word| word.0 as i8;
    u16: |value| value.into(), |word| word.0 as u16;
    i16: |value| value as u64, |word| word.0 as i16;
    i32: |value| value as u64, |word| word.int();
    i64: |value| value as u64, |word| word.long();
    usize: |value| value as u64, |word| word.0 as usize;
    f32: |value| value.to_bits().into(), |word| word.float();
    f64: |value| value.to_bits(), |word| word.double();
}

impl<T> FromWord<'_> for *const T {
    unsafe fn from_word(_: &Thread, word: Word) -> Result<Self> {
        Ok(word.0 as Self)
    }
}

impl<T> FromWord<'_> for *mut T {
    unsafe fn from_word(_: &Thread, word: Word) -> Result<Self> {
        Ok(word.0 as Self)
    }
}

impl<T> IntoWord for *const T {
    fn into_word(self) -> Word {
        Word(self as u64)
    }
}

macro_rules! reference_values {
    ($($type:ty: |$value:ident| $into:expr, |$t:pat_param, $reference:ident| $from:expr;)*) => {$(
        #[allow(clippy::extra_unused_lifetimes, clippy::needless_lifetimes, reason = "some types borrow")]
        impl<'t> IntoWord for $type {
            const IS_REFERENCE: bool = true;

            #[inline(always)]
            fn into_word(self) -> Word {
                let $value = self;
                Word($into.address() as u64)
            }
        }

        impl<'t> FromWord<'t> for $type {
            const IS_REFERENCE: bool = true;

            #[inline(always)]
            unsafe fn from_word($t: &'t Thread, word: Word) -> Result<Self> {
                let $reference = word.reference();
                // SAFETY: the caller's promise.
                #[allow(unused_unsafe, reason = "a bare reference is not rooted")]
                unsafe { $from }
            }
        }
    )*};
}

reference_values! {
    Ref: |value| value, |_, reference| Ok(reference);
    Obj<'t>: |value| value.raw(), |t, reference| t.non_null(t.root(reference));
    Option<Obj<'t>>: |value| value.map_or(Ref::NULL, Obj::raw), |t, reference| Ok(t.root(reference));
    &'t Class: |value| value.mirror(), |t, reference| {
        t.non_null(t.root(reference)).map(|mirror| Class::of_mirror(t, mirror))
    };
    Option<&'t Class>: |value| value.map_or(Ref::NULL, Class::mirror), |t, reference| {
        Ok(t.root(reference).map(|mirror| Class::of_mirror(t, mirror)))
    };
}

impl IntoWord for RegionId {
    fn into_word(self) -> Word {
        self.index().into_word()
    }
}

impl FromWord<'_> for RegionId {
    /// Zero is the number of a `MemoryArea` whose constructor has failed, or has not run.
    #[inline]
    unsafe fn from_word(t: &Thread, word: Word) -> Result<Self> {
        let area = RegionId::from_index(word.int() as usize).filter(|&area| area != RegionId::NULL);
        area.ok_or_else(|| t.throw(Exception::IllegalState, "the memory area has not been constructed"))
    }
}
