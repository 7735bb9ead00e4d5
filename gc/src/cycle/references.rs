//! Soft, weak, final and phantom references, processed while the program runs.
//!
//! Once everything strongly reachable is black, soft and weak references to white objects are cleared. A
//! thread that asks one for its referent meanwhile is already told null. Then the white referents of final
//! references are marked after all, and only what is still white is dead.

use trestle_barriers::Ref;

use super::Cycle;
use crate::Strength;
use crate::object::Object;
use crate::sync::Phase;

/// How many references are processed in one step.
const REFERENCES_PER_STEP: usize = 128;

impl<'a> Cycle<'a> {
    /// Takes marking from [`Phase::ClearingWeak`] to [`Phase::Finished`].
    pub(super) fn process_references(&mut self) {
        let termination = &self.heap.marking.termination;
        let (mut phantoms, mut finalizable) = (Vec::new(), Vec::new());
        loop {
            let revived = finalizable.len();
            self.for_each(self.take_discovered(), |cycle, reference| {
                match cycle.object(reference).shape.strength() {
                    Some(Strength::Final) => finalizable.extend(cycle.revive_if_dead(reference)),
                    Some(Strength::Phantom) => phantoms.push(reference),
                    _ => cycle.clear_if_dead(reference),
                }
            });
            if finalizable.len() == revived && termination.try_advance(Phase::ClearingWeak, Phase::Finished) {
                break;
            }
            // A thread that read a weak referent just before it was cleared must not now be let revive it.
            self.tell(|orders| orders);
            self.mark_to_the_end();
        }
        self.for_each(phantoms, |cycle, reference| cycle.clear_if_dead(reference));
        self.for_each(finalizable, |cycle, reference| cycle.make_pending(reference));
    }

    fn take_discovered(&self) -> Vec<Ref> {
        let mut references = Vec::new();
        self.heap.marking.discovered.drain().for_each(|packet| references.extend_from_slice(&packet));
        references
    }

    fn for_each(&mut self, references: Vec<Ref>, mut process: impl FnMut(&mut Self, Ref)) {
        for step in references.chunks(REFERENCES_PER_STEP) {
            step.iter().for_each(|&reference| process(self, reference));
            self.yield_step();
        }
    }

    fn object(&self, reference: Ref) -> Object<'a> {
        // SAFETY: a discovered reference is black, and nothing moves before marking is over.
        unsafe { Object::new(self.heap.layout, reference) }
    }

    fn clear_if_dead(&self, reference: Ref) {
        let slot = self.object(reference).field(self.heap.host.reference_layout().referent);
        let referent = slot.get();
        // If the program clears the reference first, it is not to be enqueued.
        if self.is_white(referent) && slot.replace(referent, Ref::NULL) {
            self.make_pending(reference);
        }
    }

    /// If an active final reference's referent is dead, makes the reference inactive, puts the referent on
    /// the marker's stack and returns the reference.
    fn revive_if_dead(&mut self, reference: Ref) -> Option<Ref> {
        let (object, layout) = (self.object(reference), self.heap.host.reference_layout());
        let referent = object.field(layout.referent).get();
        (self.is_white(referent) && object.field(layout.next).replace(Ref::NULL, reference)).then(|| {
            self.marker.reach(referent);
            reference
        })
    }

    /// No barrier sees these links, so what they refer to must not move.
    fn make_pending(&self, reference: Ref) {
        self.heap.fix(reference);
        let link = self.object(reference).field(self.heap.host.reference_layout().discovered);
        self.heap.pending.push(reference, |head| link.set(head));
    }
}
