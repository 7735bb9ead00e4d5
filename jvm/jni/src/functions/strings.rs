//! Strings. Native code always gets a copy, since the class library may store one byte a character.

use std::slice;

use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::{Text, lend, within};

pub fn new(t: &Thread, units: *const u16, count: i32) -> Result<Obj<'_>> {
    let units = match usize::try_from(count) {
        // SAFETY: native code passes that many characters.
        Ok(count @ 1..) => unsafe { slice::from_raw_parts(units, count) },
        _ => &[],
    };
    strings::from_utf16(t, units.iter().copied())
}

pub fn new_utf<'t>(t: &'t Thread, text: Text) -> Result<Option<Obj<'t>>> {
    text.0.map(|text| strings::from_mutf8(t, text)).transpose()
}

pub fn length(t: &Thread, string: Obj) -> usize {
    strings::length(t, string)
}

pub fn utf_length(t: &Thread, string: Obj) -> usize {
    strings::to_mutf8(t, string).len()
}

pub fn chars(t: &Thread, string: Obj, is_copy: *mut bool) -> Result<*const u16> {
    lend_terminated(t, &strings::to_utf16(t, string), is_copy)
}

pub fn utf_chars(t: &Thread, string: Obj, is_copy: *mut bool) -> Result<*const u8> {
    lend_terminated(t, strings::to_mutf8(t, string).as_bytes(), is_copy)
}

pub fn release(_: &Thread, _string: Word, copy: *mut std::ffi::c_void) {
    // SAFETY: native code passes what `chars` or `utf_chars` gave it.
    unsafe { trestle_os::malloc::free(copy) };
}

pub fn region(t: &Thread, string: Obj, start: i32, count: i32, target: *mut u16) -> Result<()> {
    let units = part(t, string, start, count)?;
    if !units.is_empty() {
        // SAFETY: native code passes room for the characters that it asks for.
        unsafe { target.copy_from_nonoverlapping(units.as_ptr(), units.len()) };
    }
    Ok(())
}

pub fn utf_region(t: &Thread, string: Obj, start: i32, count: i32, target: *mut u8) -> Result<()> {
    let text = Mutf8::from_utf16(part(t, string, start, count)?);
    if !target.is_null() {
        // SAFETY: native code passes room for the bytes and, as it must on HotSpot, for a zero after them.
        unsafe { write_terminated(text.as_bytes(), target) };
    }
    Ok(())
}

fn part(t: &Thread, string: Obj, start: i32, count: i32) -> Result<Vec<u16>> {
    let range = within(start, count, strings::length(t, string));
    let range = range.ok_or_else(|| t.throw_bare(Exception::StringIndexOutOfBounds))?;
    Ok(strings::part_to_utf16(t, string, range))
}

fn lend_terminated<T: Default>(t: &Thread, text: &[T], is_copy: *mut bool) -> Result<*const T> {
    let copy = lend(t, size_of_val(text) + size_of::<T>(), is_copy)?.cast();
    // SAFETY: the new memory has room for one more element than the text.
    unsafe { write_terminated(text, copy) };
    Ok(copy)
}

/// # Safety
/// `target` has room for `text` and one element more.
unsafe fn write_terminated<T: Default>(text: &[T], target: *mut T) {
    // SAFETY: by this function's contract.
    unsafe {
        target.copy_from_nonoverlapping(text.as_ptr(), text.len());
        target.add(text.len()).write(T::default());
    }
}
