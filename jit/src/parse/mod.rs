//! From bytecode to IR, by abstract interpretation: the slots of a frame hold values of the graph.
//!
//! Callees are inlined as their calls are met, and every node is folded as it is made. So a constant that
//! goes into a callee decides its branches and its calls in turn, which is what dissolves a method handle.

mod arithmetic;
mod arrays;
mod branches;
mod calls;
mod checks;
mod declarations;
mod exceptions;
mod flow;
mod inlining;
mod intrinsics;
mod objects;
mod plan;
mod scope;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use trestle_barriers::Ref;
use trestle_classlib::bytecode::{BlockId, Insn, Slot};
use trestle_classlib::descriptor::Type;

use self::flow::Frame;
use self::plan::Plan;
use self::scope::Scope;
use crate::ir::{Block, End, Graph, Kind, Node, Op, Stamp, Value};
use crate::opt;
use crate::request::{Refusal, Request};
use crate::runtime::{MethodId, Runtime, Site};

/// The most instructions times slots in a method that is compiled. The analyses of bytecode take that much.
const MAX_FRAME_WORK: usize = 1 << 24;
/// The most nodes, counting the values of states and edges too, before the compiler gives up.
const MAX_GRAPH_SIZE: usize = 200_000;

/// The frequency of the busiest branch in code that is entered at a loop.
const BUSIEST_IN_OSR: f32 = 50.0;

/// Builds the graph of a method.
pub fn build(runtime: &dyn Runtime, request: Request) -> Result<Graph, Refusal> {
    let body = runtime.body(request.method).ok_or(Refusal::NoCode)?;
    if body.insns.len() * usize::from(body.slots) > MAX_FRAME_WORK {
        return Err(Refusal::TooLarge);
    }
    let mut graph = Graph::default();
    let entry = graph.add_block(1.0);
    let zero = graph.int(0);
    let start = request.loop_entry.map_or(BlockId::ENTRY, |insn| body.block_of(insn as usize));
    let mut parser = Parser {
        scope: Scope::root(runtime, request.method, body, Rc::new(Plan::new(body, start)), zero),
        frame: Frame::new(vec![zero; body.slots.into()]),
        callers: Vec::new(),
        block: Some(entry),
        plans: FxHashMap::default(),
        stable_arrays: FxHashSet::default(),
        copied_values: 0,
        graph,
        runtime,
        request,
        zero,
    };
    parser.root(start);
    if parser.is_too_large() { Err(Refusal::TooLarge) } else { Ok(parser.graph) }
}

struct Parser<'a> {
    graph: Graph,
    runtime: &'a dyn Runtime,
    request: Request,
    /// The method being parsed.
    scope: Scope<'a>,
    /// The methods that it is inlined into, outermost first.
    callers: Vec<Scope<'a>>,
    frame: Frame,
    /// Where nodes go. After a node that does not come back there is none, and nothing is emitted.
    block: Option<Block>,
    plans: FxHashMap<MethodId, Rc<Plan>>,
    /// Constant arrays whose elements never change once they are not zero.
    stable_arrays: FxHashSet<Value>,
    /// How many values have been copied into states and saved frames.
    copied_values: usize,
    /// The int zero, which also stands for a dead slot and for no result.
    zero: Value,
}

