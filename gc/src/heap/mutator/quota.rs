//! Limits on what one thread allocates in areas outside the heap.
//!
//! A thread is charged for each buffer that it takes and refunded what it gives back, so the limits are
//! exact and the allocation fast path knows nothing of them.

use std::cell::Cell;

use trestle_barriers::RegionId;
use trestle_barriers::object::ALIGNMENT;

use super::Mutator;

/// An area, and the bytes that the thread may still allocate there.
pub type Quota = Option<(RegionId, usize)>;

#[derive(Default)]
pub(super) struct Quotas {
    left: [Cell<Quota>; 2],
    enforced: Cell<bool>,
}

impl Quotas {
    fn on(&self, area: RegionId) -> impl Iterator<Item = (&Cell<Quota>, usize)> {
        let in_force = self.left.iter().filter(|_| self.enforced.get());
        in_force
            .filter_map(move |cell| cell.get().filter(|quota| quota.0 == area).map(|quota| (cell, quota.1)))
    }

    /// The most that a buffer from `area` may hold.
    pub fn allowance(&self, area: RegionId) -> usize {
        self.on(area).map(|(_, left)| left).min().unwrap_or(usize::MAX) / ALIGNMENT * ALIGNMENT
    }

    /// Adds `bytes`, which are negative for a charge, to what is left in `area`.
    #[inline]
    pub fn credit(&self, area: RegionId, bytes: isize) {
        self.on(area).for_each(|(cell, left)| cell.set(Some((area, left.saturating_add_signed(bytes)))));
    }
}

impl Mutator {
    /// Limits what the thread allocates from now on. A quota on the heap has no effect.
    pub fn set_quotas(&self, quotas: [Quota; 2]) {
        self.release_buffer();
        self.quotas.left.iter().zip(quotas).for_each(|(cell, quota)| cell.set(quota));
        self.quotas.enforced.set(quotas.iter().any(Option::is_some));
    }

    /// Says whether allocation counts against the quotas, and returns whether it did.
    #[inline]
    pub fn enforce_quotas(&self, enforced: bool) -> bool {
        if self.quotas.enforced.get() != enforced {
            self.release_buffer();
        }
        self.quotas.enforced.replace(enforced)
    }
}
