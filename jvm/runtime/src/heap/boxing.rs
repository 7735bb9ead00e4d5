//! Primitives in their wrapper objects.

use trestle_classlib::descriptor::Type;

use super::Order;
use crate::exception::Result;
use crate::handle::Obj;
use crate::known::KnownClass;
use crate::thread::Thread;
use crate::value::{IntoWord, Word};

/// Where a wrapper's one field is.
const VALUE_OFFSET: usize = trestle_barriers::object::FIELDS_OFFSET;

static WRAPPERS: [(Type, KnownClass); 8] = [
    (Type::Int, KnownClass::new("java/lang/Integer")),
    (Type::Long, KnownClass::new("java/lang/Long")),
    (Type::Boolean, KnownClass::new("java/lang/Boolean")),
    (Type::Double, KnownClass::new("java/lang/Double")),
    (Type::Float, KnownClass::new("java/lang/Float")),
    (Type::Char, KnownClass::new("java/lang/Character")),
    (Type::Byte, KnownClass::new("java/lang/Byte")),
    (Type::Short, KnownClass::new("java/lang/Short")),
];

/// A value as an object: a primitive in a new wrapper, a reference as it is, and `void` as null.
///
/// # Safety
/// A reference is null or alive.
pub unsafe fn wrap(t: &Thread, ty: Type, value: Word) -> Result<Option<Obj<'_>>> {
    let Some((_, class)) = WRAPPERS.iter().find(|(wrapped, _)| *wrapped == ty) else {
        // SAFETY: the caller's promise.
        return Ok(if ty.is_reference() { unsafe { t.root(value.reference()) } } else { None });
    };
    let wrapper = t.new_object(class.initialised(t)?)?;
    // SAFETY: a wrapper has that one field, of that type.
    unsafe { wrapper.write(t, VALUE_OFFSET, ty, value, Order::Plain) }?;
    Ok(Some(wrapper))
}

/// A primitive in a new wrapper.
pub fn wrap_primitive(t: &Thread, ty: Type, value: impl IntoWord) -> Result<Option<Obj<'_>>> {
    assert!(!ty.is_reference());
    // SAFETY: it is no reference.
    unsafe { wrap(t, ty, value.into_word()) }
}

/// The type and value in a wrapper; `None` for any other object.
pub fn unwrap(t: &Thread, object: Obj) -> Option<(Type, Word)> {
    let &(ty, _) = WRAPPERS.iter().find(|(_, class)| class.is(object.class()))?;
    // SAFETY: a wrapper has that one field, of that type.
    Some((ty, unsafe { object.read(t, VALUE_OFFSET, ty, Order::Plain) }.ok()?))
}
