//! Allocation, collectors, their schedules and pause accounting.
//!
//! This crate knows nothing of classes or bytecode. The VM describes each kind of object with a [`Shape`],
//! hands over its roots through [`Host`], and gives each of its threads a [`Mutator`]: the one door through
//! which that thread allocates, reads and writes objects.
//!
//! Each module uses only those below it.
//!
//! | Module | Job |
//! |---|---|
//! | `start` | checks a configuration, and makes a heap of it |
//! | `plans` | the collectors, one folder each |
//! | `cycle` | the phases from which a plan makes a collection, and the thread that runs them |
//! | `heap` | a heap and its threads: allocation, access with barriers, polls, handshakes |
//! | `schedule` | when collector work runs, and the pacer |
//! | `marking` | the marker |
//! | `object` | the layouts of objects |
//! | `space` | the heap's cars and lines, and immortal memory |
//! | `statistics` | pauses, utilisation and cycles |
//! | `sync` | the protocols of handshakes and of the end of marking |

mod config;
mod cycle;
mod heap;
mod marking;
mod object;
mod packet;
mod plans;
mod registry;
mod remembered;
mod schedule;
mod shape;
mod space;
mod start;
pub mod statistics;
mod sync;

pub use config::{CollectorKind, Config, ConfigError, ScheduleKind};
pub use heap::{Heap, Host, Mutator, OutOfMemory, Primitive, Usage, inline};
pub use shape::{ReferenceLayout, Shape, SoftLayout, Strength, Tail};
pub use start::StartError;

#[cfg(test)]
extern crate self as trestle_gc;
