//! How a Rust function becomes one of the `JVM_*` functions, which the JDK's libraries call.

use trestle_runtime::exception::Result;
use trestle_runtime::heap::globals;
use trestle_runtime::native::{Native, Outcome};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::IntoWord;

use crate::env::Env;

#[doc(hidden)]
pub use {jni_sys::JNIEnv, trestle_runtime::value::Word};

/// Exports functions of the `JVM_*` interface whose first parameter is a `JNIEnv`. Each line names the C
/// parameters after that one, none of which may be floating-point; the Rust function takes the same, or
/// leaves out trailing ones.
///
/// ```text
/// exports! {
///     JVM_IHashCode(object) => identity_hash;
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __exports {
    ($($symbol:ident($($parameter:ident),*) => $function:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(
            env: *mut $crate::export::JNIEnv,
            $($parameter: $crate::export::Word),*
        ) -> $crate::export::Word {
            // SAFETY: the JDK's libraries pass the calling thread's own environment, and what the function takes.
            unsafe {
                $crate::export::enter_export(env, &|t| {
                    $crate::export::apply_export($function, t, &[$($parameter),*])
                })
            }
        }
    )*};
}

#[doc(inline)]
pub use __exports as exports;

/// The result of an exported function, and whether it is a reference.
type Exported = (Result<Word>, bool);

/// Calls `function` with arguments from C, whose references are JNI handles.
///
/// # Safety
/// The arguments suit the function's parameters.
#[inline(always)]
pub unsafe fn apply_export<'t, P, F: Native<'t, P>>(
    function: F,
    t: &'t Thread,
    arguments: &[Word],
) -> Exported {
    let resolve = |t: &Thread, handle: Word| globals::resolve(t, handle.0 as usize).into_word();
    // SAFETY: the caller's promise.
    (unsafe { function.apply(t, arguments, resolve) }, F::Outcome::IS_REFERENCE)
}

/// Leaves native code, runs `body`, and returns its result as C expects it: a reference as a local handle,
/// and zero if an exception is pending.
///
/// # Safety
/// `env` must be the calling thread's JNI environment.
pub unsafe fn enter_export(env: *mut JNIEnv, body: &dyn Fn(&Thread) -> Exported) -> Word {
    // SAFETY: passed on to the caller.
    let t = unsafe { Env::thread(env) };
    t.unblocked(|| {
        let (result, is_reference) = t.scope(body);
        let word = result.unwrap_or(Word::ZERO);
        if is_reference {
            // SAFETY: no safepoint has come since the function returned it.
            unsafe { t.root(word.reference()) };
        }
        word
    })
}
