//! What the collector needs from the VM.

use trestle_barriers::Ref;

use super::Mutator;
use crate::statistics::CycleRecord;
use crate::{ReferenceLayout, SoftLayout};

/// The VM, as the collector sees it.
///
/// What a root refers to never moves, so roots are only read. A visitor accepts any reference, null included.
///
/// Except for [`thread_roots`](Self::thread_roots), the methods run on the collector's thread, alongside the
/// program. **A lock that they take must never be held across an allocation, a poll or the safe state**:
/// its holder could be waiting for the collector. Those that have much to do call `end_step` every so often,
/// with no lock held, which lets the schedule rest the collector.
pub trait Host: Sync {
    /// Visits the roots of the thread that owns `mutator`. That thread is either the caller, at a poll, or
    /// held in the safe state.
    fn thread_roots(&self, mutator: &Mutator, visit: &mut dyn FnMut(Ref));

    /// Visits the roots that belong to no thread, once a cycle. Whoever adds one calls
    /// [`Mutator::keep_alive`] first.
    fn global_roots(&self, visit: &mut dyn FnMut(Ref));

    /// Drops the entries of the VM's weak tables that are not live. Readers of those tables pass what they
    /// find through [`Mutator::read_weak`].
    fn sweep_weak_tables(&self, is_live: &dyn Fn(Ref) -> bool, end_step: &dyn Fn());

    /// Says that a store by `mutator`'s thread, which is the caller, has just trapped. Not a safepoint.
    fn barrier_trapped(&self, _mutator: &Mutator) {}

    /// Where a reference object's fields are. Asked only once such an object exists.
    fn reference_layout(&self) -> ReferenceLayout;

    /// Where soft references keep their times of use, once there can be any. Without that they all go at once.
    fn soft_layout(&self) -> Option<SoftLayout> {
        None
    }

    /// Whether the VM calls [`Heap::fix`](crate::Heap::fix) for every reference that it keeps anywhere but in an
    /// object or among a thread's roots. If not, the heap is never compacted.
    fn allows_moving(&self) -> bool {
        false
    }

    /// Says that a cycle is over. Every thread has passed a poll since the weak tables were swept, so what
    /// was dropped from them can now be freed.
    fn cycle_finished(&self, record: &CycleRecord, end_step: &dyn Fn());
}
