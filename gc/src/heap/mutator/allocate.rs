//! Allocation in the thread's current area: a bump of a pointer, and the slow paths behind it.

use std::ops::Range;
use std::ptr;
use std::sync::atomic::Ordering::Release;
use std::sync::atomic::compiler_fence;

use trestle_barriers::layout::CAR_SIZE;
use trestle_barriers::object::{ARRAY_LENGTH_OFFSET, COLOUR_OFFSET};
use trestle_barriers::{Colour, Ref, RegionId, Tint, scope};

use super::Mutator;
use crate::heap::Placement;
use crate::object::{Handle, Layout};
use crate::packet::Packet;
use crate::{Shape, Tail};

/// How many bytes a thread asks for at a time outside the heap.
const RED_BUFFER_SIZE: usize = CAR_SIZE;

/// An area has no room for an object. For the heap, not even a full collection made enough.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct OutOfMemory {
    /// The area that is full.
    pub area: RegionId,
}

impl Mutator {
    /// A zeroed instance, if the cars at hand have room for it. Not a safepoint.
    #[inline]
    pub fn try_allocate(&self, shape: &Shape) -> Option<Ref> {
        let address = self.bump(shape, shape.size()).or_else(|| self.bump_elsewhere(shape, shape.size()))?;
        Some(self.stamp(address, shape))
    }

    /// A zeroed array, if the cars at hand have room for it. Not a safepoint.
    #[inline]
    pub fn try_allocate_array(&self, shape: &Shape, length: u32) -> Option<Ref> {
        let size = shape.array_size(length as usize);
        let address = self.bump(shape, size).or_else(|| self.bump_elsewhere(shape, size))?;
        set_length(address, length);
        Some(self.stamp(address, shape))
    }

    /// A zeroed instance. A safepoint.
    #[inline]
    pub fn allocate(&self, shape: &Shape) -> Result<Ref, OutOfMemory> {
        self.try_allocate(shape).map_or_else(|| self.allocate_slow(shape, shape.size(), 0), Ok)
    }

    /// A zeroed array. A safepoint.
    #[inline]
    pub fn allocate_array(&self, shape: &Shape, length: u32) -> Result<Ref, OutOfMemory> {
        let slow = || self.allocate_slow(shape, shape.array_size(length as usize), length);
        self.try_allocate_array(shape, length).map_or_else(slow, Ok)
    }

    /// A zeroed instance of a shape [with a tail](Shape::with_tail). A safepoint.
    pub fn allocate_with_tail(&self, shape: &Shape, tail: Tail) -> Result<Ref, OutOfMemory> {
        self.allocate_slow(shape, shape.size_with(|| tail.as_length()), tail.as_length())
    }

    /// The area that the thread allocates in.
    #[inline]
    pub fn area(&self) -> RegionId {
        self.area.get()
    }

    /// The bytes that the thread has allocated in all areas. Others may ask only while they hold it.
    pub fn allocated_bytes(&self) -> usize {
        let buffers = [&self.lane.buffer, &self.overflow.buffer, &self.parked, &self.plan_buffer];
        buffers.iter().map(|buffer| buffer.allocated()).sum::<isize>() as usize
    }

    /// Makes the thread allocate in `area`, and returns the one before. Not a safepoint.
    #[inline]
    pub fn switch_area(&self, area: RegionId) -> RegionId {
        let old = self.area.get();
        if old != area {
            self.release_buffer();
            if old == RegionId::HEAP || area == RegionId::HEAP {
                self.lane.buffer.swap(&self.parked);
            }
            self.area.set(area);
            self.refresh_allocation();
        }
        old
    }

    /// Outside the heap, gives the area back what this thread has taken from it and not used.
    #[inline]
    pub fn release_buffer(&self) {
        let area = self.area.get();
        if area != RegionId::HEAP {
            let unused = self.lane.buffer.take();
            self.quotas.credit(area, unused.len() as isize);
            match unused {
                unused if unused.is_empty() => {}
                unused if area == RegionId::IMMORTAL => self.heap.immortal.give_back(unused),
                unused => scope::get(area).give_back(unused),
            }
        }
    }

