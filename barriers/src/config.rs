//! The choices, fixed at start-up, that decide what a store does.

use std::fmt;
use std::str::FromStr;

/// A word that names none of an option's values.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct UnknownName {
    expected: &'static [&'static str],
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected one of {}", self.expected.join(", "))
    }
}

impl std::error::Error for UnknownName {}

/// Declares an enum whose values have names on the command line. The first is the default.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum $name { $($(#[$value_doc])* $value,)+ }

        impl $name {
            /// Every value, the default first.
            pub const ALL: &[Self] = &[$(Self::$value),+];
            /// The values' names on the command line, in the same order.
            pub const NAMES: &[&str] = &[$($word),+];

            /// The value's name on the command line.
            pub const fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $name {
            type Err = UnknownName;

            fn from_str(word: &str) -> Result<Self, UnknownName> {
                let found = Self::ALL.iter().find(|value| value.name() == word);
                found.copied().ok_or(UnknownName { expected: Self::NAMES })
            }
        }
    };
}

named! {
    /// How stores that need attention are told from those that do not.
    BarrierMode {
        /// A short inline test with a cold slow path.
        Inline = "inline",
        /// Every store calls out, and the ancestor test walks the scope stack twice.
        Call = "call",
        /// MMU probes, as picoJava-II was built: every store between regions reaches one handler.
        Trap = "trap",
        /// MMU probes with a handler for each cause; a legal pair of regions stops trapping.
        Vectored = "vectored",
        /// Regions as in `Vectored`; the collector write-protects cars and has no barrier code.
        Page = "page",
        /// No checks, and so no scopes and no incremental collector.
        None = "none",
    }
}

impl BarrierMode {
    /// Whether stores load from the probe tables.
    pub const fn probes(self) -> bool {
        matches!(self, Self::Trap | Self::Vectored | Self::Page)
    }
}

named! {
    /// Which rule gives a scope its parent.
    ScopeParent {
        /// The RTSJ's single-parent rule: the scope from which it is entered, for as long as it is in use.
        Entry = "entry",
        /// The scope in which its `ScopedMemory` object was allocated, for all its life.
        Creation = "creation",
        /// None: each thread's own scope stack says which scopes are outer.
        Stack = "stack",
    }
}

named! {
    /// Which accesses of a no-heap thread are checked.
    NoHeapChecks {
        /// Loads and stores, as the RTSJ asks.
        Strict = "strict",
        /// Stores alone.
        Stores = "stores",
    }
}

/// Which stores the collector must see while it marks.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub enum CollectorBarrier {
    /// None: threads are stopped while it marks, or it never does.
    None,
    /// Stores of white references.
    #[default]
    Incremental,
    /// Those, and at all times stores of young references into objects that are not young.
    Generational,
}

/// Everything that decides what a store does.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Config {
    /// How stores are tested.
    pub mode: BarrierMode,
    /// What the collector needs to see.
    pub collector: CollectorBarrier,
    /// Whether to count every store in [`counters`](crate::counters).
    pub count: bool,
    /// Which accesses of no-heap threads are checked.
    pub no_heap_checks: NoHeapChecks,
    /// Which rule gives a scope its parent.
    pub scope_parent: ScopeParent,
}

impl Config {
    /// Whether a store probes its colours as well as its regions.
    pub const fn probes_colours(self) -> bool {
        matches!(self.mode, BarrierMode::Trap | BarrierMode::Vectored)
            && matches!(self.collector, CollectorBarrier::Incremental)
    }
}
