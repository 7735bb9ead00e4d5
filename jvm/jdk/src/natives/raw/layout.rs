//! What `Unsafe` knows about classes: where their fields and elements are, and how to make and initialise them.

use trestle_runtime::class::{Class, Field, Loader};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::loading::{Definition, MirrorData};
use trestle_runtime::thread::Thread;

use super::This;
use crate::natives::reflection;

pub(crate) fn reflected<'t>(t: &'t Thread, field: Obj<'t>, is_static: bool) -> Result<&'t Field> {
    let found = reflection::field_of(t, field).filter(|field| field.is_static() == is_static);
    found.ok_or_else(|| t.throw_bare(Exception::IllegalArgument))
}

pub(crate) fn offset_by_name(t: &Thread, _: This, class: &Class, name: Obj) -> Result<usize> {
    let name = strings::to_mutf8(t, name);
    let found = class.fields().iter().find(|field| *field.name() == *name);
    found.map(|field| field.offset).ok_or_else(|| t.throw(Exception::Internal, name))
}

pub(crate) fn element_size(t: &Thread, array: &Class) -> Result<usize> {
    match array.is_array() {
        true => Ok(1 << array.hub().shape.element_shift()),
        false => Err(t.throw(Exception::IllegalArgument, format_args!("{array} is not an array class"))),
    }
}

pub(crate) fn allocate_instance<'t>(t: &'t Thread, _: This, class: &Class) -> Result<Obj<'t>> {
    t.instantiate(class, Exception::InstantiationException)
}

#[expect(clippy::too_many_arguments, reason = "the JDK's interface")]
pub(crate) fn define_class<'t>(
    t: &'t Thread,
    _: This,
    name: Option<Obj<'t>>,
    array: Obj<'t>,
    start: i32,
    length: i32,
    loader: Option<Obj<'t>>,
    protection_domain: Option<Obj<'t>>,
) -> Result<&'t Class> {
    if (start | length) < 0 || start as usize + length as usize > array.len(t) {
        return Err(t.throw_bare(Exception::ArrayIndexOutOfBounds));
    }
    let mut bytes = vec![0_u8; length as usize];
    array.copy_to(t, start as usize, &mut bytes);
    let name = name.map(|name| strings::to_internal_name(t, name));
    let mirror = MirrorData { protection_domain, class_data: None };
    let source = &"__JVM_DefineClass__";
    Loader::of(t, loader)
        .define(t, Definition { name: name.as_deref(), bytes: bytes.into(), source, hidden: None, mirror })
}

pub(crate) fn static_holder<'t>(t: &'t Thread, _: This, field: Obj<'t>) -> Result<Obj<'t>> {
    reflected(t, field, true).map(Field::static_holder)
}
