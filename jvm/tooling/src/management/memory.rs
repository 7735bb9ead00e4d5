//! The memory pools, and the managers and collectors that tend them.
//!
//! Cycles and pauses have a collector bean each, since a cycle's time is not time that the program loses.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use trestle_barriers::{RegionId, scope};
use trestle_classlib::mutf8::Mutf8;
use trestle_engine::compiled;
use trestle_gc::statistics::CycleRecord;
use trestle_jdk::known;
use trestle_jdk::known::{
    cycle_info, extended_collector, manager_interface, memory_manager, memory_pool, memory_usage,
    plain_collector, pool_interface,
};
use trestle_runtime::areas;
use trestle_runtime::class::Loader;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::globals::{self, Hold};
use trestle_runtime::heap::{FromWord, strings};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{Word, args};
use trestle_runtime::vm::vm;

/// What `MemoryUsage` and the pools' constructor take for a value that does not exist.
const UNDEFINED: i64 = -1;

/// A `MemoryUsage`, in bytes.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub used: usize,
    committed: usize,
    max: Option<usize>,
}

impl Usage {
    /// The heap before and after a cycle.
    pub fn around(cycle: &CycleRecord) -> [Usage; 2] {
        let max = Some(vm().heap.usage().max);
        [cycle.used_before, cycle.used_after].map(|used| Usage { used, committed: cycle.committed, max })
    }

    /// The constructor insists on an order that figures read at different moments may lack.
    pub fn to_java(self, t: &Thread) -> Result<Obj<'_>> {
        let committed = self.committed.max(self.used);
        let max = self.max.map_or(UNDEFINED, |max| max.max(committed) as i64);
        memory_usage::NEW.construct(t, args![UNDEFINED, self.used, committed, max])
    }
}

/// A kind of memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pool {
    Heap,
    Immortal,
    /// Every scope together.
    Scoped,
    Code,
}

/// Each pool's greatest use at any cycle or query since it was last reset.
pub(crate) static PEAKS: [AtomicUsize; Pool::ALL.len()] = [const { AtomicUsize::new(0) }; _];

impl Pool {
    const ALL: [Pool; 4] = [Pool::Heap, Pool::Immortal, Pool::Scoped, Pool::Code];

    fn name(self) -> &'static str {
        ["Trestle Heap", "Immortal Memory", "Scoped Memory", "CodeCache"][self as usize]
    }

    pub fn usage(self) -> Usage {
        let bounded =
            |it: trestle_gc::Usage| Usage { used: it.used, committed: it.committed, max: Some(it.max) };
        let usage = match self {
            Pool::Heap => bounded(vm().heap.usage()),
            Pool::Immortal => bounded(vm().heap.immortal_usage()),
            Pool::Scoped => Usage {
                used: scope::live().map(|(_, scope)| scope.consumed()).sum(),
                committed: scope::live().map(|(_, scope)| scope.size()).sum(),
                max: None,
            },
            Pool::Code => {
                let used = compiled::statistics()["code_bytes"].as_u64().unwrap_or(0) as usize;
                Usage {
                    used,
                    committed: used,
                    max: Some(trestle_engine::settings::settings().code_cache_size),
                }
            }
        };
        self.note_use(usage.used);
        usage
    }

    pub fn note_use(self, bytes: usize) {
        PEAKS[self as usize].fetch_max(bytes, Ordering::Relaxed);
    }

    pub fn peak(self) -> Usage {
        let now = self.usage();
        Usage { used: PEAKS[self as usize].load(Ordering::Relaxed), ..now }
    }

    /// Only the heap has thresholds.
    pub fn bean(self, t: &Thread) -> Result<Obj<'_>> {
        static BEANS: [OnceLock<usize>; Pool::ALL.len()] = [const { OnceLock::new() }; _];
        let (is_heap, threshold) = (self == Pool::Heap, if self == Pool::Heap { 0 } else { UNDEFINED });
        singleton(t, &BEANS[self as usize], || {
            memory_pool::NEW.construct(t, args![strings::new(t, self.name())?, is_heap, threshold, threshold])
        })
    }
}

/// What tends pools.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manager {
    Cycles,
    Pauses,
    Areas,
    Code,
}

impl Manager {
    const ALL: [Manager; 4] = [Manager::Cycles, Manager::Pauses, Manager::Areas, Manager::Code];

