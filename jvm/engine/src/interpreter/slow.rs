//! The whole meaning of each instruction that can fail, block or need linking.
//!
//! The machine comes here before it has changed anything. Where it can, a step quickens its op on the way.

use smallvec::SmallVec;
use trestle_classlib::bytecode::{Insn, Slot};
use trestle_runtime::class::{Class, Field};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::link::{self, FieldUse};
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::call;
use super::dispatch::Opcode;
use super::driver::Next;
use super::frames::Frame;
use super::op::Op;
use super::translate::Access;

/// Runs the instruction that `frame` is at.
pub fn step(t: &Thread, frame: Frame) -> Result<Next> {
    let (code, index) = (frame.code(), frame.insn());
    let (insn, op) = (code.body.insns[index], &code.ops[index]);
    if let Insn::Invoke { how, index, args, .. } = insn {
        return call::invoke(t, frame, how, index, args);
    }
    match (Slow { t, frame, op }).run(insn)? {
        Some(result) => frame.complete(result),
        None => frame.advance(),
    }
    Ok(Next::Execute)
}

#[derive(Clone, Copy)]
struct Slow<'t> {
    t: &'t Thread,
    frame: Frame<'t>,
    op: &'t Op,
}

impl<'t> Slow<'t> {
    fn run(self, insn: Insn) -> Result<Option<Word>> {
        let Slow { t, frame, op } = self;
        let int = |slot| frame.get(slot).int();
        let result = match insn {
            Insn::Ldc { index, .. } => {
                let value = link::constant(t, frame.method().class(), index)?;
                op.quicken(Opcode::Const, 0, value.0);
                value
            }
            Insn::Binary { .. } => return Err(t.throw(Exception::Arithmetic, "/ by zero")),
            Insn::Throw { exception } => return Err(t.throw_object(self.object(exception)?.raw())),

            Insn::ArrayLength { array, .. } => self.object(array)?.len(t).into_word(),
            Insn::ArrayLoad { array, at, .. } => self.object(array)?.read_element(t, int(at))?,
            Insn::ArrayStore { array, at, value, .. } => {
                return self.object(array)?.write_element(t, int(at), frame.get(value)).map(|()| None);
            }
            Insn::GetField { index, object, .. } => {
                self.field(index, FieldUse::Get)?.read(t, self.object(object)?)?
            }
            Insn::PutField { index, object, value, .. } => {
                let field = self.field(index, FieldUse::Put)?;
                return field.write(t, self.object(object)?, frame.get(value)).map(|()| None);
            }
            Insn::GetStatic { index, .. } => {
                let field = self.field(index, FieldUse::GetStatic)?;
                field.read(t, field.static_holder())?
            }
            Insn::PutStatic { index, value, .. } => {
                let field = self.field(index, FieldUse::PutStatic)?;
                return field.write(t, field.static_holder(), frame.get(value)).map(|()| None);
            }

            Insn::New { index, .. } => {
                let class = self.class(index)?;
                let object = t.instantiate(class, Exception::Instantiation)?;
                if class.is_initialised() {
                    self.quicken(Opcode::New, class);
                }
                object.into_word()
            }
            Insn::NewArray { element, length, .. } => t
                .new_array(self.quicken(Opcode::NewArray, Class::primitive_array(element.ty())), int(length))?
                .into_word(),
            Insn::NewObjectArray { index, length, .. } => {
                let class = self.class(index)?.array_class(t)?;
                t.new_array(self.quicken(Opcode::NewArray, class), int(length))?.into_word()
            }
            Insn::NewMultiArray { index, lengths, .. } => {
                let lengths: SmallVec<[i32; 4]> =
                    frame.code().body.operands(lengths).iter().copied().map(int).collect();
                t.new_multi_array(self.class(index)?, &lengths)?.into_word()
            }
            Insn::InstanceOf { index, object, .. } => {
                let tested = self.tested(Opcode::InstanceOf, index, object)?;
                tested.is_some_and(|(object, class)| object.is_instance_of(class)).into_word()
            }
            Insn::CheckCast { index, object } => {
                return match self.tested(Opcode::CheckCast, index, object)? {
                    Some((object, class)) if !object.is_instance_of(class) => {
                        Err(t.throw(Exception::ClassCast, object.class().explain_failed_cast(class)))
                    }
                    _ => Ok(None),
                };
            }
            Insn::MonitorEnter { object } => {
                return sync::enter(t, self.object(object)?).map(|()| None);
            }
            Insn::MonitorExit { object } => return sync::exit(t, self.object(object)?).map(|()| None),
            other => unreachable!("{other:?} has no slow path"),
        };
        Ok(Some(result))
    }

    /// The object in a slot, or `NullPointerException`.
    fn object(self, slot: Slot) -> Result<Obj<'t>> {
        // SAFETY: the instruction reads the slot as an object.
        self.t.non_null(unsafe { self.frame.object(slot) })
    }

    fn class(self, index: u16) -> Result<&'t Class> {
        link::class(self.t, self.frame.method().class(), index)
    }

    fn quicken(self, opcode: Opcode, class: &'t Class) -> &'t Class {
        self.op.quicken(opcode, 0, class.hub().address().into());
        class
    }

    /// The object and the class of a type test. For null the class is not even resolved.
    fn tested(self, opcode: Opcode, index: u16, slot: Slot) -> Result<Option<(Obj<'t>, &'t Class)>> {
        // SAFETY: the instruction reads the slot as an object.
        let object = unsafe { self.frame.object(slot) };
        object.map(|object| Ok((object, self.quicken(opcode, self.class(index)?)))).transpose()
    }

    /// Links a field and initialises its class. An access stays slow until that is complete, so that other
    /// threads wait for it.
    fn field(self, index: u16, usage: FieldUse) -> Result<&'t Field> {
        let field = link::field(self.t, self.frame.method(), index, usage)?;
        let (access, holder) = if field.is_static() {
            field.class().initialise(self.t)?;
            (Access::Static, field.static_holder().into_word())
        } else {
            (Access::Field, Word::ZERO)
        };
        let opcode = match usage {
            FieldUse::Get | FieldUse::GetStatic => access.get(field.ty),
            _ if field.is_volatile() => access.put_volatile(field.ty),
            _ => access.put(field.ty),
        };
        if field.offset <= Op::LARGEST_NUMBER && (!field.is_static() || field.class().is_initialised()) {
            self.op.quicken(opcode, field.offset, holder.0);
        }
        Ok(field)
    }
}
