//! Arrays.
//!
//! `Get…ArrayElements` gives a copy, as programs tested on HotSpot may count on. A critical section gets the
//! elements themselves.

use std::ops::Range;

use jni_sys::{JNI_ABORT, JNI_COMMIT};
use trestle_barriers::Ref;
use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_classlib::descriptor::Type;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use super::{lend, report_copy, within};

pub fn length(t: &Thread, array: Obj) -> usize {
    array.len(t)
}

pub fn new(t: &Thread, element: Type, length: i32) -> Result<Ref> {
    t.new_array(Class::primitive_array(element), length).map(Obj::raw)
}

pub fn new_objects<'t>(t: &'t Thread, length: i32, element: &Class, initial: Option<Obj>) -> Result<Obj<'t>> {
    element.initialise(t)?;
    let array = t.new_array(element.array_class(t)?, length)?;
    for index in (0..length).filter(|_| initial.is_some()) {
        set_object(t, array, index, initial)?;
        t.mutator.poll();
    }
    Ok(array)
}

pub fn get_object(t: &Thread, array: Obj, index: i32) -> Result<Ref> {
    array.read_element(t, index).map(|element| element.reference())
}

pub fn set_object(t: &Thread, array: Obj, index: i32, value: Option<Obj>) -> Result<()> {
    array.element_offset(t, index)?;
    if let Some(value) = value.filter(|&value| !array.hub().can_hold(value.hub())) {
        let (class, element) = (value.class(), array.class().element());
        let message = format_args!("type mismatch: can not store {class} to {element}[{index}]");
        return Err(t.throw(Exception::ArrayStore, message));
    }
    array.write_element(t, index, value)
}

pub fn elements(t: &Thread, array: Obj, is_copy: *mut bool) -> Result<*const u8> {
    let copy = lend(t, array.len(t) * array.hub().element_type().size(), is_copy)?;
    transfer(t, array, 0..array.len(t), copy, Direction::Out);
    Ok(copy)
}

pub fn release_elements(t: &Thread, array: Obj, copy: *mut u8, mode: i32) {
    if mode != JNI_ABORT {
        transfer(t, array, 0..array.len(t), copy, Direction::In);
    }
    if mode != JNI_COMMIT {
        // SAFETY: native code passes what `elements` gave it.
        unsafe { trestle_os::malloc::free(copy.cast()) };
    }
}

pub fn critical(t: &Thread, array: Obj, is_copy: *mut bool) -> *const u8 {
    report_copy(is_copy, false);
    // SAFETY: the handle roots the array.
    unsafe { t.mutator.pin(array.raw()) }.wrapping_add(ARRAY_DATA_OFFSET)
}

pub fn release_critical(t: &Thread, array: Obj) {
    t.mutator.unpin(array.raw());
}

pub fn get_region(t: &Thread, array: Obj, start: i32, count: i32, target: *mut u8) -> Result<()> {
    region(t, array, start, count).map(|elements| transfer(t, array, elements, target, Direction::Out))
}

pub fn set_region(t: &Thread, array: Obj, start: i32, count: i32, source: *mut u8) -> Result<()> {
    region(t, array, start, count).map(|elements| transfer(t, array, elements, source, Direction::In))
}

fn region(t: &Thread, array: Obj, start: i32, count: i32) -> Result<Range<usize>> {
    let (length, end) = (array.len(t), i64::from(start) + i64::from(count));
    within(start, count, length).ok_or_else(|| match count {
        ..0 => t.throw(Exception::ArrayIndexOutOfBounds, format_args!("Length {count} is negative")),
        _ => t.throw(
            Exception::ArrayIndexOutOfBounds,
            format_args!("Array region {start}..{end} out of bounds for length {length}"),
        ),
    })
}

#[derive(Clone, Copy)]
enum Direction {
    /// From the array to native memory.
    Out,
    /// From native memory to the array.
    In,
}

/// Copies elements that exist, in slices between which the collector can have its turn.
fn transfer(t: &Thread, array: Obj, elements: Range<usize>, native: *mut u8, direction: Direction) {
    let ty = array.hub().element_type();
    assert!(!ty.is_reference(), "native code passed an array of objects for one of primitives");
    let first = ARRAY_DATA_OFFSET + elements.start * ty.size();
    let Ok(()) = t.mutator.in_slices::<std::convert::Infallible>(elements.len() * ty.size(), false, |part| {
        let (inside, outside) = ((array.raw(), first + part.start), (Ref::NULL, native.addr() + part.start));
        let (from, to) = match direction {
            Direction::Out => (inside, outside),
            Direction::In => (outside, inside),
        };
        // SAFETY: the elements exist, and native code passes room for as many.
        unsafe { t.mutator.copy_bytes(from.0, from.1, to.0, to.1, part.len()) };
        Ok(())
    });
}