    /// Brings what the fast path reads in line with the area and the collector's orders.
    #[inline]
    pub(super) fn refresh_allocation(&self) {
        let in_heap = self.area.get() == RegionId::HEAP;
        let tint = if in_heap { self.orders.get().tint } else { Tint::old(Colour::Red) };
        self.header.set(u64::from(tint.bits()) << (8 * COLOUR_OFFSET));
        self.lane.buffer.admit_kept(in_heap && !self.is_marking());
    }

    #[inline]
    fn bump(&self, shape: &Shape, size: usize) -> Option<usize> {
        let buffer = &self.lane.buffer;
        if self.layout != Layout::Direct || (shape.is_kept() && buffer.kept_limit.get() == 0) {
            None
        } else {
            buffer.bump(size)
        }
    }

    #[inline(never)]
    fn bump_elsewhere(&self, shape: &Shape, size: usize) -> Option<usize> {
        let is_plain = self.area.get() == RegionId::HEAP && self.layout == Layout::Direct && !shape.is_kept();
        (is_plain && size <= CAR_SIZE / 2).then(|| self.place_at_hand(size))?
    }

    #[inline]
    fn stamp(&self, address: usize, shape: &Shape) -> Ref {
        // SAFETY: the memory is this thread's, and has room for a header.
        unsafe { ptr::write(address as *mut u64, self.header.get() | u64::from(shape.id())) };
        compiler_fence(Release);
        Ref::from_address(address)
    }

    #[cold]
    fn allocate_slow(&self, shape: &Shape, size: usize, length: u32) -> Result<Ref, OutOfMemory> {
        let area = self.area.get();
        let overhead = self.layout.overhead();
        let placed = match area {
            RegionId::HEAP => self.heap.plan.place(self, size),
            _ => self
                .place_outside_heap(size + overhead)
                .map(|at| Placement { address: at, body: at + overhead }),
        };
        let Placement { address, body } = placed.ok_or(OutOfMemory { area })?;
        if shape.has_length() {
            set_length(body, length);
        }
        let object = self.stamp(address, shape);
        if self.layout == Layout::Handles {
            // SAFETY: room for a handle was made above.
            unsafe { Handle::of(object) }.set_body(body);
        }
        // The marker visits neither black objects nor red ones, and so would miss the keeper.
        if area != RegionId::HEAP && shape.is_kept() {
            self.heap.remembered.insert(shape.keeper_slot());
        }
        self.keep_alive(shape.keeper());
        // A thread that is a handshake ahead of this one can make a class that is younger than its instance.
        if self.orders.get().turning && self.is_young(shape.keeper()) {
            self.heap.marking.carried.push(Packet::from_iter([shape.keeper()]));
        }
        Ok(object)
    }

    fn place_outside_heap(&self, size: usize) -> Option<usize> {
        let buffer = &self.lane.buffer;
        buffer.bump(size).or_else(|| {
            self.release_buffer();
            buffer.reset(self.take_from_area(size)?, false);
            buffer.bump(size)
        })
    }

    fn take_from_area(&self, size: usize) -> Option<Range<usize>> {
        let area = self.area.get();
        let preferred = size.max(RED_BUFFER_SIZE).min(self.quotas.allowance(area));
        let taken = match area {
            _ if preferred < size => None,
            RegionId::IMMORTAL => self.heap.immortal.take(size, preferred),
            _ => scope::get(area).take(size, preferred),
        };
        taken.inspect(|buffer| self.quotas.credit(area, -(buffer.len() as isize)))
    }
}

#[inline]
fn set_length(body: usize, length: u32) {
    // SAFETY: callers pass the body of an object with a length that this thread is making.
    unsafe { ptr::write((body + ARRAY_LENGTH_OFFSET) as *mut u32, length) };
}
