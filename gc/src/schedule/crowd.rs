//! Notices when a crowd of threads keeps the collector from a processor.
//!
//! The kernel gives the collector one share among all runnable threads. Beside a thousand, a cycle takes seconds
//! however little is live, and the heap swells meanwhile. Assisting cannot cure that, since the time goes on
//! handshakes. So once the heap is past its deadline, threads of such a crowd give way until the collector has had
//! its share. They were mostly waiting for a processor as it was.

use std::time::{Duration, Instant};

/// How many threads for each processor make a crowd.
const THREADS_PER_PROCESSOR: usize = 8;
/// The collector is starved below one part in this many of a processor.
const LEAST_SHARE: u32 = 4;

/// How long a thread gives way before it looks again.
pub(crate) const WAIT: Duration = Duration::from_millis(50);

/// The threads that have taken memory since the heap passed its deadline in one cycle.
pub(crate) struct Crowd {
    least: usize,
    cycle: u64,
    threads: usize,
    /// When the first did, and the processor time that the collector had had by then.
    since: (Instant, Duration),
}

impl Crowd {
    pub(crate) fn new(processors: usize) -> Self {
        Self {
            least: THREADS_PER_PROCESSOR * processors,
            cycle: 0,
            threads: 0,
            since: (Instant::now(), Duration::ZERO),
        }
    }

    /// Counts a thread if it `is_new` in this cycle, and says whether it should give way. `now` is the time, with
    /// the collector's processor time.
    pub(crate) fn starves_collector(&mut self, cycle: u64, is_new: bool, now: (Instant, Duration)) -> bool {
        if cycle > self.cycle {
            (self.cycle, self.threads, self.since) = (cycle, 0, now);
        }
        self.threads += usize::from(is_new);
        let (passed, had) = (now.0 - self.since.0, now.1.saturating_sub(self.since.1));
        self.threads >= self.least && had * LEAST_SHARE < passed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_crowd_gives_way_and_only_to_a_starved_collector() {
        let (mut crowd, start, ms) = (Crowd::new(2), Instant::now(), Duration::from_millis);
        let mut ask = |cycle, is_new, passed, had| {
            crowd.starves_collector(cycle, is_new, (start + ms(passed), ms(had)))
        };
        assert!(!(0..100).any(|passed| ask(1, passed < 15, passed, 0)), "fifteen threads are no crowd");
        assert!(ask(1, true, 100, 0));
        assert!(!ask(1, true, 100, 30), "it has had its share");
        assert!(!ask(2, true, 900, 30), "each cycle counts anew");
    }
}
