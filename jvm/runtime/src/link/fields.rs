//! Resolves references to fields (JVMS 5.4.3.2), and checks what an instruction does with one.

use trestle_classlib::mutf8::Mutf8;

use super::cache;
use super::classes::{bad_constant, class, peek_class};
use crate::access::MemberUse;
use crate::class::{Class, Field, Method, Resolved, Site};
use crate::exception::{Exception, Refusal, Result};
use crate::loading::constrain_types;
use crate::thread::Thread;

/// What an instruction does with a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldUse {
    /// `getfield`
    Get,
    /// `putfield`
    Put,
    /// `getstatic`
    GetStatic,
    /// `putstatic`
    PutStatic,
}

/// The field that an instruction of `method` names.
pub fn field<'a>(t: &Thread, method: &'a Method, index: u16, usage: FieldUse) -> Result<&'a Field> {
    let from = method.class();
    let resolved = cache::once(t, from, Site::Constant(index), |t| {
        let member = from.file().pool.member(index).ok_or_else(|| bad_constant(t, from, index))?;
        let named = class(t, from, member.class_index)?;
        resolve_field(t, Some(from), named, member.name, member.descriptor).map(Resolved::Field)
    })?;
    let Resolved::Field(field) = resolved else { return Err(bad_constant(t, from, index)) };
    check_use(method, field, usage).map_err(|refusal| refusal.throw(t))?;
    Ok(field)
}

/// Like [`field`], if that needs no loading and succeeds.
pub fn peek_field(method: &Method, index: u16, usage: FieldUse) -> Option<&Field> {
    let from = method.class();
    let field = match from.resolutions.get(Site::Constant(index)) {
        Some(Resolved::Field(field)) => field,
        Some(_) => return None,
        None => {
            let member = from.file().pool.member(index)?;
            let named = peek_class(from, member.class_index)?;
            let field = named.find_field(member.name, member.descriptor)?;
            check_link(use_of(from, named, field), field).ok().map(|()| field)?
        }
    };
    check_use(method, field, usage).ok().map(|()| field)
}

/// Finds a field by name, with the checks that apply to `from` if that is given.
pub fn resolve_field<'a>(
    t: &Thread,
    from: Option<&'a Class>,
    named: &'a Class,
    name: &Mutf8,
    descriptor: &Mutf8,
) -> Result<&'a Field> {
    let field = named.find_field(name, descriptor).ok_or_else(|| t.throw(Exception::NoSuchField, name))?;
    if let Some(from) = from {
        let usage = use_of(from, named, field);
        usage.load_nest_hosts(t)?;
        check_link(usage, field).map_err(|refusal| refusal.throw(t))?;
    }
    Ok(field)
}

fn use_of<'a>(from: &'a Class, named: &'a Class, field: &'a Field) -> MemberUse<'a> {
    MemberUse { from, named, declaring: field.class(), access: field.access }
}

fn check_link(usage: MemberUse, field: &Field) -> std::result::Result<(), Refusal> {
    usage.check(format_args!("field {field}"))?;
    constrain_types(
        [field.descriptor()],
        usage.from,
        field.class(),
        format_args!("resolving field \"{}\"", field.name()),
    )
}

fn check_use(method: &Method, field: &Field, usage: FieldUse) -> std::result::Result<(), Refusal> {
    let is_static = matches!(usage, FieldUse::GetStatic | FieldUse::PutStatic);
    let (sort, initialiser) = if is_static { ("static", "<clinit>") } else { ("non-static", "<init>") };
    if field.is_static() != is_static {
        return Err(Exception::IncompatibleClassChange.because(format_args!("Expected {sort} field {field}")));
    }
    if !field.access.is_final() || matches!(usage, FieldUse::Get | FieldUse::GetStatic) {
        return Ok(());
    }
    let from = method.class();
    let culprit = if from != field.class() {
        format!("class ({from}) than the field's declaring class")
    } else if method.name() != initialiser && !from.has_lax_finals() {
        format!("method ({}) than the initializer method {initialiser} ", method.name())
    } else {
        return Ok(());
    };
    Err(Exception::IllegalAccess
        .because(format_args!("Update to {sort} final field {field} attempted from a different {culprit}")))
}
