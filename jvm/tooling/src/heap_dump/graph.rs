//! Finds the objects that a dump holds: those of the heap and immortal memory that are strongly reachable.
//!
//! Other threads run on meanwhile. From the start of the search to the end of the dump, the dumping thread
//! reaches no safepoint, so the collector can free nothing that it has seen. Scopes are emptied without the
//! collector, so their objects are left out.

use rustc_hash::FxHashSet;
use trestle_barriers::object::{ARRAY_DATA_OFFSET, REF_SIZE};
use trestle_barriers::{Ref, RegionId};
use trestle_jdk::known;
use trestle_runtime::class::{Class, Field, Loader};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::globals::{self, Hold};
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::List;

/// A `java.lang.Thread`, and what its stack refers to.
pub(super) struct ThreadRoots<'t> {
    pub thread: Obj<'t>,
    pub locals: Vec<Obj<'t>>,
}

/// The roots, and everything that they lead to.
#[derive(Default)]
pub(super) struct Graph<'t> {
    pub threads: Vec<ThreadRoots<'t>>,
    pub globals: Vec<Obj<'t>>,
    pub classes: Vec<&'t Class>,
    /// Every object but the mirrors of `classes`.
    pub objects: Vec<Obj<'t>>,
    seen: FxHashSet<usize>,
    pending: Vec<Obj<'t>>,
}

impl<'t> Graph<'t> {
    pub fn find(t: &'t Thread) -> Self {
        let mut graph = Self { threads: thread_roots(t), ..Self::default() };
        let mut roots: Vec<_> = Loader::boot().classes().iter().map(|class| class.mirror()).collect();
        roots.extend(
            graph.threads.iter().flat_map(|it| it.locals.iter().chain([&it.thread])).map(|it| it.raw()),
        );
        globals::visit_roots(&mut |root| graph.globals.extend(dumpable(root)));
        roots.extend(graph.globals.iter().map(|global| global.raw()));
        roots.into_iter().for_each(|root| graph.reach(root));
        while let Some(object) = graph.pending.pop() {
            graph.scan(t, object);
        }
        graph
    }

    /// The id of `object` in the dump, or zero if it is not in it.
    pub fn id(&self, object: Ref) -> usize {
        if self.seen.contains(&object.address()) { object.address() } else { 0 }
    }

    fn reach(&mut self, object: Ref) {
        self.pending.extend(dumpable(object).filter(|_| self.seen.insert(object.address())));
    }

    fn scan(&mut self, t: &Thread, object: Obj<'t>) {
        let class = object.class();
        self.reach(class.mirror());
        let mirrored = known::class::CLASS.is(class).then(|| Class::of_mirror(t, object));
        match mirrored.filter(|mirrored| !mirrored.is_primitive()) {
            Some(mirrored) => self.scan_class(t, mirrored),
            None => self.objects.push(object),
        }
        if class.component().is_some_and(|component| !component.is_primitive()) {
            for index in 0..object.len(t) {
                // SAFETY: the element is inside an array of references.
                self.reach(unsafe { object.load_ref_unchecked(t, ARRAY_DATA_OFFSET + index * REF_SIZE) });
            }
        }
        for field in instance_fields(class).filter(|field| field.ty.is_reference() && !is_weak(field)) {
            // SAFETY: the field is the holder's own, and a reference.
            self.reach(unsafe { object.load_ref_unchecked(t, field.offset) });
        }
    }

    fn scan_class(&mut self, t: &Thread, class: &'t Class) {
        self.classes.push(class);
        self.reach(class.super_class().map_or(Ref::NULL, Class::mirror));
        for field in class.fields().iter().filter(|field| field.is_static() && field.ty.is_reference()) {
            // SAFETY: the field is the holder's own, and a reference.
            self.reach(unsafe { field.static_holder().load_ref_unchecked(t, field.offset) });
        }
    }
}

/// The fields of an instance, those of its own class first.
pub(super) fn instance_fields(class: &Class) -> impl Iterator<Item = &Field> {
    class.ancestry().flat_map(Class::fields).filter(|field| !field.is_static())
}

/// Whether a field may refer to an object that the collector has given up.
fn is_weak(field: &Field) -> bool {
    field.is_referent() || known::reference::DISCOVERED.is(field)
}

fn dumpable<'t>(object: Ref) -> Option<Obj<'t>> {
    // SAFETY: the dump reaches no safepoint.
    unsafe { Obj::held_elsewhere(object) }
        .filter(|_| matches!(object.region(), RegionId::HEAP | RegionId::IMMORTAL))
}

fn thread_roots(t: &Thread) -> Vec<ThreadRoots<'_>> {
    let list = List::lock(t);
    let roots_of = |thread| {
        let target = list.thread_of(t, thread)?;
        // Global handles carry the references over from the target's stack to this one.
        let handles = t.mutator.handshake(&target.mutator, || {
            let mut handles = Vec::new();
            let keep = |object: Obj| globals::add(target, object.raw(), Hold::Strong);
            target.visit_roots(&mut |root| handles.extend(dumpable(root).map(keep)));
            handles
        });
        let locals = handles.iter().filter_map(|&handle| globals::get(t, handle)).collect();
        handles.into_iter().for_each(globals::remove);
        Some(ThreadRoots { thread: dumpable(thread.raw())?, locals })
    };
    list.objects(t).into_iter().filter_map(roots_of).collect()
}
