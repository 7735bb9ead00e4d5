//! Measures pauses and stalls beside HotSpot's collectors, and prints Markdown tables.
//!
//! `docs/collectors.md` has the method.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs};

use serde_json::Value;
use trestle_testkit::{Outcome, Process, Vm, javac};

type Experiment = fn(&Bench);

/// Each experiment, with what it prints. Without arguments the first three run.
const EXPERIMENTS: [(&str, &str, Experiment); 8] = [
    ("service", "unpaced services of four shapes, over a million entries", service),
    ("churn", "stalls and pauses while parts of a large live set are replaced", churn),
    ("ticker", "gaps in one thread while another does something long", ticker),
    ("load", "the same churn without pacing, and without a spare processor", load),
    ("scale", "pauses and young cycles at ten times the live set (needs 8 GiB)", scale),
    ("gcbench", "wall and processor time of ten rounds of GCBench in 64 MiB", gcbench),
    ("fragmentation", "the smallest heap that survives shifting object sizes", fragmentation),
    ("soak", "stalls and footprint over ten minutes of shifting object sizes", soak),
];

const SHAPES: [&str; 4] = ["cache", "queue", "orders", "sessions"];
const STALL_HEADINGS: &str = "p99 µs | p99.9 µs | p99.99 µs | max µs";

/// The peer's collectors, and the ZGC of the class library's own JDK, which has no generations and can do better.
fn rivals() -> [(&'static str, Vm, &'static str); 4] {
    [
        ("ZGC", Vm::peer(), "-XX:+UseZGC"),
        ("ZGC of JDK 17", Vm::hotspot(), "-XX:+UseZGC"),
        ("Shenandoah", Vm::peer(), "-XX:+UseShenandoahGC"),
        ("G1", Vm::peer(), "-XX:+UseG1GC"),
    ]
}

#[derive(Clone)]
struct Bench {
    trestle: Vm,
    classes: PathBuf,
    /// The only processors that a VM may use, as `taskset` takes them.
    processors: Option<&'static str>,
}

impl Bench {
    fn run(&self, vm: &Vm, arguments: &str) -> Outcome {
        let command = match self.processors {
            Some(list) => Process::new("taskset").args(["--cpu-list", list]).arg(vm.executable()),
            None => vm.command(),
        };
        let command = command.arg("-cp").arg(&self.classes).args(arguments.split_whitespace());
        command.time_limit(Duration::from_secs(1200)).run()
    }

    /// The figures that a program prints on Trestle, and the collector's statistics.
    fn on_trestle(&self, arguments: &str) -> (String, Value) {
        let (outcome, statistics) = self.with_statistics(arguments);
        (cells(&outcome.stdout), statistics)
    }

    fn with_statistics(&self, arguments: &str) -> (Outcome, Value) {
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        let arguments = format!("-XX:Stats={} {arguments}", file.path().display());
        let outcome = self.run(&self.trestle, &arguments).expect_success();
        let statistics =
            fs::read(file.path()).ok().and_then(|text| serde_json::from_slice::<Value>(&text).ok());
        (outcome, statistics.expect("the statistics are JSON")["gc"].take())
    }

    fn on_hotspot(&self, vm: &Vm, arguments: &str) -> String {
        cells(&self.run(vm, arguments).expect_success().stdout)
    }
}

fn main() -> ExitCode {
    let mut names: Vec<_> = env::args().skip(1).collect();
    if names.is_empty() {
        names.extend(EXPERIMENTS[..3].iter().map(|(name, ..)| name.to_string()));
    }
    let find = |wanted: &String| EXPERIMENTS.iter().find(|(name, ..)| name == wanted);
    let Some(chosen) = names.iter().map(find).collect::<Option<Vec<_>>>() else {
        eprintln!("usage: latency [EXPERIMENT...]");
        EXPERIMENTS.iter().for_each(|(name, about, _)| eprintln!("  {name:15}{about}"));
        return ExitCode::FAILURE;
    };
    let trestle = trestle_benches::trestle();
    let bench =
        Bench { classes: javac::compile(&trestle, "benches/java/latency"), trestle, processors: None };
    print!("The peer is {}", bench.run(&Vm::peer(), "--full-version").expect_success().stdout);
    for (name, about, experiment) in chosen {
        println!("\n{name}: {about}\n");
        experiment(&bench);
    }
    ExitCode::SUCCESS
}

