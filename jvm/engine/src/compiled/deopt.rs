//! Hands a compiled frame to the interpreter, when its code comes to a path that it was compiled without.

use trestle_barriers::Ref;
use trestle_jit::code::{DeoptFrame, ObjectPlan, Restored};
use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Order;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::frames::Frame;
use super::layout::{class_of, method_of};
use super::policy;
use crate::interpreter::{self, Resumed};

/// Finishes the method of the frame that has called for this, and gives its result.
///
/// # Safety
/// Compiled code has called for a deopt.
pub unsafe fn run(t: &Thread) -> Result<Word> {
    // SAFETY: the caller's promise.
    let frame = unsafe { Frame::calling(t) };
    let (reason, frames, plans) = frame.restore().expect("the call is a deopt");
    // SAFETY: the code that is being left retains the methods in it.
    let method = |frame: &DeoptFrame| unsafe { method_of(frame.site.method) };
    let newest = &frames[frames.len() - 1];
    policy::deoptimised(t, &frame.code.owner, (method(newest), newest.site.insn), reason);

    // Nothing may stay rooted here while the interpreter runs, which may be for ever.
    // SAFETY: the caller's promise.
    let made = t.scope(|t| unsafe { make_objects(t, &frames, &plans) });
    let objects = made.as_deref().unwrap_or_default();
    let slots: Vec<Vec<Word>> = frames.iter().map(|frame| slots_of(method(frame), frame, objects)).collect();
    let resumed = frames.iter().zip(&slots).map(|(frame, slots)| Resumed {
        method: method(frame),
        insn: frame.site.insn,
        slots,
        // SAFETY: no safepoint comes before the interpreter's frame holds it.
        monitor: unsafe { Obj::held_elsewhere(word(frame.monitor, objects).reference()) },
    });
    let resumed: Vec<_> = resumed.collect();
    match made {
        Ok(_) => interpreter::resume(t, &resumed),
        // The compiler has removed no object that the handlers of this error read.
        Err(thrown) => interpreter::resume_to_throw(t, &resumed, thrown),
    }
}

/// An object that could not be made is null.
fn word(value: Restored, objects: &[Ref]) -> Word {
    match value {
        Restored::Bits(bits) => Word(bits),
        Restored::Reference(reference) => reference.into_word(),
        Restored::Object(index) => objects.get(index).map_or(Word::ZERO, |object| object.into_word()),
    }
}

fn slots_of(method: &Method, frame: &DeoptFrame, objects: &[Ref]) -> Vec<Word> {
    let body = interpreter::body(method).expect("the method has been compiled");
    let mut slots = vec![Word::ZERO; body.slots.into()];
    frame.slots.iter().for_each(|&(slot, value)| slots[slot.index()] = word(value, objects));
    slots
}

/// Allocates the objects that escape analysis has removed.
///
/// # Safety
/// The frames and plans have just been restored from a frame that is on the stack.
unsafe fn make_objects(t: &Thread, frames: &[DeoptFrame], plans: &[ObjectPlan]) -> Result<Vec<Ref>> {
    let in_frames =
        frames.iter().flat_map(|frame| frame.slots.iter().map(|slot| slot.1).chain([frame.monitor]));
    for value in in_frames.chain(plans.iter().flat_map(|plan| plan.fields.iter().map(|field| field.2))) {
        if let Restored::Reference(reference) = value {
            // SAFETY: the caller's promise.
            unsafe { t.root(reference) };
        }
    }
    let make = |plan: &ObjectPlan| match plan.length {
        // SAFETY: the caller's promise.
        Some(length) => t.new_array(unsafe { class_of(plan.class) }, length),
        // SAFETY: the caller's promise.
        None => t.new_object(unsafe { class_of(plan.class) }),
    };
    let objects: Vec<Obj> = plans.iter().map(make).collect::<Result<_>>()?;
    let references: Vec<Ref> = objects.iter().map(|object| object.raw()).collect();
    for (object, plan) in objects.iter().zip(plans) {
        for &(offset, ty, value) in &plan.fields {
            // SAFETY: a plan lists fields of its class, and the values are rooted.
            unsafe { object.write(t, offset as usize, ty, word(value, &references), Order::Plain) }?;
        }
    }
    Ok(references)
}
