//! Looking at a thread's stack.

mod backtrace;

use std::ops::ControlFlow;

pub use backtrace::{Backtrace, MOST_FRAMES, fill_in};

use crate::thread::{Frame, Thread};
use crate::vm::vm;

/// Calls `visit` with each frame of `t`, newest first and inlined ones included, until it breaks.
///
/// `t` is the calling thread, or is held by it while the frames are in use. `visit` runs no Java code.
pub fn walk<'t, B>(t: &'t Thread, mut visit: impl FnMut(Frame<'t>) -> ControlFlow<B>) -> Option<B> {
    let (mut outcome, mut callee) = (None, None);
    vm().layers.engine.walk(t, &mut |frame| {
        // A builtin and the twin that it has called are one method to the program.
        if callee.take().is_some_and(|callee| frame.method.is_twin_of(callee)) {
            return ControlFlow::Continue(());
        }
        callee = Some(frame.method);
        visit(frame).map_break(|value| outcome = Some(value))
    });
    outcome
}

/// Every frame of `t`, newest first. The terms of [`walk`] apply.
pub fn frames(t: &Thread) -> Vec<Frame<'_>> {
    let mut frames = Vec::new();
    walk::<()>(t, |frame| {
        frames.push(frame);
        ControlFlow::Continue(())
    });
    frames
}
