//! Leaf functions for AES and its counter modes. The processor's instructions are faster than the class library's
//! tables, and take the same time whatever the key.
//!
//! The library has expanded the key already, which is why no crate's cipher is of use here.

use std::arch::x86_64::{
    __m128i, _mm_aesdec_si128, _mm_aesdeclast_si128, _mm_aesenc_si128, _mm_aesenclast_si128, _mm_xor_si128,
};
use std::mem::transmute;

use ghash::GHash;
use ghash::universal_hash::UniversalHash;
use trestle_engine::leaf::or_decline;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use super::runs::{copy_of, held_in, overwrite, reading, writing};
use crate::known::{aes, counter_mode, feedback_cipher};

const BLOCK: usize = 16;
/// The round keys of AES-256, which has the most.
const MOST_KEYS: usize = 15;

type Block = [u8; BLOCK];

/// An expanded key. One exists only on a processor with the AES instructions.
struct RoundKeys {
    keys: [__m128i; MOST_KEYS],
    count: usize,
}

fn vector(block: Block) -> __m128i {
    // SAFETY: both types are any sixteen bytes.
    unsafe { transmute(block) }
}

fn bytes(vector: __m128i) -> Block {
    // SAFETY: both types are any sixteen bytes.
    unsafe { transmute(vector) }
}

impl RoundKeys {
    /// The key that `cipher` was last initialised with, if it is AES.
    #[inline]
    fn of(t: &Thread, cipher: Obj) -> Option<RoundKeys> {
        (is_x86_feature_detected!("aes") && aes::CLASS.is_instance(cipher)).then_some(())?;
        let words = held_in(t, cipher, &aes::ROUND_KEYS)?;
        let count = Some(words.len(t) / 4).filter(|count| (2..=MOST_KEYS).contains(count))?;
        reading(t, (Some(words), 0), 4 * count as i32, |words: &[u32]| {
            let mut keys = [[[0; 4]; 4]; MOST_KEYS];
            keys.as_flattened_mut().iter_mut().zip(words).for_each(|(key, word)| *key = word.to_be_bytes());
            let keys = keys.map(|key| vector(std::array::from_fn(|place| key.as_flattened()[place])));
            Some(RoundKeys { keys, count })
        })
    }

    #[inline]
    #[target_feature(enable = "aes")]
    fn encrypt(&self, block: Block) -> Block {
        let (first, middle, last) = (self.keys[0], &self.keys[1..self.count - 1], self.keys[self.count - 1]);
        let start = _mm_xor_si128(vector(block), first);
        bytes(_mm_aesenclast_si128(
            middle.iter().fold(start, |state, &key| _mm_aesenc_si128(state, key)),
            last,
        ))
    }

    /// The library keeps the last key of a decryption in front.
    #[target_feature(enable = "aes")]
    fn decrypt(&self, block: Block) -> Block {
        let (last, first, middle) = (self.keys[0], self.keys[1], &self.keys[2..self.count]);
        let start = _mm_xor_si128(vector(block), first);
        bytes(_mm_aesdeclast_si128(
            middle.iter().fold(start, |state, &key| _mm_aesdec_si128(state, key)),
            last,
        ))
    }
}

pub(crate) extern "C" fn one_block<const ENCRYPT: bool>(
    t: &Thread,
    cipher: Obj,
    source: Option<Obj>,
    from: i32,
    target: Option<Obj>,
    to: i32,
) -> i64 {
    or_decline(|| {
        let (keys, block) = (RoundKeys::of(t, cipher)?, copy_of(t, (source, from))?);
        // SAFETY: there are keys, so the processor has the instructions.
        let block = unsafe { if ENCRYPT { keys.encrypt(block) } else { keys.decrypt(block) } };
        overwrite(t, (target, to), &block).map(|()| 0)
    })
}

/// The encrypted counter, and how far it has been used.
struct KeyStream {
    counter: u128,
    block: Block,
    used: usize,
}

impl KeyStream {
    #[target_feature(enable = "aes")]
    fn apply(&mut self, keys: &RoundKeys, data: &mut [u8]) {
        let rest = self.apply_leftover(data);
        let (whole, tail) = rest.as_chunks_mut();
        let mut counter = self.counter;
        let mut next = || {
            let block = keys.encrypt(counter.to_be_bytes());
            counter = counter.wrapping_add(1);
            block
        };
        for block in whole {
            *block = bytes(_mm_xor_si128(vector(*block), vector(next())));
        }
        if !tail.is_empty() {
            (self.block, self.used) = (next(), 0);
            self.apply_leftover(tail);
        }
        self.counter = counter;
    }

    /// Uses what is left of the block, and gives the data that this did not reach.
    fn apply_leftover<'a>(&mut self, data: &'a mut [u8]) -> &'a mut [u8] {
        let (head, rest) = data.split_at_mut(data.len().min(BLOCK - self.used));
        head.iter_mut().zip(&self.block[self.used..]).for_each(|(byte, key)| *byte ^= key);
        self.used += head.len();
        rest
    }
}

pub(crate) extern "C" fn counter_mode(
    t: &Thread,
    mode: Obj,
    source: Option<Obj>,
    from: i32,
    count: i32,
    target: Option<Obj>,
    to: i32,
) -> i64 {
    or_decline(|| {
        let keys = RoundKeys::of(t, held_in(t, mode, &feedback_cipher::CIPHER)?)?;
        let [counter, block] =
            [&counter_mode::COUNTER, &counter_mode::KEY_STREAM].map(|it| (held_in(t, mode, it), 0));
        let used = counter_mode::USED.peek()?.offset;
        let mut stream = KeyStream {
            counter: u128::from_be_bytes(copy_of(t, counter)?),
            block: copy_of(t, block)?,
            // SAFETY: the offset is that of an `int` field of the mode's class.
            used: usize::try_from(unsafe { mode.load::<i32>(t, used) }).ok()?.min(BLOCK),
        };
        if source != target {
            reading(t, (source, from), count, |plain: &[u8]| overwrite(t, (target, to), plain))?;
        } else if from != to {
            return None;
        }
        // SAFETY: there are keys, so the processor has the instructions.
        writing(t, (target, to), count, |data| unsafe { stream.apply(&keys, data) })?;
        overwrite(t, counter, &stream.counter.to_be_bytes())?;
        overwrite(t, block, &stream.block)?;
        // SAFETY: the offset is that of an `int` field of the mode's class.
        unsafe { mode.store(t, used, stream.used as i32) };
        Some(count.into())
    })
}

/// GHASH. Its state and its key are each two longs, the high one first.
pub(crate) extern "C" fn authenticate(
    t: &Thread,
    data: Option<Obj>,
    from: i32,
    blocks: i32,
    state: Option<Obj>,
    key: Option<Obj>,
) -> i64 {
    let number = |halves| {
        copy_of(t, (halves, 0)).map(|[high, low]: [u64; 2]| u128::from(high) << 64 | u128::from(low))
    };
    or_decline(|| {
        let mut hash = GHash::new(&number(key)?.to_be_bytes().into());
        reading(t, (data, from), blocks.checked_mul(BLOCK as i32)?, |data: &[u8]| {
            // The crate starts from zero, so the state goes in with the first block.
            let (first, rest) = data.split_first_chunk()?;
            hash.update(&[(number(state)? ^ u128::from_be_bytes(*first)).to_be_bytes().into()]);
            hash.update_padded(rest);
            Some(())
        })?;
        let result = u128::from_be_bytes(hash.finalize().into());
        overwrite(t, (state, 0), &[(result >> 64) as u64, result as u64]).map(|()| 0)
    })
}
