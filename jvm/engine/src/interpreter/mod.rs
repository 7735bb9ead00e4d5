//! The first tier: an interpreter of register code.
//!
//! At its first call a method is analysed into a [`Body`], and each instruction of that becomes one
//! [`op`]. The [`machine`] runs ops by the table in [`dispatch`], and knows only fast paths. For anything
//! else (linking, throwing, a native or compiled callee, a safepoint) it stops, and the [`driver`] does the
//! work in ordinary Rust. Frames live in [`frames`], so a call between interpreted methods does not recurse.

mod call;
mod census;
mod code;
mod dispatch;
mod driver;
mod frames;
mod interruption;
mod machine;
mod op;
mod profile;
mod rooms;
mod slow;
mod translate;

pub(crate) use code::MethodState;
pub(crate) use frames::{FrameMemory, Frames};
pub(crate) use profile::{Profile, forget_classes};
pub(crate) use rooms::{InMethod, InThread, MethodRoom, ThreadRoom};
use smallvec::SmallVec;
use trestle_classlib::bytecode::Body;
use trestle_runtime::class::Method;
use trestle_runtime::exception::{Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use self::code::Code;
use self::driver::Next;
use self::frames::Frame;

/// Runs any method, in whichever tier has it. It roots `arguments`, and initialises no class.
pub fn invoke(t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word> {
    invoke_on(t, method, arguments.iter().copied())
}

/// Like [`invoke`]. It takes the arguments before it does anything else.
#[inline]
pub(crate) fn invoke_on(
    t: &Thread,
    method: &Method,
    arguments: impl ExactSizeIterator<Item = Word>,
) -> Result<Word> {
    t.check_machine_stack()?;
    let frame = t.frames().push_call(method, arguments).ok_or_else(|| t.throw_stack_overflow())?;
    driver::run(t, t.frames().link(frame), Ok(Next::Enter))
}

/// The argument at `position` of the calling thread's newest native frame that `is_wanted`.
pub fn native_argument(t: &Thread, is_wanted: impl Fn(&Method) -> bool, position: usize) -> Option<Word> {
    t.frames().visible().find(|frame| is_wanted(frame.method()))?.native_argument(position)
}

/// The state of one method of a compiled frame.
pub(crate) struct Resumed<'a> {
    /// The method.
    pub method: &'a Method,
    /// Where it is: an index into the instructions of its [`Body`].
    pub insn: u32,
    /// The values of its slots. Those that are dead must be zero.
    pub slots: &'a [Word],
    /// What it has locked for being synchronized.
    pub monitor: Option<Obj<'a>>,
}

/// Finishes what compiled code has begun, and gives the result of the first of `frames`.
///
/// The last frame starts with its instruction. Each of the others is in a call, and waits for the next one.
pub(crate) fn resume(t: &Thread, frames: &[Resumed]) -> Result<Word> {
    driver::run(t, restore(t, frames)?[0], Ok(Next::Execute))
}

/// Like [`resume`], for frames that lack values. Each gets the exception, so that only its handlers run.
pub(crate) fn resume_to_throw(t: &Thread, frames: &[Resumed], thrown: Thrown) -> Result<Word> {
    let exception = t.catch(thrown).raw();
    let mut outcome = Ok(Word::ZERO);
    for frame in restore(t, frames)?.into_iter().rev() {
        outcome = driver::run(t, frame, outcome.and_then(|_| Err(t.throw_object(exception))));
    }
    outcome
}

/// Pushes the frames. They may use the stack's reserve: to refuse them would pass their handlers by.
fn restore<'t>(t: &'t Thread, frames: &[Resumed]) -> Result<SmallVec<[Frame<'t>; 8]>> {
    let below = t.frames().top();
    let push = |state: &Resumed| {
        let code = state.method.interpreted().code().expect("what has been compiled has been analysed");
        let frame = t.frames().push_resumed(state.method, state.slots, code.start())?;
        frame.go_to(state.insn as usize);
        frame.hold(state.monitor);
        Some(t.frames().link(frame))
    };
    frames.iter().map(push).collect::<Option<_>>().ok_or(()).or_else(|()| {
        t.frames().cut_back(below);
        frames
            .iter()
            .rev()
            .filter_map(|state| state.monitor)
            .try_for_each(|monitor| sync::exit(t, monitor))?;
        Err(t.throw_stack_overflow())
    })
}

/// The analysed code of a method, unless it has none, that is malformed, a builtin replaces it, or it must
/// stay interpreted in order to be interruptible. Any thread may ask.
pub fn body(method: &Method) -> Option<&Body> {
    let code = Code::is_wanted(method).then(|| Code::of(method).ok())??;
    code.interruption_points.is_none().then_some(&code.body)
}

/// The offset of the bytecode that an instruction of an analysed method came from.
pub fn bci(method: &Method, insn: u32) -> u16 {
    method.interpreted().code().expect("the method has been analysed").body.bcis[insn as usize]
}

/// The analysed code of a method, if it has been needed before.
pub fn analysed_body(method: &Method) -> Option<&Body> {
    method.interpreted().code().map(|code| &code.body)
}

/// What the interpreter has seen of a method, if it has been analysed. Any thread may ask.
pub(crate) fn profile(method: &Method) -> Option<Profile<'_>> {
    method.interpreted().code().map(|code| Profile::new(method.interpreted(), code))
}
