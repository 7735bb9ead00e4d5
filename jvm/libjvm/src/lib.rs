//! Trestle as `libjvm.so`: the functions by which a C program creates a VM.
//!
//! Everything else that the library exports comes from the `trestle` crate, as it does in the executable.

use std::ffi::{CStr, OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use jni_sys::{JNI_EVERSION, JNI_OK, JNI_VERSION_1_1, JNIEnv, JavaVM, JavaVMInitArgs};
use trestle::launcher::embedded;

/// Options that pass a C function instead of text. The VM does not call these hooks.
const HOOKS: [&str; 3] = ["vfprintf", "exit", "abort"];

/// Says whether the VM takes arguments of this version, which is the first field of a `JavaVMInitArgs`.
/// It has no defaults to fill in.
#[unsafe(no_mangle)]
pub extern "C" fn JNI_GetDefaultJavaVMInitArgs(version: &i32) -> i32 {
    if *version != JNI_VERSION_1_1 && embedded::is_supported_version(*version) {
        JNI_OK
    } else {
        JNI_EVERSION
    }
}

/// Creates the process's one VM, with the calling thread attached as its main thread.
///
/// # Safety
/// `arguments` has as many options as it says, each with a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn JNI_CreateJavaVM(
    vm: &mut *mut JavaVM,
    env: &mut *mut JNIEnv,
    arguments: &JavaVMInitArgs,
) -> i32 {
    if JNI_GetDefaultJavaVMInitArgs(&arguments.version) != JNI_OK {
        return JNI_EVERSION;
    }
    let given = (0..arguments.nOptions.try_into().unwrap_or(0)).map(|index| {
        // SAFETY: by this function's contract.
        OsStr::from_bytes(unsafe { CStr::from_ptr((*arguments.options.add(index)).optionString) }.to_bytes())
    });
    let options = given.filter(|&option| !HOOKS.iter().any(|&hook| option == hook)).map(OsString::from);
    match embedded::create(options.collect(), arguments.ignoreUnrecognized) {
        Ok(created) => {
            (*vm, *env) = created;
            JNI_OK
        }
        Err(status) => status,
    }
}
