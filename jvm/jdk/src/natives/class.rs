//! What `java.lang.Class` asks about a class itself: its name, sort, supertypes and modifiers.

use trestle_barriers::Ref;
use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;

use super::reflection::class_array;
use super::text::{CText, optional_string};
use crate::known;
use crate::known::class;

exports! {
    JVM_IsArrayClass(class) => is_array;
    JVM_IsHiddenClass(class) => is_hidden;
    JVM_IsInterface(class) => is_interface;
    JVM_IsPrimitiveClass(class) => is_primitive;
    JVM_FindPrimitiveClass(name) => find_primitive;
    JVM_InitClassName(class) => cache_name;
    JVM_GetClassInterfaces(class) => interfaces;
    JVM_GetClassModifiers(class) => modifiers;
    JVM_GetClassAccessFlags(class) => access_flags;
    JVM_GetClassSignature(class) => generic_signature;
    JVM_GetClassSigners(class) => signers;
    JVM_SetClassSigners(class, signers) => set_signers;
    JVM_GetProtectionDomain(class) => protection_domain;
}

pub(crate) fn is_instance(_: &Thread, class: &Class, object: Ref) -> bool {
    // SAFETY: the caller's frame holds the argument.
    unsafe { Obj::held_elsewhere(object) }.is_some_and(|object| object.is_instance_of(class))
}

pub(crate) fn is_array(_: &Thread, class: &Class) -> bool {
    class.is_array()
}

pub(crate) fn is_hidden(_: &Thread, class: &Class) -> bool {
    class.is_hidden && !class.is_array()
}

pub(crate) fn is_interface(_: &Thread, class: &Class) -> bool {
    class.is_interface()
}

pub(crate) fn is_primitive(_: &Thread, class: &Class) -> bool {
    class.is_primitive()
}

fn find_primitive<'t>(t: &'t Thread, CText(name): CText) -> Result<&'t Class> {
    let name = t.non_null(name)?;
    let found = Type::PRIMITIVES.into_iter().chain([Type::Void]).find(|ty| name == ty.name());
    found.map(Class::primitive).ok_or_else(|| t.throw(Exception::ClassNotFound, name))
}

fn cache_name<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    let name = class.in_own_area(t, || strings::intern_literal(t, &Mutf8::encode(&class.to_string())))?;
    class::NAME.set(t, class.mirror_object(), name).map(|()| name)
}

fn interfaces<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    class_array(t, class.interfaces().iter().copied().map(Ok))
}

pub(crate) fn modifiers(_: &Thread, class: &Class) -> u16 {
    class.modifiers()
}

pub(crate) fn access_flags(_: &Thread, class: &Class) -> i32 {
    class.access.bits().into()
}

fn generic_signature<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    optional_string(t, class.try_file().and_then(|file| file.attributes.signature(&file.pool)))
}

/// A copy, since callers may change it.
fn signers<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    let copy = |signers: Obj<'t>| super::object::clone(t, signers);
    known::class::SIGNERS.get(t, class.mirror_object()).map(copy).transpose()
}

fn set_signers(t: &Thread, class: &Class, signers: Option<Obj>) -> Result<()> {
    class.try_file().map_or(Ok(()), |_| known::class::SIGNERS.set(t, class.mirror_object(), signers))
}

fn protection_domain<'t>(t: &'t Thread, class: &Class) -> Option<Obj<'t>> {
    known::class::PROTECTION_DOMAIN.get(t, class.mirror_object())
}

pub(crate) fn super_class<'t>(_: &Thread, class: &'t Class) -> Option<&'t Class> {
    class.super_class().filter(|_| !class.is_interface())
}
