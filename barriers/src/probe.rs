//! Probes: picoJava-II's write-barrier hardware, rebuilt from an MMU.
//!
//! picoJava traps on the *value* stored, and an MMU sees only addresses. So a store first turns its operands
//! into an address, and loads one byte from it:
//!
//! - from page (region of Y, region of X) of a table of regions, picoJava's page-based barrier;
//! - from page (colour of X, colour of Y) of a table of sixteen, its `WB_VECTOR`.
//!
//! An open page reads as zero. A closed one faults, and the address names the cause. The handler makes the
//! load yield one instead, which sends the store down the slow path: all that needs a lock, memory or an
//! exception thus happens outside the signal handler. `mprotect` on the tables is the write to `GC_CONFIG`.
//! No-heap threads have a pair of tables of their own, in place of picoJava's write at each context switch.
//!
//! **Invariant.** A page of regions is open only while every store between them is legal and needs no
//! remembering.

use std::arch::asm;
use std::cell::Cell;
use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use crate::counters::{self, Event};
use crate::layout::{MAX_REGIONS, PAGE_SHIFT, PAGE_SIZE, REGION_SHIFT, REGION_SIZE};
use crate::trap::{self, Fault};
use crate::{BarrierMode, Colour, Header, Ref, RegionId, WbVector};
use trestle_os::memory::{Access, Mapping};

/// How far to shift the value's region number to get the offset of its row of pages.
///
/// Rows go by value, so that the rows for null and immortal values are each one mapping to the kernel.
pub const ROW_SHIFT: u32 = PAGE_SHIFT + MAX_REGIONS.next_power_of_two().ilog2();
/// How far to shift the holder's colour to get the offset of its four pages.
pub const COLOUR_ROW_SHIFT: u32 = PAGE_SHIFT + 2;

/// The colour pages follow the last row of regions.
const COLOURS_OFFSET: usize = MAX_REGIONS << ROW_SHIFT;
const TABLE_SIZE: usize = (COLOURS_OFFSET + 16 * PAGE_SIZE).next_multiple_of(REGION_SIZE);
const BASE: usize = MAX_REGIONS << REGION_SHIFT;

/// How many pairs of different scopes may be open. Each costs four of the process's 65,530 mappings; beyond
/// this a legal pair keeps trapping.
const MAX_OPEN_PAIRS: usize = 2048;

/// The header that the colour probe reads for null, which counts as red.
static NULL_HEADER: Header = Header {
    shape: AtomicU32::new(0),
    colour: AtomicU8::new(Colour::Red as u8),
    recursions: AtomicU8::new(0),
    lock: AtomicU16::new(0),
};

static TABLES: OnceLock<Tables> = OnceLock::new();

thread_local! {
    /// When this thread's handler last ran. It needs no initialiser or destructor, so a handler may use it.
    pub(crate) static LAST_TRAP: Cell<Option<Instant>> = const { Cell::new(None) };
}

struct Tables {
    mapping: Mapping,
    /// Whether each cause has its own handler, and legal pairs of regions stop trapping.
    vectored: bool,
    open_pairs: AtomicUsize,
    may_open: MayOpen,
}

/// Says, in the signal handler, whether a holder's scope is inside a value's and their pair is not open yet. It
/// notes the pair, to [close](close_pair) it when that ends.
pub(crate) type MayOpen = fn(RegionId, RegionId) -> bool;

/// The kinds of thread, each with its own tables.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Task {
    /// A thread that may use the heap.
    Ordinary,
    /// A no-heap thread: the papers' critical task.
    Critical,
}

impl Task {
    const ALL: [Self; 2] = [Self::Ordinary, Self::Critical];

    /// The address of the table of regions.
    pub const fn regions(self) -> usize {
        BASE + self as usize * TABLE_SIZE
    }

    /// The address of the table of colours.
    pub const fn colours(self) -> usize {
        self.regions() + COLOURS_OFFSET
    }
}

/// The offset of the page for a pair of regions.
#[inline]
pub const fn region_page(holder: RegionId, value: RegionId) -> usize {
    value.index() << ROW_SHIFT | holder.index() << PAGE_SHIFT
}

/// The offset of the page for a pair of colours.
#[inline]
pub const fn colour_page(holder: Colour, value: Colour) -> usize {
    WbVector::bit(holder, value) << PAGE_SHIFT
}

/// What the colour probe reads a header from in place of null.
pub fn null_stand_in() -> Ref {
    Ref::from_address(&raw const NULL_HEADER as usize)
}

/// Loads from a page of the tables, and says whether that trapped.
#[inline]
pub(crate) fn traps(page: usize) -> bool {
    let verdict: u32;
    // SAFETY: the load changes no memory. It reads zero, or faults and is completed by `handle`.
    unsafe { asm!("movzx {:e}, byte ptr [{}]", lateout(reg) verdict, in(reg) page, options(nostack)) };
    verdict != 0
}

