//! What the interpreter knows of the tier above it.

use std::any::Any;
use std::cell::Cell;
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

/// The interpreter reports a method once in this many calls.
pub const CALL_PERIOD: u32 = 256;
/// It reports a method once in this many turns of its loops.
pub const LOOP_PERIOD: u32 = 2048;

/// Compiles what is hot, and runs it. A `mark` orders its frames among the interpreter's.
pub trait UpperTier: Sync {
    /// Takes a report of calls of a method. It may be a safepoint.
    fn method_is_hot(&self, t: &Thread, method: &Method);

    /// Takes a report of a loop, and gives the code to go on in, if there is any.
    fn loop_is_hot<'a>(&self, t: &Thread, method: &'a Method, insn: u32) -> Option<Loop<'a>>;

    /// Runs the compiled code of a method.
    fn call(&self, t: &Thread, method: &Method, arguments: &[Word], mark: usize) -> Result<Word>;

    /// Runs the rest of a method from one of its loops, given the slots of its interpreted frame.
    fn run_loop(&self, t: &Thread, code: Loop, slots: &[Word], mark: usize) -> Result<Word>;
}

/// Code that takes over a running loop.
#[derive(Clone, Copy)]
pub struct Loop<'a> {
    pub method: &'a Method,
    pub entry: usize,
}

/// Whether `t` needs the variant of compiled code that checks every reference it loads.
#[inline(always)]
pub fn checks_loads(t: &Thread) -> bool {
    t.mutator.barrier().checks_loads()
}

/// The upper tier's part of a method. Compiled code comes in two variants, by whether it [`checks_loads`].
#[repr(C)]
pub struct MethodState {
    /// Where compiled callers jump: the method's own code, or a stub that leads to the interpreter.
    pub entries: [AtomicUsize; 2],
    /// Which of the entries are the method's own code.
    has_code: [AtomicBool; 2],
    /// How much the method has been interpreted since it was last compiled, in reports.
    pub heat: AtomicU32,
    /// All else that the tier keeps, once there is any.
    pub record: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl MethodState {
    /// The state of a method whose calls go to `stub`.
    pub fn new(stub: usize) -> Self {
        let entries = [stub, stub].map(AtomicUsize::new);
        Self { entries, has_code: Default::default(), heat: AtomicU32::new(0), record: OnceLock::new() }
    }

    /// Whether one variant has been compiled.
    #[inline(always)]
    pub fn has_code(&self, checks_loads: bool) -> bool {
        self.has_code[usize::from(checks_loads)].load(Acquire)
    }

    /// Where calls of one variant go.
    #[inline(always)]
    pub fn entry(&self, checks_loads: bool) -> usize {
        self.entries[usize::from(checks_loads)].load(Acquire)
    }

    /// Sends the calls of one variant to `entry`, which `is_code` of the method's own or else a stub.
    pub fn set_entry(&self, checks_loads: bool, entry: usize, is_code: bool) {
        let variant = usize::from(checks_loads);
        self.entries[variant].store(entry, Release);
        self.has_code[variant].store(is_code, Release);
    }
}

/// The most words that a call passes: 255 of its own, and an appendix.
const MAX_ARGUMENTS: usize = 256;

/// A thread's part in running compiled code.
pub struct ThreadState {
    /// The frame pointer of the stub that ended the newest activation.
    pub last_frame: Cell<usize>,
    /// What the last slow path gave.
    pub result: Cell<Word>,
    pub newest: Cell<*const Link>,
    /// The arguments of the call that is being made. No safepoint comes before they are taken.
    pub arguments: [Cell<Word>; MAX_ARGUMENTS],
}

impl Default for ThreadState {
    fn default() -> Self {
        let arguments = [const { Cell::new(Word::ZERO) }; MAX_ARGUMENTS];
        Self { last_frame: Cell::new(0), result: Cell::default(), newest: Cell::new(ptr::null()), arguments }
    }
}

/// What a call from Rust into compiled code keeps on the stack.
pub struct Link {
    pub mark: usize,
    pub previous: *const Link,
    /// Where the previous activation ends.
    pub previous_last_frame: usize,
}
