//! Memory outside the heap that only a collection can free: classes' metadata, and direct buffers.
//!
//! The objects that hold it are small, so the heap would not fill until long after the machine had.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::vm::vm;

/// What the classes of all loaders but the boot loader take.
pub static METADATA: Gauge = Gauge::new(24 << 20);
/// What `Unsafe` has allocated.
pub static RAW_MEMORY: Gauge = Gauge::new(64 << 20);

/// Counts bytes, and asks for a full cycle when they have doubled.
pub struct Gauge {
    level: AtomicUsize,
    /// The least level since a cycle was last asked for. Cleaners free their memory some time after one.
    low: AtomicUsize,
    least_rise: usize,
}

impl Gauge {
    const fn new(least_rise: usize) -> Self {
        Self { level: AtomicUsize::new(0), low: AtomicUsize::new(0), least_rise }
    }

    /// The bytes in use.
    pub fn level(&self) -> usize {
        self.level.load(Relaxed)
    }

    /// Counts more bytes.
    pub fn add(&self, bytes: usize) {
        let (level, low) = (self.level.fetch_add(bytes, Relaxed) + bytes, self.low.load(Relaxed));
        let rise = level.saturating_sub(low);
        // A cycle's cost grows with the heap, so a large one is worth it only for much memory.
        if rise > low.max(self.least_rise) && rise > vm().heap.usage().used / 4 {
            self.low.store(level, Relaxed);
            vm().heap.suggest_full_cycle();
        }
    }

    /// Counts fewer. Native code may have made a block that is freed here, so there may be more than were added.
    pub fn remove(&self, bytes: usize) {
        let _ = self.level.fetch_update(Relaxed, Relaxed, |level| Some(level.saturating_sub(bytes)));
        self.low.fetch_min(self.level(), Relaxed);
    }
}
