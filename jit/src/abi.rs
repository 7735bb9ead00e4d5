//! What compiled code expects of the VM when it runs.
//!
//! **Calls.** `r15` holds the current thread, and every frame has a frame pointer. A call passes the method
//! in `rdi` and goes through the method's entry field. Each argument is one word, whatever its type: an int
//! is sign-extended and a float is its bits. The first [`REGISTER_ARGUMENTS`] go in `rsi`, `rdx`, `rcx`, `r8`
//! and `r9`, and the rest in the thread's argument area, each at its own index. The result is a word in `rax`.
//! So one stub joins any compiled caller to the interpreter, and no stack arguments need a stack map.
//!
//! **Exceptions** cost nothing until one is thrown. The exception waits in the thread while the VM follows
//! frame pointers to the first call site with a handler. No register survives into a handler.
//!
//! **OSR entries.** Code that takes over a running loop has one argument: the address of the frame's slots.

use crate::ids::ClassId;

/// How many arguments of a call go in registers.
pub const REGISTER_ARGUMENTS: usize = 5;
/// An access at an offset below this faults if its object is null.
pub const NULL_PAGE: usize = 4096;

/// The ways from compiled code into the VM. Each notes where the compiled frames end, runs a [`Helper`],
/// and unwinds if that throws.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stub {
    /// Is called as a method is, with the helper in place of the method.
    Call,
    /// Takes nothing in registers and preserves them all, so the fast path around it is allocated as if it were
    /// not there. The call site's metadata gives the helper and its arguments; the result is left in the thread.
    SlowPath,
    /// The same for allocation, which is too frequent for a search of the metadata. The hub, and an array's
    /// length, are in the thread's argument area.
    Allocate,
    /// [`Stub::SlowPath`] for a node that has a handler. It returns with the exception pending instead of
    /// unwinding, because Cranelift keeps no value in a register across a call that can land in a handler.
    TrySlowPath,
    /// The same for [`Stub::Allocate`].
    TryAllocate,
}

impl Stub {
    /// Every stub, each at its own number.
    pub const ALL: [Self; 5] =
        [Self::Call, Self::SlowPath, Self::Allocate, Self::TrySlowPath, Self::TryAllocate];
}

/// The services of the VM. The comments list the arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u32)]
pub enum Helper {
    /// Answers a handshake. An exception that has been sent to the thread goes on waiting.
    Poll,
    /// Throws if the stack is nearly full, or if an exception has been sent to the thread. Polls.
    Prologue,
    /// Hub.
    Initialize,
    /// Hub. Gives the instance.
    New,
    /// Hub, length. Gives the array.
    NewArray,
    /// Object.
    Lock,
    /// Object.
    Unlock,
    /// Object, offset, value. Does what the barrier needs, and leaves the store to the caller.
    Barrier,
    /// Object, offset, value. Makes a store whose barrier has failed its fast path.
    StoreSlowly,
    /// Object, offset, value. Makes a store of a reference, barrier and all.
    StoreReference,
    /// Object, offset, bits, size in bytes.
    StorePrimitive,
    /// Object, offset, value. Gives the old value.
    SwapReference,
    /// Object, offset, value, expected value. Gives the old value.
    ExchangeReference,
    /// Two hubs. Gives whether the first is a subtype of the second.
    IsSubtype,
    /// Hub, interface method. Gives the method that it selects.
    SelectMethod,
    /// Method, index of an instruction. Runs it on the operands in the argument area, and gives its result.
    Unlinked,
    /// Method, index of a class in its constant pool, exception. Gives whether the class catches it.
    Catches,
    /// Gives whether the calling code has used [`Helper::Unlinked`] so often that it had better be left.
    IsStale,
    /// Hands the calling frame to the interpreter, and gives the method's result.
    Deopt,
    /// Throws the pending exception.
    Unwind,
    /// Throws `NullPointerException`.
    ThrowNull,
    /// Index, length.
    ThrowIndex,
    /// Throws `ArithmeticException`.
    ThrowZeroDivisor,
    /// Object, hub.
    ThrowCast,
    /// Receiver, hub of the interface that it does not implement.
    ThrowInterface,
    /// Object.
    ThrowArrayStore,
    /// Object, offset, and the reference there that must not have been loaded.
    ThrowHeapLoad,
    /// Polls, and throws any exception that has been sent to the thread.
    PollOrThrow,
    /// Gives whether an exception has been sent to the thread. If none has, it polls.
    PollOrLeave,
}

