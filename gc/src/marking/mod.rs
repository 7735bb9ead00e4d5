//! Marking: finding the live objects, in bounded steps that any thread can take.
//!
//! An object is white until it is reached, grey while it waits on a worklist, and black once the marker has
//! marked its lines and put its references on a worklist. When marking is over is settled by
//! [`Termination`].

mod grey;
mod marker;
mod palette;
mod pool;
mod protection;
mod scan;
mod soft;
mod tracer;
mod worklist;

use std::io;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use trestle_barriers::Ref;

pub(crate) use grey::Grey;
pub(crate) use marker::Marker;
pub(crate) use palette::Palette;
use pool::Pool;
pub(crate) use protection::Protection;
pub(crate) use scan::{Marks, Progress};
use soft::SoftPolicy;
pub(crate) use soft::Want;
pub(crate) use tracer::{Direct, Tracer, Tracing};
pub(crate) use worklist::Worklist;

use crate::ReferenceLayout;
use crate::object::Layout;
use crate::packet::Pile;
use crate::space::Cars;
use crate::sync::Termination;

/// The work in one step, counted in objects and references visited.
pub(crate) const STEP_WORK: usize = 1024;

/// What the threads that mark have in common.
pub(crate) struct Marking {
    cars: &'static Cars,
    layout: Layout,
    tracer: &'static dyn Tracer,
    /// Asked only once a reference object exists.
    reference_layout: Box<dyn Fn() -> ReferenceLayout + Send + Sync>,
    pub protection: Option<&'static Protection>,
    pub termination: Termination,
    pub pool: Pool,
    /// The reference objects that were found with a referent not yet black.
    pub discovered: Pile<Ref>,
    /// The old generation's marking, while young cycles have the pool and that list.
    pub deferred: Pile<Grey>,
    pub deferred_references: Pile<Ref>,
    /// Young objects that the next cycle must keep, though no slot refers to them.
    pub carried: Pile<Ref>,
    pub soft: SoftPolicy,
    tally: Tally,
    palette: AtomicU32,
    /// Set by a thread that would have assisted, had the pool held any work.
    work_wanted: AtomicBool,
}

#[derive(Default)]
struct Tally {
    work: AtomicUsize,
    bytes: AtomicUsize,
    fixed_bytes: AtomicUsize,
    longest_step: AtomicUsize,
}

impl Marking {
    pub(crate) fn new(
        cars: &'static Cars,
        tracer: &'static dyn Tracer,
        reference_layout: impl Fn() -> ReferenceLayout + Send + Sync + 'static,
    ) -> io::Result<Self> {
        Ok(Self {
            cars,
            layout: tracer.layout(),
            tracer,
            reference_layout: Box::new(reference_layout),
            protection: cars.are_protectable().then(|| Protection::install(cars)).transpose()?,
            termination: Termination::new(),
            pool: Pool::default(),
            discovered: Pile::default(),
            tally: Tally::default(),
            deferred: Pile::default(),
            deferred_references: Pile::default(),
            carried: Pile::default(),
            soft: SoftPolicy::default(),
            palette: Palette::INITIAL.pack().into(),
            work_wanted: AtomicBool::new(false),
        })
    }

    /// Gets ready for a cycle, before any thread hears of it.
    pub(crate) fn begin(&self, palette: Palette) {
        self.termination.reset();
        let Tally { work, bytes, fixed_bytes, longest_step } = &self.tally;
        [work, bytes, fixed_bytes, longest_step].iter().for_each(|count| count.store(0, Relaxed));
        self.palette.store(palette.pack(), Release);
    }

    /// What the latest cycle marks with.
    pub(crate) fn palette(&self) -> Palette {
        Palette::unpack(self.palette.load(Acquire))
    }

    /// The work done in this cycle.
    pub(crate) fn work(&self) -> usize {
        self.tally.work.load(Relaxed)
    }

    /// The bytes of the objects marked in this cycle. One that two threads raced for counts twice.
    pub(crate) fn bytes(&self) -> usize {
        self.tally.bytes.load(Relaxed)
    }

    /// Those of the [`bytes`](Self::bytes) that the plan would have to move.
    pub(crate) fn moving_bytes(&self) -> usize {
        self.bytes() - self.tally.fixed_bytes.load(Relaxed)
    }

    /// The most work that one step of this cycle did.
    pub(crate) fn longest_step(&self) -> usize {
        self.tally.longest_step.load(Relaxed)
    }

    fn count_step(&self, Progress { work, bytes, fixed_bytes }: Progress) {
        self.tally.work.fetch_add(work, Relaxed);
        self.tally.bytes.fetch_add(bytes, Relaxed);
        self.tally.fixed_bytes.fetch_add(fixed_bytes, Relaxed);
        if work > self.longest_step() {
            self.tally.longest_step.fetch_max(work, Relaxed);
        }
    }
}
