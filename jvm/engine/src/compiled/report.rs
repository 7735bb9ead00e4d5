//! What the compiler tells the user: statistics, its log, and the map that lets `perf` name Java methods.

use std::fmt::Display;
use std::fs::File;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Once, OnceLock};
use std::time::Duration;

use trestle_jit::code::{Installed, Reason};
use trestle_jit::runtime::Runtime;
use trestle_jit::{Compiler, Request};
use trestle_runtime::class::Method;
use trestle_runtime::console::{say, tell};
use trestle_runtime::vm::vm;

use super::record::Version;
use crate::interpreter;
use crate::settings::settings;

static METHODS: AtomicU64 = AtomicU64::new(0);
static LOOPS: AtomicU64 = AtomicU64::new(0);
static RECOMPILATIONS: AtomicU64 = AtomicU64::new(0);
static REFUSALS: AtomicU64 = AtomicU64::new(0);
static DEOPTS: AtomicU64 = AtomicU64::new(0);
static CODE_BYTES: AtomicU64 = AtomicU64::new(0);
static MICROSECONDS: AtomicU64 = AtomicU64::new(0);

/// What `-XX:Stats` says of the compiler.
pub fn statistics() -> serde_json::Value {
    serde_json::json!({
        "methods": METHODS.load(Relaxed),
        "loop_entries": LOOPS.load(Relaxed),
        "recompilations": RECOMPILATIONS.load(Relaxed),
        "refusals": REFUSALS.load(Relaxed),
        "exits": DEOPTS.load(Relaxed),
        "code_bytes": CODE_BYTES.load(Relaxed),
        "time_us": MICROSECONDS.load(Relaxed),
    })
}

/// Warns of something that will make the program slow.
pub fn warn(message: impl Display) {
    tell!("Warning: {message}; methods will be interpreted");
}

/// Whether Cranelift is to check what it is given.
pub fn verifies() -> bool {
    settings().verify_code
}

fn log(message: impl Display) {
    if settings().log_compilation {
        say!("{:7} {message}", vm().started.elapsed().as_millis());
    }
}

fn name(version: &Version) -> impl Display {
    std::fmt::from_fn(|f| {
        write!(f, "{:?}", *version.method)?;
        version
            .target
            .osr_entry
            .map_or(Ok(()), |insn| write!(f, " @ {}", interpreter::bci(&version.method, insn)))
    })
}

/// Counts and names new code.
pub fn installed(code: &Installed<Version>, time: Duration) {
    let (version, length) = (&code.owner, code.code.len());
    METHODS.fetch_add(1, Relaxed);
    LOOPS.fetch_add(version.target.osr_entry.is_some().into(), Relaxed);
    RECOMPILATIONS.fetch_add((version.number > 0).into(), Relaxed);
    CODE_BYTES.fetch_add(length as u64, Relaxed);
    MICROSECONDS.fetch_add(time.as_micros() as u64, Relaxed);
    log(format_args!(
        "compiled {} (version {}, {length} bytes, {time:.1?})",
        name(version),
        version.number + 1
    ));
    if let Some(mut map) = perf_map() {
        let _ = map.write_all(format!("{:x} {length:x} {}\n", code.code.start, name(version)).as_bytes());
    }
}

fn perf_map() -> Option<&'static File> {
    static MAP: OnceLock<Option<File>> = OnceLock::new();
    let create = || {
        // The folder is shared, so the file is made afresh rather than opened through whatever has its name.
        let path = format!("/tmp/perf-{}.map", std::process::id());
        let _ = std::fs::remove_file(&path);
        let file = File::options().append(true).create_new(true).mode(0o644).open(&path);
        file.inspect_err(|cause| tell!("Warning: cannot write {path}: {cause}")).ok()
    };
    MAP.get_or_init(|| settings().perf_map.then(create).flatten()).as_ref()
}

/// Prints a method's IR and machine code, if the options name it.
pub fn explain(compiler: &mut Compiler, runtime: &dyn Runtime, method: &Method, request: Request) {
    if let Some(pattern) = &settings().print_code
        && format!("{method:?}").contains(pattern)
        && let Ok((ir, assembly)) = compiler.explain(runtime, request)
    {
        say!("{method:?}\n{ir}\n{assembly}");
    }
}

/// Counts a method that stays interpreted.
pub fn refused(method: &Method, cause: &dyn Display) {
    REFUSALS.fetch_add(1, Relaxed);
    log(format_args!("refused {method:?}: {cause}"));
}

/// Says, once, that no more code fits.
pub fn cache_is_full() {
    static WARNED: Once = Once::new();
    REFUSALS.fetch_add(1, Relaxed);
    WARNED.call_once(|| warn("the code cache is full (see -XX:ReservedCodeCacheSize)"));
}

/// Counts a deopt to the interpreter, and logs the first from each version.
pub fn deopt(version: &Version, (method, insn): (&Method, u32), reason: Reason) {
    DEOPTS.fetch_add(1, Relaxed);
    if version.deopts.load(Relaxed) == 0 {
        log(format_args!(
            "left {} in {method:?} @ {}: {reason:?}",
            name(version),
            interpreter::bci(method, insn)
        ));
    }
}
