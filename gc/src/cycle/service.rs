//! The life of the collector's thread: it runs cycles, and between them looks after the heap's footprint.

use std::time::{Duration, Instant};

use super::{Collector, Cycle};
use crate::Heap;
use crate::marking::Worklist;
use crate::schedule::{Forecast, Observation};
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
        let reason = service.await_reason();
        if heap.threads.count() > 0 || heap.control.is_busy() {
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
        let (number, urgent_reason) = heap.control.start();
        let reason = urgent_reason.unwrap_or(reason);
        let (start, used_before) = (Instant::now(), heap.used());
        heap.pacing.begin(used_before);

        let mut cycle = Cycle::new(heap, worklist, reason == Reason::LastResort || heap.pacing.is_tight());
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
            stalled: reason == Reason::Exhaustion,
        });

        let record = CycleRecord {
            number,
            reason,
            start: heap.recorder.since_start(start),
            duration,
            marking: marked_at - start,
            used_before,
            used_after,
            committed: heap.usage().committed,
            work,
            longest_step: heap.marking.longest_step(),
        };
        heap.recorder.record_cycle(&record);
        heap.host.cycle_finished(&record, &|| cycle.yield_step());
        heap.control.finish(number);
        if heap.control.is_boosted() {
            heap.threads.for_each(|mutator| mutator.lent.repay());
        }

        self.since_trim.1 = self.since_trim.1.max(peak);
        self.trim(reason, &cycle);
        self.idle_check = (end + IDLE_TIME, heap.used());
        // Stress leaves the program as much time as it takes, or a stopped world would never run.
        self.next_due = if heap.config().stress {
            Some(end + duration)
        } else {
            heap.schedule.period().map(|period| start + period)
        };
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
