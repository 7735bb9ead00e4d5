//! The second tier, as the rest of the VM sees it: when methods are compiled, how their code is entered and
//! left, and what is in its frames. The compiler itself is the crate `trestle_jit`.
//!
//! | File | Job |
//! |---|---|
//! | `policy` | which methods are compiled, and when again |
//! | `queue` | the compiler's thread |
//! | `compile` | one compilation, from request to installed code |
//! | `oracle` | answers the compiler's questions |
//! | `record` | what is kept for each method |
//! | `stubs` | the machine code between compiled code and Rust |
//! | `helpers`, `unlinked`, `deopt` | what compiled code calls |
//! | `frames` | walking and unwinding compiled frames |
//! | `survey` | compiles whole classes, as a test |

mod compile;
mod deopt;
mod frames;
mod helpers;
mod layout;
mod oracle;
mod policy;
mod queue;
mod record;
mod report;
mod stubs;
mod survey;
mod unlinked;

use std::sync::OnceLock;

use trestle_jit::code::CodeCache;
use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use self::record::Version;
use crate::interpreter::MethodRoom;
use crate::settings::{Execution, settings};
use crate::tier::{Loop, UpperTier, checks_loads};

pub(crate) use frames::{activations, visit_roots};
pub use policy::compile_now;
pub use report::statistics;
pub(crate) use stubs::interpreter_entry;
pub use survey::survey;

/// Unset until the compiler starts, and for good if it cannot.
static CACHE: OnceLock<CodeCache<Version>> = OnceLock::new();

/// Starts the compiler, unless the options forbid it. If it cannot start, programs are interpreted.
pub fn start(t: &Thread) {
    if settings().execution == Execution::Interpreted {
        return;
    }
    match CodeCache::new(settings().code_cache_size, stubs::address) {
        Ok(cache) => {
            CACHE.get_or_init(|| cache);
            trestle_barriers::trap::add_hook(frames::handle_fault);
            queue::start(t);
        }
        Err(cause) => report::warn(format_args!("no memory can be mapped for compiled code: {cause}")),
    }
}

/// Whether `method` has compiled code for threads of any kind.
pub fn has_code(method: &Method) -> bool {
    method.compiled().has_code(false) || method.compiled().has_code(true)
}

/// This tier, as the interpreter sees it.
pub(crate) struct Compiler;

impl UpperTier for Compiler {
    fn method_is_hot(&self, t: &Thread, method: &Method) {
        policy::method_is_hot(t, method);
    }

    fn loop_is_hot<'a>(&self, t: &Thread, method: &'a Method, insn: u32) -> Option<Loop<'a>> {
        policy::loop_is_hot(t, method, insn)
    }

    fn call(&self, t: &Thread, method: &Method, arguments: &[Word], mark: usize) -> Result<Word> {
        frames::activate(t, method.compiled().entry(checks_loads(t)), method, arguments, mark)
    }

    fn run_loop(&self, t: &Thread, code: Loop, slots: &[Word], mark: usize) -> Result<Word> {
        // A deopt can lead back here, so this is a recursion even where the method makes no call.
        t.check_machine_stack()?;
        frames::activate(t, code.entry, code.method, &[Word(slots.as_ptr().expose_provenance() as u64)], mark)
    }
}
