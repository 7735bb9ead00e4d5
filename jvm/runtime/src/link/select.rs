//! Which method a call runs, given its receiver (JVMS 5.4.6).

use crate::class::{Class, Method};
use crate::exception::{Exception, Refusal, Thrown};
use crate::thread::Thread;

/// The method that a virtual or interface call of `declared` runs on an instance of `receiver`. It is not
/// abstract. If `declared` belongs to a class, `receiver` must be a subclass of it.
#[inline]
pub fn select<'a>(
    t: &Thread,
    receiver: &'a Class,
    declared: &'a Method,
) -> crate::exception::Result<&'a Method> {
    try_select(receiver, declared).map_err(|refusal| refusal.throw(t))
}

/// Like [`select`], if that succeeds.
pub fn peek_select<'a>(receiver: &'a Class, declared: &'a Method) -> Option<&'a Method> {
    receiver.is_subtype_of(declared.class()).then(|| try_select(receiver, declared).ok())?
}

/// Checks a receiver against [`Call::required`](super::Call::required).
#[inline]
pub fn require_implements(t: &Thread, receiver: &Class, interface: &Class) -> crate::exception::Result<()> {
    if receiver.is_subtype_of(interface) {
        Ok(())
    } else {
        Err(not_implemented(receiver, interface).throw(t))
    }
}

/// Throws the error for a call that has arrived at an abstract method.
#[cold]
pub fn throw_abstract(t: &Thread, receiver: &Class, method: &Method) -> Thrown {
    no_implementation(receiver, method, method).throw(t)
}

#[inline]
fn try_select<'a>(receiver: &'a Class, declared: &'a Method) -> Result<&'a Method, Refusal> {
    let selected = match declared.vtable_index() {
        Some(slot) => receiver.hub().vtable()[slot as usize],
        None if declared.is_final() => declared,
        None => receiver
            .hub()
            .interface_target(declared)
            .map_or_else(|| select_for_interface(receiver, declared), Ok)?,
    };
    if selected.access.is_abstract() {
        Err(no_implementation(receiver, declared, selected))
    } else {
        Ok(selected)
    }
}

#[cold]
fn select_for_interface<'a>(receiver: &'a Class, declared: &'a Method) -> Result<&'a Method, Refusal> {
    if !receiver.is_subtype_of(declared.class()) {
        return Err(not_implemented(receiver, declared.class()));
    }
    let mut in_classes = receiver.ancestry().filter_map(|class| class.declared_method(declared.signature()));
    let selected = match in_classes.find(|method| !method.is_static() && !method.access.is_private()) {
        Some(method) if !method.access.is_public() => {
            return Err(Exception::IllegalAccess
                .because(format_args!("'{}'", method.signature().in_class(Some(receiver)))));
        }
        Some(method) => method,
        None => default_method(receiver, declared)?,
    };
    if selected.access.is_abstract() {
        return Err(no_implementation(receiver, declared, selected));
    }
    selected.constrain_with(declared.class(), "selecting")?;
    receiver.hub().set_interface_target(declared, selected);
    Ok(selected)
}

/// The one most specific default method that `class` inherits for `declared`, or else an abstract one.
fn default_method<'a>(class: &'a Class, declared: &'a Method) -> Result<&'a Method, Refusal> {
    let (defaults, others): (Vec<_>, Vec<_>) = class
        .most_specific_methods(declared.signature())
        .into_iter()
        .partition(|method| !method.access.is_abstract());
    match defaults[..] {
        [] => Ok(others.first().copied().unwrap_or(declared)),
        [only] => Ok(only),
        _ => {
            let names: String = defaults
                .iter()
                .map(|method| format!(" {}.{}", method.class().name(), method.name()))
                .collect();
            Err(Exception::IncompatibleClassChange
                .because(format_args!("Conflicting default methods:{names}")))
        }
    }
}

/// The method that `invokespecial` in `from` runs for a method that is no constructor.
pub(super) fn special<'a>(
    from: &'a Class,
    named: &'a Class,
    resolved: &'a Method,
) -> Result<&'a Method, Refusal> {
    if named.is_interface() && named != from && !from.interfaces().contains(&named) && !from.is_magic {
        return Err(Exception::IncompatibleClassChange.because(format_args!(
            "Interface method reference: '{resolved}', is in an indirect superinterface of {from}"
        )));
    }
    let is_super_call = !named.is_interface() && named != from && from.is_subtype_of(named);
    let start = from.super_class().filter(|_| is_super_call).unwrap_or(named);
    let selected = match start.find_method(resolved.signature()) {
        Some(found) if found.class().is_interface() && found.class() != start => {
            default_method(start, found)?
        }
        found => found.unwrap_or(resolved),
    };
    if selected.is_static() {
        Err(Exception::IncompatibleClassChange
            .because(format_args!("Expected instance not static method '{selected}'")))
    } else if selected.access.is_abstract() {
        Err(Exception::AbstractMethod
            .because(format_args!("'{}'", selected.signature().in_class(Some(named)))))
    } else {
        Ok(selected)
    }
}

fn not_implemented(receiver: &Class, interface: &Class) -> Refusal {
    Exception::IncompatibleClassChange
        .because(format_args!("Class {receiver} does not implement the requested interface {interface}"))
}

fn no_implementation(receiver: &Class, declared: &Method, selected: &Method) -> Refusal {
    let flag = if declared.access.is_abstract() { "abstract " } else { "" };
    let mut message = format!(
        "Receiver class {receiver} does not define or inherit an implementation of the resolved method \
         '{flag}{}' of {} {}.",
        declared.signature().in_class(None),
        declared.class().sort(),
        declared.class()
    );
    if selected != declared {
        message += &format!(" Selected method is 'abstract {selected}'.");
    }
    Exception::AbstractMethod.because(message)
}
