//! Turns running out of machine stack into `StackOverflowError`.
//!
//! Compiled code and every recursion in the VM compare the stack pointer with the thread's limit. Below the
//! limit lies a reserve for what does not: native code, the VM's leaf functions, and making the error.

use super::Thread;
use crate::exception::Result;

impl Thread {
    /// The bytes of machine stack below the limit, unless that would be more than half of it.
    pub const STACK_RESERVE: usize = 192 << 10;

    /// Throws `StackOverflowError` if the machine stack is nearly used up.
    #[inline]
    pub fn check_machine_stack(&self) -> Result<()> {
        if self.has_machine_stack(0) { Ok(()) } else { Err(self.throw_stack_overflow()) }
    }

    /// Whether this many bytes of machine stack are left above the limit.
    #[inline]
    pub fn has_machine_stack(&self, bytes: usize) -> bool {
        let here = 0u8;
        (&raw const here).addr() >= self.mutator.stack_limit() + bytes
    }

    /// Runs `body` with half of the reserve made available.
    pub fn with_stack_reserve<R>(&self, body: impl FnOnce() -> R) -> R {
        let before = self.mutator.stack_limit();
        self.mutator.set_stack_limit(limit() - extent().reserve / 2);
        let result = body();
        self.mutator.set_stack_limit(before);
        result
    }
}

/// The smallest stack on which a thread can attach.
const SMALLEST: usize = 64 << 10;

#[derive(Clone, Copy)]
struct Extent {
    lowest: usize,
    reserve: usize,
}

/// The limit for the calling thread.
pub(crate) fn limit() -> usize {
    extent().lowest + extent().reserve
}

/// Whether the calling thread's stack is large enough to run Java code on.
pub(crate) fn is_sufficient() -> bool {
    extent().reserve >= SMALLEST / 2
}

fn extent() -> Extent {
    thread_local!(static EXTENT: Extent = measure());
    EXTENT.with(|extent| *extent)
}

fn measure() -> Extent {
    let stack = trestle_os::thread::stack();
    Extent { lowest: stack.start, reserve: Thread::STACK_RESERVE.min(stack.len() / 2) }
}
