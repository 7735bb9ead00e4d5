//! `Object`, apart from its monitor, and `String.intern`.

use trestle_barriers::Ref;
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;

use super::array_copy::copy_checking_each;
use crate::known;

exports! {
    JVM_IHashCode(object) => identity_hash;
    JVM_InternString(string) => strings::intern;
}

pub(crate) fn class_of(t: &Thread, object: Ref) -> Result<&Class> {
    // SAFETY: the caller's frame holds the argument.
    t.non_null(unsafe { Obj::held_elsewhere(object) }).map(Obj::class)
}

pub(crate) fn identity_hash(_: &Thread, object: Ref) -> i32 {
    // SAFETY: the caller's frame holds the argument.
    unsafe { Obj::held_elsewhere(object) }.map_or(0, Obj::identity_hash)
}

pub(crate) fn clone<'t>(t: &'t Thread, original: Obj) -> Result<Obj<'t>> {
    let (class, shape) = (original.class(), &original.hub().shape);
    let copy = if class.is_array() {
        t.new_array(class, original.len(t) as i32)?
    } else if original.is_instance_of(known::cloneable::CLASS.get(t)) && shape.strength().is_none() {
        t.new_object(class)?
    } else {
        return Err(t.throw(Exception::CloneNotSupported, class));
    };
    // SAFETY: both are rooted, and the copy is new and of the same class and length.
    if unsafe { t.mutator.copy_contents(original.raw(), copy.raw()) }.is_ok() {
        return t.register_finalizer(copy).map(|()| copy);
    }
    // The rules refused a reference. Going one by one finds which, for the error's message.
    copy_checking_each(t, (original, 0), (copy, 0), original.len(t))?;
    for offset in shape.references().iter().map(|&offset| offset as usize) {
        // SAFETY: the offset is that of a reference field of their class.
        unsafe { copy.store_ref(t, offset, original.load_ref(t, offset)?) }?;
    }
    // Another thread has replaced that reference meanwhile.
    clone(t, original)
}
