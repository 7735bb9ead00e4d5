//! Which soft references a cycle keeps: those that were used lately.
//!
//! A soft reference copies a clock into its timestamp whenever it is used. The clock moves once a cycle.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicUsize};

/// How badly memory is wanted.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Want {
    /// Those go that have been idle for more than this many milliseconds.
    Idle(i64),
    /// Those go too that are in the older half.
    Tight(i64),
    /// All go.
    Desperate,
}

pub(crate) struct SoftPolicy {
    /// The offset of a timestamp, or zero if there is none.
    offset: AtomicUsize,
    /// The least timestamp that is kept.
    cutoff: AtomicI64,
    /// The least that has kept a referent alive since the old generation's marking began.
    oldest: AtomicI64,
    /// The clock's last two readings. What has either as its timestamp may be in constant use.
    clock: [AtomicI64; 2],
}

impl Default for SoftPolicy {
    fn default() -> Self {
        Self { offset: 0.into(), cutoff: i64::MIN.into(), oldest: i64::MAX.into(), clock: Default::default() }
    }
}

impl SoftPolicy {
    /// Decides for the next cycle. Without the `offset` of timestamps, all references count as equally old.
    pub(crate) fn decide(&self, want: Want, offset: Option<usize>) {
        let now = self.clock[0].load(Relaxed);
        let cutoff = match (want, offset) {
            (Want::Idle(_), None) => i64::MIN,
            (Want::Tight(_), None) | (Want::Desperate, _) => i64::MAX,
            (Want::Idle(limit), _) => now - limit,
            (Want::Tight(limit), _) => now - limit.min((now - self.oldest.load(Relaxed).min(now)) / 2),
        };
        self.offset.store(offset.unwrap_or(0), Relaxed);
        self.cutoff.store(cutoff, Relaxed);
    }

    /// Notes a new reading of the clock.
    pub(crate) fn tick(&self, now: i64) {
        self.clock[0].store(self.clock[1].swap(now, Relaxed), Relaxed);
    }

    /// Says that every live reference is about to be seen afresh.
    pub(crate) fn forget_oldest(&self) {
        self.oldest.store(i64::MAX, Relaxed);
    }

    /// Whether to keep the referent of a reference whose field at an offset `read` gives.
    pub(super) fn keeps(&self, read: impl FnOnce(usize) -> i64) -> bool {
        let timestamp = Some(self.offset.load(Relaxed)).filter(|&offset| offset != 0).map_or(0, read);
        let keeps = timestamp >= self.cutoff.load(Relaxed);
        if keeps && timestamp < self.oldest.load(Relaxed) {
            self.oldest.fetch_min(timestamp, Relaxed);
        }
        keeps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_go_first() {
        let policy = SoftPolicy::default();
        [1000, 1100].into_iter().for_each(|now| policy.tick(now));
        let kept = |want| {
            policy.decide(want, Some(8));
            policy.forget_oldest();
            Vec::from_iter([0, 300, 700, 900, 1000].into_iter().filter(|&used| policy.keeps(|_| used)))
        };
        assert_eq!(kept(Want::Idle(800)), [300, 700, 900, 1000]);
        assert_eq!(kept(Want::Tight(800)), [700, 900, 1000]);
        assert_eq!(kept(Want::Tight(800)), [900, 1000]);
        assert_eq!(kept(Want::Tight(0)), [1000]);
        assert_eq!(kept(Want::Desperate), [0; 0]);
    }
}