impl Parser<'_> {
    fn root(&mut self, start: BlockId) {
        let body = self.scope.body;
        let is_osr = self.request.loop_entry.is_some();
        if is_osr {
            let slots = self.graph.add_parameter(Block::ENTRY, Kind::Long);
            for (slot, ty) in self.scope.plan.live_types(body, start) {
                let value =
                    self.emit(Op::Peek(ty, (slot.index() * size_of::<u64>()) as i32), ty.into(), &[slots]);
                self.set(slot, value);
            }
            self.scope.insn = body.block(start).start;
            // The method may have been called just once, so all is measured against its busiest branch.
            let branches = (0..body.insns.len()).filter(|&insn| matches!(body.insns[insn], Insn::If { .. }));
            let counts =
                branches.map(|insn| self.runtime.branch_counts(Site { insn: insn as u32, ..self.site() }));
            let busiest = counts.map(|(taken, not_taken)| taken.max(not_taken)).max().unwrap_or_default();
            self.scope.scale = self.scope.scale.min(BUSIEST_IN_OSR / busiest.max(1) as f32);
        } else {
            for (slot, &kind) in body.parameters.iter().enumerate() {
                self.frame.slots[slot] = self.graph.add_parameter(Block::ENTRY, kind.into());
            }
            self.stamp_parameters();
            // What this throws passes the handlers by, so in a running method it is the VM that looks at the stack.
            self.effect(Op::Prologue, Kind::Void, &[]);
        }
        // At an OSR entry the interpreter holds the monitor already, and it will release it.
        let (result, unwinds) = self.method(start, !is_osr);
        self.end(End::Return(result));
        self.join(unwinds, |_| false);
        self.unwind();
    }

    fn is_too_large(&self) -> bool {
        self.graph.value_count() + self.copied_values / 8 > MAX_GRAPH_SIZE
    }

    fn get(&self, slot: Slot) -> Value {
        self.frame.slots[slot.index()]
    }

    fn set(&mut self, slot: Slot, value: Value) {
        self.frame.slots[slot.index()] = value;
    }

    /// Adds a node to the current block, if there is one.
    fn append(&mut self, node: Node) -> Value {
        match self.block {
            Some(block) => self.graph.append(block, node),
            None => self.graph.add(node),
        }
    }

    /// Adds a node that neither throws nor reaches a safepoint, or finds a value to use instead.
    fn emit(&mut self, op: Op, kind: Kind, args: &[Value]) -> Value {
        if self.block.is_none() {
            return self.graph.add(Node::new(op, kind, args));
        }
        let mut node = Node::new(op, kind, args);
        let subject = args.first().map_or(Stamp::default(), |&first| self.stamp(first));
        match opt::fold(&mut self.graph, self.runtime, &mut node, subject) {
            Some(folded) => self.stamp_constant(folded),
            None => self.append(node),
        }
    }

    /// Adds a node that the VM may find this frame at, and that no handler of this frame covers.
    fn effect(&mut self, op: Op, kind: Kind, args: &[Value]) -> Value {
        let position = Some(self.position());
        self.append(Node { position, ..Node::new(op, kind, args) })
    }

    /// A constant of any type.
    fn constant(&mut self, kind: Kind, bits: i64) -> Value {
        let value = self.graph.constant(kind, bits);
        self.stamp_constant(value)
    }

    /// A constant reference.
    fn object(&mut self, object: Ref) -> Value {
        self.constant(Kind::Ref, object.address() as i64)
    }

    /// The object that `value` is, if it is a constant and has passed the checks so far.
    fn known_object(&self, value: Value) -> Option<Ref> {
        self.block.and(self.graph.object(value))
    }

    fn stamp_constant(&mut self, value: Value) -> Value {
        if let Some(object) = self.graph.object(value).filter(|_| !self.graph[value].stamp.exact) {
            self.graph[value].stamp = Stamp::exactly(self.runtime.class_of(object));
        }
        value
    }

    /// Records what holds of a new node's result wherever it is used.
    fn with_stamp(&mut self, value: Value, stamp: Stamp) -> Value {
        self.graph[value].stamp = self.graph[value].stamp.and(stamp);
        value
    }

    /// What is known of `value` here.
    fn stamp(&self, value: Value) -> Stamp {
        self.graph[value].stamp.and(self.frame.stamp(value))
    }

    /// Translates one instruction.
    fn instruction(&mut self, insn: &Insn) {
        let result = match *insn {
            Insn::Const { value, .. } => Some(self.constant(value.kind().into(), value.bits() as i64)),
            Insn::Ldc { kind, .. } => self.load_constant(kind.into()),
            Insn::Move { src, .. } => Some(self.get(src)),
            Insn::Binary { op, left, right, .. } => {
                Some(self.java_binary(op, self.get(left), self.get(right)))
            }
            Insn::Increment { slot, amount } => Some(self.add_constant(self.get(slot), amount.into())),
            Insn::Negate { src, .. } => Some(self.negate(self.get(src))),
            Insn::Convert { to, src, .. } => Some(self.convert(self.get(src), to.into())),
            Insn::Narrow { to, src, .. } => Some(self.narrow(self.get(src), to.ty())),
            Insn::Compare { unordered, left, right, .. } => {
                Some(self.order(unordered, self.get(left), self.get(right)))
            }
            Insn::ArrayLoad { element, array, at, .. } => {
                Some(self.array_load(element.ty(), self.get(array), self.get(at)))
            }
            Insn::ArrayStore { element, array, at, value } => {
                Some(self.array_store(element.ty(), self.get(array), self.get(at), self.get(value)))
            }
            Insn::ArrayLength { array, .. } => Some(self.array_length(self.get(array))),
            Insn::GetStatic { .. } => self.get_field(None),
            Insn::PutStatic { value, .. } => self.put_field(None, self.get(value)),
            Insn::GetField { object, .. } => self.get_field(Some(self.get(object))),
            Insn::PutField { object, value, .. } => self.put_field(Some(self.get(object)), self.get(value)),
            Insn::Invoke { result, args, .. } => {
                self.invoke(args, result.map_or(Kind::Void, |(_, kind)| kind.into()))
            }
            Insn::New { index, .. } => self.new_instance(index),
            Insn::NewArray { element, length, .. } => {
                Some(self.new_array(self.runtime.primitive_array(element.ty()), self.get(length)))
            }
            Insn::NewObjectArray { index, length, .. } => self.new_object_array(index, self.get(length)),
            Insn::NewMultiArray { index, lengths, .. } => Some(self.new_multi_array(index, lengths)),
            Insn::CheckCast { index, object } => Some(self.test_type(index, self.get(object), Self::cast)),
            Insn::InstanceOf { index, object, .. } => {
                Some(self.test_type(index, self.get(object), Self::instance_of))
            }
            Insn::MonitorEnter { object } => Some(self.monitor(Op::Lock, self.get(object))),
            Insn::MonitorExit { object } => Some(self.monitor(Op::Unlock, self.get(object))),
            Insn::If { condition, left, right, target, .. } => {
                return self.java_if(condition, self.get(left), right.map(|right| self.get(right)), target);
            }
            Insn::Goto { target } => return self.go_to(target),
            Insn::Switch { key, table } => {
                return self.switch(self.get(key), &self.scope.body.switches[table as usize]);
            }
            Insn::Return { value } => {
                return self.return_value(value.map_or(self.zero, |(slot, _)| self.get(slot)));
            }
            Insn::Throw { exception } => return self.throw(self.get(exception)),
        };
        let value = result.unwrap_or_else(|| self.unlinked());
        if let Some((slot, _)) = insn.result() {
            self.set(slot, value);
        }
    }
}

/// The type in which the interpreter's frames hold a value of this kind.
fn slot_type(kind: Kind) -> Type {
    match kind {
        Kind::Int => Type::Int,
        Kind::Long => Type::Long,
        Kind::Float => Type::Float,
        Kind::Double => Type::Double,
        Kind::Ref => Type::Reference,
        Kind::Lanes(_) | Kind::Void => Type::Void,
    }
}
