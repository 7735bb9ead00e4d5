//! The versions of the interface.

/// The newest version of the interface that Java 17 knows.
pub const VERSION: i32 = jni_sys::JNI_VERSION_10;

/// Whether this is a version of the interface that the VM implements.
pub fn is_supported_version(version: i32) -> bool {
    use jni_sys::{
        JNI_VERSION_1_1, JNI_VERSION_1_2, JNI_VERSION_1_4, JNI_VERSION_1_6, JNI_VERSION_1_8, JNI_VERSION_9,
    };

    [
        JNI_VERSION_1_1,
        JNI_VERSION_1_2,
        JNI_VERSION_1_4,
        JNI_VERSION_1_6,
        JNI_VERSION_1_8,
        JNI_VERSION_9,
        VERSION,
    ]
    .contains(&version)
}
