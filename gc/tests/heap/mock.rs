//! A VM with no language: a few shapes, threads with a stack of roots, and a table of each kind.

use std::cell::RefCell;
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex};
use std::{env, ptr, thread};

use trestle_barriers::object::{ARRAY_DATA_OFFSET, REF_SIZE};
use trestle_barriers::{BarrierMode, Mapping, Ref};
use trestle_gc::statistics::CycleRecord;
use trestle_gc::{CollectorKind, Config, Heap, Host, Mutator, ReferenceLayout, Shape, Strength};

pub const MIB: usize = 1 << 20;
/// A node's fields: two references and a number.
pub const LEFT: usize = 8;
pub const RIGHT: usize = 16;
pub const VALUE: usize = 24;
/// A reference object's fields.
pub const REFERENCE: ReferenceLayout = ReferenceLayout { referent: 8, next: 16, discovered: 24 };

pub static NODE: LazyLock<&Shape> = LazyLock::new(node_shape);
pub static BYTES: LazyLock<&Shape> = LazyLock::new(|| low(Shape::primitive_array(1)));
pub static OBJECTS: LazyLock<&Shape> = LazyLock::new(|| low(Shape::reference_array()));
pub static GLOBALS: Mutex<Vec<Ref>> = Mutex::new(Vec::new());
/// Set by a test that holds references only in roots and objects.
pub static ALLOWS_MOVING: AtomicBool = AtomicBool::new(false);
pub static WEAK_TABLE: Mutex<Vec<Ref>> = Mutex::new(Vec::new());

pub fn node_shape() -> &'static Shape {
    low(Shape::instance(32, [LEFT as u32, RIGHT as u32]))
}

pub fn reference_shape(strength: Strength) -> &'static Shape {
    low(Shape::reference(32, [8, 16, 24], strength))
}

/// Puts a shape where a header can name it.
fn low(shape: Shape) -> &'static Shape {
    let memory = Box::leak(Box::new(Mapping::low(size_of::<Shape>()).unwrap())).range().start as *mut Shape;
    // SAFETY: the mapping is new, large enough and never unmapped.
    unsafe {
        memory.write(shape);
        &*memory
    }
}

/// The offset of an element of an array of references.
pub fn element(index: usize) -> usize {
    ARRAY_DATA_OFFSET + index * REF_SIZE
}

/// A small heap that checks itself.
pub fn config(collector: CollectorKind, mode: BarrierMode) -> Config {
    let barriers = trestle_barriers::Config { mode, ..Default::default() };
    Config { collector, barriers, max_bytes: Some(32 * MIB), verify: true, ..Config::default() }
}

/// One such heap for each way of marking.
pub fn each_collector() -> Vec<Config> {
    let inline =
        [CollectorKind::Generational, CollectorKind::Tricolor, CollectorKind::Copy, CollectorKind::Stw]
            .map(|kind| config(kind, BarrierMode::Inline));
    inline.into_iter().chain([config(CollectorKind::Tricolor, BarrierMode::Page)]).collect()
}

/// Runs `test` with a heap of each configuration, and expects it to pass.
pub fn check(configs: Vec<Config>, test: fn(&Thread)) {
    for (config, output) in run(configs, test) {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
        assert!(output.status.success(), "{config:?}: {}\n{stdout}{stderr}", output.status);
    }
}

/// A process has only one heap, so the calling test is run again in a new process for each configuration.
pub fn run(mut configs: Vec<Config>, test: fn(&Thread)) -> Vec<(Config, Output)> {
    const CASE: &str = "TRESTLE_GC_CASE";
    if let Ok(case) = env::var(CASE) {
        let heap = Heap::new(configs.swap_remove(case.parse().unwrap()), &MockHost).unwrap();
        Thread::run(heap, test);
        std::process::exit(0);
    }
    let child = |case: usize| {
        let mut command = Command::new(env::current_exe().unwrap());
        command
            .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
            .env(CASE, case.to_string());
        // SAFETY: `alarm` may be called after a fork. It turns a hang into a failure.
        unsafe { command.pre_exec(|| Ok(_ = libc::alarm(300))) };
        command.output().unwrap()
    };
    configs.into_iter().enumerate().map(|(case, config)| (config, child(case))).collect()
}

