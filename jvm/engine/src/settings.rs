//! What the engine is told at boot.

use std::sync::OnceLock;

use trestle_jit::runtime::Leaf;
use trestle_runtime::class::{Class, Method};

use crate::tier::UpperTier;

/// Which tiers run Java code.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Execution {
    /// `-Xint`: only the interpreter.
    Interpreted,
    /// `-Xmixed`: interpret first, and compile hot methods in the background.
    #[default]
    Mixed,
    /// `-Xcomp`: compile each method at its first call.
    Compiled,
}

/// The options that the engine heeds.
pub struct Settings {
    /// Which tiers run Java code.
    pub execution: Execution,
    /// The most memory that compiled code may take, in bytes.
    pub code_cache_size: usize,
    /// Whether methods are compiled ahead of their use, and so have no profile.
    pub is_warmed_up: bool,
    /// Print each method as it is compiled.
    pub log_compilation: bool,
    /// Print the IR and the machine code of each compiled method whose name contains this.
    pub print_code: Option<String>,
    /// Check the IR of each compiled method.
    pub verify_code: bool,
    /// Name compiled methods in `/tmp/perf-PID.map`.
    pub perf_map: bool,
    /// Runs in the compiler's thread as it starts.
    pub place_compiler: fn(),
}

/// What the engine asks about the classes that come with the VM.
pub trait Library: Sync {
    /// The function that may be called in place of a method of a trusted class.
    fn leaf(&self, method: &Method) -> Option<Leaf>;

    /// What may be called in place of a method until real-time mode is on.
    fn bypass(&self, method: &Method) -> Option<&'static Method>;

    /// Whether the final fields of a class never change, where that differs from what is usual.
    fn keeps_finals(&self, class: &Class) -> Option<bool>;

    /// Whether a method only passes on a call made by reflection or through a method handle.
    fn is_relay(&self, method: &Method) -> bool;

    /// Whether a method declares that it may be interrupted asynchronously.
    fn is_interruptible(&self, method: &Method) -> bool;
}

pub(crate) struct Installed {
    pub settings: Settings,
    pub library: &'static dyn Library,
    pub compiler: &'static dyn UpperTier,
}

pub(crate) static INSTALLED: OnceLock<Installed> = OnceLock::new();

#[inline]
pub(crate) fn installed<'a>() -> &'a Installed {
    INSTALLED.get().expect("the engine is installed before it runs anything")
}

/// The options that the engine was installed with.
pub fn settings() -> &'static Settings {
    &installed().settings
}
