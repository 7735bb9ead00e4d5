//! The compiler's thread, and the methods that wait for it. Nobody ever waits for this thread.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::PiMutex;
use trestle_runtime::class::{Kept, Method};
use trestle_runtime::heap::globals::{self, Hold};
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::lifecycle;
use trestle_runtime::throwing::describe;

use super::record::Target;
use super::{compile, report};
use crate::interpreter::MethodRoom;
use crate::settings::settings;

struct Job {
    method: Kept<Method>,
    target: Target,
    /// A global handle that keeps the method's class loaded.
    keeper: usize,
}

static WAITING: PiMutex<Vec<Job>> = PiMutex::new(Vec::new());
static WORKER: OnceLock<std::thread::Thread> = OnceLock::new();

/// Starts the thread.
pub fn start(t: &Thread) {
    if let Err(thrown) = lifecycle::start_hidden(t, "Compiler", work) {
        t.scope(|t| {
            report::warn(format_args!("the compiler cannot start: {}", describe(t, t.catch(thrown))))
        });
    }
}

/// Asks for a compilation. Not a safepoint.
pub fn push(t: &Thread, method: &Method, target: Target) {
    let keeper = globals::add(t, method.class().keeper(), Hold::Strong);
    // SAFETY: the job holds the keeper.
    WAITING.lock().push(Job { method: unsafe { Kept::new(method) }, target, keeper });
    if let Some(worker) = WORKER.get() {
        worker.unpark();
    }
}

/// The job whose method has been interpreted most, while it waited as well.
fn take_hottest() -> Option<Job> {
    let mut waiting = WAITING.lock();
    let hottest =
        (0..waiting.len()).rev().max_by_key(|&place| waiting[place].method.compiled().heat.load(Relaxed))?;
    Some(waiting.remove(hottest))
}

fn work(t: &Thread) {
    (settings().place_compiler)();
    WORKER.get_or_init(std::thread::current);
    loop {
        match take_hottest() {
            Some(job) => {
                compile::run(t, &job.method, job.target);
                globals::remove(job.keeper);
            }
            None => t.blocking(std::thread::park),
        }
    }
}
