//! A frame of a thread's stack, whichever tier runs it.

use crate::class::Method;

/// One method that is running, or has been. It stays loaded for `'a`.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// The method.
    pub method: &'a Method,
    /// The offset of the bytecode that it is at; zero in a native method.
    pub bci: u16,
}

impl Frame<'_> {
    /// The source line, as `StackTraceElement` has it: -1 if unknown, -2 in a native method.
    pub fn line(self) -> i32 {
        match self.method.code() {
            Some(code) => code.line_at(&self.method.class().file().pool, self.bci).map_or(-1, i32::from),
            None => -2,
        }
    }
}
