//! A scope's memory: one mapping, from which threads take buffers by bumping a pointer.
//!
//! Emptying only moves the pointer back. Memory is zeroed as it is handed out again, just before it is used,
//! so leaving a scope takes constant time and allocation takes time linear in its size.

use std::ops::Range;
use std::os::fd::BorrowedFd;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::{io, ptr};

use trestle_os::machine::physical_memory;

use crate::layout::{CAR_SIZE, REGION_SIZE};
use crate::object::ALIGNMENT;
use crate::{PiMutex, RegionId};
use trestle_os::memory::{Access, Mapping};

/// The first buffer taken from an empty scope. Later ones grow with its use, so short visits zero little.
const FIRST_BUFFER: usize = 1 << 10;
const BUFFER_GROWTH: usize = 3;
/// A buffer takes at most this fraction of what is left, so that threads sharing a scope can fill it.
const FAIR_SHARE: usize = 16;

/// How large a scope is, in bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Size {
    /// What is backed from the start, and stays backed.
    pub initial: usize,
    /// What the scope can grow to, car by car.
    pub maximum: usize,
}

/// Where a scope's memory comes from.
#[derive(Clone, Copy, Debug)]
pub enum Backing<'a> {
    /// Ordinary memory.
    Anonymous,
    /// Part of a file or device.
    File {
        /// The open file.
        file: BorrowedFd<'a>,
        /// Where in it the scope starts, at a page boundary.
        offset: i64,
        /// Where to map it, if not in the scope's own slot. Objects belong to the region of their address.
        address: Option<usize>,
    },
}

/// A scope's memory. Sizes are in bytes from its start.
pub struct Space {
    mapping: PiMutex<Option<Mapping>>,
    base: AtomicUsize,
    top: AtomicUsize,
    initial: AtomicUsize,
    maximum: AtomicUsize,
    /// What the mapping has committed, for reading without its lock.
    committed: AtomicUsize,
    /// What emptying leaves backed.
    retained: AtomicUsize,
    /// Memory from here on is zero already.
    dirty: AtomicUsize,
    /// The most that was in use at any emptying.
    peak: AtomicUsize,
    emptyings: AtomicU64,
}

impl Space {
    pub(super) const fn unmapped() -> Self {
        Self {
            mapping: PiMutex::new(None),
            base: AtomicUsize::new(0),
            top: AtomicUsize::new(0),
            initial: AtomicUsize::new(0),
            maximum: AtomicUsize::new(0),
            committed: AtomicUsize::new(0),
            retained: AtomicUsize::new(0),
            dirty: AtomicUsize::new(0),
            peak: AtomicUsize::new(0),
            emptyings: AtomicU64::new(0),
        }
    }

    pub(super) fn map(&self, region: RegionId, size: Size, backing: Backing<'_>) -> io::Result<()> {
        let refuse = |reason| Err(io::Error::new(io::ErrorKind::OutOfMemory, reason));
        if size.maximum > REGION_SIZE {
            return refuse("a scope holds at most 16 GiB");
        }
        let initial = size.initial.min(size.maximum);
        let (mapping, retained, dirty) = match backing {
            Backing::Anonymous if initial > physical_memory() => return refuse("the machine has too little"),
            Backing::Anonymous => {
                let mapping = Mapping::reserve(
                    Some(region.base()),
                    size.maximum.next_multiple_of(CAR_SIZE),
                    Access::None,
                )?;
                mapping.prefault(region.base()..region.base() + initial)?;
                (mapping, initial.next_multiple_of(CAR_SIZE), 0)
            }
            Backing::File { file, offset, address } => {
                let mapping = Mapping::of_file(address.unwrap_or(region.base()), size.maximum, file, offset)?;
                (mapping, size.maximum, size.maximum)
            }
        };
        self.base.store(mapping.range().start, Relaxed);
        self.initial.store(initial, Relaxed);
        self.maximum.store(size.maximum, Relaxed);
        self.committed.store(mapping.committed(), Relaxed);
        self.retained.store(retained, Relaxed);
        self.dirty.store(dirty, Relaxed);
        self.peak.store(0, Relaxed);
        *self.mapping.lock() = Some(mapping);
        Ok(())
    }

