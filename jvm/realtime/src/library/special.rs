//! What stands in for the few methods of the JDK that no general rule covers.

use trestle_barriers::{Ref, RegionId};
use trestle_jdk::known::{io_vector, io_vector_deallocator, java_thread, known, method_handle};
use trestle_runtime::areas::{self, in_linkage_area};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word, args};

use super::Original;
use crate::scheduling;
use crate::state::ThreadState;

known! {
    pub mod scoped_library = "javax/realtime/ScopedLibrary" {
        method FORMAT = "format" "(Ljava/lang/Appendable;Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/Appendable;";
        method FORMAT_FOR = "format"
            "(Ljava/lang/Appendable;Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/Appendable;";
        method REFUSE_LOADER = "refuseLoader" "(Ljava/lang/String;)Ljava/lang/Void;";
        method CLEAN_AT_EXIT = "cleanAtExit"
            "(Ljava/lang/ref/Cleaner;Ljava/lang/Object;Ljava/lang/Runnable;)Ljava/lang/ref/Cleaner$Cleanable;";
    }
    mod realtime_thread = "javax/realtime/RealtimeThread" {
        method SET_PRIORITY = "setRealtimePriority" "(I)V";
    }
}

/// `Thread.getPriority`, which for a real-time thread is that of its parameters.
pub fn priority(t: &Thread, arguments: &[Word], original: Original) -> Result<Word> {
    // SAFETY: the receiver is kept by the call.
    match unsafe { Obj::held_elsewhere(arguments[0].reference()) }
        .map(|thread| scheduling::priority_of(t, thread))
    {
        Some(priority @ 1..) => Ok(i32::from(priority).into_word()),
        _ => original(arguments),
    }
}

/// `Thread.setPriority`, which for a real-time thread changes its parameters.
pub fn set_priority(t: &Thread, arguments: &[Word], original: Original) -> Result<Word> {
    // SAFETY: the receiver is kept by the call.
    let thread = t.non_null(unsafe { Obj::held_elsewhere(arguments[0].reference()) })?;
    match t.java_object() {
        // The constructor passes on the priority of the thread's maker, which must be an ordinary one.
        Some(maker) if java_thread::ID.get(t, thread) == 0 && ThreadState::of(t).is_schedulable() => {
            original(args![thread, java_thread::PRIORITY.get(t, maker)])
        }
        _ if scheduling::priority_of(t, thread) != 0 => realtime_thread::SET_PRIORITY.call(t, arguments),
        _ => original(arguments),
    }
}

/// `IOVecWrapper.get`. A scope gets a vector of its own, since the thread's could not refer to its buffers.
pub fn io_vector(t: &Thread, arguments: &[Word], original: Original) -> Result<Word> {
    if areas::is_lasting(t.mutator.area()) {
        return original(arguments);
    }
    let vector = io_vector::NEW.construct(t, arguments)?;
    let free = io_vector_deallocator::NEW.construct(t, args![io_vector::MEMORY.get(t, vector)])?;
    scoped_library::CLEAN_AT_EXIT.call::<Ref>(t, args![Ref::NULL, vector, free])?;
    Ok(vector.into_word())
}

/// `ClassValue.getFromHashMap`. What it computes lasts until either the class or the `ClassValue` ends.
pub fn class_value(t: &Thread, arguments: &[Word], original: Original) -> Result<Word> {
    let can_end = arguments.iter().any(|argument| argument.reference().region() == RegionId::HEAP);
    in_linkage_area(t, if can_end { RegionId::HEAP } else { RegionId::IMMORTAL }, || original(arguments))
}

/// `MethodHandle.maybeCustomize`, which makes a class at a handle's 128th use. A real-time thread does that at
/// the first, with the rest of its linking.
pub fn count_handle_use(t: &Thread, arguments: &[Word], original: Original) -> Result<Word> {
    if ThreadState::of(t).is_schedulable() && arguments[0].reference().region() == RegionId::IMMORTAL {
        return method_handle::CUSTOMISE.call(t, arguments);
    }
    original(arguments)
}
