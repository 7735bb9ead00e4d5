//! Mapped memory, mostly at chosen addresses.

use std::ffi::{CStr, c_void};
use std::fs::{self, File};
use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd};
use std::ptr::NonNull;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use nix::errno::Errno;
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::mman::{self, MRemapFlags, MapFlags, MlockAllFlags, MmapAdvise, ProtFlags};

use crate::arch::{HUGE_PAGE_SIZE, PAGE_SIZE};

/// What may be done with a page.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(i32)]
pub enum Access {
    /// Any access faults.
    None = ProtFlags::PROT_NONE.bits(),
    /// A write faults.
    Read = ProtFlags::PROT_READ.bits(),
    /// Nothing faults.
    ReadWrite = ProtFlags::PROT_READ.union(ProtFlags::PROT_WRITE).bits(),
}

impl Access {
    fn flags(self) -> ProtFlags {
        ProtFlags::from_bits_retain(self as i32)
    }

    fn protection(self) -> region::Protection {
        match self {
            Self::None => region::Protection::NONE,
            Self::Read => region::Protection::READ,
            Self::ReadWrite => region::Protection::READ_WRITE,
        }
    }
}

/// A part of the address space that is set aside for one mapping.
pub trait Slot {
    /// Where it is.
    fn addresses(self) -> Range<usize>;
}

/// Memory is committed in multiples of a huge page, and in at most about this many steps.
const COMMIT_GRAIN: usize = HUGE_PAGE_SIZE;
const COMMIT_STEPS: usize = 256;
const PRIVATE: MapFlags = MapFlags::MAP_PRIVATE.union(MapFlags::MAP_NORESERVE);

/// A file of `bytes` zeroes that exists only in memory.
pub fn file_in_memory(name: &CStr, bytes: usize) -> io::Result<File> {
    let file = File::from(memfd_create(name, MFdFlags::MFD_CLOEXEC)?);
    file.set_len(bytes as u64).map(|()| file)
}

/// Keeps all the process's pages in memory, from when each is first touched: most of them never are.
pub fn lock_all() -> io::Result<()> {
    let on_fault = MlockAllFlags::from_bits_retain(libc::MCL_ONFAULT);
    Ok(mman::mlockall(MlockAllFlags::MCL_CURRENT | MlockAllFlags::MCL_FUTURE | on_fault)?)
}

/// Asks for huge pages, which spare page faults and TLB misses. The system is free to refuse.
pub(crate) fn prefer_huge_pages(pages: Range<usize>) {
    // SAFETY: this advice changes no contents.
    let _ = unsafe { mman::madvise(pointer(pages.start), pages.len(), MmapAdvise::MADV_HUGEPAGE) };
}

fn pointer(address: usize) -> NonNull<c_void> {
    NonNull::new(address as *mut c_void).expect("nothing is mapped at zero")
}

/// A range of whole pages, which is unmapped when dropped.
#[derive(Debug)]
pub struct Mapping {
    pages: Range<usize>,
    /// The bytes from the start that need no [`commit`](Self::commit).
    committed: AtomicUsize,
}

impl Mapping {
    /// Maps `bytes` of zeroed memory at the start of a slot. Pages are backed when first touched.
    pub fn new(slot: impl Slot, bytes: usize) -> io::Result<Self> {
        let slot = slot.addresses();
        if bytes > slot.len() {
            let why = format!("a region holds at most {} GiB", slot.len() >> 30);
            return Err(io::Error::new(io::ErrorKind::OutOfMemory, why));
        }
        Self::anonymous(slot.start, bytes, Access::ReadWrite)
    }

    /// Maps `bytes` of zeroed memory at `address`, where nothing may be mapped yet.
    pub fn anonymous(address: usize, bytes: usize, access: Access) -> io::Result<Self> {
        Self::map(Some(address), bytes, access.flags(), PRIVATE, None)
    }

