//! Loads, stores and atomic updates at an offset in an object, or at an address if the object is null.

use trestle_barriers::Ref;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::{Order, Primitive};
use trestle_runtime::thread::Thread;

use super::This;

/// The result of an access, unless that has failed.
#[inline(always)]
fn checked<T>(t: &Thread, result: T) -> Result<T> {
    t.check_raw_accesses().map(|()| result)
}

/// Only the plain accesses may be unaligned.
pub(crate) fn get<T: Primitive>(t: &Thread, _: This, base: Ref, offset: usize) -> Result<T> {
    // SAFETY: the Java caller answers for the offset.
    checked(t, unsafe { t.mutator.body(base).wrapping_add(offset).cast::<T>().read_unaligned() })
}

pub(crate) fn put<T: Primitive>(t: &Thread, _: This, base: Ref, offset: usize, value: T) -> Result<()> {
    // SAFETY: the Java caller answers for the offset.
    unsafe { t.mutator.write(base, offset, size_of::<T>(), |at| at.cast::<T>().write_unaligned(value)) };
    t.check_raw_accesses()
}

pub(crate) fn get_volatile<T: Primitive>(t: &Thread, _: This, base: Ref, offset: usize) -> Result<T> {
    // SAFETY: the Java caller answers for the offset.
    checked(t, unsafe { t.mutator.load_volatile(base, offset) })
}

pub(crate) fn put_volatile<T: Primitive>(
    t: &Thread,
    _: This,
    base: Ref,
    offset: usize,
    value: T,
) -> Result<()> {
    // SAFETY: the Java caller answers for the offset.
    unsafe { t.mutator.store_volatile(base, offset, value) };
    t.check_raw_accesses()
}

pub(crate) fn compare_and_exchange<T: Primitive>(
    t: &Thread,
    _: This,
    base: Ref,
    offset: usize,
    expected: T,
    value: T,
) -> Result<T> {
    // SAFETY: the Java caller answers for the offset.
    checked(t, unsafe { t.mutator.compare_exchange(base, offset, expected, value) })
}

pub(crate) fn compare_and_set<T: Primitive + Eq>(
    t: &Thread,
    this: This,
    base: Ref,
    offset: usize,
    expected: T,
    value: T,
) -> Result<bool> {
    Ok(compare_and_exchange(t, this, base, offset, expected, value)? == expected)
}

/// A reference exists only inside an object. Accessing it is a safepoint only if it throws.
fn holder(t: &Thread, base: Ref) -> Result<Obj<'_>> {
    // SAFETY: the Java caller answers for the object and the offset.
    t.non_null(unsafe { Obj::held_elsewhere(base) })
}

/// Every load of a reference acquires.
pub(crate) fn get_reference(t: &Thread, _: This, base: Ref, offset: usize) -> Result<Ref> {
    // SAFETY: the Java caller answers for the object and the offset.
    unsafe { holder(t, base)?.load_ref(t, offset) }
}

pub(crate) fn put_reference<const VOLATILE: bool>(
    t: &Thread,
    _: This,
    base: Ref,
    offset: usize,
    value: Ref,
) -> Result<()> {
    // SAFETY: the Java caller answers for the object and the offset.
    unsafe {
        holder(t, base)?.store_ref_in(t, offset, value, if VOLATILE { Order::Volatile } else { Order::Plain })
    }
}

pub(crate) fn compare_and_exchange_reference(
    t: &Thread,
    _: This,
    base: Ref,
    offset: usize,
    expected: Ref,
    value: Ref,
) -> Result<Ref> {
    // SAFETY: the Java caller answers for the object and the offset.
    unsafe { holder(t, base)?.compare_exchange_ref(t, offset, expected, value) }
}

pub(crate) fn compare_and_set_reference(
    t: &Thread,
    this: This,
    base: Ref,
    offset: usize,
    expected: Ref,
    value: Ref,
) -> Result<bool> {
    Ok(compare_and_exchange_reference(t, this, base, offset, expected, value)? == expected)
}
