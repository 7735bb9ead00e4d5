//! The thread dump that SIGQUIT prints, in HotSpot's layout so that existing analysers read it.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use trestle_barriers::RegionId;
use trestle_runtime::thread::{Status, Thread};

use crate::threads::{self, Snapshot};

/// Prints every thread, and any deadlocks, to standard output.
pub fn print(t: &Thread) {
    let dump = Dump(Snapshot::all(t)).to_string();
    let _ = t.blocking(|| io::stdout().write_all(dump.as_bytes()));
}

struct Dump(Vec<Snapshot>);

impl Display for Dump {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [name, version, mode] = ["java.vm.name", "java.vm.version", "java.vm.info"]
            .map(|key| trestle_jdk::settings::settings().property(key));
        writeln!(f, "Full thread dump {name} ({version} {mode}):\n")?;
        for thread in &self.0 {
            write_heading(f, thread)?;
            write_stack(f, thread)?;
            writeln!(f)?;
        }
        let deadlocks = threads::deadlocks(&self.0);
        deadlocks.iter().try_for_each(|cycle| self.write_deadlock(f, cycle))?;
        match deadlocks.len() {
            0 => Ok(()),
            1 => writeln!(f, "Found 1 deadlock.\n"),
            count => writeln!(f, "Found {count} deadlocks.\n"),
        }
    }
}

impl Dump {
    fn write_deadlock(&self, f: &mut Formatter<'_>, cycle: &[usize]) -> fmt::Result {
        let members = || cycle.iter().map(|&index| &self.0[index]);
        writeln!(f, "Found one Java-level deadlock:\n{:=<29}", "")?;
        for (thread, owner) in members().zip(members().cycle().skip(1)) {
            let Some(lock) = &thread.awaited else { continue };
            let (address, class) = (lock.address, &lock.class);
            writeln!(f, "\"{}\":", thread.name)?;
            if thread.status == Status::Blocked {
                writeln!(
                    f,
                    "  waiting to lock monitor {address:#018x} (object {address:#018x}, a {class}),"
                )?;
            } else {
                writeln!(f, "  waiting for ownable synchronizer {address:#018x}, (a {class}),")?;
            }
            writeln!(f, "  which is held by \"{}\"\n", owner.name)?;
        }
        writeln!(f, "Java stack information for the threads listed above:\n{:=<51}", "")?;
        for thread in members() {
            writeln!(f, "\"{}\":", thread.name)?;
            write_stack(f, thread)?;
        }
        writeln!(f)
    }
}

fn write_heading(f: &mut Formatter<'_>, thread: &Snapshot) -> fmt::Result {
    let (activity, state) = match thread.status {
        Status::New | Status::Runnable => ("runnable", "RUNNABLE"),
        Status::Blocked => ("waiting for monitor entry", "BLOCKED (on object monitor)"),
        Status::Waiting => ("in Object.wait()", "WAITING (on object monitor)"),
        Status::TimedWaiting => ("in Object.wait()", "TIMED_WAITING (on object monitor)"),
        Status::Parked => ("waiting on condition", "WAITING (parking)"),
        Status::TimedParked => ("waiting on condition", "TIMED_WAITING (parking)"),
        Status::Sleeping => ("waiting on condition", "TIMED_WAITING (sleeping)"),
        Status::Terminated => ("runnable", "TERMINATED"),
    };
    let Snapshot { name, id, priority, realtime_priority, kernel_id, .. } = thread;
    let daemon = if thread.is_daemon { "daemon " } else { "" };
    write!(f, "\"{name}\" #{id} {daemon}prio={priority} os_prio={realtime_priority} ")?;
    writeln!(f, "tid={id:#018x} nid={kernel_id:#x} {activity}\n   java.lang.Thread.State: {state}")
}

fn write_stack(f: &mut Formatter<'_>, thread: &Snapshot) -> fmt::Result {
    let verb = match thread.status {
        Status::Blocked => "waiting to lock",
        Status::Parked | Status::TimedParked => "parking to wait for ",
        _ => "waiting on",
    };
    let mut awaited = thread.awaited.as_ref();
    for frame in &thread.frames {
        writeln!(f, "\tat {frame}")?;
        if let Some(lock) = awaited.take() {
            writeln!(f, "\t- {verb} {lock}")?;
        }
    }
    thread.held.iter().try_for_each(|lock| writeln!(f, "\t- locked {lock}"))?;
    thread.areas.iter().rev().try_for_each(|&area| match area {
        RegionId::HEAP => writeln!(f, "\t- in heap memory"),
        RegionId::IMMORTAL => writeln!(f, "\t- in immortal memory"),
        _ => {
            let scope = trestle_barriers::scope::get(area);
            writeln!(f, "\t- in scope <{:#018x}> ({} bytes used)", scope.object().address(), scope.consumed())
        }
    })
}
