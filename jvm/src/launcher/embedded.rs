//! Creating the VM inside another program, such as the JDK's own `java`.

use std::env;
use std::ffi::OsString;

use jni_sys::{JNI_EEXIST, JNI_EINVAL, JNI_ERR, JNIEnv, JavaVM};
use trestle_classlib::jdk::Jdk;
use trestle_runtime::console::tell;
use trestle_runtime::vm;

use crate::boot;
use crate::options::CommandLine;

pub use trestle_jni::is_supported_version;

/// Creates the VM and leaves the calling thread attached, in native code. An error is JNI's status for it, and
/// its cause has been printed.
pub fn create(
    mut options: Vec<OsString>,
    ignore_unrecognized: bool,
) -> Result<(*mut JavaVM, *mut JNIEnv), i32> {
    let fail = |status: i32, cause: &str| {
        tell!("Error: {cause}");
        status
    };
    if vm::exists() {
        return Err(JNI_EEXIST);
    }
    if ignore_unrecognized {
        options.insert(0, "-XX:+IgnoreUnrecognizedVMOptions".into());
    }
    // That variable is a launcher's to read.
    let variable = |name: &str| env::var(name).ok().filter(|_| name != "JDK_JAVA_OPTIONS");
    let jdk =
        launching_jdk().map_or_else(Jdk::find, Ok).map_err(|error| error.to_string()).and_then(super::open);
    let jdk = jdk.map_err(|cause| fail(JNI_ERR, &cause))?;
    let line = CommandLine::parse_after(jdk.1.stored_options().as_deref(), options, variable);
    let line = line.map_err(|cause| fail(JNI_EINVAL, &cause))?;
    if let Some(program) = line.program {
        return Err(fail(JNI_EINVAL, &format!("{} is not an option of the VM", program.name())));
    }
    line.notices.iter().for_each(|notice| tell!("{notice}"));
    if let Some(report) = line.report {
        super::print_report(report, Ok(jdk)).map_err(|cause| fail(JNI_ERR, &cause))?;
        std::process::exit(0);
    }

    let created = boot::create_vm(&line.options, jdk, |t| {
        t.mutator.enter_safe();
        (trestle_jni::java_vm(), trestle_jni::Env::pointer(t))
    });
    created.map_err(|cause| fail(JNI_ERR, &cause))
}

/// The JDK whose `bin` folder this process's executable is in, if it is in one.
fn launching_jdk() -> Option<Jdk> {
    Jdk::at(env::current_exe().ok()?.parent()?.parent()?).ok()
}
