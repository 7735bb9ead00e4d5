//! The exceptions that others have sent to a thread.

use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The exceptions that have been sent to a thread, and not yet thrown.
#[derive(Default)]
pub(crate) struct Sent {
    /// What it is to be stopped with, or zero.
    pub stop: AtomicUsize,
    /// Whether an access to a mapped file has failed.
    pub has_failed_access: AtomicBool,
}
