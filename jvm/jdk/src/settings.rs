//! What this layer is told at boot.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use crate::assertions::Assertions;

/// The options that the class library asks about.
pub struct Settings {
    /// The system properties that the VM supplies, by key.
    pub properties: BTreeMap<String, String>,
    /// The VM's options as they were given.
    pub arguments: Vec<String>,
    /// Which classes run with assertions enabled.
    pub assertions: Assertions,
    /// Whether `System.gc()` collects.
    pub explicit_gc: bool,
    /// The number of processors that the program is told of, instead of those it may use.
    pub processor_count: Option<usize>,
    /// Whether the limits of the process's control groups count, besides those of the machine.
    pub container_support: bool,
    /// Whether the VM handles SIGINT, SIGTERM, SIGHUP and SIGQUIT.
    pub handle_signals: bool,
    /// Whether a `NullPointerException` says what was null.
    pub helpful_null_messages: bool,
}

static SETTINGS: OnceLock<Settings> = OnceLock::new();

impl Settings {
    /// Makes these the process's.
    pub fn install(self) {
        SETTINGS.get_or_init(|| self);
    }

    /// One of the properties, or the empty string.
    pub fn property(&self, key: &str) -> &str {
        self.properties.get(key).map_or("", String::as_str)
    }
}

/// The process's settings.
pub fn settings() -> &'static Settings {
    SETTINGS.get().expect("they are installed before the class library starts")
}
