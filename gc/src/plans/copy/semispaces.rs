//! The two semispaces between which the bodies behind handles are copied.
//!
//! Readers take no care, since the old body stays intact until every thread has passed a
//! handshake. Writers must not be lost, so while bodies move a writer locks the handle's stripe. The
//! collector copies one slice at a time under the same lock, and a write to a half-copied body is made to
//! both copies.
//!
//! Native code can [pin](Semispaces::pin) a body. The collector waits for that one when it comes to it.
//!
//! Once, at the start of a mission, the survivors may be *settled* in static memory instead. No cycle empties
//! that, and the semispaces give up as much room between them.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::{array, io, ptr};

use memmap2::{MmapOptions, MmapRaw};
use trestle_barriers::layout::PAGE_SIZE;
use trestle_barriers::object::FIELDS_OFFSET;
use trestle_barriers::{Access, Mapping, PiGuard, PiMutex};
use trestle_os::arch::HUGE_PAGE_SIZE;

use crate::object::{HANDLE_SIZE, Handle};
use crate::space::zero;
use crate::sync::Backoff;

/// The most bytes that are copied or zeroed at a time, and so the most that a writer waits for.
const SLICE: usize = 16 << 10;
const STRIPES: usize = 256;

/// An object whose copy is under way.
struct Moving {
    handle: usize,
    new_body: usize,
}

/// What is going on with the bodies of the handles that share a lock.
#[derive(Default)]
struct Stripe {
    moving: Option<Moving>,
    /// The address of a handle for each time that it is pinned.
    pinned: Vec<usize>,
}

/// The semispaces. The one that is not being filled is all zeroes, except while it is being evacuated.
pub(super) struct Semispaces {
    spaces: [Mapping; 2],
    /// The bytes that each can hold.
    size: usize,
    /// The index of the one being filled, and how many of its bytes are handed out. Changed under `lock`.
    current: AtomicUsize,
    filled: AtomicUsize,
    /// The most that a space has been filled to since memory was last returned.
    extent: AtomicUsize,
    lock: PiMutex<()>,
    stripes: [PiMutex<Stripe>; STRIPES],
    settling_wanted: AtomicBool,
    /// Set under `lock`.
    static_memory: OnceLock<MmapRaw>,
}

/// The collector's hold on the semispace that it is emptying.
pub(super) struct Evacuation<'a> {
    spaces: &'a Semispaces,
    from: Range<usize>,
    /// What is left of the room that was set aside for survivors.
    to: Range<usize>,
}

impl Semispaces {
    /// Reserves two spaces of `size` bytes each.
    pub(super) fn new(size: usize) -> io::Result<Self> {
        let map = || -> io::Result<Mapping> {
            // The spare page keeps an empty body at the very end from seeming to be in the other space.
            let space = Mapping::reserve(None, size + PAGE_SIZE, Access::None)?;
            space.prefer_huge_pages();
            Ok(space)
        };
        Ok(Self {
            spaces: [map()?, map()?],
            size,
            current: AtomicUsize::new(0),
            filled: AtomicUsize::new(0),
            extent: AtomicUsize::new(0),
            lock: PiMutex::new(()),
            stripes: array::from_fn(|_| PiMutex::default()),
            settling_wanted: AtomicBool::new(false),
            static_memory: OnceLock::new(),
        })
    }

    fn start(&self) -> usize {
        self.spaces[self.current.load(Acquire)].range().start
    }

    /// The bytes that a space may be filled to.
    fn capacity(&self) -> usize {
        self.size - self.static_memory.get().map_or(0, |memory| memory.len() / 2 / PAGE_SIZE * PAGE_SIZE)
    }

    /// Whether `address`, which is that of a body or of part of one, is in static memory.
    #[inline]
    pub(super) fn is_static(&self, address: usize) -> bool {
        let offset = |memory: &MmapRaw| (address + FIELDS_OFFSET).wrapping_sub(memory.as_ptr() as usize);
        self.static_memory.get().is_some_and(|memory| offset(memory) < memory.len())
    }