/// Reserves the tables and opens the pages that never trap. Only the first call in a process counts.
pub(crate) fn init(mode: BarrierMode, may_open: MayOpen) -> io::Result<()> {
    static ONE_AT_A_TIME: crate::PiMutex<()> = crate::PiMutex::new(());
    let _guard = ONE_AT_A_TIME.lock();
    if TABLES.get().is_some() {
        return Ok(());
    }
    let mapping = Mapping::anonymous(BASE, Task::ALL.len() * TABLE_SIZE, Access::None)?;
    let tables =
        Tables { mapping, vectored: mode != BarrierMode::Trap, open_pairs: AtomicUsize::new(0), may_open };
    for task in Task::ALL {
        let open_rows = if tables.vectored { RegionId::HEAP } else { RegionId::IMMORTAL }.index();
        tables.mapping.protect(task.regions()..task.regions() + (open_rows << ROW_SHIFT), Access::Read)?;
    }
    tables.set_pair(RegionId::IMMORTAL, RegionId::IMMORTAL, Access::Read)?;
    // Within the heap only colours matter. `page` probes no colours, so a critical task must trap here.
    tables.set(Task::Ordinary.regions() + region_page(RegionId::HEAP, RegionId::HEAP), Access::Read)?;
    tables.set_vector(Task::Ordinary, WbVector::OPEN)?;
    tables.set_vector(Task::Critical, WbVector::from_rule(|_, value| value != Colour::Red))?;
    TABLES.get_or_init(|| tables);
    trap::add_hook(handle);
    Ok(())
}

/// Says which pairs of colours trap for ordinary threads. Does nothing in a mode without probes.
///
/// # Panics
/// If the process has run out of mappings.
pub fn set_vector(vector: WbVector) {
    if let Some(tables) = TABLES.get() {
        tables.set_vector(Task::Ordinary, vector).expect("cannot protect the colour probes");
    }
}

/// Lets stores within a scope pass from now on.
pub(crate) fn open_scope(region: RegionId) -> io::Result<()> {
    TABLES.get().map_or(Ok(()), |tables| tables.set_pair(region, region, Access::Read))
}

/// Makes a pair of scopes that a handler opened trap again.
pub(crate) fn close_pair(holder: RegionId, value: RegionId) {
    if let Some(tables) = TABLES.get() {
        tables.set_pair(holder, value, Access::None).expect("cannot close a probe");
        tables.open_pairs.fetch_sub(1, Relaxed);
    }
}

/// Deals with a fault if it is a probe's.
fn handle(fault: &mut Fault<'_>) -> bool {
    let Some(tables) = TABLES.get().filter(|it| it.mapping.range().contains(&fault.address())) else {
        return false;
    };
    if !fault.complete_load(1) {
        return false;
    }
    LAST_TRAP.set(Some(Instant::now()));
    let page = (fault.address() - BASE) % TABLE_SIZE;
    let value = RegionId::from_index(page >> ROW_SHIFT);
    let holder = RegionId::from_index((page % (1 << ROW_SHIFT)) >> PAGE_SHIFT);
    counters::count_trap(match holder.zip(value) {
        None => Event::ColourTrap,
        Some((_, RegionId::HEAP)) => Event::RootTrap,
        Some((holder, value)) => {
            if tables.vectored {
                tables.open_if_outer(holder, value);
            }
            Event::RegionTrap
        }
    });
    true
}

impl Tables {
    fn set(&self, page: usize, access: Access) -> io::Result<()> {
        self.mapping.protect(page..page + PAGE_SIZE, access)
    }

    fn set_pair(&self, holder: RegionId, value: RegionId, access: Access) -> io::Result<()> {
        Task::ALL
            .into_iter()
            .try_for_each(|task| self.set(task.regions() + region_page(holder, value), access))
    }

    fn set_vector(&self, task: Task, vector: WbVector) -> io::Result<()> {
        (0..16).try_for_each(|bit| {
            let access = if vector.0 >> bit & 1 == 0 { Access::Read } else { Access::None };
            self.set(task.colours() + (bit << PAGE_SHIFT), access)
        })
    }

    /// The associative scope stack: once a scope is known to be outer, the MMU remembers it.
    ///
    /// The faulting thread is using the holder's scope, so its ancestors cannot change meanwhile.
    fn open_if_outer(&self, holder: RegionId, value: RegionId) {
        if self.open_pairs.load(Relaxed) < MAX_OPEN_PAIRS && (self.may_open)(holder, value) {
            self.open_pairs.fetch_add(1, Relaxed);
            // A page that stays closed only costs more traps.
            let _ = self.set_pair(holder, value, Access::Read);
        }
    }
}
