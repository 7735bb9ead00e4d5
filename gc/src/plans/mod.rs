//! The collectors. Each is a *plan* in a folder of its own, which nothing else names but its line in the
//! [registry](crate::registry).
//!
//! A plan has a [`Definition`], which is known before there is a heap. From that comes a value with two halves:
//! [`Plan`](crate::heap::Plan) for the program's threads, and [`Collector`] for the collector's.

mod copy;
#[cfg(test)]
mod example;
mod generational;
mod none;
mod stw;
mod tricolor;

use std::io;

use trestle_barriers::CollectorBarrier;

use crate::config::{CollectorKind, Config, ConfigError};
use crate::cycle::Collector;
use crate::registry::with_plans;

/// Reserves a plan's spaces, for these barriers and at most this many bytes.
type Reserve = fn(trestle_barriers::Config, usize) -> io::Result<Box<dyn Collector>>;

/// What a plan is like.
pub(crate) struct Definition {
    /// Which stores it must see. `trestle_barriers` has each barrier as a function and as a recipe for the compiler.
    pub barrier: CollectorBarrier,
    /// What logs call the phase that follows marking.
    pub reclaiming_phase: &'static str,
    /// Whether it is to be chosen, where it works, by one who names none.
    pub is_preferred: bool,
    /// Refuses the options that this plan alone cannot work with.
    pub check: fn(&Config) -> Result<(), ConfigError>,
    pub reserve: Reserve,
}

impl Definition {
    /// A plan that sweeps, and has no refusals of its own.
    const fn new(barrier: CollectorBarrier, reserve: Reserve) -> Self {
        Self { barrier, reclaiming_phase: "Sweep", is_preferred: false, check: |_| Ok(()), reserve }
    }
}

macro_rules! define_lookup {
    ($($(#[$doc:meta])* $kind:ident = $folder:ident $(if $condition:meta)?,)+) => {
        pub(crate) fn definition(kind: CollectorKind) -> &'static Definition {
            match kind {
                $($(#[cfg($condition)])? CollectorKind::$kind => &$folder::DEFINITION,)+
            }
        }
    };
}

with_plans!(define_lookup);
