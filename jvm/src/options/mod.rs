//! What the user asked of the VM.
//!
//! [`Options`] is plain data from which each layer is given its settings. [`CommandLine::parse`] fills it in from the
//! one table in `table.rs`, which also makes `--help`.

mod arg_file;
mod class_path;
mod command_line;
mod help;
mod hotspot;
mod log;
mod memory;
mod parse;
mod properties;
mod spec;
mod table;
mod value;

use std::path::PathBuf;

pub(crate) use command_line::Report;
pub use command_line::{Action, CommandLine, Program};
pub use help::help;
pub(crate) use log::log_help;
pub use memory::HeapSizing;
pub use properties::Properties;
pub(crate) use properties::vm_version;
pub use trestle_engine::settings::Execution;
pub use trestle_jdk::assertions::{AssertionRule, Assertions};
pub use trestle_runtime::class::Contended;
pub use trestle_runtime::console::Stream;
pub use trestle_runtime::vm::Verification;
pub use trestle_tooling::settings::{Decorator, Diagnostics, GcLog, Log, LogOutput};

/// The settings of one VM.
#[derive(Debug, Clone)]
pub struct Options {
    /// System properties from the command line, with those that stand for launcher options
    /// (`java.class.path`, `jdk.module.*`). [`Options::system_properties`] adds the VM's own.
    pub properties: Properties,
    /// The VM's options as they were given, for `RuntimeMXBean.getInputArguments`.
    pub arguments: Vec<String>,
    /// Directories and jars that the boot loader searches after the JDK image.
    pub boot_class_path: Vec<PathBuf>,
    /// Which classes run with assertions enabled.
    pub assertions: Assertions,
    /// Which classes are verified.
    pub verification: Verification,
    /// Whether class files that depend on preview features may be loaded.
    pub enable_preview: bool,
    /// The default size of a Java thread's stack, in bytes.
    pub stack_size: usize,
    /// The heap, its collector and its barrier.
    pub heap: trestle_gc::Config,
    /// What else sizes a heap that has no `-Xmx` or `-Xms`.
    pub heap_sizing: HeapSizing,
    /// The most bytes that the classes of all loaders but the boot loader may take.
    pub max_metadata: Option<usize>,
    /// Whether `System.gc()` collects.
    pub explicit_gc: bool,
    /// Which tiers run Java code.
    pub execution: Execution,
    /// The most memory that compiled code may take, in bytes.
    pub code_cache_size: usize,
    /// The number of processors that the program is told of, instead of those it may use.
    pub processor_count: Option<usize>,
    /// Whether the limits of the process's control groups count, besides those of the machine.
    pub container_support: bool,
    /// Whether the VM handles SIGINT, SIGTERM, SIGHUP and SIGQUIT. `-Xrs` clears it.
    pub handle_signals: bool,
    /// Whether a `NullPointerException` says what was null.
    pub helpful_null_messages: bool,
    /// What `@Contended` does.
    pub contended: Contended,
    /// Scoped memory and real-time scheduling.
    pub realtime: Realtime,
    /// What the VM tells about itself.
    pub diagnostics: Diagnostics,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            properties: Properties::default(),
            arguments: Vec::new(),
            boot_class_path: Vec::new(),
            assertions: Assertions::default(),
            verification: Verification::default(),
            enable_preview: false,
            stack_size: 1 << 20,
            heap: trestle_gc::Config::default(),
            heap_sizing: HeapSizing::default(),
            max_metadata: None,
            explicit_gc: true,
            execution: Execution::default(),
            code_cache_size: 240 << 20,
            processor_count: None,
            container_support: true,
            handle_signals: true,
            helpful_null_messages: true,
            contended: Contended { enabled: true, restricted: true, padding: 128 },
            realtime: Realtime::default(),
            diagnostics: Diagnostics::default(),
        }
    }
}

/// The settings of scoped memory and real-time scheduling.
#[derive(Debug, Clone, Default)]
pub struct Realtime {
    /// `-Xrealtime`: be in real-time mode from the start.
    pub enabled: bool,
    /// The file or device behind physical and raw memory. Without one, those classes refuse.
    pub physical_memory: Option<PathBuf>,
    /// Where to write, at exit, what was loaded, linked and compiled.
    pub record_warm_up: Option<PathBuf>,
    /// Such a record, whose work is to be done before `main`.
    pub warm_up: Option<PathBuf>,
    /// Whether all of the process's memory is locked into RAM.
    pub lock_memory: bool,
    /// The processors that Java threads may use; all if empty.
    pub program_cpus: Vec<usize>,
    /// The processors that the collector's thread may use; all if empty.
    pub collector_cpus: Vec<usize>,
    /// The processors that the compiler's thread may use; all if empty.
    pub compiler_cpus: Vec<usize>,
}
