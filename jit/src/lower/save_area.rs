//! The save area: the words of a frame where the VM finds its references, and at a deopt all its values.
//!
//! References never move, so the collector only reads these words, and the code goes on using its registers.
//! A value that is in the area already is not stored again.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::Lowering;
use crate::ir::Value;

/// The value that each word holds at one point of the code.
#[derive(Clone, Default)]
pub struct SaveArea(Vec<Option<Value>>);

impl SaveArea {
    /// Keeps what `other` has in the same place.
    pub fn intersect(&mut self, other: &Self) {
        self.0.truncate(other.0.len());
        self.0
            .iter_mut()
            .zip(&other.0)
            .filter(|(ours, theirs)| ours != theirs)
            .for_each(|(ours, _)| *ours = None);
    }

    /// The number of a word past all that hold anything.
    pub fn end(&self) -> u16 {
        self.0.len() as u16
    }

    /// Forgets all but `values`, which are sorted.
    pub fn retain(&mut self, values: &[Value]) {
        self.0.iter_mut().for_each(|word| *word = word.filter(|value| values.binary_search(value).is_ok()));
    }
}

impl Lowering<'_> {
    /// Makes the area hold `values`, which are sorted, at the expense of any others. Gives the word of each.
    pub(super) fn save(&mut self, values: &[Value]) -> Vec<u16> {
        self.saved.retain(values);
        self.save_more(values)
    }

    /// Saves `values`, which are sorted, on a side path. What the main path has saved stays where it is.
    pub(super) fn save_aside(&mut self, values: &[Value]) -> Vec<u16> {
        let main_path = self.saved.clone();
        let words = self.save_more(values);
        self.saved = main_path;
        words
    }

    fn save_more(&mut self, values: &[Value]) -> Vec<u16> {
        let mut words = vec![None; values.len()];
        for (word, held) in self.saved.0.iter().enumerate() {
            if let Some(Ok(place)) = held.map(|value| values.binary_search(&value)) {
                words[place] = Some(word as u16);
            }
        }
        let mut free = 0;
        let place = |(&value, word): (&Value, Option<u16>)| {
            word.unwrap_or_else(|| {
                free += self.saved.0[free..].iter().take_while(|held| held.is_some()).count();
                if free == self.saved.0.len() {
                    self.saved.0.push(None);
                }
                self.saved.0[free] = Some(value);
                let contents = self.value(value);
                self.store_word(free as u16, contents);
                free as u16
            })
        };
        values.iter().zip(words).map(place).collect()
    }

    /// Stores into a word of the area.
    pub(super) fn store_word(&mut self, word: u16, contents: clif::Value) {
        self.cursor.ins().stack_store(
            I64,
            contents,
            self.draft.area,
            i32::from(word) * size_of::<u64>() as i32,
        );
        self.draft.area_words = self.draft.area_words.max(usize::from(word) + 1);
    }
}
