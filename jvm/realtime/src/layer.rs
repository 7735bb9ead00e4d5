//! This layer, as the runtime sees it.

use trestle_barriers::{Ref, Violation};
use trestle_jdk::known::{KnownMethod, known};
use trestle_runtime::exception::{Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::layers::{Inheritance, Interruption, Schedulables, Scopes};
use trestle_runtime::native::Builtin;
use trestle_runtime::room::Room;
use trestle_runtime::thread::{SchedulableRoom, Thread};

use crate::memory::{self, InheritedAreas};
use crate::state::ThreadState;
use crate::{jdk17, library, scheduling};

known! {
    mod realtime_thread = "javax/realtime/RealtimeThread" {
        method RUN = "runSchedulable" "()V";
    }
}

/// The native methods of the API, and what stands in for methods of the JDK.
pub static BUILTINS: [&[Builtin]; 5] = [
    memory::natives::BUILTINS,
    memory::physical::BUILTINS,
    memory::collector::BUILTINS,
    scheduling::BUILTINS,
    jdk17::DETOURS,
];

/// Scopes and real-time threads.
pub struct Rtsj;

impl Scopes for Rtsj {
    fn mend_store(&self, t: &Thread, holder: Obj, offset: usize, value: Ref) -> Result<bool> {
        library::mend_store(t, jdk17::CACHE_FIELDS, holder, offset, value)
    }

    fn refuse(&self, t: &Thread, violation: Violation, holder: Ref, offset: usize, value: Ref) -> Thrown {
        memory::throw_violation(t, violation, holder, offset, value)
    }

    fn register_finalizer(&self, t: &Thread, object: Obj) -> Result<()> {
        memory::register_scoped_finalizer(t, object)
    }

    fn with_lasting_exception(&self, t: &Thread, exception: Obj, report: &dyn Fn(Obj)) {
        library::with_lasting_exception(t, exception, report);
    }

    fn visit_roots(&self, visit: &mut dyn FnMut(Ref)) {
        memory::visit_roots(visit);
    }

    fn sweep(&self, is_live: &dyn Fn(Ref) -> bool) {
        memory::sweep(is_live);
    }
}

impl Schedulables for Rtsj {
    fn thread_room(&self) -> SchedulableRoom {
        Room::new(ThreadState::default())
    }

    fn priority_of(&self, t: &Thread, thread: Obj) -> u8 {
        scheduling::priority_of(t, thread)
    }

    fn bequeath(&self, t: &Thread, thread: Obj) -> Result<Box<dyn Inheritance>> {
        Ok(Box::new(InheritedAreas::capture(t, thread)?))
    }

    fn entry_point(&self, t: &Thread) -> Option<&'static KnownMethod> {
        ThreadState::of(t).is_schedulable().then_some(&realtime_thread::RUN)
    }

    fn interruption(&self, t: &Thread) -> Option<Interruption> {
        scheduling::interruption::pending(t)
    }

    fn depart(&self, t: &Thread, terminate: fn(&Thread)) {
        memory::thread_finishing(t);
        terminate(t);
        memory::thread_gone(t);
    }
}
