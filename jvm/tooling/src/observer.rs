//! What the tools do when something happens in the VM.

use std::fmt::Display;

use trestle_gc::statistics::CycleRecord;
use trestle_runtime::class::Class;
use trestle_runtime::layers::Observer;
use trestle_runtime::thread::Thread;

use crate::settings::settings;
use crate::{exhaustion, gc_log, log, management, stats, thread_dump, trap_sites, warm_up};

/// All the tools, as the runtime sees them.
pub struct Tools;

impl Observer for Tools {
    fn class_loaded(&self, class: &Class, source: &dyn Display) {
        if log::takes_classes() {
            log::line(log::CLASS_LOAD, format_args!("{class} source: {source}"));
        }
    }

    fn cycle_finished(&self, cycle: &CycleRecord, unloaded_classes: usize) {
        gc_log::cycle(cycle, unloaded_classes);
        management::cycle_finished(cycle);
    }

    fn heap_exhausted(&self, t: &Thread, message: &str) {
        exhaustion::report(t, message);
    }

    fn barrier_trapped(&self, t: &Thread) {
        trap_sites::note_trap(t);
    }

    fn dump_requested(&self, t: &Thread) {
        thread_dump::print(t);
    }

    fn vm_ending(&self) {
        if settings().diagnostics.log_scopes {
            trestle_realtime::log_scopes();
        }
        trap_sites::log_trap_sites();
        stats::write();
        warm_up::write();
    }
}
