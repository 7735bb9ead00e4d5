//! `-XX:GC=copy`: concurrent copying behind handles, after Schoeberl and Vitek.
//!
//! Their collector copies each object as it marks it, atomically, on one processor. This one marks first and
//! copies afterwards. It then knows how much room the survivors need, so threads can allocate in all the
//! rest of the new space, and writers pay for a lock only while bodies are on the move.

mod semispaces;

use std::io;
use std::ops::Range;

use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::object::FIELDS_OFFSET;
use trestle_barriers::{BarrierMode, CollectorBarrier, Ref};

use semispaces::{Evacuation, Semispaces};

use super::Definition;
use crate::config::refuse_if;
use crate::cycle::{Collector, Cycle};
use crate::heap::{Mutator, Orders, Pinning, Placement, Plan};
use crate::marking::{Tracer, Tracing};
use crate::object::{HANDLE_SIZE, Handle, Layout, Object};
use crate::space::{Cars, LineMarker};

/// The bytes copied or zeroed in one step.
const STEP_BYTES: usize = 16 << 10;
/// A body of more bytes than this is not put in a buffer.
const LARGE_BODY: usize = CAR_SIZE / 8;

pub(super) const DEFINITION: Definition = Definition {
    barrier: CollectorBarrier::Incremental,
    reclaiming_phase: "Relocate",
    is_preferred: false,
    check: |config| {
        let why = "-XX:Barrier=page protects objects where they lie, and -XX:GC=copy moves them";
        refuse_if(config.barriers.mode == BarrierMode::Page, why)
    },
    reserve: |_, bytes| Ok(Box::new(ConcurrentCopy::new(bytes)?)),
};

struct ConcurrentCopy {
    handles: Cars,
    bodies: Semispaces,
}

impl ConcurrentCopy {
    /// A quarter goes to handles: what objects of 32 bytes need if their bodies are to fill a semispace.
    fn new(max_bytes: usize) -> io::Result<Self> {
        let quarter = max_bytes / 4 / CAR_SIZE * CAR_SIZE;
        Ok(Self { handles: Cars::new(quarter)?, bodies: Semispaces::new(quarter / 2 * 3)? })
    }
}

impl Tracing for ConcurrentCopy {
    const LAYOUT: Layout = Layout::Handles;

    /// Headers stay in their handles, and static memory is never emptied.
    #[inline(always)]
    unsafe fn keep(&self, lines: LineMarker<'_>, object: Ref, body: usize, bytes: Range<usize>) -> usize {
        // SAFETY: the caller's promise.
        unsafe { lines.mark(object.address(), HANDLE_SIZE) };
        match bytes.start {
            _ if self.bodies.is_static(body) => bytes.len(),
            0 => FIELDS_OFFSET,
            _ => 0,
        }
    }
}

impl Plan for ConcurrentCopy {
    fn cars(&self) -> &Cars {
        &self.handles
    }

    fn tracer(&self) -> &dyn Tracer {
        self
    }

    fn place(&self, mutator: &Mutator, size: usize) -> Option<Placement> {
        let (bytes, buffer) = (size - FIELDS_OFFSET, &mutator.plan_buffer);
        // Even an empty body needs an address in the current space.
        let has_room = || buffer.room() >= bytes.max(1);
        let at_hand =
            || Some((has_room().then(|| mutator.place_at_hand(HANDLE_SIZE))??, buffer.bump(bytes)?));
        let afresh = || {
            let handle =
                mutator.place_at_hand(HANDLE_SIZE).or_else(|| mutator.place_in_new_car(HANDLE_SIZE))?;
            if bytes > LARGE_BODY {
                let body = self.bodies.take(bytes, bytes)?;
                buffer.issue(bytes as isize);
                return Some((handle, body.start));
            }
            if !has_room() {
                buffer.reset(self.bodies.take(bytes.max(1), CAR_SIZE)?, false);
            }
            Some((handle, buffer.bump(bytes)?))
        };
        let (address, start) = at_hand().or_else(|| mutator.with_collector(size, afresh))?;
        Some(Placement { address, body: start - FIELDS_OFFSET })
    }

