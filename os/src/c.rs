//! Small services of the C library.

pub use libc::{FILE, memmove};
use nix::errno::Errno;

/// Runs `work`, and then gives `errno` the value that it had before.
#[inline]
pub fn keeping_errno<R>(work: impl FnOnce() -> R) -> R {
    let errno = Errno::last_raw();
    let result = work();
    Errno::set_raw(errno);
    result
}

/// Where `wanted` first is in `text`.
#[inline]
pub fn find_byte(text: &[u8], wanted: u8) -> Option<usize> {
    // SAFETY: the function reads only the slice.
    let found = unsafe { libc::memchr(text.as_ptr().cast(), wanted.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

/// Where `wanted` first begins in `text`.
#[inline]
pub fn find_bytes(text: &[u8], wanted: &[u8]) -> Option<usize> {
    // SAFETY: the function reads only the slices.
    let found =
        unsafe { libc::memmem(text.as_ptr().cast(), text.len(), wanted.as_ptr().cast(), wanted.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}
