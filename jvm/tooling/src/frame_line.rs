//! How dumps and reports show a frame.

use std::fmt;

use trestle_runtime::thread::Frame;

/// A frame as HotSpot's dumps show it: `java.lang.Thread.run(java.base@17/Thread.java:840)`.
pub struct FrameLine<'a>(pub Frame<'a>);

impl fmt::Display for FrameLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let class = self.0.method.class();
        write!(f, "{class}.{}(", self.0.method.name())?;
        match (&class.module().name, class.module().version()) {
            (Some(module), Some(version)) => write!(f, "{module}@{version}/")?,
            (Some(module), None) => write!(f, "{module}/")?,
            (None, _) => {}
        }
        match (class.file().source_file(), self.0.line()) {
            (_, -2) => write!(f, "Native Method)"),
            (None, _) => write!(f, "Unknown Source)"),
            (Some(file), -1) => write!(f, "{file})"),
            (Some(file), line) => write!(f, "{file}:{line})"),
        }
    }
}
