//! Resolves references to classes (JVMS 5.4.3.1).

use trestle_classlib::mutf8::Mutf8;

use super::cache;
use crate::access::check_class_access;
use crate::class::{Class, Resolved, Site};
use crate::exception::{Exception, Result};
use crate::thread::Thread;

/// The class that a constant of `from` names.
pub fn class<'a>(t: &Thread, from: &'a Class, index: u16) -> Result<&'a Class> {
    let resolved = cache::once(t, from, Site::Constant(index), |t| {
        let name = from.file().pool.class_name(index).ok_or_else(|| bad_constant(t, from, index))?;
        let class = if names_itself(from, name) { from } else { from.loader().resolve(t, name)? };
        from.loader().check_package_access(t, from, class)?;
        check_class_access(from, class).map_err(|refusal| refusal.throw(t))?;
        Ok(Resolved::Class(class))
    })?;
    match resolved {
        Resolved::Class(class) => Ok(class),
        _ => Err(bad_constant(t, from, index)),
    }
}

/// Like [`class`], if that needs no loading and succeeds.
pub fn peek_class(from: &Class, index: u16) -> Option<&Class> {
    match from.resolutions.get(Site::Constant(index)) {
        Some(Resolved::Class(class)) => Some(class),
        Some(_) => None,
        None if from.loader().may_restrict_packages() => None,
        None => {
            let name = from.file().pool.class_name(index)?;
            let class = if names_itself(from, name) { from } else { from.loader().find_loaded(name)? };
            check_class_access(from, class).is_ok().then_some(class)
        }
    }
}

/// A hidden class has no name that its loader knows, but can still name itself.
fn names_itself(from: &Class, name: &Mutf8) -> bool {
    name == from.file().name
}

/// Throws the error for a constant of the wrong kind, which only a class that was not verified can have.
pub(super) fn bad_constant(t: &Thread, from: &Class, index: u16) -> crate::exception::Thrown {
    t.throw(Exception::ClassFormat, format_args!("Illegal constant pool index {index} in class {from}"))
}
