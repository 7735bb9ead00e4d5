//! Dates as text. They come from the C library, so that the time zone is the one that native code sees.

use std::ffi::CStr;
use std::time::Duration;

/// Whose calendar a time is told by.
#[derive(Clone, Copy, Debug)]
pub enum Zone {
    /// The process's.
    Local,
    /// The universal one.
    Utc,
}

/// A time since the epoch, in the form of a pattern of `strftime`.
pub fn format(time: Duration, zone: Zone, pattern: &str) -> String {
    let (pattern, mut text) = ([pattern, "\0"].concat(), [0u8; 64]);
    let calendar = match zone {
        Zone::Local => libc::localtime_r,
        Zone::Utc => libc::gmtime_r,
    };
    // SAFETY: zeroes are a `tm`, the pattern ends in a nul, and `strftime` is told the buffer's length.
    unsafe {
        let mut fields = std::mem::zeroed();
        calendar(&(time.as_secs() as libc::time_t), &mut fields);
        libc::strftime(text.as_mut_ptr().cast(), text.len(), pattern.as_ptr().cast(), &fields);
    }
    CStr::from_bytes_until_nul(&text).map(|text| text.to_string_lossy().into()).unwrap_or_default()
}
