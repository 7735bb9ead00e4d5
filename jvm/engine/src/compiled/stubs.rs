//! The machine code between compiled code and Rust. The conventions are those of [`trestle_jit::abi`].
//!
//! Every stub that leaves compiled code makes a frame and stores its frame pointer in the thread. From there
//! the chain of frame pointers leads through all compiled frames to that of [`enter`]. A stub calls a Rust
//! function that gives an [`Outcome`], and unwinds if that says so.

use std::arch::naked_asm;
use std::mem::offset_of;

use trestle_jit::abi::Stub;
use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::{frames, helpers};
use crate::interpreter::InThread;
use crate::tier::ThreadState;

const STATE: usize = InThread::OFFSET + offset_of!(InThread, compiled);
const ARGUMENTS: usize = STATE + offset_of!(ThreadState, arguments);
const RESULT: usize = STATE + offset_of!(ThreadState, result);
const LAST_FRAME: usize = STATE + offset_of!(ThreadState, last_frame);

/// How far below its frame pointer [`enter`] keeps the stack pointer.
pub const ENTER_FRAME_SIZE: usize = 48;

/// A `Result<Word>` in two registers.
#[repr(C)]
pub struct Outcome {
    pub value: Word,
    /// Not zero if an exception is pending.
    pub has_thrown: usize,
}

impl From<Result<Word>> for Outcome {
    #[inline(always)]
    fn from(result: Result<Word>) -> Self {
        Self { value: result.unwrap_or_default(), has_thrown: result.is_err().into() }
    }
}

/// The address of one of the stubs that compiled code calls by name.
pub fn address(stub: Stub) -> usize {
    match stub {
        Stub::Call => call_helper as *const () as usize,
        Stub::SlowPath => slow_path as *const () as usize,
        Stub::Allocate => allocate as *const () as usize,
        Stub::TrySlowPath => try_slow_path as *const () as usize,
        Stub::TryAllocate => try_allocate as *const () as usize,
    }
}

/// The entry of every method that has no compiled code.
#[inline(always)]
pub fn interpreter_entry() -> usize {
    call_interpreter as *const () as usize
}

/// Where an exception goes that no compiled frame catches.
pub fn uncaught_entry() -> usize {
    leave_throwing as *const () as usize
}

/// Restores what [`enter`] has saved, and returns to its caller.
macro_rules! leave_compiled_code {
    () => {
        "add rsp, 8; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp; ret"
    };
}

/// Calls compiled code, with the arguments that are in the thread.
///
/// # Safety
/// `entry` is the address of code for `method`, and the arguments suit it.
#[unsafe(naked)]
pub unsafe extern "C" fn enter(method: &Method, t: &Thread, entry: usize) -> Outcome {
    naked_asm!(
        "push rbp; mov rbp, rsp",
        "push rbx; push r12; push r13; push r14; push r15; sub rsp, 8",
        "mov r15, rsi; mov rax, rdx",
        "mov rsi, [r15 + {arguments}]; mov rdx, [r15 + {arguments} + 8]; mov rcx, [r15 + {arguments} + 16]",
        "mov r8, [r15 + {arguments} + 24]; mov r9, [r15 + {arguments} + 32]",
        "call rax",
        "xor edx, edx",
        leave_compiled_code!(),
        arguments = const ARGUMENTS,
    )
}

/// The handler of [`enter`]'s frame.
#[unsafe(naked)]
unsafe extern "C" fn leave_throwing() {
    naked_asm!("mov edx, 1", leave_compiled_code!())
}

/// Passes a call on to the interpreter, with all its arguments in the thread.
#[unsafe(naked)]
unsafe extern "C" fn call_interpreter() {
    naked_asm!(
        "push rbp; mov rbp, rsp; mov [r15 + {last_frame}], rbp",
        "mov [r15 + {arguments}], rsi; mov [r15 + {arguments} + 8], rdx; mov [r15 + {arguments} + 16], rcx",
        "mov [r15 + {arguments} + 24], r8; mov [r15 + {arguments} + 32], r9",
        "mov rsi, r15",
        "call {interpret}",
        "test edx, edx; jnz {unwind}",
        "pop rbp; ret",
        last_frame = const LAST_FRAME,
        arguments = const ARGUMENTS,
        interpret = sym helpers::interpret,
        unwind = sym unwind,
    )
}

/// [`Stub::Call`]. No helper has a fifth argument, so the thread takes its place.
#[unsafe(naked)]
unsafe extern "C" fn call_helper() {
    naked_asm!(
        "push rbp; mov rbp, rsp; mov [r15 + {last_frame}], rbp",
        "mov r9, r15",
        "call {help}",
        "test edx, edx; jnz {unwind}",
        "pop rbp; ret",
        last_frame = const LAST_FRAME,
        help = sym helpers::help,
        unwind = sym unwind,
    )
}

/// Calls a function of the thread, and preserves every register. `unwinds` is 1 or 0.
/// Compiled code keeps nothing wider than 16 bytes in a vector register.
macro_rules! preserving_call {
    ($help:path, unwinds = $unwinds:literal) => {
        naked_asm!(
            "push rbp; mov rbp, rsp; mov [r15 + {last_frame}], rbp",
            ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11; push \\r; .endr",
            "sub rsp, 264",
            ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15; movups xmmword ptr [rsp + 16 * \\n], xmm\\n; .endr",
            "mov rdi, r15",
            "call {help}",
            ".if {unwinds}; test edx, edx; jnz {unwind}; .endif",
            "mov [r15 + {result}], rax",
            ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15; movups xmm\\n, xmmword ptr [rsp + 16 * \\n]; .endr",
            "add rsp, 264",
            ".irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax; pop \\r; .endr",
            "pop rbp; ret",
            last_frame = const LAST_FRAME,
            result = const RESULT,
            help = sym $help,
            unwinds = const $unwinds,
            unwind = sym unwind,
        )
    };
}

/// [`Stub::SlowPath`].
#[unsafe(naked)]
unsafe extern "C" fn slow_path() {
    preserving_call!(helpers::help_as_recorded, unwinds = 1)
}

/// [`Stub::Allocate`].
#[unsafe(naked)]
unsafe extern "C" fn allocate() {
    preserving_call!(helpers::allocate, unwinds = 1)
}

/// [`Stub::TrySlowPath`].
#[unsafe(naked)]
unsafe extern "C" fn try_slow_path() {
    preserving_call!(helpers::help_as_recorded, unwinds = 0)
}

/// [`Stub::TryAllocate`].
#[unsafe(naked)]
unsafe extern "C" fn try_allocate() {
    preserving_call!(helpers::allocate, unwinds = 0)
}

/// Jumps from a stub's frame to the handler of the pending exception.
#[unsafe(naked)]
unsafe extern "C" fn unwind() {
    naked_asm!(
        "sub rsp, 32",
        "mov rdi, rsp; mov rsi, r15",
        "call {find_handler}",
        "mov rax, [rsp + {pc}]; mov rbp, [rsp + {frame}]; mov rsp, [rsp + {stack}]",
        "jmp rax",
        find_handler = sym frames::find_handler,
        pc = const offset_of!(frames::Landing, pc),
        frame = const offset_of!(frames::Landing, frame_pointer),
        stack = const offset_of!(frames::Landing, stack_pointer),
    )
}
