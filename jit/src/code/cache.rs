//! Executable memory, and the map from an address in it to the method that is there.
//!
//! The same pages are mapped twice, once to be written and once to be run, so no address is ever both
//! writable and executable. Looking up an address takes no lock, and so works in a signal handler.

use std::io;
use std::ops::Range;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicPtr, Ordering};

use memmap2::{MmapMut, MmapOptions};
use trestle_os::arch::PAGE_SIZE;
use trestle_os::lock::PiMutex;
use trestle_os::memory::Mapping;

use super::extents::Extents;
use super::{CallSite, Compiled, Metadata};
use crate::abi::Stub;

/// Methods start at multiples of this, and the map has one entry for each.
const GRAIN: usize = 128;
/// The bytes set aside, at the start of the cache, for the jump to each stub.
const JUMP_SIZE: usize = 16;
/// `jmp [rip]`, which its target follows.
const JUMP: [u8; 6] = [0xff, 0x25, 0, 0, 0, 0];

/// A method in the cache, with what the VM has attached to it.
pub struct Installed<T> {
    /// Where its code is. It is entered at the start.
    pub code: Range<usize>,
    /// What the VM has attached.
    pub owner: T,
    metadata: Metadata,
}

impl<T> Installed<T> {
    /// The call site with this return address.
    pub fn site(&self, return_address: usize) -> Option<CallSite<'_>> {
        self.metadata.site(return_address - self.code.start)
    }
}

/// The memory that all compiled code runs in.
pub struct CodeCache<T> {
    executable: Range<usize>,
    _run_from: Mapping,
    writable: Mapping,
    /// An `AtomicPtr<Installed<T>>` for each grain.
    map: MmapMut,
    free: PiMutex<Extents>,
    installed: std::marker::PhantomData<T>,
}

impl<T> CodeCache<T> {
    /// Reserves `size` bytes, fewer than a near call can span. `stub` gives the address of each stub.
    pub fn new(size: usize, stub: impl Fn(Stub) -> usize) -> io::Result<Self> {
        let [executable, writable] = Mapping::executable_and_writable(size)?;
        let cache = Self {
            executable: executable.range().start..executable.range().start + size,
            writable,
            _run_from: executable,
            map: MmapOptions::new().len(size / GRAIN * size_of::<usize>()).no_reserve_swap().map_anon()?,
            free: PiMutex::new(Extents::new(GRAIN..size)),
            installed: std::marker::PhantomData,
        };
        for kind in Stub::ALL {
            cache.write(kind as usize * JUMP_SIZE, &[&JUMP[..], &stub(kind).to_le_bytes()].concat());
        }
        Ok(cache)
    }

    /// Copies a method into the cache. Gives nothing if the cache is full.
    pub fn install(&self, compiled: Compiled, owner: T) -> Option<&Installed<T>> {
        let Compiled { mut code, metadata, stub_calls, .. } = compiled;
        // One byte more, so that the return address of a call at the very end is still inside.
        let extent = self.free.lock().take((code.len() + 1).next_multiple_of(GRAIN))?;
        for (offset, stub) in stub_calls {
            let field = offset as usize..offset as usize + size_of::<i32>();
            let distance = (stub as usize * JUMP_SIZE) as i32 - (extent.start + field.end) as i32;
            code[field].copy_from_slice(&distance.to_le_bytes());
        }
        self.write(extent.start, &code);
        let start = self.executable.start + extent.start;
        let installed = Box::leak(Box::new(Installed { code: start..start + code.len(), owner, metadata }));
        self.set_map(extent, installed);
        Some(installed)
    }

    /// The method whose code includes `address`.
    ///
    /// # Safety
    /// If the address is in the cache, its method is not removed while the result is in use. That holds of the
    /// addresses in a stack.
    pub unsafe fn find(&self, address: usize) -> Option<&Installed<T>> {
        self.executable.contains(&address).then_some(())?;
        let installed = self.map()[(address - self.executable.start) / GRAIN].load(Ordering::Acquire);
        // SAFETY: an entry is null or was made by `install`, and the caller promises that it stays.
        unsafe { installed.as_ref() }
    }

    /// Frees a method's code and metadata.
    ///
    /// # Safety
    /// `installed` came from this cache, and nothing will run its code or use a reference to it again.
    pub unsafe fn remove(&self, installed: NonNull<Installed<T>>) {
        // SAFETY: `install` leaked this box, and the caller gives it back.
        let installed = unsafe { Box::from_raw(installed.as_ptr()) };
        let start = installed.code.start - self.executable.start;
        let extent = start..start + (installed.code.len() + 1).next_multiple_of(GRAIN);
        self.set_map(extent.clone(), ptr::null_mut());
        self.free.lock().give_back(extent);
    }

    fn map(&self) -> &[AtomicPtr<Installed<T>>] {
        // SAFETY: the mapping is aligned, starts as zeros, and is only ever accessed in this way.
        unsafe { std::slice::from_raw_parts(self.map.as_ptr().cast(), self.map.len() / size_of::<usize>()) }
    }

    fn set_map(&self, extent: Range<usize>, installed: *mut Installed<T>) {
        let entries = &self.map()[extent.start / GRAIN..extent.end / GRAIN];
        entries.iter().for_each(|entry| entry.store(installed, Ordering::Release));
    }

    /// Writes to a part of the cache that the caller has taken and not yet published.
    fn write(&self, offset: usize, bytes: &[u8]) {
        assert!(offset + bytes.len() <= self.executable.len());
        let start = self.writable.range().start + offset;
        let filled = start / PAGE_SIZE * PAGE_SIZE..(start + bytes.len()) / PAGE_SIZE * PAGE_SIZE;
        // SAFETY: the range is inside the writable view, and nothing else uses it yet. Dropping pages from one
        // view of shared memory keeps their contents, and keeps them from counting twice as resident.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), start as *mut u8, bytes.len());
            if !filled.is_empty() {
                let _ = self.writable.discard(filled);
            }
        }
    }
}
