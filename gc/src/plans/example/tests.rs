//! Keeps the manual's example of a plan true.

#[expect(dead_code, reason = "these tests use a part of it")]
#[path = "../../../tests/heap/mock.rs"]
mod mock;

use mock::{LEFT, VALUE, check, config};
use trestle_barriers::{BarrierMode, Ref};

use crate::CollectorKind;

#[test]
fn the_manual_shows_this_plan() {
    let (plan, _) = include_str!("mod.rs").split_once("\nmod tests;").unwrap();
    assert!(include_str!("../../../../docs/collectors.md").contains(plan));
}

#[test]
fn it_keeps_a_list_and_frees_the_rest() {
    check(vec![config(CollectorKind::Example, BarrierMode::None)], |t| {
        t.push(Ref::NULL);
        for number in 0..1000 {
            (0..3000).for_each(|_| _ = t.node(0));
            let node = t.node(number);
            t.set(node, LEFT, t.pop());
            t.push(node);
        }
        let nodes =
            std::iter::successors(Some(t.pop()), |&it| Some(t.get(it, LEFT)).filter(|it| !it.is_null()));
        assert!(nodes.map(|node| t.number(node, VALUE)).eq((0..1000).rev()));
        assert!(t.cycles() >= 2);
    });
}
