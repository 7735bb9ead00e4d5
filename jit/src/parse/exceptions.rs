//! Throwing and catching.
//!
//! Between a throw and the start of the search for a handler, the exception is pending in the thread. That is
//! so whether a callee, the VM or this very code threw it, so all such paths can merge.

use trestle_classlib::bytecode::Handler;

use super::Parser;
use super::flow::Arrival;
use crate::abi::Helper;
use crate::code::Reason;
use crate::ir::{End, Kind, Op, Stamp, Value};
use crate::request::Effort;
use crate::runtime::Site;

/// The share of a node's runs that are taken to throw, in a method that has caught something.
const THROW_SHARE: f32 = 0.05;
/// The share of exceptions that a handler is taken to catch.
const CATCH_SHARE: f32 = 0.9;

impl Parser<'_> {
    /// Whether the compiled frame has anything to do if the current instruction throws.
    pub(super) fn catches(&self) -> bool {
        self.scope.is_covered || self.has_handlers()
    }

    fn has_handlers(&self) -> bool {
        !self.scope.body.handlers(self.scope.block).is_empty()
    }

    /// Adds a node that may throw.
    pub(super) fn throwing(&mut self, op: Op, kind: Kind, args: &[Value]) -> Value {
        let node = self.effect(op, kind, args);
        if self.catches() {
            let has_caught = self.has_handlers() && self.runtime.has_caught(self.scope.method);
            let thrown = self.end_try(node, if has_caught { THROW_SHARE } else { 0.0 });
            self.add_throws(thrown);
        }
        node
    }

    /// Goes on where `node`, the last so far, has not thrown. Gives the other path, which has this `share`.
    pub(super) fn end_try(&mut self, node: Value, share: f32) -> Option<Arrival> {
        let (block, normal) = (self.block?, self.graph.add_block(self.frequency()));
        self.graph[block].edges.push(normal.into());
        let thrown = self.add_path(self.frequency() * share);
        self.end(End::Try(node));
        self.block = Some(normal);
        thrown
    }

    /// Sends paths on which the current instruction has thrown, with this scope's frame, to their handlers.
    pub(super) fn add_throws(&mut self, paths: impl IntoIterator<Item = Arrival>) {
        match self.has_handlers() {
            true => self.scope.throws.extend(paths),
            false => self.add_unwinds(paths),
        }
    }

    fn add_unwinds(&mut self, paths: impl IntoIterator<Item = Arrival>) {
        self.scope.unwinds.extend(paths.into_iter().map(|mut path| {
            path.frame.slots = Vec::new();
            path
        }));
    }

    pub(super) fn throw(&mut self, exception: Value) {
        self.null_check(exception);
        self.emit(Op::Raise, Kind::Void, &[exception]);
        if self.catches() {
            let path = self.put_aside(self.frame.slots.clone());
            self.add_throws(path);
        } else {
            self.unwind();
        }
    }

    /// Ends the current path by throwing the pending exception out of the compiled frame.
    pub(super) fn unwind(&mut self) {
        self.effect(Op::Unwind, Kind::Void, &[]);
        self.abandon();
    }

    /// Merges the paths on which the block just parsed has thrown, and tries its handlers in turn.
    pub(super) fn dispatch_exceptions(&mut self) {
        let throws = std::mem::take(&mut self.scope.throws);
        if throws.is_empty() {
            return;
        }
        let body = self.scope.body;
        let slots = (0..body.slots).map(trestle_classlib::bytecode::Slot);
        let live: Vec<bool> = slots.map(|slot| self.scope.is_live_in_handlers(slot)).collect();
        self.join(throws, |slot| live[slot.index()]);
        self.catch();
        for handler in body.handlers(self.scope.block) {
            let other_paths = handler.class.map(|index| self.catch_test(index)).unwrap_or_default();
            self.enter_handler(handler);
            self.join(other_paths, |_| true);
            if self.block.is_none() {
                return;
            }
        }
        self.emit(Op::Raise, Kind::Void, &[self.get(body.exception_slot())]);
        let uncaught = self.put_aside(Vec::new());
        self.add_unwinds(uncaught);
    }

    /// Moves the pending exception to its slot.
    fn catch(&mut self) {
        let exception = self.emit(Op::Catch, Kind::Ref, &[]);
        self.with_stamp(exception, Stamp::NON_NULL);
        self.set(self.scope.body.exception_slot(), exception);
    }

    /// Goes on where the class at `index` catches the exception, and gives the other paths. If the class cannot
    /// be loaded, the search goes on with that error, as it does in the interpreter.
    fn catch_test(&mut self, index: u16) -> Vec<Arrival> {
        let exception = self.get(self.scope.body.exception_slot());
        if let Some(class) = self.linked_class(index) {
            let matches = self.instance_of(exception, class);
            return Vec::from_iter(self.split(matches, true, CATCH_SHARE));
        }
        let arguments = [self.method_constant(self.scope.method), self.graph.int(index.into()), exception];
        let matches = self.effect(Op::Helper(Helper::Catches), Kind::Int, &arguments);
        let failed = self.end_try(matches, 0.0);
        let mut others = Vec::from_iter(self.split(matches, true, CATCH_SHARE));
        if failed.is_some() {
            let caught = self.put_aside(self.frame.slots.clone());
            self.resume(failed);
            self.catch();
            others.extend(self.put_aside(self.frame.slots.clone()));
            self.resume(caught);
        }
        others
    }

    fn enter_handler(&mut self, handler: &Handler) {
        let start = Site { insn: self.scope.body.block(handler.target).start, ..self.site() };
        let is_unseen = self.request.effort == Effort::Speculative
            && !self.runtime.has_caught(start.method)
            && !self.runtime.has_exited(start, Reason::Handler);
        if is_unseen && self.block.is_some() {
            self.deopt_at(handler.target, Reason::Handler);
        } else {
            self.go_to(handler.target);
        }
    }
}
