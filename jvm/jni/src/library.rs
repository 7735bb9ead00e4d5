//! Loading shared libraries, and the small services that the JDK's libraries expect of the VM.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStringExt;
use std::sync::LazyLock;

use trestle_os::library::Library;
use trestle_os::lock::{Lock, Waiting};
use trestle_os::sched::thread_id;
use trestle_runtime::console::fatal;
use trestle_runtime::exception::Exception;
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;

use crate::version::is_supported_version;

/// What C takes for a failure to load: both are the null handle.
const NO_LIBRARY: Library = Library::GLOBAL;

/// Looks for a symbol in the JDK's `libjava`, which is loaded at the first call.
pub fn in_libjava(symbol: &str) -> Option<*const c_void> {
    static LIBJAVA: LazyLock<Library> = LazyLock::new(|| {
        let path = vm().jdk.library_dir().join("libjava.so").into_os_string().into_vec();
        let path = CString::new(path).expect("a path that exists holds no zero byte");
        // SAFETY: the JDK is trusted.
        let library = unsafe { Library::open(&path) };
        library.unwrap_or_else(|cause| fatal(format_args!("cannot load the JDK's library: {cause}")))
    });
    let function = LIBJAVA.symbol(&CString::new(symbol).ok()?);
    (!function.is_null()).then_some(function.cast_const())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn JVM_LoadLibrary(path: *const c_char, throw_on_failure: u8) -> Library {
    // SAFETY: libjava passes a C string.
    let path = unsafe { CStr::from_ptr(path) };
    // SAFETY: a program that loads a library vouches for it.
    unsafe { Library::open(path) }.unwrap_or_else(|cause| {
        if let Some(t) = Thread::current().filter(|_| throw_on_failure != 0) {
            t.unblocked(|| {
                t.throw(Exception::UnsatisfiedLink, format_args!("{}: {cause}", path.to_string_lossy()))
            });
        }
        NO_LIBRARY
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn JVM_UnloadLibrary(library: Library) {
    // SAFETY: libjava passes what `JVM_LoadLibrary` returned, once the library's class loader is dead.
    unsafe { library.close() };
}

#[unsafe(no_mangle)]
unsafe extern "C" fn JVM_FindLibraryEntry(library: Library, name: *const c_char) -> *mut c_void {
    // SAFETY: libjava passes a C string.
    library.symbol(unsafe { CStr::from_ptr(name) })
}

#[unsafe(no_mangle)]
extern "C" fn JVM_IsSupportedJNIVersion(version: i32) -> bool {
    is_supported_version(version)
}

/// Paths need no conversion on Linux.
#[unsafe(no_mangle)]
extern "C" fn JVM_NativePath(path: *mut c_char) -> *mut c_char {
    path
}

/// A raw monitor is a plain mutex, which libzip takes while it is in native code.
#[unsafe(no_mangle)]
extern "C" fn JVM_RawMonitorCreate() -> Box<Lock> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn JVM_RawMonitorDestroy(_monitor: Box<Lock>) {}

#[unsafe(no_mangle)]
extern "C" fn JVM_RawMonitorEnter(monitor: &Lock) -> c_int {
    if !monitor.try_acquire(thread_id()) {
        monitor.acquire(thread_id(), Waiting::current());
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn JVM_RawMonitorExit(monitor: &Lock) {
    monitor.release(thread_id());
}
