//! The collectors, tested against a mock VM.

mod bounds;
mod generations;
mod memory;
mod mission;
mod mock;
mod real_time;
mod references;
mod stress;