    /// The fuller of handles and bodies sets the share.
    fn used(&self, max_bytes: usize) -> usize {
        let share = (self.handles.used() as f64 / self.handles.capacity() as f64).max(self.bodies.fullness());
        (share.min(1.0) * max_bytes as f64) as usize
    }

    fn pre_touch(&self, share: f64) {
        self.bodies.pre_touch(share);
    }

    fn release_beyond(&self, share: f64, between: &dyn Fn()) {
        self.bodies.release_beyond(share, between);
    }

    unsafe fn write_while_moving(&self, object: Ref, bytes: Range<usize>, write: &mut dyn FnMut(*mut u8)) {
        // SAFETY: the caller's promise.
        unsafe { self.bodies.write(Handle::of(object), bytes, write) }
    }

    unsafe fn pin(&self, object: Ref) -> Pinning {
        // SAFETY: the caller's promise.
        if self.bodies.pin(unsafe { Handle::of(object) }) { Pinning::Granted } else { Pinning::Later }
    }

    unsafe fn unpin(&self, object: Ref) {
        // SAFETY: the caller's promise.
        self.bodies.unpin(unsafe { Handle::of(object) });
    }

    fn expect_static_survivors(&self) {
        self.bodies.ask_to_settle();
    }
}

impl Collector for ConcurrentCopy {
    /// Sweeping frees only handles, so it says nothing of this.
    fn kept(&self, cycle: &Cycle<'_>, _peak: usize) -> usize {
        cycle.heap.used()
    }

    fn collect(&self, cycle: &mut Cycle<'_>) {
        let (heap, semispaces) = (cycle.heap, &self.bodies);
        let filled_before = semispaces.filled();
        let settle = semispaces.take_settling_request();
        cycle.mark();

        let mut evacuation = semispaces.flip(heap.marking.moving_bytes(), filled_before, settle);
        cycle.tell(|orders| Orders { moving: true, ..orders });
        let mut copied = 0;
        for car in 0..heap.cars.frontier() {
            evacuate_car(cycle, &mut evacuation, car, &mut copied);
            cycle.yield_step();
        }
        cycle.tell(|orders| Orders { moving: false, ..orders });
        cycle.sweep();
        // SAFETY: every marked handle was visited, and a handshake followed.
        unsafe { evacuation.finish(|bytes| count(cycle, &mut copied, bytes)) };
    }
}

/// Moves the bodies of a car's live handles, and takes their bodies from its dead ones, which would
/// otherwise pass for live when the colours next trade places.
fn evacuate_car(cycle: &Cycle<'_>, evacuation: &mut Evacuation<'_>, car: usize, copied: &mut usize) {
    let heap = cycle.heap;
    let offsets = heap.cars.lines.holes(car).complement().flat_map(|lines| lines.step_by(HANDLE_SIZE));
    for object in offsets.map(|offset| Ref::from_address(Cars::address(car) + offset)) {
        // SAFETY: a marked line holds only handles and zeroes. One that has a body in the old space was made
        // before the handshake, and if it is not white then it is live.
        unsafe {
            let handle = Handle::of(object);
            if !evacuation.awaits(handle) {
                continue;
            }
            if cycle.is_white(object) {
                handle.set_body(0);
            } else {
                let size = Object::new(Layout::Handles, object).size();
                evacuation.evacuate(handle, size, |bytes| count(cycle, copied, bytes));
            }
        }
    }
}

/// Adds `bytes` to the step under way, and ends it if it is long enough.
fn count(cycle: &Cycle<'_>, step: &mut usize, bytes: usize) {
    *step += bytes;
    if *step >= STEP_BYTES {
        *step = 0;
        cycle.yield_step();
    }
}
