//! `java.lang.reflect.Array`.

use trestle_classlib::descriptor::Type;
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::boxing;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::widening::{throw_mismatch, unbox, widen};

exports! {
    JVM_GetArrayLength(array) => length;
    JVM_GetArrayElement(array, index) => get;
    JVM_SetArrayElement(array, index, value) => set;
    JVM_GetPrimitiveArrayElement(array, index, type_code) => get_primitive;
    JVM_SetPrimitiveArrayElement(array, index, value, type_code) => set_primitive;
    JVM_NewArray(component, length) => new_array;
    JVM_NewMultiArray(element, lengths) => new_multi_array;
}

pub(crate) fn length(t: &Thread, array: Obj) -> Result<i32> {
    match array.class().is_array() {
        true => Ok(array.len(t) as i32),
        false => Err(t.throw(Exception::IllegalArgument, "Argument is not an array")),
    }
}

/// Checks that there is such an element, and gives its type.
fn element_type(t: &Thread, array: Obj, index: i32) -> Result<Type> {
    match (0..length(t, array)?).contains(&index) {
        true => Ok(array.hub().element_type()),
        false => Err(t.throw_bare(Exception::ArrayIndexOutOfBounds)),
    }
}

/// Like [`element_type`], for the accessors that take no arrays of references.
fn primitive_element_type(t: &Thread, array: Obj, index: i32) -> Result<Type> {
    if array.class().component().is_some_and(|component| !component.is_primitive()) {
        return Err(t.throw(Exception::IllegalArgument, "Argument is not an array of primitive type"));
    }
    element_type(t, array, index)
}

pub(crate) fn get<'t>(t: &'t Thread, array: Obj, index: i32) -> Result<Option<Obj<'t>>> {
    // SAFETY: it has just been read from a live array.
    unsafe { boxing::wrap(t, element_type(t, array, index)?, array.read_element(t, index)?) }
}

pub(crate) fn set(t: &Thread, array: Obj, index: i32, value: Option<Obj>) -> Result<()> {
    match element_type(t, array, index)? {
        Type::Reference if value.is_some_and(|value| !array.hub().can_hold(value.hub())) => {
            Err(t.throw(Exception::IllegalArgument, "array element type mismatch"))
        }
        Type::Reference => array.write_element(t, index, value),
        primitive => array.write_element(t, index, unbox(t, value, primitive)?),
    }
}

/// The result is a `jvalue`, which C receives as it does a word.
fn get_primitive(t: &Thread, array: Obj, index: i32, type_code: u8) -> Result<Word> {
    let wanted = Type::from_array_code(type_code).ok_or_else(|| throw_mismatch(t))?;
    let ty = primitive_element_type(t, array, index)?;
    widen(t, array.read_element(t, index)?, ty, wanted)
}

/// `value` is a `jvalue`, of which only the bytes of its own type are set.
fn set_primitive(t: &Thread, array: Obj, index: i32, value: Word, type_code: u8) -> Result<()> {
    let given = Type::from_array_code(type_code).ok_or_else(|| throw_mismatch(t))?;
    let value = Word(match given {
        Type::Boolean | Type::Byte => value.0 as i8 as u64,
        Type::Short => value.0 as i16 as u64,
        Type::Char => (value.0 as u16).into(),
        _ => value.0,
    });
    array.write_element(t, index, widen(t, value, given, primitive_element_type(t, array, index)?)?)
}

pub(crate) fn new_array<'t>(t: &'t Thread, component: &Class, length: i32) -> Result<Obj<'t>> {
    if length < 0 {
        return Err(t.throw(Exception::NegativeArraySize, length));
    }
    t.new_array(component.array_class(t)?, length)
}

fn new_multi_array<'t>(t: &'t Thread, element: &Class, lengths: Obj) -> Result<Obj<'t>> {
    let lengths: Vec<i32> = lengths.to_vec(t);
    if !(1..=u8::MAX.into()).contains(&lengths.len()) {
        return Err(t.throw_bare(Exception::IllegalArgument));
    }
    t.new_multi_array(lengths.iter().try_fold(element, |class, _| class.array_class(t))?, &lengths)
}
