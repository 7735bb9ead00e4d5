//! The greys that one marker has in hand.

use std::iter;

use super::{Grey, Pool};
use crate::packet::Packet;

/// A stack that never grows, so that marking allocates nothing. What does not fit goes to the pool.
pub(crate) struct Worklist(pub(super) Vec<Grey>);

impl Worklist {
    /// One that seldom overflows.
    pub(crate) fn for_collector() -> Self {
        Self(Vec::with_capacity(1 << 16))
    }

    /// One with room for a packet and for what a step makes of it.
    pub(crate) fn for_assistant() -> Self {
        Self(Vec::with_capacity(Packet::<Grey>::CAPACITY + super::scan::room_for(super::STEP_WORK)))
    }

    /// Moves entries to the pool until there is room for `count` more.
    #[inline]
    pub(super) fn make_room(&mut self, count: usize, pool: &Pool) {
        self.shrink_to(self.0.capacity() - count, pool);
    }

    /// Moves the newest entries to the pool until at most `length` are left.
    #[inline]
    pub(super) fn shrink_to(&mut self, length: usize, pool: &Pool) {
        while self.0.len() > length {
            pool.push(iter::from_fn(|| self.0.pop()).collect());
        }
    }
}
