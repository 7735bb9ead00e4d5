//! Throwing `OutOfMemoryError` when there is no memory to make one in.
//!
//! The first few errors are made in immortal memory, with a stack trace. After those, so that immortal memory
//! does not leak away, every thread throws an error that was made at boot.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use trestle_barriers::{Ref, RegionId, RegionKind};

use crate::console::fatal;
use crate::exception::{Exception, Result, Thrown};
use crate::thread::Thread;
use crate::vm::vm;

const ERRORS_WITH_TRACES: usize = 64;
const AREAS: [(RegionKind, &str); 3] = [
    (RegionKind::Heap, "Java heap space"),
    (RegionKind::Immortal, "Immortal memory is full; -XX:ImmortalSize sets its size"),
    (RegionKind::Scope, "Scoped memory is full"),
];

static SHARED_ERRORS: OnceLock<Vec<Ref>> = OnceLock::new();
static THROWN: AtomicUsize = AtomicUsize::new(0);

/// Makes the shared errors. Part of the boot sequence, and so in immortal memory.
pub fn prepare_for_exhaustion(t: &Thread) -> Result<()> {
    let make =
        |(_, message): &(_, &str)| Ok(t.new_exception(Exception::OutOfMemory.class(t), Some(message))?.raw());
    let errors = AREAS.iter().map(make).collect::<Result<_>>()?;
    SHARED_ERRORS.get_or_init(|| errors);
    Ok(())
}

impl Thread {
    /// Throws `OutOfMemoryError` for an array that no heap could hold.
    #[cold]
    pub fn throw_array_too_long(&self) -> Thrown {
        const MESSAGE: &str = "Requested array size exceeds VM limit";
        vm().layers.observer.heap_exhausted(self, MESSAGE);
        self.throw(Exception::OutOfMemory, MESSAGE)
    }

    /// Throws `OutOfMemoryError` because `area` is full.
    #[cold]
    pub fn throw_out_of_memory(&self, area: RegionId) -> Thrown {
        let index = AREAS.iter().position(|&(kind, _)| kind == area.kind()).expect("only areas fill up");
        let message = AREAS[index].1;
        let Some(shared) = SHARED_ERRORS.get() else {
            fatal(format_args!("out of memory at start-up: {message}"))
        };
        if area == RegionId::HEAP {
            vm().layers.observer.heap_exhausted(self, message);
        }
        if area == RegionId::IMMORTAL || THROWN.fetch_add(1, Ordering::Relaxed) >= ERRORS_WITH_TRACES {
            return self.throw_object(shared[index]);
        }
        self.scope(|t| {
            let class = Exception::OutOfMemory.class(t);
            t.throw_made(t.in_immortal_memory(|| t.new_error_without_java(class, Some(message))))
        })
    }
}
