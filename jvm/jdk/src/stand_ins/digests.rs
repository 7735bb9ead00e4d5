//! Leaf functions for checksums and message digests, which the processor has instructions for.

use sha2::block_api::{compress256, compress512};
use simd_adler32::Adler32;
use trestle_barriers::Ref;
use trestle_engine::leaf::or_decline;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Primitive;
use trestle_runtime::thread::Thread;

use super::runs::{copy_of, held_in, overwrite, reading};
use crate::known::{KnownField, sha, sha_2, sha_5};

fn crc32_after(sum: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(sum);
    hasher.update(bytes);
    hasher.finalize()
}

#[inline(always)]
fn checksum(t: &Thread, run: (Option<Obj>, i32), count: i32, sum: impl FnOnce(&[u8]) -> u32) -> i64 {
    or_decline(|| reading(t, run, count, |bytes| Some((sum(bytes) as i32).into())))
}

pub(crate) extern "C" fn crc32_of_byte(_: &Thread, sum: u32, byte: i32) -> i64 {
    (crc32_after(sum, &[byte as u8]) as i32).into()
}

pub(crate) extern "C" fn crc32(t: &Thread, sum: u32, data: Option<Obj>, from: i32, count: i32) -> i64 {
    checksum(t, (data, from), count, |bytes| crc32_after(sum, bytes))
}

/// The class keeps the complement of its sum.
pub(crate) extern "C" fn crc32c(t: &Thread, sum: u32, data: Option<Obj>, from: i32, end: i32) -> i64 {
    checksum(t, (data, from), end.saturating_sub(from), |bytes| !crc32c::crc32c_append(!sum, bytes))
}

pub(crate) extern "C" fn adler32(t: &Thread, sum: u32, data: Option<Obj>, from: i32, count: i32) -> i64 {
    checksum(t, (data, from), count, |bytes| {
        let mut hasher = Adler32::from_checksum(sum);
        hasher.write(bytes);
        hasher.finish()
    })
}

/// Mixes one block into the state of a digest.
#[inline(always)]
fn absorb<Word: Primitive, const WORDS: usize, const BLOCK: usize>(
    t: &Thread,
    (digest, state): (Obj, &KnownField<Ref>),
    block: (Option<Obj>, i32),
    compress: impl FnOnce(&mut [Word; WORDS], &[[u8; BLOCK]]),
) -> i64 {
    or_decline(|| {
        let state = (held_in(t, digest, state), 0);
        let mut words = copy_of(t, state)?;
        compress(&mut words, &[copy_of(t, block)?]);
        overwrite(t, state, &words).map(|()| 0)
    })
}

pub(crate) extern "C" fn sha1(t: &Thread, digest: Obj, data: Option<Obj>, from: i32) -> i64 {
    absorb(t, (digest, &sha::STATE), (data, from), sha1::block_api::compress)
}

pub(crate) extern "C" fn sha256(t: &Thread, digest: Obj, data: Option<Obj>, from: i32) -> i64 {
    absorb(t, (digest, &sha_2::STATE), (data, from), compress256)
}

pub(crate) extern "C" fn sha512(t: &Thread, digest: Obj, data: Option<Obj>, from: i32) -> i64 {
    absorb(t, (digest, &sha_5::STATE), (data, from), compress512)
}
