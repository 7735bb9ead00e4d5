//! The invocation interface: the `JavaVM`, through which native threads attach.

use std::ptr;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use jni_sys::{JNI_EDETACHED, JNI_ENOMEM, JNI_ERR, JNI_EVERSION, JNI_OK, JNIEnv, JavaVMAttachArgs};
use trestle_runtime::heap::globals;
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::{attached, shutdown};

use crate::env::Env;
use crate::functions::Text;
use crate::version::is_supported_version;

/// C's `JNIInvokeInterface_`.
#[repr(C)]
struct Interface {
    reserved: [usize; 3],
    destroy: extern "C" fn(&JavaVm) -> i32,
    attach: unsafe extern "C" fn(&JavaVm, &mut *mut JNIEnv, Option<&JavaVMAttachArgs>) -> i32,
    detach: extern "C" fn(&JavaVm) -> i32,
    get_env: extern "C" fn(&JavaVm, &mut *mut JNIEnv, i32) -> i32,
    attach_as_daemon: unsafe extern "C" fn(&JavaVm, &mut *mut JNIEnv, Option<&JavaVMAttachArgs>) -> i32,
}

/// What a `JavaVM *` points to.
#[repr(transparent)]
pub struct JavaVm(&'static Interface);

static JAVA_VM: JavaVm = JavaVm(&Interface {
    reserved: [0; 3],
    destroy,
    attach: attach::<false>,
    detach,
    get_env,
    attach_as_daemon: attach::<true>,
});

static IS_DESTROYED: AtomicBool = AtomicBool::new(false);

/// The one `JavaVM *`.
pub fn java_vm() -> *mut jni_sys::JavaVM {
    ptr::from_ref(&JAVA_VM).cast_mut().cast()
}

pub fn get_java_vm(_: &Thread, result: *mut &JavaVm) -> i32 {
    // SAFETY: native code passes a place for the result.
    unsafe { result.write(&JAVA_VM) };
    JNI_OK
}

#[unsafe(no_mangle)]
extern "C" fn JNI_GetCreatedJavaVMs(first: *mut &JavaVm, capacity: i32, count: Option<&mut i32>) -> i32 {
    let exists = trestle_runtime::vm::exists() && !IS_DESTROYED.load(SeqCst);
    if exists && capacity > 0 && !first.is_null() {
        // SAFETY: native code passes room for `capacity` pointers.
        unsafe { first.write(&JAVA_VM) };
    }
    if let Some(count) = count {
        *count = exists.into();
    }
    JNI_OK
}

extern "C" fn get_env(_: &JavaVm, env: &mut *mut JNIEnv, version: i32) -> i32 {
    let (found, status) = match Thread::current().filter(|_| !IS_DESTROYED.load(SeqCst)) {
        None => (ptr::null_mut(), JNI_EDETACHED),
        Some(t) if is_supported_version(version) => (Env::pointer(t), JNI_OK),
        Some(_) => (ptr::null_mut(), JNI_EVERSION),
    };
    *env = found;
    status
}

unsafe extern "C" fn attach<const DAEMON: bool>(
    _: &JavaVm,
    env: &mut *mut JNIEnv,
    arguments: Option<&JavaVMAttachArgs>,
) -> i32 {
    if IS_DESTROYED.load(SeqCst) || shutdown::has_ended() && Thread::current().is_none() {
        return JNI_ERR;
    }
    let arguments = arguments.filter(|arguments| is_supported_version(arguments.version));
    // SAFETY: the name is null or a C string.
    let name = arguments.and_then(|arguments| unsafe { Text::at(arguments.name) }.0);
    let group = |t: &Thread| globals::resolve(t, arguments.map_or(0, |arguments| arguments.group.addr()));
    match Thread::current().or_else(|| attached::attach(name, group, DAEMON)) {
        Some(t) => {
            *env = Env::pointer(t);
            JNI_OK
        }
        None => JNI_ENOMEM,
    }
}

/// A thread cannot detach from under a native method, whose Java callers still need it.
extern "C" fn detach(_: &JavaVm) -> i32 {
    match Thread::current() {
        Some(_) if IS_DESTROYED.load(SeqCst) => JNI_OK,
        Some(t) if Env::of(t).method().is_some() || !attached::detach() => JNI_ERR,
        _ => JNI_OK,
    }
}

extern "C" fn destroy(_: &JavaVm) -> i32 {
    if shutdown::has_ended() {
        return JNI_ERR;
    }
    match Thread::current().or_else(|| attached::attach(None, |_| Default::default(), false)) {
        Some(t) if Env::of(t).method().is_none() => {
            t.unblocked(|| {
                shutdown::wind_down(t);
                shutdown::end_java(t);
            });
            IS_DESTROYED.store(true, SeqCst);
            JNI_OK
        }
        _ => JNI_ERR,
    }
}
