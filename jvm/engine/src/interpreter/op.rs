//! One instruction as the machine runs it: 16 bytes, shared by all threads.
//!
//! An op that needs linking starts as [`Opcode::Slow`] and is *quickened* after its first run. The
//! data is written before the opcode, and threads that race write the same, so a reader never sees a mix.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use trestle_classlib::bytecode::Slot;

use super::dispatch::Opcode;

/// An opcode and its operands, whose meanings the table in [`super::dispatch`] gives.
#[repr(C)]
pub struct Op {
    /// The opcode in the low byte, and above it operand `c`: a slot, a byte offset or a jump.
    head: AtomicU32,
    /// The destination, or else the value that is stored, tested or returned.
    pub a: Slot,
    /// The first source.
    pub b: Slot,
    /// A constant, an address, or the two counts of a branch.
    data: AtomicU64,
}

const fn head(opcode: Opcode, c: i32) -> u32 {
    (c << 8) as u32 | opcode as u32
}

impl Op {
    /// The most that operand `c` can hold.
    pub const LARGEST_NUMBER: usize = (1 << 23) - 1;

    pub const fn new(opcode: Opcode, a: Slot, b: Slot, c: i32, data: u64) -> Op {
        Op { head: AtomicU32::new(head(opcode, c)), a, b, data: AtomicU64::new(data) }
    }

    #[inline(always)]
    pub fn opcode(&self) -> Opcode {
        // SAFETY: the low byte is only ever written from an `Opcode`.
        unsafe { std::mem::transmute(self.head.load(Acquire) as u8) }
    }

    /// Operand `c` as a number.
    #[inline(always)]
    pub fn number(&self) -> isize {
        (self.head.load(Relaxed) as i32 >> 8) as isize
    }

    /// Operand `c` as a slot.
    #[inline(always)]
    pub fn c(&self) -> Slot {
        Slot((self.head.load(Relaxed) >> 8) as u16)
    }

    #[inline(always)]
    pub fn data(&self) -> u64 {
        self.data.load(Relaxed)
    }

    /// Replaces the opcode of an op that no other thread can see yet.
    pub fn fuse(&mut self, opcode: Opcode) {
        *self.head.get_mut() = head(opcode, self.number() as i32);
    }

    pub fn quicken(&self, opcode: Opcode, c: usize, data: u64) {
        self.data.store(data, Relaxed);
        self.head.store(head(opcode, c as i32), Release);
    }

    /// Quickens an op whose data is owned, unless another thread got there first.
    pub fn quicken_once(&self, opcode: Opcode, c: usize, data: u64) -> bool {
        let won = self.data.compare_exchange(0, data, AcqRel, Relaxed).is_ok();
        self.head.store(head(opcode, c as i32), Release);
        won
    }

    /// Counts one way of a branch. Threads that race lose counts.
    #[inline(always)]
    pub fn count_branch(&self, taken: bool) {
        self.data.store(self.data().wrapping_add(if taken { 1 << 32 } else { 1 }), Relaxed);
    }

    /// How often the branch was taken, and how often not.
    pub fn branch_counts(&self) -> (u32, u32) {
        let counts = self.data();
        ((counts >> 32) as u32, counts as u32)
    }
}
