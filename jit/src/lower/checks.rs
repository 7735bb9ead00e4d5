//! Checks of every kind: safety checks, speculations, polls, stack overflow and class initialisation.
//!
//! A null check whose exception leaves the frame costs nothing: the next access to the object is marked as one
//! that may fault, and the VM turns its SIGSEGV into the exception.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData};

use super::slow_path::Argument;
use super::{Lowering, TRUSTED};
use crate::abi::{Helper, NULL_PAGE};
use crate::ir::{Failure, Node, Op, Value};
use crate::runtime::ClassId;

impl Lowering<'_> {
    pub(super) fn check(&mut self, expect: bool, failure: Failure, args: &[Value]) {
        let has_state = self.graph[self.node].state.is_some();
        if failure == Failure::Null && !has_state && self.handler.is_none() {
            self.unchecked = Some(self.node);
            return;
        }
        let (passed, failed) = (self.new_block(), self.cold_block());
        self.fill(failed, |this| if has_state { this.deopt() } else { this.throw(failure, &args[1..]) });
        let (yes, no) = if expect { (passed, failed) } else { (failed, passed) };
        self.branch(args[0], yes, no);
        self.switch_to(passed);
    }

    fn throw(&mut self, failure: Failure, details: &[Value]) {
        let (helper, class) = match failure {
            Failure::Null => return self.fail(Helper::ThrowNull, &[]),
            Failure::Index => (Helper::ThrowIndex, None),
            Failure::ZeroDivisor => (Helper::ThrowZeroDivisor, None),
            Failure::Cast(class) => (Helper::ThrowCast, Some(class)),
            Failure::Interface(interface) => (Helper::ThrowInterface, Some(interface)),
            Failure::ArrayStore => (Helper::ThrowArrayStore, None),
            Failure::HeapLoad(access) => {
                let arguments = self.helper_arguments(access, details);
                return self.fail(Helper::ThrowHeapLoad, &arguments);
            }
            Failure::Speculation => unreachable!("a speculation has a state"),
        };
        let arguments =
            details.iter().map(|&detail| Argument::Value(detail)).chain(class.map(Argument::from));
        self.fail(helper, &arguments.collect::<Vec<_>>());
    }

    /// Whether `node` can be emitted while a null check waits: it cannot be seen to run, or it makes the check.
    pub(super) fn may_precede_null_check(&self, node: &Node) -> bool {
        match node.op {
            Op::Hub | Op::Length | Op::Load(_) | Op::Store(_) => true,
            ref op => op.is_pure() && !op.needs_checks(),
        }
    }

    /// Emits `access`, which reaches `offset` in `object`, so that it makes any null check that waits.
    pub(super) fn checking_null<R>(
        &mut self,
        object: Value,
        offset: Option<i32>,
        access: impl FnOnce(&mut Self, MemFlagsData) -> R,
    ) -> R {
        let faults = offset.is_some_and(|offset| (offset as usize) < NULL_PAGE);
        let Some(check) = self.unchecked.take_if(|check| faults && self.graph[*check].args[1] == object)
        else {
            self.flush_null_check();
            return access(self, TRUSTED);
        };
        let location = self.draft.add_site(self.graph[check].position, &[]);
        self.draft.set_request(Helper::ThrowNull, &[]);
        self.cursor.set_srcloc(location);
        let result = access(self, MemFlagsData::new());
        self.cursor.set_srcloc(Default::default());
        // This keeps Cranelift from fusing the access into an instruction that has another location.
        self.cursor.ins().sequence_point();
        result
    }

    /// Makes a null check that no access has made.
    pub(super) fn flush_null_check(&mut self) {
        if let Some(check) = self.unchecked {
            let object = self.graph[check].args[1];
            let address = self.value(object);
            self.checking_null(object, Some(0), |this, flags| this.cursor.ins().load(I32, flags, address, 0));
        }
    }

    pub(super) fn poll(&mut self, throws: bool) {
        if self.graph[self.node].state.is_none() {
            let helper = if throws { Helper::PollOrThrow } else { Helper::Poll };
            return self.test_stack_limit(|this| this.slow_path(helper, &[]));
        }
        // The way to the deopt passes no safepoint, so the state's values need not be roots.
        self.test_stack_limit(|this| {
            let (must_leave, deopt) = (this.slow_path_result(Helper::PollOrLeave, &[]), this.cold_block());
            this.fill(deopt, Self::deopt);
            this.leave_if(must_leave, deopt);
        });
    }

    /// A method that calls none needs no test: it cannot recurse, and its loops poll.
    pub(super) fn prologue(&mut self) {
        let mut nodes = self.cfg.order.iter().flat_map(|&block| &self.graph[block].nodes);
        if nodes.any(|&node| self.graph[node].op.is_call()) {
            self.test_stack_limit(|this| this.slow_path(Helper::Prologue, &[]));
        }
    }

    /// One comparison finds both a full stack and a request to poll.
    fn test_stack_limit(&mut self, stop: impl FnOnce(&mut Self)) {
        let (next, slow) = (self.new_block(), self.cold_block());
        self.fill(slow, |this| {
            stop(this);
            this.jump(next, &[]);
        });
        let frame = self.cursor.ins().get_frame_pointer(I64);
        let limit = self.thread_field(I64, self.layout.thread.poll);
        let must_stop = self.cursor.ins().icmp(IntCC::UnsignedLessThanOrEqual, frame, limit);
        self.cursor.ins().brif(must_stop, slow, &[], next, &[]);
        self.switch_to(next);
    }

    pub(super) fn initialize(&mut self, class: ClassId) {
        let next = self.new_block();
        let slow = self.slow_block(Helper::Initialize, &[class.into()], next);
        let hub = self.hub_constant(class);
        let state = self.cursor.ins().load(I8, TRUSTED, hub, self.layout.hub.state);
        let is_done =
            self.cursor.ins().icmp_imm_u(IntCC::Equal, state, i64::from(self.layout.hub.initialized));
        self.cursor.ins().brif(is_done, next, &[], slow, &[]);
        self.switch_to(next);
    }
}