    /// Reserves `bytes` of zeroes at `address`, or anywhere, which allow only `access` until they are
    /// [committed](Self::commit). Writable memory counts against `ulimit -d`, and under strict overcommit against
    /// the system's limit, whether it is touched or not.
    pub fn reserve(address: Option<usize>, bytes: usize, access: Access) -> io::Result<Self> {
        Self::map(address, bytes, access.flags(), PRIVATE, None)
            .inspect(|mapping| mapping.committed.store(0, Relaxed))
    }

    /// Maps `bytes` of zeroed memory below 2 GiB.
    pub fn low(bytes: usize) -> io::Result<Self> {
        const LIMIT: usize = 1 << 31;
        let is_low = |mapping: &Self| mapping.pages.end <= LIMIT;
        // Some kernels and sandboxes ignore the flag, and Linux heeds it only for the second GiB.
        let offered = Self::map(None, bytes, Access::ReadWrite.flags(), PRIVATE | MapFlags::MAP_32BIT, None);
        let places = (COMMIT_GRAIN * 8..LIMIT.saturating_sub(bytes)).step_by(bytes.max(PAGE_SIZE));
        let searched = places.filter_map(|address| Self::anonymous(address, bytes, Access::ReadWrite).ok());
        offered.into_iter().chain(searched).find(is_low).ok_or_else(|| io::ErrorKind::OutOfMemory.into())
    }

    /// Maps `bytes` of a file or device, from `offset` on, at `address`, where nothing may be mapped yet.
    pub fn of_file(address: usize, bytes: usize, file: BorrowedFd<'_>, offset: i64) -> io::Result<Self> {
        Self::map(Some(address), bytes, Access::ReadWrite.flags(), MapFlags::MAP_SHARED, Some((file, offset)))
    }

    /// Maps the same `bytes` of zeroes twice: to be run, and to be written.
    ///
    /// Under strict overcommit they are a file in memory, of which only the pages in use count as committed.
    /// Otherwise they are anonymous, which is where `perf` expects compiled code.
    pub fn executable_and_writable(bytes: usize) -> io::Result<[Self; 2]> {
        let is_strict = fs::read("/proc/sys/vm/overcommit_memory").is_ok_and(|mode| mode.starts_with(b"2"));
        let file = is_strict.then(|| file_in_memory(c"trestle-code", bytes).ok()).flatten();
        let (run, flags) =
            (ProtFlags::PROT_READ | ProtFlags::PROT_EXEC, MapFlags::MAP_SHARED | MapFlags::MAP_NORESERVE);
        let executable = Self::map(None, bytes, run, flags, file.as_ref().map(|file| (file.as_fd(), 0)))?;
        let (start, bytes) = (pointer(executable.pages.start), executable.pages.len());
        // SAFETY: with an old size of zero the call leaves the pages where they are, and maps them again.
        let again = unsafe { mman::mremap(start, 0, bytes, MRemapFlags::MREMAP_MAYMOVE, None) }?;
        let writable = Self::adopt(again, bytes);
        writable.protect(writable.range(), Access::ReadWrite)?;
        Ok([executable, writable])
    }

    fn adopt(start: NonNull<c_void>, bytes: usize) -> Self {
        let start = start.as_ptr() as usize;
        Self { pages: start..start + bytes, committed: bytes.into() }
    }

