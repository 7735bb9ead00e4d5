//! From the instructions of a [`Body`] to ops, one for one.

use trestle_classlib::bytecode::{BinaryOp, BlockId, Body, Condition, Element, Insn, Kind, Slot, Unordered};
use trestle_classlib::descriptor::Type;

use super::dispatch::Opcode::{self, *};
use super::op::Op;

pub fn ops(body: &Body) -> Box<[Op]> {
    let mut ops: Box<[Op]> =
        body.insns.iter().enumerate().map(|(index, insn)| op(body, index, insn)).collect();
    for second in 1..ops.len() {
        if let Some(pair) = ops[second - 1].opcode().then(ops[second].opcode()) {
            ops[second - 1].fuse(pair);
        }
    }
    ops
}

#[inline]
fn op(body: &Body, index: usize, insn: &Insn) -> Op {
    let spare = Slot(body.slots);
    let two = |opcode, a, b| Op::new(opcode, a, b, 0, 0);
    let three = |opcode, a, b, c: Slot| Op::new(opcode, a, b, c.0.into(), 0);
    let distance = |target: BlockId| body.block(target).start as i32 - index as i32;
    match *insn {
        Insn::Const { dst, value } => Op::new(Const, dst, spare, 0, value.bits()),
        Insn::Move { dst, src, .. } => two(Move, dst, src),
        Insn::Increment { slot, amount } => Op::new(Increment, slot, spare, amount.into(), 0),
        Insn::Binary { dst, kind, op, left, right } => three(binary(kind, op), dst, left, right),
        Insn::Negate { dst, kind, src } => {
            two([IntNegate, LongNegate, FloatNegate, DoubleNegate][kind as usize], dst, src)
        }
        Insn::Convert { dst, from, to, src } => two(CONVERSIONS[from as usize][to as usize], dst, src),
        Insn::Narrow { dst, to, src } => {
            two([IntToBoolean, IntToByte, IntToChar, IntToShort][to as usize], dst, src)
        }
        Insn::Compare { dst, kind, unordered, left, right } => {
            three(compare(kind, unordered), dst, left, right)
        }

        Insn::ArrayLoad { dst, element, array, at } => {
            three(Access::Element.get(element.ty()), dst, array, at)
        }
        Insn::ArrayStore { element, array, at, value } => {
            three(Access::Element.put(element.ty()), value, array, at)
        }
        Insn::ArrayLength { dst, array } => two(Length, dst, array),
        Insn::MonitorEnter { object } => two(MonitorEnter, spare, object),
        Insn::MonitorExit { object } => two(MonitorExit, spare, object),

        Insn::If { kind, condition, left, right, target } => {
            Op::new(test(kind, condition, right.is_some()), left, right.unwrap_or(left), distance(target), 0)
        }
        Insn::Goto { target } => Op::new(Goto, spare, spare, distance(target), 0),
        Insn::Switch { key, table } => Op::new(Switch, key, spare, table as i32, index as u64),
        Insn::Return { value } => two(Return, value.map_or(spare, |(slot, _)| slot), spare),

        Insn::Invoke { result, args, .. } => {
            let receiver = body.operands(args).first().copied().unwrap_or(spare);
            two(Slow, result.map_or(spare, |(slot, _)| slot), receiver)
        }
        Insn::GetField { dst: a, object: b, .. }
        | Insn::PutField { value: a, object: b, .. }
        | Insn::InstanceOf { dst: a, object: b, .. }
        | Insn::NewArray { dst: a, length: b, .. }
        | Insn::NewObjectArray { dst: a, length: b, .. } => two(Slow, a, b),
        Insn::CheckCast { object, .. } => two(Slow, spare, object),
        Insn::Ldc { dst: a, .. }
        | Insn::GetStatic { dst: a, .. }
        | Insn::PutStatic { value: a, .. }
        | Insn::New { dst: a, .. }
        | Insn::NewMultiArray { dst: a, .. }
        | Insn::Throw { exception: a } => two(Slow, a, spare),
    }
}

// These tables are in the order in which their index types declare their variants.
const _: () = assert!(Kind::Double as u8 == 3 && Element::Short as u8 == 3 && BinaryOp::Xor as u8 == 10);

