//! The live Java threads.
//!
//! A thread is in the list from just before it starts until its `java.lang.Thread` has terminated. Whoever holds
//! the list may use any [`Thread`] in it, since none can leave. The collector has a list of its own and never
//! takes this one, and threads wait for this one in the safe state, so its holder may reach safepoints.

use std::collections::BTreeMap;
use std::time::Duration;

use trestle_barriers::{PiGuard, PiMutex};
use trestle_os::clock::Deadline;

use super::shutdown;
use crate::handle::Obj;
use crate::heap::globals::{self, Hold};
use crate::sync;
use crate::thread::{Doorbell, Rings, Thread, ThreadId};
use crate::thread_object::id_of;

/// How often to look whether a new thread has moved in.
const ARRIVAL_POLL: Duration = Duration::from_micros(50);

static LIST: PiMutex<List> = PiMutex::new(List {
    entries: BTreeMap::new(),
    non_daemons: 0,
    hidden: 0,
    watchers: Vec::new(),
    started: 0,
    peak: 0,
    bytes_of_ended: 0,
});

/// The threads, by id.
pub struct List {
    entries: BTreeMap<usize, Entry>,
    /// How many of them keep the VM alive.
    non_daemons: usize,
    /// How many are hidden.
    hidden: usize,
    /// The threads to wake when none does.
    watchers: Vec<ThreadId>,
    /// The rest are as in [`Counts`].
    started: usize,
    peak: usize,
    bytes_of_ended: usize,
}

/// How many threads there are and have been.
pub struct Counts {
    /// All that have ever started.
    pub started: usize,
    /// Those in the list.
    pub live: usize,
    /// The daemons among them.
    pub daemons: usize,
    /// The most that were in the list at once.
    pub peak: usize,
    /// What the threads that have left it allocated.
    pub bytes_of_ended: usize,
}

struct Entry {
    /// A global reference to the `java.lang.Thread`.
    object: usize,
    is_daemon: bool,
    /// Whether it is left out of listings and counts.
    is_hidden: bool,
    /// How many threads were started before it.
    serial: usize,
    /// Null until the thread itself runs.
    thread: *const Thread,
}

// SAFETY: the pointer is followed only under the list's lock, and a thread leaves the list before it is freed.
unsafe impl Send for Entry {}

impl List {
    /// Takes the list. A safepoint.
    pub fn lock(t: &Thread) -> PiGuard<'static, List> {
        LIST.try_lock().unwrap_or_else(|| t.blocking(|| LIST.lock()))
    }

    /// Takes the list once every thread that had been started at the call has [moved in](Self::move_in).
    pub fn lock_settled(t: &Thread) -> PiGuard<'static, List> {
        let mut list = List::lock(t);
        let started = list.started;
        while list.entries.values().any(|entry| entry.thread.is_null() && entry.serial < started) {
            drop(list);
            t.blocking(|| std::thread::sleep(ARRIVAL_POLL));
            list = List::lock(t);
        }
        list
    }

    /// Adds a thread that has yet to [`move in`](Self::move_in).
    pub(super) fn add(&mut self, t: &Thread, id: ThreadId, object: Obj, is_daemon: bool) {
        let object = globals::add(t, object.raw(), Hold::Strong);
        self.entries.insert(
            id.index(),
            Entry { object, is_daemon, is_hidden: false, serial: self.started, thread: std::ptr::null() },
        );
        self.non_daemons += usize::from(!is_daemon);
        self.started += 1;
        self.peak = self.peak.max(self.live());
    }

    /// Joins the calling thread to the entry that was added for it, and gives it its `java.lang.Thread`.
    pub(super) fn move_in(&mut self, t: &Thread) {
        let entry = self.entries.get_mut(&t.sync.id().index()).expect("a thread is listed before it runs");
        entry.thread = t;
        t.object.set(globals::resolve(t, entry.object));
        if shutdown::has_ended() {
            sync::suspend(t);
        }
    }

    /// Takes a thread out, if it is in.
    pub(super) fn remove(&mut self, id: ThreadId) {
        if let Some(entry) = self.entries.remove(&id.index()) {
            globals::remove(entry.object);
            self.non_daemons -= usize::from(!entry.is_daemon);
            if self.non_daemons == 0 {
                self.watchers.iter().for_each(|&id| Doorbell::of(id).ring(Rings::WAKE));
            }
            let leaving = Thread::current().filter(|&t| std::ptr::eq(t, entry.thread));
            leaving.inspect(|t| t.replace_stop(0));
            self.bytes_of_ended += leaving.map_or(0, |t| t.mutator.allocated_bytes());
        }
    }

    /// Leaves a daemon that never ends out of listings and counts.
    pub(super) fn hide(&mut self, t: &Thread, object: Obj) {
        if let Some(entry) = id_of(t, object).and_then(|id| self.entries.get_mut(&id.index())) {
            entry.is_hidden = true;
            self.hidden += 1;
        }
    }

    fn live(&self) -> usize {
        self.entries.len() - self.hidden
    }

    /// Counts the threads.
    pub fn counts(&self) -> Counts {
        let List { started, peak, bytes_of_ended, .. } = *self;
        let live = self.live();
        Counts { started, live, daemons: live - self.non_daemons, peak, bytes_of_ended }
    }

    /// Makes the peak count from now.
    pub fn reset_peak(&mut self) {
        self.peak = self.live();
    }

    /// Each thread's `java.lang.Thread`, rooted.
    pub fn objects<'t>(&self, t: &'t Thread) -> Vec<Obj<'t>> {
        self.entries
            .values()
            .filter(|entry| !entry.is_hidden)
            .filter_map(|entry| globals::get(t, entry.object))
            .collect()
    }

    /// The threads that are running, hidden ones too. Their cells may be read only in a handshake.
    pub fn threads(&self) -> impl Iterator<Item = &Thread> {
        // SAFETY: a thread cannot leave the list while that is borrowed.
        self.entries.values().filter_map(|entry| unsafe { entry.thread.as_ref() })
    }

    /// The thread behind a `java.lang.Thread`, if it is running. Its cells may be read only in a handshake.
    pub fn thread_of(&self, t: &Thread, object: Obj) -> Option<&Thread> {
        let entry = self.entries.get(&id_of(t, object)?.index())?;
        // SAFETY: the thread cannot leave the list while that is borrowed.
        unsafe { entry.thread.as_ref() }
    }
}

/// Blocks until only daemons are left.
pub(super) fn await_non_daemons(t: &Thread) {
    List::lock(t).watchers.push(t.sync.id());
    while List::lock(t).non_daemons > 0 {
        sync::await_wake(t, Deadline::Never);
    }
}
