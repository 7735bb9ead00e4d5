//! A class's objects: its `java.lang.Class`, which holds its static fields, and what that keeps alive.
//!
//! For a permanent class they are immortal, so the collector never visits them
//! unless they refer to the heap.

use std::sync::atomic::Ordering;

use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_barriers::{PiMutex, Ref, RegionId};

use super::unload::watch_for_unloading;
use crate::class::{Class, Kept, Method};
use crate::exception::Result;
use crate::handle::Obj;
use crate::known::KnownField;
use crate::thread::Thread;
use crate::vm::vm;
use crate::{areas, known};

/// What the definer of a class wants its mirror to hold.
#[derive(Clone, Copy, Default)]
pub struct MirrorData<'t> {
    /// The class's protection domain.
    pub protection_domain: Option<Obj<'t>>,
    /// What `MethodHandles.classData` is to return.
    pub class_data: Option<Obj<'t>>,
}

/// The classes that were loaded before a mirror could be made; `None` once one can.
static WAITING: PiMutex<Option<Vec<Kept<Class>>>> = PiMutex::new(Some(Vec::new()));

impl Class {
    /// Loads the classes that mirrors are made of, and then gives them theirs.
    pub fn bootstrap(t: &Thread) -> Result<()> {
        known::object::CLASS.get(t).array_class(t)?;
        known::class::CLASS.get(t);
        let primitives = Class::make_primitives(t)?;
        let waiting = WAITING.lock().take().unwrap_or_default();
        primitives
            .iter()
            .chain(Kept::all(&waiting))
            .try_for_each(|class| class.make_mirror(t, MirrorData::default()))
    }

    /// The class that a `java.lang.Class` stands for.
    #[inline]
    pub fn of_mirror<'a>(t: &Thread, mirror: Obj<'a>) -> &'a Class {
        let address = known::class::VM_CLASS.get(t, mirror);
        // SAFETY: `make_mirror` stored the address, Java code cannot name the field or make another instance,
        // and a class outlives its mirror.
        unsafe { &*std::ptr::with_exposed_provenance(address) }
    }

    /// The `java.lang.Class`, which lives as long as the class.
    pub fn mirror_object(&self) -> Obj<'_> {
        // SAFETY: a class that is borrowed is loaded, and so its mirror is alive.
        unsafe { Obj::held_elsewhere(self.mirror()) }.expect("a class has its mirror before it is published")
    }

    /// Keeps an object alive, and in its place, for as long as the class is.
    pub fn retain(&self, t: &Thread, object: Ref) -> Result<()> {
        if object.region() == RegionId::HEAP {
            keep_with(t, self.mirror_object(), &known::class::KEPT, object)
        } else {
            Ok(())
        }
    }

    /// Keeps a method loaded for as long as this class is.
    pub fn retain_method(&self, t: &Thread, method: &Method) -> Result<&Method> {
        // SAFETY: it has just been retained.
        self.retain(t, method.class().keeper()).map(|()| unsafe { Kept::new(method).lend() })
    }

    /// Runs `body` in the area that suits objects which live as long as the class.
    pub fn in_own_area<R>(&self, t: &Thread, body: impl FnOnce() -> R) -> R {
        if self.is_permanent { t.in_immortal_memory(body) } else { self.in_linkage_area(t, body) }
    }

    /// Runs the class's initialisation or linkage in the area that suits it.
    pub fn in_linkage_area<R>(&self, t: &Thread, body: impl FnOnce() -> R) -> R {
        areas::in_linkage_area(t, self.area(t), body)
    }

    /// Where its mirror is, or is to be made.
    fn area(&self, t: &Thread) -> RegionId {
        match (self.mirror(), self.component()) {
            _ if self.is_permanent => RegionId::IMMORTAL,
            (Ref::NULL, Some(component)) => component.area(t),
            (Ref::NULL, None) => t.mutator.area(),
            (mirror, _) => mirror.region(),
        }
    }

    /// Makes the mirror, which is left rooted in the caller's scope.
    pub fn make_mirror(&self, t: &Thread, data: MirrorData) -> Result<()> {
        if let Some(waiting) = &mut *WAITING.lock() {
            // SAFETY: only permanent classes are loaded this early.
            waiting.push(unsafe { Kept::new(self) });
            return Ok(());
        }
        self.in_own_area(t, || {
            let mirror = t.new_object_with_tail(known::class::CLASS.get(t), self.statics())?;
            known::class::VM_CLASS.set(t, mirror, std::ptr::from_ref(self).expose_provenance());
            vm().heap.fix(mirror.raw());
            self.hub().mirror.store(mirror.raw().address(), Ordering::Relaxed);
            if !self.is_permanent {
                self.hub().shape.set_keeper(mirror.raw());
                watch_for_unloading(self);
            }
            known::class::LOADER.set(t, mirror, self.loader().object())?;
            known::class::PROTECTION_DOMAIN.set(t, mirror, data.protection_domain)?;
            known::class::CLASS_DATA.set(t, mirror, data.class_data)?;
            known::class::COMPONENT_TYPE.set(t, mirror, self.component())?;
            self.module().adopt(t, self)
        })
    }
}

/// Makes `object` reachable from `owner`, by adding it to the list that `list` heads, and keeps it from moving.
pub fn keep_with(t: &Thread, owner: Obj, list: &KnownField<Ref>, object: Ref) -> Result<()> {
    const NEXT: usize = ARRAY_DATA_OFFSET + size_of::<Ref>();
    vm().heap.fix(object);
    t.scope(|t| {
        // SAFETY: the caller has it from a root, and no safepoint has come since.
        unsafe { t.root(object) };
        let area = if object.region() == RegionId::HEAP { RegionId::HEAP } else { owner.raw().region() };
        let node = t.in_area(area, || t.new_array(known::object_array::CLASS.get(t), 2))?;
        // SAFETY: the node is an array of two objects, and the value is alive.
        unsafe { node.store_ref(t, ARRAY_DATA_OFFSET, object) }?;
        loop {
            let head = list.get_raw(t, owner);
            // SAFETY: the node is an array of two objects, and the value is alive.
            unsafe { node.store_ref(t, NEXT, head) }?;
            // SAFETY: the owner has the field, and the node is rooted.
            if unsafe { owner.compare_exchange_ref(t, list.field(t).offset_in(owner), head, node.raw()) }?
                == head
            {
                return Ok(());
            }
        }
    })
}