impl Helper {
    #[deprecated = "use `Deopt`"]
    #[doc(hidden)]
    #[expect(non_upper_case_globals, reason = "it stands for a variant")]
    pub const Exit: Self = Self::Deopt;

    /// Whether the helper may return after a safepoint, so that its caller must say which references are live.
    pub(crate) fn is_safepoint(self) -> bool {
        use Helper::*;
        match self {
            Poll | PollOrThrow | PollOrLeave | Prologue | Initialize | New | NewArray | Lock
            | StoreSlowly | StoreReference | SelectMethod | Unlinked | Catches => true,
            Unlock | Barrier | StorePrimitive | SwapReference | ExchangeReference | IsSubtype | IsStale
            | Deopt | Unwind | ThrowNull | ThrowIndex | ThrowZeroDivisor | ThrowCast | ThrowInterface
            | ThrowArrayStore | ThrowHeapLoad => false,
        }
    }
}

/// Offsets in a thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct ThreadLayout {
    /// The address that frames must stay above. While a poll is wanted it is above every frame.
    pub poll: i32,
    /// The header of a new object, less its hub.
    pub header: i32,
    /// The [`ThreadBarrier`](trestle_barriers::ThreadBarrier).
    pub barrier: i32,
    /// A byte: the colour that must be shaded.
    pub white: i32,
    /// A `u16`: what the thread puts in the lock of an object that it holds.
    pub lock_id: i32,
    /// The pending exception.
    pub pending: i32,
    /// The `java.lang.Thread`.
    pub object: i32,
    /// The argument area.
    pub arguments: i32,
    /// The result of [`Stub::SlowPath`].
    pub result: i32,
}

/// Offsets in a hub, and the layout of its interface table: a hash table with linear probing.
#[derive(Clone, Copy, Debug, Default)]
pub struct HubLayout {
    /// The `java.lang.Class`.
    pub mirror: i32,
    /// The hub of the component type; zero unless the class is an array class.
    pub component: i32,
    /// A `u32`: an offset at which another hub has this one's address, as a `u32`, only if it is a subtype.
    pub witness: i32,
    /// A byte that tells how far the class has been initialised.
    pub state: i32,
    /// The value of that byte when it is done.
    pub initialized: u8,
    /// The address of the table's slots.
    pub itable_slots: i32,
    /// A `u32`: one less than the number of slots.
    pub itable_mask: i32,
    /// The bytes in a slot, a power of two.
    pub slot_size: u32,
    /// In a slot: the interface's hub as a `u32`, or zero if the slot is empty.
    pub slot_interface: i32,
    /// In a slot: the address of the selected methods, by the index of the interface's. Any may be zero.
    pub slot_targets: i32,
}

/// The offsets of the fields that lead from a method handle to its code.
#[derive(Clone, Copy, Debug)]
pub struct HandleLayout {
    /// In a method handle: its lambda form.
    pub form: i32,
    /// In a lambda form: the member name of its entry point.
    pub entry: i32,
    /// In a member name: the method.
    pub target: i32,
}

/// Where compiled code finds things, and which barriers it needs.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// Offsets in a thread.
    pub thread: ThreadLayout,
    /// Offsets in a hub.
    pub hub: HubLayout,
    /// Offsets in method handles, once those classes are in use.
    pub method_handles: Option<HandleLayout>,
    /// The offset in a method of the address to call.
    pub entry: i32,
    /// `java.lang.Object`.
    pub object_class: ClassId,
    /// The write barrier.
    pub barrier: trestle_barriers::Config,
    /// If the program has scopes: the address of the table of [`Ancestry`](trestle_barriers::scope::Ancestry).
    pub ancestry: Option<usize>,
    /// If objects are behind handles: the offset in a handle of the address that offsets count from.
    pub handle_body: Option<i32>,
    /// Whether the code is for threads that must not load a reference to the heap.
    pub checks_loads: bool,
}