    /// Asks the next cycle to settle its survivors.
    pub(super) fn ask_to_settle(&self) {
        self.settling_wanted.store(true, Release);
    }

    /// Whether the cycle that is starting is to settle its survivors.
    pub(super) fn take_settling_request(&self) -> bool {
        self.settling_wanted.swap(false, Acquire) && self.static_memory.get().is_none()
    }

    /// The bytes of the current space that are handed out.
    pub(super) fn filled(&self) -> usize {
        self.filled.load(Relaxed)
    }

    /// The share of the current space that is handed out.
    pub(super) fn fullness(&self) -> f64 {
        self.filled() as f64 / self.capacity() as f64
    }

    /// Backs this share of each space now. If the system will not, it is backed when it is touched.
    pub(super) fn pre_touch(&self, share: f64) {
        for space in &self.spaces {
            let _ = space
                .prefault(space.range().start..space.range().start + (self.size as f64 * share) as usize);
        }
    }

    /// Returns to the system what is unused beyond this share of each space, calling `between` after each huge
    /// page. No evacuation is under way.
    pub(super) fn release_beyond(&self, share: f64, between: impl Fn()) {
        let keep = ((self.size as f64 * share) as usize).next_multiple_of(HUGE_PAGE_SIZE);
        for offset in (keep..self.extent.fetch_min(keep, Relaxed)).step_by(HUGE_PAGE_SIZE) {
            let lock = self.lock.lock();
            let is_unused = |space: &&Mapping| space.range().start != self.start() || offset >= self.filled();
            for space in self.spaces.iter().filter(is_unused) {
                let (start, bytes) = (space.range().start + offset, HUGE_PAGE_SIZE.min(self.size - offset));
                // SAFETY: what is unused is zeroes, and will be afterwards, whether this fails or not.
                let _ = unsafe { space.discard(start..start + bytes) };
            }
            drop(lock);
            between();
        }
    }

    /// Hands out `preferred` zeroed bytes, or as many as are left if those are at least `least`.
    pub(super) fn take(&self, least: usize, preferred: usize) -> Option<Range<usize>> {
        let _lock = self.lock.lock();
        let bytes = Some(preferred.min(self.capacity() - self.filled())).filter(|&bytes| bytes >= least)?;
        // The other space must be able to take all of this one.
        self.spaces.iter().try_for_each(|space| space.commit(self.filled() + bytes)).ok()?;
        let start = self.start() + self.filled.fetch_add(bytes, Relaxed);
        Some(start..start + bytes)
    }

