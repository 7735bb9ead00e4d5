//! The layouts of objects, and the collector's own view of one, with no barriers.

use std::mem::offset_of;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicUsize};

use trestle_barriers::object::{ARRAY_LENGTH_OFFSET, FIELDS_OFFSET, REF_SIZE};
use trestle_barriers::{Header, Ref};

use crate::Shape;

/// The bytes in a handle.
pub(crate) const HANDLE_SIZE: usize = size_of::<Handle>();

/// How a reference leads to its object's fields. Both tiers know each layout, and a plan chooses one.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Layout {
    /// It points at the object.
    Direct,
    /// It points at a [`Handle`]. Every write goes through the runtime.
    Handles,
}

impl Layout {
    /// The bytes that an object takes beyond its own size.
    pub(crate) fn overhead(self) -> usize {
        match self {
            Self::Direct => 0,
            Self::Handles => HANDLE_SIZE - FIELDS_OFFSET,
        }
    }

    /// The bytes that lie where a reference to an object of `size` bytes points.
    pub(crate) fn bytes_at_reference(self, size: usize) -> usize {
        match self {
            Self::Direct => size,
            Self::Handles => HANDLE_SIZE,
        }
    }

    /// The address that an object's offsets count from.
    ///
    /// # Safety
    /// `object` is live, and has this layout.
    #[inline]
    pub(crate) unsafe fn body(self, object: Ref) -> usize {
        match self {
            Self::Direct => object.address(),
            // SAFETY: the caller's promise.
            Self::Handles => unsafe { Handle::of(object) }.body(),
        }
    }
}

/// An object's header, and a pointer to its body. Moving the body changes that one pointer.
#[repr(C)]
pub(crate) struct Handle {
    header: Header,
    /// The address that offsets count from. The body's own bytes start a header's length after it.
    body: AtomicUsize,
}

impl Handle {
    pub(crate) const BODY_OFFSET: usize = offset_of!(Self, body);

    /// # Safety
    /// The heap uses handles, and there is room for one at `object`.
    #[inline]
    pub(crate) unsafe fn of<'a>(object: Ref) -> &'a Self {
        // SAFETY: the caller's promise. All the fields are atomic.
        unsafe { &*(object.address() as *const Self) }
    }

    #[inline]
    pub(crate) fn body(&self) -> usize {
        self.body.load(Acquire)
    }

    #[inline]
    pub(crate) fn set_body(&self, body: usize) {
        self.body.store(body, Release);
    }

    pub(crate) fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }
}

/// An object that is not being moved.
#[derive(Clone, Copy)]
pub(crate) struct Object<'a> {
    pub shape: &'a Shape,
    /// The address that offsets count from.
    pub body: usize,
}

/// A field or an element that holds a reference.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a>(&'a AtomicUsize);

impl<'a> Object<'a> {
    /// # Safety
    /// `object` has this layout, and is neither freed nor moved while the result is in use.
    pub(crate) unsafe fn new(layout: Layout, object: Ref) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self { shape: Shape::of(object), body: layout.body(object) } }
    }

    /// The bytes in the object, header included.
    pub(crate) fn size(self) -> usize {
        self.shape.size_with(|| self.length())
    }

    fn length(self) -> u32 {
        // SAFETY: a shape asks only if its objects have a length there.
        unsafe { &*((self.body + ARRAY_LENGTH_OFFSET) as *const AtomicU32) }.load(Relaxed)
    }

    fn long_field(self, offset: usize) -> &'a AtomicI64 {
        let is_primitive =
            offset >= FIELDS_OFFSET && self.slots().all(|slot| slot.address() != self.body + offset);
        assert!(
            is_primitive && offset.is_multiple_of(8) && offset < self.size(),
            "no long at offset {offset}"
        );
        // SAFETY: it is an aligned word of the object.
        unsafe { &*((self.body + offset) as *const AtomicI64) }
    }

    /// The `long` field at `offset`.
    pub(crate) fn long(self, offset: usize) -> i64 {
        self.long_field(offset).load(Relaxed)
    }

    pub(crate) fn set_long(self, offset: usize, value: i64) {
        self.long_field(offset).store(value, Relaxed);
    }

    /// The reference field at `offset`.
    pub(crate) fn field(self, offset: usize) -> Slot<'a> {
        assert!(self.shape.references().contains(&(offset as u32)), "no reference at offset {offset}");
        self.slot(offset)
    }

    /// All the object's references.
    pub(crate) fn slots(self) -> impl Iterator<Item = Slot<'a>> {
        let trailing = self.shape.trailing_references(|| self.length());
        let fields = self.shape.references().iter().map(|&offset| offset as usize);
        fields.chain(trailing.step_by(REF_SIZE)).map(move |offset| self.slot(offset))
    }

    fn slot(self, offset: usize) -> Slot<'a> {
        // SAFETY: the callers pass only offsets at which the shape has a reference.
        Slot(unsafe { &*((self.body + offset) as *const AtomicUsize) })
    }
}

impl Slot<'_> {
    /// # Safety
    /// `address` is that of a reference in an object, whose memory is not reused while the result is in use.
    pub(crate) unsafe fn at(address: usize) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { &*(address as *const AtomicUsize) })
    }

    pub(crate) fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    pub(crate) fn get(self) -> Ref {
        Ref::from_address(self.0.load(Acquire))
    }

    pub(crate) fn set(self, value: Ref) {
        self.0.store(value.address(), Release);
    }

    /// Stores `value` if `expected` is there, and says whether it was.
    pub(crate) fn replace(self, expected: Ref, value: Ref) -> bool {
        self.0.compare_exchange(expected.address(), value.address(), AcqRel, Acquire).is_ok()
    }
}
