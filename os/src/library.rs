//! Shared libraries, by the handles that C code also uses.

use std::ffi::{CStr, c_void};

/// An open library.
#[repr(transparent)]
pub struct Library(*mut c_void);

// SAFETY: the dynamic loader's functions may be called from any thread.
unsafe impl Send for Library {}
// SAFETY: as above.
unsafe impl Sync for Library {}

impl Library {
    /// The executable, and the libraries whose symbols are global.
    pub const GLOBAL: Self = Self(libc::RTLD_DEFAULT);

    /// Loads a library, or says why not. It stays until it is [closed](Self::close).
    ///
    /// # Safety
    /// Its initialisers are sound to run.
    pub unsafe fn open(path: &CStr) -> Result<Self, String> {
        // SAFETY: the caller's promise. After a failure `dlerror` gives a C string.
        unsafe {
            match libc::dlopen(path.as_ptr(), libc::RTLD_LAZY) {
                handle if handle.is_null() => Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into()),
                handle => Ok(Self(handle)),
            }
        }
    }

    /// The address of a symbol, or null.
    pub fn symbol(&self, name: &CStr) -> *mut c_void {
        // SAFETY: the library is open, and the name is a C string.
        unsafe { libc::dlsym(self.0, name.as_ptr()) }
    }

    /// Unloads the library, unless it was opened more often than it has been closed.
    ///
    /// # Safety
    /// Nothing in it is used afterwards.
    pub unsafe fn close(self) {
        // SAFETY: the caller's promise.
        unsafe { libc::dlclose(self.0) };
    }
}
