//! Emptying sparse cars, with no read barrier, after Zhao, Blackburn and McKinley's LXR.
//!
//! One marking counts the live bytes of each car. The sparsest are chosen, and a second marking notes the slots that
//! refer into them, as does the barrier from then on. Then the world is stopped again and again, each time for long
//! enough to move the objects of a car or two and mend their slots. A car stays if anything else refers into it: a
//! root, a slot outside the heap, or the VM, which [fixes](crate::Heap::fix) such objects.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{hint, ptr, thread};

use rustc_hash::FxHashMap;
use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::object::REF_SIZE;
use trestle_barriers::{NoHeapChecks, Ref, RegionId};

use super::destination::{Destination, HASH_SIZE};
use super::survey::{Survey, car_of};
use crate::Heap;
use crate::cycle::{Cycle, Extent, red_roots};
use crate::heap::Orders;
use crate::object::{Layout, Object, Slot};
use crate::packet::Packet;
use crate::space::{Cars, Entries, LINE_SIZE};
use crate::statistics::{Cause, Reason};

/// A car with more live bytes is not worth emptying.
const SPARSE: usize = CAR_SIZE / 4 * 3;
/// Each round has the cars that the last one freed to move objects into, so a few are enough.
const MOST_ROUNDS: usize = 12;
/// The slots that are mended in one stop, beyond which no further car is begun. A car counts as a few itself.
const STEP_SLOTS: usize = 128;
const SLOTS_PER_CAR: usize = 16;

/// Runs full cycles, which compact the heap for as long as that frees a fair part of it.
pub(super) fn run(cycle: &mut Cycle<'_>, survey: &Survey) {
    let (cars, is_stress) = (cycle.heap.cars, cycle.reason == Reason::Stress);
    survey.during(|| cycle.mark_generations(Extent::Full, |_| {}));
    cycle.sweep();
    for _ in 0..if is_stress { 1 } else { MOST_ROUNDS } {
        let (free_before, leaving) = (cars.free_bytes(), choose(cars, survey, is_stress));
        if leaving.is_empty() {
            return;
        }
        cycle.tell(|orders| Orders { tracking: true, ..orders });
        survey.during(|| cycle.mark_generations(Extent::Full, |cycle| evacuate(cycle, survey, leaving)));
        cycle.sweep();
        if cars.free_bytes() <= free_before + cars.capacity() / 256 {
            return;
        }
    }
}

/// Claims the sparsest cars whose objects there is likely to be room for, and marks them as leaving.
fn choose(cars: &Cars, survey: &Survey, is_stress: bool) -> Vec<usize> {
    let in_use =
        (0..cars.extent() / CAR_SIZE).filter(|&car| survey.live(car) != 0 && !cars.salts.has_fixed(car));
    let mut sparse: Vec<_> =
        in_use.filter(|&car| survey.live(car) <= if is_stress { CAR_SIZE - 1 } else { SPARSE }).collect();
    sparse.sort_by_key(|&car| survey.live(car));
    let (mut leaving, mut bytes) = (Vec::new(), 0);
    for car in sparse {
        bytes += survey.live(car);
        let in_holes = (cars.capacity() - cars.used()).saturating_sub(cars.free_bytes());
        if bytes > cars.free_bytes() + in_holes / 2 {
            break;
        }
        if cars.claim_swept(car) {
            survey.set_leaving(car);
            leaving.push(car);
        }
    }
    leaving.sort_unstable();
    leaving
}

