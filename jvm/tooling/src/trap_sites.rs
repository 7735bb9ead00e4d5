//! `-XX:+PrintTrapSites`: which stores trap most.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use trestle_barriers::PiMutex;
use trestle_runtime::console::tell;
use trestle_runtime::stack;
use trestle_runtime::thread::{Frame, Thread};

use crate::settings::settings;

const SITES_PRINTED: usize = 20;

/// For each method's address and bytecode offset, its traps and its name, which outlives its class.
static SITES: PiMutex<BTreeMap<(usize, u16), (u64, String)>> = PiMutex::new(BTreeMap::new());

/// Charges a probe's trap to the bytecode that the thread is at, or that called the native method it is in.
pub fn note_trap(t: &Thread) {
    if !settings().diagnostics.log_trap_sites {
        return;
    }
    let in_bytecode = stack::walk(t, |frame| {
        frame.method.code().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(frame))
    });
    if let Some(frame @ Frame { method, bci }) = in_bytecode {
        let describe =
            || (0, format!("{}.{}, line {}, bytecode {bci}", method.class(), method.name(), frame.line()));
        SITES.lock().entry((std::ptr::from_ref(method).addr(), bci)).or_insert_with(describe).0 += 1;
    }
}

/// Prints the sites that have trapped most, if any were noted.
pub fn log_trap_sites() {
    let mut sites: Vec<_> = SITES.lock().values().cloned().collect();
    sites.sort_by_key(|&(traps, _)| Reverse(traps));
    for (traps, site) in sites.iter().take(SITES_PRINTED) {
        tell!("[traps] {traps:>9}  {site}");
    }
}
