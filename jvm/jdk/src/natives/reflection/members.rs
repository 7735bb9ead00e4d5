//! `Field`, `Method` and `Constructor` objects from the VM's members, and back. The `slot` of one is the
//! member's index in its class.

use trestle_barriers::Ref;
use trestle_classlib::classfile::{Attributes, ConstantPool, MethodParameter};
use trestle_jni::export::exports;
use trestle_runtime::class::{Class, Field, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::link;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

use super::{annotation_bytes, class_array};
use crate::known::{KnownField, parameter, reflected_constructor, reflected_field, reflected_method};
use crate::natives::text::optional_string;

exports! {
    JVM_GetClassDeclaredFields(class, public_only) => declared_fields;
    JVM_GetClassDeclaredMethods(class, public_only) => declared_methods;
    JVM_GetClassDeclaredConstructors(class, public_only) => declared_constructors;
    JVM_GetMethodParameters(executable) => parameters;
    JVM_GetClassAnnotations(class) => class_annotations;
    JVM_GetClassTypeAnnotations(class) => class_type_annotations;
    JVM_GetFieldTypeAnnotations(field) => field_type_annotations;
    JVM_GetMethodTypeAnnotations(executable) => method_type_annotations;
}

/// Makes the `Field` for a field, loading its type.
pub fn reflect_field<'t>(t: &'t Thread, declared: &Field) -> Result<Obj<'t>> {
    t.scope_keeping(|t| {
        let (class, pool) = (declared.class(), &declared.class().file().pool);
        let attributes = declared.source().expect("the VM's own fields cannot be named").attributes;
        let name = strings::intern_name(t, declared.name())?;
        let ty = class.loader().resolve_type(t, declared.descriptor())?;
        let (modifiers, slot) = (declared.access.bits(), declared.index);
        let signature = optional_string(t, attributes.signature(pool))?;
        let annotations = annotation_bytes(t, attributes.annotations(pool))?;
        let is_trusted = declared.is_trusted_final();
        reflected_field::NEW
            .construct(t, args![class, name, ty, modifiers, is_trusted, slot, signature, annotations])
    })
}

/// Makes the `Method` or `Constructor` for a method, loading the classes that it names.
pub fn reflect_method<'t>(t: &'t Thread, declared: &Method) -> Result<Obj<'t>> {
    t.scope_keeping(|t| {
        let (class, pool) = (declared.class(), &declared.class().file().pool);
        let source = declared.source().ok_or_else(|| t.throw(Exception::NoSuchMethod, declared))?;
        let attributes = source.attributes;
        let takes =
            class_array(t, declared.descriptor().parameters().map(|it| class.loader().resolve_type(t, it)))?;
        let throws =
            class_array(t, source.exceptions(pool).iter().map(|index| link::class(t, class, index)))?;
        let (modifiers, slot) = (declared.access.bits(), declared.index);
        let signature = optional_string(t, attributes.signature(pool))?;
        let own = annotation_bytes(t, attributes.annotations(pool))?;
        let of_parameters = annotation_bytes(t, attributes.parameter_annotations(pool))?;
        if declared.is_constructor() {
            return reflected_constructor::NEW
                .construct(t, args![class, takes, throws, modifiers, slot, signature, own, of_parameters]);
        }
        let name = strings::intern_name(t, declared.name())?;
        let result = class.loader().resolve_type(t, declared.descriptor().result())?;
        let default = annotation_bytes(t, attributes.annotation_default(pool))?;
        let arguments = args![
            class,
            name,
            takes,
            result,
            throws,
            modifiers,
            slot,
            signature,
            own,
            of_parameters,
            default
        ];
        reflected_method::NEW.construct(t, arguments)
    })
}

/// The field that a `Field` describes; `None` for any other object.
pub fn field_of<'t>(t: &'t Thread, reflected: Obj<'t>) -> Option<&'t Field> {
    let (class, slot) = reflected_field::CLASS
        .is(reflected.class())
        .then(|| place(t, reflected, &reflected_field::OWNER, &reflected_field::SLOT))??;
    class.fields().get(slot)
}

