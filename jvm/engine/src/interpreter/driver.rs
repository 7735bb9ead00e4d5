//! What goes on between runs of the machine: entering and leaving frames, unwinding, and handing over to
//! native and compiled code. Every step here acts on the thread's newest frame.

use trestle_barriers::Ref;
use trestle_classlib::bytecode::{BlockId, Slot};
use trestle_runtime::class::Implementation;
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};
use trestle_runtime::vm::vm;
use trestle_runtime::{link, sync};

use super::code::Code;
use super::frames::{Frame, Role};
use super::machine::Stop;
use super::{MethodRoom, ThreadRoom, dispatch, slow};
use crate::settings::installed;
use crate::tier::LOOP_PERIOD;

/// What to do with the newest frame.
#[derive(Clone, Copy)]
pub enum Next {
    /// Begin the call that it holds.
    Enter,
    /// Interpret it.
    Execute,
    /// Pop it, and pass on this result.
    Return(Word),
}

/// Runs until `base` returns or throws.
pub fn run(t: &Thread, base: Frame, first: Result<Next>) -> Result<Word> {
    base.return_to_driver();
    let mut next = first;
    loop {
        let frame = newest(t);
        next = match next {
            Ok(Next::Enter) => enter(t, frame),
            Ok(Next::Execute) => execute(t, frame),
            Ok(Next::Return(result)) if frame == base => return leave(t, frame).map(|()| result),
            Ok(Next::Return(result)) => leave(t, frame).map(|()| {
                newest(t).complete(result);
                Next::Execute
            }),
            Err(_) if frame.role() == Role::Interpreted && catch(t, frame) => Ok(Next::Execute),
            Err(thrown) if frame == base => return leave(t, frame).and(Err(thrown)),
            Err(thrown) => leave(t, frame).and(Err(thrown)),
        };
    }
}

#[inline(always)]
fn newest(t: &Thread) -> Frame<'_> {
    t.frames().top().expect("the driver has a frame")
}

#[inline(always)]
fn execute(t: &Thread, frame: Frame) -> Result<Next> {
    let stop = match frame.method().interpreted().is_watched() {
        false => dispatch::execute(t, frame),
        true => execute_watched(t, frame)?,
    };
    let frame = newest(t);
    match stop {
        Stop::Slow => t.scope(|t| slow::step(t, frame)),
        Stop::Thrown => t.check_pending().map(|()| Next::Execute),
        Stop::Loop => go_round(t, frame),
        Stop::Call => Ok(Next::Enter),
        Stop::Return => Ok(Next::Return(frame.get(frame.operand()))),
    }
}

/// Runs a method that may be interrupted, or whose bytecodes are counted.
#[cold]
fn execute_watched(t: &Thread, frame: Frame) -> Result<Stop> {
    if let Some(points) = &frame.code().interruption_points
        && let Some(pending) = vm().layers.schedulables.interruption(t).filter(|_| points[frame.insn()])
    {
        // The method's own handlers do not see it.
        frame.set_role(Role::Replaced);
        return Err(t.throw_object(pending.exception));
    }
    Ok(match frame.code().census {
        None => dispatch::execute(t, frame),
        Some(_) => dispatch::execute_counting(t, frame),
    })
}

#[inline(always)]
fn enter(t: &Thread, frame: Frame) -> Result<Next> {
    let method = frame.method();
    match method.implementation {
        Implementation::Bytecode if Code::is_wanted(method) => enter_bytecode(t, frame),
        Implementation::Bytecode | Implementation::Native => {
            frame.set_role(Role::Native);
            let outcome = vm().layers.natives.call(t, method, frame.slots());
            if t.mutator.is_alerted() { return_alerted(t, frame, outcome) } else { outcome }.map(Next::Return)
        }
        Implementation::Linker(linker) => {
            // SAFETY: the frame holds the call's arguments.
            frame.retarget(unsafe { linker.target(t, frame.slots()) }?);
            Ok(Next::Enter)
        }
        Implementation::Abstract => {
            // SAFETY: a call's receiver is a reference.
            let receiver = t.non_null(unsafe { frame.object(Slot(0)) })?;
            Err(link::throw_abstract(t, receiver.class(), method))
        }
    }
}

