//! The VM's own messages on standard output and standard error.
//!
//! `println!` panics when the reader has gone away or the disk is full, which would end the program. These
//! drop the message instead, as `System.out` does.

use std::fmt::Display;
use std::io::{self, Write};

/// One of the standard output streams.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    /// Standard output.
    Out,
    /// Standard error.
    Err,
}

/// Writes `text` in one piece, so that other threads' output does not break it up.
pub fn print(stream: Stream, text: &str) {
    let _ = match stream {
        Stream::Out => io::stdout().write_all(text.as_bytes()),
        Stream::Err => io::stderr().write_all(text.as_bytes()),
    };
}

/// Formats a line for standard output.
#[doc(hidden)]
#[macro_export]
macro_rules! __say {
    ($($format:tt)*) => {
        $crate::console::print($crate::console::Stream::Out, &(format!($($format)*) + "\n"))
    };
}

/// Formats a line for standard error.
#[doc(hidden)]
#[macro_export]
macro_rules! __tell {
    ($($format:tt)*) => {
        $crate::console::print($crate::console::Stream::Err, &(format!($($format)*) + "\n"))
    };
}

#[doc(inline)]
pub use {__say as say, __tell as tell};

/// Ends the process because the VM cannot go on, such as when the JDK lacks a class that it must have.
pub fn fatal(cause: impl Display) -> ! {
    tell!("Error: {cause}");
    std::process::exit(1)
}
