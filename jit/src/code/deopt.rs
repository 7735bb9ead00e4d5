//! How to rebuild the interpreter's frames from a compiled one, at a place where compiled code gives up.

use trestle_barriers::Ref;
use trestle_classlib::bytecode::Slot;
use trestle_classlib::descriptor::Type;

use super::CallSite;
use crate::ids::{ClassId, Site};
use crate::kind::Kind;

/// Why compiled code leaves for the interpreter. The same bet is not made twice at one instruction.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Reason {
    /// A branch, a case or a receiver class that the profile had not seen.
    Path,
    /// A handler in a method that had caught nothing.
    Handler,
    /// A failed safety check, whose exception this frame may catch.
    Check,
    /// A new value in a field that seldom changes. The VM decides whether to bet on that one.
    Changed,
    /// An instruction that had not been linked.
    Link,
    /// A failed check that had been moved out of a loop.
    Loop,
    /// A loop that spends its time on instructions which have been linked since it was compiled.
    Stale,
    /// An exception that has been sent to the thread, and that this frame may catch.
    Sent,
}

/// Where the VM finds a value of a compiled frame.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Constant(i64),
    /// In this word of the save area.
    Saved(u16, Kind),
    /// It is this one of [`Deopt::objects`].
    Object(u16),
}

/// A value of a frame or of a field.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Restored {
    /// A word that needs no rooting: a primitive, or a constant.
    Bits(u64),
    /// A reference that only the compiled frame held.
    Reference(Ref),
    /// One of the objects that must first be made, by its index.
    Object(usize),
}

/// An object that the compiled code did without.
#[derive(Clone, Debug)]
pub struct ObjectPlan<V = Restored> {
    /// Its class.
    pub class: ClassId,
    /// Its length, if it is an array.
    pub length: Option<i32>,
    /// The offsets, types and values of the fields that may not be zero.
    pub fields: Vec<(i32, Type, V)>,
}

/// One frame for the interpreter.
#[derive(Clone, Debug)]
pub struct DeoptFrame {
    /// The innermost frame runs this instruction again; the others wait for it to return.
    pub site: Site,
    /// The object that the frame must unlock when it ends, or null.
    pub monitor: Restored,
    /// The live slots that may not be zero.
    pub slots: Vec<(Slot, Restored)>,
}

/// The description of one deopt.
#[derive(Clone, Debug)]
pub struct Deopt {
    /// Why it is taken.
    pub reason: Reason,
    /// Each frame's monitor, which has no slot, and then its slots; the outermost frame first.
    pub(crate) values: Box<[(Option<Slot>, Source)]>,
    pub(crate) objects: Box<[ObjectPlan<Source>]>,
}

impl Deopt {
    /// Reads the frames, outermost first, and the objects that they need. `read` gives the word at an address.
    pub fn restore(
        &self,
        site: CallSite<'_>,
        frame_pointer: usize,
        read: impl Fn(usize) -> u64,
    ) -> (Vec<DeoptFrame>, Vec<ObjectPlan>) {
        let restore = |source| match source {
            Source::Constant(bits) => Restored::Bits(bits as u64),
            Source::Object(index) => Restored::Object(index.into()),
            Source::Saved(word, kind) => match site.metadata.saved(frame_pointer, word, kind, &read) {
                address if kind == Kind::Ref => Restored::Reference(Ref::from_address(address as usize)),
                bits => Restored::Bits(bits),
            },
        };
        let frames = self.values.chunk_by(|_, next| next.0.is_some()).rev().zip(site.frames());
        let frames = frames.map(|(values, site)| DeoptFrame {
            site,
            monitor: restore(values[0].1),
            slots: values.iter().filter_map(|&(slot, source)| Some((slot?, restore(source)))).collect(),
        });
        let mut frames: Vec<_> = frames.collect();
        frames.reverse();
        let objects = self.objects.iter().map(|object| ObjectPlan {
            class: object.class,
            length: object.length,
            fields: object.fields.iter().map(|&(offset, ty, source)| (offset, ty, restore(source))).collect(),
        });
        (frames, objects.collect())
    }
}
