//! Allocation, exhaustion and the heap's size.

use trestle_barriers::{BarrierMode, RegionId};
use trestle_gc::{CollectorKind, Config, OutOfMemory};

use crate::mock::*;

#[test]
fn reused_memory_is_zero_at_every_size() {
    check(each_collector(), |t| {
        let mut random = fastrand::Rng::with_seed(1);
        let survivors = t.push(t.array(&OBJECTS, 200));
        while t.cycles() < 4 {
            for _ in 0..100 {
                let bound = 1 << random.u32(..15);
                let words = random.usize(..=bound);
                let array = t.array(&BYTES, words * 8);
                for at in (0..words).map(element) {
                    assert_eq!(t.number(array, at), 0);
                    t.set_number(array, at, u64::MAX);
                }
                t.set(survivors, element(random.usize(..200)), array);
            }
        }
    });
}

#[test]
fn a_full_heap_refuses_and_then_recovers() {
    check(each_collector(), |t| {
        let mut bytes = 0;
        while let Ok(array) = t.mutator.allocate_array(&BYTES, 1000) {
            bytes += 1016;
            t.push(array);
        }
        let share = if t.heap().uses_handles() { 0.35 } else { 0.95 };
        assert!(bytes as f64 > share * (32 * MIB) as f64, "{bytes}");
        t.roots.borrow_mut().clear();
        t.array(&BYTES, 10 * MIB);
        assert_eq!(t.mutator.allocate_array(&BYTES, u32::MAX / 2), Err(OutOfMemory { area: RegionId::HEAP }));
    });
}

#[test]
fn scattered_survivors_leave_room_for_large_objects_and_no_more() {
    let in_place = [CollectorKind::Tricolor, CollectorKind::Stw];
    check(in_place.map(|collector| config(collector, BarrierMode::Inline)).into(), |t| {
        let fill =
            |bytes| std::iter::from_fn(move || Some(t.push(t.mutator.allocate_array(&BYTES, bytes).ok()?)));
        let survivors: Vec<_> = fill(30_000).step_by(32).collect();
        for _ in 0..3 {
            t.roots.borrow_mut().clear();
            survivors.iter().for_each(|&survivor| _ = t.push(survivor));
            let large = t.push(t.array(&OBJECTS, MIB));
            assert!((0..MIB).all(|index| t.get(large, element(index)).is_null()));
            t.set(large, element(MIB - 1), t.node(7));
            // The heap has 32 MiB, of which the survivors hold one and `large` eight.
            assert_eq!(fill(4 * MIB as u32).count(), 5);
            assert_eq!(t.number(t.get(large, element(MIB - 1)), VALUE), 7);
        }
    });
}

#[test]
fn many_threads_share_a_small_heap_without_running_out() {
    check(each_collector(), |t| t.fork(40, |t, _| (0..3000).for_each(|_| _ = t.array(&BYTES, 2000))));
}

#[test]
fn the_null_collector_only_allocates() {
    check(vec![config(CollectorKind::None, BarrierMode::None)], |t| {
        t.mutator.collect();
        assert_eq!(std::iter::from_fn(|| t.mutator.allocate(&NODE).ok()).count(), 32 * MIB / 32);
        assert_eq!(t.cycles(), 0);
    });
}

#[test]
fn immortal_memory_has_an_end() {
    check(vec![Config { immortal_bytes: 2 * MIB, ..Config::default() }], |t| {
        t.mutator.switch_area(RegionId::IMMORTAL);
        assert_eq!(std::iter::from_fn(|| t.mutator.allocate(&NODE).ok()).count(), 2 * MIB / 32);
    });
}

#[test]
fn the_largest_heap_works_to_its_end() {
    let largest = |collector| Config { collector, max_bytes: Some(16 << 30), ..Config::default() };
    check([CollectorKind::Generational, CollectorKind::Tricolor].map(largest).into(), |t| {
        // Untouched arrays take address space but no memory.
        (0..15).for_each(|_| _ = t.push(t.array(&BYTES, 1 << 30)));
        let last = t.push(t.array(&OBJECTS, 100_000));
        t.set(last, element(99_999), t.node(3));
        t.mutator.collect();
        assert!(last.address() - RegionId::HEAP.base() > 15 << 30);
        assert_eq!(t.number(t.get(last, element(99_999)), VALUE), 3);
        assert!(t.heap().usage().used > 15 << 30);
    });
}

fn resident_bytes() -> usize {
    let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
    pages.split(' ').nth(1).unwrap().parse::<usize>().unwrap() * 4096
}

#[test]
fn a_heap_that_shrinks_gives_memory_back() {
    let roomy = |collector| Config { collector, max_bytes: Some(1 << 30), ..Config::default() };
    check(
        [CollectorKind::Generational, CollectorKind::Tricolor, CollectorKind::Copy].map(roomy).into(),
        |t| {
            for _ in 0..256 {
                let array = t.push(t.array(&BYTES, MIB));
                (0..MIB / 8).step_by(512).for_each(|word| t.set_number(array, element(word), 1));
            }
            assert!(resident_bytes() > 256 * MIB);
            t.roots.borrow_mut().clear();
            (0..3).for_each(|_| t.mutator.collect());
            assert!(resident_bytes() < 100 * MIB, "{}", resident_bytes());
        },
    );
}