/// An exception that was sent to the thread takes the place of a native method's outcome.
#[cold]
fn return_alerted(t: &Thread, frame: Frame, outcome: Result<Word>) -> Result<Word> {
    t.scope(|t| {
        if let Ok(result) = outcome
            && frame.method().result.is_reference()
        {
            // SAFETY: the method has just returned it.
            unsafe { t.root(result.reference()) };
        }
        t.answer_alert().and(outcome)
    })
}

#[inline(always)]
fn enter_bytecode(t: &Thread, frame: Frame) -> Result<Next> {
    let method = frame.method();
    t.answer_alert()?;
    if !method.is_compiled_for(t) && method.interpreted().calls.bump() & t.frames().report_mask == 0 {
        installed().compiler.method_is_hot(t, method);
    }
    if method.is_compiled_for(t) {
        return installed().compiler.call(t, method, frame.slots(), frame.depth()).map(Next::Return);
    }
    let refuse = |error| t.throw(Exception::Verify, format_args!("{error} in {method}"));
    let start = method.interpreted().plain_start().map_or_else(|| Code::of(method).map(Code::start), Ok);
    if !t.frames().start(frame, start.map_err(refuse)?) {
        return Err(t.throw_stack_overflow());
    }
    if method.is_synchronized() {
        let monitor = if method.is_static() {
            Some(method.class().mirror_object())
        } else {
            // SAFETY: a call's receiver is a reference.
            unsafe { frame.object(Slot(0)) }
        };
        let monitor = monitor.expect("a receiver is not null");
        // The method's handlers do not cover this.
        sync::enter(t, monitor).inspect_err(|_| frame.set_role(Role::Replaced))?;
        frame.hold(Some(monitor));
    }
    t.mutator.poll();
    Ok(Next::Execute)
}

/// Pops the frame, and then unlocks its monitor, so that a failure to do so is thrown in the caller.
#[inline]
fn leave(t: &Thread, frame: Frame) -> Result<()> {
    let monitor = frame.monitor();
    t.frames().cut_back(frame.caller());
    monitor.map_or(Ok(()), |monitor| sync::exit(t, monitor))
}

/// Polls at the head of a loop, and lets compiled code take over if there is some.
fn go_round(t: &Thread, frame: Frame) -> Result<Next> {
    let method = frame.method();
    let is_due = method.interpreted().back_edges.get().is_multiple_of(LOOP_PERIOD);
    t.poll()?;
    match is_due.then(|| installed().compiler.loop_is_hot(t, method, frame.insn() as u32)).flatten() {
        Some(entry) => {
            frame.set_role(Role::Replaced);
            installed().compiler.run_loop(t, entry, frame.slots(), frame.depth()).map(Next::Return)
        }
        None => Ok(Next::Execute),
    }
}

/// Moves the frame to its handler for the pending exception, if it has one.
#[cold]
fn catch(t: &Thread, frame: Frame) -> bool {
    let code = frame.code();
    let Some(target) = find_handler(t, frame) else { return false };
    code.catches.bump();
    frame.set(code.body.exception_slot(), t.pending.replace(Ref::NULL).into_word());
    frame.go_to(code.body.block(target).start as usize);
    // A handler can form a loop with no jump in it.
    t.poll_without_throwing();
    true
}

/// If the class of a handler cannot be resolved, the search goes on with that error in place of the exception.
fn find_handler(t: &Thread, frame: Frame) -> Option<BlockId> {
    let body = &frame.code().body;
    let catches = |index: u16, thrown: Thrown| {
        t.scope(|t| {
            let exception = t.catch(thrown);
            link::class(t, frame.method().class(), index).is_ok_and(|class| {
                t.throw_object(exception.raw());
                exception.is_instance_of(class)
            })
        })
    };
    let thrown = t.check_pending().err()?;
    let mut handlers = body.handlers_at(frame.insn()).iter();
    handlers
        .find(|handler| handler.class.is_none_or(|index| catches(index, thrown)))
        .map(|handler| handler.target)
}
