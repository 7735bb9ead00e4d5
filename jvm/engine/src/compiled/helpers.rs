//! What compiled code asks of the VM: the slow half of each fast path, and every exception that it throws.
//!
//! Only the stubs may call these. Compiled code passes what each [`Helper`] says, and has checked it: classes are
//! loaded, objects are alive and not null, and offsets are those of fields.

use std::cell::Cell;

use smallvec::SmallVec;
use trestle_barriers::Violation;
use trestle_classlib::descriptor::Type;
use trestle_jit::abi::Helper;
use trestle_jit::runtime::{ClassId, MethodId};
use trestle_runtime::class::{Class, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Order;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};
use trestle_runtime::vm::vm;
use trestle_runtime::{link, sync};

use super::frames::Frame;
use super::layout::{class_of, method_id, method_of};
use super::stubs::Outcome;
use super::{deopt, unlinked};
use crate::interpreter::{self, ThreadRoom};

/// The first `count` words of the thread's argument area.
pub fn take_arguments(t: &Thread, count: usize) -> SmallVec<[Word; 8]> {
    t.compiled().arguments[..count].iter().map(Cell::get).collect()
}

/// Runs a method that compiled code has called and that has no code of its own.
pub extern "C" fn interpret(method: &Method, t: &Thread) -> Outcome {
    interpreter::invoke_on(
        t,
        method,
        t.compiled().arguments[..method.argument_count.into()].iter().map(Cell::get),
    )
    .into()
}

/// Runs a helper. [`Helper`] says what the arguments are.
pub unsafe extern "C" fn help(helper: Helper, a: Word, b: Word, c: Word, d: Word, t: &Thread) -> Outcome {
    // SAFETY: see the module's comment.
    t.scope(|t| unsafe { run(t, helper, [a, b, c, d]) }).into()
}

/// Runs the helper that the calling site's metadata names.
pub unsafe extern "C" fn help_as_recorded(t: &Thread) -> Outcome {
    // SAFETY: see the module's comment.
    let request = unsafe { Frame::calling(t) }.request();
    let (helper, [a, b, c, d]) = request.expect("the site is a slow path");
    // SAFETY: see the module's comment.
    unsafe { help(helper, Word(a), Word(b), Word(c), Word(d), t) }
}

/// Makes the object that the thread's argument area describes.
pub unsafe extern "C" fn allocate(t: &Thread) -> Outcome {
    let [hub, length] = [0, 1].map(|number| t.compiled().arguments[number].get());
    // SAFETY: see the module's comment.
    let class = unsafe { class(hub) };
    let (shape, mutator) = (&class.hub().shape, &t.mutator);
    let at_hand = match u32::try_from(length.int()) {
        _ if !shape.is_array() => mutator.try_allocate(shape),
        length => length.ok().and_then(|length| mutator.try_allocate_array(shape, length)),
    };
    if let Some(object) = at_hand {
        return Ok(object.into_word()).into();
    }
    t.scope(|t| {
        let object = if class.is_array() { t.new_array(class, length.int()) } else { t.new_object(class) };
        object.map(IntoWord::into_word)
    })
    .into()
}

unsafe fn class<'a>(hub: Word) -> &'a Class {
    // SAFETY: see the module's comment.
    unsafe { class_of(ClassId::new(hub.0 as usize).expect("compiled code passes a hub")) }
}

unsafe fn method<'a>(address: Word) -> &'a Method {
    // SAFETY: see the module's comment.
    unsafe { method_of(MethodId(address.0 as usize)) }
}

/// An object that the helper uses only before its first safepoint.
unsafe fn object<'t>(reference: Word) -> Obj<'t> {
    // SAFETY: see the module's comment.
    unsafe { Obj::held_elsewhere(reference.reference()) }.expect("compiled code has checked for null")
}

#[inline(always)]
unsafe fn run(t: &Thread, helper: Helper, [a, b, c, d]: [Word; 4]) -> Result<Word> {
    let (offset, value) = (b.0 as usize, c.reference());
    // SAFETY: see the module's comment.
    unsafe {
        match helper {
            Helper::PollOrLeave if t.has_sent_exception() => return Ok(true.into_word()),
            Helper::Poll | Helper::PollOrLeave => t.poll_without_throwing(),
            Helper::PollOrThrow => t.poll()?,
            Helper::Prologue => t.check_machine_stack().and_then(|()| t.poll())?,
            Helper::Initialize => class(a).initialise(t)?,
            Helper::New => return t.new_object(class(a)).map(IntoWord::into_word),
            Helper::NewArray => return t.new_array(class(a), b.int()).map(IntoWord::into_word),
            Helper::Lock => sync::enter(t, object(a))?,
            Helper::Unlock => sync::exit(t, object(a))?,
            Helper::Barrier => {
                let allowed = t.mutator.store_barrier(a.reference(), offset, value);
                allowed.or_else(|violation| object(a).refuse(t, violation, offset, value))?;
            }
            Helper::StoreSlowly => {
                let stored = t.mutator.store_ref_slow(a.reference(), offset, value);
                stored.or_else(|violation| object(a).refuse_store(t, violation, offset, value))?;
            }
            Helper::StoreReference => object(a).store_ref(t, offset, value)?,
            Helper::StorePrimitive => {
                let ty = [Type::Byte, Type::Short, Type::Int, Type::Long][d.0.ilog2() as usize];
                object(a).write(t, offset, ty, c, Order::Plain)?;
            }
            Helper::SwapReference => return object(a).swap_ref(t, offset, value).map(IntoWord::into_word),
            Helper::ExchangeReference => {
                return object(a)
                    .compare_exchange_ref(t, offset, d.reference(), value)
                    .map(IntoWord::into_word);
            }
            Helper::IsSubtype => return Ok(class(a).hub().prove_subtype_of(class(b).hub()).into_word()),
            Helper::SelectMethod => {
                return link::select(t, class(a), method(b)).map(|found| Word(method_id(found).0 as u64));
            }
            Helper::Unlinked => return unlinked::run(t, method(a), b.0 as usize),
            Helper::Catches => {
                let exception = t.non_null(t.root(value))?;
                return Ok(exception
                    .is_instance_of(link::class(t, method(a).class(), b.0 as u16)?)
                    .into_word());
            }
            Helper::IsStale => return Ok(Frame::calling(t).code.owner.is_stale().into_word()),
            Helper::Deopt => return deopt::run(t),
            Helper::ThrowHeapLoad => {
                return Err(vm().layers.scopes.refuse(
                    t,
                    Violation::NoHeapLoad,
                    a.reference(),
                    offset,
                    value,
                ));
            }
            _ => throw(t, helper, a, b)?,
        }
    }
    Ok(Word::ZERO)
}

#[cold]
unsafe fn throw(t: &Thread, helper: Helper, a: Word, b: Word) -> Result<()> {
    // SAFETY: see the module's comment.
    Err(unsafe {
        match helper {
            Helper::Unwind => return t.check_pending(),
            Helper::ThrowNull => t.throw_bare(Exception::NullPointer),
            Helper::ThrowIndex => t.throw_index_out_of_bounds(a.int(), b.int() as usize),
            Helper::ThrowZeroDivisor => t.throw(Exception::Arithmetic, "/ by zero"),
            Helper::ThrowCast => {
                t.throw(Exception::ClassCast, object(a).class().explain_failed_cast(class(b)))
            }
            Helper::ThrowInterface => return link::require_implements(t, object(a).class(), class(b)),
            Helper::ThrowArrayStore => t.throw(Exception::ArrayStore, object(a).class()),
            _ => unreachable!("{helper:?} does more than throw"),
        }
    })
}