/// The method that a `Method` or `Constructor` describes; `None` for any other object.
pub fn method_of<'t>(t: &'t Thread, reflected: Obj<'t>) -> Option<&'t Method> {
    let (class, slot) = match reflected.class() {
        sort if reflected_method::CLASS.is(sort) => {
            place(t, reflected, &reflected_method::OWNER, &reflected_method::SLOT)?
        }
        sort if reflected_constructor::CLASS.is(sort) => {
            place(t, reflected, &reflected_constructor::OWNER, &reflected_constructor::SLOT)?
        }
        _ => return None,
    };
    class.methods().get(slot)
}

fn place<'t>(
    t: &'t Thread,
    member: Obj<'t>,
    owner: &KnownField<Ref>,
    slot: &KnownField<i32>,
) -> Option<(&'t Class, usize)> {
    Some((Class::of_mirror(t, owner.get(t, member)?), slot.get(t, member) as usize))
}

/// Reflection shows the members of linked classes only.
fn link_declared(t: &Thread, class: &Class) -> Result<()> {
    class.try_file().map_or(Ok(()), |_| class.link(t))
}

fn declared_fields<'t>(t: &'t Thread, class: &Class, public_only: bool) -> Result<Obj<'t>> {
    link_declared(t, class)?;
    let shown = class.fields().iter().filter(|it| it.access.is_public() || !public_only);
    reflected_field::CLASS.array_of(t, shown.map(|it| reflect_field(t, it)))
}

fn declared_methods<'t>(t: &'t Thread, class: &Class, public_only: bool) -> Result<Obj<'t>> {
    reflected_method::CLASS.array_of(t, executables(t, class, public_only, |it| !it.is_initialiser())?)
}

fn declared_constructors<'t>(t: &'t Thread, class: &Class, public_only: bool) -> Result<Obj<'t>> {
    reflected_constructor::CLASS.array_of(t, executables(t, class, public_only, Method::is_constructor)?)
}

fn executables<'t>(
    t: &'t Thread,
    class: &Class,
    public_only: bool,
    is_wanted: fn(&Method) -> bool,
) -> Result<impl Iterator<Item = Result<Obj<'t>>>> {
    link_declared(t, class)?;
    let shown =
        class.methods().iter().filter(move |it| is_wanted(it) && (it.access.is_public() || !public_only));
    Ok(shown.map(|it| reflect_method(t, it)))
}

fn parameters<'t>(t: &'t Thread, executable: Obj) -> Result<Option<Obj<'t>>> {
    let declared = t.non_null(method_of(t, executable))?;
    let pool = &declared.class().file().pool;
    let Some(listed) = declared.source().and_then(|source| source.parameters(pool)) else { return Ok(None) };
    let reflect = |(index, MethodParameter { name, access }): (i32, MethodParameter)| {
        let name = match (name, pool.utf8(name)) {
            (0, _) => None,
            (_, None) => return Err(super::constant_pool::refuse_index(t, pool, name.into())),
            (_, text) => optional_string(t, text)?,
        };
        parameter::NEW.construct(t, args![name, access.bits(), executable, index])
    };
    parameter::CLASS.array_of(t, (0..).zip(listed).map(reflect)).map(Some)
}

fn class_annotations<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    annotation_bytes(t, class.try_file().and_then(|file| file.attributes.annotations(&file.pool)))
}

fn class_type_annotations<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    type_annotations(t, class.try_file().map(|file| (file.attributes, &file.pool)))
}

fn field_type_annotations<'t>(t: &'t Thread, field: Obj) -> Result<Option<Obj<'t>>> {
    type_annotations(
        t,
        field_of(t, field).and_then(|it| Some((it.source()?.attributes, &it.class().file().pool))),
    )
}

fn method_type_annotations<'t>(t: &'t Thread, method: Obj) -> Result<Option<Obj<'t>>> {
    type_annotations(
        t,
        method_of(t, method).and_then(|it| Some((it.source()?.attributes, &it.class().file().pool))),
    )
}

fn type_annotations<'t>(
    t: &'t Thread,
    declaration: Option<(Attributes, &ConstantPool)>,
) -> Result<Option<Obj<'t>>> {
    annotation_bytes(t, declaration.and_then(|(attributes, pool)| attributes.type_annotations(pool)))
}
