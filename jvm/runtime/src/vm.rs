//! What there is one of in a process.

use std::sync::OnceLock;
use std::time::Instant;

use trestle_classlib::jdk::Jdk;
use trestle_gc::Heap;

use crate::boot_path::BootPath;
use crate::class::Contended;
use crate::layers::Layers;

/// The options that the runtime heeds.
pub struct Settings {
    /// The default size of a Java thread's stack, in bytes.
    pub stack_size: usize,
    /// Which classes are verified.
    pub verification: Verification,
    /// Whether class files that depend on preview features may be loaded.
    pub enable_preview: bool,
    /// The most bytes that the classes of all loaders but the boot loader may take.
    pub max_metadata: Option<usize>,
    /// What `@Contended` does.
    pub contended: Contended,
    /// Whether the VM is in real-time mode from the start.
    pub is_realtime: bool,
}

/// Which classes are verified.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Verification {
    /// None at all.
    None,
    /// All but those of the boot loader.
    #[default]
    Remote,
    /// The boot loader's too.
    All,
}

/// The virtual machine.
pub struct Vm {
    /// What the user asked for.
    pub settings: Settings,
    /// The JDK whose class library runs.
    pub jdk: Jdk,
    /// Where the boot loader finds classes.
    pub boot_path: BootPath,
    /// The heap, the other memory areas and the collector.
    pub heap: &'static Heap,
    /// What runs methods, and all else that is built on the runtime.
    pub layers: Layers,
    /// When the VM was created.
    pub started: Instant,
}

static VM: OnceLock<Vm> = OnceLock::new();

/// The running VM.
#[inline]
pub fn vm() -> &'static Vm {
    VM.get().expect("the VM is created before anything uses it")
}

/// Whether the process has a VM.
pub fn exists() -> bool {
    VM.get().is_some()
}

impl Vm {
    /// Makes this the process's VM, unless it has one already.
    pub fn install(self) -> Result<(), &'static str> {
        VM.set(self).map_err(|_| "this process already has a Java virtual machine")
    }
}