/// Empties those of the `leaving` cars that nothing holds, and retires them all.
fn evacuate(cycle: &mut Cycle<'_>, survey: &Survey, leaving: Vec<usize>) {
    let heap = cycle.heap;
    heap.host.global_roots(&mut |root| survey.hold(root));
    red_roots(heap, |roots| roots.iter().for_each(|&root| survey.hold(root)));
    let mut evacuation = Evacuation::new(heap, survey);
    let mut left = leaving.iter().copied().filter(|&car| survey.is_leaving(car)).peekable();
    while left.peek().is_some() {
        // The barrier notes a slot before the store, which has been made only once its thread has polled.
        let noted: Vec<_> = survey.take_slots().collect();
        if !noted.is_empty() {
            cycle.tell(|orders| orders);
        }
        evacuation.sort_slots(noted, || cycle.yield_step());
        let mut is_anyone_busy = heap.threads.realtime.load(Relaxed) > 0;
        heap.threads.for_each(|mutator| is_anyone_busy |= !mutator.is_safe());
        evacuation.warm_up(left.clone());
        let start = Instant::now();
        cycle.with_world_stopped(Cause::Compaction, |cycle| {
            evacuation.step(cycle, start.elapsed(), &mut left)
        });
        if is_anyone_busy {
            thread::sleep(start.elapsed());
        }
    }
    leaving.iter().for_each(|&car| survey.hold(Ref::from_address(Cars::address(car))));
    cycle.tell(|orders| Orders { tracking: false, ..orders });
    survey.take_slots().for_each(drop);
    cycle.moved += evacuation.finish();
    leaving.into_iter().for_each(|car| heap.cars.retire(car..car + 1));
}

struct Evacuation<'a> {
    heap: &'a Heap,
    survey: &'a Survey,
    /// For each leaving car, the slots that have referred into it.
    slots: FxHashMap<usize, Vec<usize>>,
    /// The new places of the objects of the car in hand.
    forwarded: FxHashMap<Ref, Ref>,
    plain: Destination<'a>,
    hashed: Destination<'a>,
    written: Entries,
    /// The cars in which no live object begins any more, in order.
    emptied: Vec<usize>,
    moved: usize,
}

impl<'a> Evacuation<'a> {
    fn new(heap: &'a Heap, survey: &'a Survey) -> Self {
        let [plain, hashed] = [0, HASH_SIZE].map(|prefix| Destination::new(heap.cars, prefix));
        let (slots, forwarded, written, emptied) = Default::default();
        Self { heap, survey, slots, forwarded, plain, hashed, written, emptied, moved: 0 }
    }

    /// Files the noted slots under the cars that they now refer into. A later store notes its slot again.
    fn sort_slots(&mut self, noted: impl IntoIterator<Item = Packet<usize>>, end_step: impl Fn()) {
        for packet in noted {
            // A slot outside the heap has held its car, and may be gone with its scope.
            packet
                .iter()
                .filter(|&&slot| RegionId::containing(slot) == RegionId::HEAP)
                .for_each(|&slot| self.file(slot));
            end_step();
        }
    }

    fn file(&mut self, slot: usize) {
        if let Some(car) = self.survey.leaving_car_of(read(slot).get()) {
            self.slots.entry(car).or_default().push(slot);
        }
    }

    /// Takes the cache misses of the next step while the program still runs.
    fn warm_up(&self, cars: impl Iterator<Item = usize>) {
        let slots = cars.take(STEP_SLOTS / SLOTS_PER_CAR).filter_map(|car| self.slots.get(&car)).flatten();
        for object in slots
            .take(4 * STEP_SLOTS)
            .map(|&slot| read(slot).get())
            .filter(|it| it.region() == RegionId::HEAP)
        {
            // SAFETY: what the slot holds was alive in this cycle.
            hint::black_box(unsafe { object.header() }.tint());
        }
    }

    /// Empties some cars, with the world stopped. Unless a real-time thread is waiting, it goes on for as long as the
    /// threads took to stop.
    fn step(&mut self, cycle: &Cycle<'_>, stopping: Duration, cars: &mut impl Iterator<Item = usize>) {
        let (heap, start) = (self.heap, Instant::now());
        let world = cycle.world().expect("objects move only while the world is stopped");
        if !world.is_whole() && heap.config().barriers.no_heap_checks != NoHeapChecks::Strict {
            // A no-heap thread whose loads go unchecked could be anywhere in the heap.
            return cars.for_each(drop);
        }
        world
            .mutators()
            .for_each(|mutator| heap.host.thread_roots(mutator, &mut |root| self.survey.hold(root)));
        self.sort_slots(self.survey.take_slots(), || {});
        let may_go_on = || heap.threads.realtime.load(Relaxed) == 0 && start.elapsed() < stopping;
        let mut work = 0;
        while (work < STEP_SLOTS || may_go_on())
            && let Some(car) = cars.next()
        {
            work += SLOTS_PER_CAR + self.empty(cycle, car);
        }
    }

