//! What the runtime asks of the layers above it. Each gives one value at boot.

use std::fmt::Display;
use std::io;
use std::ops::ControlFlow;

use trestle_barriers::{Ref, Violation};
use trestle_gc::statistics::CycleRecord;

use crate::class::{Class, EngineMethodRoom, Method, MethodRooms, NativesMethodRoom};
use crate::exception::{Result, Thrown};
use crate::handle::Obj;
use crate::known::KnownMethod;
use crate::thread::{EngineRoom, Frame, NativesRoom, SchedulableRoom, Thread};
use crate::value::Word;

/// The layers above.
pub struct Layers {
    /// See [`Engine`].
    pub engine: &'static dyn Engine,
    /// See [`Natives`].
    pub natives: &'static dyn Natives,
    /// See [`Scopes`].
    pub scopes: &'static dyn Scopes,
    /// See [`Schedulables`].
    pub schedulables: &'static dyn Schedulables,
    /// See [`Observer`].
    pub observer: &'static dyn Observer,
}

impl Layers {
    /// What they keep in a new method.
    pub fn method_rooms(&self) -> MethodRooms {
        MethodRooms { engine: self.engine.method_room(), natives: self.natives.method_room() }
    }
}

/// Makes an engine's state for a new thread, in that thread.
pub type EngineStart = Box<dyn FnOnce() -> EngineRoom + Send>;

/// Runs methods, and owns their frames. A thread that it is asked about is the caller, or is held by it.
pub trait Engine: Sync {
    /// What it keeps in a new method.
    fn method_room(&self) -> EngineMethodRoom;

    /// Reserves the frames of a thread with this much stack. Whoever starts the thread can thus report a failure.
    fn prepare_thread(&self, stack_size: usize) -> io::Result<EngineStart>;

    /// Runs exactly `method`. It roots `arguments`, and initialises no class.
    fn invoke(&self, t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word>;

    /// Calls `visit` with each frame, newest first and inlined ones included, until it breaks.
    fn walk<'t>(&self, t: &'t Thread, visit: &mut dyn FnMut(Frame<'t>) -> ControlFlow<()>);

    /// Reports the references in every frame.
    fn visit_roots(&self, t: &Thread, visit: &mut dyn FnMut(Ref));

    /// Whether the thread is in a native method, or in none at all.
    fn is_outside_java(&self, t: &Thread) -> bool;

    /// Takes classes that are about to be freed out of every cache.
    fn forget_classes(&self, dead: &[&Class]);
}

/// Binds and calls native methods.
pub trait Natives: Sync {
    /// What it keeps in a new method.
    fn method_room(&self) -> NativesMethodRoom;

    /// What it keeps in a new thread.
    fn thread_room(&self) -> NativesRoom;

    /// Whether the VM has a function of its own for a method, which then runs in place of any bytecode.
    fn has_builtin(&self, method: &Method) -> bool;

    /// Runs a native method or a builtin, holding its monitor if it is synchronized.
    fn call(&self, t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word>;

    /// Releases the monitors that the native code of an ending thread still holds.
    fn release_monitors(&self, t: &Thread);
}

/// Gives the assignment rules their consequences, and keeps the scopes.
pub trait Scopes: Sync {
    /// Deals with a refused store if its field has a remedy, and says whether it has. A safepoint.
    fn mend_store(&self, t: &Thread, holder: Obj, offset: usize, value: Ref) -> Result<bool>;

    /// Throws the error for an access at `offset` of `holder` that the rules have refused.
    fn refuse(&self, t: &Thread, violation: Violation, holder: Ref, offset: usize, value: Ref) -> Thrown;

    /// Has the finalizer of an object in a scope run before that is emptied.
    fn register_finalizer(&self, t: &Thread, object: Obj) -> Result<()>;

    /// Shows an exception, or a copy if it is in a scope, to `report`, which runs as an ordinary thread would.
    fn with_lasting_exception(&self, t: &Thread, exception: Obj, report: &dyn Fn(Obj));

    /// Reports the objects of the scopes that are in use.
    fn visit_roots(&self, visit: &mut dyn FnMut(Ref));

    /// Ends the scopes whose objects are dead.
    fn sweep(&self, is_live: &dyn Fn(Ref) -> bool);
}

/// Knows the threads that are more than a `java.lang.Thread`.
pub trait Schedulables: Sync {
    /// What it keeps in a new thread.
    fn thread_room(&self) -> SchedulableRoom;

    /// The real-time priority that a `java.lang.Thread` asks for, or zero.
    fn priority_of(&self, t: &Thread, thread: Obj) -> u8;

    /// What `thread` gets from the caller, which is about to start it.
    fn bequeath(&self, t: &Thread, thread: Obj) -> Result<Box<dyn Inheritance>>;

    /// What the calling thread runs in place of `Thread.run`, if anything.
    fn entry_point(&self, t: &Thread) -> Option<&'static KnownMethod>;

    /// The asynchronous interruption that is pending for the calling thread, if any.
    fn interruption(&self, t: &Thread) -> Option<Interruption>;

    /// Takes a thread that has run out of its areas, and has it `terminate` as an ordinary one. Nothing may touch
    /// its object afterwards.
    fn depart(&self, t: &Thread, terminate: fn(&Thread));
}

/// What a thread gets from the one that starts it. It must be adopted or abandoned.
pub trait Inheritance: Send {
    /// Called by the new thread before it runs any Java code.
    fn adopt(self: Box<Self>, t: &Thread);

    /// Called by the starting thread if the new one will not run.
    fn abandon(self: Box<Self>, t: &Thread);
}

/// An asynchronous interruption that has yet to be cleared.
#[derive(Clone, Copy)]
pub struct Interruption {
    /// What to throw.
    pub exception: Ref,
    /// Whether it comes from `RealtimeThread.interrupt`.
    pub is_generic: bool,
}

/// Is told what happens.
pub trait Observer: Sync {
    /// A class has been defined from `source`.
    fn class_loaded(&self, class: &Class, source: &dyn Display);

    /// A cycle has ended. This runs on the collector's thread.
    fn cycle_finished(&self, cycle: &CycleRecord, unloaded_classes: usize);

    /// A thread is about to throw `OutOfMemoryError` for the heap.
    fn heap_exhausted(&self, t: &Thread, message: &str);

    /// A store by the calling thread has trapped. Not a safepoint.
    fn barrier_trapped(&self, t: &Thread);

    /// Somebody outside has asked what the threads are doing.
    fn dump_requested(&self, t: &Thread);

    /// The VM is about to end. This is said once, by a thread in the safe state.
    fn vm_ending(&self);
}
