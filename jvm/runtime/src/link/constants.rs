//! The values of loadable constants (JVMS 5.1, 5.4.3.5).

use trestle_classlib::classfile::{Constant, ReferenceKind, Tag};
use trestle_classlib::descriptor::{FieldDescriptor, MethodDescriptor};
use trestle_classlib::mutf8::Mutf8;

use super::classes::bad_constant;
use super::{cache, class, dynamic, peek_class};
use crate::access::check_class_access;
use crate::class::{Class, Resolved, Site};
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::strings;
use crate::known;
use crate::known::method_handle_natives as natives;
use crate::thread::Thread;
use crate::value::{IntoWord, Word, args};

/// What `ldc` pushes. If it is an object, `from` keeps it alive.
pub fn constant(t: &Thread, from: &Class, index: u16) -> Result<Word> {
    let entry = from.file().pool.get(index).ok_or_else(|| bad_constant(t, from, index))?;
    if let Some(number) = number(entry) {
        return Ok(number);
    }
    if let Constant::Class(_) = entry {
        return class(t, from, index).map(IntoWord::into_word);
    }
    let resolved = cache::once(t, from, Site::Constant(index), |t| {
        let object = match entry {
            Constant::String(text) if from.is_permanent => {
                t.in_immortal_memory(|| strings::intern_literal(t, text))?
            }
            Constant::String(text) => strings::intern_name(t, text)?,
            Constant::MethodType(descriptor) => method_type(t, from, descriptor)?,
            Constant::MethodHandle(kind, member) => method_handle(t, from, kind, member)?,
            Constant::Dynamic(site) => {
                return dynamic::compute_constant(t, from, index, site).map(Resolved::Value);
            }
            _ => return Err(bad_constant(t, from, index)),
        };
        from.retain(t, object.raw())?;
        Ok(Resolved::Value(object.into_word()))
    })?;
    match resolved {
        Resolved::Value(value) => Ok(value),
        _ => Err(bad_constant(t, from, index)),
    }
}

/// Like [`constant`], if that needs neither Java code nor a new object.
pub fn peek_constant(from: &Class, index: u16) -> Option<Word> {
    match (from.file().pool.get(index)?, from.resolutions.get(Site::Constant(index))) {
        (Constant::Class(_), _) => peek_class(from, index).map(IntoWord::into_word),
        (_, Some(Resolved::Value(value))) => Some(value),
        (entry, _) => number(entry),
    }
}

fn number(entry: Constant) -> Option<Word> {
    match entry {
        Constant::Integer(value) => Some(value.into_word()),
        Constant::Float(value) => Some(value.into_word()),
        Constant::Long(value) => Some(value.into_word()),
        Constant::Double(value) => Some(value.into_word()),
        _ => None,
    }
}

/// The `MethodType` for a descriptor, whose classes are loaded as `from` sees them.
pub fn method_type<'t>(t: &'t Thread, from: &Class, descriptor: &Mutf8) -> Result<Obj<'t>> {
    let descriptor = MethodDescriptor(descriptor);
    let parameters =
        descriptor.parameters().map(|it| accessible_type(t, from, it)).collect::<Result<Vec<_>>>()?;
    let result = accessible_type(t, from, descriptor.result())?;
    natives::FIND_METHOD_TYPE
        .call(t, args![result, t.new_object_array(known::class::CLASS.get(t), &parameters)?])
}

fn accessible_type<'a>(t: &Thread, from: &'a Class, descriptor: FieldDescriptor) -> Result<&'a Class> {
    let class = from.loader().resolve_type(t, descriptor)?;
    check_class_access(from, class).map(|()| class).map_err(|refusal| refusal.throw(t))
}

fn method_handle<'t>(t: &'t Thread, from: &Class, kind: ReferenceKind, index: u16) -> Result<Obj<'t>> {
    let member = from.file().pool.member(index).ok_or_else(|| bad_constant(t, from, index))?;
    let named = class(t, from, member.class_index)?;
    let ty = if kind.is_field() {
        from.loader().resolve_type(t, FieldDescriptor(member.descriptor))?.mirror_object()
    } else if named.is_interface() == (member.tag == Tag::InterfaceMethod) {
        method_type(t, from, member.descriptor)?
    } else {
        let message = format_args!(
            "Inconsistent constant pool data in classfile for class {from}: {named}.{}",
            member.name
        );
        return Err(t.throw(Exception::IncompatibleClassChange, message));
    };
    let name = strings::intern_name(t, member.name)?;
    natives::LINK_METHOD_HANDLE.call(t, args![from, kind as i32, named, name, ty])
}
