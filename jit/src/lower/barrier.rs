//! The compile-time half of the write barriers: the code of each [`Recipe`], and the proofs that a store
//! needs none. The run-time half is [`ThreadBarrier`].

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use trestle_barriers::layout::{PAGE_SHIFT, REGION_SHIFT};
use trestle_barriers::object::COLOUR_OFFSET;
use trestle_barriers::probe::{self, COLOUR_ROW_SHIFT, ROW_SHIFT};
use trestle_barriers::recipe::{CollectorTest, Known, tests_generations};
use trestle_barriers::scope::Ancestry;
use trestle_barriers::{NoHeapChecks, Recipe, RegionId, ThreadBarrier};

use super::{Lowering, TRUSTED};
use crate::ir::{Access, Location, Op, Value};

/// Where a store goes: the access, with its object and its index.
pub(super) type Slot = (Access, Value, Value);

impl Lowering<'_> {
    pub(super) fn recipe(&self) -> Recipe {
        Recipe::of(self.layout.barrier)
    }

    /// Whether a store of `value` into `holder` could break a rule or concern the collector.
    pub(super) fn needs_barrier(&self, holder: Value, value: Value) -> bool {
        let is_permanent =
            self.graph.bits(value).is_some_and(|address| (address as usize) < RegionId::HEAP.base());
        let known =
            if is_permanent { Some(Known::Permanent) } else { (value == holder).then_some(Known::Holder) };
        self.recipe() != Recipe::None
            && !known.is_some_and(|known| known.needs_no_barrier(self.layout.barrier))
    }

    /// Makes a root of a slot that is known to be immortal, which gives it the heap's rules. Says whether it has.
    fn make_root(&mut self, (access, holder, _): Slot) -> bool {
        let immortal = self.graph.object(holder).filter(|object| object.region() == RegionId::IMMORTAL);
        let immortal = immortal.filter(|_| matches!(access.location, Location::Field(_)));
        immortal.inspect(|&object| self.runtime.make_root(object, access.offset)).is_some()
    }

    fn barrier_field(&mut self, offset: usize) -> clif::Value {
        self.thread_field(I64, self.layout.thread.barrier + offset as i32)
    }

    /// Goes on if the store may simply be made, and to `slow` if it is the VM's to decide. One comparison passes
    /// a store within a region. Out of line, a few more tests pass most of the others.
    pub(super) fn inline_barrier(&mut self, slot: Slot, value: Value, slow: clif::Block) {
        let is_root = self.make_root(slot);
        let holder =
            if is_root { self.constant(I64, RegionId::HEAP.base() as i64) } else { self.value(slot.1) };
        let (passed, doubtful) = (self.new_block(), self.cold_block());
        let tests_ages = tests_generations(self.layout.barrier) && !is_root;
        let within = if tests_ages { self.new_block() } else { passed };
        // In a program without areas, a new object is seldom immortal.
        let is_new = matches!(self.graph[value].op, Op::New(_) | Op::NewArray(_));
        let may_be_exempt = !is_new || self.layout.ancestry.is_some();
        let value = self.value(value);
        let difference = self.cursor.ins().bxor(holder, value);
        let limit = self.barrier_field(ThreadBarrier::SAME_REGION_LIMIT);
        let is_within = self.cursor.ins().icmp(IntCC::UnsignedLessThan, difference, limit);
        self.cursor.ins().brif(is_within, within, &[], doubtful, &[]);
        self.fill(doubtful, |this| {
            if may_be_exempt {
                let limit = this.barrier_field(ThreadBarrier::EXEMPT_LIMIT);
                let is_exempt = this.cursor.ins().icmp(IntCC::UnsignedLessThan, value, limit);
                this.leave_if(is_exempt, passed);
            }
            // A no-heap thread whose loads go unchecked may be refused even a store within one region.
            if this.layout.barrier.no_heap_checks != NoHeapChecks::Strict {
                return this.jump(slow, &[]);
            }
            // While the collector marks, a store within a region concerns it only if the value is white.
            let regions_differ = this.region(difference);
            let between_regions = this.ancestor_test(holder, value, passed, slow);
            this.leave_if(regions_differ, between_regions);
            let is_watched = this.is_watched(value);
            this.cursor.ins().brif(is_watched, slow, &[], within, &[]);
        });
        if tests_ages {
            self.switch_to(within);
            self.age_test(slot, value, passed, slow);
        }
        self.switch_to(passed);
    }

    fn tint(&mut self, object: clif::Value) -> clif::Value {
        self.cursor.ins().load(I8, TRUSTED, object, COLOUR_OFFSET as i32)
    }

    fn barrier_byte(&mut self, offset: usize) -> clif::Value {
        self.thread_field(I8, self.layout.thread.barrier + offset as i32)
    }

    /// Whether the collector wants to see a store of `value`, which is not null, wherever it goes.
    fn is_watched(&mut self, value: clif::Value) -> clif::Value {
        let tint = self.tint(value);
        if !tests_generations(self.layout.barrier) {
            let white = self.thread_field(I8, self.layout.thread.white);
            return self.cursor.ins().icmp(IntCC::Equal, tint, white);
        }
        let watched = self.barrier_byte(ThreadBarrier::WATCHED);
        self.bit(watched, tint)
    }

    /// The bit of `byte` that the low three bits of `index` name.
    fn bit(&mut self, byte: clif::Value, index: clif::Value) -> clif::Value {
        let shifted = self.cursor.ins().ushr(byte, index);
        self.cursor.ins().band_imm_u(shifted, 1)
    }

    fn is_young(&mut self, object: clif::Value) -> clif::Value {
        let (tint, young) = (self.tint(object), self.barrier_byte(ThreadBarrier::YOUNG));
        self.cursor.ins().icmp(IntCC::Equal, tint, young)
    }

    /// Ends the block. It goes to `slow` if a young `value` is for a slot of an older object that is not yet logged.
    fn age_test(
        &mut self,
        (access, holder, index): Slot,
        value: clif::Value,
        passed: clif::Block,
        slow: clif::Block,
    ) {
        let (older, younger, object) = (self.cold_block(), self.cold_block(), self.value(holder));
        let is_young = self.is_young(object);
        self.cursor.ins().brif(is_young, passed, &[], older, &[]);
        self.fill(older, |this| {
            let is_young = this.is_young(value);
            this.cursor.ins().brif(is_young, younger, &[], passed, &[]);
        });
        self.fill(younger, |this| {
            let slot = this.address(access, holder, index);
            let [word, byte] = [3, 6].map(|shift| this.cursor.ins().ushr_imm_u(slot, shift));
            let table = this.barrier_field(ThreadBarrier::WRITTEN);
            let address = this.cursor.ins().iadd(table, byte);
            let bits = this.cursor.ins().load(I8, TRUSTED, address, 0);
            let is_logged = this.bit(bits, word);
            this.cursor.ins().brif(is_logged, passed, &[], slow, &[]);
        });
    }

    /// A block that goes to `passed` if the value's scope is an ancestor of the holder's, and else to `slow`.
    fn ancestor_test(
        &mut self,
        holder: clif::Value,
        value: clif::Value,
        passed: clif::Block,
        slow: clif::Block,
    ) -> clif::Block {
        let Some(table) = self.layout.ancestry else { return slow };
        let block = self.cold_block();
        self.fill(block, |this| {
            let (table, regions) =
                (this.constant(I64, table as i64), [holder, value].map(|it| this.region(it)));
            let [inner, outer] = regions.map(|region| {
                let offset = this.cursor.ins().ishl_imm_u(region, i64::from(Ancestry::SHIFT));
                this.cursor.ins().iadd(table, offset)
            });
            let depth = this.cursor.ins().load(I64, TRUSTED, outer, Ancestry::DEPTH as i32);
            let index = this.cursor.ins().iadd(depth, depth);
            let entry = this.cursor.ins().iadd(inner, index);
            let ancestor = this.cursor.ins().uload16(I64, TRUSTED, entry, Ancestry::DISPLAY as i32);
            let is_outer = this.cursor.ins().icmp(IntCC::Equal, ancestor, regions[1]);
            this.cursor.ins().brif(is_outer, passed, &[], slow, &[]);
        });
        block
    }

    /// Goes on if no probe traps, and to `slow` if one does.
    pub(super) fn probe_barrier(&mut self, slot: Slot, value: Value, slow: clif::Block) {
        let may_be_null = !self.graph[value].stamp.non_null;
        let (holder, value) = (self.value(slot.1), self.value(value));
        self.probe_regions(holder, value, slow);
        if self.recipe() == Recipe::Probe(CollectorTest::Colours) {
            self.probe_colours(holder, value, may_be_null, slow);
        } else if tests_generations(self.layout.barrier) {
            let (passed, region) = (self.new_block(), self.region(value));
            let heap = self.constant(I64, RegionId::HEAP.index() as i64);
            let is_elsewhere = self.cursor.ins().icmp(IntCC::NotEqual, region, heap);
            self.leave_if(is_elsewhere, passed);
            let is_watched = self.is_watched(value);
            self.leave_if(is_watched, slow);
            self.age_test(slot, value, passed, slow);
            self.switch_to(passed);
        }
    }

    fn region(&mut self, object: clif::Value) -> clif::Value {
        self.cursor.ins().ushr_imm_u(object, i64::from(REGION_SHIFT))
    }

    fn probe_regions(&mut self, holder: clif::Value, value: clif::Value, slow: clif::Block) {
        let (row, column) = (self.region(value), self.region(holder));
        self.probe(ThreadBarrier::REGION_PROBES, (row, ROW_SHIFT), column, slow);
    }

    fn probe_colours(
        &mut self,
        holder: clif::Value,
        mut value: clif::Value,
        may_be_null: bool,
        slow: clif::Block,
    ) {
        if may_be_null {
            let stand_in = self.constant(I64, probe::null_stand_in().address() as i64);
            value = self.cursor.ins().select(value, value, stand_in);
        }
        let [row, column] = [holder, value].map(|object| {
            let colour = self.cursor.ins().uload8(I64, TRUSTED, object, COLOUR_OFFSET as i32);
            self.cursor.ins().band_imm_u(colour, 3)
        });
        self.probe(ThreadBarrier::COLOUR_PROBES, (row, COLOUR_ROW_SHIFT), column, slow);
    }

    /// Loads a byte from one page of a table. It is zero, unless the page is closed and the handler says so.
    fn probe(
        &mut self,
        table: usize,
        (row, row_shift): (clif::Value, u32),
        column: clif::Value,
        slow: clif::Block,
    ) {
        let table = self.barrier_field(table);
        let row = self.cursor.ins().ishl_imm_u(row, i64::from(row_shift));
        let column = self.cursor.ins().ishl_imm_u(column, i64::from(PAGE_SHIFT));
        let row = self.cursor.ins().iadd(table, row);
        let page = self.cursor.ins().iadd(row, column);
        let has_trapped = self.cursor.ins().atomic_load(I8, TRUSTED, page);
        self.leave_if(has_trapped, slow);
    }
}
