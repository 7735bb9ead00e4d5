//! The operations of the IR, and what each may do besides giving a result.

use std::rc::Rc;

use trestle_classlib::descriptor::Type;

use super::Value;
use crate::abi::Helper;
use crate::runtime::{ClassId, FieldId, Leaf, MethodId};

/// The size of a vector. Cranelift has none that is wider.
pub const VECTOR_BYTES: usize = 16;

/// Arithmetic on two values, with Java's semantics. An integer divisor is known not to be zero.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    MulHigh,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Ushr,
    RotateLeft,
    Min,
    Max,
}

/// Arithmetic on one value, with Java's semantics.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Unary {
    Neg,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Rint,
    /// A primitive conversion from the operand's kind to the node's.
    Convert,
    /// The same bits, as the node's kind.
    Reinterpret,
    /// What is left of an int once it has been stored as this type.
    Narrow(Type),
    /// An int as an unsigned long.
    ZeroExtend,
    LeadingZeros,
    TrailingZeros,
    BitCount,
    SwapBytes,
}

/// A comparison, which is false if an operand is NaN. Whoever tests it says which outcome it expects.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Condition {
    Equal,
    Less,
    /// For floating-point operands only: with integers it is the opposite of `Less`.
    LessOrEqual,
    /// Less, as unsigned integers.
    Below,
}

/// What a type test answers for null.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Null {
    Passes,
    Fails,
    /// The operand is known not to be null.
    Impossible,
}

/// A class of memory. Accesses to two different ones never overlap, unless one is `Any`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Location {
    Field(FieldId),
    /// The elements of arrays of one type. The access's index is an int, and counts elements.
    Element(Type),
    /// Whatever `Unsafe` can reach. The access's index is a long, and counts bytes.
    Any,
}

/// How a node reaches memory: at `offset` from an object's fields, plus an index.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Access {
    pub ty: Type,
    pub location: Location,
    pub offset: i32,
    /// Whether no other access may move across this one.
    pub ordered: bool,
}

impl Access {
    /// An access to an element of an array of `ty`.
    pub fn element(ty: Type) -> Self {
        let offset = trestle_barriers::object::ARRAY_DATA_OFFSET as i32;
        Self { ty, location: Location::Element(ty), offset, ordered: false }
    }

    /// How far to shift the index to get bytes.
    pub fn index_shift(self) -> u32 {
        match self.location {
            Location::Element(ty) => ty.size().ilog2(),
            Location::Field(_) | Location::Any => 0,
        }
    }
}

/// An atomic update. Each gives the value that it found.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Atomic {
    /// Takes the new value, then the expected one.
    CompareExchange,
    Swap,
    Add,
}

/// What a failed check throws, and the operands that follow its condition.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Failure {
    /// The reference.
    Null,
    /// The index and the length.
    Index,
    ZeroDivisor,
    /// The object.
    Cast(ClassId),
    /// The receiver, which does not implement this interface.
    Interface(ClassId),
    /// The object.
    ArrayStore,
    /// The object, the index, and the reference to the heap that a thread which is barred from there has loaded.
    HeapLoad(Access),
    /// Nothing is thrown: the check has a state, and the interpreter goes on from there.
    Speculation,
}

/// The memory that a node may change, as far as later loads must assume.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Writes {
    Nothing,
    Only(Location),
    Everything,
}

/// An object that was never allocated, and that the interpreter needs if it takes over.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct VirtualObject {
    /// The allocation that it stands for. Two descriptions with one identity are one object.
    pub identity: Value,
    pub class: ClassId,
    /// The length, if it is an array.
    pub length: Option<i32>,
    /// The offset and type of the field that each operand belongs in.
    pub fields: Vec<(i32, Type)>,
}

