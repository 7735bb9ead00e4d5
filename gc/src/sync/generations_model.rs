//! A model check of the barriers for generations and for moving: every interleaving of two threads and one cycle.
//!
//! It takes handshakes and the end of marking as the other model has shown them, and follows the orders that they
//! carry. Each object has one field, and each thread one register. A store is two steps: the barrier, and the write.

use std::collections::HashSet;

const OBJECTS: usize = 4;
/// It is a root, and old unless the cycle is a full one.
const ROOT: usize = 0;
/// The first thread holds it at first. It is young, and a full cycle is going to move it.
const MOVER: usize = 1;
const MOVES: [u8; 2] = [3, 2];

type Value = Option<usize>;
/// A set of objects, or of their fields, one bit each.
type Set = u8;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Omission {
    Nothing,
    Logging,
    /// What the cycle judges counts as young until a thread allocates the next tint.
    Turning,
    /// The log is read before every thread shades.
    WaitingForLog,
    Tracking,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
enum Tint {
    Unborn,
    Judged,
    Grey,
    Black,
    Fresh,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
struct Thread {
    /// The last orders that it obeyed: 1 is to shade, 2 to allocate fresh objects, and each from 2 on to scan.
    round: u8,
    register: Value,
    /// The holder and value of a store that has passed the barrier.
    storing: Option<(usize, Value)>,
    moves: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
struct State {
    is_full: bool,
    tints: [Tint; OBJECTS],
    fields: [Value; OBJECTS],
    threads: [Thread; 2],
    logged: Set,
    tracked: Set,
    pool: Set,
    round: u8,
    /// The object that the marker has blackened, and has yet to read.
    scanning: Value,
    is_disturbed: bool,
    is_done: bool,
}

fn set_of(value: Value) -> Set {
    value.map_or(0, |object| 1 << object)
}

impl State {
    fn new(is_full: bool) -> Self {
        let root = if is_full { Tint::Judged } else { Tint::Black };
        let mut threads = MOVES.map(|moves| Thread { moves, ..Thread::default() });
        threads[0].register = Some(MOVER);
        Self {
            is_full,
            tints: [root, Tint::Judged, Tint::Unborn, Tint::Unborn],
            fields: [None; OBJECTS],
            threads,
            logged: 0,
            tracked: 0,
            pool: 0,
            round: 0,
            scanning: None,
            is_disturbed: false,
            is_done: false,
        }
    }

    fn barrier(&mut self, index: usize, holder: usize, value: Value, omission: Omission) {
        let round = self.threads[index].round;
        let young = if round > u8::from(omission == Omission::Turning) { Tint::Fresh } else { Tint::Judged };
        let tint = value.map(|value| self.tints[value]);
        if tint == Some(young) && self.tints[holder] != young && omission != Omission::Logging {
            self.logged |= 1 << holder;
        }
        if value == Some(MOVER) && omission != Omission::Tracking {
            self.tracked |= 1 << holder;
        }
        if let Some(value) = value.filter(|_| round > 0 && tint == Some(Tint::Judged)) {
            self.tints[value] = Tint::Grey;
            self.pool |= 1 << value;
        }
        self.threads[index].storing = Some((holder, value));
    }

    fn thread_steps(mut self, index: usize, omission: Omission, next: &mut Vec<Self>) {
        let Thread { round, register, storing, moves } = self.threads[index];
        if let Some((holder, value)) = storing {
            (self.fields[holder], self.threads[index].storing) = (value, None);
            return next.push(self);
        }
        if round < self.round {
            let mut state = self;
            state.threads[index].round = self.round;
            state.pool |= set_of(register.filter(|_| self.round >= 2));
            next.push(state);
        }
        let Some(moves) = moves.checked_sub(1) else { return };
        self.threads[index].moves = moves;
        let mut add = |change: &dyn Fn(&mut Self)| {
            let mut state = self;
            change(&mut state);
            next.push(state);
        };
        let at_hand = [Some(ROOT), register, self.fields[ROOT]];
        for holder in at_hand.into_iter().flatten() {
            add(&|state| state.threads[index].register = state.fields[holder]);
            for value in [register, self.fields[ROOT], None] {
                add(&|state| state.barrier(index, holder, value, omission));
            }
        }
        if self.tints[2 + index] == Tint::Unborn {
            add(&|state| {
                state.tints[2 + index] = if round >= 2 { Tint::Fresh } else { Tint::Judged };
                state.threads[index].register = Some(2 + index);
            });
        }
    }

    fn read_log(&mut self) {
        let logged = std::mem::take(&mut self.logged);
        let slots = (0..OBJECTS).filter(|holder| logged >> holder & 1 != 0 && !self.is_full);
        self.pool |= slots.fold(0, |set, holder| set | set_of(self.fields[holder]));
    }

    fn collector_step(mut self, omission: Omission) -> Option<Self> {
        if self.is_done || self.threads.iter().any(|thread| thread.round < self.round) {
            return None;
        }
        if self.round == u8::from(omission != Omission::WaitingForLog) {
            self.read_log();
        }
        if self.round < 2 {
            (self.round, self.pool) = (self.round + 1, self.pool | 1 << ROOT);
        } else if let Some(object) = self.scanning.take() {
            self.pool |= set_of(self.fields[object]);
            self.tracked |= u8::from(self.fields[object] == Some(MOVER)) << object;
        } else if self.pool != 0 {
            let object = self.pool.trailing_zeros() as usize;
            self.pool &= !(1 << object);
            if matches!(self.tints[object], Tint::Judged | Tint::Grey) {
                (self.tints[object], self.scanning, self.is_disturbed) = (Tint::Black, Some(object), true);
            }
        } else if self.round == 2 || self.is_disturbed {
            (self.round, self.is_disturbed) = (self.round + 1, false);
        } else {
            self.is_done = true;
        }
        Some(self)
    }

    /// Once marking is over, and with the world stopped.
    fn fault(&self) -> Option<&'static str> {
        let from = |root| std::iter::successors(root, |&object: &usize| self.fields[object]).take(OBJECTS);
        let mut reachable =
            self.threads.iter().map(|thread| thread.register).chain([Some(ROOT)]).flat_map(from);
        let is_stopped = self.is_done && self.threads.iter().all(|thread| thread.storing.is_none());
        let fault_of = |object: usize| match (self.tints[object], self.fields[object]) {
            (Tint::Judged | Tint::Grey, _) => Some("lost an object"),
            (Tint::Black, Some(value))
                if self.tints[value] == Tint::Fresh && self.logged >> object & 1 == 0 =>
            {
                Some("left a young object unlogged")
            }
            (_, Some(MOVER)) if self.is_full && self.tracked >> object & 1 == 0 => {
                Some("left a slot unmended")
            }
            _ => None,
        };
        is_stopped.then(|| reachable.find_map(fault_of))?
    }
}

/// Visits every state of a young cycle or a full one, and returns the first fault.
fn explore(is_full: bool, omission: Omission) -> Option<&'static str> {
    let (mut seen, mut pending) = (HashSet::new(), vec![State::new(is_full)]);
    while let Some(state) = pending.pop() {
        if let fault @ Some(_) = state.fault() {
            return fault;
        }
        if seen.insert(state) {
            (0..MOVES.len()).for_each(|thread| state.thread_steps(thread, omission, &mut pending));
            pending.extend(state.collector_step(omission));
        }
    }
    None
}

#[test]
fn no_interleaving_loses_a_young_object_or_a_slot() {
    assert_eq!([false, true].map(|is_full| explore(is_full, Omission::Nothing)), [None; 2]);
}

#[test]
fn every_part_of_the_barrier_is_needed() {
    assert!(explore(false, Omission::Logging).is_some());
    assert_eq!(explore(false, Omission::Turning), Some("left a young object unlogged"));
    assert_eq!(explore(false, Omission::WaitingForLog), Some("lost an object"));
    assert_eq!(explore(true, Omission::Tracking), Some("left a slot unmended"));
}
