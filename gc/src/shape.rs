//! What the collector knows about a class: how large its objects are and where their references lie.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use trestle_barriers::object::{ALIGNMENT, ARRAY_DATA_OFFSET, ARRAY_LENGTH_OFFSET, FIELDS_OFFSET, REF_SIZE};
use trestle_barriers::{Ref, RegionId};

/// How firmly a `java.lang.ref.Reference` holds its referent.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Strength {
    /// Cleared before the heap is declared full.
    Soft,
    /// Cleared once the referent is neither strongly nor softly reachable.
    Weak,
    /// Never cleared: the referent is revived, so that its finalizer can run.
    Final,
    /// Cleared once not even a finalizer can reach the referent. The VM's weak tables are this weak.
    Phantom,
}

/// The byte offsets of the fields of `java.lang.ref.Reference` that the collector uses.
#[derive(Clone, Copy, Debug)]
pub struct ReferenceLayout {
    /// The object referred to.
    pub referent: usize,
    /// Null while a final reference is active. The collector points it at the reference itself.
    pub next: usize,
    /// Links the references that wait to be enqueued.
    pub discovered: usize,
}

/// Where `java.lang.ref.SoftReference` keeps the times of use, both as a `long` of milliseconds.
#[derive(Clone, Copy, Debug)]
pub struct SoftLayout {
    /// The byte offset of the field in which a reference notes the clock when it is used.
    pub timestamp: usize,
    /// The immortal object that has the clock, and its offset there. The collector advances it.
    pub clock: (Ref, usize),
}

/// The ways in which the marker finds an object's references.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Kind {
    /// An instance whose references are all in [`Shape::near_references`].
    Compact,
    /// An instance with references beyond those.
    Wide,
    /// An instance with a referent.
    Reference(Strength),
    /// An instance that a [`Tail`] follows.
    Tailed,
    PrimitiveArray,
    ReferenceArray,
}

/// The words that follow the fields of one instance, such as a class's static fields in its mirror. The instance
/// keeps these counts where an array has its length.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Tail {
    /// How many references come first.
    pub references: u16,
    /// How many other words follow them.
    pub primitives: u16,
}

impl Tail {
    /// The offset after the counts, where fields may begin.
    pub const COUNTS_END: usize = ARRAY_LENGTH_OFFSET + size_of::<u32>();

    pub(crate) fn of_length(length: u32) -> Self {
        Self { references: length as u16, primitives: (length >> 16) as u16 }
    }

    pub(crate) fn as_length(self) -> u32 {
        u32::from(self.references) | u32::from(self.primitives) << 16
    }
}

/// The layout of the objects of one class.
///
/// Headers hold a shape's address in 32 bits, so a shape must lie below 2 GiB and stay there while it has
/// objects.
#[derive(Debug)]
#[repr(C)]
pub struct Shape {
    /// The bytes in an instance, or before an array's elements.
    size: u32,
    element_shift: u8,
    pub(crate) kind: Kind,
    /// Bit `i` is set if word `i` of an instance is a reference.
    pub(crate) near_references: u64,
    keeper: AtomicUsize,
    references: Box<[u32]>,
}

impl Shape {
    /// The shape of instances of `size` bytes, header included, with references at these byte offsets.
    pub fn instance(size: u32, references: impl Into<Box<[u32]>>) -> Self {
        let references = references.into();
        let size = size.max(FIELDS_OFFSET as u32).next_multiple_of(ALIGNMENT as u32);
        let fits = |&offset: &u32| (FIELDS_OFFSET as u32..size).contains(&offset);
        assert!(references.iter().all(|offset| fits(offset) && offset.is_multiple_of(REF_SIZE as u32)));
        let bits = || references.iter().map(|offset| 1u64.checked_shl(offset / REF_SIZE as u32));
        let near_references = bits().flatten().fold(0, |map, bit| map | bit);
        let kind = if bits().all(|bit| bit.is_some()) { Kind::Compact } else { Kind::Wide };
        Self { size, element_shift: 0, kind, near_references, keeper: AtomicUsize::new(0), references }
    }

    /// Like [`instance`](Self::instance), for a subclass of `java.lang.ref.Reference`. The referent is one
    /// of the `references`; [`Host::reference_layout`](crate::Host::reference_layout) says which.
    pub fn reference(size: u32, references: impl Into<Box<[u32]>>, strength: Strength) -> Self {
        Self { kind: Kind::Reference(strength), ..Self::instance(size, references) }
    }

