//! Hands a compiled frame to the interpreter, when its code comes to a path that it was compiled without.

use trestle_barriers::Ref;
use trestle_jit::code::{ExitFrame, ObjectPlan, Restored};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Order;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::frames::{self, Frame};
use super::layout::{class_of, method_of};
use super::policy;
use crate::interpreter::{self, Resumed};

/// Finishes the method of the frame that has called for this, and gives its result.
pub fn run(t: &Thread) -> Result<Word> {
    let frame = Frame::calling(t);
    let exit = frame.site().exit().expect("the call is an exit");
    let (frames, plans) = exit.restore(frame.site(), frame.pointer, |address| frames::read(address) as u64);
    policy::exited(t, &frame.code.owner, frames[frames.len() - 1].site, exit.reason);

    // Nothing may stay rooted here while the interpreter runs, which may be for ever.
    let made = t.scope(|t| make_objects(t, &frames, &plans));
    let objects = made.as_deref().unwrap_or_default();
    let slots: Vec<Vec<Word>> = frames.iter().map(|frame| slots_of(frame, objects)).collect();
    let resumed = frames.iter().zip(&slots).map(|(frame, slots)| Resumed {
        method: method_of(frame.site.method),
        insn: frame.site.insn,
        slots,
        monitor: word(frame.monitor, objects).reference(),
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

fn slots_of(frame: &ExitFrame, objects: &[Ref]) -> Vec<Word> {
    let body = interpreter::body(method_of(frame.site.method)).expect("the method has been compiled");
    let mut slots = vec![Word::ZERO; body.slots.into()];
    frame.slots.iter().for_each(|&(slot, value)| slots[slot.index()] = word(value, objects));
    slots
}

/// Allocates the objects that escape analysis has removed.
fn make_objects(t: &Thread, frames: &[ExitFrame], plans: &[ObjectPlan]) -> Result<Vec<Ref>> {
    let in_frames =
        frames.iter().flat_map(|frame| frame.slots.iter().map(|slot| slot.1).chain([frame.monitor]));
    for value in in_frames.chain(plans.iter().flat_map(|plan| plan.fields.iter().map(|field| field.2))) {
        if let Restored::Reference(reference) = value {
            t.root(reference);
        }
    }
    let make = |plan: &ObjectPlan| match plan.length {
        Some(length) => t.new_array(class_of(plan.class), length),
        None => t.new_object(class_of(plan.class)),
    };
    let objects: Vec<Obj> = plans.iter().map(make).collect::<Result<_>>()?;
    let references: Vec<Ref> = objects.iter().map(|object| object.raw()).collect();
    for (object, plan) in objects.iter().zip(plans) {
        for &(offset, ty, value) in &plan.fields {
            object.write(t, offset as usize, ty, word(value, &references), Order::Plain)?;
        }
    }
    Ok(references)
}
