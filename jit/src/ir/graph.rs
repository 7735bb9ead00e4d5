//! The graph of one compilation: its nodes, its blocks and the edges between them.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use trestle_barriers::Ref;
use trestle_classlib::bytecode::Slot;

use super::{Condition, Kind, Op};
use crate::code::{Position, PositionId, Reason};
use crate::runtime::ClassId;

/// A node, and the value that it gives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Value(u32);

/// A basic block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Block(u32);

impl Value {
    /// The value's number, for tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Block {
    /// The first block. Its parameters are the method's.
    pub const ENTRY: Self = Self(0);

    /// The block's number, for tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What is known about a reference.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Stamp {
    /// Unless it is null, it is an instance of this class.
    pub class: Option<ClassId>,
    /// Its class is `class` itself, and no subclass.
    pub exact: bool,
    pub non_null: bool,
}

impl Stamp {
    /// Any object.
    pub const NON_NULL: Self = Self { class: None, exact: false, non_null: true };

    /// An object of just this class.
    pub fn exactly(class: ClassId) -> Self {
        Self { class: Some(class), exact: true, non_null: true }
    }

    /// The object's class, if just one is possible.
    pub fn exact_class(self) -> Option<ClassId> {
        self.class.filter(|_| self.exact)
    }

    /// What is known once `later` is known as well.
    pub fn and(self, later: Self) -> Self {
        let typed = if self.exact || later.class.is_none() { self } else { later };
        Self { non_null: self.non_null || later.non_null, ..typed }
    }

    /// What is known of a reference that has one stamp or the other.
    pub fn or(self, other: Self) -> Self {
        let class = self.class.filter(|_| self.class == other.class);
        let exact = class.is_some() && self.exact && other.exact;
        Self { class, exact, non_null: self.non_null && other.non_null }
    }
}

/// The frames from which the interpreter can take over, at a node's position.
#[derive(Clone, Debug)]
pub struct State {
    /// The monitor and then the live slots of each frame, outermost first.
    pub values: Vec<Value>,
    /// The slot that each value belongs in. A monitor has none.
    pub slots: Vec<Option<Slot>>,
    /// For each value, whether a handler of `OutOfMemoryError` may read it. The deopt must not have to allocate those.
    pub is_vital: Vec<bool>,
    pub reason: Reason,
}

/// One operation.
#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    pub kind: Kind,
    pub args: SmallVec<[Value; 4]>,
    /// What holds of the result wherever it is used.
    pub stamp: Stamp,
    /// The bytecode that it comes from, if it can throw or reach a safepoint.
    pub position: Option<PositionId>,
    pub state: Option<Box<State>>,
}

impl Node {
    /// A node with no position and no state.
    pub fn new(op: Op, kind: Kind, args: &[Value]) -> Self {
        Self {
            op,
            kind,
            args: SmallVec::from_slice(args),
            stamp: Stamp::default(),
            position: None,
            state: None,
        }
    }

    /// The operands, and the values of the state.
    pub fn inputs(&self) -> impl Iterator<Item = Value> {
        self.args.iter().chain(self.state.iter().flat_map(|state| &state.values)).copied()
    }

    /// The same, to change them.
    pub fn inputs_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.args.iter_mut().chain(self.state.iter_mut().flat_map(|state| &mut state.values))
    }
}

/// A jump to a block, with the values of its parameters.
#[derive(Clone, Debug)]
pub struct Edge {
    pub target: Block,
    pub args: SmallVec<[Value; 4]>,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Self {
        Self { target, args: SmallVec::new() }
    }
}

/// How a block chooses among its edges.
#[derive(Clone, Default, Debug)]
pub enum End {
    /// The only edge.
    Jump,
    /// The first edge if the value is not zero, else the second.
    Branch(Value),
    /// The edge that the table pairs with the value, else the first. The table is sorted.
    Switch(Value, Box<[(i32, u32)]>),
    /// The second edge if this node, the block's last, throws. Else the first.
    Try(Value),
    /// No edge. A method without a result returns zero.
    Return(Value),
    /// No edge: the last node does not come back.
    #[default]
    Unreachable,
}

/// The contents of a block.
#[derive(Clone, Default, Debug)]
pub struct BlockData {
    pub parameters: Vec<Value>,
    pub nodes: Vec<Value>,
    pub end: End,
    pub edges: SmallVec<[Edge; 2]>,
    /// How often it is expected to run for each call of the compiled method.
    pub frequency: f32,
}

impl BlockData {
    /// The values that the end and the edges use.
    pub fn outputs(&self) -> impl Iterator<Item = Value> {
        let tested = match self.end {
            End::Branch(value) | End::Switch(value, _) | End::Return(value) => Some(value),
            End::Jump | End::Try(_) | End::Unreachable => None,
        };
        tested.into_iter().chain(self.edges.iter().flat_map(|edge| edge.args.iter().copied()))
    }

    /// The same, to change them.
    pub fn outputs_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let tested = match &mut self.end {
            End::Branch(value) | End::Switch(value, _) | End::Return(value) => Some(value),
            End::Jump | End::Try(_) | End::Unreachable => None,
        };
        tested.into_iter().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }

    /// Ends the block with a jump along one of its edges, and drops the others.
    pub fn take_only(&mut self, edge: usize) {
        self.edges.swap(0, edge);
        self.edges.truncate(1);
        self.end = End::Jump;
    }
}

