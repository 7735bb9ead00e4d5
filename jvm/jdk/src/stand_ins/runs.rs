//! How leaf functions get at runs of primitives. Each gives nothing where the leaf has to decline.

use trestle_barriers::Ref;
use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_gc::Mutator;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Primitive;
use trestle_runtime::thread::Thread;

use crate::known::KnownField;

/// The offset of `count` values of type `T` from number `start` on, if the array has them and they are few enough.
#[inline(always)]
fn locate<T>(t: &Thread, array: Obj, start: i32, count: i32) -> Option<usize> {
    let [start, bytes] = [start, count].map(|number| number as u32 as usize * size_of::<T>());
    let fits = start + bytes <= array.len(t) << array.hub().shape.element_shift();
    (fits && bytes <= Mutator::SLICE_BYTES).then_some(ARRAY_DATA_OFFSET + start)
}

/// Lets `read` look at a run of an array of primitives.
#[inline(always)]
pub(super) fn reading<T: Primitive, R>(
    t: &Thread,
    (array, start): (Option<Obj>, i32),
    count: i32,
    read: impl FnOnce(&[T]) -> Option<R>,
) -> Option<R> {
    let offset = locate::<T>(t, array?, start, count)?;
    // SAFETY: the run is inside the array, and no safepoint comes between.
    read(unsafe {
        std::slice::from_raw_parts(t.mutator.body(array?.raw()).add(offset).cast(), count as usize)
    })
}

/// Lets `write` change a run of an array of primitives, which nothing is reading.
#[inline(always)]
pub(super) fn writing<T: Primitive, R>(
    t: &Thread,
    (array, start): (Option<Obj>, i32),
    count: i32,
    write: impl FnOnce(&mut [T]) -> R,
) -> Option<R> {
    let (offset, count) = (locate::<T>(t, array?, start, count)?, count as usize);
    // SAFETY: the run is inside the array, and no safepoint comes between.
    Some(unsafe {
        t.mutator.write(array?.raw(), offset, count * size_of::<T>(), |first| {
            write(std::slice::from_raw_parts_mut(first.cast(), count))
        })
    })
}

/// A copy of `N` elements of an array.
#[inline(always)]
pub(super) fn copy_of<T: Primitive, const N: usize>(t: &Thread, run: (Option<Obj>, i32)) -> Option<[T; N]> {
    reading(t, run, N as i32, |elements| elements.try_into().ok())
}

/// Replaces elements of an array.
#[inline(always)]
pub(super) fn overwrite<T: Primitive>(t: &Thread, run: (Option<Obj>, i32), values: &[T]) -> Option<()> {
    writing(t, run, values.len() as i32, |elements| elements.copy_from_slice(values))
}

/// The object in a field of `holder`, if there is one and this thread may see it.
#[inline(always)]
pub(super) fn held_in<'t>(t: &'t Thread, holder: Obj, field: &KnownField<Ref>) -> Option<Obj<'t>> {
    // SAFETY: the object has the field, which holds a reference.
    let value = unsafe { holder.load_ref_unchecked(t, field.peek()?.offset) };
    t.mutator.barrier().check_load(value).ok()?;
    // SAFETY: leaf functions reach no safepoint.
    unsafe { Obj::held_elsewhere(value) }
}
