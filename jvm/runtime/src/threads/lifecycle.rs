//! The life of a Java thread, from `Thread.start` to the end of its `run`.

use std::sync::LazyLock;
use std::sync::mpsc::{self, Receiver};
use std::{fs, io};

use trestle_barriers::{Ref, Waiting};
use trestle_os::thread::{set_name, spawn};

use super::attached;
use super::list::List;
use crate::console::tell;
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::strings;
use crate::known::java_thread;
use crate::layers::{EngineStart, Inheritance};
use crate::sync;
use crate::thread::{Doorbell, Status, Thread, ThreadId, ThreadRooms};
use crate::thread_object::{name_of, set_life};
use crate::throwing::describe;
use crate::value::args;
use crate::vm::{Vm, vm};

/// The least stack that a thread gets, whatever it asks for.
const MIN_STACK: usize = 128 << 10;
/// The most, as for `-Xss`.
const MAX_STACK: usize = 1 << 30;

/// A thread's two stacks, their guards and its frames, and one to spare for the rest of the process.
const MAPPINGS_PER_THREAD: usize = 6;

/// How many threads the kernel's limit on mappings leaves room for. Reaching that limit cannot be survived:
/// a new thread maps its signal stack by itself, and `malloc` fails too.
static MAPPABLE_THREADS: LazyLock<usize> = LazyLock::new(|| {
    let limit =
        fs::read_to_string("/proc/sys/vm/max_map_count").ok().and_then(|text| text.trim().parse().ok());
    limit.unwrap_or(usize::MAX) / MAPPINGS_PER_THREAD
});

/// The machine stack that a thread needs in order to give Java code `stack_size` bytes.
pub fn machine_stack_size(stack_size: usize) -> usize {
    stack_size + Thread::STACK_RESERVE
}

/// `Thread.start0`.
pub fn start(t: &Thread, object: Obj) -> Result<()> {
    t.forbid_in_mission("start a thread")?;
    launch(t, object, 0, |t| {
        let entry = vm().layers.schedulables.entry_point(t).unwrap_or(&java_thread::RUN);
        let is_stillborn = t.java_object().is_some_and(|object| java_thread::STILLBORN.get(t, object));
        if !is_stillborn && entry.call::<()>(t, args![t.object.get()]).is_err() {
            dispatch_uncaught(t);
        }
    })
}

/// Starts a daemon in the system thread group that runs Rust code. Its `body` must [block](Thread::blocking)
/// whenever it neither polls nor calls Java.
pub fn start_service(t: &Thread, name: &str, body: impl FnOnce(&Thread) + Send + 'static) -> Result<()> {
    start_urgent(t, name, 0, body)
}

/// Like [`start_service`], at a real-time priority.
pub fn start_urgent(
    t: &Thread,
    name: &str,
    priority: u8,
    body: impl FnOnce(&Thread) + Send + 'static,
) -> Result<()> {
    t.scope(|t| {
        let object = new_daemon(t, name)?;
        attached::add_to_group(t, object)?;
        launch(t, object, priority, body)
    })
}

/// Like [`start_service`], for a thread that programs do not see. It never ends.
pub fn start_hidden(t: &Thread, name: &str, body: impl FnOnce(&Thread) + Send + 'static) -> Result<()> {
    t.scope(|t| {
        let object = new_daemon(t, name)?;
        launch(t, object, 0, body).map(|()| List::lock(t).hide(t, object))
    })
}

fn new_daemon<'t>(t: &'t Thread, name: &str) -> Result<Obj<'t>> {
    let object =
        java_thread::NEW_NAMED.construct(t, args![attached::system_group(t), strings::new(t, name)?])?;
    java_thread::DAEMON.set(t, object, true);
    Ok(object)
}

fn launch(
    t: &Thread,
    object: Obj,
    least_priority: u8,
    body: impl FnOnce(&Thread) + Send + 'static,
) -> Result<()> {
    let stack_size = match usize::try_from(java_thread::STACK_SIZE.get(t, object)) {
        Ok(asked @ 1..) => asked.clamp(MIN_STACK, MAX_STACK),
        _ => vm().settings.stack_size,
    };
    let refuse =
        |cause| t.throw(Exception::OutOfMemory, format_args!("unable to create native thread: {cause}"));
    let frames = vm().layers.engine.prepare_thread(stack_size).map_err(refuse)?;
    let id = claim_id().map_err(refuse)?;
    let inheritance = vm().layers.schedulables.bequeath(t, object).inspect_err(|_| id.release())?;
    let (bequeath, inherit) = mpsc::sync_channel(1);

    // The new thread does nothing until it gets the list.
    let mut list = List::lock(t);
    list.add(t, id, object, java_thread::DAEMON.get(t, object));
    set_life(t, object, Some(id), Status::Runnable);
    let priority = vm().layers.schedulables.priority_of(t, object).max(least_priority);
    let life = Box::new(move || live(create(id, frames), least_priority, &inherit, body));
    let spawned = t.blocking(|| spawn(machine_stack_size(stack_size), priority, life));
    if let Err(cause) = spawned {
        set_life(t, object, None, Status::New);
        list.remove(id);
        drop(list);
        id.release();
        inheritance.abandon(t);
        return Err(refuse(cause));
    }
    bequeath.send(inheritance).expect("the new thread is waiting for the list");
    Ok(())
}

