//! What each thread is doing, which locks it holds and awaits, and the deadlocks that follow.
//!
//! Threads are stopped one at a time, so two snapshots are from slightly different moments.

use std::fmt;

use trestle_barriers::RegionId;
use trestle_jdk::known;
use trestle_jdk::known::{java_thread, synchronizer};
use trestle_runtime::class::Class;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::{Doorbell, Status, Thread, Waits};
use trestle_runtime::threads::List;
use trestle_runtime::{stack, sync};

use crate::frame_line::FrameLine;

/// One thread at one moment. It holds no references, and so stays valid whatever the thread does next.
pub struct Snapshot {
    /// `Thread.getId`.
    pub id: i64,
    /// `Thread.getName`.
    pub name: String,
    /// The kernel's id for it.
    pub kernel_id: u32,
    /// Whether it is a daemon.
    pub is_daemon: bool,
    /// `Thread.getPriority`.
    pub priority: i32,
    /// Its `SCHED_FIFO` priority, or zero.
    pub realtime_priority: u8,
    /// Whether it runs, or how it waits.
    pub status: Status,
    /// Whether `Thread.suspend` has stopped it.
    pub is_suspended: bool,
    /// Its stack, newest frame first.
    pub frames: Vec<String>,
    /// The monitor or synchronizer that it waits for or on.
    pub awaited: Option<Lock>,
    /// The monitors that it owns.
    pub held: Vec<Lock>,
    /// Its waits to enter monitors, and its other waits.
    pub contention: [Waits; 2],
    /// Its scope stack, outermost first.
    pub areas: Vec<RegionId>,
    /// The id of the thread that owns the awaited synchronizer.
    synchronizer_owner: Option<i64>,
}

/// An object that threads synchronise on. It displays as `<0x…> (a java.lang.Object)`.
#[derive(PartialEq, Eq)]
pub struct Lock {
    /// Where the object is.
    pub address: usize,
    /// Its identity hash.
    pub identity_hash: i32,
    /// Its class, and for a `Class` the one that it stands for.
    pub class: String,
}

impl Lock {
    fn of(t: &Thread, object: Obj) -> Self {
        let class = match known::class::CLASS.is(object.class()) {
            true => format!("java.lang.Class for {}", Class::of_mirror(t, object)),
            false => object.class().to_string(),
        };
        Self { address: object.raw().address(), identity_hash: object.identity_hash(), class }
    }

    /// The name of the object's own class.
    pub fn class_name(&self) -> &str {
        self.class.split_once(" for ").map_or(&self.class, |(name, _)| name)
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{:#018x}> (a {})", self.address, self.class)
    }
}

impl Snapshot {
    /// Every running thread, oldest first.
    pub fn all(t: &Thread) -> Vec<Self> {
        // Finding a field may load its class, which cannot be done during a handshake.
        synchronizer::CLASS.get(t);
        let mut snapshots = t.scope(|t| {
            let list = List::lock_settled(t);
            let take = |object| {
                let target = list.thread_of(t, object)?;
                let name = java_thread::NAME.get(t, object).map(|name| strings::to_rust(t, name));
                t.mutator.handshake(&target.mutator, || Self::of(target, name.unwrap_or_default()))
            };
            list.objects(t).into_iter().filter_map(take).collect::<Vec<_>>()
        });
        snapshots.sort_by_key(|snapshot| snapshot.id);
        snapshots
    }

    /// Reads a thread that the caller holds.
    fn of(target: &Thread, name: String) -> Option<Self> {
        let object = target.java_object()?;
        // SAFETY: the target stands still, and it or its object refers to this.
        let blocker = unsafe { Obj::held_elsewhere(java_thread::PARK_BLOCKER.get_raw(target, object)) };
        // SAFETY: the target stands still, and it or its object refers to this.
        let owner = blocker
            .filter(|&blocker| synchronizer::CLASS.is_instance(blocker))
            .and_then(|blocker| unsafe { Obj::held_elsewhere(synchronizer::OWNER.get_raw(target, blocker)) });
        // SAFETY: the target stands still, and it or its object refers to this.
        let awaited = unsafe { Obj::held_elsewhere(target.sync.awaited()) }.or(blocker);
        let frames = stack::frames(target).into_iter().filter(|frame| !frame.method.is_hidden());
        let scopes = target.mutator.barrier().scopes().try_borrow();
        Some(Self {
            id: java_thread::ID.get(target, object),
            name,
            kernel_id: Doorbell::of(target.sync.id()).kernel_id(),
            is_daemon: java_thread::DAEMON.get(target, object),
            priority: java_thread::PRIORITY.get(target, object),
            realtime_priority: target.sync.priority.base(),
            status: Status::of(target, object),
            is_suspended: target.sync.suspension.is_wanted(),
            frames: frames.map(|frame| FrameLine(frame).to_string()).collect(),
            awaited: awaited.map(|object| Lock::of(target, object)),
            held: held_monitors(target),
            contention: target.contention.read(),
            areas: scopes.map(|stack| stack.areas().collect()).unwrap_or_default(),
            synchronizer_owner: owner.map(|owner| java_thread::ID.get(target, owner)),
        })
    }

    /// The index of the thread that must let go of a lock before this one can go on.
    pub fn blocker(&self, all: &[Self]) -> Option<usize> {
        let awaited = self.awaited.as_ref()?;
        match self.status {
            Status::Blocked => {
                all.iter().position(|other| other.id != self.id && other.held.contains(awaited))
            }
            Status::Parked | Status::TimedParked => {
                all.iter().position(|other| Some(other.id) == self.synchronizer_owner)
            }
            _ => None,
        }
    }
}

/// A frame keeps each object that it has locked, in order to unlock it, so those are among the roots.
fn held_monitors(target: &Thread) -> Vec<Lock> {
    let mut held = Vec::new();
    target.visit_roots(&mut |root| {
        // SAFETY: it is a root of a thread that stands still.
        let object = unsafe { Obj::held_elsewhere(root) };
        held.extend(object.filter(|object| sync::holds(target, *object) && !held.contains(object)));
    });
    held.into_iter().map(|object| Lock::of(target, object)).collect()
}

/// The cycles of threads in which each waits for the next, as indices into `all`.
pub fn deadlocks(all: &[Snapshot]) -> Vec<Vec<usize>> {
    cycles(&all.iter().map(|snapshot| snapshot.blocker(all)).collect::<Vec<_>>())
}

/// The cycles of a graph in which each node has at most one successor.
fn cycles(successors: &[Option<usize>]) -> Vec<Vec<usize>> {
    let mut visited = vec![false; successors.len()];
    let walk = |start| {
        let (mut path, mut next) = (Vec::new(), Some(start));
        while let Some(node) = next.filter(|&node: &usize| !visited[node]) {
            visited[node] = true;
            path.push(node);
            next = successors[node];
        }
        let entry = path.iter().position(|&node| Some(node) == next)?;
        Some(path.split_off(entry))
    };
    (0..successors.len()).filter_map(walk).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cycle_is_found_once_without_its_tails() {
        let successors = [Some(1), Some(2), Some(1), Some(0), None, Some(6), Some(7), Some(5), Some(4)];
        assert_eq!(cycles(&successors), [vec![1, 2], vec![5, 6, 7]]);
    }
}
