//! What the interpreter keeps for each method.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32};

use trestle_classlib::bytecode::{self, Body, Insn};
use trestle_runtime::class::{Implementation, Method};
use trestle_runtime::vm::vm;

use super::call::CallSite;
use super::census::Census;
use super::op::Op;
use super::profile::Counter;
use super::{MethodRoom, interruption, translate};

/// The interpreter's part of a [`Method`].
#[derive(Default)]
pub struct MethodState {
    /// Null, or a box that is set once.
    code: AtomicPtr<Code>,
    /// A copy of the code's [`Start`], which saves a call one cache miss. Null if the method is synchronized.
    first_op: AtomicPtr<Op>,
    slots: AtomicU32,
    is_watched: AtomicBool,
    pub(super) calls: Counter,
    pub(super) back_edges: Counter,
}

/// What a new frame needs of its method's code.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub op: *const Op,
    pub slots: u32,
}

impl MethodState {
    /// Whether the code has interruption points or a census.
    #[inline(always)]
    pub(super) fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    /// How a frame starts, if the method has code and takes no monitor.
    #[inline(always)]
    pub(super) fn plain_start(&self) -> Option<Start> {
        let op = self.first_op.load(Acquire);
        (!op.is_null()).then(|| Start { op, slots: self.slots.load(Relaxed) })
    }

    #[inline(always)]
    pub(super) fn code(&self) -> Option<&Code> {
        // SAFETY: the box lives until `self` is dropped.
        unsafe { self.code.load(Acquire).as_ref() }
    }
}

impl Drop for MethodState {
    fn drop(&mut self) {
        let code = *self.code.get_mut();
        if !code.is_null() {
            // SAFETY: it came from a box, and is ours alone.
            drop(unsafe { Box::from_raw(code) });
        }
    }
}

/// A method's code. Op `n` does instruction `n` of the body.
pub(super) struct Code {
    pub ops: Box<[Op]>,

    pub body: Body,
    /// For each switch, a count for each case and then one for the default.
    pub switch_counts: Box<[Box<[Counter]>]>,
    pub catches: Counter,
    /// Present if barrier events are being counted.
    pub census: Option<Census>,
    /// If the method can be interrupted asynchronously, before which instructions.
    pub interruption_points: Option<Box<[bool]>>,
}

impl Code {
    /// Whether the method has bytecode that no builtin replaces.
    #[inline]
    pub fn is_wanted(method: &Method) -> bool {
        method.interpreted().code().is_some()
            || (method.implementation == Implementation::Bytecode && !vm().layers.natives.has_builtin(method))
    }

    /// The code of a method that wants some. Threads that race both translate it, and one wins.
    #[inline]
    pub fn of(method: &Method) -> Result<&Code, bytecode::Error> {
        method.interpreted().code().map_or_else(|| Code::install(method), Ok)
    }

    #[cold]
    fn install(method: &Method) -> Result<&Code, bytecode::Error> {
        let source = method.code().expect("the method has bytecode");
        let body =
            Body::build(source, &method.class().file().pool, method.descriptor().0, method.is_static())?;
        let counters = |count| (0..=count).map(|_| Counter::default()).collect();
        let code = Box::new(Code {
            ops: translate::ops(&body),

            switch_counts: body.switches.iter().map(|switch| counters(switch.cases.len())).collect(),
            catches: Counter::default(),
            census: vm().heap.config().barriers.count.then(|| Census::of(source.bytecode, &body)),
            interruption_points: interruption::points(method, &body),
            body,
        });
        method
            .interpreted()
            .is_watched
            .store(code.census.is_some() || code.interruption_points.is_some(), Relaxed);
        let code = Box::into_raw(code);
        if method.interpreted().code.compare_exchange(std::ptr::null_mut(), code, AcqRel, Acquire).is_err() {
            // SAFETY: the box was never published.
            drop(unsafe { Box::from_raw(code) });
        }
        let code = method.interpreted().code().expect("some thread has installed it");
        if !method.is_synchronized() {
            method.interpreted().slots.store(code.start().slots, Relaxed);
            method.interpreted().first_op.store(code.start().op.cast_mut(), Release);
        }
        Ok(code)
    }

    /// A frame has the body's slots, and one more that takes results which nobody wants.
    #[inline]
    pub fn start(&self) -> Start {
        Start { op: self.ops.as_ptr(), slots: u32::from(self.body.slots) + 1 }
    }

    /// The site of the call at `insn`, once that is quickened.
    pub fn call_site(&self, insn: usize) -> Option<&CallSite<'_>> {
        let op = &self.ops[insn];
        let is_quickened = matches!(self.body.insns[insn], Insn::Invoke { .. }) && op.opcode().is_linked();
        // SAFETY: the data of a quickened call is its site.
        is_quickened.then(|| unsafe { CallSite::of(op) })
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        for insn in 0..self.ops.len() {
            if self.call_site(insn).is_some() {
                // SAFETY: the op owns its site, and nothing runs it any more.
                unsafe { CallSite::free(self.ops[insn].data()) };
            }
        }
    }
}
