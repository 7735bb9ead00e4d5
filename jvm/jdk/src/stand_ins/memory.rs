//! Leaf functions for `Unsafe`'s bulk operations, which NIO's buffers rest on.

use trestle_barriers::Ref;
use trestle_engine::leaf::or_decline;
use trestle_gc::Mutator;
use trestle_runtime::thread::Thread;

pub(crate) extern "C" fn copy(
    t: &Thread,
    _: Ref,
    source: Ref,
    from: usize,
    target: Ref,
    to: usize,
    bytes: usize,
) -> i64 {
    // SAFETY: the Java caller answers for both ranges.
    within_a_slice(bytes, || unsafe { t.mutator.copy_bytes(source, from, target, to, bytes) })
}

pub(crate) extern "C" fn fill(t: &Thread, _: Ref, target: Ref, to: usize, bytes: usize, value: i32) -> i64 {
    // SAFETY: the Java caller answers for the range.
    within_a_slice(bytes, || unsafe { t.mutator.fill_bytes(target, to, bytes, value as u8) })
}

#[inline(always)]
fn within_a_slice(bytes: usize, work: impl FnOnce()) -> i64 {
    or_decline(|| (bytes <= Mutator::SLICE_BYTES).then(work).map(|()| 0))
}
