//! Resolves references to methods (JVMS 5.4.3.3, 5.4.3.4), and works out how an instruction calls one.

use trestle_barriers::Ref;
use trestle_classlib::bytecode::InvokeKind;
use trestle_classlib::classfile::{Access, MemberRef, Tag};
use trestle_classlib::mutf8::Mutf8;

use super::classes::{bad_constant, class, peek_class};
use super::{cache, dynamic, linker, select};
use crate::access::MemberUse;
use crate::class::{Class, Method, Resolved, Signature, Site};
use crate::exception::{Exception, Refusal, Result};
use crate::thread::Thread;

/// How to find the method that runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    /// It is [`Call::method`], whose class must be initialised first.
    Static,
    /// It is [`Call::method`].
    Direct,
    /// It is in this slot of the receiver's virtual method table.
    Virtual(u32),
    /// It is in the receiver's interface table, or else [`select`](super::select) finds it.
    Interface,
}

/// What an invoke instruction does.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    /// The resolved method; for `invokedynamic` and method handles, the adapter that the class library made.
    pub method: &'a Method,
    /// How to get from there to what runs. That may be abstract: see [`throw_abstract`](super::throw_abstract).
    pub dispatch: Dispatch,
    /// Whether the first argument is a receiver, which must not be null.
    pub has_receiver: bool,
    /// An interface that the receiver must implement, where dispatch does not already prove it. See
    /// [`require_implements`](super::require_implements).
    pub required: Option<&'a Class>,
    /// Unless null, one more argument, passed last. The calling class keeps it alive.
    pub appendix: Ref,
}

impl<'a> Call<'a> {
    /// The method that runs for a receiver of this class.
    pub fn target(&self, t: &Thread, receiver: &'a Class) -> Result<&'a Method> {
        self.required.map_or(Ok(()), |interface| select::require_implements(t, receiver, interface))?;
        match self.dispatch {
            Dispatch::Virtual(_) | Dispatch::Interface => select::select(t, receiver, self.method),
            Dispatch::Static | Dispatch::Direct => Ok(self.method),
        }
    }
}

/// What the invoke instruction at `bci` of `caller` does.
pub fn call<'a>(t: &Thread, caller: &'a Method, how: InvokeKind, index: u16, bci: u32) -> Result<Call<'a>> {
    let from = caller.class();
    if how == InvokeKind::Dynamic {
        let site = Site::Instruction { method: caller.index, bci };
        let resolved = cache::once(t, from, site, |t| dynamic::link_call_site(t, from, index))?;
        return adapter_call(&resolved, how).ok_or_else(|| bad_constant(t, from, index));
    }
    let member = from.file().pool.member(index).ok_or_else(|| bad_constant(t, from, index))?;
    let named = class(t, from, member.class_index)?;
    let resolved = cache::once(t, from, Site::Constant(index), |t| {
        let method = resolve_method(t, Some(from), named, Target::of(member))?;
        match linker::needs_adapter(method) {
            true => dynamic::link_polymorphic(t, from, named, member),
            false => Ok(Resolved::Method(method)),
        }
    })?;
    match resolved {
        Resolved::Method(method) => plan(Some(from), named, method, how).map_err(|refusal| refusal.throw(t)),
        _ if how != InvokeKind::Virtual => Err(t.throw(Exception::IncompatibleClassChange, member.name)),
        other => adapter_call(&other, how).ok_or_else(|| bad_constant(t, from, index)),
    }
}

/// Like [`call`], if that needs no Java code and succeeds.
pub fn peek_call(caller: &Method, how: InvokeKind, index: u16, bci: u32) -> Option<Call<'_>> {
    let from = caller.class();
    if how == InvokeKind::Dynamic {
        return adapter_call(&from.resolutions.get(Site::Instruction { method: caller.index, bci })?, how);
    }
    let member = from.file().pool.member(index)?;
    let named = peek_class(from, member.class_index)?;
    let method = match from.resolutions.get(Site::Constant(index)) {
        Some(Resolved::Method(method)) => method,
        Some(other) => return adapter_call(&other, how).filter(|_| how == InvokeKind::Virtual),
        None => {
            let method =
                find(named, Target::of(member)).ok().filter(|method| !linker::needs_adapter(method))?;
            check_link(use_of(from, named, method), method).ok().map(|()| method)?
        }
    };
    plan(Some(from), named, method, how).ok()
}

