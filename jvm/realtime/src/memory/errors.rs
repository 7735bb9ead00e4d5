//! The errors of the memory model, with messages that say what was stored where.

use std::fmt::{self, Display};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::object::{ARRAY_DATA_OFFSET, REF_SIZE};
use trestle_barriers::{Ref, RegionId, Violation, scope};
use trestle_jdk::known::{KnownClass, class, known};
use trestle_runtime::areas::Excursion;
use trestle_runtime::class::{Class, Field};
use trestle_runtime::exception::Thrown;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use super::scopes;

/// How many errors may be made in immortal memory for want of room elsewhere.
const MAX_IMMORTAL_ERRORS: usize = 256;

known! {
    pub mod illegal_assignment = "javax/realtime/IllegalAssignmentError" {}
    pub mod memory_access = "javax/realtime/MemoryAccessError" {}
    pub mod throw_boundary = "javax/realtime/ThrowBoundaryError" {}
    pub mod resource_limit = "javax/realtime/ResourceLimitError" {}
    pub mod scoped_cycle = "javax/realtime/ScopedCycleException" {}
    pub mod inaccessible_area = "javax/realtime/InaccessibleAreaException" {}
    pub mod memory_in_use = "javax/realtime/MemoryInUseException" {}
}

/// Throws one of the API's errors, even from a full scope.
///
/// It is made in the heap if the thread may use that, and so can also be caught outside the scope. A no-heap
/// thread makes it in its current area, or failing that in immortal memory.
#[cold]
pub(super) fn throw(t: &Thread, class: &KnownClass, message: impl Display) -> Thrown {
    static SPARE_ERRORS: AtomicUsize = AtomicUsize::new(MAX_IMMORTAL_ERRORS);

    let (class, message) = (class.get(t), message.to_string());
    t.scope(|t| {
        let make_in = |area| {
            let _excursion = Excursion::to(t, area);
            t.new_exception(class, Some(&message))
        };
        if !t.is_no_heap.get() {
            return t.throw_made(make_in(RegionId::HEAP));
        }
        t.throw_made(t.new_exception(class, Some(&message)).or_else(|full| {
            t.catch(full);
            if SPARE_ERRORS.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok() {
                make_in(RegionId::IMMORTAL)
            } else {
                scopes::shared_error(t, class)
            }
        }))
    })
}

/// Throws the error for an access at `offset` of `holder` that the rules have refused.
#[cold]
pub fn throw_violation(t: &Thread, violation: Violation, holder: Ref, offset: usize, value: Ref) -> Thrown {
    let (error, verb, preposition) = match violation {
        Violation::Escape | Violation::NotOuter => (&illegal_assignment::CLASS, "store", "into"),
        Violation::NoHeapStore => (&memory_access::CLASS, "store", "into"),
        Violation::NoHeapLoad => (&memory_access::CLASS, "load", "from"),
    };
    // SAFETY: it takes part in the refused access, whose frame keeps it.
    let place = unsafe { Obj::held_elsewhere(holder) }
        .map_or_else(|| "a variable".to_owned(), |it| place(t, it, offset));
    throw(t, error, format_args!("cannot {verb} {} {preposition} {place}: {violation}", located(value)))
}

/// Names an area: `the heap`, `immortal memory`, `LTMemory (scope 3)`.
pub(super) fn area_name(region: RegionId) -> impl Display {
    fmt::from_fn(move |f| {
        let object = if region.is_scope() { scope::get(region).object() } else { Ref::NULL };
        // SAFETY: a scope that is in use keeps its object.
        match unsafe { Obj::held_elsewhere(object) } {
            Some(object) => {
                let class = object.class().to_string();
                write!(f, "{} ({region})", class.rsplit('.').next().unwrap_or_default())
            }
            None => region.fmt(f),
        }
    })
}

/// Names an object by its class and area: `a java.lang.String in the heap`.
pub(super) fn located(object: Ref) -> impl Display {
    // SAFETY: it takes part in the refused access, whose frame keeps it.
    fmt::from_fn(move |f| match unsafe { Obj::held_elsewhere(object) } {
        Some(it) => write!(f, "a {} in {}", source_name(it.class()), area_name(object.region())),
        None => f.write_str("a reference"),
    })
}

fn source_name(class: &Class) -> String {
    class.component().map_or_else(|| class.to_string(), |component| source_name(component) + "[]")
}

fn place(t: &Thread, holder: Obj, offset: usize) -> String {
    let owner = located(holder.raw());
    match field_at(t, holder, offset) {
        Some(field) if field.is_static() => {
            format!("static field {field} in {}", area_name(holder.raw().region()))
        }
        Some(field) => format!("field {field} of {owner}"),
        None if holder.class().is_array() && offset >= ARRAY_DATA_OFFSET => {
            format!("element {} of {owner}", (offset - ARRAY_DATA_OFFSET) / REF_SIZE)
        }
        None => owner.to_string(),
    }
}

/// The field at `offset` of `holder`, which is a static one at the end of a mirror.
pub fn field_at<'a>(t: &Thread, holder: Obj<'a>, offset: usize) -> Option<&'a Field> {
    holder.class().field_at(offset).or_else(|| {
        let class = class::CLASS.is(holder.class()).then(|| Class::of_mirror(t, holder))?;
        class.fields().iter().find(|field| field.is_static() && field.offset == offset)
    })
}
