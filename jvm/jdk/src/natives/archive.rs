//! The class library's questions about class data sharing. Trestle has no archive and writes none.

use trestle_barriers::Ref;
use trestle_jni::export::exports;
use trestle_runtime::native::nothing_to_do;
use trestle_runtime::thread::Thread;

exports! {
    JVM_IsSharingEnabled() => no;
    JVM_IsCDSDumpingEnabled() => no;
    JVM_IsDumpingClassList() => no;
    JVM_InitializeFromArchive() => nothing_to_do;
    JVM_LookupLambdaProxyClassFromArchive() => |_: &Thread| Ref::NULL;
}

fn no(_: &Thread) -> bool {
    false
}

/// Zero says that no archive is being written, so that immutable collections may pick their own salt.
#[unsafe(no_mangle)]
extern "C" fn JVM_GetRandomSeedForDumping() -> i64 {
    0
}
