//! What this layer is told at boot.

use std::fmt;
use std::path::PathBuf;
use std::sync::OnceLock;

/// The options that the tools heed.
pub struct Settings {
    /// What the VM tells about itself.
    pub diagnostics: Diagnostics,
    /// Where to write, at exit, what was loaded, linked and compiled.
    pub record_warm_up: Option<PathBuf>,
    /// Such a record, whose work is to be done before `main`.
    pub warm_up: Option<PathBuf>,
    /// Reads those of HotSpot's flags that mean something here.
    pub flags: Box<dyn Fn() -> Vec<Flag> + Send + Sync>,
}

/// A flag's name and value.
pub type Flag = (&'static str, Setting);

static SETTINGS: OnceLock<Settings> = OnceLock::new();

impl Settings {
    /// Makes these the process's.
    pub fn install(self) {
        SETTINGS.get_or_init(|| self);
    }
}

pub(crate) fn settings() -> &'static Settings {
    SETTINGS.get().expect("they are installed before any tool is used")
}

/// The value of a flag. It displays as HotSpot prints it.
pub enum Setting {
    /// On or off.
    Switch(bool),
    /// A count or a size.
    Number(i64),
    /// A percentage.
    Share(f64),
    /// A path, or commands.
    Text(String),
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Share(percentage) => f.pad(&format!("{percentage:.6}")),
            Self::Text(text) => f.pad(&text.replace('\n', " ")),
        }
    }
}

/// What the VM tells about itself.
#[derive(Debug, Clone, Default)]
pub struct Diagnostics {
    /// What is logged, and where.
    pub logs: Vec<Log>,
    /// Whether one of those logs takes each class as it is loaded.
    pub log_classes: bool,
    /// Those that take collections.
    pub gc_logs: Vec<GcLog>,
    /// Print each method as it is compiled.
    pub log_compilation: bool,
    /// Print the IR and the machine code of each compiled method whose name contains this.
    pub print_code: Option<String>,
    /// Check the IR of each compiled method.
    pub verify_code: bool,
    /// Before the program runs, test the compiler on the JDK's classes whose `module/package/Name` starts so.
    pub compile_classes: Option<String>,
    /// Print each scope's peak use at exit.
    pub log_scopes: bool,
    /// Print the stores that trap most at exit.
    pub log_trap_sites: bool,
    /// Where to write statistics at exit, as JSON.
    pub stats: Option<PathBuf>,
    /// Where to write them as an HTML page.
    pub report: Option<PathBuf>,
    /// Where to write the pauses, as an HdrHistogram log.
    pub pause_log: Option<PathBuf>,
    /// Name compiled methods in `/tmp/perf-PID.map`, for `perf`.
    pub perf_map: bool,
    /// Where to write a crash report, instead of the usual places.
    pub error_file: Option<PathBuf>,
    /// Dump the heap when it is first found full.
    pub heap_dump: bool,
    /// The file or directory for that dump, instead of the current directory.
    pub heap_dump_path: Option<PathBuf>,
    /// End the process when the heap is full, instead of throwing.
    pub exit_on_out_of_memory: bool,
    /// End it with a crash report instead.
    pub crash_on_out_of_memory: bool,
    /// Shell commands to run when the heap is first found full.
    pub on_out_of_memory: Vec<String>,
    /// Shell commands to run after a crash report.
    pub on_error: Vec<String>,
    /// Print the values of the VM's flags at start-up.
    pub print_flags: bool,
    /// Print the flags that were given, or chosen for the machine, at start-up.
    pub print_chosen_flags: bool,
}

impl Diagnostics {
    /// Whether anything written at exit gives the peak use of scopes.
    pub fn shows_scope_usage(&self) -> bool {
        self.log_scopes || self.stats.is_some() || self.report.is_some()
    }
}

/// One destination for lines, and which it takes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Log {
    /// Where the lines go.
    pub output: LogOutput,
    /// What stands in brackets before each line, in order.
    pub decorators: Vec<Decorator>,
    /// The tags of the lines that it takes, each set joined by commas.
    pub tag_sets: Vec<&'static str>,
    /// How many earlier files are kept. With zero a file grows without limit, and a new run overwrites it.
    pub file_count: usize,
    /// The size from which a file is set aside for a new one; zero for no limit.
    pub file_size: usize,
}

impl Log {
    /// A log that takes nothing yet.
    pub fn new(output: LogOutput) -> Self {
        let decorators = vec![Decorator::Uptime, Decorator::Level, Decorator::Tags];
        Self { output, decorators, tag_sets: Vec::new(), file_count: 5, file_size: 20 << 20 }
    }
}

/// A [`Log`] that takes the collector's lines, in brief.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GcLog {
    /// Whether `gc*` was asked for, which adds the lines that have further tags.
    pub detailed: bool,
    /// Where the lines go.
    pub output: LogOutput,
    /// What stands in brackets before each line, in order.
    pub decorators: Vec<Decorator>,
}

/// Where a log goes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum LogOutput {
    /// Standard output.
    Stdout,
    /// Standard error.
    Stderr,
    /// A file.
    File(PathBuf),
}

/// One bracketed prefix of a log line. They are printed in this order, however they were given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decorator {
    /// The local date and time, in ISO 8601.
    Time,
    /// The same in UTC.
    UtcTime,
    /// Seconds since the VM started.
    Uptime,
    /// Milliseconds since 1970.
    TimeMillis,
    /// Milliseconds since the VM started.
    UptimeMillis,
    /// `System.nanoTime`.
    TimeNanos,
    /// Nanoseconds since the VM started.
    UptimeNanos,
    /// The machine's name.
    Hostname,
    /// The process id.
    Pid,
    /// The thread id.
    Tid,
    /// The line's level.
    Level,
    /// The line's tags.
    Tags,
}
