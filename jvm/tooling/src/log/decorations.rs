//! The brackets at the start of a log's lines.

use std::time::Duration;

use trestle_os::calendar::{self, Zone};
use trestle_os::clock::Clock;
use trestle_os::machine::host_name;
use trestle_os::sched::thread_id;
use trestle_runtime::vm::vm;

use crate::settings::Decorator;

pub(super) fn decoration(kind: Decorator, tags: &str) -> String {
    let (uptime, now) = (vm().started.elapsed(), Clock::Wall.now());
    match kind {
        Decorator::Time => iso_8601(now, Zone::Local),
        Decorator::UtcTime => iso_8601(now, Zone::Utc),
        Decorator::Uptime => format!("{:.3}s", uptime.as_secs_f64()),
        Decorator::TimeMillis => format!("{}ms", now.as_millis()),
        Decorator::UptimeMillis => format!("{}ms", uptime.as_millis()),
        Decorator::TimeNanos => format!("{}ns", Clock::Monotonic.now().as_nanos()),
        Decorator::UptimeNanos => format!("{}ns", uptime.as_nanos()),
        Decorator::Hostname => host_name(),
        Decorator::Pid => std::process::id().to_string(),
        Decorator::Tid => thread_id().to_string(),
        Decorator::Level => "info".into(),
        Decorator::Tags => tags.into(),
    }
}

/// The local time, as `%t` stands for it in the name of a file.
pub(super) fn time_for_names() -> String {
    calendar::format(Clock::Wall.now(), Zone::Local, "%Y-%m-%d_%H-%M-%S")
}

fn iso_8601(time: Duration, zone: Zone) -> String {
    calendar::format(time, zone, &format!("%Y-%m-%dT%H:%M:%S.{:03}%z", time.subsec_millis()))
}
