//! The marker: one thread's worklist, and the steps in which it is worked off.

use std::mem;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{Ref, RegionId};

use super::{Grey, Marking, Tracer, Worklist, scan};
use crate::Strength;
use crate::object::Object;
use crate::packet::Packet;

/// One thread's part in marking.
pub(crate) struct Marker<'a> {
    marking: &'a Marking,
    stack: &'a mut Worklist,
    discovered: Packet<Ref>,
    deferred: Packet<Grey>,
}

impl<'a> Marker<'a> {
    /// A marker for the cycle that has [begun](super::Marking::begin).
    pub(crate) fn new(marking: &'a Marking, stack: &'a mut Worklist) -> Self {
        Self { marking, stack, discovered: Packet::default(), deferred: Packet::default() }
    }

    /// Does about `budget` work from the pool, for a thread other than the collector's, and returns the rest
    /// to it. Says how much work there was to do.
    pub(crate) fn assist(marking: &'a Marking, stack: &'a mut Worklist, budget: usize) -> usize {
        let done = marking.pool.try_work(|packet| {
            stack.0.extend_from_slice(&packet);
            let mut marker = Self::new(marking, stack);
            let done = marker.step(budget);
            marker.give_up_work();
            done
        });
        if done.is_none() && !marking.work_wanted.load(Relaxed) {
            marking.work_wanted.store(true, Relaxed);
        }
        done.unwrap_or(0)
    }

    /// Notes that `object`, which may be any reference, is reachable.
    #[inline]
    pub(crate) fn reach(&mut self, object: Ref) {
        if object.region() == RegionId::HEAP {
            self.stack.make_room(1, &self.marking.pool);
            self.stack.0.push(Grey::object(object));
        }
    }

    /// Says whether there is work at hand, having taken some from the pool if need be.
    pub(crate) fn find_work(&mut self) -> bool {
        let stack = &mut self.stack.0;
        !stack.is_empty() || self.marking.pool.try_work(|packet| stack.extend_from_slice(&packet)).is_some()
    }

    /// Puts all the work at hand into the pool.
    pub(crate) fn give_up_work(&mut self) {
        self.stack.shrink_to(0, &self.marking.pool);
        self.marking.deferred.push(mem::take(&mut self.deferred));
    }

    /// Puts some work into the pool if a thread has looked there in vain. The oldest entries go, as they
    /// tend to lead to the most.
    pub(crate) fn share_work(&mut self) {
        let (marking, stack) = (self.marking, &mut self.stack.0);
        if stack.len() > 1 && marking.work_wanted.load(Relaxed) {
            marking.work_wanted.store(false, Relaxed);
            marking.pool.push((0..stack.len() / 2).map(|index| stack.swap_remove(index)).collect());
        }
    }

    /// Marks until `budget` work is done or none is at hand, and says how much was. It goes over the budget
    /// by at most one instance or one slice of an array.
    pub(crate) fn step(&mut self, budget: usize) -> usize {
        let marking = self.marking;
        let protection = marking.protection.filter(|protection| protection.is_active());
        let tracer = protection.map_or(marking.tracer, |protection| protection as &dyn Tracer);
        let palette = marking.palette();
        let marks = scan::Marks { palette, lines: marking.cars.lines.marker(palette.epoch) };
        // The objects that the scanning loop leaves for later in the step.
        let mut unusual = Packet::default();
        self.stack.make_room(scan::room_for(budget), &marking.pool);
        // SAFETY: a worklist holds only objects that were reachable in this cycle, and so are not yet freed.
        let progress = unsafe { tracer.scan(marks, &mut self.stack.0, &mut unusual, budget) };

        for &reference in unusual.iter() {
            // SAFETY: the object was reachable, and nothing moves before marking is over.
            let (object, header) = unsafe { (Object::new(marking.layout, reference), reference.header()) };
            if palette.deferred.contains(header.tint()) {
                self.deferred
                    .fill(Grey::object(reference))
                    .into_iter()
                    .for_each(|full| marking.deferred.push(full));
                continue;
            }
            let referent =
                object.shape.strength().and_then(|strength| self.discover(reference, object, strength));
            for slot in object.slots() {
                tracer.announce(slot.address());
                if Some(slot.address()) != referent {
                    self.reach(slot.get());
                }
            }
        }

        if progress.bytes > 0 {
            marking.termination.disturb();
        }
        marking.discovered.push(mem::take(&mut self.discovered));
        marking.count_step(progress);
        progress.work
    }

    /// Lists a reference object whose referent may be dead, and if so returns the address of that field.
    fn discover(&mut self, reference: Ref, object: Object<'_>, strength: Strength) -> Option<usize> {
        let layout = (self.marking.reference_layout)();
        let slot = object.field(layout.referent);
        let is_strong = || match strength {
            Strength::Soft => self.marking.soft.keeps(|offset| object.long(offset)),
            Strength::Final => !object.field(layout.next).get().is_null(),
            Strength::Weak | Strength::Phantom => false,
        };
        let ignored = self.marking.palette().ignored;
        // SAFETY: a referent is not freed before it is cleared.
        let is_doubtful =
            |it: Ref| it.region() == RegionId::HEAP && !ignored.contains(unsafe { it.header() }.tint());
        (is_doubtful(slot.get()) && !is_strong()).then(|| {
            self.discovered.push(reference);
            slot.address()
        })
    }
}
