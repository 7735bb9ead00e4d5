//! Instructions that compiled code leaves to the VM, mostly because they had not been linked when it was made.

use smallvec::SmallVec;
use trestle_classlib::bytecode::{Insn, InvokeKind};
use trestle_runtime::class::Method;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::link::{self, Dispatch, FieldUse};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::frames::Frame;
use super::helpers::take_arguments;
use super::policy;
use crate::interpreter;

/// Links and runs one instruction of `method`, whose operands are in the thread's argument area.
///
/// # Safety
/// Compiled code has called for this, and has put them there.
pub unsafe fn run(t: &Thread, method: &Method, insn: usize) -> Result<Word> {
    let body = interpreter::body(method).expect("the method has been compiled");
    let mut slots = SmallVec::<[_; 8]>::new();
    body.for_each_operand(&body.insns[insn], |slot| slots.push(slot));
    let operands = take_arguments(t, slots.len());
    for (&slot, operand) in slots.iter().zip(&operands) {
        if body.references(insn).contains(slot) {
            // SAFETY: the caller's promise.
            unsafe { t.root(operand.reference()) };
        }
    }
    // SAFETY: the caller's promise.
    let result = unsafe { execute(t, method, body.insns[insn], body.bcis[insn], &operands) }?;
    if !matches!(body.insns[insn], Insn::NewMultiArray { .. }) {
        // SAFETY: the caller's promise.
        policy::ran_unlinked(t, &unsafe { Frame::calling(t) }.code.owner);
    }
    Ok(result)
}

/// Which kind of field access `insn` is, and its index in the constant pool.
pub fn field_use(insn: Insn) -> Option<(u16, FieldUse)> {
    match insn {
        Insn::GetField { index, .. } => Some((index, FieldUse::Get)),
        Insn::PutField { index, .. } => Some((index, FieldUse::Put)),
        Insn::GetStatic { index, .. } => Some((index, FieldUse::GetStatic)),
        Insn::PutStatic { index, .. } => Some((index, FieldUse::PutStatic)),
        _ => None,
    }
}

/// # Safety
/// The operands are those of the instruction, and are rooted.
unsafe fn execute(t: &Thread, method: &Method, insn: Insn, bci: u16, operands: &[Word]) -> Result<Word> {
    let class = |index| link::class(t, method.class(), index);
    // SAFETY: the caller's promise.
    let subject = || unsafe { Obj::held_elsewhere(operands[0].reference()) };
    if let Some((index, usage)) = field_use(insn) {
        let field = link::field(t, method, index, usage)?;
        let holder = match field.is_static() {
            true => field.class().initialise(t).map(|()| field.static_holder())?,
            false => t.non_null(subject())?,
        };
        return match usage {
            FieldUse::Get | FieldUse::GetStatic => field.read(t, holder),
            _ => field.write(t, holder, operands[operands.len() - 1]).map(|()| Word::ZERO),
        };
    }
    Ok(match insn {
        // SAFETY: the caller's promise.
        Insn::Invoke { how, index, .. } => unsafe { invoke(t, method, (how, index, bci), operands) }?,
        Insn::Ldc { index, .. } => link::constant(t, method.class(), index)?,
        Insn::New { index, .. } => t.instantiate(class(index)?, Exception::Instantiation)?.into_word(),
        Insn::NewObjectArray { index, .. } => {
            t.new_array(class(index)?.array_class(t)?, operands[0].int())?.into_word()
        }
        Insn::NewMultiArray { index, .. } => {
            let lengths: SmallVec<[i32; 4]> = operands.iter().map(|length| length.int()).collect();
            t.new_multi_array(class(index)?, &lengths)?.into_word()
        }
        Insn::InstanceOf { index, .. } | Insn::CheckCast { index, .. } => {
            // For null the class is not even resolved.
            let Some(object) = subject() else { return Ok(Word::ZERO) };
            let wanted = class(index)?;
            if matches!(insn, Insn::CheckCast { .. }) && !object.is_instance_of(wanted) {
                return Err(t.throw(Exception::ClassCast, object.class().explain_failed_cast(wanted)));
            }
            object.is_instance_of(wanted).into_word()
        }
        _ => unreachable!("{insn:?} needs no linking"),
    })
}

/// # Safety
/// As for [`execute`].
unsafe fn invoke(
    t: &Thread,
    caller: &Method,
    (how, index, bci): (InvokeKind, u16, u16),
    operands: &[Word],
) -> Result<Word> {
    let call = link::call(t, caller, how, index, bci.into())?;
    if call.dispatch == Dispatch::Static {
        call.method.class().initialise(t)?;
    }
    let target = match call.has_receiver {
        true => {
            // SAFETY: the caller's promise.
            call.target(t, t.non_null(unsafe { Obj::held_elsewhere(operands[0].reference()) })?.class())?
        }
        false => call.method,
    };
    let appendix = (!call.appendix.is_null()).then(|| call.appendix.into_word());
    let arguments: SmallVec<[Word; 8]> = operands.iter().copied().chain(appendix).collect();
    interpreter::invoke(t, target, &arguments)
}
