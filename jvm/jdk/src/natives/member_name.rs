//! `MethodHandleNatives`: ties a `MemberName` to the method or field that it names.
//!
//! A resolved name holds the address of its `Method` or `Field`, and its flags say which. Its `clazz` is the
//! declaring class or a subclass, and so keeps the target loaded.

use std::ptr;

use trestle_classlib::bytecode::InvokeKind;
use trestle_classlib::classfile::{Access, ReferenceKind};
use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::class::{Class, Field, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::{Order, boxing, strings};
use trestle_runtime::link::{self, Dispatch, needs_adapter};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::reflection;
use crate::known;
use crate::known::member_name::{self, TARGET};
use crate::known::{call_site, method_type};

/// The flags of a member name, above its modifiers.
const IS_METHOD: i32 = 1 << 16;
const IS_CONSTRUCTOR: i32 = 1 << 17;
const IS_FIELD: i32 = 1 << 18;
const CALLER_SENSITIVE: i32 = 1 << 20;
const TRUSTED_FINAL: i32 = 1 << 21;
const KIND_SHIFT: u32 = 24;

/// The lookup mode of `MethodHandles.publicLookup`, whose class takes no part in linking.
const UNCONDITIONAL: i32 = 0x20;

/// Makes a `MemberName` stand for a method, as a call that names its declaring class would find it.
pub fn bind_member_name(t: &Thread, name: Obj, method: &Method) -> Result<()> {
    let kind = match method.class().is_interface() {
        _ if method.is_static() => ReferenceKind::InvokeStatic,
        _ if method.is_final() => ReferenceKind::InvokeSpecial,
        true => ReferenceKind::InvokeInterface,
        false => ReferenceKind::InvokeVirtual,
    };
    bind_method(t, name, method, method.class(), kind)
}

fn bind_method(t: &Thread, name: Obj, method: &Method, owner: &Class, kind: ReferenceKind) -> Result<()> {
    let sort = if method.is_initialiser() && !method.is_static() { IS_CONSTRUCTOR } else { IS_METHOD };
    let sensitivity = if method.annotations().caller_sensitive { CALLER_SENSITIVE } else { 0 };
    bind(
        t,
        name,
        ptr::from_ref(method).expose_provenance(),
        owner,
        flags(method.access, kind) | sort | sensitivity,
    )
}

fn bind_field(t: &Thread, name: Obj, field: &Field, is_setter: bool) -> Result<()> {
    let kind = match (is_setter, field.is_static()) {
        (false, false) => ReferenceKind::GetField,
        (false, true) => ReferenceKind::GetStatic,
        (true, false) => ReferenceKind::PutField,
        (true, true) => ReferenceKind::PutStatic,
    };
    let trust = if field.is_trusted_final() { TRUSTED_FINAL } else { 0 };
    bind(
        t,
        name,
        ptr::from_ref(field).expose_provenance(),
        field.class(),
        flags(field.access, kind) | IS_FIELD | trust,
    )
}

fn flags(access: Access, kind: ReferenceKind) -> i32 {
    i32::from(access.bits()) | (kind as i32) << KIND_SHIFT
}

fn bind(t: &Thread, name: Obj, target: usize, owner: &Class, flags: i32) -> Result<()> {
    member_name::OWNER.set(t, name, owner)?;
    member_name::FLAGS.set(t, name, flags);
    TARGET.set(t, name, target);
    Ok(())
}

fn is_field(t: &Thread, name: Obj) -> bool {
    member_name::FLAGS.get(t, name) & IS_FIELD != 0
}

fn field_of<'a>(t: &Thread, name: Obj<'a>) -> Result<&'a Field> {
    let address = if is_field(t, name) { TARGET.get(t, name) } else { 0 };
    // SAFETY: `bind_field` stored the address together with that flag, and `clazz` keeps the field loaded.
    let field = unsafe { ptr::with_exposed_provenance::<Field>(address).as_ref() };
    field.ok_or_else(|| t.throw(Exception::Internal, "resolved field required"))
}

/// Only a call instruction can be linked to a signature-polymorphic method.
pub(crate) fn refuse_reflection(t: &Thread, name: &str) -> Result<()> {
    let message = format_args!("MethodHandle.{name} cannot be invoked reflectively");
    Err(t.throw(Exception::UnsupportedOperation, message))
}

/// Resolves a name from a reflected field, method or constructor.
pub(crate) fn init(t: &Thread, name: Obj, reflected: Obj) -> Result<()> {
    if let Some(field) = reflection::field_of(t, reflected) {
        return bind_field(t, name, field, false);
    }
    let method = reflection::method_of(t, reflected).filter(|method| !needs_adapter(method));
    method.map_or(Ok(()), |method| bind_member_name(t, name, method))
}

/// Fills in the name and the type that a resolved name still lacks.
pub(crate) fn expand(t: &Thread, name: Obj) -> Result<()> {
    let (text, descriptor) = if is_field(t, name) {
        field_of(t, name).map(|field| (field.name(), field.descriptor().0))?
    } else {
        let method = Method::of_member_name(t, name)
            .ok_or_else(|| t.throw(Exception::Internal, "nothing to expand"))?;
        (method.name(), method.descriptor().0)
    };
    for (field, value) in [(&member_name::NAME, text), (&member_name::TYPE, descriptor)] {
        if field.get_raw(t, name).is_null() {
            field.set(t, name, strings::intern_name(t, value)?)?;
        }
    }
    Ok(())
}

