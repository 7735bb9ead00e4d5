//! Text on its way between natives and their callers.

use std::ffi::{CStr, c_char};

use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::{FromWord, strings};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use crate::known;

/// A `const char *` parameter of a `JVM_*` function, which may be null. No builtin may have one.
#[derive(Clone, Copy)]
pub struct CText<'t>(pub Option<&'t Mutf8>);

impl<'t> FromWord<'t> for CText<'t> {
    unsafe fn from_word(_: &'t Thread, word: Word) -> Result<Self> {
        let start = word.0 as *const c_char;
        // SAFETY: the JDK's libraries pass terminated strings that outlive the call.
        Ok(CText((!start.is_null()).then(|| Mutf8::new(unsafe { CStr::from_ptr(start) }.to_bytes()))))
    }
}

/// Makes a `String[]`.
pub fn string_array(t: &Thread, texts: impl IntoIterator<Item: AsRef<str>>) -> Result<Obj<'_>> {
    known::string::CLASS.array_of(t, texts.into_iter().map(|text| strings::new(t, text.as_ref())))
}

/// Makes a string from a name that a class file may lack.
pub fn optional_string<'t>(t: &'t Thread, text: Option<&Mutf8>) -> Result<Option<Obj<'t>>> {
    text.map(|text| strings::from_mutf8(t, text)).transpose()
}
