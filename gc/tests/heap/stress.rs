//! Threads move references about by every kind of store while the collector runs, and no object may be lost.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_barriers::{BarrierMode, Ref, RegionId};
use trestle_gc::{CollectorKind, Config, ScheduleKind};

use crate::mock::*;

const THREADS: usize = 3;
/// The slots that each thread shuffles its tokens among, in each of its two arrays.
const SLOTS: usize = 600;
const CYCLES: u64 = 12;

/// A way to put `value`, which the thread holds, into an empty slot.
type Store = fn(&Thread, Ref, usize, Ref);

/// For each, the holder is a live array with that slot, and the value is live.
const STORES: [Store; 6] = [
    Thread::set,
    // SAFETY: see above.
    |t, holder, at, value| unsafe { t.mutator.store_ref_volatile(holder, at, value) }.unwrap(),
    // SAFETY: see above.
    |t, holder, at, value| _ = unsafe { t.mutator.swap_ref(holder, at, value) }.unwrap(),
    |t, holder, at, value| {
        // SAFETY: see above.
        unsafe { t.mutator.compare_exchange_ref(holder, at, Ref::NULL, value) }.unwrap();
    },
    |t, holder, at, value| {
        let source = t.array(&OBJECTS, 1);
        t.set(source, element(0), value);
        // SAFETY: see above.
        unsafe { t.mutator.copy_refs(source, element(0), holder, at, 1) }.unwrap();
    },
    |t, holder, at, value| {
        let clone = t.node(0);
        // SAFETY: see above; both are nodes.
        unsafe { t.mutator.copy_contents(value, clone) }.unwrap();
        t.set(holder, at, clone);
    },
];

/// A node with a number, and a child of some size with the same number: only the node keeps it alive.
fn token(t: &Thread, number: u64) -> Ref {
    let child = t.push(t.array(&BYTES, [8, 40, 300, 3000][number as usize % 4]));
    t.set_number(child, ARRAY_DATA_OFFSET, number);
    let node = t.node(number);
    t.set(node, LEFT, t.pop());
    node
}

fn number_of(t: &Thread, token: Ref) -> u64 {
    let number = t.number(token, VALUE);
    assert_eq!(t.number(t.get(token, LEFT), ARRAY_DATA_OFFSET), number, "a token was damaged");
    number
}

/// Each token is in exactly one slot or in the thread's hand, so one missed store loses it.
fn shuffle(t: &Thread, seed: usize, stores: &[Store]) {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let in_heap = t.push(t.array(&OBJECTS, SLOTS));
    t.mutator.switch_area(RegionId::IMMORTAL);
    let arrays = [in_heap, t.array(&OBJECTS, SLOTS)];
    t.mutator.switch_area(RegionId::HEAP);
    let slot = |index: usize| (arrays[index % 2], element(index / 2));
    (0..2 * SLOTS).for_each(|index| t.set(slot(index).0, slot(index).1, token(t, index as u64)));

    let (mut expected, end) = (Vec::from_iter(0..2 * SLOTS as u64), t.cycles() + CYCLES);
    while t.cycles() < end {
        for _ in 0..200 {
            let pair = [(); 2].map(|()| random.usize(..2 * SLOTS));
            for (holder, at) in pair.map(slot).into_iter().take(if pair[0] == pair[1] { 1 } else { 2 }) {
                t.push(t.get(holder, at));
                t.set(holder, at, Ref::NULL);
            }
            t.mutator.poll();
            for (holder, at) in pair.map(slot).into_iter().take(if pair[0] == pair[1] { 1 } else { 2 }) {
                let held = *t.roots.borrow().last().unwrap();
                stores[random.usize(..stores.len())](t, holder, at, held);
                t.pop();
            }
            expected.swap(pair[0], pair[1]);

            // A write that a copying collector must not lose, and some garbage.
            let (holder, at) = slot(pair[0]);
            let moved = t.get(holder, at);
            assert_eq!(number_of(t, moved), expected[pair[0]]);
            expected[pair[0]] += 4;
            t.set_number(moved, VALUE, expected[pair[0]]);
            t.set_number(t.get(moved, LEFT), ARRAY_DATA_OFFSET, expected[pair[0]]);
            t.array(&BYTES, random.usize(..600));
        }
        t.mutator.while_safe(std::thread::yield_now);
    }
    let found = (0..2 * SLOTS).map(slot).map(|(holder, at)| number_of(t, t.get(holder, at)));
    assert!(found.eq(expected));
}

fn with_every_store(t: &Thread) {
    ALLOWS_MOVING.store(true, Relaxed);
    t.fork(THREADS, |t, seed| shuffle(t, seed, &STORES));
}

fn stressed(collector: CollectorKind, mode: BarrierMode) -> Config {
    Config { stress: true, ..config(collector, mode) }
}

#[test]
fn no_barrier_mode_loses_an_object() {
    let collectors =
        [CollectorKind::Generational, CollectorKind::Tricolor, CollectorKind::Copy, CollectorKind::Stw];
    let pairs =
        collectors.iter().flat_map(|&kind| BarrierMode::ALL.iter().map(move |&mode| stressed(kind, mode)));
    check(pairs.filter(|config| config.validate().is_ok()).collect(), with_every_store);
}

#[test]
fn no_schedule_loses_an_object() {
    let scheduled = |base: Config| {
        let small = Config { max_bytes: Some(12 * MIB), period: Duration::from_millis(5), ..base };
        ScheduleKind::NAMES.map(|(_, schedule)| Config { schedule, ..small.clone() })
    };
    let configs = each_collector().into_iter().flat_map(scheduled).filter(|config| config.validate().is_ok());
    check(configs.collect(), with_every_store);
}

/// The test above has teeth: the same moves with the barrier left out do lose objects.
#[test]
fn stores_without_the_barrier_lose_objects() {
    // SAFETY: it is not safe, which is the point. The damage is confined to a process of its own.
    const RAW: Store = |t, holder, at, value| unsafe { t.mutator.store(holder, at, value.address()) };
    let without_barrier =
        |t: &Thread| (0..200).for_each(|_| t.fork(THREADS, |t, seed| shuffle(t, seed, &[RAW])));
    let collectors = [CollectorKind::Tricolor, CollectorKind::Generational];
    for (_, output) in run(collectors.map(|kind| stressed(kind, BarrierMode::Inline)).into(), without_barrier)
    {
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            stderr.contains("was not marked") || stderr.contains("unlogged"),
            "{}: {stderr}",
            output.status
        );
    }
}

#[test]
fn writes_to_a_large_array_survive_its_copying() {
    check(vec![stressed(CollectorKind::Copy, BarrierMode::Inline)], |t| {
        let (words, end) = (MIB / 4, t.cycles() + CYCLES);
        let array = t.push(t.array(&BYTES, words * 8));
        for round in (0..).take_while(|_| t.cycles() < end) {
            for at in (0..words).step_by(61).map(element) {
                assert_eq!(t.number(array, at), round);
                t.set_number(array, at, round + 1);
                t.mutator.poll();
            }
        }
    });
}
