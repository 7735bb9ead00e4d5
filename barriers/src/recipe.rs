//! What compiled code does before it stores a reference Y into an object X.
//!
//! Each recipe is the compile-time half of [`ThreadBarrier::passes`](crate::ThreadBarrier::passes). Its *cold
//! path* hands the whole store to the runtime, which decides it with
//! [`ThreadBarrier::check`](crate::ThreadBarrier::check) and does not test or probe again. `T` is the
//! thread's `ThreadBarrier`, and all comparisons are unsigned.

use crate::{BarrierMode, CollectorBarrier, Config, NoHeapChecks};

/// The code for a barrier.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Recipe {
    /// No code: just store.
    None,
    /// Leave the store to the runtime, fast path and all.
    Call,
    /// ```text
    /// if (X ^ Y) >= T[SAME_REGION_LIMIT] && Y >= T[EXEMPT_LIMIT] { cold }
    /// ```
    /// The cold path may begin with the test of [`Ancestry`](crate::scope::Ancestry).
    Inline,
    /// ```text
    /// if byte[T[REGION_PROBES] + (Y >> REGION_SHIFT << ROW_SHIFT) + (X >> REGION_SHIFT << PAGE_SHIFT)] != 0 { cold }
    /// ```
    /// and then the collector's test. A probe must be a `movzx` of its own, which an atomic load ensures.
    Probe(CollectorTest),
}

/// What follows the probe of regions.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CollectorTest {
    /// Nothing.
    None,
    /// With [`null_stand_in`](crate::probe::null_stand_in) in place of a null Y:
    /// ```text
    /// if byte[T[COLOUR_PROBES] + ((colour(X) & 3) << COLOUR_ROW_SHIFT) + ((colour(Y) & 3) << PAGE_SHIFT)] != 0 { cold }
    /// ```
    Colours,
}

/// What an inline test or a probe of regions is followed by under [`CollectorBarrier::Generational`], if Y is in the
/// heap. S is the address of the slot.
///
/// ```text
/// if T[WATCHED] >> tint(Y) & 1 { cold }
/// if tint(X) != T[YOUNG] && tint(Y) == T[YOUNG] && byte[T[WRITTEN] + (S >> 6)] >> (S >> 3 & 7) & 1 == 0 { cold }
/// ```
/// A store that passes the first comparison of [`Recipe::Inline`] may skip the first line.
pub const fn tests_generations(config: Config) -> bool {
    matches!(config.collector, CollectorBarrier::Generational)
}

impl Recipe {
    /// The recipe for a configuration.
    pub const fn of(config: Config) -> Self {
        match config.mode {
            _ if config.count => Self::Call,
            BarrierMode::None => Self::None,
            BarrierMode::Call => Self::Call,
            BarrierMode::Inline => Self::Inline,
            _ if config.probes_colours() => Self::Probe(CollectorTest::Colours),
            _ => Self::Probe(CollectorTest::None),
        }
    }
}

/// What a compiler can prove about the value of a store.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Known {
    /// It is null or in immortal memory.
    Permanent,
    /// It is the very object that it is stored into.
    Holder,
}

impl Known {
    /// Whether such a store can do without its barrier.
    ///
    /// Counts would miss the store. A no-heap thread whose loads go unchecked may hold the heap, but not store it.
    pub fn needs_no_barrier(self, config: Config) -> bool {
        !config.count && (self == Self::Permanent || config.no_heap_checks == NoHeapChecks::Strict)
    }
}
