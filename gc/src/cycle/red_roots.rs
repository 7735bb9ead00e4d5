//! The references into the heap from outside it.

use std::iter;
use std::ops::Range;
use std::sync::atomic::Ordering::Acquire;

use trestle_barriers::Ref;
use trestle_barriers::object::ALIGNMENT;

use crate::Heap;
use crate::object::Object;

/// Gives `visit` what red objects hold, a few references at a time.
///
/// Without barriers nothing is remembered, and all of immortal memory is walked instead. The world is then
/// stopped, and there are no scopes.
pub(crate) fn red_roots(heap: &Heap, mut visit: impl FnMut(&[Ref])) {
    heap.remembered.scan(&mut visit);
    if heap.config().remembers_roots() {
        return;
    }
    // SAFETY: immortal memory is never freed, and the world is stopped.
    let objects = unsafe { red_objects(heap, heap.immortal.used()) };
    objects.flat_map(|(_, object)| object.slots()).for_each(|slot| visit(&[slot.get()]));
}

/// The objects in what an area outside the heap has handed out.
///
/// # Safety
/// No thread allocates in the area or empties it while the result is in use.
pub(super) unsafe fn red_objects(
    heap: &Heap,
    mut rest: Range<usize>,
) -> impl Iterator<Item = (Ref, Object<'_>)> {
    iter::from_fn(move || {
        // SAFETY: such memory holds only whole objects and zero words.
        let is_object = |&at: &usize| unsafe { Ref::from_address(at).header() }.shape.load(Acquire) != 0;
        let next = Ref::from_address(rest.clone().step_by(ALIGNMENT).find(is_object)?);
        // SAFETY: as above, and by the caller's promise.
        let object = unsafe { Object::new(heap.layout, next) };
        rest.start = object.body + object.size();
        Some((next, object))
    })
}
