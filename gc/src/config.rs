//! The choices that shape a heap.

use std::fmt;
use std::time::Duration;

use trestle_barriers::BarrierMode;
use trestle_barriers::layout::REGION_SIZE;

use crate::registry::with_plans;

/// The smallest heap, in bytes.
const MIN_HEAP: usize = 2 << 20;

macro_rules! declare_kinds {
    ($($(#[$doc:meta])* $kind:ident = $folder:ident $(if $condition:meta)?,)+) => {
        /// The collectors.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum CollectorKind {
            $($(#[$doc])* $(#[cfg($condition)])? $kind,)+
        }

        impl CollectorKind {
            /// Every collector, with its name on the command line.
            pub const NAMES: [(&str, Self); [$($(#[cfg($condition)])? (),)+].len()] =
                [$($(#[cfg($condition)])? (stringify!($folder), Self::$kind),)+];
        }
    };
}

with_plans!(declare_kinds);

impl CollectorKind {
    /// The collector's name on the command line.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

impl Default for CollectorKind {
    fn default() -> Self {
        Self::NAMES[0].1
    }
}

/// The policies for when collector work runs.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum ScheduleKind {
    /// On the collector's thread, with assists from ordinary threads if it falls behind.
    #[default]
    Concurrent,
    /// In fixed quanta that leave a share of the time to the program.
    Time,
    /// In allocating threads, in proportion to what they allocate.
    Work,
    /// Only while no real-time thread is ready.
    Slack,
    /// Once every period.
    Periodic,
}

impl ScheduleKind {
    /// Every schedule, with its name on the command line.
    pub const NAMES: [(&str, Self); 5] = [
        ("concurrent", Self::Concurrent),
        ("time", Self::Time),
        ("work", Self::Work),
        ("slack", Self::Slack),
        ("periodic", Self::Periodic),
    ];

    /// The schedule's name on the command line.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// Everything that can be chosen about a heap.
#[derive(Clone, Debug)]
pub struct Config {
    /// `-XX:GC`.
    pub collector: CollectorKind,
    /// `-XX:GCSchedule`.
    pub schedule: ScheduleKind,
    /// `-XX:Barrier` and its companions. The heap fills in the collector's part.
    pub barriers: trestle_barriers::Config,
    /// `-Xms`: the bytes that the heap may fill before its first collection, and never gives back.
    pub initial_bytes: Option<usize>,
    /// `-Xmx`: the most bytes that the heap may hold.
    pub max_bytes: Option<usize>,
    /// `-XX:MaxRAMPercentage`: the default for `max_bytes`, as a share of the machine's or cgroup's memory.
    pub max_ram_percentage: f64,
    /// `-XX:ImmortalSize`: the most bytes that immortal memory may hold.
    pub immortal_bytes: usize,
    /// `-XX:+AlwaysPreTouch`: back the initial heap with memory at start-up.
    pub pre_touch: bool,
    /// `-XX:GCQuantumMicros`: how long the `time` schedule works at a stretch.
    pub quantum: Duration,
    /// `-XX:TargetUtilization`: the percentage of time that the `time` schedule leaves to the program.
    pub target_utilization: u32,
    /// `-XX:GCWorkBytes`: what a thread allocates between two increments of the `work` schedule.
    pub work_bytes: usize,
    /// `-XX:GCPeriodMillis`: the time between two cycles of the `periodic` schedule.
    pub period: Duration,
    /// `-XX:SoftRefLRUPolicyMSPerMB`: how long an unused soft reference is kept, for each free MiB of the heap.
    pub soft_lifetime_per_mib: Duration,
    /// `-XX:+VerifyHeap`: check the heap in every cycle, and poison what is freed.
    pub verify: bool,
    /// `-XX:+StressGC`: collect all the time.
    pub stress: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            collector: CollectorKind::default(),
            schedule: ScheduleKind::default(),
            barriers: trestle_barriers::Config::default(),
            initial_bytes: None,
            max_bytes: None,
            max_ram_percentage: 25.0,
            immortal_bytes: 1 << 30,
            pre_touch: false,
            quantum: Duration::from_micros(200),
            target_utilization: 70,
            work_bytes: 32 << 10,
            period: Duration::from_millis(200),
            soft_lifetime_per_mib: Duration::from_secs(1),
            verify: false,
            stress: false,
        }
    }
}

/// Why a [`Config`] cannot work.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct ConfigError(String);

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ConfigError {}

/// Refuses a configuration that is `bad`, for this reason.
pub(crate) fn refuse_if(bad: bool, why: &str) -> Result<(), ConfigError> {
    if bad { Err(ConfigError(why.to_owned())) } else { Ok(()) }
}

impl Config {
    /// Refuses a value that no plan can work with.
    pub(crate) fn check_values(&self) -> Result<(), ConfigError> {
        let (initial, max) = (self.initial_bytes.unwrap_or(0), self.max_bytes.unwrap_or(REGION_SIZE));
        refuse_if(max < MIN_HEAP, "the maximum heap size (-Xmx) must be at least 2m")?;
        refuse_if(initial.max(max) > REGION_SIZE, "the heap size (-Xms, -Xmx) can be at most 16g")?;
        refuse_if(initial > max, "the initial heap size (-Xms) is larger than the maximum (-Xmx)")?;
        refuse_if(
            !(MIN_HEAP..=REGION_SIZE).contains(&self.immortal_bytes),
            "-XX:ImmortalSize must be between 2m and 16g",
        )?;
        refuse_if(
            !(self.max_ram_percentage > 0.0 && self.max_ram_percentage <= 100.0),
            "-XX:MaxRAMPercentage must be above 0 and at most 100",
        )?;
        refuse_if(!(1..100).contains(&self.target_utilization), "-XX:TargetUtilization must be 1 to 99")?;
        refuse_if(self.quantum.is_zero(), "-XX:GCQuantumMicros must be above 0")?;
        refuse_if(self.period.is_zero(), "-XX:GCPeriodMillis must be above 0")?;
        refuse_if(self.work_bytes == 0, "-XX:GCWorkBytes must be above 0")
    }

    /// Whether a barrier reports the references that are stored from outside the heap into it.
    pub(crate) fn remembers_roots(&self) -> bool {
        self.barriers.mode != BarrierMode::None
    }

    /// The most bytes that the heap may hold, on a machine that allows the process `memory()` bytes.
    pub(crate) fn resolve_max_bytes(&self, memory: impl FnOnce() -> usize) -> usize {
        self.max_bytes.unwrap_or_else(|| {
            let share = (memory() as f64 * self.max_ram_percentage / 100.0) as usize;
            share.max(self.initial_bytes.unwrap_or(0)).clamp(MIN_HEAP, REGION_SIZE)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_in_the_order_of_the_variants() {
        assert!(CollectorKind::NAMES.iter().all(|(name, kind)| kind.name() == *name));
        assert!(ScheduleKind::NAMES.iter().all(|(name, kind)| kind.name() == *name));
    }

    #[test]
    fn the_default_maximum_is_a_share_of_memory_and_at_least_the_initial_size() {
        assert_eq!(Config::default().resolve_max_bytes(|| 4 << 30), 1 << 30);
        let config = Config { initial_bytes: Some(2 << 30), ..Config::default() };
        assert_eq!(config.resolve_max_bytes(|| 4 << 30), 2 << 30);
    }
}