    /// Turns to the other space, and sets room aside there for the survivors: `marked` bytes, and all that
    /// was handed out since the space was filled to `since`. If they are to `settle`, and the system has the
    /// memory, their room is static memory instead.
    pub(super) fn flip(&self, marked: usize, since: usize, settle: bool) -> Evacuation<'_> {
        let _lock = self.lock.lock();
        let from = self.start()..self.start() + self.filled();
        let reserve = from.len().min(marked + from.len() - since);
        self.extent.fetch_max(from.len(), Relaxed);
        self.current.fetch_xor(1, Release);
        let settled = settle.then(|| MmapOptions::new().len(reserve + PAGE_SIZE).map_anon().ok()).flatten();
        let settled =
            settled.map(|memory| self.static_memory.get_or_init(|| memory.into()).as_ptr() as usize);
        self.filled.store(if settled.is_some() { 0 } else { reserve }, Relaxed);
        let start = settled.unwrap_or(self.start());
        Evacuation { spaces: self, from, to: start..start + reserve }
    }

    fn stripe(&self, handle: &Handle) -> &PiMutex<Stripe> {
        &self.stripes[handle.address() / HANDLE_SIZE % STRIPES]
    }

    /// Lets `write` change `bytes` of the body, which may be on the move, at the address that it is given.
    ///
    /// # Safety
    /// The object is live and in the heap, and has those bytes.
    pub(super) unsafe fn write<R>(
        &self,
        handle: &Handle,
        bytes: Range<usize>,
        write: impl FnOnce(*mut u8) -> R,
    ) -> R {
        let at = |body: usize| (body + bytes.start) as *mut u8;
        if (self.start()..=self.start() + self.size).contains(&(handle.body() + FIELDS_OFFSET)) {
            return write(at(handle.body()));
        }
        let stripe = self.stripe(handle).lock();
        let result = write(at(handle.body()));
        if let Some(moving) = stripe.moving.as_ref().filter(|moving| moving.handle == handle.address()) {
            // SAFETY: the new body is as long as the old, and the stripe keeps the collector out of both.
            unsafe { ptr::copy_nonoverlapping(at(handle.body()), at(moving.new_body), bytes.len()) };
        }
        result
    }

    /// Keeps the body where it is until [`unpin`](Self::unpin). It refuses if it is the body's turn to move, unless
    /// that is being put off already.
    pub(super) fn pin(&self, handle: &Handle) -> bool {
        let mut stripe = self.stripe(handle).lock();
        let is_due = stripe.moving.as_ref().is_some_and(|moving| moving.handle == handle.address());
        let is_granted = !is_due || stripe.pinned.contains(&handle.address());
        stripe.pinned.extend(is_granted.then(|| handle.address()));
        is_granted
    }

    pub(super) fn unpin(&self, handle: &Handle) {
        let pinned = &mut self.stripe(handle).lock().pinned;
        pinned.iter().position(|&it| it == handle.address()).map(|place| pinned.swap_remove(place));
    }

    /// Locks the stripe of a body that is about to move, once it is not pinned.
    fn lock_unpinned(&self, handle: &Handle, new_body: usize) -> PiGuard<'_, Stripe> {
        let mut backoff = None;
        loop {
            let mut stripe = self.stripe(handle).lock();
            stripe.moving = Some(Moving { handle: handle.address(), new_body });
            if !stripe.pinned.contains(&handle.address()) {
                return stripe;
            }
            drop(stripe);
            backoff.get_or_insert_with(Backoff::new).wait();
        }
    }
}

impl Evacuation<'_> {
    /// Whether the handle's body has yet to be moved.
    #[inline]
    pub(super) fn awaits(&self, handle: &Handle) -> bool {
        (self.from.start..=self.from.end).contains(&(handle.body() + FIELDS_OFFSET))
    }

    /// Moves the body of an object of `size` bytes, calling `between` with the size of each slice copied.
    ///
    /// # Safety
    /// The object is live, has that size and [`awaits`](Self::awaits) this. Every thread knows that bodies
    /// are moving.
    pub(super) unsafe fn evacuate(&mut self, handle: &Handle, size: usize, mut between: impl FnMut(usize)) {
        let (old_body, new_body) = (handle.body(), self.to.start - FIELDS_OFFSET);
        self.to.start += size - FIELDS_OFFSET;
        assert!(self.to.start <= self.to.end, "more survived than was marked");
        for start in (FIELDS_OFFSET..size.max(FIELDS_OFFSET + 1)).step_by(SLICE) {
            let bytes = SLICE.min(size - start);
            let mut stripe = self.spaces.lock_unpinned(handle, new_body);
            // SAFETY: both bodies have these bytes, and the stripe keeps writers out.
            unsafe {
                ptr::copy_nonoverlapping(
                    (old_body + start) as *const u8,
                    (new_body + start) as *mut u8,
                    bytes,
                )
            };
            if start + bytes == size {
                stripe.moving = None;
                handle.set_body(new_body);
            }
            drop(stripe);
            between(bytes);
        }
    }

    /// Zeroes the emptied space, calling `between` with the size of each slice.
    ///
    /// # Safety
    /// Every survivor has been moved, and every thread has passed a safepoint since.
    pub(super) unsafe fn finish(self, mut between: impl FnMut(usize)) {
        for start in self.from.clone().step_by(SLICE) {
            // SAFETY: the caller's promise.
            unsafe { zero(start..self.from.end.min(start + SLICE)) };
            between(SLICE);
        }
    }
}