    pub fn name(self) -> &'static str {
        ["Trestle Cycles", "Trestle Pauses", "Memory Areas", "CodeCacheManager"][self as usize]
    }

    pub fn tends(self, pool: Pool) -> bool {
        match self {
            Manager::Cycles | Manager::Pauses => pool == Pool::Heap,
            Manager::Areas => matches!(pool, Pool::Immortal | Pool::Scoped),
            Manager::Code => pool == Pool::Code,
        }
    }

    /// How many cycles or pauses there have been, and how long they took together.
    pub fn activity(self) -> (u64, Duration) {
        let statistics = vm().heap.statistics();
        match self {
            Manager::Pauses => (statistics.pauses.histogram.len(), statistics.pauses.total),
            _ => (statistics.cycles, statistics.cycle_time),
        }
    }

    pub fn bean(self, t: &Thread) -> Result<Obj<'_>> {
        static BEANS: [OnceLock<usize>; Manager::ALL.len()] = [const { OnceLock::new() }; _];
        singleton(t, &BEANS[self as usize], || {
            let (extended, standard) = match self.tends(Pool::Heap) {
                true => (extended_collector::CLASS.name(), plain_collector::CLASS.name()),
                false => (memory_manager::CLASS.name(), memory_manager::CLASS.name()),
            };
            // The module with the extended beans may have been left out.
            let class = Loader::boot().load(t, Mutf8::ascii(extended))?;
            let class = class.map_or_else(|| Loader::boot().resolve(t, Mutf8::ascii(standard)), Ok)?;
            t.construct(class, "(Ljava/lang/String;)V", args![strings::new(t, self.name())?])
        })
    }
}

/// Lets a builtin take the receiver of a bean's method as what that stands for.
macro_rules! beans_from_words {
    ($($type:ident)*) => {$(
        impl FromWord<'_> for $type {
            const IS_REFERENCE: bool = true;

            unsafe fn from_word(t: &Thread, word: Word) -> Result<Self> {
                // SAFETY: the call has just returned it.
                let bean = unsafe { Obj::from_word(t, word) }?;
                let mut matching = $type::ALL.into_iter().map(|it| Ok((it.bean(t)? == bean).then_some(it)));
                t.non_null(matching.find_map(Result::transpose).transpose()?)
            }
        }
    )*};
}

beans_from_words!(Pool Manager);

/// The one bean whose global handle is kept in `slot`.
fn singleton<'t>(
    t: &'t Thread,
    slot: &OnceLock<usize>,
    make: impl FnOnce() -> Result<Obj<'t>>,
) -> Result<Obj<'t>> {
    if slot.get().is_none() {
        let made = globals::add(t, areas::in_linkage_area(t, RegionId::IMMORTAL, make)?.raw(), Hold::Strong);
        slot.set(made).unwrap_or_else(globals::remove);
    }
    t.non_null(slot.get().and_then(|&handle| globals::get(t, handle)))
}

pub(crate) fn pool_beans(t: &Thread, is_wanted: impl Fn(Pool) -> bool) -> Result<Obj<'_>> {
    pool_interface::CLASS.array_of(t, Pool::ALL.into_iter().filter(|&it| is_wanted(it)).map(|it| it.bean(t)))
}

pub(crate) fn manager_beans(t: &Thread, is_wanted: impl Fn(Manager) -> bool) -> Result<Obj<'_>> {
    manager_interface::CLASS
        .array_of(t, Manager::ALL.into_iter().filter(|&it| is_wanted(it)).map(|it| it.bean(t)))
}

pub(crate) fn total_usage(t: &Thread, _: Word, of_heap: bool) -> Result<Obj<'_>> {
    let pools = Pool::ALL.into_iter().filter(|&pool| (pool == Pool::Heap) == of_heap).map(Pool::usage);
    let total =
        pools.reduce(|a, b| Usage { used: a.used + b.used, committed: a.committed + b.committed, max: None });
    total.expect("there are pools of both kinds").to_java(t)
}

/// The use after the latest cycle; null for a pool that is not collected.
pub(crate) fn collection_usage(t: &Thread, pool: Pool) -> Result<Option<Obj<'_>>> {
    let before_any = || Usage { used: 0, committed: 0, ..pool.usage() };
    let latest =
        || vm().heap.statistics().last_cycle.map_or_else(before_any, |cycle| Usage::around(&cycle)[1]);
    (pool == Pool::Heap).then(|| latest().to_java(t)).transpose()
}

/// Pauses are too many and too short to be described one by one.
pub(crate) fn last_cycle<'t>(t: &'t Thread, builder: Obj, collector: Manager) -> Result<Option<Obj<'t>>> {
    let cycle = vm().heap.statistics().last_cycle.filter(|_| collector == Manager::Cycles);
    cycle.map(|cycle| describe_cycle(t, builder, &cycle)).transpose()
}

/// Makes a `GcInfo`.
pub(super) fn describe_cycle<'t>(t: &'t Thread, builder: Obj, cycle: &CycleRecord) -> Result<Obj<'t>> {
    let [before, after] = Usage::around(cycle).map(|heap| {
        memory_usage::CLASS.array_of(
            t,
            Pool::ALL.into_iter().map(|it| if it == Pool::Heap { heap } else { it.usage() }.to_java(t)),
        )
    });
    let [start, end] = [cycle.start, cycle.start + cycle.duration].map(|time| time.as_millis() as i64);
    let extras = t.new_array(known::object_array::CLASS.get(t), 0)?;
    cycle_info::NEW.construct(t, args![builder, cycle.number as i64, start, end, before?, after?, extras])
}
