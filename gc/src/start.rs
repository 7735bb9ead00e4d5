//! From a configuration to a running heap.

use std::{fmt, io, thread};

use trestle_barriers::{BarrierMode, CollectorBarrier};
use trestle_os::machine::available_memory;

use crate::config::{CollectorKind, Config, ConfigError, ScheduleKind, refuse_if};
use crate::cycle::run_collector;
use crate::heap::{Heap, Host};
use crate::plans;

/// Why a heap could not be made.
#[derive(Debug)]
pub enum StartError {
    /// The configuration cannot work.
    Config(ConfigError),
    /// The system refused memory, address space or a thread.
    System(io::Error),
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Config(error) => error.fmt(f),
            Self::System(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                write!(
                    f,
                    "cannot reserve address space for the heap: {error}; check `ulimit -v`, or lower -Xmx"
                )
            }
            Self::System(error) => write!(f, "cannot set up the heap: {error}"),
        }
    }
}

impl std::error::Error for StartError {}

impl From<io::Error> for StartError {
    fn from(error: io::Error) -> Self {
        Self::System(error)
    }
}

impl CollectorKind {
    /// Whether the program runs while this collector marks.
    pub fn is_incremental(self) -> bool {
        plans::definition(self).barrier != CollectorBarrier::None
    }

    /// The best collector under a barrier mode, for a user who has named none.
    pub fn default_under(mode: BarrierMode) -> Self {
        let barriers = trestle_barriers::Config { mode, ..Default::default() };
        let suits = |&collector: &Self| {
            let plan = plans::definition(collector);
            plan.is_preferred && (plan.check)(&Config { collector, barriers, ..Config::default() }).is_ok()
        };
        Self::NAMES.into_iter().map(|(_, kind)| kind).find(suits).unwrap_or_default()
    }

    /// What logs call the phase that follows marking.
    pub fn reclaiming_phase(self) -> &'static str {
        plans::definition(self).reclaiming_phase
    }
}

impl Config {
    /// Refuses a value or a combination that cannot work.
    pub fn validate(&self) -> Result<(), ConfigError> {
        let (name, is_incremental) = (self.collector.name(), self.collector.is_incremental());
        self.check_values()?;
        refuse_if(is_incremental && self.barriers.mode == BarrierMode::None, &{
            let others = CollectorKind::NAMES.into_iter().filter(|(_, kind)| !kind.is_incremental());
            let others = others.map(|(name, _)| name).collect::<Vec<_>>().join(" or ");
            format!("-XX:GC={name} needs a write barrier: use -XX:Barrier=none with -XX:GC={others}")
        })?;
        refuse_if(
            !is_incremental && self.schedule != ScheduleKind::Concurrent,
            &format!(
                "-XX:GCSchedule={} needs an incremental collector, which -XX:GC={name} is not",
                self.schedule.name()
            ),
        )?;
        (plans::definition(self.collector).check)(self)
    }

    /// The barriers, with the part that the chosen collector needs.
    pub fn barrier_config(&self) -> trestle_barriers::Config {
        trestle_barriers::Config { collector: plans::definition(self.collector).barrier, ..self.barriers }
    }
}

impl Heap {
    /// Sets up the barriers, reserves the memory and starts the collector's thread. `host` is not called
    /// until a thread has attached.
    pub fn new(config: Config, host: &'static dyn Host) -> Result<&'static Self, StartError> {
        config.validate().map_err(StartError::Config)?;
        let (barriers, max_bytes) = (config.barrier_config(), config.resolve_max_bytes(available_memory));
        trestle_barriers::init(barriers)?;
        let collector = (plans::definition(config.collector).reserve)(barriers, max_bytes)?;
        let collector = &*Box::leak(collector);
        let heap = Self::assemble(Config { barriers, ..config }, max_bytes, host, collector)?;
        if heap.collects {
            thread::Builder::new().name("trestle-gc".to_owned()).spawn(|| run_collector(heap, collector))?;
        }
        Ok(heap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(change: impl FnOnce(&mut Config)) -> String {
        let mut config = Config::default();
        change(&mut config);
        config.validate().unwrap_err().to_string()
    }

    #[test]
    fn every_barrier_has_a_default_collector_that_works() {
        let names = [BarrierMode::Inline, BarrierMode::Vectored, BarrierMode::Trap, BarrierMode::Page];
        let names = names.map(|mode| CollectorKind::default_under(mode).name());
        assert_eq!(names, ["generational", "generational", "tricolor", "tricolor"]);
    }

    #[test]
    fn refusals_name_the_option() {
        assert_eq!(Config::default().validate(), Ok(()));
        assert!(refusal(|c| c.max_bytes = Some(1024)).contains("-Xmx"));
        assert!(
            refusal(|c| (c.initial_bytes, c.max_bytes) = (Some(8 << 20), Some(4 << 20))).contains("-Xms")
        );
        assert!(refusal(|c| c.barriers.mode = BarrierMode::None).contains("-XX:Barrier=none"));
        assert!(refusal(|c| c.target_utilization = 100).contains("-XX:TargetUtilization"));
        let timed_stw = |c: &mut Config| (c.collector, c.schedule) = (CollectorKind::Stw, ScheduleKind::Time);
        assert!(refusal(timed_stw).contains("-XX:GCSchedule=time"));
    }
}
