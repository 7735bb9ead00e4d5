//! One method while it is being parsed, and the states that describe it to the interpreter.

use std::rc::Rc;

use smallvec::SmallVec;
use trestle_classlib::bytecode::{BlockId, Body, Handler, Slot};

use super::Parser;
use super::flow::{Arrival, Header};
use super::plan::Plan;
use crate::code::{Position, PositionId, Reason};
use crate::ir::{Kind, Node, Op, State, Value};
use crate::request::Effort;
use crate::runtime::{MethodId, MethodInfo, Runtime, Site};

/// The compiled method, or one call that is inlined into it.
pub struct Scope<'a> {
    pub method: MethodId,
    pub info: MethodInfo<'a>,
    pub body: &'a Body,
    pub plan: Rc<Plan>,
    /// The block and the instruction being parsed.
    pub block: BlockId,
    pub insn: u32,
    /// The call that this is inlined at.
    pub caller: Option<PositionId>,
    /// The position that was last asked for.
    position: Option<PositionId>,
    /// The values of the callers' frames, which do not change while this one runs.
    pub outer: Vec<Kept>,
    /// The object that the method has locked, or zero.
    pub monitor: Value,
    /// Whether anything in the compiled frame must happen when an exception leaves this method.
    pub is_covered: bool,
    /// What turns a count of the method's profile into a frequency.
    pub scale: f32,
    /// The paths that wait for each block to be parsed.
    pub arrivals: Vec<Vec<Arrival>>,
    /// The loops that have been entered.
    pub headers: Vec<Header>,
    /// The paths on which the current block has thrown to its handlers.
    pub throws: Vec<Arrival>,
    /// The paths that return, each with its result as its only slot.
    pub returns: Vec<Arrival>,
    /// The paths on which an exception leaves the method.
    pub unwinds: Vec<Arrival>,
}

/// One value of a [`State`].
#[derive(Clone, Copy)]
pub struct Kept {
    slot: Option<Slot>,
    value: Value,
    is_vital: bool,
}

impl<'a> Scope<'a> {
    /// The scope of a method that runs once for each call of the compiled code.
    pub fn root(
        runtime: &'a dyn Runtime,
        method: MethodId,
        body: &'a Body,
        plan: Rc<Plan>,
        zero: Value,
    ) -> Self {
        Self {
            method,
            info: runtime.method(method),
            body,
            block: plan.order[0],
            plan,
            insn: 0,
            caller: None,
            position: None,
            outer: Vec::new(),
            monitor: zero,
            is_covered: false,
            scale: 1.0 / runtime.calls(method).max(1) as f32,
            arrivals: body.blocks.iter().map(|_| Vec::new()).collect(),
            headers: Vec::new(),
            throws: Vec::new(),
            returns: Vec::new(),
            unwinds: Vec::new(),
        }
    }

    /// Whether a handler of the current block reads `slot`.
    pub fn is_live_in_handlers(&self, slot: Slot) -> bool {
        self.is_live_in(self.body.handlers(self.block), slot)
    }

    fn is_live_in(&self, handlers: &[Handler], slot: Slot) -> bool {
        let is_live =
            |target| self.plan.liveness.before(self.body.block(target).start as usize).contains(slot);
        slot != self.body.exception_slot() && handlers.iter().any(|found| is_live(found.target))
    }

    /// The handlers of the current instruction, which may be the first of a block that is being jumped to.
    pub fn handlers_here(&self) -> &'a [Handler] {
        match self.body.block(self.block).insns().contains(&(self.insn as usize)) {
            true => self.body.handlers(self.block),
            false => self.body.handlers_at(self.insn as usize),
        }
    }
}

impl Parser<'_> {
    /// The current instruction.
    pub(super) fn site(&self) -> Site {
        Site { method: self.scope.method, insn: self.scope.insn }
    }

    /// The current instruction, with the calls that led to it.
    pub(super) fn position(&mut self) -> PositionId {
        let position = Position { site: self.site(), caller: self.scope.caller };
        let known = self.scope.position.filter(|last| last.get(&self.graph.positions) == position);
        *self
            .scope
            .position
            .insert(known.unwrap_or_else(|| PositionId::push(&mut self.graph.positions, position)))
    }

    /// Whether the code may leave for the interpreter at the current instruction for this reason.
    pub(super) fn may_deopt(&self, reason: Reason) -> bool {
        self.request.effort == Effort::Speculative && !self.runtime.has_exited(self.site(), reason)
    }

    /// Adds a node from which the interpreter can run the current instruction.
    pub(super) fn with_state(&mut self, op: Op, args: &[Value], reason: Reason) {
        let (slots, values, is_vital): (_, Vec<_>, _) =
            self.frames(|_| true).map(|kept| (kept.slot, kept.value, kept.is_vital)).collect();
        self.copied_values += values.len();
        let state = Some(Box::new(State { values, slots, is_vital, reason }));
        let position = Some(self.position());
        self.append(Node { position, state, ..Node::new(op, Kind::Void, args) });
    }

    /// Ends the current path by leaving for the interpreter.
    pub(super) fn deopt(&mut self, reason: Reason) {
        self.with_state(Op::Deopt, &[], reason);
        self.abandon();
    }

    /// The frames as a callee of the current instruction needs them.
    pub(super) fn frames_during_call(&self) -> Vec<Kept> {
        let scope = &self.scope;
        let result = scope.body.insns[scope.insn as usize].result().map(|(slot, _)| slot);
        let after = scope.plan.liveness.before(scope.insn as usize + 1);
        self.frames(|slot| (after.contains(slot) && Some(slot) != result) || scope.is_live_in_handlers(slot))
            .collect()
    }

    /// The callers' frames, and then those live slots of this one that are `wanted`.
    fn frames(&self, wanted: impl Fn(Slot) -> bool) -> impl Iterator<Item = Kept> {
        let scope = &self.scope;
        let catches_errors = |handler: &Handler| {
            handler.class.is_none_or(|index| self.runtime.catches_errors(scope.method, index))
        };
        let handlers: SmallVec<[Handler; 2]> =
            scope.handlers_here().iter().copied().filter(catches_errors).collect();
        let live = scope.plan.liveness.before(scope.insn as usize).iter();
        let slots = live.filter(move |&slot| wanted(slot)).map(move |slot| Kept {
            slot: Some(slot),
            value: self.get(slot),
            is_vital: scope.is_live_in(&handlers, slot),
        });
        let monitor = Kept { slot: None, value: scope.monitor, is_vital: true };
        scope.outer.iter().copied().chain([monitor]).chain(slots)
    }
}