/// Links a call by name, as a method handle does, with the checks that apply to `from` if that is given.
///
/// For a signature-polymorphic method that is no [`Linker`](super::Linker), this gives the declared native.
pub fn resolve_call<'a>(
    t: &Thread,
    from: Option<&'a Class>,
    named: &'a Class,
    (name, descriptor): (&Mutf8, &Mutf8),
    how: InvokeKind,
) -> Result<Call<'a>> {
    let in_interface = match how {
        InvokeKind::Virtual => false,
        InvokeKind::Interface => true,
        _ => named.is_interface(),
    };
    let method = resolve_method(t, from, named, Target { name, descriptor, in_interface })?;
    plan(from, named, method, how).map_err(|refusal| refusal.throw(t))
}

/// What a reference says of its method.
#[derive(Clone, Copy)]
struct Target<'a> {
    name: &'a Mutf8,
    descriptor: &'a Mutf8,
    in_interface: bool,
}

impl<'a> Target<'a> {
    fn of(member: MemberRef<'a>) -> Self {
        Target {
            name: member.name,
            descriptor: member.descriptor,
            in_interface: member.tag == Tag::InterfaceMethod,
        }
    }
}

fn resolve_method<'a>(
    t: &Thread,
    from: Option<&'a Class>,
    named: &'a Class,
    target: Target,
) -> Result<&'a Method> {
    let method = find(named, target).map_err(|refusal| refusal.throw(t))?;
    if let Some(from) = from {
        let usage = use_of(from, named, method);
        usage.load_nest_hosts(t)?;
        check_link(usage, method).map_err(|refusal| refusal.throw(t))?;
    }
    Ok(method)
}

fn find<'a>(named: &'a Class, target: Target) -> std::result::Result<&'a Method, Refusal> {
    if named.is_interface() != target.in_interface {
        let (found, expected) =
            if target.in_interface { ("class", "interface") } else { ("interface", "class") };
        return Err(Exception::IncompatibleClassChange
            .because(format_args!("Found {found} {named}, but {expected} was expected")));
    }
    let signature = Signature::new(target.name, target.descriptor);
    let found = match target.name == "<init>" {
        true => named.declared_method(signature),
        false => (named.find_method(signature).filter(|method| !linker::needs_adapter(method)))
            .or_else(|| linker::polymorphic(named, target.name, target.descriptor)),
    };
    found
        .ok_or_else(|| Exception::NoSuchMethod.because(format_args!("'{}'", signature.in_class(Some(named)))))
}

fn use_of<'a>(from: &'a Class, named: &'a Class, method: &'a Method) -> MemberUse<'a> {
    // Arrays make `Object.clone` public.
    let access = if named.is_array() && method.name() == "clone" { Access::PUBLIC } else { method.access };
    MemberUse { from, named, declaring: method.class(), access }
}

fn check_link(usage: MemberUse, method: &Method) -> std::result::Result<(), Refusal> {
    usage.check(format_args!("method '{method}'"))?;
    method.constrain_with(usage.from, "resolving")
}

fn adapter_call<'a>(resolved: &Resolved<'a>, how: InvokeKind) -> Option<Call<'a>> {
    let &Resolved::Adapter { method, appendix } = resolved else { return None };
    Some(Call {
        method,
        dispatch: Dispatch::Static,
        has_receiver: how != InvokeKind::Dynamic,
        required: None,
        appendix,
    })
}

/// Applies the rules of one invoke instruction to a resolved method.
fn plan<'a>(
    from: Option<&'a Class>,
    named: &'a Class,
    method: &'a Method,
    how: InvokeKind,
) -> std::result::Result<Call<'a>, Refusal> {
    if method.is_static() != (how == InvokeKind::Static) {
        return Err(Exception::IncompatibleClassChange.because(match how {
            InvokeKind::Static => format!("Expected static method '{method}'"),
            InvokeKind::Virtual => format!("Expecting non-static method '{method}'"),
            _ => format!("Expected instance not static method '{method}'"),
        }));
    }
    let dispatch = match method.vtable_index() {
        _ if how == InvokeKind::Static => Dispatch::Static,
        _ if how == InvokeKind::Special || method.is_final() => Dispatch::Direct,
        Some(slot) => Dispatch::Virtual(slot),
        None => Dispatch::Interface,
    };
    let (method, required) = match (how, from) {
        (InvokeKind::Special, Some(from)) if !method.is_constructor() => {
            (select::special(from, named, method)?, Some(from).filter(|from| from.is_interface()))
        }
        (InvokeKind::Interface, _) => {
            (method, Some(named).filter(|_| dispatch != Dispatch::Interface || method.class() != named))
        }
        _ => (method, None),
    };
    Ok(Call { method, dispatch, has_receiver: how != InvokeKind::Static, required, appendix: Ref::NULL })
}
