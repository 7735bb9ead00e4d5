//! What this layer is told at boot.

use std::path::PathBuf;
use std::sync::OnceLock;

/// The options that scoped and physical memory heed.
pub struct Settings {
    /// The file or device behind physical and raw memory. Without one, those classes refuse.
    pub physical_memory: Option<PathBuf>,
    /// Whether to remember the peak use of scopes that have ended.
    pub keeps_scope_usage: bool,
}

static SETTINGS: OnceLock<Settings> = OnceLock::new();

impl Settings {
    /// Makes these the process's.
    pub fn install(self) {
        SETTINGS.get_or_init(|| self);
    }
}

pub(crate) fn settings() -> &'static Settings {
    SETTINGS.get().expect("they are installed before the class library starts")
}
