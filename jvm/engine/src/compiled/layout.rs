//! Where compiled code finds things in the VM's structures, and the numbers by which the compiler knows them.

use std::mem::offset_of;
use std::ptr;

use trestle_barriers::scope::Ancestry;
use trestle_gc::inline;
use trestle_jit::abi::{HandleLayout, HubLayout, Layout, ThreadLayout};
use trestle_jit::runtime::{ClassId, MethodId};
use trestle_runtime::class::{Class, Hub, ItableSlot, Method, State};
use trestle_runtime::thread::{Thread, ThreadSync};
use trestle_runtime::vm::vm;
use trestle_runtime::{areas, known};

use crate::interpreter::{InMethod, InThread};
use crate::tier::ThreadState;

/// The layout for one of the two variants of compiled code.
pub fn layout(t: &Thread, checks_loads: bool) -> Layout {
    let in_mutator = |offset| (offset_of!(Thread, mutator) + offset) as i32;
    let in_state = |offset| (InThread::OFFSET + offset_of!(InThread, compiled) + offset) as i32;
    let entries = InMethod::OFFSET + offset_of!(InMethod, compiled.entries);
    Layout {
        thread: ThreadLayout {
            poll: in_mutator(inline::POLL_OFFSET),
            header: in_mutator(inline::HEADER_OFFSET),
            barrier: in_mutator(inline::BARRIER_OFFSET),
            white: in_mutator(inline::WHITE_OFFSET),
            lock_id: (offset_of!(Thread, sync) + ThreadSync::ID_OFFSET) as i32,
            pending: offset_of!(Thread, pending) as i32,
            object: offset_of!(Thread, object) as i32,
            arguments: in_state(offset_of!(ThreadState, arguments)),
            result: in_state(offset_of!(ThreadState, result)),
        },
        hub: HubLayout {
            mirror: Hub::MIRROR_OFFSET as i32,
            component: Hub::COMPONENT_OFFSET as i32,
            witness: Hub::WITNESS_OFFSET as i32,
            state: Hub::STATE_OFFSET as i32,
            initialized: State::Initialised as u8,
            itable_slots: Hub::ITABLE_SLOTS_OFFSET as i32,
            itable_mask: Hub::ITABLE_MASK_OFFSET as i32,
            slot_size: size_of::<ItableSlot>() as u32,
            slot_interface: ItableSlot::INTERFACE_OFFSET as i32,
            slot_targets: ItableSlot::TARGETS_OFFSET as i32,
        },
        method_handles: handle_layout(),
        entry: (entries + usize::from(checks_loads) * size_of::<usize>()) as i32,
        object_class: class_id(known::object::CLASS.get(t)),
        barrier: vm().heap.config().barrier_config(),
        ancestry: areas::uses_areas().then(Ancestry::table),
        handle_body: vm().heap.uses_handles().then_some(inline::BODY_OFFSET as i32),
        checks_loads,
    }
}

fn handle_layout() -> Option<HandleLayout> {
    Some(HandleLayout {
        form: known::method_handle::FORM.peek()?.offset as i32,
        entry: known::lambda_form::ENTRY.peek()?.offset as i32,
        target: known::member_name::TARGET.peek()?.offset as i32,
    })
}

/// The compiler's name for a method.
pub fn method_id(method: &Method) -> MethodId {
    MethodId(ptr::from_ref(method).expose_provenance())
}

/// The compiler's name for a class.
pub fn class_id(class: &Class) -> ClassId {
    ClassId::new(class.hub().address() as usize).expect("a hub has an address")
}

/// The method that the compiler or its code means.
///
/// # Safety
/// The id is of a compilation, or of code, that lasts for `'a`. The one roots the classes that it is told of, and the
/// other retains them.
pub unsafe fn method_of<'a>(id: MethodId) -> &'a Method {
    // SAFETY: every id comes from `method_id` or from a hub's tables, and the rest is the caller's promise.
    unsafe { &*ptr::with_exposed_provenance(id.0) }
}

/// The class that the compiler or its code means.
///
/// # Safety
/// As for [`method_of`].
pub unsafe fn class_of<'a>(id: ClassId) -> &'a Class {
    // SAFETY: every id comes from `class_id` or from a live object, and the rest is the caller's promise.
    unsafe { Hub::at(id.address()) }.class()
}
