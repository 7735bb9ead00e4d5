//! Paths: how they split, wait, merge and loop as the blocks of a method are parsed in order.

use smallvec::{SmallVec, smallvec};
use trestle_classlib::bytecode::{BlockId, Slot};

use super::Parser;
use crate::code::Reason;
use crate::ir::{Block, Condition, Edge, End, Kind, Op, Stamp, Value};
use crate::opt::implied_stamp;

/// How many references a path remembers tests of.
const REMEMBERED_TESTS: usize = 16;
/// How often a loop is taken to repeat, until a profiled branch in it says better.
const GUESSED_ITERATIONS: f32 = 8.0;

/// What the parser knows on one path.
#[derive(Clone, Default)]
pub struct Frame {
    pub slots: Vec<Value>,
    /// What the tests on this path have shown.
    tested: SmallVec<[(Value, Stamp); 4]>,
}

impl Frame {
    /// A frame on a path that has tested nothing.
    pub fn new(slots: Vec<Value>) -> Self {
        Self { slots, tested: SmallVec::new() }
    }

    /// Another frame on the same path.
    pub fn with_slots(&self, slots: Vec<Value>) -> Self {
        Self { slots, tested: self.tested.clone() }
    }

    /// What the path's tests have shown of `value`.
    pub fn stamp(&self, value: Value) -> Stamp {
        self.tested.iter().find(|known| known.0 == value).map_or(Stamp::default(), |known| known.1)
    }

    /// Notes that `stamp` holds of `value` from here on.
    pub fn learn(&mut self, value: Value, stamp: Stamp) {
        if stamp == Stamp::default() {
            return;
        }
        let stamp = self.stamp(value).and(stamp);
        self.tested.retain(|known| known.0 != value);
        if self.tested.len() == REMEMBERED_TESTS {
            self.tested.remove(0);
        }
        self.tested.push((value, stamp));
    }
}

/// A path that has been put aside: a block with no end yet, and the frame there.
pub struct Arrival {
    pub block: Block,
    pub frame: Frame,
}

/// The start of a loop.
pub struct Header {
    source: BlockId,
    block: Block,
    /// The slot that each parameter of the block stands for.
    slots: Vec<Slot>,
}