    /// Like [`instance`](Self::instance), for instances that each have a [`Tail`] after these `size` bytes.
    pub fn with_tail(size: u32, references: impl Into<Box<[u32]>>) -> Self {
        let shape =
            Self { kind: Kind::Tailed, ..Self::instance(size.max(Tail::COUNTS_END as u32), references) };
        assert!(shape.references.iter().all(|&offset| offset as usize >= Tail::COUNTS_END));
        shape
    }

    /// The shape of arrays of primitives of `element_size` bytes each.
    pub fn primitive_array(element_size: usize) -> Self {
        assert!(matches!(element_size, 1 | 2 | 4 | 8));
        let element_shift = element_size.ilog2() as u8;
        Self { kind: Kind::PrimitiveArray, element_shift, ..Self::instance(ARRAY_DATA_OFFSET as u32, []) }
    }

    /// The shape of arrays of references.
    pub fn reference_array() -> Self {
        Self { kind: Kind::ReferenceArray, ..Self::primitive_array(REF_SIZE) }
    }

    /// The shape of `object`.
    ///
    /// # Safety
    /// `object` is not null, and stays allocated for `'a`.
    #[inline]
    pub unsafe fn of<'a>(object: Ref) -> &'a Self {
        // SAFETY: the allocator put the address of a shape in the header, and shapes outlive their objects.
        unsafe { &*(object.header().shape.load(Relaxed) as usize as *const Self) }
    }

    /// The shape's address, as headers hold it.
    #[inline]
    pub fn id(&self) -> u32 {
        let address = std::ptr::from_ref(self) as usize;
        debug_assert!(address < 1 << 31, "a shape must lie below 2 GiB");
        address as u32
    }

    /// The bytes in an instance, or in an empty array.
    #[inline]
    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// The bytes in an array of `length` elements.
    #[inline]
    pub fn array_size(&self, length: usize) -> usize {
        (ARRAY_DATA_OFFSET + (length << self.element_shift) + ALIGNMENT - 1) & !(ALIGNMENT - 1)
    }

    /// Whether the objects differ in size, by a `u32` at [`ARRAY_LENGTH_OFFSET`].
    #[inline]
    pub(crate) fn has_length(&self) -> bool {
        self.is_array() || self.kind == Kind::Tailed
    }

    /// The bytes in an object. `length` is called only if it [has one](Self::has_length).
    #[inline]
    pub(crate) fn size_with(&self, length: impl FnOnce() -> u32) -> usize {
        match self.kind {
            Kind::PrimitiveArray | Kind::ReferenceArray => self.array_size(length() as usize),
            Kind::Tailed => {
                let tail = Tail::of_length(length());
                self.size() + (usize::from(tail.references) + usize::from(tail.primitives)) * REF_SIZE
            }
            Kind::Compact | Kind::Wide | Kind::Reference(_) => self.size(),
        }
    }

    /// The offsets of an object's references that are not among [`references`](Self::references).
    pub(crate) fn trailing_references(&self, length: impl FnOnce() -> u32) -> Range<usize> {
        let count = match self.kind {
            Kind::ReferenceArray => length() as usize,
            Kind::Tailed => Tail::of_length(length()).references.into(),
            _ => 0,
        };
        self.size()..self.size() + count * REF_SIZE
    }

    /// The base-two logarithm of the size of an array's elements.
    #[inline]
    pub fn element_shift(&self) -> u32 {
        self.element_shift.into()
    }

    /// Whether the objects are arrays.
    #[inline]
    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::PrimitiveArray | Kind::ReferenceArray)
    }

    /// The byte offsets of an instance's references.
    pub fn references(&self) -> &[u32] {
        &self.references
    }

    /// How firmly the objects hold a referent, if they have one.
    pub fn strength(&self) -> Option<Strength> {
        if let Kind::Reference(strength) = self.kind { Some(strength) } else { None }
    }

    /// The object that every object of this shape keeps alive, or null. It stands for a class that can be
    /// unloaded. An object outside the heap keeps it alive for ever.
    #[inline]
    pub fn keeper(&self) -> Ref {
        Ref::from_address(self.keeper.load(Acquire))
    }

    /// Whether the keeper is in the heap, and so has to be kept alive.
    #[inline]
    pub(crate) fn is_kept(&self) -> bool {
        self.keeper().region() == RegionId::HEAP
    }

    /// The address at which the keeper is stored.
    pub(crate) fn keeper_slot(&self) -> usize {
        self.keeper.as_ptr() as usize
    }

    /// Sets the [`keeper`](Self::keeper), before any object of this shape is made.
    pub fn set_keeper(&self, keeper: Ref) {
        self.keeper.store(keeper.address(), Release);
    }
}
