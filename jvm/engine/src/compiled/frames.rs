//! Compiled frames on a thread's stack: entering them, walking them and unwinding them.
//!
//! Each call from Rust into compiled code starts an *activation*: a run of compiled frames that ends where a
//! stub leads back into Rust. A thread that is at a safepoint is in Rust, so all its activations have ended.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::ptr;

use trestle_barriers::Ref;
use trestle_barriers::trap::Fault;
use trestle_jit::abi::{Helper, NULL_PAGE, Stub};
use trestle_jit::code::{CallSite, DeoptFrame, Installed, ObjectPlan, Reason};
use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::layout::method_of;
use super::record::Version;
use super::{CACHE, stubs};
use crate::interpreter::{self, ThreadRoom};
use crate::tier::Link;

/// The number that instructions have for the stack pointer.
const RSP: usize = 4;

/// Calls the code at `entry`, which belongs to `method`.
#[inline]
pub fn activate(t: &Thread, entry: usize, method: &Method, arguments: &[Word], mark: usize) -> Result<Word> {
    let state = &t.compiled();
    state.arguments.iter().zip(arguments).for_each(|(place, &argument)| place.set(argument));
    let link = Link { mark, previous: state.newest.get(), previous_last_frame: state.last_frame.get() };
    state.newest.set(&raw const link);
    // SAFETY: the entry and the arguments are the method's, and its class is kept loaded by the caller's frame.
    let outcome = unsafe { stubs::enter(method, t, entry) };
    state.newest.set(link.previous);
    state.last_frame.set(link.previous_last_frame);
    if outcome.has_thrown != 0 {
        t.check_pending()?;
    }
    Ok(outcome.value)
}

/// A compiled frame that waits for a call.
#[derive(Clone, Copy)]
pub struct Frame<'t> {
    pub code: &'t Installed<Version>,
    pointer: usize,
    return_address: usize,
}

impl<'t> Frame<'t> {
    /// The frame that called the one with this frame pointer, unless Rust did.
    ///
    /// # Safety
    /// `pointer` is that of a stub or a compiled frame, which stays on its stack for `'t`.
    unsafe fn caller_of(pointer: usize) -> Option<Self> {
        // SAFETY: such a frame begins with these two words.
        let (pointer, return_address) = unsafe { (read(pointer), read(pointer + size_of::<usize>())) };
        // SAFETY: code that has a frame is not removed.
        let code = unsafe { CACHE.get()?.find(return_address) }?;
        Some(Self { code, pointer, return_address })
    }

    /// The frame that has called the running helper.
    ///
    /// # Safety
    /// Compiled code has called the helper, which returns after `'t`.
    pub unsafe fn calling(t: &'t Thread) -> Self {
        // SAFETY: a stub has recorded its frame, and the rest is the caller's promise.
        unsafe { Self::caller_of(t.compiled().last_frame.get()) }.expect("only compiled code calls helpers")
    }

    /// What the compiler has recorded of the call.
    pub fn site(self) -> CallSite<'t> {
        self.code.site(self.return_address).expect("every call that can stop has a site")
    }

    /// The helper that the call asks for, with its arguments, if it is a slow path.
    pub fn request(self) -> Option<(Helper, [u64; 4])> {
        // SAFETY: the site gives addresses within this frame.
        self.site().request(self.pointer, |address| unsafe { read(address) } as u64)
    }

    /// If the call is a deopt: why, and the interpreter's frames and the removed objects that this frame stands for.
    pub fn restore(self) -> Option<(Reason, Vec<DeoptFrame>, Vec<ObjectPlan>)> {
        let deopt = self.site().deopt()?;
        // SAFETY: the deopt gives addresses within this frame.
        let (frames, plans) =
            deopt.restore(self.site(), self.pointer, |address| unsafe { read(address) } as u64);
        Some((deopt.reason, frames, plans))
    }
}

/// A word of a frame.
///
/// # Safety
/// The address is in the stack of the calling thread, or of one that is stopped.
unsafe fn read(address: usize) -> usize {
    // SAFETY: the caller's promise.
    unsafe { ptr::with_exposed_provenance::<usize>(address).read() }
}

/// A run of compiled frames.
#[derive(Clone, Copy)]
pub struct Activation<'t> {
    mark: usize,
    last_frame: usize,
    thread: PhantomData<&'t Thread>,
}

