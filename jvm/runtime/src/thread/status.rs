//! The states of a thread that Java code can see.

/// The values of `Thread.threadStatus`, which are sets of the JVM Tool Interface's state bits.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Status {
    /// Not started.
    New = 0,
    /// Running or ready to, in Java or in native code.
    Runnable = 0x005,
    /// Waiting to enter a monitor.
    Blocked = 0x401,
    /// In `Object.wait`.
    Waiting = 0x191,
    /// In `Object.wait` with a timeout.
    TimedWaiting = 0x1a1,
    /// In `LockSupport.park`.
    Parked = 0x291,
    /// In `LockSupport.park` with a timeout.
    TimedParked = 0x2a1,
    /// In `Thread.sleep`.
    Sleeping = 0x0e1,
    /// Ended.
    Terminated = 0x002,
}
