//! Threads that Java did not start: the main thread, and native threads that attach.
//!
//! Such a thread must make its own `java.lang.Thread`, whose constructor already asks for the current thread.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::OnceLock;

use trestle_barriers::Ref;
use trestle_classlib::mutf8::Mutf8;
use trestle_os::signal;

use super::list::List;
use super::{lifecycle, shutdown};
use crate::exception::Result;
use crate::handle::Obj;
use crate::heap::globals::{self, Hold};
use crate::heap::strings;
use crate::known::{java_thread, thread_group};
use crate::thread::{Status, Thread, machine_stack};
use crate::thread_object::set_life;
use crate::value::args;
use crate::vm::vm;

const NORM_PRIORITY: i32 = 5;

/// Global references to the groups named "system" and "main".
static GROUPS: OnceLock<[usize; 2]> = OnceLock::new();

thread_local! {
    /// It has no destructor, so a thread may still detach from one of its own.
    static ATTACHED: Cell<Option<ManuallyDrop<Box<Thread>>>> = const { Cell::new(None) };
    /// What the thread had blocked before it attached.
    static MASK: Cell<Option<signal::Mask>> = const { Cell::new(None) };
}

/// Makes the calling thread the VM's first, which stays attached and has no `java.lang.Thread` yet.
pub fn attach_first() -> std::result::Result<&'static Thread, &'static str> {
    create().ok_or("the main thread has too little stack, or there is no memory for its frames")
}

/// Makes the first two thread groups, and the main thread's `java.lang.Thread`.
pub fn make_main_thread(t: &Thread) -> Result<()> {
    t.scope(|t| {
        let system = thread_group::NEW_SYSTEM.construct(t, args![])?;
        let main =
            thread_group::NEW_CHILD.construct(t, args![Ref::NULL, system, strings::new(t, "main")?])?;
        GROUPS.get_or_init(|| [system, main].map(|group| globals::add(t, group.raw(), Hold::Strong)));
        // `System.initPhase1` adds the main thread to its group.
        adopt(t, Some(Mutf8::ascii("main")), Some(main), false).map(drop)
    })
}

/// Attaches the calling native thread and leaves it in the safe state. `None` if stack, memory or ids have run out.
pub fn attach(
    name: Option<&Mutf8>,
    group: impl FnOnce(&Thread) -> Ref,
    is_daemon: bool,
) -> Option<&'static Thread> {
    let t = create()?;
    MASK.set(Some(signal::unblock(signal::FAULTS)));
    // SAFETY: it has just been read from a handle.
    let adopted = t.scope(|t| add_to_group(t, adopt(t, name, unsafe { t.root(group(t)) }, is_daemon)?));
    if adopted.is_err() {
        t.pending.set(Ref::NULL);
        List::lock(t).remove(t.sync.id());
        destroy();
        return None;
    }
    t.mutator.enter_safe();
    Some(t)
}

/// Detaches the calling thread, which is in the safe state. Returns false if it did not attach by itself.
pub fn detach() -> bool {
    let Some(t) = ATTACHED.take() else { return false };
    if shutdown::has_ended() {
        return true;
    }
    t.mutator.leave_safe();
    lifecycle::terminate(&t);
    ATTACHED.set(Some(t));
    destroy();
    true
}

/// Gives the calling thread a new `java.lang.Thread`, by default in the main group, which it has yet to join.
pub(super) fn adopt<'t>(
    t: &'t Thread,
    name: Option<&Mutf8>,
    group: Option<Obj>,
    is_daemon: bool,
) -> Result<Obj<'t>> {
    let group = group.or_else(|| known_group(t, 1));
    let name = name.map(|name| strings::from_mutf8(t, name)).transpose()?;
    let object = t.new_object(java_thread::CLASS.initialised(t)?)?;
    java_thread::PRIORITY.set(t, object, NORM_PRIORITY);
    t.object.set(object.raw());
    let constructor = if name.is_some() { &java_thread::NEW_NAMED } else { &java_thread::NEW_UNNAMED };
    t.call::<()>(constructor.get(t), args![object, group, name])?;
    java_thread::DAEMON.set(t, object, is_daemon);

    let mut list = List::lock(t);
    list.add(t, t.sync.id(), object, is_daemon);
    list.move_in(t);
    set_life(t, object, Some(t.sync.id()), Status::Runnable);
    Ok(object)
}

/// Does what `Thread.start` would for a thread that is started without it.
pub(super) fn add_to_group(t: &Thread, object: Obj) -> Result<()> {
    thread_group::ADD.call(t, args![java_thread::GROUP.get(t, object), object])
}

/// The group at the root of all.
pub(super) fn system_group(t: &Thread) -> Option<Obj<'_>> {
    known_group(t, 0)
}

fn known_group(t: &Thread, index: usize) -> Option<Obj<'_>> {
    globals::get(t, GROUPS.get()?[index])
}

fn create() -> Option<&'static Thread> {
    machine_stack::is_sufficient().then_some(())?;
    let frames = vm().layers.engine.prepare_thread(vm().settings.stack_size).ok()?;
    let thread = lifecycle::create(lifecycle::claim_id().ok()?, frames);
    ATTACHED.set(Some(ManuallyDrop::new(thread)));
    Thread::current()
}

fn destroy() {
    if let Some(thread) = ATTACHED.take().map(ManuallyDrop::into_inner) {
        let id = thread.sync.id();
        drop(thread);
        id.release();
    }
    MASK.take().inspect(signal::Mask::restore);
}