    /// Moves the objects of a car unless something holds it, and says how many slots that has mended.
    fn empty(&mut self, cycle: &Cycle<'_>, car: usize) -> usize {
        if !self.survey.is_leaving(car) || self.heap.cars.salts.has_fixed(car) {
            return 0;
        }
        let (mut mended, mut is_empty) = (0, true);
        self.forwarded.clear();
        while let Some(slot) = self.slots.get_mut(&car).and_then(Vec::pop).map(read) {
            let object = slot.get();
            if Cars::addresses(car..car + 1).contains(&object.address()) {
                match self.forwarded.get(&object).copied().or_else(|| self.copy(cycle, object)) {
                    Some(copy) => slot.set(copy),
                    None => is_empty = false,
                }
                mended += 1;
            }
        }
        self.emptied.extend(is_empty.then_some(car));
        mended
    }

    /// Copies an object, unless its lock is in use or there is no room.
    fn copy(&mut self, cycle: &Cycle<'_>, original: Ref) -> Option<Ref> {
        let cars = self.heap.cars;
        // SAFETY: it was reachable in this cycle, and has not been moved before.
        let (size, header) = unsafe { (Object::new(Layout::Direct, original).size(), original.header()) };
        if header.lock.load(Relaxed) != 0 {
            return None;
        }
        let hash = cars.salts.peek(original.address()).map(|_| self.heap.identity(original));
        let at = if hash.is_some() { &mut self.hashed } else { &mut self.plain }.place(size)?;
        // SAFETY: the destination has made room for the object and for its hash, and no thread is running.
        let object = unsafe {
            ptr::copy_nonoverlapping(original.address() as *const u8, at as *mut u8, size);
            if let Some(hash) = hash {
                ((at - HASH_SIZE) as *mut u64).write(hash);
                cars.salts.set_carried(at);
            }
            Object::new(Layout::Direct, Ref::from_address(at))
        };
        cars.lines.mark(at..at + size, self.heap.marking.palette().epoch);
        for slot in object.slots() {
            let value = slot.get();
            // SAFETY: what an object of this cycle refers to has not been freed.
            if value.region() == RegionId::HEAP && unsafe { value.header() }.tint() == cycle.fresh() {
                cycle.written().insert(slot.address()..slot.address() + REF_SIZE, &mut self.written);
            }
            self.file(slot.address());
        }
        self.survey.note_moved(car_of(original.address()), at..at + size);
        self.moved += size;
        self.forwarded.insert(original, Ref::from_address(at));
        Some(Ref::from_address(at))
    }

    /// Takes the marks from the emptied cars' lines, and says how many bytes were moved.
    fn finish(self) -> usize {
        let cars = self.heap.cars;
        for &car in &self.emptied {
            let has_tail =
                car.checked_sub(1).is_some_and(|before| self.emptied.binary_search(&before).is_err());
            let kept = if has_tail { self.survey.tail(car).next_multiple_of(LINE_SIZE) } else { 0 };
            if kept < CAR_SIZE {
                cars.lines.clear(Cars::address(car) + kept..Cars::address(car + 1));
            }
        }
        cars.written.iter().zip([self.written]).for_each(|(log, entries)| log.hand_over(entries));
        self.moved
    }
}

/// A slot that the survey has noted.
fn read<'a>(slot: usize) -> Slot<'a> {
    // SAFETY: its holder was alive in this cycle, and no memory of this cycle is reused until the evacuation is over.
    unsafe { Slot::at(slot) }
}
