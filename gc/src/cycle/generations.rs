//! Marking with generations, on the fly, after Domani, Kolodner and Petrank.
//!
//! Marks stick: what a cycle marks is old from then on. A young cycle marks from the roots and the
//! [written slots](crate::space::Written), and stops at old objects. What threads allocate meanwhile is the next
//! cycle's to judge, so there are two young tints, which take turns.
//!
//! Old objects are judged by *opening* their generation, which whitens them. Their marking then goes on between
//! young cycles, each of which leaves it the old objects that it reaches. A full cycle closes the generation.

use trestle_barriers::{Colour, Tint, Tints};

use super::Cycle;
use crate::heap::Orders;
use crate::marking::{Grey, Palette, STEP_WORK};
use crate::object::Slot;
use crate::packet::Packet;
use crate::space::{Epoch, Written};

/// Which objects a cycle judges.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Extent {
    /// The young.
    Young,
    /// The young, and it leaves the old generation open.
    Opening,
    /// All. If the old generation is open already, it keeps what has died since it was opened.
    Full,
}

impl<'a> Cycle<'a> {
    /// Whether old objects are being marked between cycles.
    pub(crate) fn is_open(&self) -> bool {
        !self.orders.shade.is_empty()
    }

    pub(crate) fn written(&self) -> &'a Written {
        self.heap.cars.written.as_ref().expect("the heap has generations")
    }

    /// The tint of the objects that threads are making.
    pub(crate) fn fresh(&self) -> Tint {
        self.orders.tint
    }

    /// The palette for the old generation's latest marking.
    fn old_palette(&self) -> Palette {
        let Palette { black, epoch, .. } = self.heap.marking.palette();
        Palette::new(black, epoch)
    }

    /// Blackens the live objects of an extent, and clears the weak references to the others. `before_freeing` runs
    /// when that is done, while the memory of the dead is still as it was.
    pub(crate) fn mark_generations(&mut self, extent: Extent, before_freeing: impl FnOnce(&mut Self)) {
        let (marking, lines) = (&self.heap.marking, &self.heap.cars.lines);
        let opens = extent != Extent::Young && !self.is_open();
        let old = if opens { self.old_palette().flipped() } else { self.old_palette() };
        let old_white = if opens || self.is_open() { Tints::NONE.with(old.white()) } else { Tints::NONE };
        let unjudged_epoch = if old_white.is_empty() { old.epoch } else { old.epoch.previous() };
        let Orders { tint: young_white, epoch: young_epoch, .. } = self.orders;
        let (shade, palette) = (old_white.with(young_white), old.ignoring(young_white.opposite()));
        if opens {
            marking.soft.forget_oldest();
        }
        self.is_young = extent != Extent::Full;
        if self.is_young {
            self.white = Tints::NONE.with(young_white);
            marking.begin(palette.deferring(old.white()).deferring(Tint::old(Colour::Grey)));
        } else {
            self.white = shade;
            marking.begin(palette);
            marking.deferred.drain().for_each(|packet| marking.pool.push(packet));
            marking.deferred_references.drain().for_each(|packet| marking.discovered.push(packet));
        }
        lines.set_in_use([unjudged_epoch, old.epoch, young_epoch, young_epoch.next()]);

        let judged = self.white;
        self.tell(|orders| Orders { shade, judged, turning: true, ..orders });
        self.reach_from_log(extent != Extent::Full || !opens);
        self.mark_from_roots(if self.is_young { old_white } else { Tints::NONE });
        self.marker.give_up_work();
        before_freeing(self);

        let fresh = young_epoch.next();
        self.free_all_but([if self.is_young { unjudged_epoch } else { old.epoch }, old.epoch, fresh, fresh]);
    }

    /// Empties the log. No object counts as young at this point, so no thread adds to it.
    fn reach_from_log(&mut self, is_needed: bool) {
        for (count, slot) in (1..).zip(self.written().take()) {
            if is_needed {
                // SAFETY: a slot leaves the log before its line is freed.
                self.marker.reach(unsafe { Slot::at(slot) }.get());
            }
            if count % STEP_WORK == 0 {
                self.yield_step();
            }
        }
        for packet in self.heap.marking.carried.drain() {
            packet.iter().for_each(|&object| self.marker.reach(object));
        }
    }

    fn free_all_but(&mut self, in_use: [Epoch; 4]) {
        let lines = &self.heap.cars.lines;
        self.written().retain(|line| lines.are_marked(line..line + 1, &in_use), || self.yield_step());
        self.conclude(in_use);
    }

    /// Marks old objects until none is grey or it is time to `stop`, and says whether none is. Young objects are
    /// left alone, as the log leads to them.
    pub(crate) fn mark_old(&mut self, stop: impl Fn() -> bool) -> bool {
        let marking = &self.heap.marking;
        marking.begin(self.old_palette().ignoring(self.fresh()));
        let resume = || marking.deferred.pop().map(|packet| marking.pool.push(packet)).is_some();
        let is_done = loop {
            if stop() {
                break false;
            }
            if self.marker.find_work() {
                self.marker.step(STEP_WORK);
                self.yield_step();
            } else if !resume() {
                break true;
            }
        };
        self.marker.give_up_work();
        // The marker lists references without looking at them, and the next cycle may free those that are young.
        // SAFETY: nothing has been freed since they were listed.
        let is_old = |grey: &Grey| !unsafe { grey.target().header() }.tint().is_young();
        let defer =
            |packet: Packet<Grey>| marking.deferred.push(packet.iter().copied().filter(is_old).collect());
        while marking.pool.try_work(defer).is_some() {}
        marking.discovered.drain().for_each(|packet| marking.deferred_references.push(packet));
        is_done
    }
}
