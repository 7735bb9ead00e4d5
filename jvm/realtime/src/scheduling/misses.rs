//! The count of missed deadlines, for the statistics.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use trestle_barriers::PiMutex;
use trestle_jdk::known::java_thread;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;

/// So that the record stays bounded, threads beyond this many names are counted together.
const MAX_NAMES: usize = 1000;

static MISSES: PiMutex<BTreeMap<String, u64>> = PiMutex::new(BTreeMap::new());

/// Adds to the count under a thread's name.
pub(super) fn count(t: &Thread, thread: Obj, misses: i64) {
    let name = java_thread::NAME.get(t, thread).map(|name| strings::to_rust(t, name)).unwrap_or_default();
    let mut counts = MISSES.lock();
    let name = if counts.len() < MAX_NAMES || counts.contains_key(&name) { name } else { "(others)".into() };
    *counts.entry(name).or_default() += misses.unsigned_abs();
}

/// The missed deadlines so far, by the name of the thread.
pub fn deadline_misses() -> Value {
    json!(*MISSES.lock())
}
