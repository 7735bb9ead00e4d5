//! What the class library asks about stacks.

pub(crate) mod callers;
mod elements;
mod null_message;
mod walker;

use trestle_jni::export::exports;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::stack::{Backtrace, fill_in};
use trestle_runtime::thread::Thread;

use crate::settings::settings;

pub use callers::is_relay;
pub use elements::trace_of;

exports! {
    JVM_FillInStackTrace(throwable) => fill_in;
    JVM_GetExtendedNPEMessage(exception) => explain_null;
}

fn explain_null<'t>(t: &'t Thread, exception: Obj) -> Result<Option<Obj<'t>>> {
    let backtrace = Backtrace::of(t, exception)?;
    let is_wanted = settings().helpful_null_messages && !backtrace.top_was_hidden;
    let message = backtrace.frames.first().filter(|_| is_wanted).and_then(|&frame| null_message::at(frame));
    message.map(|text| strings::new(t, &text)).transpose()
}
