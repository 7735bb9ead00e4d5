//! Java values as the VM passes them around.

use trestle_barriers::Ref;

/// One Java value of any type; the type is known from elsewhere.
///
/// Types narrower than `long` are read from the low half alone, as an `int` or as the bits of a `float`.
/// A reference in a word is not rooted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Word(pub u64);

impl Word {
    /// Zero, false and null; also what a `void` method returns.
    pub const ZERO: Word = Word(0);

    /// The value as an `int`.
    #[inline(always)]
    pub fn int(self) -> i32 {
        self.0 as i32
    }

    /// The value as a `long`.
    #[inline(always)]
    pub fn long(self) -> i64 {
        self.0 as i64
    }

    /// The value as a `float`.
    #[inline(always)]
    pub fn float(self) -> f32 {
        f32::from_bits(self.0 as u32)
    }

    /// The value as a `double`.
    #[inline(always)]
    pub fn double(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// The value as a reference.
    #[inline(always)]
    pub fn reference(self) -> Ref {
        Ref::from_address(self.0 as usize)
    }
}

/// A Rust type that stands for a Java value on its way into Java.
pub trait IntoWord {
    /// Whether the word is a reference, which native callers must receive as a handle.
    const IS_REFERENCE: bool = false;

    /// Converts the value.
    fn into_word(self) -> Word;
}

/// Makes the arguments of a call from values of any [`IntoWord`] types.
#[doc(hidden)]
#[macro_export]
macro_rules! __args {
    ($($value:expr),* $(,)?) => {
        &[$($crate::value::IntoWord::into_word($value)),*]
    };
}
#[doc(inline)]
pub use __args as args;