/// The heap is about three times what `cache`, `queue` and `sessions` keep alive.
fn service(bench: &Bench) {
    const SECONDS: u32 = 2;
    let own = "Collector's share | Stalls | Pause p99 µs | Pause max µs";
    headings(&format!("Service | Collector | {STALL_HEADINGS} | Requests/ms | {own}"));
    let loads = [("one thread", 1, "0,1"), ("two threads", 2, "0,1"), ("one processor", 1, "0")];
    for (shape, (load, threads, processors)) in
        SHAPES.into_iter().flat_map(|shape| loads.map(|load| (shape, load)))
    {
        let bench = Bench { processors: Some(processors), ..bench.clone() };
        let arguments =
            format!("-Xms768m -Xmx768m -XX:+AlwaysPreTouch Service {shape} {threads} 1000 {SECONDS}");
        let (outcome, gc) = bench.with_statistics(&arguments);
        let share = number(&gc["cpu_ms"]) / outcome.processor_time.as_secs_f64() / 10.0;
        let [p99, max] = ["p99", "max"].map(|key| number(&gc["pause_us"][key]));
        let (figures, stalls) = (cells(&outcome.stdout), &gc["pause_us_by_cause"]["stall"]["count"]);
        println!(
            "| {shape}, {load} | `generational` | {figures} | {share:.0}% | {stalls} | {p99:.0} | {max:.0} |"
        );
        // The others are there for scale, which one shape gives.
        for peer in ["ZGC", "G1GC", "SerialGC"].into_iter().take(if shape == SHAPES[0] { 3 } else { 1 }) {
            let figures = bench.on_hotspot(&Vm::peer(), &format!("-XX:+Use{peer} {arguments}"));
            println!(
                "| | {} | {figures} | | | | |",
                if peer == "ZGC" { peer } else { peer.trim_end_matches("GC") }
            );
        }
    }
}

fn gcbench(bench: &Bench) {
    headings("Processors | Wall ms | Serial's | Processor ms | Serial's");
    let classes = javac::compile(&bench.trestle, "benches/java/gcbench");
    for (count, processors) in [(2, "0,1"), (1, "0")] {
        let bench = Bench { processors: Some(processors), classes: classes.clone(), ..bench.clone() };
        let vms = [(bench.trestle.clone(), ""), (Vm::peer(), "-XX:+UseSerialGC")];
        let run = |(vm, option): &(Vm, &str)| {
            bench.run(vm, &format!("{option} -Xmx64m GCBench 10")).expect_success()
        };
        let runs: Vec<_> = (0..5).map(|_| vms.each_ref().map(run)).collect();
        let medians = |time: fn(&Outcome) -> Duration| {
            let median = |vm: usize| {
                let mut times: Vec<_> = runs.iter().map(|pair| time(&pair[vm]).as_millis()).collect();
                *times.select_nth_unstable(runs.len() / 2).1
            };
            format!("{} | {}", median(0), median(1))
        };
        println!("| {count} | {} | {} |", medians(|run| run.elapsed), medians(|run| run.processor_time));
    }
}

fn churn(bench: &Bench) {
    let (heap, program) = ("-Xms768m -Xmx768m -XX:+AlwaysPreTouch", "Churn 256 250 7");
    churn_headings();
    churn_row(bench, "`none` (control)", &format!("-XX:GC=none -Xmx2600m -XX:+AlwaysPreTouch {program}"));
    churn_row(bench, "`generational`", &format!("{heap} {program}"));
    churn_row(bench, "`tricolor`", &format!("-XX:GC=tricolor {heap} {program}"));
    churn_row(bench, "`tricolor`, `time`", &format!("-XX:GC=tricolor -XX:GCSchedule=time {heap} {program}"));
    churn_row(bench, "`copy`, 1.5 GiB", &format!("-XX:GC=copy -Xmx1536m -XX:+AlwaysPreTouch {program}"));
    churn_row(bench, "`stw`", &format!("-XX:GC=stw {heap} {program}"));
    for (name, vm, option) in rivals() {
        println!("| {name} | {} | | | | | |", bench.on_hotspot(&vm, &format!("{option} {heap} {program}")));
    }
}

fn load(bench: &Bench) {
    const UNPACED: u32 = 1_000_000;
    headings(&format!(
        "Load | Collector | {STALL_HEADINGS} | MiB/s | Reads/ms | Pause p99 µs | Pause max µs"
    ));
    let loads = [("unpaced", UNPACED, "0,1"), ("one processor", 250, "0"), ("both", UNPACED, "0")];
    for (name, rate, processors) in loads {
        let bench = Bench { processors: Some(processors), ..bench.clone() };
        let arguments = format!("-Xms768m -Xmx768m -XX:+AlwaysPreTouch Churn 256 {rate} 7");
        for collector in ["generational", "tricolor"] {
            let (figures, gc) = bench.on_trestle(&format!("-XX:GC={collector} {arguments}"));
            let [p99, max] = ["p99", "max"].map(|key| number(&gc["pause_us"][key]));
            println!("| {name} | `{collector}` | {figures} | {p99:.0} | {max:.0} |");
        }
        for (collector, vm, option) in rivals() {
            println!(
                "| {name} | {collector} | {} | | |",
                bench.on_hotspot(&vm, &format!("{option} {arguments}"))
            );
        }
    }
}

