//! Copies between arrays of primitives. Most are of a few characters, for which a call costs more than the copy.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I16, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::{Lowering, TRUSTED};
use crate::ir::{Access, Value};

/// The units that a short run is moved in, widest first. Two that overlap cover any length up to twice theirs.
const UNITS: [clif::Type; 5] = [I8X16, I64, I32, I16, I8];

impl Lowering<'_> {
    pub(super) fn copy(&mut self, access: Access, args: &[Value]) {
        let [source, target] = [0, 2].map(|first| self.address(access, args[first], args[first + 1]));
        let known = self.graph.bits(args[4]).map(|count| count << access.index_shift());
        let count = self.value(args[4]);
        let count = self.cursor.ins().uextend(I64, count);
        let bytes = self.cursor.ins().ishl_imm_u(count, i64::from(access.index_shift()));
        let longest = 2 * i64::from(UNITS[0].bytes());
        match known {
            Some(known) if known <= longest => {
                let unit = UNITS.into_iter().find(|unit| i64::from(unit.bytes()) <= known);
                unit.into_iter().for_each(|unit| self.move_ends(unit, source, target, bytes));
            }
            None if !self.is_cold => self.copy_by_length(access, longest, source, target, bytes),
            _ => self.move_memory(source, target, bytes),
        }
    }

    fn copy_by_length(
        &mut self,
        access: Access,
        longest: i64,
        source: clif::Value,
        target: clif::Value,
        bytes: clif::Value,
    ) {
        let done = self.new_block();
        let from_length = |this: &mut Self, least: i64, copy: &dyn Fn(&mut Self)| {
            let block = this.new_block();
            this.fill(block, |this| {
                copy(this);
                this.jump(done, &[]);
            });
            let is_enough = this.cursor.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, bytes, least);
            this.leave_if(is_enough, block);
        };
        from_length(self, longest + 1, &|this| this.move_memory(source, target, bytes));
        for unit in UNITS.into_iter().filter(|unit| unit.bytes() as usize >= access.ty.size()) {
            from_length(self, unit.bytes().into(), &|this| this.move_ends(unit, source, target, bytes));
        }
        self.jump(done, &[]);
        self.switch_to(done);
    }

    /// Moves the first and the last `unit` of a run. Both are read before either is written.
    fn move_ends(&mut self, unit: clif::Type, source: clif::Value, target: clif::Value, bytes: clif::Value) {
        let [from, to] = [source, target]
            .map(|start| [(start, 0), (self.cursor.ins().iadd(start, bytes), -(unit.bytes() as i32))]);
        let contents = from.map(|(base, offset)| self.cursor.ins().load(unit, TRUSTED, base, offset));
        for (contents, (base, offset)) in contents.into_iter().zip(to) {
            self.cursor.ins().store(TRUSTED, contents, base, offset);
        }
    }

    fn move_memory(&mut self, source: clif::Value, target: clif::Value, bytes: clif::Value) {
        self.c_call(trestle_os::c::memmove as *const () as usize, &[target, source, bytes], I64);
    }
}
