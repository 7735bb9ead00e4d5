//! `ThreadInfo` objects and deadlocks, from the snapshots that a thread dump is made of.

use std::time::Duration;

use trestle_jdk::known::java_thread::{self, ID};
use trestle_jdk::known::{lock_info, monitor_info, thread_report};
use trestle_jdk::natives::stack;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::{Contention, Status, Thread};
use trestle_runtime::threads::List;
use trestle_runtime::value::{IntoWord, args};

use crate::threads::{Lock, Snapshot, deadlocks};

/// The bit that `ThreadInfo` looks for in the status of a suspended thread.
const SUSPENDED: i32 = 1 << 20;

/// How much a caller wants to know of each thread.
#[derive(Clone, Copy)]
struct Detail {
    /// Negative for the whole stack.
    depth: i32,
    monitors: bool,
    synchronizers: bool,
}

/// The running threads.
struct Census<'t> {
    t: &'t Thread,
    objects: Vec<Obj<'t>>,
    snapshots: Vec<Snapshot>,
    /// For each snapshot, the one that it waits for.
    blockers: Vec<Option<usize>>,
}

impl<'t> Census<'t> {
    fn take(t: &'t Thread) -> Self {
        let objects = List::lock(t).objects(t);
        let snapshots = Snapshot::all(t);
        let blockers = snapshots.iter().map(|snapshot| snapshot.blocker(&snapshots)).collect();
        Census { t, objects, snapshots, blockers }
    }

    fn object(&self, index: usize) -> Option<Obj<'t>> {
        self.objects.iter().copied().find(|&object| ID.get(self.t, object) == self.snapshots[index].id)
    }

    /// Null if the thread is not running.
    fn describe(&self, id: i64, detail: Detail) -> Result<Option<Obj<'t>>> {
        let (t, all) = (self.t, &self.snapshots);
        let Ok(index) = all.binary_search_by_key(&id, |snapshot| snapshot.id) else { return Ok(None) };
        let (snapshot, Some(thread)) = (&all[index], self.object(index)) else { return Ok(None) };
        let Some(trace) = stack::trace_of(t, thread, detail.depth as u32 as usize)? else { return Ok(None) };
        let owner = self.blockers[index].and_then(|owner| self.object(owner));
        let millis = |time: Duration| if Contention::is_timed() { time.as_millis() as i64 } else { -1 };
        let [(blocks, blocked), (waits, waited)] = snapshot.contention.map(|it| (it.count, millis(it.time)));
        let status = snapshot.status as i32 | if snapshot.is_suspended { SUSPENDED } else { 0 };
        let no_lock = None::<Obj>;
        let made = thread_report::NEW
            .construct(t, args![thread, status, no_lock, owner, blocks, blocked, waits, waited, trace])?;

        if let Some(lock) = &snapshot.awaited {
            let name = format!("{}@{:x}", lock.class_name(), lock.identity_hash);
            thread_report::LOCK.set(t, made, describe_lock(t, lock)?)?;
            thread_report::LOCK_NAME.set(t, made, strings::new(t, &name)?)?;
        }
        if detail.monitors {
            let monitors = snapshot.held.iter().map(|lock| describe_monitor(t, lock));
            thread_report::MONITORS.set(t, made, monitor_info::CLASS.array_of(t, monitors)?)?;
        }
        if detail.synchronizers {
            let held = self.synchronizers_of(index).into_iter().map(|lock| describe_lock(t, lock));
            thread_report::SYNCHRONIZERS.set(t, made, lock_info::CLASS.array_of(t, held)?)?;
        }
        Ok(Some(made))
    }

    /// Those that another thread waits for. Finding the rest would take a walk of the whole heap.
    fn synchronizers_of(&self, owner: usize) -> Vec<&Lock> {
        let waiters =
            self.snapshots.iter().zip(&self.blockers).filter(|(_, blocker)| **blocker == Some(owner));
        let parked = waiters.filter(|(waiter, _)| waiter.status != Status::Blocked);
        let mut locks: Vec<_> = parked.filter_map(|(waiter, _)| waiter.awaited.as_ref()).collect();
        locks.sort_by_key(|lock| lock.address);
        locks.dedup();
        locks
    }
}

fn describe_lock<'t>(t: &'t Thread, lock: &Lock) -> Result<Obj<'t>> {
    lock_info::NEW.construct(t, args![strings::new(t, lock.class_name())?, lock.identity_hash])
}

/// Frames do not record what they have locked, so the depth is given as unknown.
fn describe_monitor<'t>(t: &'t Thread, lock: &Lock) -> Result<Obj<'t>> {
    monitor_info::NEW
        .construct(t, args![strings::new(t, lock.class_name())?, lock.identity_hash, -1, None::<Obj>])
}

/// Describes the threads with `ids` in `result`, without the locks that they hold.
pub(crate) fn fill(t: &Thread, ids: Obj, depth: i32, result: Obj) -> Result<()> {
    let (census, detail) = (Census::take(t), Detail { depth, monitors: false, synchronizers: false });
    let mut numbered = (0..).zip(ids.to_vec(t));
    numbered
        .try_for_each(|(index, id)| result.write_element(t, index, census.describe(id, detail)?.into_word()))
}

/// Describes the threads with `ids`, or all of them.
pub(crate) fn dump<'t>(
    t: &'t Thread,
    ids: Option<Obj>,
    monitors: bool,
    synchronizers: bool,
    depth: i32,
) -> Result<Obj<'t>> {
    let census = Census::take(t);
    let describe = |id| census.describe(id, Detail { depth, monitors, synchronizers });
    match ids {
        Some(ids) => thread_report::CLASS.array_of(t, ids.to_vec(t).into_iter().map(describe)),
        None => thread_report::CLASS
            .array_of(t, census.snapshots.iter().filter_map(|it| describe(it.id).transpose())),
    }
}

/// The threads that wait for each other in a cycle; null if there are none.
pub(crate) fn deadlocked(t: &Thread, with_synchronizers: bool) -> Result<Option<Obj<'_>>> {
    let census = Census::take(t);
    let counts = |cycle: &Vec<usize>| {
        with_synchronizers || cycle.iter().all(|&it| census.snapshots[it].status == Status::Blocked)
    };
    let cycles = deadlocks(&census.snapshots).into_iter().filter(counts);
    let threads: Vec<_> = cycles.flatten().filter_map(|index| census.object(index)).collect();
    (!threads.is_empty()).then(|| t.new_object_array(java_thread::CLASS.get(t), &threads)).transpose()
}
