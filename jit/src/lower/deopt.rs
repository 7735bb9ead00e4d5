//! Leaving for the interpreter. The code saves the values of the node's state, and the VM does the rest from
//! the description that is made here. When the interpreter has finished the method, the code returns its result.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;

use super::Lowering;
use crate::abi::Helper;
use crate::code::{Deopt, ObjectPlan, Source};
use crate::ir::{Op, Value};

impl Lowering<'_> {
    /// Ends the current Cranelift block with a deopt at the current node's state.
    pub(super) fn deopt(&mut self) {
        let graph = self.graph;
        let state = graph[self.node].state.as_deref().expect("a deopt has a state");

        // The state's values and those of the virtual objects in it; of these, one description for each identity.
        let (mut saved, mut virtuals) = (Vec::new(), Vec::new());
        let mut pending = state.values.clone();
        while let Some(value) = pending.pop() {
            match &graph[value].op {
                Op::Constant(_) => self.objects.extend(graph.object(value)),
                Op::Virtual(object) if virtuals.iter().any(|&(_, known, _)| known == object.identity) => {}
                Op::Virtual(object) => {
                    virtuals.push((value, object.identity, object));
                    pending.extend(&graph[value].args);
                }
                _ => saved.push(value),
            }
        }
        saved.sort_unstable();
        saved.dedup();
        let words = self.save_aside(&saved);

        let source = |value: Value| match &graph[value].op {
            &Op::Constant(bits) => Source::Constant(bits),
            Op::Virtual(object) => {
                let index = virtuals.iter().position(|&(_, known, _)| known == object.identity);
                Source::Object(index.expect("every identity was noted") as u16)
            }
            _ => Source::Saved(
                words[saved.binary_search(&value).expect("every value was saved")],
                graph[value].kind,
            ),
        };
        let is_set = |value: Value| graph.bits(value) != Some(0);
        let slots =
            state.slots.iter().zip(&state.values).filter(|&(slot, &value)| slot.is_none() || is_set(value));
        let objects = virtuals.iter().map(|&(description, _, object)| {
            let fields =
                object.fields.iter().zip(&graph[description].args).filter(|&(_, &value)| is_set(value));
            let fields = fields.map(|(&(offset, ty), &value)| (offset, ty, source(value))).collect();
            ObjectPlan { class: object.class, length: object.length, fields }
        });
        let deopt = Deopt {
            reason: state.reason,
            values: slots.map(|(&slot, &value)| (slot, source(value))).collect(),
            objects: objects.collect(),
        };

        let result = self.call_helper(Helper::Deopt, &[], &[]);
        self.draft.set_deopt(deopt);
        let block = self.deopt_return.unwrap_or_else(|| {
            let block = self.cold_block();
            let result = self.cursor.func.dfg.append_block_param(block, I64);
            self.fill(block, |this| _ = this.cursor.ins().return_(&[result]));
            block
        });
        self.deopt_return = Some(block);
        self.jump(block, &[result]);
    }
}
