//! The sequence that brings the class library up.

use trestle_barriers::layout::PAGE_SIZE;
use trestle_classlib::mutf8::Mutf8;
use trestle_engine::compiled;
use trestle_runtime::class::{Audience, Class, Loader, Module};
use trestle_runtime::console::fatal;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::heap;
use trestle_runtime::thread::Thread;
use trestle_runtime::threads::attached;
use trestle_runtime::value::args;

use super::names::NAMES;
use crate::check::check;
use crate::known;
use crate::known::KnownClass;
use crate::natives::signals;

/// What must be initialised, in this order, before the main thread's object can be made.
static FIRST_CLASSES: [&KnownClass; 3] = [&known::string::CLASS, &known::system::CLASS, &known::class::CLASS];

/// What `System.initPhase1` takes to be initialised. The last starts the reference and finalizer threads.
static CLASSES_BEFORE_PHASE_1: [&KnownClass; 3] =
    [&known::module::CLASS, &known::reflected_method::CLASS, &known::finalizer::CLASS];

/// Classes whose initialisers depend on each other, so that two threads could deadlock on them later.
static CLASSES_BEFORE_PHASE_2: [&KnownClass; 3] =
    [&known::method_handle::CLASS, &known::member_name::CLASS, &known::method_handle_natives::CLASS];

/// Starts the class library in the first thread, and returns whether the module system came up.
pub fn start_class_library(t: &Thread) -> Result<bool> {
    Class::bootstrap(t)?;
    initialise(t, &FIRST_CLASSES)?;
    attached::make_main_thread(t)?;
    describe_machine(t)?;
    initialise(t, &CLASSES_BEFORE_PHASE_1)?;
    known::system::INIT_PHASE_1.call::<()>(t, args![])?;

    // Neither error can wait for its class to be initialised when it is needed.
    Exception::StackOverflow.class(t).initialise(t)?;
    heap::prepare_for_exhaustion(t)?;
    signals::start(t)?;
    compiled::start(t);

    initialise(t, &CLASSES_BEFORE_PHASE_2)?;
    let (to_standard_error, with_stack_trace) = (false, false);
    if known::system::INIT_PHASE_2.call::<i32>(t, args![to_standard_error, with_stack_trace])? != 0 {
        return Ok(false);
    }
    open_internals_to_api();
    check(NAMES).unwrap_or_else(|cause| fatal(cause));
    known::system::INIT_PHASE_3.call::<()>(t, args![])?;
    Ok(true)
}

/// Trestle's own Java packages use the JDK's `Unsafe` and `Signal`.
fn open_internals_to_api() {
    let api = Loader::boot().module_of(Mutf8::ascii("javax/realtime"));
    Module::base().add_exports(Mutf8::ascii("jdk/internal/misc"), Audience::Only(api));
}

fn initialise(t: &Thread, classes: &[&KnownClass]) -> Result<()> {
    classes.iter().try_for_each(|class| class.get(t).initialise(t))
}

/// Fills in the constants whose initialiser leaves them zero for the VM to set.
fn describe_machine(t: &Thread) -> Result<()> {
    use known::unsafe_constants::{ADDRESS_SIZE, CLASS, PAGE_SIZE as PAGE_SIZE_FIELD, UNALIGNED_ACCESS};

    CLASS.initialised(t)?;
    ADDRESS_SIZE.set_static(t, size_of::<usize>() as i32);
    PAGE_SIZE_FIELD.set_static(t, PAGE_SIZE as i32);
    UNALIGNED_ACCESS.set_static(t, true);
    Ok(())
}
