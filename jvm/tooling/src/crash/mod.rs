//! Writes a report when the VM or native code faults, and then lets the process die of that fault.
//!
//! After a fault nothing in the process can be trusted, and any lock may be held for good. So the handler
//! itself makes only system calls. Each section of the report is written by a forked copy of the process, which
//! may allocate, hang or crash, and loses no more than its own section if it does.

mod sections;

use std::ffi::CString;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, panic, process};

use trestle_jdk::natives::survive_bus_error;
use trestle_os::arch::Fault;
use trestle_os::process::{
    CRASHES, STDERR, await_end, create_private, die_after, execute, run_isolated, write,
};
use trestle_os::signal::{self, Delivery, Handler, Signal, chain};

use crate::exhaustion::SHELL;
use crate::settings::Diagnostics;

/// How long the whole report may take before the process is killed without it.
const REPORT_SECONDS: u32 = 30;

/// The files to try for the report, in order, and whether each may exist already.
static FILES: OnceLock<Vec<(CString, bool)>> = OnceLock::new();

/// The shell, its option, and then each of the commands of `-XX:OnError`.
static COMMANDS: OnceLock<Vec<CString>> = OnceLock::new();

/// What is known of a fault.
struct Crash<'a> {
    signal: Signal,
    /// The address that was accessed, if the processor raised the signal.
    address: Option<usize>,
    thread: Fault<'a>,
}

/// Installs the handlers. This must come before the heap is made.
pub fn install(options: &Diagnostics) {
    let name = PathBuf::from(format!("trestle_err_pid{}.log", process::id()));
    let chosen = options.error_file.clone().map(|path| (path, true));
    // Someone else may have put a link where a name can be guessed.
    let fallbacks = [name.clone(), env::temp_dir().join(name)].map(|path| (path, false));
    let prepare = |(path, may_exist): (PathBuf, _)| {
        Some((CString::new(path.into_os_string().into_vec()).ok()?, may_exist))
    };
    FILES.get_or_init(|| chosen.into_iter().chain(fallbacks).filter_map(prepare).collect());
    let words = [SHELL, "-c"].into_iter().chain(options.on_error.iter().map(String::as_str));
    COMMANDS.get_or_init(|| words.filter_map(|word| CString::new(word).ok()).collect());

    // A panic cannot unwind through Java frames.
    let print_message = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        print_message(info);
        process::abort()
    }));

    chain::install(|| CRASHES.into_iter().for_each(signal::install::<Reporter>));
}

struct Reporter;

impl Handler for Reporter {
    fn handle(delivery: &mut Delivery<'_>) {
        static REPORTING: AtomicBool = AtomicBool::new(false);
        if delivery.access_beyond_file().is_some_and(survive_bus_error) || chain::pass_on(delivery) {
            return;
        }
        if REPORTING.swap(true, Ordering::AcqRel) {
            await_end();
        }
        die_after(Some(REPORT_SECONDS));
        let (signal, (address, thread)) = (delivery.signal(), delivery.state());
        report(&Crash { signal, address, thread });
        run_commands();
        delivery.take_default_action();
    }
}

fn report(crash: &Crash<'_>) {
    write(STDERR, &[b"#\n# Trestle has crashed with ", crash.signal.as_str().as_bytes(), b".\n#\n"]);
    let create =
        |(path, may_exist): &'static (CString, bool)| Some((path, create_private(path, *may_exist)?));
    let file = FILES.get().into_iter().flatten().find_map(create);
    for section in &sections::ALL {
        let outputs = [file.as_ref().map(|(_, fd)| fd.as_fd()), section.is_shown.then_some(STDERR)];
        let print =
            |line: &str| outputs.iter().flatten().for_each(|&fd| write(fd, &[line.as_bytes(), b"\n"]));
        print(section.title);
        if !run_isolated(&|| (section.write)(crash, &print)) {
            print("  (the rest could not be read)");
        }
        print("");
    }
    if let Some((path, _)) = file {
        write(STDERR, &[b"# The full report is in ", path.as_bytes(), b"\n"]);
    }
}

/// They may take as long as they like, as a debugger does.
fn run_commands() {
    let Some([shell, option, commands @ ..]) = COMMANDS.get().map(Vec::as_slice) else { return };
    for command in commands {
        die_after(None);
        write(STDERR, &[b"# Executing ", command.as_bytes(), b"\n"]);
        execute([shell, option, command]);
    }
}
