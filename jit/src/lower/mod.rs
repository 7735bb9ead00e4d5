//! From our IR to Cranelift's, and through Cranelift to machine code.
//!
//! Whatever is rare goes into cold blocks, which call the VM through a stub that preserves every register. So
//! polls, barriers, allocation and locking cost their fast paths no spills.

mod access;
mod allocation;
mod arithmetic;
mod barrier;
mod calls;
mod checks;
mod control;
mod copy;
mod deopt;
mod division;
mod finish;
mod liveness;
mod locks;
mod save_area;
mod slow_path;
mod types;

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind};
use cranelift_codegen::isa::TargetIsa;
use rustc_hash::FxHashSet;
use trestle_barriers::Ref;

use self::calls::Callees;
use self::finish::Draft;
use self::liveness::Liveness;
use self::save_area::SaveArea;
use crate::abi::{Helper, Layout};
use crate::code::Compiled;
use crate::ir::{Block, Cfg, End, Graph, Kind, Loops, Op, VECTOR_BYTES, Value};
use crate::request::Refusal;
use crate::runtime::Runtime;

/// The most Cranelift instructions in a method. The time to allocate registers grows faster than their number.
const MAX_INSTRUCTIONS: usize = 200_000;
/// The flags of an access that cannot fault.
const TRUSTED: MemFlagsData = MemFlagsData::new().with_notrap();

/// Generates the machine code of an optimised graph.
pub fn compile(
    graph: Graph,
    runtime: &dyn Runtime,
    isa: &dyn TargetIsa,
    context: &mut Context,
) -> Result<Compiled, Refusal> {
    let cfg = Cfg::new(&graph);
    let loops = Loops::new(&graph, &cfg);
    let area = context.func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3));
    let mut lowering = Lowering {
        liveness: Liveness::new(&graph, &cfg),
        uses: graph.use_counts(&cfg.order),
        values: vec![None; graph.value_count()],
        blocks: vec![None; graph.block_count()],
        saved_after: vec![None; graph.block_count()],
        cursor: FuncCursor::new(&mut context.func),
        callees: Callees::default(),
        saved: SaveArea::default(),
        draft: Draft::new(area),
        objects: FxHashSet::default(),
        node: graph[Block::ENTRY]
            .parameters
            .iter()
            .chain(&graph[Block::ENTRY].nodes)
            .next()
            .copied()
            .expect("code has a prologue or a parameter"),
        live: Vec::new(),
        handler: None,
        unchecked: None,
        deferred_test: None,
        deopt_return: None,
        is_cold: false,
        layout: runtime.layout(),
        graph: &graph,
        cfg: &cfg,
        loops: &loops,
        runtime,
    };
    lowering.create_blocks();
    for &block in &cfg.order {
        lowering.block(block);
        if lowering.cursor.func.dfg.num_insts() > MAX_INSTRUCTIONS {
            return Err(Refusal::TooLarge);
        }
    }
    let Lowering { draft, objects, .. } = lowering;
    draft.finish(graph.positions, objects.into_iter().collect(), isa, context)
}

struct Lowering<'a> {
    graph: &'a Graph,
    cfg: &'a Cfg,
    loops: &'a Loops,
    runtime: &'a dyn Runtime,
    layout: &'a Layout,
    liveness: Liveness,
    uses: Vec<u32>,
    cursor: FuncCursor<'a>,
    callees: Callees,
    draft: Draft,
    /// The constant objects that have been used.
    objects: FxHashSet<Ref>,
    values: Vec<Option<clif::Value>>,
    blocks: Vec<Option<clif::Block>>,
    /// What the save area holds now, and at the end of each block.
    saved: SaveArea,
    saved_after: Vec<Option<SaveArea>>,
    /// The node being lowered.
    node: Value,
    /// The references that are used after it, if it can reach a safepoint or has a handler.
    live: Vec<Value>,
    /// Where it goes if it throws.
    handler: Option<clif::Block>,
    /// A null check that is left to the next access of its object.
    unchecked: Option<Value>,
    /// A type test that is left to the branch or check that follows it.
    deferred_test: Option<Value>,
    /// The block through which deopts return the interpreter's result.
    deopt_return: Option<clif::Block>,
    /// Whether the block being lowered is rarely run.
    is_cold: bool,
}

