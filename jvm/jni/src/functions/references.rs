//! Local, global and weak references, and monitors.

use jni_sys::{JNI_ERR, JNI_OK, jobjectRefType};
use trestle_barriers::Ref;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::globals::{self, Hold};
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;

use super::status;
use crate::env::Env;

/// The root stack grows as needed, so any sensible capacity is there.
pub fn ensure_capacity(_: &Thread, capacity: i32) -> i32 {
    if capacity < 0 { JNI_ERR } else { JNI_OK }
}

pub fn push_frame(t: &Thread, capacity: i32) -> i32 {
    if capacity >= 0 {
        Env::push_frame(t);
    }
    ensure_capacity(t, capacity)
}

pub fn pop_frame(t: &Thread, result: Ref) -> Ref {
    Env::pop_frame(t);
    result
}

/// Every reference that a JNI function returns becomes a local one.
pub fn new_local(_: &Thread, object: Ref) -> Ref {
    object
}

pub fn delete_local(t: &Thread, handle: usize) {
    Env::delete_local(t, Ref::from_address(handle));
}

pub fn new_global(t: &Thread, object: Ref) -> usize {
    globals::add(t, object, Hold::Strong)
}

pub fn new_weak(t: &Thread, object: Ref) -> usize {
    globals::add(t, object, Hold::Weak)
}

pub fn delete_global(_: &Thread, handle: usize) {
    globals::remove(handle);
}

pub fn is_same(_: &Thread, one: Ref, other: Ref) -> bool {
    one == other
}

pub fn kind(_: &Thread, handle: usize) -> i32 {
    (match Hold::of(handle) {
        None if handle == 0 => jobjectRefType::JNIInvalidRefType,
        None => jobjectRefType::JNILocalRefType,
        Some(Hold::Strong) => jobjectRefType::JNIGlobalRefType,
        Some(Hold::Weak) => jobjectRefType::JNIWeakGlobalRefType,
    }) as i32
}

pub fn monitor_enter(t: &Thread, object: Option<Obj>) -> i32 {
    status(t.non_null(object).and_then(|object| {
        sync::enter(t, object)?;
        Env::of(t).monitors.borrow_mut().push(new_global(t, object.raw()));
        Ok(())
    }))
}

pub fn monitor_exit(t: &Thread, object: Option<Obj>) -> i32 {
    status(t.non_null(object).and_then(|object| exit(t, object)))
}

/// Leaves the monitors that native code has entered and not left, for a thread that is ending.
pub fn release_monitors(t: &Thread) {
    for handle in Env::of(t).monitors.take() {
        t.scope(|t| {
            if let Some(object) = globals::get(t, handle).filter(|&object| sync::holds(t, object)) {
                sync::exit(t, object).expect("an owner can leave its monitor");
            }
        });
        globals::remove(handle);
    }
}

fn exit(t: &Thread, object: Obj) -> Result<()> {
    sync::exit(t, object)?;
    let mut monitors = Env::of(t).monitors.borrow_mut();
    if let Some(entered) = monitors.iter().rposition(|&handle| globals::resolve(t, handle) == object.raw()) {
        globals::remove(monitors.remove(entered));
    }
    Ok(())
}