/// A method and all that is inlined into it.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    blocks: Vec<BlockData>,
    constants: FxHashMap<(Kind, i64), Value>,
    /// For each value the one that has replaced it, or itself.
    replacements: Vec<Value>,
    pub positions: Vec<Position>,
}

impl Graph {
    /// How many nodes were ever made.
    pub fn value_count(&self) -> usize {
        self.nodes.len()
    }

    /// How many blocks were ever made.
    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// Makes an empty block.
    pub fn add_block(&mut self, frequency: f32) -> Block {
        self.blocks.push(BlockData { frequency, ..BlockData::default() });
        Block(self.blocks.len() as u32 - 1)
    }

    /// Makes a node that is in no block yet.
    pub fn add(&mut self, node: Node) -> Value {
        let value = Value(self.nodes.len() as u32);
        self.nodes.push(node);
        self.replacements.push(value);
        value
    }

    /// Makes a node at the end of `block`.
    pub fn append(&mut self, block: Block, node: Node) -> Value {
        let value = self.add(node);
        self[block].nodes.push(value);
        value
    }

    /// Makes a node with no position and no state at the end of `block`.
    pub fn emit(&mut self, block: Block, op: Op, kind: Kind, args: &[Value]) -> Value {
        self.append(block, Node::new(op, kind, args))
    }

    /// Ends `block` with a jump.
    pub fn jump(&mut self, block: Block, target: Block, args: impl IntoIterator<Item = Value>) {
        self[block].end = End::Jump;
        self[block].edges = SmallVec::from_iter([Edge { target, args: args.into_iter().collect() }]);
    }

    /// Gives `block` one more parameter.
    pub fn add_parameter(&mut self, block: Block, kind: Kind) -> Value {
        let value = self.add(Node::new(Op::Parameter, kind, &[]));
        self[block].parameters.push(value);
        value
    }

    /// The one constant of this kind with these bits.
    pub fn constant(&mut self, kind: Kind, bits: i64) -> Value {
        let bits = match kind {
            Kind::Int => i64::from(bits as i32),
            Kind::Float => i64::from(bits as u32),
            _ => bits,
        };
        if let Some(&known) = self.constants.get(&(kind, bits)) {
            return known;
        }
        let value = self.add(Node::new(Op::Constant(bits), kind, &[]));
        self.constants.insert((kind, bits), value);
        value
    }

    /// An int constant.
    pub fn int(&mut self, value: i32) -> Value {
        self.constant(Kind::Int, value.into())
    }

    /// The address of a class's hub.
    pub fn hub(&mut self, class: ClassId) -> Value {
        self.constant(Kind::Long, class.address() as i64)
    }

    /// The bits of `value`, if it is a constant.
    pub fn bits(&self, value: Value) -> Option<i64> {
        match self[value].op {
            Op::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// The object that `value` is, if it is a constant other than null.
    pub fn object(&self, value: Value) -> Option<Ref> {
        let address = self.bits(value).filter(|&bits| bits != 0 && self[value].kind == Kind::Ref)?;
        Some(Ref::from_address(address as usize))
    }

    /// Rewrites a test of an int against zero as the opposite test of that int itself.
    pub fn plain_test(&self, mut condition: Value, mut expect: bool) -> (Value, bool) {
        while let (Op::Compare(Condition::Equal), &[value, zero]) =
            (&self[condition].op, &*self[condition].args)
            && self[value].kind == Kind::Int
            && self.bits(zero) == Some(0)
        {
            (condition, expect) = (self.resolve(value), !expect);
        }
        (condition, expect)
    }

    /// Notes that all uses of `old` are to use `new`. They change when they are next resolved.
    pub fn replace(&mut self, old: Value, new: Value) {
        self.replacements[old.index()] = self.resolve(new);
    }

    /// The value that stands for `value` now.
    pub fn resolve(&self, value: Value) -> Value {
        follow(&self.replacements, value)
    }

    /// Brings the inputs of a node up to date.
    pub fn resolve_inputs(&mut self, node: Value) {
        for input in self.nodes[node.index()].inputs_mut() {
            *input = follow(&self.replacements, *input);
        }
    }

    /// Brings the values that a block's end and edges use up to date.
    pub fn resolve_outputs(&mut self, block: Block) {
        for output in self.blocks[block.index()].outputs_mut() {
            *output = follow(&self.replacements, *output);
        }
    }

    /// How often each value is used in `blocks`.
    pub fn use_counts(&self, blocks: &[Block]) -> Vec<u32> {
        let mut counts = vec![0; self.value_count()];
        for &block in blocks {
            for &node in &self[block].nodes {
                self[node].inputs().for_each(|used| counts[used.index()] += 1);
            }
            self[block].outputs().for_each(|used| counts[used.index()] += 1);
        }
        counts
    }
}

fn follow(replacements: &[Value], mut value: Value) -> Value {
    while replacements[value.index()] != value {
        value = replacements[value.index()];
    }
    value
}

macro_rules! index_by {
    ($id:ty, $table:ident, $output:ty) => {
        impl Index<$id> for Graph {
            type Output = $output;

            fn index(&self, id: $id) -> &$output {
                &self.$table[id.index()]
            }
        }

        impl IndexMut<$id> for Graph {
            fn index_mut(&mut self, id: $id) -> &mut $output {
                &mut self.$table[id.index()]
            }
        }
    };
}

index_by!(Value, nodes, Node);
index_by!(Block, blocks, BlockData);
