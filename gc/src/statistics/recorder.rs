//! Gathering the statistics. A thread notes its pauses in a log of its own, so that it neither waits nor
//! allocates. The collector folds the logs into the totals after each cycle, and whenever one grows long.

use std::mem;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use trestle_barriers::PiMutex;

use super::utilization::Utilization;
use super::{Cause, CycleRecord, Statistics};
use crate::packet::{Packet, Pile};

/// How many packets a log fills before the collector is asked to fold it.
const LONG_LOG: usize = 16;

/// The most cycles that the timeline holds.
const TIMELINE_LENGTH: u64 = 512;

/// Times are in nanoseconds from the making of the heap.
#[derive(Clone, Copy)]
struct Pause {
    cause: Cause,
    start: u64,
    end: u64,
}

#[derive(Default)]
struct Unfolded {
    open: Packet<Pause>,
    /// The earlier pauses, the newest packet on top.
    full: Pile<Pause>,
    full_count: usize,
}

/// One thread's pauses.
#[derive(Default)]
pub(crate) struct PauseLog {
    unfolded: PiMutex<Unfolded>,
    /// Locked for the whole of a fold, which keeps the pauses in order.
    utilization: PiMutex<Utilization>,
}

/// Locks are taken in this order: the list of logs, a log's utilisation, the totals.
pub(crate) struct Recorder {
    start: Instant,
    /// Each log is at its thread's index.
    logs: PiMutex<Vec<Option<Arc<PauseLog>>>>,
    totals: PiMutex<Statistics>,
    has_backlog: AtomicBool,
}

impl Recorder {
    pub(crate) fn new() -> Self {
        let (logs, totals, has_backlog) = Default::default();
        Self { start: Instant::now(), logs, totals, has_backlog }
    }

    pub(crate) fn since_start(&self, time: Instant) -> Duration {
        time - self.start
    }

    pub(crate) fn register(&self, index: usize, log: &Arc<PauseLog>) {
        let mut logs = self.logs.lock();
        if logs.len() <= index {
            logs.resize(index + 1, None);
        }
        logs[index] = Some(Arc::clone(log));
    }

    pub(crate) fn retire(&self, index: usize) {
        let Some(log) = self.logs.lock()[index].take() else { return };
        self.fold(&log);
        let mut utilization = log.utilization.lock();
        if utilization.has_open_tile() {
            utilization.close_tile(&mut self.totals.lock());
        }
    }

    /// Notes a pause from `start` until now. Says whether the collector should be woken to
    /// [fold the backlog](Self::fold_backlog).
    pub(crate) fn record_pause(&self, log: &PauseLog, cause: Cause, start: Instant) -> bool {
        let [start, end] = [start, Instant::now()].map(|time| self.since_start(time).as_nanos() as u64);
        let mut unfolded = log.unfolded.lock();
        let Some(full) = unfolded.open.fill(Pause { cause, start, end }) else { return false };
        unfolded.full.push(full);
        unfolded.full_count += 1;
        unfolded.full_count >= LONG_LOG && !self.has_backlog.swap(true, Relaxed)
    }

    /// Folds the logs if one has grown long.
    #[inline]
    pub(crate) fn fold_backlog(&self) {
        if self.has_backlog.load(Relaxed) {
            self.fold_all();
        }
    }

    /// Notes a pause in a signal handler, which could tell neither when it was nor whose.
    pub(crate) fn record_trap(&self, length: Duration) {
        let mut totals = self.totals.lock();
        totals.by_cause[Cause::Trap as usize].add(length);
        totals.pauses.add(length);
    }

    pub(crate) fn record_cycle(&self, cycle: &CycleRecord) {
        self.fold_all();
        let mut totals = self.totals.lock();
        totals.cycles += 1;
        totals.young_cycles += u64::from(cycle.is_young);
        totals.moved_bytes += cycle.moved as u64;
        totals.cycle_time += cycle.duration;
        totals.longest_step = totals.longest_step.max(cycle.longest_step);
        totals.peak_used = totals.peak_used.max(cycle.used_before);
        totals.last_cycle = Some(*cycle);
        let stride = cycle.number.div_ceil(TIMELINE_LENGTH).next_power_of_two();
        if cycle.number.is_multiple_of(stride) {
            totals.timeline.retain(|kept| kept.number.is_multiple_of(stride));
            totals.timeline.push(*cycle);
        }
    }

    pub(crate) fn snapshot(&self) -> Statistics {
        self.fold_all();
        self.totals.lock().clone()
    }

    fn fold_all(&self) {
        self.has_backlog.store(false, Relaxed);
        let logs = self.logs.lock().clone();
        logs.iter().flatten().for_each(|log| self.fold(log));
    }

    fn fold(&self, log: &PauseLog) {
        let mut utilization = log.utilization.lock();
        let Unfolded { open, full, .. } = mem::take(&mut *log.unfolded.lock());
        let oldest_first = Pile::default();
        [open].into_iter().chain(full.drain()).for_each(|packet| oldest_first.push(packet));
        for packet in oldest_first.drain() {
            let mut totals = self.totals.lock();
            for &Pause { cause, start, end } in packet.iter() {
                let pause = Duration::from_nanos(start)..Duration::from_nanos(end);
                totals.by_cause[cause as usize].add(pause.end - pause.start);
                if !cause.is_counted_apart() {
                    totals.pauses.add(pause.end - pause.start);
                    utilization.add(pause, &mut totals);
                }
            }
        }
    }
}
