//! Both tiers, as the runtime sees them.

use std::io;
use std::ops::ControlFlow;

use trestle_barriers::Ref;
use trestle_runtime::class::{Class, EngineMethodRoom, Method};
use trestle_runtime::exception::Result;
use trestle_runtime::layers::{Engine, EngineStart};
use trestle_runtime::room::{Room, SharedRoom};
use trestle_runtime::thread::{Frame, Thread};
use trestle_runtime::value::Word;

use crate::interpreter::{self, FrameMemory, Frames, InMethod, InThread, ThreadRoom};
use crate::settings::{INSTALLED, Installed, Library, Settings};
use crate::{compiled, tier};

/// Makes the process's engine.
pub fn install(settings: Settings, library: &'static dyn Library) -> &'static dyn Engine {
    INSTALLED.get_or_init(|| Installed { settings, library, compiler: &compiled::Compiler });
    &Tiers
}

struct Tiers;

impl Engine for Tiers {
    fn method_room(&self) -> EngineMethodRoom {
        let compiled = tier::MethodState::new(compiled::interpreter_entry());
        SharedRoom::new(InMethod { compiled, interpreted: Default::default() })
    }

    fn prepare_thread(&self, stack_size: usize) -> io::Result<EngineStart> {
        let memory = FrameMemory::reserve(stack_size)?;
        Ok(Box::new(|| Room::new(InThread { frames: Frames::new(memory), compiled: Default::default() })))
    }

    fn invoke(&self, t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word> {
        interpreter::invoke(t, method, arguments)
    }

    fn walk<'t>(&self, t: &'t Thread, visit: &mut dyn FnMut(Frame<'t>) -> ControlFlow<()>) {
        let mut interpreted = t.frames().visible().peekable();
        let mut report = |method, bci| visit(Frame { method, bci });
        let _ = compiled::activations(t).map(Some).chain([None]).try_for_each(|activation| {
            let mark = activation.map_or(0, |activation| activation.mark());
            while let Some(frame) = interpreted.next_if(|frame| frame.depth() > mark) {
                report(frame.method(), frame.bci())?;
            }
            activation.map_or(ControlFlow::Continue(()), |activation| activation.frames(&mut report))
        });
    }

    fn visit_roots(&self, t: &Thread, visit: &mut dyn FnMut(Ref)) {
        t.frames().visit_roots(visit);
        compiled::visit_roots(t, visit);
    }

    fn is_outside_java(&self, t: &Thread) -> bool {
        t.frames().is_outside_java()
    }

    fn forget_classes(&self, dead: &[&Class]) {
        interpreter::forget_classes(dead);
    }
}
