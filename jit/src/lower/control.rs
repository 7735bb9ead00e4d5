//! Blocks, edges, branches and switches.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, JumpTableData, TrapCode};
use smallvec::SmallVec;

use super::save_area::SaveArea;
use super::{Lowering, clif_type};
use crate::ir::{Block, Edge, End, Op, Value};

/// A block is cold if it runs less than this share as often as the method or loop that it is in.
const COLD_SHARE: f32 = 0.01;
/// The fewest cases that get a table of jumps.
const MIN_TABLE_CASES: usize = 4;
/// The most entries that such a table may have for each case.
const MAX_TABLE_SPARSENESS: i64 = 6;

/// The code of the trap that follows a call which does not come back.
pub const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

impl Lowering<'_> {
    /// Makes a Cranelift block for each of the graph's, and the function's parameters.
    pub(super) fn create_blocks(&mut self) {
        let mut surroundings = vec![1.0f32; self.graph.block_count()];
        for cycle in self.loops.innermost_first() {
            let frequency = self.graph[cycle.header].frequency;
            cycle
                .blocks
                .iter()
                .for_each(|block| surroundings[block.index()] = surroundings[block.index()].max(frequency));
        }
        for &block in &self.cfg.order {
            let is_rare = self.graph[block].frequency < COLD_SHARE * surroundings[block.index()];
            let target = if is_rare && block != Block::ENTRY { self.cold_block() } else { self.new_block() };
            self.blocks[block.index()] = Some(target);
            if block == Block::ENTRY {
                self.switch_to(target);
                self.receive_arguments(target);
                continue;
            }
            for &parameter in &self.graph[block].parameters {
                let ty = clif_type(self.graph[parameter].kind);
                self.values[parameter.index()] = Some(self.cursor.func.dfg.append_block_param(target, ty));
            }
        }
    }

    fn target(&self, block: Block) -> clif::Block {
        self.blocks[block.index()].expect("every block that can be reached was made")
    }

    /// Starts a block, with what the save area holds on every edge into it.
    pub(super) fn enter(&mut self, block: Block) {
        let target = self.target(block);
        self.switch_to(target);
        self.is_cold = self.cursor.func.layout.is_cold(target);
        let sources = self.cfg.predecessors(block).iter();
        let mut areas = sources.filter_map(|(source, _)| self.saved_after[source.index()].as_ref());
        self.saved = areas.next().cloned().unwrap_or_default();
        areas.for_each(|other| self.saved.intersect(other));
        if self.cfg.has_back_edge(block) {
            // What is live at the header of a natural loop is live all through it, and so keeps its place.
            match self.loops.headed_by(self.cfg, block) {
                Some(_) => self.saved.retain(self.liveness.before(block)),
                None => self.saved = SaveArea::default(),
            }
        }
    }

    /// Ends a block.
    pub(super) fn leave(&mut self, block: Block) {
        let data = &self.graph[block];
        match &data.end {
            End::Jump | End::Try(_) => {
                self.save_before_loop(block, data.edges[0].target);
                self.take(&data.edges[0]);
            }
            &End::Branch(condition) => {
                let [yes, no] = [0, 1].map(|number| self.edge_block(&data.edges[number]));
                self.branch(condition, yes, no);
            }
            End::Switch(key, cases) => {
                let targets: Vec<_> = data.edges.iter().map(|edge| self.edge_block(edge)).collect();
                let key = self.value(*key);
                self.switch(key, cases, &targets);
            }
            &End::Return(result) => {
                let word = self.word(result);
                self.cursor.ins().return_(&[word]);
            }
            End::Unreachable => {
                let has_ended = data
                    .nodes
                    .last()
                    .is_some_and(|&last| matches!(self.graph[last].op, Op::Deopt | Op::Unwind));
                if !has_ended {
                    self.cursor.ins().trap(UNREACHABLE);
                }
            }
        }
        self.saved_after[block.index()] = Some(std::mem::take(&mut self.saved));
    }

    /// Saves, once, the references that the calls of a loop would otherwise save in every iteration.
    fn save_before_loop(&mut self, block: Block, target: Block) {
        let enters_loop =
            matches!(self.graph[block].end, End::Jump) && self.cfg.rank(target) > self.cfg.rank(block);
        if enters_loop && self.loops.headed_by(self.cfg, target).is_some_and(|cycle| cycle.has_calls) {
            let live = self.liveness.before(target).to_vec();
            self.save(&live);
        }
    }

    fn take(&mut self, edge: &Edge) {
        let args: SmallVec<[clif::Value; 8]> = edge.args.iter().map(|&arg| self.value(arg)).collect();
        self.jump(self.target(edge.target), &args);
    }

    /// A block with no parameters that takes `edge`.
    fn edge_block(&mut self, edge: &Edge) -> clif::Block {
        let target = self.target(edge.target);
        if edge.args.is_empty() {
            return target;
        }
        let block =
            if self.cursor.func.layout.is_cold(target) { self.cold_block() } else { self.new_block() };
        self.fill(block, |this| this.take(edge));
        block
    }

    /// The block that the unwinder enters to take `edge`.
    pub(super) fn landing_pad(&mut self, edge: &Edge) -> clif::Block {
        let block = self.cold_block();
        self.fill(block, |this| this.take(edge));
        block
    }

    /// Ends the current Cranelift block with a branch on whether `condition` is not zero.
    pub(super) fn branch(&mut self, condition: Value, yes: clif::Block, no: clif::Block) {
        if self.deferred_test.take_if(|test| *test == condition).is_some() {
            return self.type_test(condition, yes, no);
        }
        let flag = self.condition(condition);
        self.cursor.ins().brif(flag, yes, &[], no, &[]);
    }

    /// Whether the node at `place` is a type test whose only use is the check or branch right after it.
    pub(super) fn is_only_tested(&self, block: Block, place: usize) -> bool {
        let data = &self.graph[block];
        let test = data.nodes[place];
        let is_tested_next = || match data.nodes.get(place + 1).map(|&next| &self.graph[next]) {
            Some(next) => matches!(next.op, Op::Check { .. }) && next.args[0] == test,
            None => matches!(data.end, End::Branch(condition) if condition == test),
        };
        matches!(self.graph[test].op, Op::InstanceOf(..) | Op::Fits)
            && self.uses[test.index()] == 1
            && is_tested_next()
    }

    /// Bisects the cases until they are few, or dense enough for a table. The first target is the default.
    fn switch(&mut self, key: clif::Value, cases: &[(i32, u32)], targets: &[clif::Block]) {
        if cases.len() < MIN_TABLE_CASES {
            for &(case, edge) in cases {
                let matches = self.cursor.ins().icmp_imm_s(IntCC::Equal, key, i64::from(case));
                self.leave_if(matches, targets[edge as usize]);
            }
            return self.jump(targets[0], &[]);
        }
        let (lowest, highest) = (i64::from(cases[0].0), i64::from(cases[cases.len() - 1].0));
        if highest - lowest >= MAX_TABLE_SPARSENESS * cases.len() as i64 {
            let (below, above) = cases.split_at(cases.len() / 2);
            let is_above =
                self.cursor.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, key, i64::from(above[0].0));
            let upper_half = self.new_block();
            self.fill(upper_half, |this| this.switch(key, above, targets));
            self.leave_if(is_above, upper_half);
            return self.switch(key, below, targets);
        }
        let calls: Vec<_> =
            targets.iter().map(|&target| self.cursor.func.dfg.block_call(target, &[])).collect();
        let mut entries = vec![calls[0]; (highest - lowest + 1) as usize];
        cases
            .iter()
            .for_each(|&(case, edge)| entries[(i64::from(case) - lowest) as usize] = calls[edge as usize]);
        let table = self.cursor.func.create_jump_table(JumpTableData::new(calls[0], &entries));
        let first = self.constant(clif::types::I32, lowest);
        let index = self.cursor.ins().isub(key, first);
        self.cursor.ins().br_table(index, table);
    }
}
