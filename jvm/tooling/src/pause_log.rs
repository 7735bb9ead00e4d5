//! `-XX:PauseLog`: the run's pauses as an HdrHistogram log, for that library's plotting and merging tools.

use std::io;
use std::time::{Duration, SystemTime};

use hdrhistogram::serialization::V2DeflateSerializer;
use hdrhistogram::serialization::interval_log::{IntervalLogWriterBuilder, Tag};
use trestle_gc::statistics::Cause;
use trestle_runtime::vm::vm;

/// The log's values are nanoseconds, and its column of maxima milliseconds.
const NANOS_PER_MILLI: f64 = 1e6;

/// One interval that covers the whole run: first all pauses, without a tag, and then each cause with its own.
pub fn render() -> io::Result<Vec<u8>> {
    let (statistics, uptime) = (vm().heap.statistics(), vm().started.elapsed());
    let (mut log, mut serializer) = (Vec::new(), V2DeflateSerializer::new());
    let mut writer = IntervalLogWriterBuilder::new()
        .add_comment("Trestle's pauses, in nanoseconds")
        .with_start_time(SystemTime::now() - uptime)
        .with_max_value_divisor(NANOS_PER_MILLI)
        .begin_log_with(&mut log, &mut serializer)?;
    let by_cause = Cause::ALL.iter().map(|cause| Tag::new(cause.name())).zip(&statistics.by_cause);
    for (tag, pauses) in [(None, &statistics.pauses)].into_iter().chain(by_cause) {
        writer.write_histogram(&pauses.histogram, Duration::ZERO, uptime, tag).map_err(io::Error::other)?;
    }
    Ok(log)
}
