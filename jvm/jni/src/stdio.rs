//! The `jio_*` formatting functions that the JDK's libraries import from the VM.

use std::ffi::{c_char, c_int};

use trestle_os::c::FILE;

use crate::variadic::{VaList, forward_as_va_list};

unsafe extern "C" {
    fn vsnprintf(buffer: *mut c_char, size: usize, format: *const c_char, rest: *mut VaList) -> c_int;
    fn vfprintf(file: *mut FILE, format: *const c_char, rest: *mut VaList) -> c_int;
}

/// C's `vsnprintf`, except that output which does not fit gives -1.
#[unsafe(no_mangle)]
unsafe extern "C" fn jio_vsnprintf(
    buffer: *mut c_char,
    size: usize,
    format: *const c_char,
    rest: *mut VaList,
) -> c_int {
    if size as isize <= 0 {
        return -1;
    }
    // SAFETY: the caller keeps the contract of `vsnprintf`.
    let length = unsafe { vsnprintf(buffer, size, format, rest) };
    if usize::try_from(length).is_ok_and(|length| length < size) { length } else { -1 }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn jio_vfprintf(file: *mut FILE, format: *const c_char, rest: *mut VaList) -> c_int {
    // SAFETY: the caller keeps the contract of `vfprintf`.
    unsafe { vfprintf(file, format, rest) }
}

#[unsafe(no_mangle)]
#[unsafe(naked)]
unsafe extern "C" fn jio_snprintf() {
    forward_as_va_list!(3, jio_vsnprintf)
}

#[unsafe(no_mangle)]
#[unsafe(naked)]
unsafe extern "C" fn jio_fprintf() {
    forward_as_va_list!(2, jio_vfprintf)
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    type Snprintf = unsafe extern "C" fn(*mut u8, usize, *const c_char, ...) -> c_int;

    #[test]
    fn variadic_arguments_arrive_from_registers_and_stack() {
        let mut buffer = [0; 32];
        let (start, format) = (buffer.as_mut_ptr(), c"%d %.1f %d %d %d %s".as_ptr());
        // SAFETY: that is the function's C signature, and the arguments fit the format and the buffer.
        let (truncated, length) = unsafe {
            let snprintf = std::mem::transmute::<unsafe extern "C" fn(), Snprintf>(jio_snprintf);
            let print = |size| snprintf(start, size, format, 1, 2.5, 3, 4, 5, c"six".as_ptr());
            (print(15), print(16))
        };
        assert_eq!((truncated, length), (-1, 15));
        assert_eq!(CStr::from_bytes_until_nul(&buffer), Ok(c"1 2.5 3 4 5 six"));
    }
}
