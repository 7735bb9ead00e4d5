//! The ids of methods and fields, and the reading and writing of fields.

use trestle_runtime::class::{Class, Field, Signature};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::FromWord;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::{FieldId, Id, MethodId, Text};
use crate::outgoing::from_c;
use crate::settings::installed;

pub fn method_id<'t, const STATIC: bool>(
    t: &Thread,
    class: &'t Class,
    name: Text,
    ty: Text,
) -> Result<MethodId<'t>> {
    class.initialise(t)?;
    let (name, descriptor) = (name.or_empty(), ty.or_empty());
    let method = class.find_method(Signature::new(name, descriptor));
    method
        .filter(|method| {
            method.is_static() == STATIC && (!method.is_initialiser() || method.class() == class)
        })
        .map(Id)
        .ok_or_else(|| t.throw(Exception::NoSuchMethod, name))
}

pub fn field_id<'t, const STATIC: bool>(
    t: &Thread,
    class: &'t Class,
    name: Text,
    ty: Text,
) -> Result<FieldId<'t>> {
    class.initialise(t)?;
    let field = class.find_field(name.or_empty(), ty.or_empty()).filter(|field| field.is_static() == STATIC);
    field.map(Id).ok_or_else(|| t.throw(Exception::NoSuchField, name.or_empty()))
}

pub fn from_reflected_method<'t>(t: &'t Thread, executable: Obj<'t>) -> Result<MethodId<'t>> {
    let method = t.non_null(installed().reflection.method_of(t, executable))?;
    method.class().initialise(t).map(|()| Id(method))
}

pub fn from_reflected_field<'t>(t: &'t Thread, reflected: Obj<'t>) -> Result<FieldId<'t>> {
    let field = t.non_null(installed().reflection.field_of(t, reflected))?;
    field.class().initialise(t).map(|()| Id(field))
}

pub fn to_reflected_method<'t>(t: &'t Thread, _class: Word, Id(method): MethodId) -> Result<Obj<'t>> {
    installed().reflection.reflect_method(t, method)
}

pub fn to_reflected_field<'t>(t: &'t Thread, _class: Word, Id(field): FieldId) -> Result<Obj<'t>> {
    installed().reflection.reflect_field(t, field)
}

pub fn get<'t, R: FromWord<'t>>(t: &'t Thread, target: Obj, Id(field): FieldId) -> Result<R> {
    // SAFETY: native code calls the function for the field's type.
    unsafe { R::from_word(t, field.read(t, holder(field, target))?) }
}

pub fn set(t: &Thread, target: Obj, Id(field): FieldId, value: Word) -> Result<()> {
    field.write(t, holder(field, target), from_c(t, field.ty, value.0))
}

/// For a static field, native code passes its class as the target.
fn holder<'t>(field: &'t Field, target: Obj<'t>) -> Obj<'t> {
    if field.is_static() { field.static_holder() } else { target }
}