    fn map(
        address: Option<usize>,
        bytes: usize,
        protection: ProtFlags,
        flags: MapFlags,
        file: Option<(BorrowedFd<'_>, i64)>,
    ) -> io::Result<Self> {
        let bytes = NonZeroUsize::new(bytes.max(1).next_multiple_of(PAGE_SIZE)).ok_or(Errno::ENOMEM)?;
        let flags = flags | address.map_or(MapFlags::empty(), |_| MapFlags::MAP_FIXED_NOREPLACE);
        let place = address.and_then(NonZeroUsize::new);
        // SAFETY: with `MAP_FIXED_NOREPLACE` or no address, the call does not disturb memory that is in use.
        let mapped = unsafe {
            match file {
                Some((file, offset)) => mman::mmap(place, bytes, protection, flags, file, offset),
                None => mman::mmap_anonymous(place, bytes, protection, flags),
            }
        };
        let mapping = Self::adopt(mapped?, bytes.get());
        match address {
            Some(wanted) if wanted != mapping.pages.start => Err(io::ErrorKind::AddrInUse.into()),
            _ => Ok(mapping),
        }
    }

    /// The addresses that are mapped.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.pages.clone()
    }

    /// How many bytes from the start have been committed.
    #[inline]
    pub fn committed(&self) -> usize {
        self.committed.load(Acquire)
    }

    /// Makes the first `bytes` writable, or all if there are fewer. It commits more than that, so that few calls
    /// make a system call.
    #[inline]
    pub fn commit(&self, bytes: usize) -> io::Result<()> {
        if bytes <= self.committed() { Ok(()) } else { self.commit_more(bytes) }
    }

    #[cold]
    fn commit_more(&self, bytes: usize) -> io::Result<()> {
        let commit = |step: usize| {
            let (start, old) = (self.pages.start, self.committed());
            let new = bytes.next_multiple_of(step).clamp(old, self.pages.len());
            self.protect(start + old..start + new, Access::ReadWrite)
                .map(|()| _ = self.committed.fetch_max(new, AcqRel))
        };
        commit((self.pages.len() / COMMIT_STEPS + 1).next_multiple_of(COMMIT_GRAIN))
            .or_else(|_| commit(PAGE_SIZE))
    }

    /// Changes what may be done with some of the pages. A signal handler may call this.
    pub fn protect(&self, pages: Range<usize>, access: Access) -> io::Result<()> {
        self.check(&pages);
        // SAFETY: the pages are this mapping's, and their contents stay as they are.
        match unsafe { region::protect(pages.start as *const u8, pages.len(), access.protection()) } {
            Err(region::Error::SystemCall(code)) => Err(io::Error::from_raw_os_error(code)),
            // The only other refusal is of an empty range.
            _ => Ok(()),
        }
    }

    /// Asks for huge pages, which the system is free to refuse.
    pub fn prefer_huge_pages(&self) {
        prefer_huge_pages(self.range());
    }

    /// Commits and backs some pages now, so that touching them later does not fault.
    pub fn prefault(&self, pages: Range<usize>) -> io::Result<()> {
        self.check(&pages);
        self.commit(pages.end - self.pages.start)?;
        // SAFETY: the pages are this mapping's, and the advice does not change their contents.
        match unsafe { mman::madvise(pointer(pages.start), pages.len(), MmapAdvise::MADV_POPULATE_WRITE) } {
            // Kernels before 5.14 lack the advice, but locking pages backs them too.
            Err(Errno::EINVAL) => Ok(_ = region::lock(pages.start as *const u8, pages.len())),
            other => Ok(other?),
        }
    }

    /// Returns some pages to the system. Private ones read as zeroes afterwards, unless this fails. Shared ones
    /// keep their contents.
    ///
    /// # Safety
    /// Nothing in the pages is in use, or they are shared.
    pub unsafe fn discard(&self, pages: Range<usize>) -> io::Result<()> {
        self.check(&pages);
        // SAFETY: the pages are this mapping's, and the caller has no use for their contents.
        Ok(unsafe { mman::madvise(pointer(pages.start), pages.len(), MmapAdvise::MADV_DONTNEED) }?)
    }

    fn check(&self, pages: &Range<usize>) {
        assert!(self.pages.start <= pages.start && pages.end <= self.pages.end, "pages outside the mapping");
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the pages are this mapping's, and it hands out only raw addresses.
        let _ = unsafe { mman::munmap(pointer(self.pages.start), self.pages.len()) };
    }
}
