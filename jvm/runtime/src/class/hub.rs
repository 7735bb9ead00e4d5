//! The part of a class that objects point to and that compiled code reads: its shape for the collector, its
//! supertypes, and its dispatch tables.
//!
//! Hubs lie in the lowest 2 GiB of the address space, so that 32 bits of an object's header name one.

use std::mem::offset_of;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize, Ordering};

use rustc_hash::FxHashMap;
use trestle_barriers::{Mapping, PiMutex};
use trestle_classlib::descriptor::Type;
use trestle_gc::Shape;

use super::itable::Itable;
use super::{Class, Kept, Method, State};
use crate::console::fatal;

/// How many levels of the class hierarchy have a subtype test of one comparison.
const DISPLAY_SIZE: usize = 8;

/// What every instance of a class points to. The virtual method table follows it in memory.
#[repr(C)]
pub struct Hub {
    /// What the collector needs to know.
    pub shape: Shape,
    /// The addresses of the supertypes that are not interfaces, by depth, and then zeros.
    display: [u32; DISPLAY_SIZE],
    /// This type's place in the display of its subtypes, if it has one.
    display_index: Option<u8>,
    /// Where a subtype's hub may have this one's address: in its display, or else in `last_supertype`.
    witness: u32,
    /// The address of the supertype outside the display that compiled code last asked about.
    last_supertype: AtomicU32,
    /// For arrays the type of an element; otherwise `Void`.
    element_type: Type,
    /// A [`State`]. Written by the thread that links or initialises the class.
    pub(crate) state: AtomicU8,
    /// Whether instances are registered for finalisation, which `Object`'s constructor does.
    pub has_finalizer: bool,
    vtable_length: u32,
    component: Option<Kept<Hub>>,
    class: Kept<Class>,
    /// The address of the `java.lang.Class`, set before the class is published.
    pub(crate) mirror: AtomicUsize,
    itable: Itable,
}

impl Hub {
    /// Where the display is: `u32` hub addresses.
    pub const DISPLAY_OFFSET: usize = offset_of!(Hub, display);
    /// Where the `u32` is that says where to look in a subtype's hub for this one's address.
    pub const WITNESS_OFFSET: usize = offset_of!(Hub, witness);
    /// Where the [`State`] byte is.
    pub const STATE_OFFSET: usize = offset_of!(Hub, state);
    /// Where [`Self::has_finalizer`] is.
    pub const FINALIZER_OFFSET: usize = offset_of!(Hub, has_finalizer);
    /// Where an array's component hub is, as a pointer; null if the class is no array.
    pub const COMPONENT_OFFSET: usize = offset_of!(Hub, component);
    /// Where the reference to the mirror is.
    pub const MIRROR_OFFSET: usize = offset_of!(Hub, mirror);
    /// Where the pointer to the interface table's slots is.
    pub const ITABLE_SLOTS_OFFSET: usize = offset_of!(Hub, itable) + Itable::SLOTS_OFFSET;
    /// Where the interface table's `u32` mask is.
    pub const ITABLE_MASK_OFFSET: usize = offset_of!(Hub, itable) + Itable::MASK_OFFSET;
    /// Where the virtual method table is: `Method` pointers.
    pub const VTABLE_OFFSET: usize = size_of::<Hub>();

    /// The hub at an address.
    ///
    /// # Safety
    /// `address` must come from [`Hub::address`] of a class that stays loaded for `'a`.
    #[inline(always)]
    pub unsafe fn at<'a>(address: u32) -> &'a Hub {
        // SAFETY: passed on to the caller.
        unsafe { &*std::ptr::with_exposed_provenance(address as usize) }
    }

    /// What an instance's header holds.
    #[inline(always)]
    pub fn address(&self) -> u32 {
        std::ptr::from_ref(self).expose_provenance() as u32
    }

    /// The class.
    #[inline(always)]
    pub fn class(&self) -> &Class {
        &self.class
    }

    /// The type of an array's elements; `Void` if the class is no array.
    #[inline(always)]
    pub fn element_type(&self) -> Type {
        self.element_type
    }

    /// If this is `Some(i)`, a type is a subtype of this one exactly when entry `i` of its display is this hub.
    #[inline(always)]
    pub fn display_index(&self) -> Option<usize> {
        self.display_index.map(usize::from)
    }

    /// Whether a value of this type can be assigned to `other`.
    #[inline(always)]
    pub fn is_subtype_of(&self, other: &Hub) -> bool {
        match other.display_index() {
            Some(index) => self.display[index % DISPLAY_SIZE] == other.address(),
            None => std::ptr::eq(self, other) || self.is_subtype_of_undisplayed(other),
        }
    }

    /// Like [`Self::is_subtype_of`], and lets compiled code answer by itself next time.
    pub fn prove_subtype_of(&self, other: &Hub) -> bool {
        let is_subtype = self.is_subtype_of(other);
        if is_subtype {
            self.last_supertype.store(other.address(), Ordering::Relaxed);
        }
        is_subtype
    }

    fn is_subtype_of_undisplayed(&self, other: &Hub) -> bool {
        if other.class.is_interface() {
            self.itable.find(other).is_some()
        } else if let Some(wanted) = &other.component {
            self.component.as_ref().is_some_and(|component| component.is_subtype_of(wanted))
        } else {
            self.class.ancestry().any(|ancestor| ancestor == other.class())
        }
    }

