//! References, and the header that every object begins with.
//!
//! A reference outside the heap never changes. A collector that moves objects either leaves in place those that
//! have such a reference, or points references at handles, which begin with the same header.

use std::fmt;
use std::mem::offset_of;
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering::Relaxed};

use crate::{Colour, RegionId, Tint};

/// Every object's address and size is a multiple of this.
pub const ALIGNMENT: usize = 8;
/// The bytes in a reference.
pub const REF_SIZE: usize = size_of::<Ref>();
/// Where [`Header::shape`] is.
pub const SHAPE_OFFSET: usize = offset_of!(Header, shape);
/// Where [`Header::colour`] is.
pub const COLOUR_OFFSET: usize = offset_of!(Header, colour);
/// Where [`Header::recursions`] is.
pub const RECURSIONS_OFFSET: usize = offset_of!(Header, recursions);
/// Where [`Header::lock`] is.
pub const LOCK_OFFSET: usize = offset_of!(Header, lock);
/// Where an instance's first field is.
pub const FIELDS_OFFSET: usize = size_of::<Header>();
/// Where an array's length is, as an `i32`.
pub const ARRAY_LENGTH_OFFSET: usize = FIELDS_OFFSET;
/// Where an array's first element is.
pub const ARRAY_DATA_OFFSET: usize = 16;

/// A reference to a Java object, or null. It is not a root, and keeps nothing alive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[repr(transparent)]
pub struct Ref(usize);

impl Ref {
    /// The null reference.
    pub const NULL: Self = Self(0);

    /// The reference to the object whose header is at `address`.
    #[inline]
    pub const fn from_address(address: usize) -> Self {
        Self(address)
    }

    /// The address of the object's header.
    #[inline]
    pub const fn address(self) -> usize {
        self.0
    }

    /// Whether this is null.
    #[inline]
    pub const fn is_null(self) -> bool {
        self.0 == 0
    }

    /// The region that the object is in.
    #[inline]
    pub const fn region(self) -> RegionId {
        RegionId::containing(self.0)
    }

    /// The object's header.
    ///
    /// # Safety
    /// The reference is not null, and its object stays allocated for `'a`.
    #[inline]
    pub unsafe fn header<'a>(self) -> &'a Header {
        // SAFETY: an allocated object begins with a header, all of whose fields are atomic.
        unsafe { &*(self.0 as *const Header) }
    }
}

impl fmt::Debug for Ref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_null() { f.write_str("null") } else { write!(f, "{:#x}", self.0) }
    }
}

/// The first eight bytes of every object.
#[derive(Debug)]
#[repr(C, align(8))]
pub struct Header {
    /// The address of the description of the object's class. Zero in memory that holds no object.
    pub shape: AtomicU32,
    /// A [`Tint`]. Only the allocator and the collector write it.
    pub colour: AtomicU8,
    /// How often the owner of the object's lock has entered it again. Only that owner writes it.
    pub recursions: AtomicU8,
    /// The state of the object's lock; zero while it is free.
    pub lock: AtomicU16,
}

impl Header {
    /// The header of a new, unlocked object, as the one word that an allocator stores.
    #[inline]
    pub const fn word(shape: u32, colour: Colour) -> u64 {
        (shape as u64) << (8 * SHAPE_OFFSET) | (colour as u64) << (8 * COLOUR_OFFSET)
    }

    /// The object's colour.
    #[inline]
    pub fn colour(&self) -> Colour {
        Colour::from_bits(self.colour.load(Relaxed))
    }

    /// The object's colour and age.
    #[inline]
    pub fn tint(&self) -> Tint {
        Tint::from_bits(self.colour.load(Relaxed))
    }

    /// Gives the object another tint.
    #[inline]
    pub fn set_tint(&self, tint: Tint) {
        self.colour.store(tint.bits(), Relaxed);
    }

    /// Gives the object another colour, and makes it old.
    #[inline]
    pub fn set_colour(&self, colour: Colour) {
        self.colour.store(colour as u8, Relaxed);
    }
}
