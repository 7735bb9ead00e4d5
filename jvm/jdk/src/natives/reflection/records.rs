//! The components of record classes.

use trestle_classlib::classfile::RecordComponent;
use trestle_classlib::descriptor::FieldDescriptor;
use trestle_classlib::mutf8::Mutf8;
use trestle_jni::export::exports;
use trestle_runtime::class::{Class, Signature};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;

use super::{annotation_bytes, reflect_method};
use crate::known::record_component;
use crate::natives::text::optional_string;

exports! {
    JVM_IsRecord(class) => |_: &Thread, class: &Class| class.is_record();
    JVM_GetRecordComponents(class) => components;
}

fn components<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    let Some(listed) = class.try_file().and_then(|file| file.record_components()) else { return Ok(None) };
    record_component::CLASS.array_of(t, listed.into_iter().map(|it| reflect(t, class, it))).map(Some)
}

fn reflect<'t>(t: &'t Thread, class: &Class, declared: RecordComponent) -> Result<Obj<'t>> {
    let (RecordComponent { name, descriptor, attributes }, pool) = (declared, &class.file().pool);
    let getter = Mutf8::boxed([b"()", descriptor.as_bytes()].concat());
    let accessor = class.declared_method(Signature::new(name, &getter));

    let result = t.new_object(record_component::CLASS.initialised(t)?)?;
    record_component::OWNER.set(t, result, class)?;
    record_component::NAME.set(t, result, strings::intern_name(t, name)?)?;
    record_component::TYPE.set(t, result, class.loader().resolve_type(t, FieldDescriptor(descriptor))?)?;
    record_component::ACCESSOR.set(
        t,
        result,
        accessor.map(|method| reflect_method(t, method)).transpose()?,
    )?;
    record_component::SIGNATURE.set(t, result, optional_string(t, attributes.signature(pool))?)?;
    record_component::ANNOTATIONS.set(t, result, annotation_bytes(t, attributes.annotations(pool))?)?;
    record_component::TYPE_ANNOTATIONS.set(
        t,
        result,
        annotation_bytes(t, attributes.type_annotations(pool))?,
    )?;
    Ok(result)
}