    /// Whether an array of this class may hold an instance of `value`.
    #[inline(always)]
    pub fn can_hold(&self, value: &Hub) -> bool {
        self.component.as_ref().is_some_and(|component| value.is_subtype_of(component))
    }

    /// The virtual method table.
    #[inline(always)]
    pub fn vtable(&self) -> &[&Method] {
        let table = std::ptr::with_exposed_provenance(self.address() as usize + Hub::VTABLE_OFFSET);
        // SAFETY: `OwnedHub::new` wrote that many methods just behind the hub, and they never change.
        unsafe { std::slice::from_raw_parts(table, self.vtable_length as usize) }
    }

    /// The interface table.
    #[inline(always)]
    pub(super) fn itable(&self) -> &Itable {
        &self.itable
    }
}

/// A hub and its memory.
pub(super) struct OwnedHub(NonNull<Hub>);

// SAFETY: it owns a `Hub`, whose changing parts are atomic.
unsafe impl Send for OwnedHub {}
// SAFETY: as above.
unsafe impl Sync for OwnedHub {}

impl OwnedHub {
    /// Makes the hub of `class`. Its display extends that of `displayed_super`, which for an array is the
    /// array of the component's superclass.
    pub fn new(class: &Class, shape: Shape, displayed_super: Option<&Hub>, vtable: &[&Method]) -> Self {
        let address = LOW_MEMORY.lock().take(size_with(vtable.len()));
        let mut display = displayed_super.map_or([0; DISPLAY_SIZE], |hub| hub.display);
        let display_index =
            display.iter().position(|&entry| entry == 0).filter(|_| !class.element().is_interface());
        if let Some(index) = display_index {
            display[index] = address as u32;
        }
        let hub = Hub {
            shape,
            display,
            display_index: display_index.map(|index| index as u8),
            witness: display_index.map_or(offset_of!(Hub, last_supertype), |index| {
                Hub::DISPLAY_OFFSET + index * size_of::<u32>()
            }) as u32,
            last_supertype: AtomicU32::new(0),
            element_type: class.component().map_or(Type::Void, Class::value_type),
            state: AtomicU8::new(
                if class.try_file().is_some() { State::Loaded } else { State::Initialised } as u8
            ),
            has_finalizer: class.has_finalizer,
            vtable_length: vtable.len() as u32,
            // SAFETY: the class owns its hub, and an array class keeps its component loaded.
            component: class.component().map(|component| unsafe { Kept::new(component.hub()) }),
            // SAFETY: as above.
            class: unsafe { Kept::new(class) },
            mirror: AtomicUsize::new(0),
            itable: Itable::new(class),
        };
        let place = std::ptr::with_exposed_provenance_mut::<Hub>(address);
        // SAFETY: the block is ours alone, aligned, and has room for the hub and its table.
        unsafe {
            place.write(hub);
            place.add(1).cast::<&Method>().copy_from_nonoverlapping(vtable.as_ptr(), vtable.len());
            OwnedHub(NonNull::new_unchecked(place))
        }
    }
}

impl Deref for OwnedHub {
    type Target = Hub;

    #[inline(always)]
    fn deref(&self) -> &Hub {
        // SAFETY: initialised by `new`, and freed only by `drop`.
        unsafe { self.0.as_ref() }
    }
}

impl Drop for OwnedHub {
    fn drop(&mut self) {
        let (address, size) = (self.address() as usize, size_with(self.vtable().len()));
        // SAFETY: we own the hub, and nothing uses it afterwards.
        unsafe { self.0.drop_in_place() };
        LOW_MEMORY.lock().give_back(address, size);
    }
}

fn size_with(vtable_length: usize) -> usize {
    (Hub::VTABLE_OFFSET + vtable_length * size_of::<&Method>()).next_multiple_of(LowMemory::GRAIN)
}

static LOW_MEMORY: PiMutex<LowMemory> = PiMutex::new(LowMemory {
    next: 0,
    end: 0,
    used: 0,
    free: FxHashMap::with_hasher(rustc_hash::FxBuildHasher),
});

/// The bytes that hubs take. A class's hub is given back with the rest of its memory.
pub fn hub_bytes() -> usize {
    LOW_MEMORY.lock().used
}

/// An allocator of addresses below 2 GiB.
struct LowMemory {
    next: usize,
    end: usize,
    used: usize,
    /// The blocks of unloaded classes, by size.
    free: FxHashMap<usize, Vec<usize>>,
}

impl LowMemory {
    /// A cache line, so that a shape and a display take as few as they can.
    const GRAIN: usize = 64;
    const CHUNK: usize = 1 << 20;

    fn take(&mut self, size: usize) -> usize {
        self.used += size;
        if let Some(block) = self.free.get_mut(&size).and_then(Vec::pop) {
            return block;
        }
        if self.end - self.next < size {
            self.grow(size.next_multiple_of(Self::CHUNK));
        }
        self.next += size;
        self.next - size
    }

    fn grow(&mut self, size: usize) {
        let chunk = Mapping::low(size)
            .unwrap_or_else(|cause| fatal(format_args!("no memory left for classes: {cause}")));
        (self.next, self.end) = (chunk.range().start, chunk.range().end);
        std::mem::forget(chunk);
    }

    fn give_back(&mut self, address: usize, size: usize) {
        self.used -= size;
        self.free.entry(size).or_default().push(address);
    }
}
