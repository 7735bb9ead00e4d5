//! What the interpreter counts for the compiler. Threads that race lose counts, which does no harm.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU32};

use rustc_hash::FxHashSet;
use trestle_barriers::PiMutex;
use trestle_runtime::class::{Class, Hub, Kept, Method};

use super::code::{Code, MethodState};

#[derive(Default)]
pub(super) struct Counter(AtomicU32);

impl Counter {
    #[inline(always)]
    pub fn get(&self) -> u32 {
        self.0.load(Relaxed)
    }

    #[inline(always)]
    pub fn set(&self, count: u32) {
        self.0.store(count, Relaxed);
    }

    /// Adds one, and gives the new count.
    #[inline(always)]
    pub fn bump(&self) -> u32 {
        let count = self.get().wrapping_add(1);
        self.set(count);
        count
    }
}

/// One class that a call site has seen.
#[derive(Default)]
struct Seen {
    /// Its hub's address, or zero while the entry is free.
    hub: AtomicU32,
    count: Counter,
    /// What the call runs for that class; null until just after `hub` is set.
    target: AtomicPtr<Method>,
}

/// The first two classes that a call site has seen as receivers: its inline cache, and its profile.
#[derive(Default)]
pub(super) struct ReceiverCache {
    seen: [Seen; 2],
    others: Counter,
    /// The hub of the permanent class that leads Boyer and Moore's majority vote among the others, and by how much.
    rival: AtomicU32,
    lead: Counter,
}

/// The entries that name unloadable classes, each with the class whose code it belongs to.
static WEAK_ENTRIES: PiMutex<Vec<(Kept<Class>, Kept<Seen>)>> = PiMutex::new(Vec::new());

impl ReceiverCache {
    /// Counts a receiver and gives its method, from `select` if the cache is full of other classes. Gives
    /// nothing if its class should be [admitted](Self::admit) first.
    #[inline(always)]
    pub fn target<'a>(
        &self,
        hub: &'a Hub,
        select: impl FnOnce(&'a Hub) -> Option<&'a Method>,
    ) -> Option<&'a Method> {
        let [first, second] = &self.seen;
        let seen = match [first.hub.load(Acquire), second.hub.load(Acquire)] {
            [address, _] if address == hub.address() => first,
            [_, address] if address == hub.address() => second,
            [0, _] | [_, 0] => return None,
            _ => {
                self.count_other(hub);
                return select(hub);
            }
        };
        seen.count.bump();
        // SAFETY: it is null or a method of the receiver's class or of a supertype, which the receiver keeps.
        unsafe { seen.target.load(Acquire).as_ref() }
    }

    #[inline]
    fn count_other(&self, hub: &Hub) {
        self.others.bump();
        match self.lead.get() {
            lead if self.rival.load(Relaxed) == hub.address() => self.lead.set(lead.saturating_add(1)),
            0 if hub.class().is_permanent => self.rival.store(hub.address(), Relaxed),
            lead => self.lead.set(lead.saturating_sub(1)),
        }
    }

    /// The two commonest classes, as far as is known. Start-up often fills both entries with rare ones.
    fn commonest(&self) -> Receivers<'_> {
        let [first, second] = self.seen.each_ref().map(|seen| (seen.hub.load(Relaxed), seen.count.get()));
        let (rival, mut others) = ((self.rival.load(Relaxed), self.lead.get()), self.others.get());
        let mut entries = if first.1 >= second.1 { [first, second] } else { [second, first] };
        if rival.1 > entries[1].1 && rival.0 != entries[0].0 {
            others = others.saturating_sub(rival.1).saturating_add(entries[1].1.max(1));
            entries[1] = rival;
        }
        // SAFETY: `forget_classes` clears an entry before its class is freed, and a rival is permanent.
        let classes =
            entries.map(|(hub, count)| (hub != 0).then(|| (unsafe { Hub::at(hub) }.class(), count)));
        Receivers { classes, others }
    }

    /// Gives a free entry of this site of `owner` to the class of a live receiver, for which it runs `target`.
    pub fn admit(&self, owner: &Class, hub: &Hub, target: &Method) {
        if self.seen.iter().any(|seen| seen.hub.load(Relaxed) == hub.address()) {
            return;
        }
        let claim = |seen: &&Seen| seen.hub.compare_exchange(0, hub.address(), AcqRel, Relaxed).is_ok();
        let Some(seen) = self.seen.iter().find(claim) else { return };
        seen.count.set(1);
        seen.target.store(std::ptr::from_ref(target).cast_mut(), Release);
        if !hub.class().is_permanent {
            // SAFETY: `forget_classes` drops the entry before its owner is freed.
            WEAK_ENTRIES.lock().push(unsafe { (Kept::new(owner), Kept::new(seen)) });
        }
    }
}

/// Takes classes that are about to be freed out of every profile.
pub fn forget_classes(dead: &[&Class]) {
    if dead.is_empty() {
        return;
    }
    let dead: FxHashSet<u32> = dead.iter().map(|class| class.hub().address()).collect();
    // A real-time thread may need the lock, so the search goes on without it.
    let mut entries = std::mem::take(&mut *WEAK_ENTRIES.lock());
    entries.retain(|(owner, seen)| {
        let is_stale = dead.contains(&seen.hub.load(Relaxed));
        if is_stale {
            seen.target.store(std::ptr::null_mut(), Relaxed);
            seen.hub.store(0, Release);
        }
        !is_stale && !dead.contains(&owner.hub().address())
    });
    let mut list = WEAK_ENTRIES.lock();
    entries.append(&mut list);
    *list = entries;
}

/// The receivers of one virtual or interface call.
#[derive(Clone, Copy, Default)]
pub struct Receivers<'a> {
    /// Two common classes, with their counts. A profile keeps a class loaded only until the next safepoint.
    pub classes: [Option<(&'a Class, u32)>; 2],
    /// How many receivers were of other classes.
    pub others: u32,
}

/// What the interpreter has seen of one method. An `insn` is an index into the instructions of its body.
#[derive(Clone, Copy)]
pub struct Profile<'a> {
    state: &'a MethodState,
    code: &'a Code,
}

impl<'a> Profile<'a> {
    pub(super) fn new(state: &'a MethodState, code: &'a Code) -> Self {
        Profile { state, code }
    }

    /// How often the method was called before it was compiled.
    pub fn calls(self) -> u32 {
        self.state.calls.get()
    }

    /// How often a branch was taken, and how often not.
    pub fn branch(self, insn: usize) -> (u32, u32) {
        self.code.ops[insn].branch_counts()
    }

    /// How often a switch went to each of its cases, and then to its default.
    pub fn switch(self, insn: usize) -> impl Iterator<Item = u32> {
        self.code.switch_counts[self.code.ops[insn].number() as usize].iter().map(Counter::get)
    }

    /// The receivers of a call; none unless it is dispatched on them.
    pub fn receivers(self, insn: usize) -> Receivers<'a> {
        self.code.call_site(insn).map_or_else(Receivers::default, |site| site.receivers.commonest())
    }

    /// Whether any of the method's handlers has run.
    pub fn caught(self) -> bool {
        self.code.catches.get() != 0
    }
}
