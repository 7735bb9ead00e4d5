//! What the options ask for when the heap is first found full: a dump, commands, and the end of the process.

use std::process::{self, Command};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use trestle_runtime::console::say;
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::shutdown;

use crate::heap_dump;
use crate::settings::settings;

/// The shell that runs the commands of `-XX:OnOutOfMemoryError` and `-XX:OnError`.
pub(super) const SHELL: &str = "/bin/sh";

/// Does those things, in that order. Only the first call in a process does any.
#[cold]
pub fn report(t: &Thread, message: &str) {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    let options = &settings().diagnostics;
    if IS_REPORTED.swap(true, Relaxed) {
        return;
    }
    if options.heap_dump {
        dump(t, message);
    }
    t.blocking(|| {
        if !options.on_out_of_memory.is_empty() {
            say!("#\n# java.lang.OutOfMemoryError: {message}");
        }
        for command in &options.on_out_of_memory {
            say!("#   Executing {SHELL} -c {command:?}...");
            if let Err(cause) = Command::new(SHELL).args(["-c", command]).status() {
                say!("#   It could not be run: {cause}");
            }
        }
        if options.crash_on_out_of_memory {
            say!("Aborting due to java.lang.OutOfMemoryError: {message}");
            process::abort();
        }
        if options.exit_on_out_of_memory {
            say!("Terminating due to java.lang.OutOfMemoryError: {message}");
            shutdown::halt_abruptly(3);
        }
    });
}

fn dump(t: &Thread, message: &str) {
    let name = format!("java_pid{}.hprof", process::id());
    let path = match &settings().diagnostics.heap_dump_path {
        Some(dir) if dir.is_dir() => dir.join(name),
        chosen => chosen.clone().unwrap_or(name.into()),
    };
    say!("java.lang.OutOfMemoryError: {message}\nDumping heap to {} ...", path.display());
    match t.scope(|t| heap_dump::write(t, &path)) {
        Ok(bytes) => say!("Heap dump file created [{bytes} bytes]"),
        Err(error) => say!("Unable to create {}: {error}", path.display()),
    }
}
