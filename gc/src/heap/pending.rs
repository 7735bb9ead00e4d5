//! The hand-over of cleared references to the VM.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use trestle_barriers::Ref;

/// The references that wait for the VM to enqueue them, linked by their `discovered` fields. It is a root.
#[derive(Default)]
pub(crate) struct PendingList(AtomicUsize);

impl PendingList {
    pub(crate) fn head(&self) -> Ref {
        Ref::from_address(self.0.load(Acquire))
    }

    pub(crate) fn take(&self) -> Ref {
        Ref::from_address(self.0.swap(0, AcqRel))
    }

    /// Makes `reference` the head, having let `link` point it at the head before.
    pub(crate) fn push(&self, reference: Ref, link: impl Fn(Ref)) {
        let _ = self.0.fetch_update(AcqRel, Acquire, |head| {
            link(Ref::from_address(head));
            Some(reference.address())
        });
    }
}
