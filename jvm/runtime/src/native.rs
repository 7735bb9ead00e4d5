//! How a Rust function becomes a native method.
//!
//! A native is an ordinary function `fn(&Thread, A, B, …) -> R` or `-> Result<R>`, with [`FromWord`]
//! parameters and an [`IntoWord`] result. One line in [`builtins!`] declares it. It runs in a
//! root scope of its own.

use trestle_classlib::mutf8::Mutf8;

use crate::exception::Result;
use crate::heap::FromWord;
use crate::thread::Thread;
use crate::value::{IntoWord, Word};

/// A native method that the VM binds by itself and calls directly, without the cost of JNI.
pub struct Builtin {
    /// The class of the boot loader that declares it, in internal form.
    pub class: &'static str,
    /// The method's name.
    pub name: &'static str,
    /// The method's descriptor; empty to match any.
    pub descriptor: &'static str,
    /// Takes the receiver, if there is one, and the arguments, which must be those of a call of the method.
    pub function: unsafe fn(&Thread, &[Word]) -> Result<Word>,
}

impl Builtin {
    /// Whether it is for the method of its class that has this name and descriptor.
    pub fn implements(&self, name: &Mutf8, descriptor: &Mutf8) -> bool {
        name == self.name && (self.descriptor.is_empty() || descriptor == self.descriptor)
    }
}

/// Makes a `&[Builtin]`. A method's descriptor is needed only to tell overloads apart. A function may leave
/// out trailing parameters.
///
/// ```text
/// builtins! {
///     "java/lang/Object" {
///         "hashCode" => identity_hash,
///         "wait" "(J)V" => wait,
///     }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __builtins {
    ($($class:literal { $($name:literal $($descriptor:literal)? => $function:expr),* $(,)? })*) => {
        &[$($($crate::native::Builtin {
            class: $class,
            name: $name,
            descriptor: concat!($($descriptor)?),
            function: |t, arguments| {
                // SAFETY: the function's parameters stand for the method's.
                t.scope(|t| unsafe { $crate::native::Native::apply($function, t, arguments, |_, word| word) })
            },
        },)*)*]
    };
}
#[doc(inline)]
pub use __builtins as builtins;

/// What a native may return: a value, or a value unless it throws.
pub trait Outcome {
    /// Whether the value is a reference.
    const IS_REFERENCE: bool;

    /// Converts the value.
    fn into_result(self) -> Result<Word>;
}

impl<T: IntoWord> Outcome for T {
    const IS_REFERENCE: bool = T::IS_REFERENCE;

    #[inline(always)]
    fn into_result(self) -> Result<Word> {
        Ok(self.into_word())
    }
}

impl<T: IntoWord> Outcome for Result<T> {
    const IS_REFERENCE: bool = T::IS_REFERENCE;

    #[inline(always)]
    fn into_result(self) -> Result<Word> {
        self.map(T::into_word)
    }
}

/// A function that can be called with Java values. `Parameters` only tells the implementations apart.
pub trait Native<'t, Parameters> {
    /// What the function returns.
    type Outcome: Outcome;

    /// Converts `arguments` and calls the function. References pass through `resolve` first.
    ///
    /// # Safety
    /// Each argument then suits its parameter, as for [`FromWord::from_word`].
    unsafe fn apply(
        self,
        t: &'t Thread,
        arguments: &[Word],
        resolve: fn(&Thread, Word) -> Word,
    ) -> Result<Word>;
}

macro_rules! natives_of_each_arity {
    ($([$($type:ident $index:literal)*])*) => {$(
        impl<'t, Function, R: Outcome, $($type: FromWord<'t>),*> Native<'t, ($($type,)*)> for Function
        where
            Function: FnOnce(&'t Thread, $($type),*) -> R,
        {
            type Outcome = R;

            #[inline(always)]
            #[allow(unused_variables, reason = "a function may have no parameters")]
            unsafe fn apply(
                self,
                t: &'t Thread,
                arguments: &[Word],
                resolve: fn(&Thread, Word) -> Word,
            ) -> Result<Word> {
                self(t, $({
                    let word = arguments[$index];
                    // SAFETY: the caller's promise.
                    unsafe { $type::from_word(t, if $type::IS_REFERENCE { resolve(t, word) } else { word }) }?
                }),*)
                .into_result()
            }
        }
    )*};
}

natives_of_each_arity! {
    []
    [A 0]
    [A 0 B 1]
    [A 0 B 1 C 2]
    [A 0 B 1 C 2 D 3]
    [A 0 B 1 C 2 D 3 E 4]
    [A 0 B 1 C 2 D 3 E 4 F 5]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8]
}

/// The body of a native whose job does not exist in this VM, such as `registerNatives` for builtins.
pub fn nothing_to_do(_: &Thread) {}
