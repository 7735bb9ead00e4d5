//! What a `Throwable` remembers of the stack that it was made on.
//!
//! A backtrace is a `long[]`: a word that says whether the newest frame was hidden, and then one word for
//! each frame. If some of the methods could be unloaded, it is instead an `Object[]` of that array and of
//! what keeps them loaded.

use std::ops::ControlFlow;

use smallvec::{SmallVec, smallvec};
use trestle_barriers::{Ref, RegionKind};
use trestle_classlib::descriptor::Type;

use super::walk;
use crate::class::{Class, Method};
use crate::exception::Result;
use crate::handle::Obj;
use crate::known;
use crate::known::throwable;
use crate::thread::{Frame, Thread};

/// The most frames that a stack trace has.
pub const MOST_FRAMES: usize = 1024;
/// In a frame's word the offset of the bytecode lies above the address of the method.
const BCI_SHIFT: u32 = 48;

/// Records the calling thread's stack in `throwable`, without the frames that are making it. If there is no
/// memory for that, it gets an empty trace. No Java code runs.
pub fn fill_in(t: &Thread, throwable: Obj) -> Result<()> {
    let mut words: SmallVec<[u64; 64]> = smallvec![0];
    let mut keepers: SmallVec<[Ref; 8]> = SmallVec::new();
    let mut own_frames: &[&str] = &["fillInStackTrace", "<init>"];
    walk(t, |Frame { method, bci }| {
        let own = own_frames
            .iter()
            .position(|&name| method.name() == name && throwable.is_instance_of(method.class()));
        own_frames = &own_frames[own.unwrap_or(own_frames.len())..];
        if own.is_some() {
            return ControlFlow::Continue(());
        }
        if method.is_hidden() {
            words[0] |= u64::from(words.len() == 1);
            return ControlFlow::Continue(());
        }
        words.push(std::ptr::from_ref(method).expose_provenance() as u64 | u64::from(bci) << BCI_SHIFT);
        if !method.class().is_permanent && !keepers.contains(&method.class().keeper()) {
            keepers.push(method.class().keeper());
        }
        if words.len() > MOST_FRAMES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });

    // An older throwable could not hold what the current scope makes.
    let area = Some(t.mutator.area()).filter(|area| area.kind() != RegionKind::Scope);
    let backtrace = t.in_area(area.unwrap_or(throwable.raw().region()), || store(t, &words, &keepers))?;
    throwable::BACKTRACE.set(t, throwable, backtrace)?;
    throwable::DEPTH.set(t, throwable, backtrace.map_or(0, |_| words.len() as i32 - 1));
    Ok(())
}

fn store<'t>(t: &'t Thread, words: &[u64], keepers: &[Ref]) -> Result<Option<Obj<'t>>> {
    let allocate = |class: &Class, length: usize| {
        // SAFETY: it has just been allocated.
        unsafe { t.root(t.mutator.allocate_array(&class.hub().shape, length as u32).ok()?) }
    };
    let Some(frames) = allocate(Class::primitive_array(Type::Long), words.len()) else { return Ok(None) };
    frames.copy_from(t, 0, words);
    if keepers.is_empty() {
        return Ok(Some(frames));
    }
    let Some(holder) = allocate(known::object_array::CLASS.get(t), 1 + keepers.len()) else {
        return Ok(None);
    };
    let contents = std::iter::once(frames.raw()).chain(keepers.iter().copied());
    (0..).zip(contents).try_for_each(|(index, kept)| holder.write_element(t, index, kept))?;
    Ok(Some(holder))
}

/// A backtrace, read back. Its methods stay loaded until the current root scope ends.
#[derive(Default)]
pub struct Backtrace<'t> {
    /// The frames, newest first.
    pub frames: Vec<Frame<'t>>,
    /// Whether a newer one than the first was hidden.
    pub top_was_hidden: bool,
}

impl<'t> Backtrace<'t> {
    /// That of a throwable.
    pub fn of(t: &'t Thread, throwable: Obj) -> Result<Self> {
        let words = match throwable::BACKTRACE.get(t, throwable) {
            Some(holder) if holder.hub().element_type() == Type::Reference => holder.object_at(t, 0)?,
            other => other,
        };
        let words = words.map(|words| words.to_vec::<u64>(t)).unwrap_or_default();
        let Some((&hidden, frames)) = words.split_first() else { return Ok(Backtrace::default()) };
        let frame = |&word: &u64| {
            let method = std::ptr::with_exposed_provenance::<Method>(word as usize & ((1 << BCI_SHIFT) - 1));
            // SAFETY: only `fill_in` writes the field, and the backtrace that is rooted above keeps the method.
            Frame { method: unsafe { &*method }, bci: (word >> BCI_SHIFT) as u16 }
        };
        Ok(Backtrace { frames: frames.iter().map(frame).collect(), top_was_hidden: hidden != 0 })
    }
}