struct MockHost;

impl Host for MockHost {
    fn thread_roots(&self, mutator: &Mutator, visit: &mut dyn FnMut(Ref)) {
        // SAFETY: every mutator is the first field of a thread.
        let thread = unsafe { &*ptr::from_ref(mutator).cast::<Thread>() };
        thread.roots.borrow().iter().copied().for_each(visit);
    }

    fn global_roots(&self, visit: &mut dyn FnMut(Ref)) {
        GLOBALS.lock().unwrap().iter().copied().for_each(visit);
    }

    fn sweep_weak_tables(&self, is_live: &dyn Fn(Ref) -> bool, _: &dyn Fn()) {
        WEAK_TABLE.lock().unwrap().retain(|&entry| is_live(entry));
    }

    fn reference_layout(&self) -> ReferenceLayout {
        REFERENCE
    }

    fn allows_moving(&self) -> bool {
        ALLOWS_MOVING.load(Relaxed)
    }

    fn cycle_finished(&self, _: &CycleRecord, _: &dyn Fn()) {}
}

/// A thread of the mock VM. Its methods trust the tests to pass live objects and true offsets.
#[repr(C)]
pub struct Thread {
    pub mutator: Mutator,
    pub roots: RefCell<Vec<Ref>>,
}

impl Thread {
    /// Runs `body` with the calling thread attached to `heap`.
    pub fn run(heap: &'static Heap, body: impl FnOnce(&Thread)) {
        let thread = Thread { mutator: Mutator::new(heap), roots: RefCell::default() };
        // SAFETY: the thread stays here until it is detached, and a panic ends the process first.
        unsafe { thread.mutator.attach() };
        if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| body(&thread))).is_err() {
            std::process::exit(1);
        }
        thread.mutator.detach();
    }

    /// Runs `body` in `count` new threads, and waits for them.
    pub fn fork(&self, count: usize, body: impl Fn(&Thread, usize) + Sync) {
        let (heap, body) = (self.heap(), &body);
        self.mutator.while_safe(|| {
            thread::scope(|threads| {
                (0..count).for_each(|index| _ = threads.spawn(move || Thread::run(heap, |t| body(t, index))));
            });
        });
    }

    pub fn heap(&self) -> &'static Heap {
        self.mutator.heap()
    }

    pub fn cycles(&self) -> u64 {
        self.heap().statistics().cycles
    }

    pub fn push(&self, object: Ref) -> Ref {
        self.roots.borrow_mut().push(object);
        object
    }

    pub fn pop(&self) -> Ref {
        self.roots.borrow_mut().pop().unwrap()
    }

    /// A new node, not rooted.
    pub fn node(&self, value: u64) -> Ref {
        let node = self.mutator.allocate(&NODE).unwrap();
        self.set_number(node, VALUE, value);
        node
    }

    /// A new array, not rooted.
    pub fn array(&self, shape: &Shape, length: usize) -> Ref {
        self.mutator.allocate_array(shape, length as u32).unwrap()
    }

    pub fn get(&self, holder: Ref, offset: usize) -> Ref {
        // SAFETY: see the type.
        unsafe { self.mutator.load_ref(holder, offset) }.unwrap()
    }

    pub fn set(&self, holder: Ref, offset: usize, value: Ref) {
        // SAFETY: see the type.
        unsafe { self.mutator.store_ref(holder, offset, value) }.unwrap();
    }

    pub fn number(&self, holder: Ref, offset: usize) -> u64 {
        // SAFETY: see the type.
        unsafe { self.mutator.load(holder, offset) }
    }

    pub fn set_number(&self, holder: Ref, offset: usize, value: u64) {
        // SAFETY: see the type.
        unsafe { self.mutator.store(holder, offset, value) }
    }
}
