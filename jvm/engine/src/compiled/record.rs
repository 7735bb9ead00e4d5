//! What the VM keeps about the compilation of each method.
//!
//! Code is never freed while its class is loaded, because a frame may still be running it. A method is
//! compiled only a bounded number of times, so that costs little.

use std::any::Any;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{PiGuard, PiMutex};
use trestle_jit::code::{Installed, Reason};
use trestle_runtime::class::{Kept, Method};

use super::{CACHE, interpreter_entry};
use crate::interpreter::MethodRoom;
use crate::tier::MethodState;

/// How many unlinked instructions code may run before it is compiled again.
pub const STALE_AFTER: u32 = 200;

/// One of the ways into a method, each of which has code of its own.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Target {
    /// The first instruction of a loop; nothing for a call.
    pub osr_entry: Option<u32>,
    /// Whether it is for threads that must not load a reference to the heap.
    pub checks_loads: bool,
}

/// What the code cache holds with each piece of code.
pub struct Version {
    pub method: Kept<Method>,
    pub target: Target,
    /// How many versions the target had before this one.
    pub number: u32,
    /// How often the code has left for the interpreter.
    pub deopts: AtomicU32,
    /// How often it has had the VM run an unlinked instruction.
    pub unlinked_runs: AtomicU32,
}

impl Version {
    /// Whether the code would be much faster if it were compiled again.
    pub fn is_stale(&self) -> bool {
        self.unlinked_runs.load(Relaxed) >= STALE_AFTER
    }
}

/// How far one target has got.
#[derive(Default)]
pub struct Progress {
    /// Whether a compilation has been asked for and has not succeeded. After a refusal it stays set.
    pub is_requested: bool,
    /// How many versions have been installed.
    pub versions: u32,
    /// The code in use.
    current: Option<Kept<Installed<Version>>>,
}

impl Progress {
    /// Where the code in use is.
    pub fn code(&self) -> Option<Range<usize>> {
        self.current.as_ref().map(|installed| installed.code.clone())
    }
}

/// The history of a method that has been hot, or has been inlined into one that was.
#[derive(Default)]
pub struct Record {
    targets: Vec<(Target, Progress)>,
    /// The bets that have been lost at its instructions, in whichever method they were compiled.
    pub deopts: Vec<(u32, Reason)>,
    /// The count of calls when a loop was last reported, and how many reports there have been with that count.
    pub loop_reports: (u32, u32),
    installed: Vec<Kept<Installed<Version>>>,
}

impl Record {
    /// How far `target` has got.
    pub fn progress(&mut self, target: Target) -> &mut Progress {
        let place = self.targets.iter().position(|known| known.0 == target).unwrap_or_else(|| {
            self.targets.push((target, Progress::default()));
            self.targets.len() - 1
        });
        &mut self.targets[place].1
    }

    /// Makes `code` the one that its target runs from now on.
    pub fn publish(&mut self, code: &Installed<Version>) {
        let Version { ref method, target, number, .. } = code.owner;
        // SAFETY: the code stays in the cache until this record removes it.
        let keep = || unsafe { Kept::new(code) };
        self.installed.push(keep());
        *self.progress(target) =
            Progress { is_requested: false, versions: number + 1, current: Some(keep()) };
        if target.osr_entry.is_none() {
            method.compiled().set_entry(target.checks_loads, code.code.start, true);
        }
    }

    /// Sends new runs of a version's target to the interpreter, unless a newer version has replaced it.
    pub fn retire(&mut self, version: &Version) {
        let retired =
            self.progress(version.target).current.take_if(|code| code.owner.number == version.number);
        if retired.is_some() && version.target.osr_entry.is_none() {
            version.method.compiled().set_entry(version.target.checks_loads, interpreter_entry(), false);
        }
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        for code in self.installed.drain(..) {
            // SAFETY: a method is dropped only with its class, which no frame and no other code refers to by then.
            unsafe { CACHE.get().expect("the code is in the cache").remove(NonNull::from(&*code)) };
        }
    }
}

impl MethodState {
    /// Locks the record. The lock is held only briefly, and never across a safepoint.
    pub(super) fn record(&self) -> PiGuard<'_, Record> {
        lock(&**self.record.get_or_init(|| Box::new(PiMutex::new(Record::default()))))
    }

    /// Looks at the record, if there is one.
    pub(super) fn peek<R>(&self, look: impl FnOnce(&mut Record) -> R) -> Option<R> {
        self.record.get().map(|record| look(&mut lock(&**record)))
    }
}

fn lock(record: &dyn Any) -> PiGuard<'_, Record> {
    record.downcast_ref::<PiMutex<Record>>().expect("only this tier keeps records").lock()
}
