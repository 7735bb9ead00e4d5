//! What the VM must know of a compiled frame at each place where it can be stopped: which methods it stands
//! for, where its references are, and where an exception goes.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{Deopt, Source};
use crate::abi::Helper;
use crate::ids::Site;
use crate::kind::Kind;

/// The index of a [`Position`], counted from one.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct PositionId(NonZeroU32);

impl PositionId {
    /// Adds a position to a table.
    pub fn push(table: &mut Vec<Position>, position: Position) -> Self {
        table.push(position);
        Self(NonZeroU32::new(table.len() as u32).expect("the table is not empty"))
    }

    /// The position in its table.
    pub fn get(self, table: &[Position]) -> Position {
        table[self.0.get() as usize - 1]
    }
}

/// An instruction, and the call that its method was inlined at.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Position {
    pub site: Site,
    pub caller: Option<PositionId>,
}

/// A call of a helper.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub helper: Helper,
    pub argument_count: u8,
    /// The index of the first argument in [`Metadata::arguments`].
    pub first_argument: u32,
}

/// The stored form of a [`CallSite`].
#[derive(Clone, Debug)]
pub struct SiteRecord {
    /// The offset of the return address; for an access that may fault, of the byte after its first.
    pub offset: u32,
    pub position: Option<PositionId>,
    /// The part of [`Metadata::roots`] that lists this site's.
    pub roots: Range<u32>,
    /// What the site asks of the VM, if it is a slow path.
    pub request: Option<Request>,
    pub handler: Option<NonZeroU32>,
    pub deopt: Option<Box<Deopt>>,
}

/// The description of one compiled method's frames.
#[derive(Debug)]
pub struct Metadata {
    /// The offsets of the sites in ascending order, apart from them so that a search reads few cache lines.
    pub(crate) offsets: Box<[u32]>,
    pub(crate) sites: Box<[SiteRecord]>,
    pub(crate) positions: Box<[Position]>,
    /// Numbers of words in the save area.
    pub(crate) roots: Box<[u16]>,
    pub(crate) arguments: Box<[Source]>,
    /// How far below the frame pointer the save area begins.
    pub(crate) save_area: u32,
    /// How far below the frame pointer the stack pointer is.
    pub(crate) frame_size: u32,
}

impl Metadata {
    /// The site with this return address, as an offset in the code.
    pub fn site(&self, offset: usize) -> Option<CallSite<'_>> {
        let place = self.offsets.binary_search(&offset.try_into().ok()?).ok()?;
        Some(CallSite { metadata: self, record: &self.sites[place] })
    }

    /// A value of the save area as a word. `read` gives the contents of an address.
    pub(super) fn saved(
        &self,
        frame_pointer: usize,
        word: u16,
        kind: Kind,
        read: impl Fn(usize) -> u64,
    ) -> u64 {
        match (read(self.saved_at(frame_pointer, word)), kind) {
            (bits, Kind::Int) => bits as i32 as u64,
            (bits, Kind::Float) => (bits as u32).into(),
            (bits, _) => bits,
        }
    }

    /// The address of a word of the save area.
    fn saved_at(&self, frame_pointer: usize, word: u16) -> usize {
        frame_pointer - self.save_area as usize + usize::from(word) * size_of::<u64>()
    }
}

/// A place where a compiled frame waits for a call to return.
#[derive(Clone, Copy)]
pub struct CallSite<'a> {
    pub(super) metadata: &'a Metadata,
    record: &'a SiteRecord,
}

impl<'a> CallSite<'a> {
    /// The instructions that the frame is at, in the innermost inlined method first.
    pub fn frames(self) -> impl Iterator<Item = Site> + 'a {
        let position = |id: Option<PositionId>| id.map(|id| id.get(&self.metadata.positions));
        std::iter::successors(position(self.record.position), move |inner| position(inner.caller))
            .map(|at| at.site)
    }

    /// The addresses of the references that the frame will use again. Any of them may be null.
    pub fn roots(self, frame_pointer: usize) -> impl Iterator<Item = usize> + 'a {
        let words = &self.metadata.roots[self.record.roots.start as usize..self.record.roots.end as usize];
        words.iter().map(move |&word| self.metadata.saved_at(frame_pointer, word))
    }

    /// Where in the code an exception from the call goes, and the stack pointer that the handler needs.
    pub fn handler(self, frame_pointer: usize) -> Option<(usize, usize)> {
        Some((self.record.handler?.get() as usize, frame_pointer - self.metadata.frame_size as usize))
    }

    /// The helper that a slow path asks for, with its arguments. `read` gives the contents of an address.
    #[inline]
    pub fn request(self, frame_pointer: usize, read: impl Fn(usize) -> u64) -> Option<(Helper, [u64; 4])> {
        let request = self.record.request?;
        let sources =
            &self.metadata.arguments[request.first_argument as usize..][..request.argument_count.into()];
        let mut arguments = [0; 4];
        for (argument, &source) in arguments.iter_mut().zip(sources) {
            *argument = match source {
                Source::Constant(bits) => bits as u64,
                Source::Saved(word, kind) => self.metadata.saved(frame_pointer, word, kind, &read),
                Source::Object(_) => unreachable!("only deopts have virtual objects"),
            };
        }
        Some((request.helper, arguments))
    }

    /// How to hand the frame to the interpreter, if that is what the call does.
    pub fn deopt(self) -> Option<&'a Deopt> {
        self.record.deopt.as_deref()
    }

    #[deprecated = "use `deopt`"]
    #[doc(hidden)]
    pub fn exit(self) -> Option<&'a Deopt> {
        self.deopt()
    }
}