/// Resolves a name from its class, name and type. If `is_speculative`, failure gives null.
pub(crate) fn resolve<'t>(
    t: &'t Thread,
    name: Obj<'t>,
    caller: Option<&Class>,
    lookup_mode: i32,
    is_speculative: bool,
) -> Result<Option<Obj<'t>>> {
    if TARGET.get(t, name) != 0 {
        return Ok(Some(name));
    }
    match look_up(t, name, caller.filter(|_| lookup_mode & UNCONDITIONAL == 0)) {
        Ok(()) => Ok(Some(name)),
        Err(thrown) if is_speculative => t.catch_only(thrown, Exception::Linkage).map(|_| None),
        Err(thrown) => Err(thrown),
    }
}

fn look_up(t: &Thread, name: Obj, caller: Option<&Class>) -> Result<()> {
    let flags = member_name::FLAGS.get(t, name);
    let kind = ReferenceKind::from_byte((flags >> KIND_SHIFT) as u8 & 0xF);
    let parts = [&member_name::OWNER, &member_name::NAME, &member_name::TYPE].map(|field| field.get(t, name));
    let (Some(kind), [Some(owner), Some(text), Some(ty)]) = (kind, parts) else {
        return Err(t.throw(Exception::IllegalArgument, "nothing to resolve"));
    };
    let owner = Class::of_mirror(t, owner);
    let named = if owner.is_array() { known::object::CLASS.get(t) } else { owner };
    let (text, descriptor) = (strings::to_mutf8(t, text), descriptor_of(t, ty)?);
    if !named.is_primitive() {
        named.link(t)?;
    }

    let how = match kind {
        ReferenceKind::InvokeVirtual => InvokeKind::Virtual,
        ReferenceKind::InvokeStatic => InvokeKind::Static,
        ReferenceKind::InvokeSpecial | ReferenceKind::NewInvokeSpecial => InvokeKind::Special,
        ReferenceKind::InvokeInterface => InvokeKind::Interface,
        _ => {
            // The class library checks access to fields by itself.
            let field = link::resolve_field(t, None, named, &text, &descriptor)?;
            return bind_field(
                t,
                name,
                field,
                matches!(kind, ReferenceKind::PutField | ReferenceKind::PutStatic),
            );
        }
    };
    let call = link::resolve_call(t, caller, named, (&text, &descriptor), how)?;
    if needs_adapter(call.method) || (call.method.is_initialiser() && flags & IS_CONSTRUCTOR == 0) {
        return Err(t.throw(Exception::NoSuchMethod, "method resolution failed"));
    }
    let (owner, kind) = match call.dispatch {
        Dispatch::Static => (call.method.class(), ReferenceKind::InvokeStatic),
        Dispatch::Direct => (call.method.class(), ReferenceKind::InvokeSpecial),
        Dispatch::Virtual(_) => (call.method.class(), ReferenceKind::InvokeVirtual),
        Dispatch::Interface if named.is_interface() => (call.method.class(), ReferenceKind::InvokeInterface),
        Dispatch::Interface => (named, ReferenceKind::InvokeVirtual),
    };
    bind_method(t, name, call.method, owner, kind)
}

/// The descriptor for the type of a member name, which is a `MethodType`, a `Class` or a descriptor already.
fn descriptor_of(t: &Thread, ty: Obj) -> Result<Box<Mutf8>> {
    let of_class =
        |mirror: Option<Obj>| t.non_null(mirror).map(|mirror| Class::of_mirror(t, mirror).descriptor());
    if known::class::CLASS.is(ty.class()) {
        return of_class(Some(ty)).map(Mutf8::boxed);
    }
    if known::string::CLASS.is(ty.class()) {
        return Ok(strings::to_mutf8(t, ty));
    }
    if !method_type::CLASS.is(ty.class()) {
        return Err(t.throw(Exception::Internal, "unrecognized type"));
    }
    let mut descriptor = vec![b'('];
    for parameter in t.non_null(method_type::PARAMETERS.get(t, ty))?.objects(t)? {
        descriptor.extend(of_class(parameter)?);
    }
    descriptor.push(b')');
    descriptor.extend(of_class(method_type::RESULT.get(t, ty))?);
    Ok(Mutf8::boxed(descriptor))
}

pub(crate) fn field_offset(t: &Thread, name: Obj) -> Result<usize> {
    field_of(t, name).map(|field| field.offset)
}

pub(crate) fn static_field_base<'t>(t: &Thread, name: Obj<'t>) -> Result<Obj<'t>> {
    field_of(t, name).map(Field::static_holder)
}

/// An index and a target for the class library's assertions: a field's offset and class, or else whether a
/// method is dispatched, as the sign, and the name itself.
pub(crate) fn vm_info<'t>(t: &'t Thread, name: Obj<'t>) -> Result<Obj<'t>> {
    let (index, target) = if is_field(t, name) {
        field_of(t, name).map(|field| (field.offset.into_word(), field.class().mirror_object()))?
    } else {
        let kind = ReferenceKind::from_byte((member_name::FLAGS.get(t, name) >> KIND_SHIFT) as u8 & 0xF);
        let is_dispatched =
            matches!(kind, Some(ReferenceKind::InvokeVirtual | ReferenceKind::InvokeInterface));
        (if is_dispatched { Word::ZERO } else { (-1_i64).into_word() }, name)
    };
    t.new_object_array(
        known::object::CLASS.get(t),
        &[boxing::wrap_primitive(t, Type::Long, index)?, Some(target)],
    )
}

pub(crate) fn retarget(t: &Thread, site: Obj, target: Obj, order: Order) -> Result<()> {
    // SAFETY: it is that field of a call site, and takes any method handle.
    unsafe { site.store_ref_in(t, call_site::TARGET.field(t).offset, target.raw(), order) }
}
