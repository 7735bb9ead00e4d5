//! Whole programs: their times under each mode, beside what the papers' formula predicts. That formula is
//! overhead = events × the cost of one.

use std::iter;

use trestle_benches::stores::{self, MODES};
use trestle_testkit::Vm;

use crate::table::Table;
use crate::work::{PROGRAMS, Timing, Work, timings, under};
use crate::{Effort, operations, plot};

const GCBENCH: Work = Work::Bench("GCBench");
const SCOPED: Work = Work::Bench("ScopedGCBench");
/// How many runs of GCBench give the pauses.
const ROUNDS: u32 = 10;

/// GCBench under each mode: with the world stopped for marking, alongside the collector, and in scopes.
pub fn gcbench(vm: &Vm, effort: Effort) {
    let (stw, tricolor) = (under("stw", &MODES), under("tricolor", &MODES[1..]));
    let race = |runners: Vec<_>| millis(&timings(vm, &runners, effort.gcbench, effort.trials));
    let stopped = race(iter::repeat(GCBENCH).zip(&stw).collect());
    let mutator: Vec<_> = stw.iter().map(|options| format!("{options} -Dmutator=true")).collect();
    let mutator = race(iter::repeat(GCBENCH).zip(&mutator).collect());
    let both = [GCBENCH, SCOPED].into_iter().flat_map(|work| iter::repeat(work).zip(&tricolor));
    let both = race(both.collect());
    let (concurrent, scoped) = both.split_at(tricolor.len());
    let stats: Vec<_> = tricolor.iter().map(|options| GCBENCH.stats(vm, options, ROUNDS)).collect();
    let stat = |path| stats.iter().map(move |stats| stats.get(path));
    let traps = || stat("barrier/traps").map(|traps| traps / f64::from(ROUNDS));

    let mut table = Table::new("GCBench", &MODES);
    table.add("`stw`: ms", stopped.clone());
    table.add("`stw`: % above `none`", stopped.iter().map(|time| 100.0 * (time / stopped[0] - 1.0)));
    table.add("`stw`: ms outside collections", mutator.clone());
    table.add("`tricolor`: ms", without_baseline(concurrent.iter().copied()));
    table.add("`tricolor`: traps", without_baseline(traps().map(f64::round)));
    table.add("`tricolor`: p99 pause, µs", without_baseline(stat("gc/pause_us/p99")));
    table.add("`tricolor`: longest pause, µs", without_baseline(stat("gc/pause_us/max")));
    table.add("in scopes: ms", without_baseline(scoped.iter().copied()));
    table.publish("barriers", "gcbench");

    let mut table = Table::new("GCBench's short-lived trees", &["ms", "collections"]);
    for (name, work, time) in [("in the heap", GCBENCH, concurrent[0]), ("in a scope", SCOPED, scoped[0])] {
        table.add(name, [time, work.stats(vm, "", 1).get("gc/cycles")]);
    }
    table.publish("scoped-memory", "gcbench");

    let (tests, stores) = (test_millis(vm, effort), stores_in_a_round(vm, GCBENCH));
    let trap = store_millis(vm, "immortal into heap", effort)[3];
    let lost = |times: &[f64]| times.iter().map(|time| time - times[0]).collect::<Vec<_>>();
    let mut table = Table::new("ms that GCBench loses", &MODES[1..]);
    table.add("to tests, predicted", tests[1..].iter().map(|test| stores * test));
    table.add("to tests, measured", lost(&mutator).split_off(1));
    table.add("to traps, predicted", traps().map(|traps| traps * trap));
    table.add("beyond `inline`, measured", lost(concurrent));
    table.publish("barriers", "predictions");
}

/// The warmed-up time of real programs under each mode, outside collections, and that of `tricolor` in all.
pub fn real_programs(vm: &Vm, effort: Effort) {
    let stw = under("stw", &MODES).into_iter().map(|options| options + " -Dmutator=true");
    let options: Vec<_> = stw.chain(under("tricolor", &["inline"])).collect();
    let tests = test_millis(vm, effort);
    let mut measured = Table::new("time outside collections, relative to none", &MODES);
    let mut predicted = Table::new("% lost to tests, predicted", &MODES[1..]);
    let mut defaults =
        Table::new("time, relative to none outside collections", &["`tricolor` with `inline`"]);
    for name in PROGRAMS {
        let runners: Vec<_> = iter::repeat(Work::Real(name)).zip(&options).collect();
        let timings = timings(vm, &runners, effort.program, effort.trials);
        measured.add(name, timings[..MODES.len()].iter().map(|timing| timing.ratio));
        defaults.add(name, [timings[MODES.len()].ratio]);
        let share = 100.0 * stores_in_a_round(vm, Work::Real(name)) / timings[0].millis;
        predicted.add(name, tests[1..].iter().map(|test| share * test));
    }
    for (table, name) in [
        (&mut measured, "programs"),
        (&mut predicted, "programs-predicted"),
        (&mut defaults, "programs-defaults"),
    ] {
        let mean =
            |mode| PROGRAMS.iter().map(|name| table.get(name, mode)).sum::<f64>() / PROGRAMS.len() as f64;
        let means: Vec<_> = table.columns.iter().copied().map(mean).collect();
        table.add("mean", means);
        table.publish("barriers", name);
    }
    plot::draw(&measured, "programs");
}

/// Each one's time at the speed of the first one's fastest turn.
fn millis(timings: &[Timing]) -> Vec<f64> {
    timings.iter().map(|timing| timing.ratio * timings[0].millis).collect()
}

fn without_baseline(figures: impl Iterator<Item = f64>) -> impl Iterator<Item = Option<f64>> {
    iter::once(None).chain(figures.map(Some))
}

/// The stores of one round, apart from those of start-up.
fn stores_in_a_round(vm: &Vm, work: Work) -> f64 {
    let [first, both] =
        [1, 2].map(|rounds| work.stats(vm, "-XX:+CountBarriers", rounds).get("barrier/stores"));
    both - first
}

/// What a store of one cell of the assignment table takes under each mode.
fn store_millis(vm: &Vm, cell: &str, effort: Effort) -> [f64; 6] {
    let case = stores::cells().into_iter().find(|case| case.name == cell).expect("the cell exists");
    operations::by_mode(vm, &case, effort).map(|nanos| nanos.expect("every mode has this cell") / 1e6)
}

/// What each mode adds to a store that passes its test.
fn test_millis(vm: &Vm, effort: Effort) -> [f64; 6] {
    let stores = store_millis(vm, "heap into heap", effort);
    stores.map(|store| store - stores[0])
}