fn clif_type(kind: Kind) -> clif::Type {
    match kind {
        Kind::Int => I32,
        Kind::Float => F32,
        Kind::Double => F64,
        Kind::Long | Kind::Ref | Kind::Void => I64,
        Kind::Lanes(ty) => {
            let lane = if ty.size() < 4 {
                clif::Type::int_with_byte_size(ty.size() as u16)
            } else {
                Some(clif_type(ty.into()))
            };
            lane.and_then(|lane| lane.by((VECTOR_BYTES / ty.size()) as u32))
                .expect("Cranelift has such vectors")
        }
    }
}

impl Lowering<'_> {
    fn block(&mut self, block: Block) {
        let data = &self.graph[block];
        self.enter(block);
        let mut live_sets = self.liveness.at_safepoints(self.graph, block);
        for (place, &node) in data.nodes.iter().enumerate() {
            self.node = node;
            self.live =
                live_sets.pop_if(|(owner, _)| *owner == node).map(|(_, live)| live).unwrap_or_default();
            self.handler = matches!(data.end, End::Try(tried) if tried == node)
                .then(|| self.landing_pad(&data.edges[1]));
            if self.is_only_tested(block, place) {
                self.deferred_test = Some(node);
            } else {
                self.values[node.index()] = self.lower(node);
            }
        }
        self.handler = None;
        self.flush_null_check();
        self.leave(block);
    }

    /// Emits one node, and gives its result unless it has none or is made where it is used.
    fn lower(&mut self, value: Value) -> Option<clif::Value> {
        let node = &self.graph[value];
        if !self.may_precede_null_check(node) {
            self.flush_null_check();
        }
        let args = &*node.args;
        Some(match node.op {
            Op::Constant(_) | Op::Parameter | Op::Compare(_) | Op::Thread => return None,
            Op::Virtual(_) | Op::LoopEntry | Op::KeepAlive => return None,
            Op::Binary(op) => self.binary(op, node.kind, args[0], args[1]),
            Op::Unary(op) => self.unary(op, node.kind, args[0]),
            Op::Order(unordered) => self.order(unordered, args[0], args[1]),
            Op::Select => {
                let (condition, yes, no) =
                    (self.condition(args[0]), self.value(args[1]), self.value(args[2]));
                self.cursor.ins().select(condition, yes, no)
            }
            Op::Fma => {
                let [a, b, c] = [0, 1, 2].map(|number| self.value(args[number]));
                self.cursor.ins().fma(a, b, c)
            }
            Op::Splat => self.splat(node.kind, args[0]),
            Op::Lane(number) => {
                let vector = self.value(args[0]);
                self.cursor.ins().extractlane(vector, number)
            }
            Op::LoadLanes(access) => self.load_lanes(access, args[0], args[1]),
            Op::Hub => self.hub(args[0]),
            Op::Length => self.length(args[0]),
            Op::Peek(ty, offset) => {
                let address = self.value(args[0]);
                self.read(ty, TRUSTED, address, offset)
            }
            Op::InstanceOf(..) | Op::Fits => self.type_test_result(value),
            Op::InterfaceMethod(method) => self.interface_method(args[0], method),
            Op::Load(access) => self.load(access, args[0], args[1]),
            Op::Atomic(access, update) => self.atomic(access, update, args),
            Op::New(class) => self.new_instance(class),
            Op::NewArray(class) => self.new_array(class, args[0]),
            Op::Call => self.java_call(args),
            Op::Helper(helper) => self.helper_node(helper, args),
            Op::Leaf(leaf) => self.leaf_call(leaf, args),
            Op::Unlinked => self.unlinked(args),
            Op::Catch => {
                let exception = self.thread_field(I64, self.layout.thread.pending);
                let null = self.cursor.ins().iconst(I64, 0);
                self.set_thread_field(self.layout.thread.pending, null);
                exception
            }
            _ => {
                self.lower_effect(value);
                return None;
            }
        })
    }

    fn lower_effect(&mut self, value: Value) {
        let node = &self.graph[value];
        let args = &*node.args;
        match node.op {
            Op::Store(access) => self.store(access, args),
            Op::StoreLanes(access) => self.store_lanes(access, args),
            Op::Copy(access) => self.copy(access, args),
            Op::Fence(full) => self.fence(full),
            Op::Lock => self.lock(args[0]),
            Op::Unlock => self.unlock(args[0]),
            Op::Initialize(class) => self.initialize(class),
            Op::Poll { throws } => self.poll(throws),
            Op::Prologue => self.prologue(),
            Op::Check { expect, failure } => self.check(expect, failure, args),
            Op::Deopt => self.deopt(),
            Op::Unwind => self.fail(Helper::Unwind, &[]),
            Op::Raise => {
                let exception = self.value(args[0]);
                self.set_thread_field(self.layout.thread.pending, exception);
            }
            ref other => unreachable!("{other:?} has a result"),
        }
    }

    /// The Cranelift value of `value`. What is cheaper to make again than to keep in a register is made here.
    fn value(&mut self, value: Value) -> clif::Value {
        let node = &self.graph[value];
        match (&node.op, node.kind) {
            (&Op::Constant(bits), Kind::Float) => self.cursor.ins().f32const(Ieee32::with_bits(bits as u32)),
            (&Op::Constant(bits), Kind::Double) => self.cursor.ins().f64const(Ieee64::with_bits(bits as u64)),
            (&Op::Constant(bits), kind) => {
                self.objects.extend(self.graph.object(value));
                self.constant(clif_type(kind), bits)
            }
            (Op::Compare(_), _) => {
                let flag = self.condition(value);
                self.cursor.ins().uextend(I32, flag)
            }
            (Op::Thread, _) => self.thread(),
            _ => {
                self.values[value.index()].unwrap_or_else(|| panic!("{node:?} is used before it is defined"))
            }
        }
    }

    fn constant(&mut self, ty: clif::Type, bits: i64) -> clif::Value {
        self.cursor.ins().iconst(ty, bits & (u64::MAX >> (64 - ty.bits())) as i64)
    }

    fn thread(&mut self) -> clif::Value {
        self.cursor.ins().get_pinned_reg(I64)
    }

    fn thread_field(&mut self, ty: clif::Type, offset: i32) -> clif::Value {
        let thread = self.thread();
        self.cursor.ins().load(ty, TRUSTED, thread, offset)
    }

    fn set_thread_field(&mut self, offset: i32, value: clif::Value) {
        let thread = self.thread();
        self.cursor.ins().store(TRUSTED, value, thread, offset);
    }

    /// A new block, as rarely run as the one being lowered.
    fn new_block(&mut self) -> clif::Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        if self.is_cold {
            self.cursor.func.layout.set_cold(block);
        }
        block
    }

    /// A new block that is placed out of line.
    fn cold_block(&mut self) -> clif::Block {
        let block = self.new_block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    /// A new block with a parameter.
    fn join_block(&mut self, ty: clif::Type) -> (clif::Block, clif::Value) {
        let block = self.new_block();
        (block, self.cursor.func.dfg.append_block_param(block, ty))
    }

    fn switch_to(&mut self, block: clif::Block) {
        self.cursor.goto_bottom(block);
    }

    fn jump(&mut self, target: clif::Block, args: &[clif::Value]) {
        let args: smallvec::SmallVec<[clif::BlockArg; 8]> = args.iter().map(|&arg| arg.into()).collect();
        self.cursor.ins().jump(target, &args);
    }

    /// Goes to `target` if `condition` is not zero, and goes on in a new block if it is.
    fn leave_if(&mut self, condition: clif::Value, target: clif::Block) {
        let next = self.new_block();
        self.cursor.ins().brif(condition, target, &[], next, &[]);
        self.switch_to(next);
    }

    /// Emits `fill` into `block`, and comes back to where the cursor was.
    fn fill(&mut self, block: clif::Block, fill: impl FnOnce(&mut Self)) {
        let (position, was_cold) = (self.cursor.position(), self.is_cold);
        self.is_cold = self.cursor.func.layout.is_cold(block);
        self.switch_to(block);
        fill(self);
        self.cursor.set_position(position);
        self.is_cold = was_cold;
    }
}
