//! Address layout, regions, scope rules, write barriers and their traps.
//!
//! This crate knows nothing of classes, collectors or compilers. To follow a store through it, read:
//!
//! 1. [`layout`]: a reference carries its region in its address;
//! 2. [`rules`]: which stores are legal, and what they ask of the collector;
//! 3. [`ThreadBarrier`]: the fast test and the slow path, and [`recipe`], the same for compiled code;
//! 4. [`probe`] and [`trap`]: the fast test done by the MMU, and [`picojava`], the hardware that they mimic;
//! 5. [`scope`]: scopes' memory, their nesting and their lifetimes.

mod colour;
mod config;
pub mod counters;
pub mod layout;
pub mod object;
pub mod picojava;
pub mod probe;
pub mod recipe;
pub mod rules;
pub mod scope;
mod thread;
pub mod trap;

pub use colour::{Colour, Tint, Tints, WbVector};
pub use config::{BarrierMode, CollectorBarrier, Config, NoHeapChecks, ScopeParent, UnknownName};
pub use layout::{RegionId, RegionKind};
pub use object::{Header, Ref};
pub use recipe::Recipe;
pub use rules::{Duty, Violation};
pub use thread::ThreadBarrier;
pub use trestle_os::lock::{Loan, Lock, PiGuard, PiMutex, Waiting};
pub use trestle_os::memory::{Access, Mapping};
pub use trestle_os::sched::thread_id;

/// Prepares the process for barriers of this configuration. Call it before making any scope or store.
///
/// It fails if the mode needs probe tables and their addresses cannot be reserved.
pub fn init(config: Config) -> std::io::Result<()> {
    let may_open = |holder, value| scope::Ancestry::of(holder).note_open(value);
    if config.mode.probes() { probe::init(config.mode, may_open) } else { Ok(()) }
}
