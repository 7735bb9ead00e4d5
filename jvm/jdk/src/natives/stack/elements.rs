//! Frames as `StackTraceElement`s.

use trestle_classlib::mutf8::Mutf8;
use trestle_jni::export::exports;
use trestle_runtime::class::Kept;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::loading::class_counts;
use trestle_runtime::stack::{self, Backtrace, MOST_FRAMES};
use trestle_runtime::thread::{Frame, Thread};
use trestle_runtime::threads::List;
use trestle_runtime::value::Word;

use crate::known::{class_loader, trace_element};

exports! {
    JVM_InitStackTraceElementArray(elements, throwable) => describe_backtrace;
    JVM_DumpThreads(class, threads) => dump_threads;
}

/// Makes `target`, a `StackTraceElement`, stand for `frame`.
pub(super) fn describe(t: &Thread, target: Obj, frame: Frame) -> Result<()> {
    t.scope(|t| {
        let class = frame.method.class();
        let name = |name: Option<&Mutf8>| name.map(|name| strings::intern_name(t, name)).transpose();
        let text = |text: Option<&str>| name(text.map(Mutf8::encode).as_deref());
        let loader = class.loader().java_object();
        trace_element::CLASS_OBJECT.set(t, target, class)?;
        trace_element::LOADER_NAME.set(
            t,
            target,
            loader.and_then(|loader| class_loader::NAME.get(t, loader)),
        )?;
        trace_element::MODULE_NAME.set(t, target, text(class.module().name.as_deref())?)?;
        trace_element::MODULE_VERSION.set(t, target, text(class.module().version())?)?;
        trace_element::CLASS_NAME.set(t, target, text(Some(&class.to_string()))?)?;
        trace_element::METHOD_NAME.set(t, target, name(Some(frame.method.name()))?)?;
        trace_element::FILE_NAME.set(t, target, name(class.file().source_file())?)?;
        trace_element::LINE.set(t, target, frame.line());
        Ok(())
    })
}

fn describe_backtrace(t: &Thread, elements: Obj, throwable: Obj) -> Result<()> {
    let frames = Backtrace::of(t, throwable)?.frames;
    if frames.len() != elements.len(t) {
        return Err(t.throw_bare(Exception::IndexOutOfBounds));
    }
    let mut numbered = frames.into_iter().enumerate();
    numbered.try_for_each(|(index, frame)| describe(t, t.non_null(elements.object_at(t, index)?)?, frame))
}

/// The stack trace of each of `threads`; null for one that is not running. As on HotSpot, it has hidden frames too.
fn dump_threads<'t>(t: &'t Thread, _: Word, threads: Obj) -> Result<Obj<'t>> {
    let class = trace_element::CLASS.initialised(t)?;
    let trace = |thread: Option<Obj>| thread.map_or(Ok(None), |thread| trace_of(t, thread, MOST_FRAMES));
    let traces = threads.objects(t)?.into_iter().map(trace).collect::<Result<Vec<_>>>()?;
    t.new_object_array(class.array_class(t)?, &traces)
}

/// The newest frames of a `java.lang.Thread`, up to `depth`, as a `StackTraceElement[]`; `None` if it is not running.
pub fn trace_of<'t>(t: &'t Thread, thread: Obj, depth: usize) -> Result<Option<Obj<'t>>> {
    let class = trace_element::CLASS.initialised(t)?;
    let make = |frame| t.new_object(class).and_then(|made| describe(t, made, frame).map(|()| made));
    let Some(frames) = frames_of(t, thread) else { return Ok(None) };
    let shown = frames.into_iter().filter(|frame| !frame.method.is_hidden()).take(depth);
    trace_element::CLASS.array_of(t, shown.map(make)).map(Some)
}

/// The frames of a `java.lang.Thread`, if it is running. Their classes are rooted in the current scope.
fn frames_of<'t>(t: &'t Thread, thread: Obj) -> Option<Vec<Frame<'t>>> {
    List::lock(t).thread_of(t, thread).map(|target| snapshot(t, target))
}

/// The frames of `target`, with their classes rooted in `t`.
fn snapshot<'t>(t: &'t Thread, target: &Thread) -> Vec<Frame<'t>> {
    loop {
        let (_, unloaded) = class_counts();
        let frames = t.mutator.handshake(&target.mutator, || stack::frames(target));
        // The target has run on, so a class may have died before this thread got here.
        let keep = |Frame { method, bci }: Frame| {
            let class = method.class();
            // SAFETY: the barrier for weak tables says whether the class is alive, and if so it is rooted.
            unsafe {
                let is_kept = class.is_permanent || t.root(t.mutator.read_weak(class.keeper())).is_some();
                is_kept.then(|| Frame { method: Kept::new(method).lend(), bci })
            }
        };
        if class_counts().1 == unloaded
            && let Some(frames) = frames.into_iter().map(keep).collect()
        {
            return frames;
        }
    }
}
