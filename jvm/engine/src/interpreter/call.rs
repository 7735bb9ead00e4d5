//! Call sites: linking one, and finding its target when the fast path cannot.

use trestle_classlib::bytecode::{InvokeKind, Operands, Slot, opcodes};
use trestle_runtime::class::{Hub, Method};
use trestle_runtime::exception::Result;
use trestle_runtime::link::{self, Call, Dispatch};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::IntoWord;

use super::ThreadRoom;
use super::code::Code;
use super::dispatch::Opcode;
use super::driver::Next;
use super::frames::Frame;
use super::op::Op;
use super::profile::ReceiverCache;
use crate::leaf::WordLeaf;

/// What a quickened call knows. Its op owns it, and its class keeps all that it names.
#[repr(C)]
pub struct CallSite<'a> {
    pub receivers: ReceiverCache,
    /// The first of `arguments`, padded with slot zero: copying a fixed number takes no branch.
    pub first_arguments: [Slot; 4],
    /// The caller's slots that are passed.
    pub arguments: &'a [Slot],
    pub call: Call<'a>,
    /// What may be tried in place of the call.
    pub leaf: Option<WordLeaf>,
}

impl<'a> CallSite<'a> {
    /// # Safety
    /// `op` is a quickened call.
    #[inline(always)]
    pub unsafe fn of(op: &'a Op) -> &'a Self {
        // SAFETY: `install` put the address of a box there, which lives as long as the op.
        unsafe { &*std::ptr::with_exposed_provenance(op.data() as usize) }
    }

    /// # Safety
    /// `address` is the data of a quickened call that never runs again, or of none yet.
    pub unsafe fn free(address: u64) {
        // SAFETY: the caller's promise.
        drop(unsafe { Box::from_raw(std::ptr::with_exposed_provenance_mut::<CallSite>(address as usize)) });
    }

    fn install(op: &Op, call: Call<'a>, arguments: &'a [Slot]) {
        let is_exact = matches!(call.dispatch, Dispatch::Static | Dispatch::Direct);
        let leaf = is_exact.then(|| WordLeaf::find(call.method)).flatten();
        let (opcode, index) = match call.dispatch {
            _ if call.required.is_some() => (Opcode::CallChecked, 0),
            _ if !call.appendix.is_null() => (Opcode::CallAdapter, 0),
            Dispatch::Virtual(index) => (Opcode::CallVirtual, index),
            Dispatch::Interface => (Opcode::CallInterface, 0),
            _ if leaf.is_some() => (Opcode::CallLeaf, 0),
            Dispatch::Direct if does_nothing(call.method) => (Opcode::CallEmpty, 0),
            _ if call.has_receiver => (Opcode::CallDirect, 0),
            _ => (Opcode::CallStatic, 0),
        };
        let first_arguments =
            std::array::from_fn(|position| arguments.get(position).copied().unwrap_or(Slot(0)));
        let site = Box::new(CallSite {
            receivers: ReceiverCache::default(),
            first_arguments,
            arguments,
            call,
            leaf,
        });
        let address = Box::into_raw(site).expose_provenance() as u64;
        if !op.quicken_once(opcode, index as usize, address) {
            // SAFETY: another thread's site was published instead.
            unsafe { CallSite::free(address) };
        }
    }

    /// The target for a receiver whose interface must be checked too, if it is at hand.
    #[inline]
    pub fn checked_target(&self, hub: &'a Hub) -> Option<&'a Method> {
        self.call.required.filter(|interface| hub.is_subtype_of(interface.hub()))?;
        match self.call.dispatch {
            Dispatch::Interface => hub.interface_target(self.call.method),
            Dispatch::Virtual(index) => hub.vtable().get(index as usize).copied(),
            Dispatch::Static | Dispatch::Direct => Some(self.call.method),
        }
    }
}

/// Whether a method only returns. `Object`'s constructor does, unless the receiver has a finalizer.
fn does_nothing(method: &Method) -> bool {
    method.code().is_some_and(|code| code.bytecode == [opcodes::RETURN])
        && !method.is_synchronized()
        && (Code::is_wanted(method) || method.class().super_class().is_none())
}

/// Makes the call that `frame` is at, and quickens it unless its class is still being initialised. The
/// calls of an interruptible method always come here and return to the driver, which looks for interruptions.
pub fn invoke(t: &Thread, frame: Frame, how: InvokeKind, index: u16, args: Operands) -> Result<Next> {
    let (code, insn) = (frame.code(), frame.insn());
    let arguments = code.body.operands(args);
    let call = match code.call_site(insn) {
        Some(site) => site.call,
        None => {
            let call = link::call(t, frame.method(), how, index, code.body.bcis[insn].into())?;
            if call.dispatch == Dispatch::Static {
                call.method.class().initialise(t)?;
            }
            let is_settled = call.dispatch != Dispatch::Static || call.method.class().is_initialised();
            if is_settled && code.interruption_points.is_none() {
                CallSite::install(&code.ops[insn], call, arguments);
            }
            call
        }
    };

    let mut target = call.method;
    if call.has_receiver {
        // SAFETY: a call's receiver is a reference.
        let receiver = t.non_null(unsafe { frame.object(arguments[0]) })?;
        target = call.target(t, receiver.class())?;
        let is_dispatched = matches!(call.dispatch, Dispatch::Virtual(_) | Dispatch::Interface);
        if let Some(site) = code.call_site(insn).filter(|_| is_dispatched || call.required.is_some()) {
            site.receivers.admit(frame.method().class(), receiver.hub(), target);
        }
    }
    let appendix = (!call.appendix.is_null()).then(|| call.appendix.into_word());
    let words = arguments.iter().map(|&slot| frame.get(slot)).chain(appendix);
    let callee =
        t.frames().link(t.frames().push_call(target, words).ok_or_else(|| t.throw_stack_overflow())?);
    if code.interruption_points.is_some() {
        callee.return_to_driver();
    }
    Ok(Next::Enter)
}
