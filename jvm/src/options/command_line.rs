//! What a command line means: the VM's options, and what the launcher is to do with that VM.

use std::ffi::OsString;

use super::{Options, Stream};

/// A parsed command line.
#[derive(Debug, Default)]
pub struct CommandLine {
    /// The VM's settings.
    pub options: Options,
    /// What to do.
    pub action: Action,
    /// Something to print in place of that, for which no VM is needed.
    pub(crate) report: Option<Report>,
    /// The program to run.
    pub program: Option<Program>,
    /// The program's arguments.
    pub arguments: Vec<OsString>,
    /// Print the version to this stream before the action.
    pub show_version: Option<Stream>,
    /// Print this category of settings before the action; all of them if it is empty.
    pub show_settings: Option<String>,
    /// Lines for standard error: variables that were picked up, and options that were ignored.
    pub notices: Vec<String>,
    /// Whether the first argument that is no option names a jar.
    pub(super) expects_jar: bool,
    /// The collector that was asked for. The default depends on the barrier.
    pub(super) collector: Option<trestle_gc::CollectorKind>,
    /// Whether `@file` is taken literally from here on.
    pub(super) arg_files_disabled: bool,
    /// Options that only HotSpot has a use for, which were passed over.
    pub(super) ignored: Vec<String>,
    /// The options of a file that the last one has named, which are to be read next.
    pub(super) included: Vec<String>,
    /// The file of `-Xloggc`.
    pub(super) gc_log: Option<String>,
    /// Whether `-XX:+PrintGCDetails` was given.
    pub(super) details_wanted: bool,
    /// Whether unknown `-X` options are passed over.
    pub(super) ignore_unrecognized: bool,
}

/// What the launcher is asked to do.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Action {
    /// Run the program.
    #[default]
    Run,
    /// Load the main class, but do not run it.
    DryRun,
    /// Print the options.
    Help(Stream),
    /// Print the version.
    Version(Stream),
    /// Print the path of the API's jar.
    ApiJar,
    /// List the observable modules.
    ListModules,
    /// Describe the named module.
    DescribeModule(String),
    /// Check the module path, which the module system does as it starts.
    ValidateModules,
}

/// What the launcher can tell by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Report {
    /// `-Xlog:help`.
    LogHelp,
    /// `--full-version`, or `-fullversion` on standard error.
    FullVersion(Stream),
    /// `-Xinternalversion`.
    InternalVersion,
}

/// Where the main class comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Program {
    /// A class on the class path.
    Class(String),
    /// The manifest of a jar.
    Jar(String),
    /// `module` or `module/class`.
    Module(String),
    /// A source file, compiled in memory.
    Source(String),
}

impl Program {
    /// The program as the user named it.
    pub fn name(&self) -> &str {
        let (Self::Class(name) | Self::Jar(name) | Self::Module(name) | Self::Source(name)) = self;
        name
    }
}
