//! `-XX:+VerifyHeap`: an independent trace, with the world stopped, that checks what marking found.
//!
//! Scopes are searched whole for dangling references, unless there is a no-heap thread, which goes on
//! emptying them.

use std::collections::HashSet;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::object::ALIGNMENT;
use trestle_barriers::{Colour, Ref, RegionId, Tint, scope};

use super::red_roots::red_objects;
use super::{Cycle, red_roots};
use crate::object::Object;
use crate::space::{Cars, Epoch};

/// A reachable object, and what it was reached from.
struct Edge {
    target: Ref,
    holder: Option<Ref>,
    root: &'static str,
}

impl Edge {
    fn report(&self, fault: &str) -> ! {
        let Edge { target, holder, root } = self;
        let holder = holder.map_or_else(String::new, |holder| format!(" through {holder:?}"));
        eprintln!("heap verification failed: {target:?}, reached from {root}{holder}, {fault}");
        std::process::abort()
    }
}

impl Cycle<'_> {
    /// Aborts unless every reachable object is well formed and will survive the sweep.
    pub(super) fn verify(&self, in_use: [Epoch; 4]) {
        if self.world.as_ref().is_some_and(|world| world.is_whole()) {
            self.verify_scopes();
        }
        let mut edges = self.roots();
        let mut seen = HashSet::new();
        while let Some(edge) = edges.pop() {
            if matches!(edge.target.region(), RegionId::HEAP | RegionId::IMMORTAL)
                && seen.insert(edge.target)
                && let Err(fault) = self.check(&edge, &in_use, &mut edges)
            {
                edge.report(fault);
            }
        }
    }

    fn verify_scopes(&self) {
        // SAFETY: every thread is stopped.
        let objects = scope::live().flat_map(|(_, scope)| unsafe { red_objects(self.heap, scope.used()) });
        for (holder, slot) in objects.flat_map(|(holder, object)| object.slots().map(move |it| (holder, it)))
        {
            let edge = Edge { target: slot.get(), holder: Some(holder), root: "a scope" };
            let region = edge.target.region();
            if region == RegionId::HEAP && !self.heap.remembered.contains(slot.address()) {
                edge.report("is not remembered");
            }
            if region.is_scope() && !scope::may_refer(holder.region(), region) {
                edge.report("is in a scope that can be emptied first");
            }
        }
    }

    fn roots(&self) -> Vec<Edge> {
        let (heap, mut edges) = (self.heap, Vec::new());
        let mut add = |target, root| edges.push(Edge { target, holder: None, root });
        for mutator in self.world.iter().flat_map(|world| world.mutators()) {
            heap.host.thread_roots(mutator, &mut |root| add(root, "a thread"));
        }
        heap.host.global_roots(&mut |root| add(root, "a global root"));
        red_roots(heap, |roots| roots.iter().for_each(|&root| add(root, "a red object")));
        add(heap.pending.head(), "the pending references");
        edges
    }

    fn tint_if_mapped(&self, object: Ref) -> Option<Tint> {
        let is_mapped = Cars::addresses(0..self.heap.cars.frontier()).contains(&object.address());
        // SAFETY: the address is aligned and mapped.
        (is_mapped && object.address().is_multiple_of(ALIGNMENT)).then(|| unsafe { object.header() }.tint())
    }

    /// Checks the edge's target, and adds the edges that lead from it.
    fn check(&self, edge: &Edge, in_use: &[Epoch], edges: &mut Vec<Edge>) -> Result<(), &'static str> {
        let (heap, target) = (self.heap, edge.target);
        let require = |holds: bool, fault| if holds { Ok(()) } else { Err(fault) };
        let in_heap = target.region() == RegionId::HEAP;
        let bounds = if in_heap { Cars::addresses(0..heap.cars.frontier()) } else { heap.immortal.used() };
        let is_physical = || scope::live().any(|(_, area)| area.used().contains(&target.address()));
        require(bounds.contains(&target.address()) || is_physical(), "is outside allocated memory")?;
        require(target.address().is_multiple_of(ALIGNMENT), "is misaligned")?;
        // SAFETY: the address is aligned and mapped.
        let header = unsafe { target.header() };
        require(
            (1..1 << 31).contains(&header.shape.load(Relaxed)),
            "has no shape: it was freed or never made",
        )?;
        let is_kept = |tint| heap.marking.palette().ignored.contains(tint);
        let tint = header.colour.load(Relaxed);
        let is_marked = if in_heap { tint < 8 && is_kept(header.tint()) } else { tint == Colour::Red as u8 };
        require(is_marked, "was not marked")?;

        // SAFETY: it has passed for an object, and nothing moves while the world is stopped.
        let object = unsafe { Object::new(heap.layout, target) };
        let mut add = |next| edges.push(Edge { target: next, holder: Some(target), root: edge.root });
        if in_heap {
            let bytes = heap.layout.bytes_at_reference(object.size());
            let marked = heap.cars.lines.are_marked(target.address()..target.address() + bytes, in_use);
            require(marked, "lies in a line that was not marked")?;
            add(object.shape.keeper());
        }
        object.slots().try_for_each(|slot| {
            let value = slot.get();
            add(value);
            require(!value.region().is_scope(), "refers to a scope")?;
            if let Some(written) = heap.cars.written.as_ref().filter(|_| in_heap && !header.tint().is_young())
            {
                let is_young = || self.tint_if_mapped(value) == Some(self.orders.tint);
                require(written.contains(slot.address()) || !is_young(), "holds a young reference unlogged")?;
            }
            let is_root = heap.config().remembers_roots() && !in_heap && value.region() == RegionId::HEAP;
            require(
                !is_root || heap.remembered.contains(slot.address()),
                "holds a heap reference unremembered",
            )
        })
    }
}
