//! Physical memory: the file or device of `-XX:PhysicalMemory`, mapped for objects or for raw access.
//!
//! **Invariant.** A range that holds objects overlaps no other range, so raw writes cannot forge a reference.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::ops::Range;
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::sync::OnceLock;

use memmap2::{MmapOptions, MmapRaw};
use trestle_barriers::layout::{PAGE_SIZE, REGION_SIZE};
use trestle_barriers::scope::{self, Backing, Size};
use trestle_barriers::{PiMutex, Ref, RegionId};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::native::{Builtin, builtins};
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;

use super::{errors, scopes};
use crate::settings::settings;

pub static BUILTINS: &[Builtin] = builtins! {
    "javax/realtime/PhysicalMemoryManager" {
        "capacity" => |t| device(t).map(|device| device.capacity),
        "firstFree" => first_free,
    }
    "javax/realtime/RawMemoryAccess" {
        "mapRange" => map_raw,
        "load" => load,
        "store" => store,
    }
};

struct Device {
    file: File,
    /// In bytes. A character device has no size, and refuses the ranges that it lacks when they are mapped.
    capacity: usize,
}

/// What a range of physical memory is used for.
enum Use {
    /// An area that is being made.
    Reserved,
    /// The objects of an area.
    Objects(RegionId),
    /// Raw access. The mapping stays for good, and serves every later request within it.
    Raw(MmapRaw),
}

static CLAIMS: PiMutex<Vec<(Range<usize>, Use)>> = PiMutex::new(Vec::new());

fn device(t: &Thread) -> Result<&'static Device> {
    static DEVICE: OnceLock<io::Result<Device>> = OnceLock::new();

    let Some(path) = &settings().physical_memory else {
        return Err(t.throw(Exception::Security, "physical memory needs -XX:PhysicalMemory=FILE"));
    };
    let open = || {
        let mut file = File::options().read(true).write(true).open(path)?;
        let is_unsized = file.metadata()?.file_type().is_char_device();
        let capacity = if is_unsized { i64::MAX as u64 } else { file.seek(SeekFrom::End(0))? };
        Ok(Device { file, capacity: capacity as usize })
    };
    DEVICE.get_or_init(open).as_ref().map_err(|error| {
        t.throw(Exception::Security, format_args!("cannot open physical memory {}: {error}", path.display()))
    })
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

fn first_free(t: &Thread, base: usize, size: usize) -> Result<i64> {
    let capacity = device(t)?.capacity;
    let claims = CLAIMS.lock();
    let mut start = base.next_multiple_of(PAGE_SIZE);
    while size <= capacity.saturating_sub(start) {
        match claims.iter().find(|(range, _)| overlap(range, &(start..start + size))) {
            Some((taken, _)) => start = taken.end.next_multiple_of(PAGE_SIZE),
            None => return Ok(start as i64),
        }
    }
    Ok(-1)
}

fn in_use<T>(t: &Thread, range: &Range<usize>) -> Result<T> {
    let message = format_args!("physical memory from {} to {} is in use", range.start, range.end);
    Err(errors::throw(t, &errors::memory_in_use::CLASS, message))
}

/// Makes the area that `object` stands for in `range`: a scope, or if `lasting` a part of immortal memory.
pub(super) fn create_area(t: &Thread, object: Obj, range: Range<usize>, lasting: bool) -> Result<RegionId> {
    let file = device(t)?.file.as_fd();
    if !range.start.is_multiple_of(PAGE_SIZE) {
        return Err(t.throw(
            Exception::IllegalArgument,
            format_args!("an area's base must be a multiple of {PAGE_SIZE}"),
        ));
    }
    if lasting && object.raw().region().is_scope() {
        let message =
            "an ImmortalPhysicalMemory cannot be allocated in a scope, which its objects would outlive";
        return Err(errors::throw(t, &errors::illegal_assignment::CLASS, message));
    }
    let address = lasting.then(|| immortal_address(t, range.len())).transpose()?;
    let reserve = || {
        let mut claims = CLAIMS.lock();
        let is_free = !claims.iter().any(|(taken, _)| overlap(taken, &range));
        is_free.then(|| claims.push((range.clone(), Use::Reserved))).is_some()
    };
    // The range may belong to a scope that is dead but not yet collected.
    let reserve_after_collecting = || {
        t.mutator.collect();
        reserve()
    };
    if !reserve() && (t.mutator.barrier().is_no_heap() || !reserve_after_collecting()) {
        return in_use(t, &range);
    }
    let size = Size { initial: range.len(), maximum: range.len() };
    let created =
        scopes::create(t, object, size, Backing::File { file, offset: range.start as i64, address });
    let mut claims = CLAIMS.lock();
    claims.retain(|(taken, usage)| !(*taken == range && matches!(usage, Use::Reserved)));
    claims.extend(created.map(|region| (range, Use::Objects(region))));
    created
}