fn scale(bench: &Bench) {
    headings(&format!(
        "Cached entries | {STALL_HEADINGS} | Requests/ms | Median young cycle ms | Pause p99 µs | Pause max µs"
    ));
    for millions in [1, 10] {
        let heap = format!("-Xmx{}m -XX:+AlwaysPreTouch", 768 * millions);
        let (figures, gc) = bench.on_trestle(&format!("{heap} Service cache 1 {millions}000 4"));
        // The last cycles come after the cache has been filled.
        let cycles = gc["timeline"].as_array().into_iter().flatten().rev().take(21);
        let mut times: Vec<_> =
            cycles.map(|cycle| number(&cycle["end_ms"]) - number(&cycle["start_ms"])).collect();
        times.sort_by(f64::total_cmp);
        let [p99, max] = ["p99", "max"].map(|key| number(&gc["pause_us"][key]));
        println!("| {millions} million | {figures} | {:.1} | {p99:.0} | {max:.0} |", times[times.len() / 2]);
    }
}

fn churn_headings() {
    let pauses = "Cycles | Pauses | Pause p99 µs | Pause max µs | Utilisation in 99% of 10 ms";
    headings(&format!("Collector | {STALL_HEADINGS} | MiB/s | Reads/ms | {pauses}"));
}

fn churn_row(bench: &Bench, name: &str, arguments: &str) {
    let (figures, gc) = bench.on_trestle(arguments);
    let [count, p99, max] = ["count", "p99", "max"].map(|key| number(&gc["pause_us"][key]));
    let (cycles, kept) = (&gc["cycles"], 100.0 * number(&gc["utilization_10ms"]["p99"]));
    println!("| {name} | {figures} | {cycles} | {count} | {p99:.0} | {max:.0} | {kept:.1}% |");
}

fn ticker(bench: &Bench) {
    headings(&format!("The other thread | Collector | {STALL_HEADINGS} | Pause max µs"));
    println!("| loop | `none` (control) | {} | |", bench.on_trestle("-XX:GC=none -Xmx1g Ticker loop 2").0);
    for task in ["allocate", "copy", "clone", "loop"] {
        let arguments = format!("-Xms1g -Xmx1g -XX:+AlwaysPreTouch Ticker {task} 2");
        let (figures, gc) = bench.on_trestle(&arguments);
        let longest = number(&gc["pause_us_by_cause"]["handshake"]["max"]);
        println!("| {task} | `generational` | {figures} | {longest:.0} |");
        println!(
            "| {task} | ZGC | {} | |",
            bench.on_hotspot(&Vm::peer(), &format!("-XX:+UseZGC {arguments}"))
        );
    }
}

fn fragmentation(bench: &Bench) {
    headings(
        "Collector | Smallest heap for 45 MiB live, in MiB | KiB live when scattered survivors fill 32 MiB",
    );
    let ours = ["generational", "tricolor", "copy", "stw"]
        .map(|name| (format!("`{name}`"), bench.trestle.clone(), format!("-XX:GC={name}")));
    let theirs = rivals().map(|(name, vm, option)| (name.to_owned(), vm, option.to_owned()));
    let sizes: Vec<_> = (40..=552).step_by(8).collect();
    for (name, vm, option) in ours.iter().chain(&theirs) {
        let fails =
            |size: &i32| bench.run(vm, &format!("{option} -Xmx{size}m Shifting 2 0")).exited_with(0).is_err();
        let smallest = sizes.get(sizes.partition_point(fails));
        let smallest = smallest.map_or("none that was tried".to_owned(), i32::to_string);
        let scattered = bench.run(vm, &format!("{option} -Xmx32m Scattered")).expect_success().stdout;
        println!("| {name} | {smallest} | {} |", cells(&scattered));
    }
}

fn soak(bench: &Bench) {
    headings(&format!("Minute | {STALL_HEADINGS} | Resident MiB"));
    let output = bench.run(&bench.trestle, "-XX:GC=tricolor -Xmx512m Shifting 10 60").expect_success().stdout;
    (1..).zip(output.lines()).for_each(|(minute, line)| println!("| {minute} | {} |", cells(line)));
}

fn headings(line: &str) {
    println!("| {line} |\n|---|{}", "--:|".repeat(line.matches('|').count()));
}

/// The numbers on a line, rounded and made into table cells.
fn cells(line: &str) -> String {
    let cell =
        |word: &str| word.parse::<f64>().map(|figure| format!("{figure:.*}", usize::from(figure < 10.0)));
    line.split_whitespace().filter_map(|word| cell(word).ok()).collect::<Vec<_>>().join(" | ")
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("the statistic is a number")
}
