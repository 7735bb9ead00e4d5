//! Young cycles, old marking between them, and compaction.

use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_barriers::{BarrierMode, Ref};
use trestle_gc::statistics::Cause;
use trestle_gc::{CollectorKind, Config};

use crate::mock::*;

fn generational() -> Config {
    config(CollectorKind::Generational, BarrierMode::Inline)
}

fn await_young_cycle(t: &Thread) {
    let young_cycles = || t.heap().statistics().young_cycles;
    let end = young_cycles() + 1;
    while young_cycles() < end {
        (0..100).for_each(|_| _ = t.array(&BYTES, 1000));
    }
}

#[test]
fn a_young_cycle_costs_what_was_written_however_much_is_old() {
    check(vec![Config { verify: false, max_bytes: Some(256 * MIB), ..generational() }], |t| {
        for count in [50_000, 500_000] {
            let old = t.push(t.array(&OBJECTS, count));
            (0..count).for_each(|index| t.set(old, element(index), t.node(0)));
            (0..2).for_each(|_| t.mutator.collect());
            (0..10_000).for_each(|turn| t.set(old, element(turn % 10 * 999), t.node(7)));
            await_young_cycle(t);
            let work = t.heap().statistics().last_cycle.unwrap().work;
            assert!(work < 100, "{work}");
            assert_eq!(t.number(t.get(old, element(999)), VALUE), 7);
        }
    });
}

#[test]
fn a_young_reference_stored_without_the_barrier_is_lost() {
    let raw_store = |t: &Thread| {
        let old = t.push(t.node(0));
        t.mutator.collect();
        t.set_number(old, LEFT, t.node(1).address() as u64);
        await_young_cycle(t);
    };
    for (_, output) in run(vec![generational()], raw_store) {
        assert!(String::from_utf8_lossy(&output.stderr).contains("was not marked"), "{output:?}");
    }
}

#[test]
fn dead_old_objects_are_freed_while_young_cycles_go_on() {
    check(vec![Config { max_bytes: Some(64 * MIB), ..generational() }], |t| {
        let window = t.push(t.array(&OBJECTS, 8000));
        for turn in 0..400_000 {
            let array = t.array(&BYTES, 1000);
            t.set_number(array, ARRAY_DATA_OFFSET, turn as u64);
            t.set(window, element(turn % 8000), array);
        }
        let statistics = t.heap().statistics();
        assert!((1..statistics.cycles).contains(&statistics.young_cycles), "{statistics:?}");
        assert_eq!(t.number(t.get(window, element(0)), ARRAY_DATA_OFFSET), 392_000);
    });
}

/// Fills the heap with a list, and unlinks all but one node in three, so that no line is free. Returns the head.
fn scatter(t: &Thread) -> Ref {
    ALLOWS_MOVING.store(true, Relaxed);
    let head = t.push(t.node(0));
    while let Ok(node) = t.mutator.allocate(&NODE) {
        t.set(node, LEFT, t.get(head, LEFT));
        t.set(head, LEFT, node);
    }
    for node in nodes(t, head) {
        t.set(node, LEFT, nodes(t, node).nth(3).unwrap_or(Ref::NULL));
        t.set(node, RIGHT, node);
    }
    head
}

fn nodes(t: &Thread, head: Ref) -> impl Iterator<Item = Ref> {
    let mut last = Ref::NULL;
    std::iter::from_fn(move || {
        last = if last.is_null() { head } else { t.get(last, LEFT) };
        (!last.is_null()).then_some(last)
    })
}

#[test]
fn survivors_move_with_their_hashes_unless_something_holds_them() {
    check(vec![Config { max_bytes: Some(8 * MIB), ..generational() }], |t| {
        let head = scatter(t);
        nodes(t, head).step_by(50).for_each(|node| t.set_number(node, VALUE, t.heap().identity(node)));
        let (count, fixed) = (nodes(t, head).count(), nodes(t, head).nth(40_000).unwrap());
        let rooted = t.push(nodes(t, head).nth(20_000).unwrap());
        t.heap().fix(fixed);

        t.push(t.array(&BYTES, 4 * MIB));
        let statistics = t.heap().statistics();
        assert!(statistics.moved_bytes > MIB as u64, "{}", statistics.moved_bytes);
        assert!(statistics.by_cause[Cause::Stall as usize].histogram.len() > 1);
        assert_eq!(nodes(t, head).filter(|&node| t.get(node, RIGHT) == node).count(), count);
        assert_eq!([20_000, 40_000].map(|at| nodes(t, head).nth(at)), [Some(rooted), Some(fixed)]);
        assert!(nodes(t, head).step_by(50).all(|node| t.number(node, VALUE) == t.heap().identity(node)));
    });
}

#[test]
fn a_reference_that_is_hidden_from_compaction_is_found_dangling() {
    let hide = |t: &Thread| {
        let head = scatter(t);
        t.set_number(head, VALUE, nodes(t, head).nth(20_000).unwrap().address() as u64);
        t.array(&BYTES, 4 * MIB);
        t.set_number(head, RIGHT, t.number(head, VALUE));
        t.mutator.collect();
    };
    for (_, output) in run(vec![Config { max_bytes: Some(8 * MIB), ..generational() }], hide) {
        assert!(!output.status.success(), "{output:?}");
    }
}

#[test]
fn a_thread_that_unlinks_a_list_does_not_keep_marking_from_ending() {
    let configs = [CollectorKind::Generational, CollectorKind::Tricolor];
    check(configs.map(|kind| Config { verify: false, ..config(kind, BarrierMode::Inline) }).into(), |t| {
        let holder = t.push(t.node(0));
        for _ in 0..100_000 {
            let node = t.node(0);
            t.set(node, LEFT, t.get(holder, LEFT));
            t.set(holder, LEFT, node);
        }
        t.push(t.get(holder, LEFT));
        t.set(holder, LEFT, Ref::NULL);
        let (end, handshakes) = (t.cycles() + 1, || t.heap().statistics().by_cause[0].histogram.len());
        let before = handshakes();
        t.heap().suggest_full_cycle();
        while t.cycles() < end {
            // It moves on straight after each report of its roots, before the marker can look at them.
            if t.mutator.poll_requested() {
                t.mutator.poll();
                let node = t.pop();
                t.push(t.get(node, LEFT));
                t.set(node, LEFT, Ref::NULL);
            }
        }
        assert!(handshakes() - before < 100, "{}", handshakes() - before);
    });
}
