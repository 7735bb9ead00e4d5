//! Leaf functions for objects, classes, references and arrays of any type.

use trestle_barriers::Ref;
use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_engine::leaf::or_decline;
use trestle_gc::{Mutator, Strength};
use trestle_runtime::class::{Class, Hub};
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use crate::known::cloneable;
use crate::known::reference::REFERENT;

pub(crate) extern "C" fn identity_hash(_: &Thread, object: Option<Obj>) -> i64 {
    object.map_or(0, Obj::identity_hash).into()
}

pub(crate) extern "C" fn is_instance(t: &Thread, mirror: Obj, object: Option<Obj>) -> i64 {
    object.is_some_and(|object| object.is_instance_of(Class::of_mirror(t, mirror))).into()
}

pub(crate) extern "C" fn is_array(t: &Thread, mirror: Obj) -> i64 {
    Class::of_mirror(t, mirror).is_array().into()
}

pub(crate) extern "C" fn is_primitive(t: &Thread, mirror: Obj) -> i64 {
    Class::of_mirror(t, mirror).is_primitive().into()
}

pub(crate) extern "C" fn is_interface(t: &Thread, mirror: Obj) -> i64 {
    Class::of_mirror(t, mirror).is_interface().into()
}

pub(crate) extern "C" fn is_assignable_from(t: &Thread, mirror: Obj, other: Option<Obj>) -> i64 {
    or_decline(|| Some(Class::of_mirror(t, other?).is_subtype_of(Class::of_mirror(t, mirror)).into()))
}

pub(crate) extern "C" fn modifiers(t: &Thread, mirror: Obj) -> i64 {
    Class::of_mirror(t, mirror).modifiers().into()
}

pub(crate) extern "C" fn access_flags(t: &Thread, mirror: Option<Obj>) -> i64 {
    or_decline(|| Some(Class::of_mirror(t, mirror?).access.bits().into()))
}

pub(crate) extern "C" fn super_class(t: &Thread, mirror: Obj) -> i64 {
    let class = Class::of_mirror(t, mirror);
    class.super_class().filter(|_| !class.is_interface()).map_or(0, |parent| parent.mirror().address() as i64)
}

pub(crate) extern "C" fn array_length(t: &Thread, array: Option<Obj>) -> i64 {
    or_decline(|| array.filter(|array| array.hub().shape.is_array()).map(|array| array.len(t) as i64))
}

fn strength(reference: Obj) -> Strength {
    reference.hub().shape.strength().unwrap_or(Strength::Weak)
}

pub(crate) extern "C" fn referent(t: &Thread, reference: Obj) -> i64 {
    let referent = REFERENT.get_raw(t, reference);
    or_decline(|| {
        t.mutator.barrier().check_load(referent).ok()?;
        Some(t.mutator.read_referent(referent, strength(reference)).address() as i64)
    })
}

pub(crate) extern "C" fn clear(t: &Thread, reference: Obj) -> i64 {
    // SAFETY: the object is a reference object, and the field its referent.
    let stored = unsafe { t.mutator.store_ref(reference.raw(), REFERENT.field(t).offset, Ref::NULL) };
    or_decline(|| stored.ok().map(|()| 0))
}

pub(crate) extern "C" fn refers_to(t: &Thread, reference: Obj, candidate: Ref) -> i64 {
    t.mutator.refers_to(REFERENT.get_raw(t, reference), strength(reference), candidate).into()
}

/// A new array, if the buffer at hand has room for it.
pub(super) fn try_allocate<'t>(t: &'t Thread, hub: &Hub, length: usize) -> Option<Obj<'t>> {
    // SAFETY: leaf functions reach no safepoint.
    unsafe { Obj::held_elsewhere(t.mutator.try_allocate_array(&hub.shape, length.try_into().ok()?)?) }
}

pub(crate) extern "C" fn new_array(t: &Thread, component: Option<Obj>, length: i32) -> i64 {
    or_decline(|| {
        let class = Class::of_mirror(t, component?).peek_array_class()?;
        Some(try_allocate(t, class.hub(), length.try_into().ok()?)?.raw().address() as i64)
    })
}

pub(crate) extern "C" fn clone(t: &Thread, original: Obj) -> i64 {
    let copy =
        if original.hub().shape.is_array() { clone_array(t, original) } else { clone_instance(t, original) };
    or_decline(|| Some(copy?.address() as i64))
}

fn clone_array(t: &Thread, original: Obj) -> Option<Ref> {
    let length = original.len(t);
    let copy = try_allocate(t, original.hub(), length)?;
    copy_elements(t, (original, 0), (copy, 0), length).map(|()| copy.raw())
}

fn clone_instance(t: &Thread, original: Obj) -> Option<Ref> {
    let shape = &original.hub().shape;
    let is_plain = !original.class().has_finalizer && shape.strength().is_none();
    let copy =
        (is_plain && cloneable::CLASS.is_instance(original)).then(|| t.mutator.try_allocate(shape))??;
    // SAFETY: the copy is new and of the same class, and copying an instance is no safepoint.
    unsafe { t.mutator.copy_contents(original.raw(), copy) }.ok().map(|()| copy)
}

pub(crate) extern "C" fn array_copy(
    t: &Thread,
    source: Option<Obj>,
    from: i32,
    target: Option<Obj>,
    to: i32,
    count: i32,
) -> i64 {
    or_decline(|| {
        let (source, target) = (source?, target?);
        let [from, to, count] = [from, to, count].map(|number| number as u32 as usize);
        let suits = target.hub().shape.is_array() && source.hub().is_subtype_of(target.hub());
        (suits && from + count <= source.len(t) && to + count <= target.len(t)).then_some(())?;
        // The method would repeat a copy that the barrier had stopped half-way, and within one array that shows.
        let may_stop = source.raw() == target.raw() && t.mutator.barrier().is_no_heap();
        (!may_stop).then(|| copy_elements(t, (source, from), (target, to), count))?.map(|()| 0)
    })
}

/// Copies between arrays whose types and bounds allow it, unless that is too much work or is refused.
#[inline(always)]
fn copy_elements(
    t: &Thread,
    (source, from): (Obj, usize),
    (target, to): (Obj, usize),
    count: usize,
) -> Option<()> {
    let shift = source.hub().shape.element_shift();
    let [from, to] = [from, to].map(|index| ARRAY_DATA_OFFSET + (index << shift));
    (count << shift <= Mutator::SLICE_BYTES).then_some(())?;
    // SAFETY: the caller has checked both arrays, and no safepoint comes between.
    unsafe {
        if source.hub().element_type().is_reference() {
            return t.mutator.copy_refs(source.raw(), from, target.raw(), to, count).ok();
        }
        t.mutator.copy_bytes(source.raw(), from, target.raw(), to, count << shift);
    }
    Some(())
}
