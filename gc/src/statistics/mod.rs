//! Pauses and cycles, counted in bounded memory.
//!
//! A *pause* is any time that a thread spends doing or awaiting collector work.

mod recorder;
mod utilization;

use std::time::Duration;

use hdrhistogram::Histogram;

pub(crate) use recorder::{PauseLog, Recorder};
pub use utilization::WINDOWS;

/// Why a thread paused.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Cause {
    /// It answered a handshake, or waited while the collector answered for it.
    Handshake,
    /// It woke the collector's thread.
    Wake,
    /// It did some marking.
    Help,
    /// It waited for memory.
    Stall,
    /// It was stopped with all the others.
    StoppedWorld,
    /// It took a barrier trap for the collector's sake: at a probe, or at a protected car.
    Trap,
    /// It asked for a collection, and waited for it. This is counted apart.
    Explicit,
    /// It was stopped while the heap was verified. This is counted apart.
    Verification,
    /// It was stopped with all the others, while some objects moved.
    Compaction,
}

impl Cause {
    /// Every cause, in order.
    pub const ALL: [Self; 9] = [
        Self::Handshake,
        Self::Wake,
        Self::Help,
        Self::Stall,
        Self::StoppedWorld,
        Self::Trap,
        Self::Explicit,
        Self::Verification,
        Self::Compaction,
    ];

    /// The cause's key in the statistics.
    pub fn name(self) -> &'static str {
        [
            "handshake",
            "wake",
            "help",
            "stall",
            "stopped_world",
            "trap",
            "explicit",
            "verification",
            "compaction",
        ][self as usize]
    }

    /// Whether the user asked for such pauses, so that they are left out of the totals.
    pub fn is_counted_apart(self) -> bool {
        matches!(self, Self::Explicit | Self::Verification)
    }
}

/// Why a cycle ran.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Reason {
    /// The heap's use reached the pacer's trigger.
    Allocation,
    /// A thread found no room.
    Exhaustion,
    /// A thread still found none after a whole cycle, so soft references were cleared.
    LastResort,
    /// The program asked.
    Explicit,
    /// The schedule's period came round.
    Period,
    /// The program was idle, and memory could be returned to the system.
    Idleness,
    /// Classes or buffers outside the heap have grown, and dead objects may be what holds them.
    Pressure,
    /// `-XX:+StressGC`.
    Stress,
}

/// What one cycle did. Sizes are in bytes.
#[derive(Clone, Copy, Debug)]
pub struct CycleRecord {
    /// Counts from one.
    pub number: u64,
    /// Why it ran.
    pub reason: Reason,
    /// Whether it judged only young objects.
    pub is_young: bool,
    /// When it began, from the making of the heap.
    pub start: Duration,
    /// How long it took.
    pub duration: Duration,
    /// How much of that went by before reclaiming began.
    pub marking: Duration,
    /// The heap's use when it began.
    pub used_before: usize,
    /// The heap's use when it ended.
    pub used_after: usize,
    /// The heap's size after it.
    pub committed: usize,
    /// The objects and references that marking visited.
    pub work: usize,
    /// The most of them in one step.
    pub longest_step: usize,
    /// The bytes of the objects that it moved to compact the heap.
    pub moved: usize,
}

/// Pauses of some kind.
#[derive(Clone, Debug)]
pub struct Pauses {
    /// Their lengths in nanoseconds, to two digits.
    pub histogram: Histogram<u64>,
    /// Their sum.
    pub total: Duration,
    /// The longest.
    pub max: Duration,
}

impl Default for Pauses {
    fn default() -> Self {
        Self { histogram: new_histogram(), total: Duration::ZERO, max: Duration::ZERO }
    }
}

impl Pauses {
    /// The length that this share of the pauses did not exceed.
    pub fn quantile(&self, share: f64) -> Duration {
        Duration::from_nanos(self.histogram.value_at_quantile(share)).min(self.max)
    }

    fn add(&mut self, length: Duration) {
        record(&mut self.histogram, length.as_nanos() as u64);
        self.total += length;
        self.max = self.max.max(length);
    }
}

/// A heap's history.
#[derive(Clone, Debug)]
pub struct Statistics {
    /// How many cycles have finished.
    pub cycles: u64,
    /// How many of them judged only young objects.
    pub young_cycles: u64,
    /// The bytes of the objects that were moved to compact the heap.
    pub moved_bytes: u64,
    /// The time that the cycles took together.
    pub cycle_time: Duration,
    /// The latest of them.
    pub last_cycle: Option<CycleRecord>,
    /// Evenly spaced cycles from the whole run: all of them, until there are too many.
    pub timeline: Vec<CycleRecord>,
    /// The most objects and references that any one step of marking visited.
    pub longest_step: usize,
    /// The greatest use of the heap at the start of a cycle, in bytes.
    pub peak_used: usize,
    /// All pauses but those that are [counted apart](Cause::is_counted_apart).
    pub pauses: Pauses,
    /// The pauses of each cause, in the order of [`Cause::ALL`].
    pub by_cause: [Pauses; Cause::ALL.len()],
    /// For each of [`WINDOWS`], the most time that one thread was paused in any window of that length.
    most_paused: [Duration; WINDOWS.len()],
    /// The nanoseconds that a thread was paused in each consecutive 10 ms in which it was paused at all.
    paused_per_window: Histogram<u64>,
}

impl Default for Statistics {
    fn default() -> Self {
        Self {
            cycles: 0,
            young_cycles: 0,
            moved_bytes: 0,
            cycle_time: Duration::ZERO,
            last_cycle: None,
            timeline: Vec::new(),
            longest_step: 0,
            peak_used: 0,
            pauses: Pauses::default(),
            by_cause: Default::default(),
            most_paused: Default::default(),
            paused_per_window: new_histogram(),
        }
    }
}

impl Statistics {
    /// The minimum mutator utilisation: for each window length, the least share of any such window that a
    /// thread had to itself.
    pub fn minimum_utilization(&self) -> impl Iterator<Item = (Duration, f64)> {
        WINDOWS
            .into_iter()
            .zip(self.most_paused)
            .map(|(window, paused)| (window, 1.0 - paused.div_duration_f64(window)))
    }

    /// The utilisation that this share of the 10 ms windows kept, among those with any pause in them.
    pub fn utilization_kept_in(&self, share: f64) -> f64 {
        let paused = Duration::from_nanos(self.paused_per_window.value_at_quantile(share));
        (1.0 - paused.div_duration_f64(utilization::TILE)).max(0.0)
    }
}

fn new_histogram() -> Histogram<u64> {
    Histogram::new(2).expect("two digits are a valid precision")
}

fn record(histogram: &mut Histogram<u64>, value: u64) {
    histogram.record(value).expect("the histogram grows to fit");
}
