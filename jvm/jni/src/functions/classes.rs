//! Finding and defining classes, asking about them, and binding their native methods.

use std::{ptr, slice};

use jni_sys::JNINativeMethod;
use trestle_runtime::class::{Class, Implementation, Loader, Signature};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::known;
use trestle_runtime::known::native_libraries;
use trestle_runtime::loading::Definition;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

use super::{Text, status};
use crate::binding::Binding;
use crate::env::Env;

pub fn define<'a>(
    t: &'a Thread,
    name: Text,
    loader: Option<Obj<'a>>,
    bytes: *const u8,
    length: i32,
) -> Result<&'a Class> {
    let bytes = match usize::try_from(length) {
        // SAFETY: native code passes that many bytes.
        Ok(length @ 1..) => unsafe { slice::from_raw_parts(bytes, length) },
        _ => &[],
    };
    Loader::of(t, loader).define(
        t,
        Definition {
            name: name.0,
            bytes: bytes.to_vec().into(),
            source: &"JNI",
            hidden: None,
            mirror: Default::default(),
        },
    )
}

pub fn find<'t>(t: &'t Thread, name: Text) -> Result<&'t Class> {
    let name = name.0.ok_or_else(|| t.throw(Exception::NoClassDefFound, "No class name given"))?;
    let class = context_loader(t)?.resolve(t, name)?;
    class.initialise(t).map(|()| class)
}

/// The loader of the native method that is running, and in `JNI_OnLoad` that of the class which loads the library.
/// `JNI_OnUnload` and an attached thread have no class, and get the system class loader.
fn context_loader(t: &Thread) -> Result<&Loader> {
    let class = match Env::of(t).method() {
        Some(method) if native_libraries::CLASS.is(method.class()) => native_libraries::REQUESTER
            .call::<Option<Obj>>(t, args![])?
            .map(|mirror| Class::of_mirror(t, mirror)),
        method => method.map(|method| method.class()),
    };
    match class {
        Some(class) => Ok(class.loader()),
        None => Ok(Loader::of(t, known::class_loader::SYSTEM_LOADER.call(t, args![])?)),
    }
}

pub fn of_object<'a>(_: &Thread, object: Obj<'a>) -> &'a Class {
    object.class()
}

pub fn superclass<'a>(_: &Thread, class: &'a Class) -> Option<&'a Class> {
    class.super_class().filter(|_| !class.is_interface())
}

pub fn is_assignable(_: &Thread, from: &Class, to: &Class) -> bool {
    from.is_subtype_of(to)
}

pub fn is_instance(_: &Thread, object: Option<Obj>, class: &Class) -> bool {
    object.is_none_or(|object| object.is_instance_of(class))
}

pub fn module<'t>(t: &'t Thread, mirror: Obj) -> Result<Option<Obj<'t>>> {
    if !known::class::CLASS.is_instance(mirror) {
        return Err(t.throw(Exception::IllegalArgument, "Invalid class"));
    }
    Ok(known::class::MODULE.get(t, mirror))
}

pub fn register_natives(t: &Thread, class: &Class, entries: *const JNINativeMethod, count: i32) -> i32 {
    status((0..usize::try_from(count).unwrap_or(0)).try_for_each(|index| {
        // SAFETY: native code passes `count` entries, each with two C strings.
        let (name, descriptor, function) = unsafe {
            let entry = &*entries.add(index);
            (Text::at(entry.name), Text::at(entry.signature), entry.fnPtr)
        };
        let signature = Signature::new(name.or_empty(), descriptor.or_empty());
        let problem = match class.inherited_method(signature) {
            Some(method) if method.implementation == Implementation::Native => {
                Binding::of(method).register(function);
                return Ok(());
            }
            Some(_) => "is not declared as native",
            None => "name or signature does not match",
        };
        let (name, descriptor) = (name.or_empty(), descriptor.or_empty());
        Err(t.throw(Exception::NoSuchMethod, format_args!("Method '{class}.{name}{descriptor}' {problem}")))
    }))
}

pub fn unregister_natives(_: &Thread, class: &Class) -> i32 {
    class.methods().iter().for_each(|method| Binding::of(method).register(ptr::null()));
    jni_sys::JNI_OK
}
