//! `System.arraycopy`, which works in slices so that a long copy never delays the collector.

use std::convert::Infallible;

use trestle_barriers::object::{ARRAY_DATA_OFFSET, REF_SIZE};
use trestle_classlib::descriptor::Type;
use trestle_gc::Mutator;
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

exports! {
    JVM_ArrayCopy(system, source, from, target, to, length) =>
        |t: &Thread, _: Word, source: Obj, from: i32, target: Obj, to: i32, length: i32| {
            array_copy(t, source, from, target, to, length)
        };
}

/// An array and an index in it.
type Position<'t> = (Obj<'t>, usize);

/// `System.arraycopy`.
#[inline]
pub fn array_copy(t: &Thread, source: Obj, from: i32, target: Obj, to: i32, length: i32) -> Result<()> {
    let (source_hub, target_hub) = (source.hub(), target.hub());
    let ty = source_hub.element_type();
    if !source_hub.shape.is_array() || !target_hub.shape.is_array() || ty != target_hub.element_type() {
        return Err(refuse_types(t, source.class(), target.class()));
    }
    let fits = |array: Obj, start: i32| start as usize + length as usize <= array.len(t);
    if (from | to | length) < 0 || !fits(source, from) || !fits(target, to) {
        return Err(refuse_bounds(t, (source, from), (target, to), length));
    }

    let (source, target, count) = ((source, from as usize), (target, to as usize), length as usize);
    if !ty.is_reference() {
        copy_primitives(t, source, target, count, source_hub.shape.element_shift());
        Ok(())
    } else if source_hub.is_subtype_of(target_hub) {
        copy_references(t, source, target, count)
    } else {
        copy_checking_each(t, source, target, count)
    }
}

#[inline]
fn copy_primitives(t: &Thread, (source, from): Position, (target, to): Position, count: usize, shift: u32) {
    let [from, to] = [from, to].map(|index| ARRAY_DATA_OFFSET + (index << shift));
    let Ok(()) = t.mutator.in_slices(count << shift, from < to, |part| {
        // SAFETY: both arrays are rooted, and the caller has checked their types and bounds.
        unsafe {
            t.mutator.copy_bytes(source.raw(), from + part.start, target.raw(), to + part.start, part.len())
        };
        Ok::<(), Infallible>(())
    });
}

#[inline]
fn copy_references(t: &Thread, (source, from): Position, (target, to): Position, count: usize) -> Result<()> {
    t.mutator.in_slices(count * REF_SIZE, source == target && from < to, |part| {
        let (done, count) = (part.start / REF_SIZE, part.len() / REF_SIZE);
        let offset = |index: usize| ARRAY_DATA_OFFSET + (index + done) * REF_SIZE;
        // SAFETY: both arrays are rooted, and the caller has checked their types and bounds.
        let copied =
            unsafe { t.mutator.copy_refs(source.raw(), offset(from), target.raw(), offset(to), count) };
        // Going one by one finds the reference that the rules refused, for the error's message.
        copied.or_else(|_| copy_checking_each(t, (source, from + done), (target, to + done), count))
    })
}

/// Copies references in ascending order, up to the first that the target's type or area refuses.
pub(super) fn copy_checking_each(
    t: &Thread,
    (source, from): Position,
    (target, to): Position,
    count: usize,
) -> Result<()> {
    for done in 0..count {
        if (done + 1) % (Mutator::SLICE_BYTES / REF_SIZE) == 0 {
            t.mutator.poll();
        }
        let element = source.read_element(t, (from + done) as i32)?.reference();
        // SAFETY: it has just been read from a live array.
        if unsafe { Obj::held_elsewhere(element) }
            .is_some_and(|element| !target.hub().can_hold(element.hub()))
        {
            return Err(refuse_element(t, source.class(), target.class()));
        }
        // SAFETY: the offset is that of an element, which may hold the value.
        unsafe { target.store_ref(t, target.element_offset(t, (to + done) as i32)?, element) }?;
    }
    Ok(())
}

/// How HotSpot's messages name the elements of an array.
fn elements_of(array: &Class) -> &'static str {
    match array.hub().element_type() {
        Type::Reference => "object array",
        primitive => primitive.name(),
    }
}

#[cold]
fn refuse_types(t: &Thread, source: &Class, target: &Class) -> Thrown {
    let problem = if !source.is_array() {
        format!("source type {source} is not an array")
    } else if !target.is_array() {
        format!("destination type {target} is not an array")
    } else {
        format!("type mismatch: can not copy {}[] into {}[]", elements_of(source), elements_of(target))
    };
    t.throw(Exception::ArrayStore, format_args!("arraycopy: {problem}"))
}

#[cold]
fn refuse_bounds(t: &Thread, (source, from): (Obj, i32), (target, to): (Obj, i32), length: i32) -> Thrown {
    let outside = |which: &str, index: i64, array: Obj| {
        format!("{which} index {index} out of bounds for {}[{}]", elements_of(array.class()), array.len(t))
    };
    let end = |start: i32| i64::from(start) + i64::from(length);
    let problem = if from < 0 {
        outside("source", from.into(), source)
    } else if to < 0 {
        outside("destination", to.into(), target)
    } else if length < 0 {
        format!("length {length} is negative")
    } else if end(from) as usize > source.len(t) {
        outside("last source", end(from), source)
    } else {
        outside("last destination", end(to), target)
    };
    t.throw(Exception::ArrayIndexOutOfBounds, format_args!("arraycopy: {problem}"))
}

#[cold]
fn refuse_element(t: &Thread, source: &Class, target: &Class) -> Thrown {
    let [from, to] = [source, target].map(|array| array.component().expect("checked to be an array"));
    let problem = if to.is_subtype_of(from) {
        format!(
            "element type mismatch: can not cast one of the elements of {from}[] to the type of the \
             destination array, {to}"
        )
    } else {
        format!("type mismatch: can not copy {from}[] into {to}[]")
    };
    t.throw(Exception::ArrayStore, format_args!("arraycopy: {problem}"))
}
