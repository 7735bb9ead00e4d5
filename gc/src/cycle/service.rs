//! The life of the collector's thread: it runs cycles, and between them looks after the heap's footprint.

use std::mem;
use std::time::{Duration, Instant};

use super::{Collector, Cycle};
use crate::Heap;
use crate::marking::{Want, Worklist};
use crate::object::Object;
use crate::schedule::{Forecast, Observation, Request};
use crate::statistics::{CycleRecord, Reason};

/// A program that allocates less than [`IDLE_BYTES`] in this time is idle.
const IDLE_TIME: Duration = Duration::from_secs(5);
const IDLE_BYTES: usize = 1 << 20;
/// An idle heap is not collected for the sake of returning less than this.
const WORTH_RETURNING: usize = 32 << 20;
/// How soon a cycle that is due is tried again while no thread is attached.
const RETRY: Duration = Duration::from_millis(1);
const LEAST_SLEEP: Duration = Duration::from_micros(100);

/// Serves the heap for ever.
pub(crate) fn run_collector(heap: &Heap, collector: &dyn Collector) -> ! {
    heap.control.announce_thread();
    trestle_os::sched::remove_timer_slack();
    let (mut service, mut worklist) = (Service::new(heap), Worklist::for_collector());
    loop {
        let is_due = collector.prepare(&mut Cycle::new(heap, &mut worklist, Reason::Allocation, None));
        let reason = if is_due { Reason::Allocation } else { service.await_reason() };
        if is_due || heap.threads.count() > 0 || heap.control.is_busy() {
            service.collect(collector, reason, &mut worklist);
        }
    }
}

struct Service<'a> {
    heap: &'a Heap,
    /// When the schedule, or stress, next wants a cycle whatever is allocated.
    next_due: Option<Instant>,
    /// When idleness is next looked for, and the heap's use when it last was.
    idle_check: (Instant, usize),
    /// The heap's use when memory was last returned for idleness, and its greatest use since.
    since_trim: (usize, usize),
    last_end: Instant,
    use_forecast: Forecast,
    extent_forecast: Forecast,
}

impl<'a> Service<'a> {
    fn new(heap: &'a Heap) -> Self {
        let now = Instant::now();
        let period = if heap.config().stress { Some(RETRY) } else { heap.schedule.period() };
        Self {
            heap,
            next_due: period.map(|period| now + period),
            idle_check: (now + IDLE_TIME, 0),
            since_trim: (0, 0),
            last_end: now,
            use_forecast: Forecast::default(),
            extent_forecast: Forecast::default(),
        }
    }

    fn await_reason(&mut self) -> Reason {
        let heap = self.heap;
        let clock = || heap.recorder.since_start(Instant::now());
        let used_at_first = heap.used();
        self.use_forecast.restart(clock(), used_at_first);
        loop {
            heap.recorder.fold_backlog();
            while heap.cars.needs_backing() && !heap.control.is_busy() {
                heap.cars.back_ahead();
            }
            let trigger = if heap.schedule.period().is_none() { heap.pacing.trigger() } else { usize::MAX };
            let until_trigger = self.use_forecast.nap(trigger);
            if until_trigger.is_zero() && heap.used() > used_at_first {
                return Reason::Allocation;
            }
            let nap = until_trigger.min(self.extent_forecast.nap(heap.cars.backing_due_at()));
            let alarm = (Instant::now() + nap.clamp(LEAST_SLEEP, IDLE_TIME)).min(self.idle_check.0);
            heap.control.await_request(self.next_due.map_or(alarm, |due| due.min(alarm)));
            self.use_forecast.observe(clock(), heap.used());
            self.extent_forecast.observe(clock(), heap.cars.extent());
            if heap.control.is_busy() {
                return Reason::Allocation;
            }
            if let Some(reason) = self.reason_of_time(Instant::now()) {
                return reason;
            }
        }
    }

    /// Why the time that it is calls for a cycle, if it does.
    fn reason_of_time(&mut self, now: Instant) -> Option<Reason> {
        let heap = self.heap;
        if self.next_due.is_some_and(|due| due <= now) {
            self.next_due = Some(now + RETRY);
            return Some(if heap.config().stress { Reason::Stress } else { Reason::Period });
        }
        if now < self.idle_check.0 {
            return None;
        }
        let is_idle = heap.used().abs_diff(self.idle_check.1) < IDLE_BYTES;
        self.idle_check = (now + IDLE_TIME, heap.used());
        let has_spare =
            self.since_trim.1.max(heap.used()) > self.since_trim.0.max(heap.pacing.floor()) + WORTH_RETURNING;
        (is_idle && has_spare).then_some(Reason::Idleness)
    }

