//! Mends a refused store to one of the class library's own caches.

use trestle_barriers::Ref;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use super::copy::{Copier, holds_copy};
use super::{CacheFields, Remedy};
use crate::memory::errors;

/// Deals with a refused store of `value` at `offset` of `holder`, if that field is among the `caches`. Returns whether
/// it is. A safepoint.
#[cold]
pub fn mend_store(
    t: &Thread,
    caches: &[CacheFields],
    holder: Obj,
    offset: usize,
    value: Ref,
) -> Result<bool> {
    let field = errors::field_at(t, holder, offset).filter(|field| field.class().loader().is_boot());
    let entry = field.filter(|_| value.region().is_scope()).and_then(|field| {
        let mut entries = caches.iter().filter(|(class, ..)| field.class().name() == *class);
        entries.find(|(_, names, _)| names.iter().any(|name| field.name() == *name))
    });
    let Some((.., remedy)) = entry else { return Ok(false) };
    t.scope(|t| {
        t.keep(holder);
        let substitute = match remedy {
            Remedy::Clear => Ref::NULL,
            Remedy::Keep => return Ok(true),
            Remedy::Copy if holds_copy(t, holder, offset, value) => return Ok(true),
            Remedy::Copy => t.in_area(holder.raw().region(), || Copier::new(t).copy(value))?,
        };
        // SAFETY: it is where the refused store was to go, and the substitute has the value's class.
        unsafe { holder.store_ref(t, offset, substitute) }.map(|()| true)
    })
}
