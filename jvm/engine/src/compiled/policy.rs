//! When a method is compiled, and when it is compiled again.
//!
//! Code that has lost a bet stays in use until its replacement is ready, so a surprise costs one run in the
//! interpreter and not a spell of them. After a few versions a target is compiled without any bets.

use std::sync::atomic::Ordering::Relaxed;

use trestle_jit::Effort;
use trestle_jit::code::Reason;
use trestle_runtime::areas;
use trestle_runtime::class::Method;
use trestle_runtime::thread::Thread;

use super::record::{STALE_AFTER, Target, Version};
use super::{CACHE, compile, queue, report};
use crate::interpreter::{self, MethodRoom};
use crate::settings::{Execution, settings};
use crate::tier::{Loop, checks_loads};

/// How many reports make a method hot.
const HOT: u32 = 6;
/// How many reports, within one call, make a loop worth entering while it runs.
const LONG_LOOP: u32 = 4;
/// How many deopts make code worth replacing. The profile learns from each of them meanwhile.
const TOLERATED_DEOPTS: u32 = 8;
/// How many versions of a target may make bets.
const SPECULATIVE_VERSIONS: u32 = 5;
/// The bytes of machine stack that a thread needs to run the compiler itself.
const COMPILER_STACK: usize = 256 << 10;

fn compiles_everything() -> bool {
    settings().execution == Execution::Compiled
}

/// How hard to try on the version of a target with this number.
pub fn effort(target: Target, number: u32) -> Effort {
    match number {
        0 if compiles_everything() && target.osr_entry.is_none() => Effort::Quick,
        // A drop to the interpreter is a latency spike, which a program with deadlines would rather not risk.
        _ if compiles_everything() || areas::is_on() => Effort::Complete,
        // What a warm-up compiles has no profile to bet on.
        _ if settings().is_warmed_up => Effort::Complete,
        ..SPECULATIVE_VERSIONS => Effort::Speculative,
        _ => Effort::Complete,
    }
}

/// Compiles a method in the calling thread, unless it has been compiled or asked for. A safepoint.
pub fn compile_now(t: &Thread, method: &Method) {
    let target = Target { osr_entry: None, checks_loads: checks_loads(t) };
    if !method.is_compiled_for(t) && claim(method, target) {
        compile::run(t, method, target);
    }
}

/// Takes the interpreter's report of calls of a method. Under `-Xcomp` it is a safepoint.
pub fn method_is_hot(t: &Thread, method: &Method) {
    let is_due = match compiles_everything() {
        // The initialisers of the class library are long and straight, and run once.
        true => method.name() != "<clinit>" || !method.class().loader().is_trusted(),
        false => method.compiled().heat.fetch_add(1, Relaxed) + 1 >= HOT,
    };
    if is_due {
        request(t, method, Target { osr_entry: None, checks_loads: checks_loads(t) });
    }
}

/// Takes the interpreter's report of a loop, and gives the code to go on in if there is any.
pub fn loop_is_hot<'a>(t: &Thread, method: &'a Method, insn: u32) -> Option<Loop<'a>> {
    CACHE.get()?;
    let target = Target { osr_entry: Some(insn), checks_loads: checks_loads(t) };
    let calls = interpreter::profile(method)?.calls();
    let (code, reports) = {
        let mut record = method.compiled().record();
        let reports =
            if record.loop_reports.0 == calls { record.loop_reports.1.saturating_add(1) } else { 1 };
        record.loop_reports = (calls, reports);
        (record.progress(target).code(), reports)
    };
    if reports >= LONG_LOOP && code.is_none() {
        method.compiled().heat.fetch_add(HOT, Relaxed);
        request(t, method, target);
    } else if reports == 1 && calls > 1 && !method.is_compiled_for(t) {
        method_is_hot(t, method);
    }
    code.map(|code| Loop { method, entry: code.start })
}

/// Takes note that `version` has left for the interpreter at an instruction of `method`. Not a safepoint.
pub fn deoptimised(t: &Thread, version: &Version, (method, insn): (&Method, u32), reason: Reason) {
    report::deopt(version, (method, insn), reason);
    {
        let mut record = method.compiled().record();
        if !record.deopts.contains(&(insn, reason)) {
            record.deopts.push((insn, reason));
        }
    }
    // The interpreter would enter a loop's code again at once, one level deeper in the stack each time.
    if version.target.osr_entry.is_some() || reason == Reason::Stale {
        version.method.compiled().record().retire(version);
    } else if version.deopts.fetch_add(1, Relaxed) + 1 >= TOLERATED_DEOPTS {
        replace(t, version);
    }
}

/// Takes note that `version` has had the VM run an unlinked instruction. Not a safepoint.
pub fn ran_unlinked(t: &Thread, version: &Version) {
    let is_last = version.number >= 2 * SPECULATIVE_VERSIONS;
    if !is_last && version.unlinked_runs.fetch_add(1, Relaxed) + 1 == STALE_AFTER {
        replace(t, version);
    }
}

fn replace(t: &Thread, version: &Version) {
    let mut record = version.method.compiled().record();
    if compiles_everything() || version.target.osr_entry.is_some() {
        return record.retire(version);
    }
    let is_current = record.progress(version.target).versions == version.number + 1;
    drop(record);
    if is_current {
        version.method.compiled().heat.fetch_add(1, Relaxed);
        request(t, &version.method, version.target);
    }
}

/// Whether the caller is the one to see to the compilation of a target.
fn claim(method: &Method, target: Target) -> bool {
    CACHE.get().is_some()
        && !std::mem::replace(&mut method.compiled().record().progress(target).is_requested, true)
}

fn request(t: &Thread, method: &Method, target: Target) {
    if !claim(method, target) {
        return;
    }
    // The compiler looks at the heap, which a no-heap thread must not do.
    if compiles_everything() && !t.mutator.barrier().is_no_heap() && t.has_machine_stack(COMPILER_STACK) {
        compile::run(t, method, target);
    } else {
        queue::push(t, method, target);
    }
}
