//! What compiled code needs to do a [`Mutator`]'s fast paths itself. Offsets are from the mutator's address.
//!
//! **Poll.** The word at [`POLL_OFFSET`] is [`Mutator::stack_limit`], with high bits set while a poll is
//! wanted. Load it atomically. If the stack pointer is not above it, unsigned, call [`Mutator::poll`] and
//! check for overflow.
//!
//! **Allocation.** [`Heap::inline_buffer`](crate::Heap::inline_buffer) names a cursor and a limit. If
//! `cursor + size` exceeds the limit, call [`Mutator::allocate`] or [`Mutator::allocate_array`]. Otherwise
//! advance the cursor; the object is at its old value, already zeroed. Store the header, which is
//! [`Shape::id`](crate::Shape::id) or-ed with the `u64` at [`HEADER_OFFSET`], and an array's length. No
//! poll may come between these steps. A new object may be black, so stores into it need their barrier.
//!
//! **Stores.** The barrier's state is at [`BARRIER_OFFSET`], and its slow path is
//! [`Mutator::store_ref_slow`]. That call can be skipped if holder and value are both in the heap and the
//! value's colour differs from the byte at [`WHITE_OFFSET`], which is the common case while marking.
//!
//! **Handles.** If [`Heap::uses_handles`](crate::Heap::uses_handles), the header is still at the reference,
//! but the offsets of fields, lengths and elements count from the pointer at [`BODY_OFFSET`] in the object.
//! That pointer is good for one load. Every write has to go through the [`Mutator`].

use std::mem::offset_of;

use super::Mutator;
use super::lane::{Buffer, Lane};
use crate::Shape;
use crate::object::Handle;

/// Where the word is that limits the stack and asks for a poll.
pub const POLL_OFFSET: usize = offset_of!(Mutator, status);
/// Where the header of a new object is, less its shape.
pub const HEADER_OFFSET: usize = offset_of!(Mutator, header);
/// Where the thread's [`ThreadBarrier`](trestle_barriers::ThreadBarrier) is.
pub const BARRIER_OFFSET: usize = offset_of!(Mutator, barrier);
/// Where the colour is that must be shaded. While the thread is not marking, no object has this value.
pub const WHITE_OFFSET: usize = offset_of!(Mutator, white);
/// Where a handle keeps the address that its object's offsets count from.
pub const BODY_OFFSET: usize = Handle::BODY_OFFSET;

/// Where the two ends of a bump buffer are.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct InlineBuffer {
    /// The offset of the address of the next object.
    pub cursor: usize,
    /// The offset of the address that no object may extend past.
    pub limit: usize,
}

impl InlineBuffer {
    pub(crate) fn new(shape: &Shape) -> Self {
        let buffer = offset_of!(Mutator, lane) + offset_of!(Lane, buffer);
        let kept = shape.is_kept();
        let limit = if kept { offset_of!(Buffer, kept_limit) } else { offset_of!(Buffer, limit) };
        Self { cursor: buffer + offset_of!(Buffer, cursor), limit: buffer + limit }
    }
}
