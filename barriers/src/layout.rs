//! The address layout: a reference carries its region in its high bits, as on picoJava.
//!
//! The address space is cut into aligned slots of 16 GiB, one for each region.
//!
//! | Slot | Holds |
//! |---|---|
//! | 0 | no objects: null is here, and so are the VM's class hubs |
//! | 1 | immortal memory |
//! | 2 | the heap |
//! | 3 and up | one scope each |
//! | after the scopes | the probe tables |
//!
//! Null and immortal references, which may be stored anywhere, are thus exactly those below the heap.

use std::fmt;

/// How far to shift an address to get its region's number.
pub const REGION_SHIFT: u32 = 34;
/// The bytes in a region's slot, and so the most that one region can hold.
pub const REGION_SIZE: usize = 1 << REGION_SHIFT;
/// How far to shift an address to get its car's number.
pub const CAR_SHIFT: u32 = 14;
/// The bytes in a car, the unit in which regions grow and are protected.
pub const CAR_SIZE: usize = 1 << CAR_SHIFT;
/// How far to shift an address to get its page's number.
pub const PAGE_SHIFT: u32 = PAGE_SIZE.ilog2();
/// The bytes in a page of the MMU.
pub const PAGE_SIZE: usize = trestle_os::arch::PAGE_SIZE;
/// How many scopes can be alive at once.
pub const MAX_SCOPES: usize = 4096;
/// How deep scopes can nest.
pub const MAX_DEPTH: usize = 64;
/// How many region numbers there are, null's included.
pub const MAX_REGIONS: usize = FIRST_SCOPE as usize + MAX_SCOPES;

const FIRST_SCOPE: u16 = 3;

/// The number of a region: the address of any of its objects, shifted by [`REGION_SHIFT`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
#[repr(transparent)]
pub struct RegionId(u16);

/// The kinds of region that the assignment rules tell apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum RegionKind {
    /// The region of the null reference.
    Null,
    /// Immortal memory.
    Immortal,
    /// The collected heap.
    Heap,
    /// A scope.
    Scope,
}

impl RegionId {
    /// The region of the null reference.
    pub const NULL: Self = Self(0);
    /// Immortal memory.
    pub const IMMORTAL: Self = Self(1);
    /// The collected heap.
    pub const HEAP: Self = Self(2);

    /// The region whose slot contains `address`.
    #[inline]
    pub const fn containing(address: usize) -> Self {
        Self((address >> REGION_SHIFT) as u16)
    }

    /// The region with this number, if there can be one.
    #[inline]
    pub const fn from_index(index: usize) -> Option<Self> {
        if index < MAX_REGIONS { Some(Self(index as u16)) } else { None }
    }

    /// The region of the scope with this number, which is below [`MAX_SCOPES`].
    pub const fn scope(number: usize) -> Self {
        assert!(number < MAX_SCOPES);
        Self(FIRST_SCOPE + number as u16)
    }

    /// The region's number, below [`MAX_REGIONS`].
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The region's number among the scopes, if it is one.
    #[inline]
    pub const fn scope_number(self) -> Option<usize> {
        self.index().checked_sub(FIRST_SCOPE as usize)
    }

    /// The first address of the region's slot.
    #[inline]
    pub const fn base(self) -> usize {
        self.index() << REGION_SHIFT
    }

    /// Whether this is a scope.
    #[inline]
    pub const fn is_scope(self) -> bool {
        self.0 >= FIRST_SCOPE
    }

    /// What kind of region this is.
    #[inline]
    pub const fn kind(self) -> RegionKind {
        match self {
            Self::NULL => RegionKind::Null,
            Self::IMMORTAL => RegionKind::Immortal,
            Self::HEAP => RegionKind::Heap,
            _ => RegionKind::Scope,
        }
    }
}

impl fmt::Display for RegionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            RegionKind::Null => f.write_str("no area"),
            RegionKind::Immortal => f.write_str("immortal memory"),
            RegionKind::Heap => f.write_str("the heap"),
            RegionKind::Scope => write!(f, "scope {}", self.0 - FIRST_SCOPE),
        }
    }
}

impl trestle_os::memory::Slot for RegionId {
    fn addresses(self) -> std::ops::Range<usize> {
        self.base()..self.base() + REGION_SIZE
    }
}
