//! Which processors the VM's threads may use, and the locking of its memory.

use std::sync::OnceLock;

use trestle_os::{memory, sched};
use trestle_runtime::console::tell;
use trestle_runtime::vm::vm;

use crate::options::Realtime;

/// The processors that the process was started with.
static INHERITED: OnceLock<Vec<usize>> = OnceLock::new();
/// Those for the compiler's thread, if it is not to inherit the program's.
static COMPILER: OnceLock<Vec<usize>> = OnceLock::new();

/// Applies the options to the calling thread, whose processors all later Java threads inherit, to the
/// collector's thread, and to memory.
pub fn apply(options: &Realtime) -> Result<(), String> {
    let lists = [&options.program_cpus, &options.collector_cpus, &options.compiler_cpus];
    if let Some(cpu) = lists.into_iter().flatten().find(|cpu| !inherited().contains(cpu)) {
        return Err(format!("processor {cpu} is not one that this process may use"));
    }
    if !options.collector_cpus.is_empty()
        && let Some(collector) = vm().heap.collector_thread()
    {
        confine(collector, &options.collector_cpus);
    }
    if !options.program_cpus.is_empty() {
        confine(0, &options.program_cpus);
    }
    if !options.program_cpus.is_empty() || !options.compiler_cpus.is_empty() {
        COMPILER.get_or_init(|| options.compiler_cpus.clone());
    }
    if options.lock_memory
        && let Err(cause) = memory::lock_all()
    {
        tell!(
            "Warning: memory is not locked: {cause}. Allow it with `ulimit -l unlimited` (memlock in \
             /etc/security/limits.conf) or CAP_IPC_LOCK."
        );
    }
    Ok(())
}

/// Moves the calling thread, which is the compiler's, from the program's processors to its own.
pub fn place_compiler() {
    COMPILER.get().inspect(|cpus| confine(0, cpus));
}

fn inherited() -> &'static [usize] {
    INHERITED.get_or_init(|| sched::allowed_processors().unwrap_or_default())
}

/// Confines the thread with a kernel id, or zero for the caller, to available processors; to all if none is given.
fn confine(thread: u32, cpus: &[usize]) {
    let all = inherited();
    // It fails only if the processors have been taken away since they were checked.
    let _ = sched::confine(thread, if cpus.is_empty() { all } else { cpus });
}
