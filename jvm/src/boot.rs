//! The boot sequence: from options to a class library that can run a program.
//!
//! Everything that it allocates is immortal.

use std::time::Instant;

use trestle_barriers::Waiting;
use trestle_classlib::image::Image;
use trestle_classlib::jdk::Jdk;
use trestle_gc::Heap;
use trestle_jdk::jdk17::start_class_library;
use trestle_jdk::natives::signals;
use trestle_runtime::boot_path::BootPath;
use trestle_runtime::console::tell;
use trestle_runtime::host::VmHost;
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::attached;
use trestle_runtime::throwing::describe;
use trestle_runtime::vm::Vm;
use trestle_tooling::{crash, gc_log, log, management};

use crate::options::Options;
use crate::{flags, layers, placement};

/// Creates the process's VM, attaches the calling thread as `main`, and runs `program` on it.
///
/// An error says why there can be no VM.
pub fn create_vm<R>(
    options: &Options,
    (jdk, image): (Jdk, Image),
    program: impl FnOnce(&Thread) -> R,
) -> Result<R, String> {
    let started = Instant::now();
    jdk.warning().inspect(|warning| tell!("Trestle warning: {warning}"));
    if !options.realtime.enabled {
        Waiting::Barging.choose();
    }
    let (layers, settings) = (layers::install(options, (&jdk, &image)), layers::runtime_settings(options));
    signals::unblock();
    crash::install(&options.diagnostics);
    let boot_path =
        BootPath::open(image, options.properties.numbered("jdk.module.patch"), &options.boot_class_path);
    let heap = Heap::new(options.sized_heap(), &VmHost).map_err(|error| error.to_string())?;
    Vm { settings, jdk, boot_path, heap, layers, started }.install()?;
    placement::apply(&options.realtime)?;
    log::open()?;
    gc_log::describe();
    flags::print(options);

    let t = attached::attach_first()?;
    let start = |t: &Thread| {
        let is_up = start_class_library(t)?;
        if is_up && options.wants_management_agent() {
            management::start_agent(t)?;
        }
        Ok(is_up)
    };
    match t.scope(|t| t.in_immortal_memory(|| start(t))) {
        Ok(true) => Ok(program(t)),
        // The class library has said why.
        Ok(false) => std::process::exit(1),
        Err(thrown) => Err(format!("the class library could not start: {}", describe(t, t.catch(thrown)))),
    }
}