impl<'t> Activation<'t> {
    /// What was given when the activation began.
    pub fn mark(&self) -> usize {
        self.mark
    }

    /// Calls `visit` with each method and bytecode offset, newest first and inlined ones included.
    pub fn frames(&self, visit: &mut dyn FnMut(&'t Method, u16) -> ControlFlow<()>) -> ControlFlow<()> {
        // The methods of a frame that has been left are the interpreter's to report.
        let sites = self.compiled_frames().map(Frame::site).filter(|site| site.deopt().is_none());
        sites.flat_map(CallSite::frames).try_for_each(|site| {
            // SAFETY: code that has a frame retains the methods in it.
            let method = unsafe { method_of(site.method) };
            visit(method, interpreter::bci(method, site.insn))
        })
    }

    fn compiled_frames(self) -> impl Iterator<Item = Frame<'t>> {
        // SAFETY: the frames of an activation are chained, and stay while the thread is stopped.
        std::iter::successors(unsafe { Frame::caller_of(self.last_frame) }, |frame| unsafe {
            Frame::caller_of(frame.pointer)
        })
    }
}

/// The activations of `t`, newest first. It is the calling thread, or is held by it.
pub fn activations(t: &Thread) -> impl Iterator<Item = Activation<'_>> {
    let (mut next, mut last_frame) = (t.compiled().newest.get(), t.compiled().last_frame.get());
    std::iter::from_fn(move || {
        // SAFETY: a link is on the stack for as long as it is in the list.
        let link = unsafe { next.as_ref() }?;
        let activation = Activation { mark: link.mark, last_frame, thread: PhantomData };
        (next, last_frame) = (link.previous, link.previous_last_frame);
        Some(activation)
    })
}

/// Reports the references in the compiled frames of `t`, and what keeps their code loaded.
pub fn visit_roots(t: &Thread, visit: &mut dyn FnMut(Ref)) {
    for frame in activations(t).flat_map(Activation::compiled_frames) {
        visit(frame.code.owner.method.class().keeper());
        // SAFETY: the site gives addresses within the frame.
        frame
            .site()
            .roots(frame.pointer)
            .for_each(|address| visit(Ref::from_address(unsafe { read(address) })));
    }
}

/// The registers with which a handler starts.
#[repr(C)]
pub struct Landing {
    pub pc: usize,
    pub frame_pointer: usize,
    pub stack_pointer: usize,
}

/// Finds where the pending exception goes: to a handler of the newest activation, or else out of it.
pub extern "C" fn find_handler(landing: &mut MaybeUninit<Landing>, t: &Thread) {
    let mut callee = t.compiled().last_frame.get();
    // SAFETY: the chain leads from the unwinding stub's frame to that of `enter`.
    while let Some(frame) = unsafe { Frame::caller_of(callee) } {
        if let Some((offset, stack_pointer)) = frame.site().handler(frame.pointer) {
            landing.write(Landing {
                pc: frame.code.code.start + offset,
                frame_pointer: frame.pointer,
                stack_pointer,
            });
            return;
        }
        callee = frame.pointer;
    }
    // SAFETY: the chain leads from the unwinding stub's frame to that of `enter`.
    let frame_pointer = unsafe { read(callee) };
    landing.write(Landing {
        pc: stubs::uncaught_entry(),
        frame_pointer,
        stack_pointer: frame_pointer - stubs::ENTER_FRAME_SIZE,
    });
}

/// Turns a fault at an access that stands for a null check into a slow path, which throws.
pub fn handle_fault(fault: &mut Fault) -> bool {
    let return_address = fault.pc() + 1;
    // SAFETY: if the thread was in compiled code, that code has a frame.
    let code = CACHE.get().and_then(|cache| unsafe { cache.find(fault.pc()) });
    if fault.address() >= NULL_PAGE || code.and_then(|code| code.site(return_address)).is_none() {
        return false;
    }
    let stack_pointer = fault.register(RSP) - size_of::<usize>();
    // SAFETY: a signal leaves alone the 128 bytes below the stack pointer, and compiled code keeps nothing there.
    unsafe { ptr::with_exposed_provenance_mut::<usize>(stack_pointer).write(return_address) };
    fault.set_register(RSP, stack_pointer);
    fault.set_pc(stubs::address(Stub::SlowPath));
    true
}
