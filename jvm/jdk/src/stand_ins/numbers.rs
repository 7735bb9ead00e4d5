//! Leaf functions for `Math`'s elementary functions and for the clocks.

use trestle_runtime::thread::Thread;

use crate::natives::system;

pub(crate) extern "C" fn current_time_millis(t: &Thread) -> i64 {
    system::current_time_millis(t)
}

pub(crate) extern "C" fn nano_time(t: &Thread) -> i64 {
    system::nano_time(t)
}

pub(crate) extern "C" fn nanos_since(t: &Thread, second: i64) -> i64 {
    system::nanos_since(t, second)
}