/// Finds room in immortal memory's slot, from the top down, above what ordinary immortal objects can take.
fn immortal_address(t: &Thread, bytes: usize) -> Result<usize> {
    static TAKEN: PiMutex<usize> = PiMutex::new(0);

    let room = REGION_SIZE - vm().heap.config().immortal_bytes.next_multiple_of(PAGE_SIZE);
    let address = {
        let mut taken = TAKEN.lock();
        let wanted = taken.saturating_add(bytes.max(1).next_multiple_of(PAGE_SIZE));
        (wanted <= room).then(|| {
            *taken = wanted;
            RegionId::IMMORTAL.base() + REGION_SIZE - wanted
        })
    };
    address
        .ok_or_else(|| t.throw(Exception::OutOfMemory, "immortal memory of all kinds is limited to 16 GiB"))
}

/// Frees the range of a scope that is ending, if it has one.
pub(super) fn release(region: RegionId) {
    CLAIMS.lock().retain(|(_, usage)| !matches!(usage, Use::Objects(owner) if *owner == region));
}

/// The area that an object is in: its region, unless that is a physical part of immortal memory.
pub(super) fn area_of(object: Ref) -> RegionId {
    let is_physical =
        object.region() == RegionId::IMMORTAL && !vm().heap.immortal_range().contains(&object.address());
    let owner =
        is_physical.then(|| scope::live().find(|(_, scope)| scope.used().contains(&object.address())));
    owner.flatten().map_or(object.region(), |(region, _)| region)
}

/// Maps a range for raw access, and returns its address.
fn map_raw(t: &Thread, base: usize, size: usize) -> Result<usize> {
    let (file, range) = (&device(t)?.file, base..base + size);
    let mut claims = CLAIMS.lock();
    for (taken, usage) in claims.iter() {
        match usage {
            Use::Raw(mapping) if taken.start <= base && range.end <= taken.end => {
                return Ok(mapping.as_ptr() as usize + (base - taken.start));
            }
            Use::Reserved | Use::Objects(_) if overlap(taken, &range) => {
                drop(claims);
                return in_use(t, &range);
            }
            _ => {}
        }
    }
    let mapped = MmapOptions::new().offset(base as u64).len(size).map_raw(file).map(|mapping| {
        let address = mapping.as_ptr() as usize;
        claims.push((range, Use::Raw(mapping)));
        address
    });
    drop(claims);
    mapped
        .map_err(|error| t.throw(Exception::OutOfMemory, format_args!("cannot map physical memory: {error}")))
}

/// Evaluates `$access` with `$word` as the unsigned type of `$width` bytes.
macro_rules! at_width {
    ($width:expr, $word:ident => $access:expr) => {
        at_width!($width, $word => $access; 1 = u8, 2 = u16, 4 = u32, _ = u64)
    };
    ($width:expr, $word:ident => $access:expr; $($bytes:pat_param = $type:ty),+) => {
        match $width { $($bytes => { type $word = $type; $access })+ }
    };
}

fn load(_: &Thread, address: usize, width: i32) -> usize {
    at_width!(width, Word => {
        let at = address as *const Word;
        // SAFETY: `RawMemoryAccess` has checked the access against a mapping that stays for good.
        unsafe { (if at.is_aligned() { at.read_volatile() } else { at.read_unaligned() }) as usize }
    })
}

fn store(_: &Thread, address: usize, width: i32, bits: usize) {
    at_width!(width, Word => {
        let at = address as *mut Word;
        // SAFETY: as in `load`, and no object is in the range.
        unsafe { if at.is_aligned() { at.write_volatile(bits as Word) } else { at.write_unaligned(bits as Word) } }
    })
}