/// What a node does. The comments list the operands.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Op {
    /// The bits of a value, as in an argument word: ints are sign-extended.
    Constant(i64),
    /// A parameter of a block.
    Parameter,
    Binary(Binary),
    Unary(Unary),
    /// Gives 1 or 0.
    Compare(Condition),
    /// Gives -1, 0 or 1 as the first operand is less, equal or greater, and this value for a NaN.
    Order(i8),
    /// Condition, value if it is not zero, value if it is.
    Select,
    /// `a * b + c`, rounded once.
    Fma,
    /// A vector with the operand in every lane.
    Splat,
    /// Vector. The value in this lane.
    Lane(u8),

    /// The address of the VM's record of the current thread.
    Thread,
    /// Object. The address of its class's hub.
    Hub,
    /// Array.
    Length,
    /// Address. Reads VM data that never changes.
    Peek(Type, i32),
    /// Object.
    InstanceOf(ClassId, Null),
    /// Object, hub. Whether the object is null or an instance of that class.
    Fits,
    /// Hub. What a call of this interface method selects; throws if that is nothing.
    InterfaceMethod(MethodId),

    /// Object, index.
    Load(Access),
    /// Object, index, value.
    Store(Access),
    /// Array, index. A vector of the elements from there on.
    LoadLanes(Access),
    /// Array, index, vector.
    StoreLanes(Access),
    /// Source, index, target, index, count. Copies primitives, even if the two runs overlap.
    Copy(Access),
    /// Object, index, value, and what else the update takes.
    Atomic(Access, Atomic),
    /// Keeps accesses in order: all of them if true, else all but loads that follow stores.
    Fence(bool),
    /// Object. Keeps it reachable until here.
    KeepAlive,

    New(ClassId),
    /// Length. Throws if it is negative.
    NewArray(ClassId),
    /// Object.
    Lock,
    /// Object.
    Unlock,
    /// Initialises a class, unless that is done.
    Initialize(ClassId),
    /// Lets the collector talk to this thread. An exception that has been sent to the thread is thrown if `throws`,
    /// and is left to the interpreter if the node has a state. Otherwise it waits for another poll.
    Poll {
        throws: bool,
    },
    /// A poll that throws, also if the stack is nearly full.
    Prologue,

    /// Method, then its arguments.
    Call,
    /// The helper's arguments.
    Helper(Helper),
    /// The function's arguments.
    Leaf(Leaf),
    /// The operands of the bytecode at the node's position, which the VM links and runs.
    Unlinked,

    /// Condition, then what the failure needs. Goes on if the condition's truth is `expect`. Otherwise it
    /// leaves for the interpreter if the node has a state, and throws if not.
    Check {
        expect: bool,
        failure: Failure,
    },
    /// Leaves for the interpreter.
    Deopt,
    /// Throws the pending exception out of the compiled frame.
    Unwind,
    /// Exception. Makes it the pending one.
    Raise,
    /// Takes the pending exception.
    Catch,

    /// Marks the end of the block before a loop. Checks that are hoisted to here use its state.
    LoopEntry,
    /// The values of the object's fields. Only states and other virtual objects refer to it.
    Virtual(Rc<VirtualObject>),
}

impl Op {
    /// Whether the result depends on nothing but the operands, and nothing else happens.
    pub fn is_pure(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Binary(_)
                | Unary(_)
                | Compare(_)
                | Order(_)
                | Select
                | Fma
                | Splat
                | Lane(_)
                | Thread
                | Hub
                | Length
                | Peek(..)
                | InstanceOf(..)
                | Fits
        )
    }

    /// Whether the operation is safe only after the checks that came before it.
    pub fn needs_checks(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Binary(self::Binary::Div | self::Binary::Rem)
                | Hub
                | Length
                | Peek(..)
                | InstanceOf(..)
                | Fits
                | Load(_)
        )
    }

    /// Whether a node can go if its result is not used.
    pub fn is_removable(&self) -> bool {
        match self {
            Op::Load(access) => !access.ordered,
            Op::Leaf(leaf) => !leaf.has_effects,
            Op::Constant(_) | Op::Parameter | Op::Virtual(_) | Op::LoadLanes(_) => true,
            _ => self.is_pure(),
        }
    }

    /// The memory that the operation may change, or may let this thread see changed.
    pub fn writes(&self) -> Writes {
        use Op::*;
        match self {
            Load(access) | Store(access) if access.ordered => Writes::Everything,
            Store(Access { location: Location::Any, .. }) => Writes::Everything,
            Store(access) | StoreLanes(access) | Copy(access) => Writes::Only(access.location),
            Leaf(leaf) if leaf.has_effects => Writes::Everything,
            Atomic(..) | Fence(_) | Lock | Unlock | Initialize(_) | Call | Helper(_) | Unlinked | Catch => {
                Writes::Everything
            }
            _ => Writes::Nothing,
        }
    }

    /// Whether the operation always calls code that may reach a safepoint.
    pub fn is_call(&self) -> bool {
        matches!(self, Op::Call | Op::Helper(_) | Op::Unlinked)
    }

    /// Whether the operation may reach a safepoint and then go on.
    pub fn is_safepoint(&self) -> bool {
        use Op::*;
        match self {
            // The VM may mend a store that the rules refuse, by allocating.
            Store(access) | Atomic(access, _) => access.ty == Type::Reference,
            New(_) | NewArray(_) | Lock | Initialize(_) | InterfaceMethod(_) | Poll { .. } | Prologue => true,
            _ => self.is_call(),
        }
    }
}
