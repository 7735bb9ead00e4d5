//! Throwing and inspecting exceptions.

use trestle_barriers::Ref;
use trestle_runtime::class::Class;
use trestle_runtime::console::{Stream, print, tell};
use trestle_runtime::handle::Obj;
use trestle_runtime::known::throwable;
use trestle_runtime::thread::Thread;
use trestle_runtime::thread_object;
use trestle_runtime::value::args;

use super::Text;

pub fn throw(t: &Thread, exception: Obj) -> i32 {
    t.throw_object(exception.raw());
    jni_sys::JNI_OK
}

pub fn throw_new(t: &Thread, class: &Class, message: Text) -> i32 {
    clear(t);
    let made = t.new_exception(class, message.0.map(|message| message.to_str_lossy()).as_deref());
    t.throw_made(made);
    super::status(made.map(drop))
}

pub fn occurred(t: &Thread) -> Ref {
    t.pending.get()
}

pub fn check(t: &Thread) -> bool {
    t.check_pending().is_err()
}

pub fn clear(t: &Thread) {
    t.pending.set(Ref::NULL);
}

pub fn describe(t: &Thread) {
    if let Err(thrown) = t.check_pending() {
        let exception = t.catch(thrown);
        print(Stream::Err, &format!("Exception in thread \"{}\" ", thread_object::name_of(t)));
        if throwable::PRINT_STACK_TRACE.call::<()>(t, args![exception]).is_err() {
            clear(t);
        }
    }
}

pub fn fatal_error(_: &Thread, message: Text) {
    tell!("FATAL ERROR in native method: {}", message.or_empty());
    std::process::abort();
}
