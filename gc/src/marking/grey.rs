//! An entry of a worklist.

use trestle_barriers::Ref;
use trestle_barriers::layout::REGION_SHIFT;

/// Heap addresses fit in the bits below this one.
const SLICE_SHIFT: u32 = REGION_SHIFT + 2;

/// A heap object to be scanned, or what remains of a long array.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(crate) struct Grey(usize);

impl Grey {
    /// An object that may or may not be black already.
    #[inline]
    pub(crate) fn object(object: Ref) -> Self {
        Self(object.address())
    }

    /// A black array's slices from `slice` on, which is not the first.
    #[inline]
    pub(super) fn rest(array: Ref, slice: usize) -> Self {
        Self(array.address() | slice << SLICE_SHIFT)
    }

    #[inline]
    pub(crate) fn target(self) -> Ref {
        Ref::from_address(self.0 & ((1 << SLICE_SHIFT) - 1))
    }

    #[inline]
    pub(super) fn slice(self) -> usize {
        self.0 >> SLICE_SHIFT
    }
}
