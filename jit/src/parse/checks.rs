//! Safety checks, speculations, and instructions that have not been linked.

use smallvec::SmallVec;

use super::Parser;
use crate::abi::Helper;
use crate::code::Reason;
use crate::ir::{Failure, Kind, Op, Value};

impl Parser<'_> {
    /// Throws unless the truth of `condition` is `expect`. `details` are what the failure needs.
    pub(super) fn check(&mut self, condition: Value, expect: bool, failure: Failure, details: &[Value]) {
        let (condition, expect) = self.graph.plain_test(condition, expect);
        if self.graph.bits(condition).is_some_and(|bits| (bits != 0) == expect) {
            return;
        }
        let mut args: SmallVec<[Value; 4]> = SmallVec::from_slice(details);
        args.insert(0, condition);
        // A deopt keeps the block whole, where an edge to a handler would end it.
        if self.catches() && self.may_deopt(Reason::Check) {
            self.with_state(Op::Check { expect, failure }, &args, Reason::Check);
        } else {
            self.throwing(Op::Check { expect, failure }, Kind::Void, &args);
        }
        self.pass(condition, expect);
    }

    pub(super) fn null_check(&mut self, object: Value) {
        let is_null = self.is_zero(object);
        self.check(is_null, false, Failure::Null, &[object]);
    }

    /// Leaves the current instruction to the interpreter unless the truth of `condition` is `expect`.
    pub(super) fn speculate(&mut self, condition: Value, expect: bool, reason: Reason) {
        let (condition, expect) = self.graph.plain_test(condition, expect);
        self.with_state(Op::Check { expect, failure: Failure::Speculation }, &[condition], reason);
        self.pass(condition, expect);
    }

    /// Goes on after a check. Past one that always fails nothing is parsed, as the types there make no sense.
    fn pass(&mut self, condition: Value, expect: bool) {
        match self.graph.bits(condition) {
            Some(bits) if (bits != 0) != expect => self.abandon(),
            _ => self.assume(condition, expect),
        }
    }

    /// Translates an instruction that has not been linked, and so has never run to its end.
    pub(super) fn unlinked(&mut self) -> Value {
        if self.may_deopt(Reason::Link) {
            self.deopt(Reason::Link);
            return self.zero;
        }
        if self.callers.iter().chain([&self.scope]).any(|scope| scope.plan.is_in_loop(scope.block)) {
            // Nothing else would ever get a long loop out of this slow code.
            let is_stale = self.effect(Op::Helper(Helper::IsStale), Kind::Int, &[]);
            self.speculate(is_stale, false, Reason::Stale);
        }
        self.run_in_vm()
    }

    /// Has the VM link and run the current instruction.
    pub(super) fn run_in_vm(&mut self) -> Value {
        let insn = &self.scope.body.insns[self.scope.insn as usize];
        let mut operands: SmallVec<[Value; 4]> = SmallVec::new();
        self.scope.body.for_each_operand(insn, |slot| operands.push(self.get(slot)));
        self.throwing(Op::Unlinked, insn.result().map_or(Kind::Void, |(_, kind)| kind.into()), &operands)
    }
}
