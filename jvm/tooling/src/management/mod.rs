//! The VM's side of `java.lang.management` and `com.sun.management`.
//!
//! The JDK's libraries would reach the VM through a table of C functions whose layout is not published. Here
//! builtins take the place of those libraries' natives, and the table only answers for its version.

mod agent;
pub(crate) mod flags;
pub(crate) mod memory;
pub(crate) mod notifications;
pub(crate) mod runtime;
pub(crate) mod thread_info;
pub(crate) mod threads;

pub use agent::start_agent;
use jni_sys::JNIEnv;
pub(crate) use notifications::cycle_finished;
use trestle_jni::export::{apply_export, enter_export};
use trestle_runtime::exception::Exception;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

/// The version of the interface that JDK 17 asks for.
const VERSION: i32 = 0x2003_0000;
/// Where the table has the function that returns it.
const VERSION_SLOT: usize = 2;

type Function = unsafe extern "C" fn(*mut JNIEnv) -> Word;

/// Longer than the JDK's.
static TABLE: [Function; 64] = {
    let mut table = [unsupported as Function; _];
    table[VERSION_SLOT] = version;
    table
};

#[unsafe(no_mangle)]
extern "C" fn JVM_GetManagement(version: i32) -> Option<&'static Function> {
    TABLE.first().filter(|_| version == VERSION)
}

extern "C" fn version(_: *mut JNIEnv) -> Word {
    Word(VERSION as u64)
}

unsafe extern "C" fn unsupported(env: *mut JNIEnv) -> Word {
    let refuse = |t: &Thread| {
        Err::<(), _>(
            t.throw(Exception::UnsupportedOperation, "Trestle lacks this part of HotSpot's management"),
        )
    };
    // SAFETY: each function of the table takes the calling thread's environment first.
    unsafe { enter_export(env, &|t| apply_export(refuse, t, &[])) }
}
