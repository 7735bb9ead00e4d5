//! The single operations that are timed in compiled code, for Criterion and for the report.

use trestle_testkit::javac::compile;
use trestle_testkit::{Process, Vm};

/// The barrier modes, the baseline first.
pub const MODES: [&str; 6] = ["none", "inline", "call", "trap", "vectored", "page"];

/// One kind of operation.
pub struct Case {
    /// What it is called in its group.
    pub name: String,
    /// The VM's options, the main class and its arguments.
    command: String,
    /// Whether it can run with no barrier: it has no scope, and no collector beside it.
    has_baseline: bool,
}

impl Case {
    /// `percent` of the stores are of a value in one area into a holder in another; see `Stores.java`.
    fn store(name: impl ToString, holder: &str, value: &str, percent: u32) -> Self {
        let command = format!("Stores {holder} {value} {percent}");
        Self { name: name.to_string(), command, has_baseline: holder.parse::<u32>().is_err() }
    }

    /// Whether the case can run under a mode.
    pub fn supports(&self, mode: &str) -> bool {
        mode != "none" || self.has_baseline
    }

    /// The [stopwatch](crate::stopwatch) that times it.
    pub fn command(&self, vm: &Vm, mode: &str) -> Process {
        let collector = if mode == "none" { "-XX:GC=stw" } else { "-XX:GC=tricolor" };
        let arguments = format!("-XX:Barrier={mode} {collector} {}", self.command);
        vm.command().arg("-cp").arg(compile(vm, "benches/java/barriers")).args(arguments.split_whitespace())
    }
}

/// Each legal cell of the assignment table with the collector idle, and one while it runs all the time.
pub fn cells() -> Vec<Case> {
    let cells = [
        ("heap", "null"),
        ("heap", "heap"),
        ("heap", "immortal"),
        ("immortal", "heap"),
        ("immortal", "immortal"),
        ("scope", "heap"),
        ("scope", "immortal"),
        ("scope", "scope"),
    ];
    let area = |name| if name == "scope" { "1" } else { name };
    let idle = cells
        .map(|(holder, value)| Case::store(format!("{value} into {holder}"), area(holder), area(value), 100));
    let command = "-XX:+StressGC Stores heap heap 100".to_owned();
    let marking = Case { name: "heap into heap, collecting".to_owned(), command, has_baseline: false };
    idle.into_iter().chain([marking]).collect()
}

/// A value in the outermost scope, stored into an ever deeper one.
pub fn depths() -> Vec<Case> {
    [1, 2, 4, 16, 64].map(|depth| Case::store(format!("depth {depth}"), &depth.to_string(), "1", 100)).into()
}

/// A growing share of stores to an outer scope, among stores within a scope.
pub fn shares() -> Vec<Case> {
    [0, 1, 10, 25, 50]
        .map(|percent| Case::store(format!("{percent}% inter-region"), "2", "1", percent))
        .into()
}

/// Entering a scope, and allocating in one beside allocating in the heap; see `ScopeCosts.java`.
pub fn scope_operations() -> Vec<Case> {
    let operations = [
        ("enter and leave an empty LTMemory", "enter"),
        ("allocate 32 bytes in an LTMemory", "scope"),
        ("allocate 32 bytes in the heap", "heap"),
    ];
    let case = |(name, word): (&str, &str)| Case {
        name: name.to_owned(),
        command: format!("ScopeCosts {word}"),
        has_baseline: false,
    };
    operations.map(case).into()
}
