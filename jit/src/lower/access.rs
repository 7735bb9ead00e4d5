//! The one door from compiled code to the heap: every address in an object is worked out by
//! [`Lowering::place`], and every store of a reference goes through [`barrier`](super::barrier).

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, AtomicRmwOp, InstBuilder, MemFlagsData};
use trestle_barriers::Recipe;
use trestle_barriers::object::{ARRAY_LENGTH_OFFSET, SHAPE_OFFSET};
use trestle_classlib::descriptor::Type;

use super::slow_path::Argument;
use super::{Lowering, TRUSTED, clif_type};
use crate::abi::Helper;
use crate::ir::{Access, Atomic, Kind, Location, Op, Unary, Value};

/// An address, as a register and a displacement.
#[derive(Clone, Copy)]
struct Place {
    base: clif::Value,
    offset: i32,
    /// The displacement again, if the register holds just the reference.
    from_reference: Option<i32>,
}

impl Lowering<'_> {
    /// The address that the offsets of an object's fields count from.
    fn body(&mut self, object: Value) -> clif::Value {
        let reference = self.value(object);
        match self.layout.handle_body {
            Some(at) => self.checking_null(object, Some(at), |this, flags| {
                this.cursor.ins().load(I64, flags, reference, at)
            }),
            None => reference,
        }
    }

    /// The bytes from the start of an object to where `access` reaches: a part to compute, and a constant.
    fn distance(&mut self, access: Access, index: Value) -> (Option<clif::Value>, i32) {
        let scaled = self.graph.bits(index).and_then(|index| index.checked_mul(1 << access.index_shift()));
        if let Some(offset) = scaled.and_then(|bytes| i32::try_from(bytes).ok()?.checked_add(access.offset)) {
            return (None, offset);
        }
        let mut bytes = self.value(index);
        if self.graph[index].kind == Kind::Int {
            bytes = self.cursor.ins().uextend(I64, bytes);
        }
        if access.index_shift() > 0 {
            bytes = self.cursor.ins().ishl_imm_u(bytes, i64::from(access.index_shift()));
        }
        (Some(bytes), access.offset)
    }

    fn place(&mut self, access: Access, object: Value, index: Value) -> Place {
        let body = self.body(object);
        match self.distance(access, index) {
            (Some(bytes), offset) => {
                Place { base: self.cursor.ins().iadd(body, bytes), offset, from_reference: None }
            }
            (None, offset) => Place { base: body, offset, from_reference: Some(offset) },
        }
    }

    /// The address that `access` reaches.
    pub(super) fn address(&mut self, access: Access, object: Value, index: Value) -> clif::Value {
        let Place { base, offset, .. } = self.place(access, object, index);
        self.cursor.ins().iadd_imm_s(base, i64::from(offset))
    }

    /// The operands of an access, as helpers take them: with a whole offset in place of the index.
    pub(super) fn helper_arguments(&mut self, access: Access, args: &[Value]) -> Vec<Argument> {
        let mut arguments: Vec<Argument> = args.iter().map(|&arg| arg.into()).collect();
        arguments[1] = match self.distance(access, args[1]) {
            (Some(bytes), offset) => {
                Argument::Computed(self.cursor.ins().iadd_imm_s(bytes, i64::from(offset)))
            }
            (None, offset) => Argument::Constant(offset.into()),
        };
        arguments
    }

    pub(super) fn read(
        &mut self,
        ty: Type,
        flags: MemFlagsData,
        base: clif::Value,
        offset: i32,
    ) -> clif::Value {
        let ins = self.cursor.ins();
        match ty {
            Type::Boolean => ins.uload8(I32, flags, base, offset),
            Type::Byte => ins.sload8(I32, flags, base, offset),
            Type::Char => ins.uload16(I32, flags, base, offset),
            Type::Short => ins.sload16(I32, flags, base, offset),
            _ => ins.load(clif_type(ty.into()), flags, base, offset),
        }
    }

    pub(super) fn hub(&mut self, object: Value) -> clif::Value {
        let (reference, offset) = (self.value(object), SHAPE_OFFSET as i32);
        self.checking_null(object, Some(offset), |this, flags| {
            this.cursor.ins().uload32(flags, reference, offset)
        })
    }

    pub(super) fn length(&mut self, array: Value) -> clif::Value {
        let (body, offset) = (self.body(array), ARRAY_LENGTH_OFFSET as i32);
        self.checking_null(array, Some(offset), |this, flags| this.read(Type::Int, flags, body, offset))
    }

    /// With its optimiser off Cranelift keeps every access, in order, so an ordered one needs nothing more.
    pub(super) fn load(&mut self, access: Access, object: Value, index: Value) -> clif::Value {
        let Place { base, offset, from_reference } = self.place(access, object, index);
        self.checking_null(object, from_reference, |this, flags| this.read(access.ty, flags, base, offset))
    }

    pub(super) fn load_lanes(&mut self, access: Access, array: Value, index: Value) -> clif::Value {
        let Place { base, offset, .. } = self.place(access, array, index);
        self.cursor.ins().load(clif_type(self.graph[self.node].kind), TRUSTED, base, offset)
    }

    pub(super) fn store_lanes(&mut self, access: Access, args: &[Value]) {
        let (vector, Place { base, offset, .. }) =
            (self.value(args[2]), self.place(access, args[0], args[1]));
        self.cursor.ins().store(TRUSTED, vector, base, offset);
    }

    pub(super) fn store(&mut self, access: Access, args: &[Value]) {
        let [object, index, value] = [args[0], args[1], args[2]];
        let is_reference = access.ty == Type::Reference;
        let has_barrier = is_reference && self.needs_barrier(object, value);
        if self.layout.handle_body.is_none() && !has_barrier {
            return self.write(access, object, index, value);
        }
        self.flush_null_check();
        if self.layout.handle_body.is_some() || self.recipe() == Recipe::Call {
            let mut arguments = self.helper_arguments(access, args);
            arguments.push(Argument::Constant(access.ty.size() as i64));
            self.usual_helper(
                if is_reference { Helper::StoreReference } else { Helper::StorePrimitive },
                &arguments,
            );
        } else {
            let done = self.new_block();
            let slow =
                self.slow_block_with(Helper::StoreSlowly, |this| this.helper_arguments(access, args), done);
            match self.recipe() {
                Recipe::Inline => self.inline_barrier((access, object, index), value, slow),
                _ => self.probe_barrier((access, object, index), value, slow),
            }
            self.write(access, object, index, value);
            self.jump(done, &[]);
            self.switch_to(done);
        }
    }

    fn write(&mut self, access: Access, object: Value, index: Value, value: Value) {
        // A store drops the high bits by itself.
        let is_narrowed =
            self.graph[value].op == Op::Unary(Unary::Narrow(access.ty)) && access.ty != Type::Boolean;
        let contents = self.value(if is_narrowed { self.graph[value].args[0] } else { value });
        let Place { base, offset, from_reference } = self.place(access, object, index);
        self.checking_null(object, from_reference, |this, flags| match access.ty.size() {
            1 => this.cursor.ins().istore8(flags, contents, base, offset),
            2 => this.cursor.ins().istore16(flags, contents, base, offset),
            _ => this.cursor.ins().store(flags, contents, base, offset),
        });
    }

    /// Objects are not behind handles, or the parser would have called the method.
    pub(super) fn atomic(&mut self, access: Access, update: Atomic, args: &[Value]) -> clif::Value {
        debug_assert!(access.location == Location::Any && self.layout.handle_body.is_none());
        if access.ty == Type::Reference && self.needs_barrier(args[0], args[2]) {
            if self.recipe() != Recipe::Inline {
                let helper =
                    if update == Atomic::Swap { Helper::SwapReference } else { Helper::ExchangeReference };
                let arguments = self.helper_arguments(access, args);
                return self.usual_helper(helper, &arguments);
            }
            let allowed = self.new_block();
            let slow =
                self.slow_block_with(Helper::Barrier, |this| this.helper_arguments(access, args), allowed);
            self.inline_barrier((access, args[0], args[1]), args[2], slow);
            self.jump(allowed, &[]);
            self.switch_to(allowed);
        }
        let address = self.address(access, args[0], args[1]);
        let (value, ty) = (self.value(args[2]), clif_type(access.ty.into()));
        match update {
            Atomic::Add => self.cursor.ins().atomic_rmw(ty, TRUSTED, AtomicRmwOp::Add, address, value),
            Atomic::Swap => self.cursor.ins().atomic_rmw(ty, TRUSTED, AtomicRmwOp::Xchg, address, value),
            Atomic::CompareExchange => {
                let expected = self.value(args[3]);
                self.cursor.ins().atomic_cas(TRUSTED, address, expected, value)
            }
        }
    }

    /// A locked instruction orders as `mfence` does, in a fraction of the time.
    pub(super) fn fence(&mut self, full: bool) {
        if full {
            let (thread, zero) = (self.thread(), self.constant(I64, 0));
            let scratch = self.cursor.ins().iadd_imm_s(thread, i64::from(self.layout.thread.result));
            self.cursor.ins().atomic_rmw(I64, TRUSTED, AtomicRmwOp::Add, scratch, zero);
        } else {
            self.cursor.ins().sequence_point();
        }
    }
}
