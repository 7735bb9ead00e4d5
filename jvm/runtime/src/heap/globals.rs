//! References that outlast any one call: JNI's global and weak global references.
//!
//! A handle is a table index with a tag in its low bits. A local reference is an object's address, whose low
//! bits are zero, so one test tells them apart.

use trestle_barriers::{PiMutex, Ref};

use crate::handle::Obj;
use crate::thread::Thread;

/// How firmly a handle holds its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// It keeps the object alive.
    Strong = 1,
    /// It becomes null when the object dies.
    Weak = 2,
}

const TAG_BITS: u32 = 2;
/// How many entries the collector reads under one lock.
const SLICE: usize = 1024;

struct Table {
    entries: Vec<Ref>,
    free: Vec<usize>,
}

static TABLES: [PiMutex<Table>; 2] =
    [const { PiMutex::new(Table { entries: Vec::new(), free: Vec::new() }) }; _];

impl Hold {
    /// The kind of a handle; `None` for null and for local references.
    #[inline]
    pub fn of(handle: usize) -> Option<Hold> {
        [Hold::Strong, Hold::Weak].into_iter().find(|&hold| handle % (1 << TAG_BITS) == hold as usize)
    }

    fn table(self) -> &'static PiMutex<Table> {
        &TABLES[self as usize - 1]
    }

    fn for_each_entry(self, end_step: &dyn Fn(), mut visit: impl FnMut(&mut Ref)) {
        let length = self.table().lock().entries.len();
        for start in (0..length).step_by(SLICE) {
            self.table().lock().entries[start..].iter_mut().take(SLICE).for_each(&mut visit);
            end_step();
        }
    }
}

/// Makes a handle for an object; for null, the null handle.
pub fn add(t: &Thread, object: Ref, hold: Hold) -> usize {
    if object.is_null() {
        return 0;
    }
    t.mutator.heap().fix(object);
    if hold == Hold::Strong {
        t.mutator.keep_alive(object);
    }
    let mut table = hold.table().lock();
    let index = table.free.pop().unwrap_or_else(|| {
        table.entries.push(Ref::NULL);
        table.entries.len() - 1
    });
    table.entries[index] = object;
    index << TAG_BITS | hold as usize
}

/// Frees a global or weak handle. Any other handle is left alone.
pub fn remove(handle: usize) {
    if let Some(hold) = Hold::of(handle) {
        let mut table = hold.table().lock();
        table.entries[handle >> TAG_BITS] = Ref::NULL;
        table.free.push(handle >> TAG_BITS);
    }
}

/// The object of any JNI handle, not rooted.
#[inline]
pub fn resolve(t: &Thread, handle: usize) -> Ref {
    let Some(hold) = Hold::of(handle) else { return Ref::from_address(handle) };
    let table = hold.table().lock();
    let object = table.entries[handle >> TAG_BITS];
    if hold == Hold::Weak { t.mutator.read_weak(object) } else { object }
}

/// The object of a global or weak handle, rooted. `None` for any other handle.
pub fn get(t: &Thread, handle: usize) -> Option<Obj<'_>> {
    // SAFETY: the table holds the object, or has just been passed through the barrier for weak tables.
    Hold::of(handle).and_then(|_| unsafe { t.root(resolve(t, handle)) })
}

/// Reports the objects of the strong handles.
pub fn visit_roots(visit: &mut dyn FnMut(Ref)) {
    Hold::Strong.for_each_entry(&|| {}, |entry| visit(*entry));
}

/// Clears the weak handles of dead objects.
pub fn sweep(is_live: &dyn Fn(Ref) -> bool, end_step: &dyn Fn()) {
    Hold::Weak.for_each_entry(end_step, |entry| {
        if !entry.is_null() && !is_live(*entry) {
            *entry = Ref::NULL;
        }
    });
}
