//! `java.lang.reflect`: the objects that describe members, and calls and array accesses through them.

pub(crate) mod array;
mod constant_pool;
mod invoke;
mod members;
mod records;
mod widening;

pub(super) use members::{field_of, method_of, reflect_field, reflect_method};

use trestle_classlib::descriptor::Type;
use trestle_jni::settings::Reflection;
use trestle_runtime::class::{Class, Field, Method};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use crate::known;

/// Makes a `Class[]`, unless getting one of the classes throws.
pub(super) fn class_array<'t, 'c>(
    t: &'t Thread,
    classes: impl Iterator<Item = Result<&'c Class>>,
) -> Result<Obj<'t>> {
    known::class::CLASS.array_of(t, classes)
}

/// Makes a `byte[]` from annotations that a class file may lack.
fn annotation_bytes<'t>(t: &'t Thread, bytes: Option<&[u8]>) -> Result<Option<Obj<'t>>> {
    bytes.map(|bytes| t.new_primitive_array(Type::Byte, bytes)).transpose()
}

/// Reflection, as JNI sees it.
pub struct Members;

impl Reflection for Members {
    fn method_of<'a>(&self, t: &'a Thread, executable: Obj<'a>) -> Option<&'a Method> {
        method_of(t, executable)
    }

    fn field_of<'a>(&self, t: &'a Thread, field: Obj<'a>) -> Option<&'a Field> {
        field_of(t, field)
    }

    fn reflect_method<'t>(&self, t: &'t Thread, method: &Method) -> Result<Obj<'t>> {
        reflect_method(t, method)
    }

    fn reflect_field<'t>(&self, t: &'t Thread, field: &Field) -> Result<Obj<'t>> {
        reflect_field(t, field)
    }
}
