//! One compilation, from the request to installed code.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use trestle_barriers::PiMutex;
use trestle_jit::code::Compiled;
use trestle_jit::{Compiler, Effort, Refusal, Request};
use trestle_runtime::areas;
use trestle_runtime::class::{Kept, Method};
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;

use super::layout::method_id;
use super::oracle::Oracle;
use super::record::{Target, Version};
use super::{CACHE, policy, report};
use crate::interpreter::MethodRoom;

/// The compilers that no thread is using. Only `-Xcomp` ever needs a second.
static IDLE: PiMutex<Vec<Compiler>> = PiMutex::new(Vec::new());

/// Compiles one target of a method, and makes it run the code. If that fails, it stays as it is. A safepoint.
pub fn run(t: &Thread, method: &Method, target: Target) {
    let started = Instant::now();
    let number = method.compiled().record().progress(target).versions;
    let request = Request {
        method: method_id(method),
        loop_entry: target.osr_entry,
        effort: policy::effort(target, number),
        remove_allocations: !areas::uses_areas(),
    };
    t.scope(|t| {
        let oracle = Oracle::new(t, method, target.checks_loads, number);
        let compiled = match t.blocking(|| generate(&oracle, request)) {
            Ok(compiled) => compiled,
            Err(refusal) => return report::refused(method, &refusal),
        };
        if let Err(thrown) = retain(t, method, &oracle, &compiled) {
            t.catch(thrown);
            return report::refused(method, &"the heap is full");
        }
        // SAFETY: code is removed when its method is dropped.
        let owner = unsafe { Kept::new(method) };
        let version = Version {
            method: owner,
            target,
            number,
            deopts: AtomicU32::new(0),
            unlinked_runs: AtomicU32::new(0),
        };
        let Some(code) = CACHE.get().and_then(|cache| cache.install(compiled, version)) else {
            return report::cache_is_full();
        };
        t.blocking(|| report::installed(code, started.elapsed()));
        method.compiled().heat.store(0, Relaxed);
        method.compiled().record().publish(code);
    });
}

/// Runs the compiler, in the safe state. What is too large with its callees is tried again without them.
pub fn generate(oracle: &Oracle, request: Request) -> std::result::Result<Compiled, Refusal> {
    let idle = IDLE.lock().pop();
    let mut compiler = idle.map_or_else(|| Compiler::new(report::verifies()), Ok)?;
    report::explain(&mut compiler, oracle, oracle.named_method(request.method), request);
    let compiled = match compiler.compile(oracle, request) {
        Err(Refusal::TooLarge) if request.effort != Effort::Quick => {
            compiler.compile(oracle, Request { effort: Effort::Quick, ..request })
        }
        outcome => outcome,
    };
    IDLE.lock().push(compiler);
    compiled
}

/// Makes the method's class keep alive the objects and classes that the code refers to.
fn retain(t: &Thread, method: &Method, oracle: &Oracle, compiled: &Compiled) -> Result<()> {
    let mut objects = oracle.keepers();
    objects.extend(&compiled.objects);
    objects.sort_unstable();
    objects.dedup();
    objects
        .into_iter()
        .filter(|&object| object != method.class().keeper())
        .try_for_each(|object| method.class().retain(t, object))
}
