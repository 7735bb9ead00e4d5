//! Interface tables: which interfaces a class implements, and with which methods.
//!
//! The table is a hash table with linear probing, at most half full, so the slot that an interface hashes to
//! nearly always settles both a subtype test and a call. Methods are selected at their first call.

use std::mem::offset_of;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::{Class, Hub, Method};

/// One interface of a class.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ItableSlot {
    /// The interface's hub address; zero in an empty slot.
    interface: u32,
    /// What each of the interface's methods selects, by [`Method::index`]; null until its first call.
    targets: *const AtomicPtr<Method>,
}

impl ItableSlot {
    /// Where the `u32` hub address of the interface is.
    pub const INTERFACE_OFFSET: usize = offset_of!(ItableSlot, interface);
    /// Where the pointer to the array of `Method` pointers is.
    pub const TARGETS_OFFSET: usize = offset_of!(ItableSlot, targets);

    /// The number that, masked with a table's mask, gives the first slot to look in for `interface`.
    #[inline(always)]
    pub fn hash(interface: &Hub) -> u32 {
        interface.address().wrapping_mul(0x9E37_79B1) >> 16
    }
}

/// The interfaces of one class.
#[repr(C)]
pub(super) struct Itable {
    first_slot: *const ItableSlot,
    mask: u32,
    slots: Box<[ItableSlot]>,
    _targets: Box<[AtomicPtr<Method>]>,
}

// SAFETY: the pointers lead into the table's own boxes, which are immutable or atomic.
unsafe impl Send for Itable {}
// SAFETY: as above.
unsafe impl Sync for Itable {}

impl Itable {
    pub const SLOTS_OFFSET: usize = offset_of!(Itable, first_slot);
    pub const MASK_OFFSET: usize = offset_of!(Itable, mask);

    pub fn new(class: &Class) -> Self {
        let interfaces = class.all_interfaces();
        // Nothing is ever called on an instance of exactly an abstract class.
        let target_count =
            |interface: &Class| if class.access.is_abstract() { 0 } else { interface.methods().len() };
        let total = interfaces.iter().map(|interface| target_count(interface)).sum();
        let targets: Box<[AtomicPtr<Method>]> = (0..total).map(|_| AtomicPtr::default()).collect();

        let capacity = (2 * interfaces.len()).next_power_of_two();
        let mut slots = vec![ItableSlot { interface: 0, targets: ptr::null() }; capacity].into_boxed_slice();
        let mut unused = &targets[..];
        for interface in interfaces {
            let mut at = ItableSlot::hash(interface.hub()) as usize % capacity;
            while slots[at].interface != 0 {
                at = (at + 1) % capacity;
            }
            slots[at] = ItableSlot { interface: interface.hub().address(), targets: unused.as_ptr() };
            unused = &unused[target_count(interface)..];
        }
        Itable { first_slot: slots.as_ptr(), mask: capacity as u32 - 1, slots, _targets: targets }
    }

    #[inline]
    pub fn find(&self, interface: &Hub) -> Option<&ItableSlot> {
        let mut at = ItableSlot::hash(interface);
        loop {
            let slot = &self.slots[(at & self.mask) as usize];
            if slot.interface == interface.address() {
                return Some(slot);
            }
            if slot.interface == 0 {
                return None;
            }
            at += 1;
        }
    }
}

impl Hub {
    #[inline]
    fn interface_cell(&self, declared: &Method) -> Option<&AtomicPtr<Method>> {
        let slot =
            self.itable().find(declared.class().hub()).filter(|_| !self.class().access.is_abstract())?;
        // SAFETY: in a concrete class, a slot has a cell for each method of its interface.
        Some(unsafe { &*slot.targets.add(declared.index.into()) })
    }

    /// What a call of the interface method `declared` selects in this class, if that is known already.
    #[inline]
    pub fn interface_target<'a>(&'a self, declared: &'a Method) -> Option<&'a Method> {
        // SAFETY: a cell holds null or a method of this class or of a supertype, which outlive it.
        unsafe { self.interface_cell(declared)?.load(Ordering::Acquire).as_ref() }
    }

    /// Records what [`Hub::interface_target`] is to answer: a method of this class or of a supertype.
    pub(crate) fn set_interface_target(&self, declared: &Method, target: &Method) {
        assert!(self.is_subtype_of(target.class().hub()));
        if let Some(cell) = self.interface_cell(declared) {
            cell.store(ptr::from_ref(target).cast_mut(), Ordering::Release);
        }
    }
}
