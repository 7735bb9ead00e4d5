//! The pacer, run against a simulated program and collector, one millisecond at a time.

use super::*;

const MIB: usize = 1 << 20;
/// The marking work in each live byte.
const WORK_PER_BYTE: f64 = 0.05;
/// The work that a thread does in a millisecond, be it the collector or an assistant.
const WORK_PER_TICK: f64 = 150_000.0;
/// The cycles that the pacer is given to settle.
const WARM_UP: usize = 3;

struct World {
    max: usize,
    /// The share of a core that the collector gets.
    collector_share: f64,
    /// The bytes that are live at a tick.
    live: fn(usize) -> usize,
    /// The bytes that the program would allocate in a tick if it never assisted.
    demand: fn(usize) -> usize,
}

const ROOMY: World = World { max: 768 * MIB, collector_share: 1.0, live: |_| 256 * MIB, demand: |_| MIB / 4 };

#[derive(Default, Debug)]
struct Outcome {
    cycles: usize,
    stalled_ticks: usize,
    marking_ticks: usize,
    peak: usize,
    /// The greatest share of one tick that the program spent assisting, and the greatest rise in that share.
    worst_assist: f64,
    worst_jump: f64,
}

fn simulate(world: &World, ticks: usize) -> Outcome {
    let mut pacer = Pacer::new(0, world.max, true);
    let (mut plan, mut outcome) = (pacer.plan(0), Outcome::default());
    let (mut used, mut last_assist, mut cycle) = (0, 0.0, None);
    for tick in 0..ticks {
        let settled = outcome.cycles >= WARM_UP;
        let Some((began, progress)) = &mut cycle else {
            used += (world.demand)(tick);
            cycle = (used >= plan.trigger).then_some((tick, Progress { used_at_start: used, used, work: 0 }));
            continue;
        };
        let rate = plan.assisting_rate(*progress);
        let wanted = (world.demand)(tick) as f64;
        let allocated =
            (wanted / (1.0 + wanted * rate / WORK_PER_TICK)).min(world.max.saturating_sub(used) as f64);
        let assist = allocated * rate / WORK_PER_TICK;
        used += allocated as usize;
        progress.used = used;
        progress.work += (WORK_PER_TICK * (world.collector_share + assist)) as usize;
        outcome.marking_ticks += 1;
        if settled {
            outcome.stalled_ticks += usize::from(used >= world.max);
            outcome.peak = outcome.peak.max(used);
            outcome.worst_assist = outcome.worst_assist.max(assist);
            outcome.worst_jump = outcome.worst_jump.max(assist - last_assist);
        }
        last_assist = assist;

        let live = (world.live)(*began).min(progress.used_at_start);
        if progress.work as f64 >= live as f64 * WORK_PER_BYTE {
            let (allocated, duration) =
                (used - progress.used_at_start, Duration::from_millis((tick - *began) as u64));
            pacer.observe(Observation {
                live,
                allocated,
                work: progress.work,
                duration,
                ..Observation::NONE
            });
            (plan, used, cycle) = (pacer.plan(0), live + allocated, None);
            outcome.cycles += 1;
        }
    }
    outcome
}

#[test]
fn steady_allocation_needs_no_assist_and_stays_near_the_goal() {
    let outcome = simulate(&ROOMY, 60_000);
    assert_eq!((outcome.stalled_ticks, outcome.worst_assist), (0, 0.0), "{outcome:?}");
    assert!(outcome.peak < 540 * MIB && outcome.marking_ticks < 60_000 / 5, "{outcome:?}");
}

#[test]
fn a_step_in_the_allocation_rate_stalls_nobody() {
    let outcome =
        simulate(&World { demand: |tick| if tick < 20_000 { MIB / 8 } else { 4 * MIB }, ..ROOMY }, 40_000);
    assert_eq!(outcome.stalled_ticks, 0, "{outcome:?}");
}

#[test]
fn a_step_in_the_live_data_stalls_nobody() {
    let live = |tick| if tick < 20_000 { 32 * MIB } else { 500 * MIB };
    assert_eq!(simulate(&World { live, demand: |_| MIB, ..ROOMY }, 40_000).stalled_ticks, 0);
}

#[test]
fn bursts_stall_nobody() {
    let demand = |tick| if tick % 1000 < 100 { 5 * MIB } else { MIB / 50 };
    assert_eq!(simulate(&World { demand, ..ROOMY }, 60_000).stalled_ticks, 0);
}

#[test]
fn a_starved_collector_is_assisted_smoothly() {
    let outcome = simulate(&World { collector_share: 0.02, demand: |_| MIB, ..ROOMY }, 60_000);
    assert_eq!(outcome.stalled_ticks, 0, "{outcome:?}");
    // Assists settle at 0.4. They peak in the cycle after the live data stops growing, which has least room.
    assert!(
        outcome.worst_assist > 0.0 && outcome.worst_assist < 0.7 && outcome.worst_jump < 0.05,
        "{outcome:?}"
    );
}

#[test]
fn the_heap_follows_the_live_data_and_not_the_maximum() {
    let outcome = simulate(&World { max: 16 << 30, live: |_| 8 * MIB, demand: |_| MIB, ..ROOMY }, 10_000);
    assert!(outcome.peak < 48 * MIB, "{outcome:?}");
}

#[test]
fn a_promised_reclamation_rate_starts_cycles_earlier() {
    let mut pacer = Pacer::new(0, 768 * MIB, true);
    let duration = Duration::from_millis(100);
    pacer.observe(Observation {
        live: 256 * MIB,
        allocated: MIB,
        work: 1 << 20,
        duration,
        ..Observation::NONE
    });
    let unhurried = pacer.plan(0);
    assert!(pacer.plan(2000 * MIB).trigger < unhurried.trigger);
}