impl Parser<'_> {
    /// Parses the scope's method from `start`, and merges the paths that return. Gives the result, and the
    /// paths on which an exception is pending.
    pub(super) fn method(&mut self, start: BlockId, takes_monitor: bool) -> (Value, Vec<Arrival>) {
        let is_locked = takes_monitor && self.scope.info.is_synchronized;
        let refused = is_locked.then(|| self.lock_method()).flatten();
        let slots = std::mem::take(&mut self.frame.slots);
        self.scope.arrivals[start.index()] = Vec::from_iter(self.put_aside(slots));
        for &block in &self.scope.plan.clone().order {
            if self.is_too_large() {
                break;
            }
            self.bytecode_block(block);
        }
        let mut unwinds = std::mem::take(&mut self.scope.unwinds);
        if is_locked {
            self.join(unwinds, |_| false);
            self.effect(Op::Unlock, Kind::Void, &[self.scope.monitor]);
            unwinds = Vec::from_iter(self.put_aside(Vec::new()));
        }
        unwinds.extend(refused);
        let returns = std::mem::take(&mut self.scope.returns);
        let result = self.join_results(returns);
        if is_locked {
            self.effect(Op::Unlock, Kind::Void, &[self.scope.monitor]);
        }
        (result, unwinds)
    }

    /// Gives the path on which locking has thrown, if a caller cares.
    fn lock_method(&mut self) -> Option<Arrival> {
        self.scope.monitor = match self.scope.info.is_static {
            true => self.object(self.runtime.class(self.scope.info.class).mirror),
            false => self.frame.slots[0],
        };
        let lock = self.effect(Op::Lock, Kind::Void, &[self.scope.monitor]);
        let mut refused =
            std::mem::replace(&mut self.scope.is_covered, true).then(|| self.end_try(lock, 0.0))??;
        refused.frame.slots = Vec::new();
        Some(refused)
    }

    fn bytecode_block(&mut self, id: BlockId) {
        let (body, plan) = (self.scope.body, self.scope.plan.clone());
        let block = body.block(id);
        let arrivals = std::mem::take(&mut self.scope.arrivals[id.index()]);
        let live = plan.liveness.before(block.start as usize);
        (self.scope.block, self.scope.insn) = (id, block.start);
        self.join(arrivals, |slot| live.contains(slot));
        if let Some(changed) = plan.changed_by_loop(id).filter(|_| self.block.is_some()) {
            self.enter_loop(live.iter().filter(|slot| changed[slot.index()]).collect());
        }
        for insn in block.insns() {
            if self.block.is_none() {
                break;
            }
            self.scope.insn = insn as u32;
            self.instruction(&body.insns[insn]);
        }
        if let Some(next) = block.next {
            self.go_to(next);
        }
        self.dispatch_exceptions();
    }

    fn enter_loop(&mut self, slots: Vec<Slot>) {
        if self.may_deopt(Reason::Loop) {
            self.with_state(Op::LoopEntry, &[], Reason::Loop);
        } else {
            self.emit(Op::LoopEntry, Kind::Void, &[]);
        }
        let block = self.graph.add_block(self.frequency() * GUESSED_ITERATIONS);
        self.jump(block, slots.iter().map(|&slot| self.get(slot)).collect());
        for &slot in &slots {
            let parameter = self.graph.add_parameter(block, self.graph[self.get(slot)].kind);
            self.set(slot, parameter);
        }
        self.block = Some(block);
        self.scope.headers.push(Header { source: self.scope.block, block, slots });
    }

    /// Runs `body` with each number below `count`, within one instruction.
    pub(super) fn repeat(&mut self, count: Value, body: impl FnOnce(&mut Self, Value)) {
        let header = self.graph.add_block(self.frequency() * GUESSED_ITERATIONS);
        let number = self.graph.add_parameter(header, Kind::Int);
        self.jump(header, smallvec![self.zero]);
        self.block = Some(header);
        let goes_on = self.compare(Condition::Less, number, count);
        let after = self.split(goes_on, true, 1.0 - 1.0 / GUESSED_ITERATIONS);
        body(self, number);
        let next = self.add_constant(number, 1);
        self.effect(Op::Poll { throws: false }, Kind::Void, &[]);
        self.jump(header, smallvec![next]);
        self.resume(after);
    }

    /// Ends the current path with a jump to a block of the method.
    pub(super) fn go_to(&mut self, target: BlockId) {
        if self.block.is_none() {
            return;
        }
        if !self.scope.plan.goes_back(self.scope.block, target) {
            let slots = std::mem::take(&mut self.frame.slots);
            let arrival = self.put_aside(slots);
            return self.scope.arrivals[target.index()].extend(arrival);
        }
        match self.scope.headers.iter().rfind(|header| header.source == target) {
            Some(header) => {
                let (block, args) = (header.block, header.slots.iter().map(|&slot| self.get(slot)).collect());
                self.at_start_of(target, Self::poll);
                self.jump(block, args);
            }
            // Only a cycle with several entries can be entered without its first block having been.
            None => self.deopt_at(target, Reason::Path),
        }
    }

    /// Ends the current path by leaving the block `target` to the interpreter.
    pub(super) fn deopt_at(&mut self, target: BlockId, reason: Reason) {
        self.at_start_of(target, |parser| parser.deopt(reason));
    }

    fn at_start_of(&mut self, target: BlockId, emit: impl FnOnce(&mut Self)) {
        let insn = std::mem::replace(&mut self.scope.insn, self.scope.body.block(target).start);
        emit(self);
        self.scope.insn = insn;
    }

    /// An edge to a handler would keep a loop from being a counted one, and a state does not.
    fn poll(&mut self) {
        if self.scope.is_covered || !self.scope.handlers_here().is_empty() {
            self.with_state(Op::Poll { throws: false }, &[], Reason::Sent);
        } else {
            self.effect(Op::Poll { throws: true }, Kind::Void, &[]);
        }
    }

    /// Ends the current path with the method's result.
    pub(super) fn return_value(&mut self, result: Value) {
        let arrival = self.put_aside(vec![result]);
        self.scope.returns.extend(arrival);
    }

    /// How often the current path is expected to run.
    pub(super) fn frequency(&self) -> f32 {
        self.block.map_or(0.0, |block| self.graph[block].frequency)
    }

    /// Leaves the current path, if there is one, to be taken up later with these slots.
    pub(super) fn put_aside(&mut self, slots: Vec<Value>) -> Option<Arrival> {
        Some(Arrival { block: self.block.take()?, frame: self.frame.with_slots(slots) })
    }

    /// Takes up a path that was put aside.
    pub(super) fn resume(&mut self, arrival: Option<Arrival>) {
        self.block = arrival.map(|arrival| {
            self.frame = arrival.frame;
            arrival.block
        });
    }

    /// Ends the current block, and with it the current path.
    pub(super) fn end(&mut self, end: End) {
        if let Some(block) = self.block.take() {
            self.graph[block].end = end;
        }
    }

    /// Ends the current path after a node that does not come back.
    pub(super) fn abandon(&mut self) {
        if let Some(block) = self.block.filter(|&block| self.graph[block].nodes.len() == 1) {
            self.graph[block].frequency = 0.0;
        }
        self.end(End::Unreachable);
    }

    fn jump(&mut self, target: Block, args: SmallVec<[Value; 4]>) {
        if let Some(block) = self.block {
            self.graph[block].edges.push(Edge { target, args });
        }
        self.end(End::Jump);
    }

    /// Adds an edge from the current block to a new one, which gets a copy of the frame.
    pub(super) fn add_path(&mut self, frequency: f32) -> Option<Arrival> {
        let (source, block) = (self.block?, self.graph.add_block(frequency));
        self.graph[source].edges.push(block.into());
        self.copied_values += self.frame.slots.len();
        Some(Arrival { block, frame: self.frame.clone() })
    }

    /// Goes on where the truth of `condition` is `expect`, as it is with the given probability. Gives the other
    /// path.
    pub(super) fn split(&mut self, condition: Value, expect: bool, probability: f32) -> Option<Arrival> {
        let (condition, expect) = self.graph.plain_test(condition, expect);
        if let Some(bits) = self.graph.bits(condition) {
            return if (bits != 0) == expect { None } else { self.put_aside(self.frame.slots.clone()) };
        }
        let [mut yes, mut no] = [true, false].map(|holds| {
            let share = if holds == expect { probability } else { 1.0 - probability };
            let mut path = self.add_path(self.frequency() * share)?;
            if let Some((value, stamp)) = implied_stamp(&self.graph, condition, holds) {
                path.frame.learn(value, stamp);
            }
            Some(path)
        });
        self.end(End::Branch(condition));
        if !expect {
            std::mem::swap(&mut yes, &mut no);
        }
        self.resume(yes);
        no
    }

    /// Notes that from here on the truth of `condition` is `holds`.
    pub(super) fn assume(&mut self, condition: Value, holds: bool) {
        if let Some((value, stamp)) = implied_stamp(&self.graph, condition, holds) {
            self.frame.learn(value, stamp);
        }
    }

    /// Makes the current path of several that were put aside. Only the slots that are `live` are kept.
    pub(super) fn join(&mut self, mut arrivals: Vec<Arrival>, live: impl Fn(Slot) -> bool) {
        if arrivals.len() <= 1 {
            return self.resume(arrivals.pop());
        }
        let block = self.graph.add_block(arrivals.iter().map(|path| self.graph[path.block].frequency).sum());
        let mut edges = vec![Edge::from(block); arrivals.len()];
        let mut frame = arrivals[0].frame.clone();
        for (slot, value) in frame.slots.iter_mut().enumerate() {
            if !live(Slot(slot as u16)) {
                *value = self.zero;
            } else if arrivals.iter().any(|path| path.frame.slots[slot] != *value) {
                *value = self.graph.add_parameter(block, self.graph[*value].kind);
                let stamps = arrivals.iter().zip(&mut edges).map(|(path, edge)| {
                    let argument = path.frame.slots[slot];
                    edge.args.push(argument);
                    self.graph[argument].stamp.and(path.frame.stamp(argument))
                });
                self.graph[*value].stamp = stamps.reduce(Stamp::or).unwrap_or_default();
            }
        }
        frame.tested.retain(|(value, stamp)| {
            *stamp = arrivals.iter().fold(*stamp, |common, path| common.or(path.frame.stamp(*value)));
            *stamp != Stamp::default()
        });
        for (path, edge) in arrivals.iter().zip(edges) {
            self.graph[path.block].end = End::Jump;
            self.graph[path.block].edges.push(edge);
        }
        self.resume(Some(Arrival { block, frame }));
    }

    /// Merges paths whose only slot is a result, and gives that.
    pub(super) fn join_results(&mut self, arrivals: Vec<Arrival>) -> Value {
        self.join(arrivals, |_| true);
        if self.block.is_some() { self.frame.slots[0] } else { self.zero }
    }

    /// Evaluates `likely` where the truth of `condition` is `expect` and `otherwise` where it is not, within
    /// one instruction.
    pub(super) fn either(
        &mut self,
        (condition, expect): (Value, bool),
        probability: f32,
        likely: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let slots = self.frame.slots.clone();
        let other_path = self.split(condition, expect, probability);
        let mut results = Vec::new();
        if self.block.is_some() {
            let result = likely(self);
            results.extend(self.put_aside(vec![result]));
        }
        self.resume(other_path);
        if self.block.is_some() {
            let result = otherwise(self);
            results.extend(self.put_aside(vec![result]));
        }
        let result = self.join_results(results);
        self.frame.slots = slots;
        result
    }
}
