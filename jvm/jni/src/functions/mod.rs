//! The JNI functions, in the groups of the specification.
//!
//! Native code is trusted as the specification says: its pointers are valid and its ids fit their objects.
//! [`super::table`] is the only caller of these functions.

pub mod arrays;
pub mod buffers;
pub mod calls;
pub mod classes;
pub mod exceptions;
pub mod members;
pub mod references;
pub mod strings;

use std::ffi::{CStr, c_char};
use std::ops::Range;

use jni_sys::{JNI_ERR, JNI_OK};
use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::class::{Field, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::heap::FromWord;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

/// A C string in modified UTF-8, or null.
pub struct Text<'t>(pub Option<&'t Mutf8>);

impl<'t> Text<'t> {
    /// # Safety
    /// `start` is null, or a C string that lasts for `'t`.
    pub unsafe fn at(start: *const c_char) -> Text<'t> {
        // SAFETY: by this function's contract.
        Text((!start.is_null()).then(|| Mutf8::new(unsafe { CStr::from_ptr(start) }.to_bytes())))
    }

    fn or_empty(&self) -> &'t Mutf8 {
        self.0.unwrap_or(Mutf8::ascii(""))
    }
}

impl<'t> FromWord<'t> for Text<'t> {
    unsafe fn from_word(_: &'t Thread, word: Word) -> Result<Self> {
        // SAFETY: only JNI functions take this type, where the specification has a C string.
        Ok(unsafe { Text::at(word.0 as *const c_char) })
    }
}

/// A `jmethodID` or a `jfieldID`.
pub struct Id<'t, T>(&'t T);
type MethodId<'t> = Id<'t, Method>;
type FieldId<'t> = Id<'t, Field>;

impl<T> IntoWord for Id<'_, T> {
    fn into_word(self) -> Word {
        std::ptr::from_ref(self.0).into_word()
    }
}

impl<'t, T> FromWord<'t> for Id<'t, T> {
    unsafe fn from_word(t: &Thread, word: Word) -> Result<Self> {
        // SAFETY: native code passes an id that it was given, while its class is loaded.
        t.non_null(unsafe { (word.0 as *const T).as_ref() }).map(Id)
    }
}

/// The result of a function that reports an exception by its return value too.
fn status(result: Result<()>) -> i32 {
    result.map_or(JNI_ERR, |()| JNI_OK)
}

/// The `count` positions from `start`, if a sequence of `length` has them.
fn within(start: i32, count: i32, length: usize) -> Option<Range<usize>> {
    let (start, count) = (usize::try_from(start).ok()?, usize::try_from(count).ok()?);
    (start + count <= length).then_some(start..start + count)
}

/// Memory that native code gives back through a `Release…` function. Sets that function's `isCopy` flag.
fn lend(t: &Thread, bytes: usize, is_copy: *mut bool) -> Result<*mut u8> {
    report_copy(is_copy, true);
    // SAFETY: `malloc` takes any size.
    let memory = unsafe { trestle_os::malloc::malloc(bytes.max(1)) };
    if memory.is_null() {
        return Err(
            t.throw(Exception::OutOfMemory, format_args!("no native memory for a copy of {bytes} bytes"))
        );
    }
    Ok(memory.cast())
}

fn report_copy(is_copy: *mut bool, copied: bool) {
    if !is_copy.is_null() {
        // SAFETY: native code passes null or the address of a `jboolean`.
        unsafe { is_copy.write(copied) };
    }
}
