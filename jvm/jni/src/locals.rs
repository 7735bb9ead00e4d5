//! `DeleteLocalRef` in constant time, in whatever order native code deletes.
//!
//! A local reference is just an address, so it has to be looked for among the roots of its frame. Mostly it is one
//! of the newest. If not, the frame gets an index, and from then on a deleted root is overwritten with null.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use trestle_barriers::Ref;

/// How many of the newest roots are searched without an index.
const NEWEST: usize = 16;

/// The indexes of one thread's local frames, oldest first.
#[derive(Default)]
pub(crate) struct Indexes(Vec<Index>);

#[derive(Default)]
struct Index {
    /// Where the frame begins among the roots.
    frame: usize,
    /// Where each reference was, within the frame, when it was indexed.
    places: FxHashMap<usize, SmallVec<[u32; 2]>>,
    /// How many of the frame's roots have been indexed.
    covered: usize,
    deletions: usize,
}

impl Indexes {
    /// Releases one root for `object`, if the frame that begins at `frame` has one.
    pub fn delete(&mut self, roots: &mut Vec<Ref>, frame: usize, object: Ref) {
        if self.0.last().is_none_or(|index| index.frame != frame) {
            let start = frame.max(roots.len().saturating_sub(NEWEST));
            match roots[start..].iter().rposition(|&root| root == object) {
                Some(place) => {
                    roots.remove(start + place);
                    return;
                }
                None if start == frame => return,
                None => self.0.push(Index { frame, ..Index::default() }),
            }
        }
        let Some(index) = self.0.last_mut() else { return };
        index.delete(&mut roots[frame..], object);
        // Closing the gaps costs no more than the deletions that made them.
        if index.deletions > (roots.len() - frame) / 2 {
            roots.extract_if(frame.., |root| root.is_null()).for_each(drop);
            self.0.pop();
        }
    }

    /// Forgets the frames that begin at `frame` or later, which have ended.
    #[inline]
    pub fn close(&mut self, frame: usize) {
        while self.0.pop_if(|index| index.frame >= frame).is_some() {}
    }
}

impl Index {
    fn delete(&mut self, roots: &mut [Ref], object: Ref) {
        for (place, root) in roots.iter().enumerate().skip(self.covered) {
            self.places.entry(root.address()).or_default().push(place as u32);
        }
        self.covered = roots.len();
        if let Some(place) = self.places.get_mut(&object.address()).and_then(SmallVec::pop) {
            roots[place as usize] = Ref::NULL;
            self.deletions += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_deleted_roots_go_and_their_room_is_reused() {
        let (mut indexes, outer) = (Indexes::default(), Ref::from_address(8));
        let (mut roots, mut model) = (vec![outer], Vec::new());
        let mut random = fastrand::Rng::with_seed(1);
        for step in 0..20_000 {
            let object = Ref::from_address(8 * random.usize(1..300));
            if step < 200 || random.u8(..5) < 2 {
                roots.push(object);
                model.push(object.address());
            } else {
                indexes.delete(&mut roots, 1, object);
                model.iter().position(|&it| it == object.address()).map(|place| model.swap_remove(place));
            }
            let mut held: Vec<_> = roots[1..].iter().map(|it| it.address()).filter(|&it| it != 0).collect();
            held.sort_unstable();
            model.sort_unstable();
            assert!(roots[0] == outer && held == model && roots.len() <= 2 * model.len() + 2);
        }
    }
}
