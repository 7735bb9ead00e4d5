//! A thread's `JNIEnv`, and its frames of local references.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::mem::offset_of;
use std::ptr::NonNull;

use jni_sys::JNIEnv;
use trestle_barriers::Ref;
use trestle_runtime::class::Method;
use trestle_runtime::thread::Thread;

use crate::locals::Indexes;

/// What a `JNIEnv *` points to. It lies within its [`Thread`].
#[repr(C)]
pub struct Env {
    /// The table of functions, which C code finds here.
    functions: *const c_void,
    call: Cell<Call>,
    /// For each open `PushLocalFrame`, where the frame below it begins.
    pushed: RefCell<Vec<usize>>,
    indexes: RefCell<Indexes>,
    /// A global reference for each `MonitorEnter` without its `MonitorExit`, for detaching to release.
    pub(crate) monitors: RefCell<Vec<usize>>,
}

/// The innermost call of a native method.
#[derive(Clone, Copy, Default)]
struct Call {
    /// `None` in an attached thread that no Java code has called.
    method: Option<NonNull<Method>>,
    /// Where in the root stack the present local frame begins.
    frame: usize,
    /// How many pushed frames belong to outer calls.
    pushed: usize,
}

impl Env {
    /// The environment of a thread that is in no native method.
    pub(crate) fn new(functions: *const c_void) -> Env {
        Env {
            functions,
            call: Cell::default(),
            pushed: RefCell::default(),
            indexes: RefCell::default(),
            monitors: RefCell::default(),
        }
    }

    /// The environment of a thread.
    #[inline(always)]
    pub(crate) fn of(t: &Thread) -> &Env {
        // SAFETY: this crate is the VM's binder of natives, and so has filled the room.
        unsafe { t.rooms.natives.get() }
    }

    /// The thread that owns an environment.
    ///
    /// # Safety
    /// `env` came from [`Env::pointer`], and its thread stays attached for `'t`.
    #[inline(always)]
    pub unsafe fn thread<'t>(env: *mut JNIEnv) -> &'t Thread {
        // SAFETY: this undoes what `pointer` did.
        unsafe { &*env.byte_sub(offset_of!(Thread, rooms.natives)).cast() }
    }

    /// The `JNIEnv *` of a thread.
    pub fn pointer(t: &Thread) -> *mut JNIEnv {
        std::ptr::from_ref(t).wrapping_byte_add(offset_of!(Thread, rooms.natives)).cast_mut().cast()
    }

    /// The native method that the thread is in.
    pub(crate) fn method(&self) -> Option<&Method> {
        // SAFETY: the frame of a call that is under way keeps its method loaded.
        self.call.get().method.map(|method| unsafe { method.as_ref() })
    }

    /// Runs `body` as a call of `method`, with a local frame of its own that the caller's scope releases.
    pub(crate) fn in_call<R>(t: &Thread, method: &Method, body: impl FnOnce() -> R) -> R {
        let (frame, pushed) = (t.roots.mark(), Env::of(t).pushed.borrow().len());
        let outer = Env::of(t).call.replace(Call { method: Some(method.into()), frame, pushed });
        let result = body();
        Env::of(t).indexes.borrow_mut().close(frame);
        Env::of(t).pushed.borrow_mut().truncate(pushed);
        Env::of(t).call.set(outer);
        result
    }

    pub(crate) fn push_frame(t: &Thread) {
        let call = Env::of(t).call.get();
        Env::of(t).pushed.borrow_mut().push(call.frame);
        Env::of(t).call.set(Call { frame: t.roots.mark(), ..call });
    }

    /// Releases the newest pushed frame, if the present call has one.
    pub(crate) fn pop_frame(t: &Thread) {
        let (call, mut pushed) = (Env::of(t).call.get(), Env::of(t).pushed.borrow_mut());
        let is_own = pushed.len() > call.pushed;
        if let Some(frame) = pushed.pop_if(|_| is_own) {
            // SAFETY: the roots of a local frame stand behind no handle of ours.
            unsafe { t.roots.truncate(call.frame) };
            Env::of(t).indexes.borrow_mut().close(call.frame);
            Env::of(t).call.set(Call { frame, ..call });
        }
    }

    /// Releases one local reference to `object`, if the present frame has one.
    pub(crate) fn delete_local(t: &Thread, object: Ref) {
        if !object.is_null() {
            // SAFETY: the roots of a local frame stand behind no handle of ours.
            unsafe {
                t.roots.edit(|roots| {
                    Env::of(t).indexes.borrow_mut().delete(roots, Env::of(t).call.get().frame, object)
                })
            };
        }
    }
}
