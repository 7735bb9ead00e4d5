//! What `-XX:+CountBarriers` counts in the interpreter: bytecodes, and the reference stores among them.
//!
//! An instruction of a [`Body`] stands for several bytecodes, since loads and stores of locals are folded
//! into it. Each is given the weight of the bytecodes since the one before.

use trestle_barriers::counters::Event;
use trestle_classlib::bytecode::{self, Body, Element, Insn, Kind};

/// For each instruction, how many bytecodes running it stands for.
pub(super) struct Census(Box<[u16]>);

impl Census {
    /// Weighs the instructions of `body`, which was made from `code`.
    pub fn of(code: &[u8], body: &Body) -> Self {
        let starts: Vec<u32> = bytecode::instructions(code).flatten().map(|(bci, _)| bci).collect();
        let before = |bci: u16| starts.partition_point(|&start| start < bci.into());
        let mut weights = vec![0; body.insns.len()];
        for block in &body.blocks {
            let mut counted = before(block.bci);
            for insn in block.insns() {
                let falls_through = block.next.filter(|_| insn + 1 == block.end as usize);
                let end =
                    falls_through.map_or(before(body.bcis[insn]) + 1, |next| before(body.block(next).bci));
                weights[insn] = end.saturating_sub(counted) as u16;
                counted = counted.max(end);
            }
        }
        Self(weights.into())
    }

    /// Counts an instruction that is about to run.
    pub fn count(&self, body: &Body, insn: usize) {
        Event::Bytecode.add(self.0[insn].into());
        match body.insns[insn] {
            Insn::PutField { kind: Kind::Reference, .. } => Event::PutField.add(1),
            Insn::PutStatic { kind: Kind::Reference, .. } => Event::PutStatic.add(1),
            Insn::ArrayStore { element: Element::Reference, .. } => Event::ArrayStore.add(1),
            _ => {}
        }
    }
}
