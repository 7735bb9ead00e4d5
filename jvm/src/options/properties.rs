//! The system properties that the VM hands to the class library.

use std::collections::BTreeMap;
use std::env;
use std::path::Path;

use super::{Execution, Options};

/// Where the dynamic loader looks for libraries by default, after the JDK's folder for extensions.
const LIBRARY_PATH: &str = "/usr/java/packages/lib:/usr/lib/x86_64-linux-gnu/jni:/lib/x86_64-linux-gnu:\
                            /usr/lib/x86_64-linux-gnu:/usr/lib/jni:/usr/lib64:/lib64:/lib:/usr/lib";

/// A set of system properties.
#[derive(Debug, Clone, Default)]
pub struct Properties(BTreeMap<String, String>);

impl Properties {
    /// The value of `key`.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    /// Sets `key`, replacing any earlier value.
    pub fn set(&mut self, key: impl Into<String>, value: impl Into<String>) {
        self.0.insert(key.into(), value.into());
    }

    /// Sets the first free one of `prefix.0`, `prefix.1`, …: how the module system takes repeated options.
    pub(super) fn push(&mut self, prefix: &str, value: &str) {
        let taken = self.numbered(prefix).count();
        self.set(format!("{prefix}.{taken}"), value);
    }

    /// The values of `prefix.0`, `prefix.1`, …
    pub fn numbered(&self, prefix: &str) -> impl Iterator<Item = &str> {
        (0..).map_while(move |index| self.get(&format!("{prefix}.{index}")))
    }

    /// Every key with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

impl Options {
    /// Whether a property asks for the JDK's JMX agent.
    pub fn wants_management_agent(&self) -> bool {
        self.properties.iter().any(|(key, _)| key.starts_with("com.sun.management"))
    }

    /// The VM's own properties, overridden by the user's, for a JDK whose exact version is not known.
    pub fn system_properties(&self, java_home: &Path) -> Properties {
        self.system_properties_for(java_home, None)
    }

    /// Everything that `JVM_GetProperties` returns, for a JDK with this `java.runtime.version`.
    pub fn system_properties_for(&self, java_home: &Path, runtime_version: Option<&str>) -> Properties {
        let mut all = Properties::default();
        all.set("java.vm.specification.name", "Java Virtual Machine Specification");
        all.set("java.vm.specification.vendor", "Oracle Corporation");
        all.set("java.vm.specification.version", "17");
        all.set("java.vm.name", "Trestle 64-Bit VM");
        all.set("java.vm.vendor", "The Trestle authors");
        all.set("java.vm.version", vm_version(runtime_version));
        all.set("java.vm.info", description(self.execution));
        all.set("jdk.debug", "release");
        all.set("java.home", java_home.to_string_lossy());
        all.set("sun.boot.library.path", java_home.join("lib").to_string_lossy());
        all.set("java.library.path", library_path());
        all.set("java.class.path", "");
        if self.execution != Execution::Interpreted {
            all.set("sun.management.compiler", "Trestle Cranelift Compiler");
        }
        if !self.boot_class_path.is_empty() {
            let entries: Vec<_> = self.boot_class_path.iter().map(|path| path.to_string_lossy()).collect();
            all.set("jdk.boot.class.path.append", entries.join(":"));
        }
        all.0.extend(self.properties.0.clone());
        all
    }
}

fn description(execution: Execution) -> &'static str {
    match execution {
        Execution::Interpreted => "interpreted mode",
        Execution::Mixed => "mixed mode",
        Execution::Compiled => "compiled mode",
    }
}

/// Libraries parse this as a Java version. So it is the JDK's, with Trestle's own in the part that is free text.
pub(crate) fn vm_version(runtime_version: Option<&str>) -> String {
    format!("{}-trestle-{}", runtime_version.unwrap_or("17+0"), env!("CARGO_PKG_VERSION"))
}

fn library_path() -> String {
    match env::var_os("LD_LIBRARY_PATH") {
        Some(user) => format!("{}:{LIBRARY_PATH}", user.to_string_lossy()),
        None => LIBRARY_PATH.to_owned(),
    }
}