    pub(super) fn unmap(&self) {
        self.maximum.store(0, Relaxed);
        *self.mapping.lock() = None;
    }

    /// Takes a zeroed buffer of at least `minimum` bytes, and of no more than `preferred` unless the minimum
    /// is. Both are multiples of the object alignment. The caller is using the scope.
    pub fn take(&self, minimum: usize, preferred: usize) -> Option<Range<usize>> {
        let mut length = 0;
        let bump = |top: usize| {
            let left = self.maximum() - top;
            let share = left / FAIR_SHARE / ALIGNMENT * ALIGNMENT;
            length = preferred.min((top * BUFFER_GROWTH).max(FIRST_BUFFER)).min(share).max(minimum);
            (length <= left && self.commit(top + length)).then(|| top + length)
        };
        let offset = self.top.fetch_update(Relaxed, Relaxed, bump).ok()?;
        let start = self.base.load(Relaxed) + offset;
        let dirty = self.dirty.load(Relaxed).saturating_sub(offset).min(length);
        // SAFETY: the buffer is within the mapping, which stays while the scope is in use, and is ours alone.
        unsafe { ptr::write_bytes(start as *mut u8, 0, dirty) };
        Some(start..start + length)
    }

    /// Makes the first `bytes` usable, and says whether the system allows that.
    #[inline]
    fn commit(&self, bytes: usize) -> bool {
        let commit = |mapping: &Mapping| {
            mapping.commit(bytes).map(|()| self.committed.store(mapping.committed(), Release))
        };
        bytes <= self.committed.load(Acquire)
            || self.mapping.lock().as_ref().is_some_and(|it| commit(it).is_ok())
    }

    /// Returns the untouched tail of a buffer. It is lost until emptying if another was taken since.
    pub fn give_back(&self, tail: Range<usize>) {
        if !tail.is_empty() {
            let base = self.base.load(Relaxed);
            let _ = self.top.compare_exchange(tail.end - base, tail.start - base, Relaxed, Relaxed);
        }
    }

    /// The addresses that have been handed out. They hold objects, with zero words between some.
    pub fn used(&self) -> Range<usize> {
        let base = self.base.load(Relaxed);
        base..base + self.consumed()
    }

    /// How much has been handed out.
    #[inline]
    pub fn consumed(&self) -> usize {
        self.top.load(Relaxed)
    }

    /// The scope's size now: the initial one, or as many cars as it has grown to.
    pub fn size(&self) -> usize {
        let (initial, consumed) = (self.initial.load(Relaxed), self.consumed());
        if consumed <= initial { initial } else { consumed.next_multiple_of(CAR_SIZE).min(self.maximum()) }
    }

    /// The most that the scope can hold.
    pub fn maximum(&self) -> usize {
        self.maximum.load(Relaxed)
    }

    /// The most that the scope has held.
    pub fn peak(&self) -> usize {
        self.peak.load(Relaxed).max(self.consumed())
    }

    /// How often objects at these addresses have been forgotten, in this scope or in earlier ones of its region.
    #[inline]
    pub fn emptyings(&self) -> u64 {
        self.emptyings.load(Relaxed)
    }

    /// Forgets every object, and returns the cars that the scope has grown by. Nobody is using it.
    pub(super) fn reset(&self) {
        let (top, retained) = (self.consumed(), self.retained.load(Relaxed));
        let mut dirty = self.dirty.load(Relaxed).max(top);
        if dirty > retained
            && let Some(mapping) = &*self.mapping.lock()
        {
            let base = mapping.range().start;
            // SAFETY: nobody is using the scope.
            if unsafe { mapping.discard(base + retained..base + dirty.next_multiple_of(CAR_SIZE)) }.is_ok() {
                dirty = retained;
            }
        }
        self.peak.store(self.peak(), Relaxed);
        self.dirty.store(dirty, Relaxed);
        self.emptyings.store(self.emptyings() + 1, Relaxed);
        self.top.store(0, Relaxed);
    }
}
