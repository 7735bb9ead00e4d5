//! Where a method may be interrupted asynchronously: anywhere outside its `synchronized` blocks.

use trestle_classlib::bytecode::{BlockId, Body, Insn};
use trestle_runtime::class::Method;

use crate::settings::installed;

/// For each instruction of a method that can be interrupted, whether it can be just before that one.
pub(super) fn points(method: &Method, body: &Body) -> Option<Box<[bool]>> {
    (installed().library.is_interruptible(method) && !method.is_synchronized()).then(|| unlocked(body))
}

/// Which instructions run with none of the method's monitors held.
fn unlocked(body: &Body) -> Box<[bool]> {
    let mut unlocked = vec![false; body.insns.len()];
    let mut seen = vec![false; body.blocks.len()];
    let mut work = vec![(BlockId::ENTRY, 0i32)];
    while let Some((block, mut held)) = work.pop() {
        if std::mem::replace(&mut seen[block.index()], true) {
            continue;
        }
        for handler in body.handlers(block) {
            work.push((handler.target, held));
            if handler.class.is_none() {
                break;
            }
        }
        for insn in body.block(block).insns() {
            unlocked[insn] = held == 0;
            held += match body.insns[insn] {
                Insn::MonitorEnter { .. } => 1,
                Insn::MonitorExit { .. } => -1,
                _ => 0,
            };
        }
        body.for_each_successor(block, |next| work.push((next, held)));
    }
    unlocked.into()
}
