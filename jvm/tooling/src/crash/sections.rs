//! What a crash report says. Each section prints line by line, so that one cut short is still of use.

use std::backtrace::Backtrace;
use std::ops::ControlFlow;
use std::{env, fs};

use trestle_os::signal::Signal;
use trestle_runtime::stack;
use trestle_runtime::thread::Thread;

use super::Crash;
use crate::frame_line::FrameLine;

/// The most frames of either stack that are listed.
const FRAME_LIMIT: usize = 64;

type Print<'a> = &'a dyn Fn(&str);

/// One part of the report.
pub(super) struct Section {
    pub title: &'static str,
    /// Whether it goes to standard error as well as to the file.
    pub is_shown: bool,
    pub write: fn(&Crash<'_>, Print<'_>),
}

pub(super) const ALL: [Section; 6] = [
    Section { title: "Fault:", is_shown: true, write: fault },
    Section { title: "Native frames:", is_shown: true, write: native_frames },
    Section { title: "Java frames:", is_shown: true, write: java_frames },
    Section { title: "Registers:", is_shown: false, write: registers },
    Section { title: "Process:", is_shown: false, write: process },
    Section { title: "Memory map:", is_shown: false, write: |_, print| print(&read("/proc/self/maps")) },
];

fn fault(crash: &Crash<'_>, print: Print<'_>) {
    let pc = crash.thread.pc();
    let access = crash.address.map(|address| format!(", address {address:#x}")).unwrap_or_default();
    let thread = read("/proc/self/comm");
    print(&format!("  {} at pc {pc:#x}{access}, in thread \"{}\"", crash.signal, thread.trim_end()));
    if let Some(place) = read("/proc/self/maps").lines().find_map(|line| place_in_mapping(line, pc)) {
        print(&format!("  {place}"));
    }
    if crash.signal == Signal::SIGBUS {
        print("  This usually means that a mapped file was truncated, or that its disk is full.");
    }
}

/// `file+offset`, if this line of a memory map covers `address`.
fn place_in_mapping(line: &str, address: usize) -> Option<String> {
    let number = |text| usize::from_str_radix(text, 16).ok();
    let [range, _, offset, _, _, file] = line.splitn(6, ' ').collect::<Vec<_>>().try_into().ok()?;
    let (start, end) = range.split_once('-')?;
    let (start, end, offset) = (number(start)?, number(end)?, number(offset)?);
    (start..end).contains(&address).then(|| format!("{}+{:#x}", file.trim(), address - start + offset))
}

fn native_frames(_: &Crash<'_>, print: Print<'_>) {
    let trace = Backtrace::force_capture().to_string();
    let lines: Vec<_> = trace.lines().collect();
    let reporter = lines.iter().rposition(|line| line.contains("signal::deliver")).map_or(0, |last| last + 1);
    lines[reporter..].iter().take(FRAME_LIMIT).for_each(|line| print(line));
}

fn java_frames(_: &Crash<'_>, print: Print<'_>) {
    let Some(t) = Thread::current() else { return print("  (not a Java thread)") };
    let mut count = 0;
    stack::walk(t, |frame| {
        print(&format!("\tat {}", FrameLine(frame)));
        count += 1;
        if count < FRAME_LIMIT { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
}

fn registers(crash: &Crash<'_>, print: Print<'_>) {
    crash.thread.registers().for_each(|(name, value)| print(&format!("  {name:3} {value:#018x}")));
}

fn process(_: &Crash<'_>, print: Print<'_>) {
    print(concat!("  Trestle ", env!("CARGO_PKG_VERSION")));
    print(&format!("  {:?}", env::args_os().collect::<Vec<_>>()));
    print(&format!("  {}", read("/proc/version").trim_end()));
    print(&format!("  JDK {}", trestle_runtime::vm::vm().jdk.home().display()));
}

fn read(path: &str) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}
