//! Small numbers for threads, so that the owner of a lock fits in an object's header.

use std::collections::VecDeque;
use std::num::NonZeroU16;

use trestle_barriers::PiMutex;

/// The number of a live thread. It is given to another thread once its owner has ended.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[repr(transparent)]
pub struct ThreadId(NonZeroU16);

impl ThreadId {
    /// One more than the largest id. The sixteenth bit of a lock word is not the id's.
    pub const LIMIT: usize = 1 << 15;

    /// Takes an unused id, or `None` when all belong to live threads.
    pub fn claim() -> Option<ThreadId> {
        IDS.lock().claim()
    }

    /// How many ids are claimed.
    pub fn in_use() -> usize {
        let ids = IDS.lock();
        usize::from(ids.highest) - ids.released.len()
    }

    /// Gives the id back. Its thread must have stopped running Java code.
    pub fn release(self) {
        IDS.lock().released.push_back(self);
    }

    /// The id with this number, if the number is in range.
    pub fn from_number(number: u16) -> Option<ThreadId> {
        NonZeroU16::new(number).filter(|number| usize::from(number.get()) < Self::LIMIT).map(ThreadId)
    }

    /// The number, which is never zero.
    pub fn number(self) -> u16 {
        self.0.get()
    }

    /// The position in a table of [`LIMIT`](Self::LIMIT) entries.
    pub fn index(self) -> usize {
        usize::from(self.number())
    }
}

static IDS: PiMutex<Ids> = PiMutex::new(Ids::new());

/// Ids rest until this many have been released, so a late wake-up rarely reaches an id's next thread.
const RESTING: usize = 256;

struct Ids {
    highest: u16,
    released: VecDeque<ThreadId>,
}

impl Ids {
    const fn new() -> Ids {
        Ids { highest: 0, released: VecDeque::new() }
    }

    fn claim(&mut self) -> Option<ThreadId> {
        match ThreadId::from_number(self.highest + 1) {
            Some(fresh) if self.released.len() < RESTING => {
                self.highest = fresh.number();
                Some(fresh)
            }
            _ => self.released.pop_front(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_run_out_and_come_back() {
        let mut ids = Ids::new();
        let all: Vec<_> = std::iter::from_fn(|| ids.claim()).collect();
        assert_eq!(all.len(), ThreadId::LIMIT - 1);
        ids.released.push_back(all[7]);
        assert_eq!(ids.claim(), Some(all[7]));
        assert_eq!(ids.claim(), None);
    }
}
