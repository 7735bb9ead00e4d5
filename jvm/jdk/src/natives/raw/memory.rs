//! Memory outside the heap, and bulk operations on it and on arrays of primitives.

use std::ffi::c_void;
use std::ops::Range;

use trestle_barriers::Ref;
use trestle_os::{machine, malloc};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::outside::RAW_MEMORY;
use trestle_runtime::thread::Thread;

use super::This;

/// Null if there is no memory.
pub(crate) fn reallocate(_: &Thread, _: This, block: *mut c_void, bytes: usize) -> *const c_void {
    // SAFETY: the Java caller answers for the block.
    unsafe {
        let (before, resized) = (malloc::usable_size(block), malloc::realloc(block, bytes));
        if !resized.is_null() {
            RAW_MEMORY.remove(before);
            RAW_MEMORY.add(malloc::usable_size(resized));
        }
        resized
    }
}

pub(crate) fn free(_: &Thread, _: This, block: *mut c_void) {
    // SAFETY: the Java caller answers for the block.
    unsafe {
        RAW_MEMORY.remove(malloc::usable_size(block));
        malloc::free(block);
    }
}

fn raw(base: Option<Obj>) -> Ref {
    base.map_or(Ref::NULL, Obj::raw)
}

fn in_slices(t: &Thread, bytes: usize, backwards: bool, work: impl Fn(Range<usize>)) -> Result<()> {
    t.mutator.in_slices(bytes, backwards, |part| {
        work(part);
        t.check_raw_accesses()
    })
}

pub(crate) fn fill(
    t: &Thread,
    _: This,
    target: Option<Obj>,
    to: usize,
    bytes: usize,
    value: u8,
) -> Result<()> {
    // SAFETY: the Java caller answers for the range.
    in_slices(t, bytes, false, |part| unsafe {
        t.mutator.fill_bytes(raw(target), to + part.start, part.len(), value)
    })
}

pub(crate) fn copy(
    t: &Thread,
    _: This,
    source: Option<Obj>,
    from: usize,
    target: Option<Obj>,
    to: usize,
    bytes: usize,
) -> Result<()> {
    // SAFETY: the Java caller answers for both ranges.
    in_slices(t, bytes, from < to, |part| unsafe {
        t.mutator.copy_bytes(raw(source), from + part.start, raw(target), to + part.start, part.len());
    })
}

/// Copies, and reverses the bytes of each element of `size` bytes.
#[expect(clippy::too_many_arguments, reason = "the JDK's interface")]
pub(crate) fn copy_swapping(
    t: &Thread,
    this: This,
    source: Option<Obj>,
    from: usize,
    target: Option<Obj>,
    to: usize,
    bytes: usize,
    size: usize,
) -> Result<()> {
    copy(t, this, source, from, target, to, bytes)?;
    // SAFETY: the Java caller answers for the range. A slice is a whole number of elements.
    in_slices(t, bytes, false, |part| unsafe {
        t.mutator.write(raw(target), to + part.start, part.len(), |at| {
            let copied = std::slice::from_raw_parts_mut(at, part.len());
            copied.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        });
    })
}

/// Returns how many averages it stored, or -1.
pub(crate) fn load_average(t: &Thread, _: This, target: Obj, wanted: i32) -> i32 {
    let Some(averages) = machine::load_averages() else { return -1 };
    let count = wanted.clamp(0, 3);
    target.copy_from(t, 0, &averages[..count as usize]);
    count
}