    fn collect(&mut self, collector: &dyn Collector, reason: Reason, worklist: &mut Worklist) {
        let heap = self.heap;
        let (number, request) = heap.control.start();
        let reason = if heap.control.take_suggestion() { Reason::Pressure } else { reason };
        let reason = request.map_or(reason, Request::reason);
        let (start, used_before) = (Instant::now(), heap.used());
        heap.pacing.begin(used_before);

        self.age_soft_references(request);
        let mut cycle = Cycle::new(heap, worklist, reason, request);
        collector.collect(&mut cycle);
        let (used_after, end) = (heap.used(), Instant::now());
        let (peak, marked_at) = cycle.marked.unwrap_or((used_before, start));
        let allocated = peak.saturating_sub(used_before);
        let kept = collector.kept(&cycle, peak).min(used_after);
        let (live, work, duration) = (
            kept.saturating_sub(allocated).max(heap.marking.bytes().min(used_after)),
            heap.marking.work(),
            end - start,
        );
        heap.pacing.finish(Observation {
            live,
            allocated,
            work,
            duration,
            marked: heap.marking.bytes(),
            stalled: reason == Reason::Exhaustion,
            is_young: cycle.is_young,
            interval: end - mem::replace(&mut self.last_end, end),
        });

        let record = CycleRecord {
            number,
            reason,
            is_young: cycle.is_young,
            start: heap.recorder.since_start(start),
            duration,
            marking: marked_at - start,
            used_before,
            used_after,
            committed: heap.usage().committed,
            work,
            longest_step: heap.marking.longest_step(),
            moved: cycle.moved,
        };
        heap.recorder.record_cycle(&record);
        heap.host.cycle_finished(&record, &|| cycle.yield_step());
        heap.control.finish(number);
        if heap.control.is_boosted() {
            heap.threads.for_each(|mutator| mutator.lent.repay());
        }

        self.since_trim.1 = self.since_trim.1.max(peak);
        if !cycle.is_young {
            self.trim(reason, &cycle);
        }
        self.idle_check = (end + IDLE_TIME, heap.used());
        // Stress leaves the program as much time as it takes, or a stopped world would never run.
        self.next_due = if heap.config().stress {
            Some(end + duration)
        } else {
            heap.schedule.period().map(|period| start + period)
        };
    }

    /// Decides which soft references this cycle keeps, and advances their clock. A thread that starves has had no
    /// chance to use its own, so for its cycles the clock stands still.
    fn age_soft_references(&self, request: Option<Request>) {
        let (heap, layout) = (self.heap, self.heap.host.soft_layout());
        let (free, is_starving) =
            (heap.max_bytes().saturating_sub(heap.pacing.live()), request >= Some(Request::Fresh));
        let lifetime = (heap.config().soft_lifetime_per_mib * (free >> 20) as u32).as_millis() as i64;
        let want = match request {
            Some(Request::LastResort) => Want::Desperate,
            _ if free < heap.max_bytes() / 8 || (is_starving && layout.is_some()) => Want::Tight(lifetime),
            _ => Want::Idle(lifetime),
        };
        heap.marking.soft.decide(want, layout.map(|layout| layout.timestamp));
        if let Some((holder, offset)) = layout.map(|layout| layout.clock).filter(|_| !is_starving) {
            let now = heap.recorder.since_start(Instant::now()).as_millis() as i64;
            heap.marking.soft.tick(now);
            // SAFETY: the host has named an immortal object.
            unsafe { Object::new(heap.layout, holder) }.set_long(offset, now);
        }
    }

    /// Returns memory to the system: all that is free after idleness, else what a shrunken heap has left.
    fn trim(&mut self, reason: Reason, cycle: &Cycle<'_>) {
        let heap = self.heap;
        let mut keep = heap.pacing.floor();
        if reason == Reason::Idleness {
            self.since_trim = (heap.used(), 0);
        } else {
            keep = keep.max(2 * heap.pacing.goal());
        }
        heap.release_beyond(keep, || cycle.yield_step());
    }
}