fn live(
    t: Box<Thread>,
    least_priority: u8,
    inherit: &Receiver<Box<dyn Inheritance>>,
    body: impl FnOnce(&Thread),
) {
    let id = t.sync.id();
    let mut list = List::lock(&t);
    list.move_in(&t);
    take_priority(&t, least_priority);
    drop(list);
    t.scope(|t| set_name(&name_of(t)));
    inherit.try_recv().expect("the starting thread has let go of the list").adopt(&t);
    body(&t);
    vm().layers.schedulables.depart(&t, terminate);
    t.object.set(Ref::NULL);
    give_up_priority(&t);
    drop(t);
    id.release();
}

/// Makes the calling thread, which is new, a real-time one if its object or `least_priority` says so. The caller
/// holds the thread list, so that a change of priority comes either before this or after it.
fn take_priority(t: &Thread, least_priority: u8) {
    let priority = t
        .java_object()
        .map_or(0, |object| vm().layers.schedulables.priority_of(t, object))
        .max(least_priority);
    if priority != 0 {
        Waiting::Inheriting.choose();
        t.sync.priority.set_base(priority);
        t.mutator.set_realtime(true);
        vm().heap.set_realtime_ready(true);
        // This matters where `SCHED_FIFO` is refused.
        trestle_os::sched::remove_timer_slack();
    }
}

/// Undoes [`take_priority`] for a thread that has left the thread list.
fn give_up_priority(t: &Thread) {
    if t.sync.priority.base() != 0 {
        vm().heap.set_realtime_ready(false);
    }
}

/// Makes the calling thread one that can run Java code.
pub(super) fn create(id: ThreadId, engine: EngineStart) -> Box<Thread> {
    let Vm { heap, layers, .. } = vm();
    let (schedulable, natives) = (layers.schedulables.thread_room(), layers.natives.thread_room());
    Thread::create(id, heap, ThreadRooms { schedulable, natives, engine: engine() })
}

/// An id for a thread that is about to exist.
pub(super) fn claim_id() -> io::Result<ThreadId> {
    let all_taken = || io::Error::other(format!("the limit is {} threads", ThreadId::LIMIT - 1));
    if ThreadId::in_use() >= *MAPPABLE_THREADS {
        return Err(io::Error::other(format!("vm.max_map_count allows {} threads", *MAPPABLE_THREADS)));
    }
    ThreadId::claim().inspect(|&id| Doorbell::of(id).reset()).ok_or_else(all_taken)
}

/// Hands the pending exception, if there is one, to the thread's handler of uncaught exceptions.
pub fn dispatch_uncaught(t: &Thread) {
    t.scope(|t| {
        let Err(thrown) = t.check_pending() else { return };
        let exception = t.catch(thrown);
        vm().layers.scopes.with_lasting_exception(t, exception, &|exception| {
            let Some(object) = t.java_object() else { return tell!("{}", describe(t, exception)) };
            if let Err(thrown) = java_thread::DISPATCH_UNCAUGHT.call::<()>(t, args![object, exception]) {
                let (class, name) = (t.catch(thrown).class(), name_of(t));
                tell!("\nException: {class} thrown from the UncaughtExceptionHandler in thread \"{name}\"");
            }
        });
    });
}

/// Ends the calling thread's `java.lang.Thread`, and wakes those that join it. Nothing that fails on the way
/// may stop that, so exceptions are dropped.
pub(super) fn terminate(t: &Thread) {
    let ignore = |result: Result<()>| result.unwrap_or_else(|_| t.pending.set(Ref::NULL));
    dispatch_uncaught(t);
    vm().layers.natives.release_monitors(t);
    if let Some(object) = t.java_object() {
        ignore(java_thread::EXIT.call(t, args![object]));
        let entered = sync::enter(t, object);
        set_life(t, object, None, Status::Terminated);
        ignore(entered.and_then(|()| sync::notify_all(t, object)).and_then(|()| sync::exit(t, object)));
    }
    List::lock(t).remove(t.sync.id());
}
