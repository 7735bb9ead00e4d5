//! The symbolic reference of an instruction, for those who resolve it without executing it.

use trestle_classlib::bytecode::{Body, Insn, InvokeKind};

use super::FieldUse;
use crate::class::{Method, Resolved, Site};
use crate::exception::Result;
use crate::thread::Thread;

/// What one instruction refers to in the constant pool.
#[derive(Clone, Copy)]
pub struct Reference<'a> {
    method: &'a Method,
    index: u16,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Constant,
    Field(FieldUse),
    Call { how: InvokeKind, bci: u32 },
}

impl<'a> Reference<'a> {
    /// The reference of instruction `insn` of a method's body, if there is such an instruction and it has one.
    pub fn of(method: &'a Method, body: &Body, insn: u32) -> Option<Self> {
        let (index, kind) = match *body.insns.get(insn as usize)? {
            Insn::GetField { index, .. } => (index, Kind::Field(FieldUse::Get)),
            Insn::PutField { index, .. } => (index, Kind::Field(FieldUse::Put)),
            Insn::GetStatic { index, .. } => (index, Kind::Field(FieldUse::GetStatic)),
            Insn::PutStatic { index, .. } => (index, Kind::Field(FieldUse::PutStatic)),
            Insn::Invoke { index, how, .. } => {
                (index, Kind::Call { how, bci: body.bcis[insn as usize].into() })
            }
            Insn::Ldc { index, .. }
            | Insn::New { index, .. }
            | Insn::NewObjectArray { index, .. }
            | Insn::NewMultiArray { index, .. }
            | Insn::CheckCast { index, .. }
            | Insn::InstanceOf { index, .. } => (index, Kind::Constant),
            _ => return None,
        };
        Some(Reference { method, index, kind })
    }

    /// Whether it has been resolved, with success.
    pub fn is_resolved(self) -> bool {
        let site = match self.kind {
            Kind::Call { how: InvokeKind::Dynamic, bci } => {
                Site::Instruction { method: self.method.index, bci }
            }
            _ => Site::Constant(self.index),
        };
        self.method.class().resolutions.get(site).is_some_and(|it| !matches!(it, Resolved::Failed(_)))
    }

    /// Resolves it.
    pub fn resolve(self, t: &Thread) -> Result<()> {
        match self.kind {
            Kind::Constant => super::constant(t, self.method.class(), self.index).map(drop),
            Kind::Field(usage) => super::field(t, self.method, self.index, usage).map(drop),
            Kind::Call { how, bci } => super::call(t, self.method, how, self.index, bci).map(drop),
        }
    }
}