const CONVERSIONS: [[Opcode; 4]; 4] = [
    [Move, IntToLong, IntToFloat, IntToDouble],
    [LongToInt, Move, LongToFloat, LongToDouble],
    [FloatToInt, FloatToLong, Move, FloatToDouble],
    [DoubleToInt, DoubleToLong, DoubleToFloat, Move],
];

fn binary(kind: Kind, op: BinaryOp) -> Opcode {
    const OPCODES: [&[Opcode]; 4] = [
        &[IntAdd, IntSub, IntMul, IntDiv, IntRem, IntShl, IntShr, IntUshr, IntAnd, IntOr, IntXor],
        &[LongAdd, LongSub, LongMul, LongDiv, LongRem, LongShl, LongShr, LongUshr, LongAnd, LongOr, LongXor],
        &[FloatAdd, FloatSub, FloatMul, FloatDiv, FloatRem],
        &[DoubleAdd, DoubleSub, DoubleMul, DoubleDiv, DoubleRem],
    ];
    OPCODES[kind as usize][op as usize]
}

fn compare(kind: Kind, unordered: Unordered) -> Opcode {
    match (kind, unordered) {
        (Kind::Float, Unordered::Less) => FloatCompareLess,
        (Kind::Float, Unordered::Greater) => FloatCompareGreater,
        (Kind::Double, Unordered::Less) => DoubleCompareLess,
        (Kind::Double, Unordered::Greater) => DoubleCompareGreater,
        _ => LongCompare,
    }
}

fn test(kind: Kind, condition: Condition, has_right: bool) -> Opcode {
    let opcodes: &[Opcode] = match (kind, has_right) {
        (Kind::Reference, true) => &[IfSame, IfNotSame],
        (Kind::Reference, false) => &[IfNull, IfNotNull],
        (_, true) => &[IfEq, IfNe, IfLt, IfGe, IfGt, IfLe],
        (_, false) => &[IfEqZero, IfNeZero, IfLtZero, IfGeZero, IfGtZero, IfLeZero],
    };
    opcodes[condition as usize]
}

/// The three ways in which an op finds a variable in the heap.
#[derive(Clone, Copy)]
pub enum Access {
    Field,
    Static,
    Element,
}

impl Access {
    pub fn get(self, ty: Type) -> Opcode {
        (match ty {
            Type::Boolean | Type::Byte => [GetFieldI8, GetStaticI8, GetElementI8],
            Type::Char => [GetFieldU16, GetStaticU16, GetElementU16],
            Type::Short => [GetFieldI16, GetStaticI16, GetElementI16],
            Type::Int | Type::Float => [GetField32, GetStatic32, GetElement32],
            Type::Long | Type::Double => [GetField64, GetStatic64, GetElement64],
            Type::Reference | Type::Void => [GetFieldRef, GetStaticRef, GetElementRef],
        })[self as usize]
    }

    /// Only the commonest volatile stores have a fast path.
    pub fn put_volatile(self, ty: Type) -> Opcode {
        match (self, ty) {
            (Access::Field, Type::Int) => PutVolatile32,
            (Access::Field, Type::Long) => PutVolatile64,
            (Access::Field, Type::Reference) => PutVolatileRef,
            (Access::Static, Type::Int) => PutVolatileStatic32,
            (Access::Static, Type::Long) => PutVolatileStatic64,
            (Access::Static, Type::Reference) => PutVolatileStaticRef,
            _ => Slow,
        }
    }

    pub fn put(self, ty: Type) -> Opcode {
        (match ty {
            Type::Boolean => [PutField1, PutStatic1, PutElement8],
            Type::Byte => [PutField8, PutStatic8, PutElement8],
            Type::Char | Type::Short => [PutField16, PutStatic16, PutElement16],
            Type::Int | Type::Float => [PutField32, PutStatic32, PutElement32],
            Type::Long | Type::Double => [PutField64, PutStatic64, PutElement64],
            Type::Reference | Type::Void => [PutFieldRef, PutStaticRef, PutElementRef],
        })[self as usize]
    }
}
