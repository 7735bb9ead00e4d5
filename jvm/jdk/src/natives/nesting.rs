//! How classes relate in the source code: nested and local classes, nests, and sealed hierarchies.

use trestle_classlib::classfile::{Indices, InnerClass};
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::link;
use trestle_runtime::thread::Thread;

use super::reflection::class_array;
use super::text::optional_string;
use crate::known;

exports! {
    JVM_GetDeclaredClasses(class) => member_classes;
    JVM_GetDeclaringClass(class) => declaring_class;
    JVM_GetSimpleBinaryName(class) => simple_name;
    JVM_GetEnclosingMethodInfo(class) => enclosing_method;
    JVM_GetNestHost(class) => nest_host;
    JVM_GetNestMembers(class) => nest_members;
    JVM_AreNestMates(one, other) => are_nest_mates;
    JVM_GetPermittedSubclasses(class) => permitted_subclasses;
}

/// The indices of the constants for the classes that `outer` lists as its members.
fn listed_members(outer: &Class) -> Vec<u16> {
    let Some(file) = outer.try_file() else { return Vec::new() };
    let is_member = |entry: &InnerClass| file.pool.class_name(entry.outer) == Some(file.name);
    file.inner_classes().into_iter().filter(is_member).map(|entry| entry.inner).collect()
}

fn member_classes<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    class_array(t, listed_members(class).into_iter().map(|index| link::class(t, class, index)))
}

fn declaring_class<'a>(t: &Thread, class: &'a Class) -> Result<Option<&'a Class>> {
    let Some(entry) = class.as_nested().filter(|entry| entry.outer != 0) else { return Ok(None) };
    let outer = link::class(t, class, entry.outer)?;
    let is_this = |&index: &u16| outer.file().pool.class_name(index) == Some(class.name());
    match listed_members(outer).into_iter().find(is_this) {
        Some(index) if link::class(t, outer, index)? == class => Ok(Some(outer)),
        _ => {
            let message = format_args!("{outer} and {class} disagree on InnerClasses attribute");
            Err(t.throw(Exception::IncompatibleClassChange, message))
        }
    }
}

fn simple_name<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    class
        .as_nested()
        .and_then(|entry| entry.simple_name)
        .map(|name| strings::intern_name(t, name))
        .transpose()
}

/// The enclosing class, and the name and descriptor of the method there, which are null in an initialiser.
fn enclosing_method<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    let Some(enclosing) = class.try_file().and_then(|file| file.enclosing_method()) else { return Ok(None) };
    let (name, descriptor) = enclosing.method.unzip();
    let outer = link::class(t, class, enclosing.class)?.mirror_object();
    let parts = [Some(outer), optional_string(t, name)?, optional_string(t, descriptor)?];
    t.new_object_array(known::object::CLASS.get(t), &parts).map(Some)
}

fn are_nest_mates(t: &Thread, one: &Class, other: &Class) -> Result<bool> {
    Ok(one.nest_host(t)? == other.nest_host(t)?)
}

/// The host, and then each member that agrees that it is one.
fn nest_members<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    let host = class.nest_host(t)?;
    let listed = host.try_file().filter(|_| !host.is_hidden).map(|file| file.nest_members());
    let mut members = vec![host];
    for member in loadable(t, host, listed.unwrap_or_default())? {
        if member.nest_host(t)? == host {
            members.push(member);
        }
    }
    class_array(t, members.into_iter().map(Ok))
}

fn permitted_subclasses<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    let Some(listed) = class.try_file().and_then(|file| file.permitted_subclasses()) else { return Ok(None) };
    class_array(t, loadable(t, class, listed)?.into_iter().filter(|it| !it.is_array()).map(Ok)).map(Some)
}

/// The classes that some constants name, without those that fail to load.
fn loadable<'a>(t: &Thread, from: &'a Class, indices: Indices) -> Result<Vec<&'a Class>> {
    let skip = |thrown: Thrown| {
        let error = t.catch(thrown);
        let is_vm_error = [Exception::OutOfMemory, Exception::StackOverflow]
            .iter()
            .any(|it| error.is_instance_of(it.class(t)));
        is_vm_error.then(|| Err(t.throw_object(error.raw())))
    };
    indices
        .iter()
        .filter_map(|index| link::class(t, from, index).map_or_else(skip, |class| Some(Ok(class))))
        .collect()
}

fn nest_host<'t>(t: &Thread, class: &'t Class) -> Result<&'t Class> {
    class.nest_host(t)
}
