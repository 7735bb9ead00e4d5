//! A thread's real-time priority, and its mapping to `SCHED_FIFO`.
//!
//! The VM gives the kernel the highest of the thread's own priority and the ceilings of the monitors that it
//! holds. What the thread inherits on top of that is the kernel's business.

use std::sync::Once;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use smallvec::SmallVec;
use trestle_barriers::PiMutex;

use crate::console::tell;

/// The priority of one thread. Zero stands for an ordinary thread, and for a monitor without a ceiling.
pub struct Priority {
    kernel_id: u32,
    base: AtomicU8,
    state: PiMutex<State>,
}

#[derive(Default)]
struct State {
    ceilings: SmallVec<[u8; 16]>,
    /// What the kernel was last told.
    applied: u8,
}

impl Priority {
    /// One above the highest that a program may use. Where that is not allowed, the highest stands in for it.
    pub const ABOVE_ALL: u8 = 91;

    pub(crate) fn new(kernel_id: u32) -> Priority {
        Priority { kernel_id, base: AtomicU8::new(0), state: PiMutex::default() }
    }

    /// The thread's own priority.
    pub fn base(&self) -> u8 {
        self.base.load(Relaxed)
    }

    /// Changes the thread's own priority. Any thread may call it.
    pub fn set_base(&self, priority: u8) {
        self.change(|_| self.base.store(priority, Relaxed));
    }

    /// The priority at which the thread asked for a monitor, if that is above the monitor's ceiling.
    pub(crate) fn exceeds(&self, ceiling: u8) -> Option<u8> {
        (ceiling != 0).then(|| self.state.lock().applied).filter(|&priority| priority > ceiling)
    }

    /// Keeps the thread at `ceiling` or above.
    pub(crate) fn hold_ceiling(&self, ceiling: u8) {
        if ceiling != 0 {
            self.change(|ceilings| ceilings.push(ceiling));
        }
    }

    /// Undoes one [`hold_ceiling`](Self::hold_ceiling).
    pub(crate) fn drop_ceiling(&self, ceiling: u8) {
        if ceiling != 0 {
            self.change(|ceilings| {
                if let Some(held) = ceilings.iter().position(|&held| held == ceiling) {
                    ceilings.swap_remove(held);
                }
            });
        }
    }

    fn change(&self, change: impl FnOnce(&mut SmallVec<[u8; 16]>)) {
        let mut state = self.state.lock();
        change(&mut state.ceilings);
        let active = state.ceilings.iter().copied().fold(self.base(), u8::max);
        if active != state.applied {
            state.applied = active;
            Priority::apply(self.kernel_id, active);
        }
    }

    /// Has the kernel schedule a thread at `priority`. Without the privilege it warns, once.
    pub fn apply(kernel_id: u32, priority: u8) {
        let outcome = trestle_os::sched::set_priority(kernel_id, priority);
        if outcome.is_err() && priority == Self::ABOVE_ALL {
            Self::apply(kernel_id, priority - 1);
        } else if let Err(cause) = outcome {
            static WARNING: Once = Once::new();
            WARNING.call_once(|| {
                tell!(
                    "Warning: real-time threads run without their priorities, because SCHED_FIFO was refused: \
                     {cause}. Allow it with `ulimit -r 91` (rtprio in /etc/security/limits.conf) or CAP_SYS_NICE."
                );
            });
        }
    }
}
