//! The natives of `java.lang.StackWalker`, which takes frames in batches.
//!
//! A walk copies the frames when it begins. They stay on the stack, and so loaded, until it ends.

use std::cell::RefCell;
use std::vec::IntoIter;

use trestle_jni::export::exports;
use trestle_runtime::class::{Class, Kept, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::stack;
use trestle_runtime::thread::{Frame, Thread};
use trestle_runtime::value::{Word, args};

use super::elements;
use crate::known::{frame_info, stack_walker, traversal};
use crate::natives;

// The bits of a walk's mode.
const CLASSES_ONLY: i64 = 0x2;
const FOR_CALLER_CLASS: i64 = 0x4;
const SHOW_HIDDEN: i64 = 0x20;
const WITH_LOCALS: i64 = 0x100;

exports! {
    JVM_CallStackWalk(traversal, mode, skip, count, start, buffer) => begin;
    JVM_MoreStackWalk(traversal, mode, anchor, count, start, buffer) => fetch;
    JVM_InitStackTraceElement(element, info) => describe_frame;
}

/// The frames that a walk has yet to hand out, each a method and a position in it.
type Walk = IntoIter<(Kept<Method>, u16)>;

thread_local! {
    /// What remains of each walk that is under way. A walk's anchor is its position, counted from one.
    static WALKS: RefCell<Vec<Walk>> = const { RefCell::new(Vec::new()) };
}

fn begin(
    t: &Thread,
    traversal: Obj,
    mode: i64,
    skip: i32,
    count: i32,
    start: i32,
    buffer: Obj,
) -> Result<Word> {
    if mode & WITH_LOCALS != 0 {
        return Err(t.throw(Exception::UnsupportedOperation, "LiveStackFrame is not supported"));
    }
    let is_own =
        |class: &Class| stack_walker::CLASS.is(class) || class.ancestry().any(|it| traversal::CLASS.is(it));
    let is_shown =
        |frame: &Frame| mode & (SHOW_HIDDEN | FOR_CALLER_CLASS) == SHOW_HIDDEN || !frame.method.is_hidden();
    let frames = stack::frames(t).into_iter().skip_while(|frame| is_own(frame.method.class()));
    let frames: Vec<Frame> = frames.skip(skip as usize).filter(is_shown).collect();
    if let Some(first) = frames
        .first()
        .filter(|first| mode & FOR_CALLER_CLASS != 0 && first.method.annotations().caller_sensitive)
    {
        let message =
            format_args!("StackWalker::getCallerClass called from @CallerSensitive {} method", first.method);
        return Err(t.throw(Exception::UnsupportedOperation, message));
    }

    let anchor = WALKS.with_borrow_mut(|walks| {
        // SAFETY: the frames stay on the stack until the walk is taken off the list.
        let kept = frames.iter().map(|frame| (unsafe { Kept::new(frame.method) }, frame.bci));
        walks.push(Vec::from_iter(kept).into_iter());
        walks.len()
    });
    let result = fetch(t, traversal, mode, anchor, count, start, buffer)
        .and_then(|end| traversal::CONSUME.call(t, args![traversal, anchor, skip, count, start, end]));
    WALKS.with_borrow_mut(Vec::pop);
    result
}

/// Puts up to `count` more frames into `buffer` from index `start`, and gives the index after the last.
fn fetch(t: &Thread, _: Obj, mode: i64, anchor: usize, count: i32, start: i32, buffer: Obj) -> Result<i32> {
    let batch: Option<Vec<_>> = WALKS
        .with_borrow_mut(|walks| Some(walks.get_mut(anchor.wrapping_sub(1))?.take(count as usize).collect()));
    let batch = batch.ok_or_else(|| t.throw(Exception::Internal, "the stack walk is over"))?;
    for (index, (method, bci)) in (start..).zip(&batch) {
        if mode & CLASSES_ONLY != 0 {
            buffer.write_element(t, index, method.class())?;
        } else {
            let info = t.non_null(buffer.object_at(t, index as usize)?)?;
            natives::bind_member_name(t, t.non_null(frame_info::MEMBER.get(t, info))?, method)?;
            frame_info::BCI.set(t, info, (*bci).into());
        }
    }
    Ok(start + batch.len() as i32)
}

fn describe_frame(t: &Thread, element: Obj, info: Obj) -> Result<()> {
    let method = frame_info::MEMBER.get(t, info).and_then(|member| Method::of_member_name(t, member));
    let frame = Frame { method: t.non_null(method)?, bci: frame_info::BCI.get(t, info) as u16 };
    elements::describe(t, element, frame)
}
