//! The references that the class library resolves for the VM: `invokedynamic`, dynamic constants, and calls
//! of method and variable handles (JVMS 5.4.3.6).

use trestle_classlib::classfile::{Constant, DynamicRef, MemberRef, ReferenceKind};
use trestle_classlib::descriptor::{FieldDescriptor, Type};

use super::classes::bad_constant;
use super::{constant, method_type};
use crate::access::check_class_access;
use crate::class::{Class, Method, Resolved};
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::{boxing, strings};
use crate::known;
use crate::known::method_handle_natives as natives;
use crate::thread::Thread;
use crate::value::{IntoWord, Word, args};

/// Runs the bootstrap method of an `invokedynamic` instruction.
pub(super) fn link_call_site<'a>(t: &Thread, from: &'a Class, index: u16) -> Result<Resolved<'a>> {
    let site = from.file().pool.dynamic(index).ok_or_else(|| bad_constant(t, from, index))?;
    let bootstrap = bootstrap_method(t, from, site)?;
    let (name, ty) = (strings::intern_name(t, site.name)?, method_type(t, from, site.descriptor)?);
    let arguments = static_arguments(t, from, site)?;
    adapter(t, from, |appendix| {
        natives::LINK_CALL_SITE
            .call(t, args![from, i32::from(index), bootstrap, name, ty, arguments, appendix])
    })
}

/// Gets the adapter for a call of a signature-polymorphic method.
pub(super) fn link_polymorphic<'a>(
    t: &Thread,
    from: &'a Class,
    named: &'a Class,
    member: MemberRef,
) -> Result<Resolved<'a>> {
    let (name, ty) = (strings::intern_name(t, member.name)?, method_type(t, from, member.descriptor)?);
    let kind = ReferenceKind::InvokeVirtual as i32;
    adapter(t, from, |appendix| natives::LINK_METHOD.call(t, args![from, kind, named, name, ty, appendix]))
}

/// Runs the bootstrap method of a dynamic constant.
pub(super) fn compute_constant(t: &Thread, from: &Class, index: u16, site: DynamicRef) -> Result<Word> {
    t.check_machine_stack()?;
    let bootstrap = bootstrap_method(t, from, site)?;
    let ty = from.loader().resolve_type(t, FieldDescriptor(site.descriptor))?;
    check_class_access(from, ty).map_err(|refusal| refusal.throw(t))?;
    let (name, arguments) = (strings::intern_name(t, site.name)?, static_arguments(t, from, site)?);
    let value: Option<Obj> = natives::LINK_DYNAMIC_CONSTANT
        .call(t, args![from, i32::from(index), bootstrap, name, ty, arguments])?;
    if !ty.is_primitive() {
        return from.retain(t, value.into_word().reference()).map(|()| value.into_word());
    }
    let unwrapped = value.and_then(|wrapper| boxing::unwrap(t, wrapper));
    unwrapped
        .map(|(_, word)| word)
        .ok_or_else(|| t.throw(Exception::Internal, "primitive is not properly boxed"))
}

/// Calls `link` with an array for it to put the appendix in, and keeps what it gives.
fn adapter<'a, 't>(
    t: &'t Thread,
    from: &'a Class,
    link: impl FnOnce(Obj<'t>) -> Result<Obj<'t>>,
) -> Result<Resolved<'a>> {
    let result = t.new_array(known::object_array::CLASS.get(t), 1)?;
    let member = link(result)?;
    let method = Method::of_member_name(t, member)
        .ok_or_else(|| t.throw(Exception::Internal, "unresolved adapter"))?;
    let appendix = result.object_at(t, 0)?.into_word().reference();
    let method = from.retain_method(t, method)?;
    from.retain(t, appendix)?;
    Ok(Resolved::Adapter { method, appendix })
}

fn bootstrap_method(t: &Thread, from: &Class, site: DynamicRef) -> Result<Word> {
    let entry =
        from.file().bootstrap_method(site.bootstrap).ok_or_else(|| bad_constant(t, from, site.bootstrap))?;
    constant(t, from, entry.method)
}

fn static_arguments<'t>(t: &'t Thread, from: &Class, site: DynamicRef) -> Result<Option<Obj<'t>>> {
    let indices =
        from.file().bootstrap_method(site.bootstrap).map(|entry| entry.arguments).unwrap_or_default();
    if indices.is_empty() {
        return Ok(None);
    }
    let argument = |index| {
        let ty = match from.file().pool.get(index) {
            Some(Constant::Integer(_)) => Type::Int,
            Some(Constant::Long(_)) => Type::Long,
            Some(Constant::Float(_)) => Type::Float,
            Some(Constant::Double(_)) => Type::Double,
            Some(Constant::Dynamic(nested)) => Type::of(nested.descriptor),
            _ => Type::Reference,
        };
        // SAFETY: the class keeps its constants alive.
        constant(t, from, index).and_then(|value| unsafe { boxing::wrap(t, ty, value) })
    };
    let arguments = indices.iter().map(argument).collect::<Result<Vec<_>>>()?;
    t.new_object_array(known::object::CLASS.get(t), &arguments).map(Some)
}
