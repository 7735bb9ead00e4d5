//! Leaf functions for the loops at the heart of strings and of comparing arrays.
//!
//! Searching and comparing go through the C library, which picks the widest vector instructions that the
//! processor has. The other loops are written so that they can be vectorised.

use trestle_barriers::Ref;
use trestle_engine::leaf::or_decline;
use trestle_gc::Mutator;
use trestle_os::c::{find_byte, find_bytes};
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use super::runs::reading;

/// Lets `read` look at an array of bytes, unless it is null or too long.
#[inline(always)]
fn with_bytes<R>(t: &Thread, array: Option<Obj>, read: impl FnOnce(&[u8]) -> Option<R>) -> Option<R> {
    array?.with_elements(t, |bytes: &[u8]| (bytes.len() <= Mutator::SLICE_BYTES).then(|| read(bytes))?)
}

/// The first index at which two runs of bytes differ, within the shorter.
#[inline(always)]
fn first_difference(a: &[u8], b: &[u8]) -> Option<usize> {
    let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let equal = 8 * words.take_while(|(a, b)| a == b).count();
    a[equal..].iter().zip(&b[equal..]).position(|(a, b)| a != b).map(|place| equal + place)
}

pub(crate) extern "C" fn equals(t: &Thread, a: Option<Obj>, b: Option<Obj>) -> i64 {
    or_decline(|| with_bytes(t, a, |a| with_bytes(t, b, |b| Some((a == b).into()))))
}

pub(crate) extern "C" fn compare(t: &Thread, a: Option<Obj>, b: Option<Obj>) -> i64 {
    let difference = |a: &[u8], b: &[u8]| match first_difference(a, b) {
        Some(place) => i64::from(a[place]) - i64::from(b[place]),
        None => a.len() as i64 - b.len() as i64,
    };
    or_decline(|| with_bytes(t, a, |a| with_bytes(t, b, |b| Some(difference(a, b)))))
}

pub(crate) extern "C" fn index_of_byte(
    t: &Thread,
    text: Option<Obj>,
    wanted: i32,
    from: i32,
    end: i32,
) -> i64 {
    let search = |text: &[u8]| {
        let (part, wanted) = (text.get(from as usize..end as usize)?, u8::try_from(wanted).ok()?);
        Some(find_byte(part, wanted).map_or(-1, |index| i64::from(from) + index as i64))
    };
    or_decline(|| with_bytes(t, text, search))
}

/// Looks for the first `count` bytes of `wanted` in the first `end` bytes of `text`.
pub(crate) extern "C" fn index_of_text(
    t: &Thread,
    text: Option<Obj>,
    end: i32,
    wanted: Option<Obj>,
    count: i32,
    from: i32,
) -> i64 {
    let search = |part: &[u8], wanted: &[u8]| {
        Some(find_bytes(part, wanted).map_or(-1, |index| i64::from(from) + index as i64))
    };
    or_decline(|| {
        reading(t, (text, from), end.saturating_sub(from), |part| {
            reading(t, (wanted, 0), count, |wanted| search(part, wanted))
        })
    })
}

pub(crate) extern "C" fn compare_chars(t: &Thread, a: Option<Obj>, b: Option<Obj>) -> i64 {
    let unit = |text: &[u8], place: usize| i64::from(u16::from_ne_bytes(text.as_chunks().0[place / 2]));
    let difference = |a: &[u8], b: &[u8]| match first_difference(a, b) {
        Some(place) => unit(a, place) - unit(b, place),
        None => (a.len() as i64 - b.len() as i64) / 2,
    };
    or_decline(|| with_bytes(t, a, |a| with_bytes(t, b, |b| Some(difference(a, b)))))
}

pub(crate) extern "C" fn index_of_char(
    t: &Thread,
    text: Option<Obj>,
    wanted: i32,
    from: i32,
    end: i32,
) -> i64 {
    let search = |part: &[u16]| {
        let wanted = u16::try_from(wanted).ok()?;
        let lacks = |group: &&[u16; 16]| !group.iter().fold(false, |found, &unit| found | (unit == wanted));
        let skipped = 16 * part.as_chunks().0.iter().take_while(lacks).count();
        let place = part[skipped..].iter().position(|&unit| unit == wanted);
        Some(place.map_or(-1, |place| i64::from(from) + (skipped + place) as i64))
    };
    or_decline(|| reading(t, (text, from), end.saturating_sub(from), search))
}

pub(crate) extern "C" fn hash(t: &Thread, text: Option<Obj>) -> i64 {
    let extend = |hash: i32, bytes: &[u8]| {
        bytes.iter().fold(hash, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
    };
    let polynomial = |text: &[u8]| {
        // Each group's sum is independent of the running hash, so the multiplications overlap.
        let (groups, rest) = text.as_chunks::<4>();
        let hash = groups
            .iter()
            .fold(0i32, |hash, group| hash.wrapping_mul(31i32.pow(4)).wrapping_add(extend(0, group)));
        Some(extend(hash, rest).into())
    };
    or_decline(|| with_bytes(t, text, polynomial))
}

pub(crate) extern "C" fn has_negatives(t: &Thread, bytes: Option<Obj>, from: i32, count: i32) -> i64 {
    or_decline(|| {
        with_bytes(t, bytes, |bytes| {
            Some((!bytes.get(from as usize..)?.get(..count as usize)?.is_ascii()).into())
        })
    })
}

/// Gives the index of the first element that differs, or -1. The offsets are `Unsafe`'s, and have been checked.
pub(crate) extern "C" fn mismatch(
    t: &Thread,
    a: Ref,
    a_offset: usize,
    b: Ref,
    b_offset: usize,
    count: i32,
    shift: i32,
) -> i64 {
    let length = (count as u32 as usize) << shift;
    or_decline(|| {
        (length <= Mutator::SLICE_BYTES).then_some(())?;
        // SAFETY: the class library promises `length` bytes at each place, and no safepoint comes between.
        let bytes = |object, offset| unsafe {
            std::slice::from_raw_parts(t.mutator.body(object).wrapping_add(offset), length)
        };
        Some(
            first_difference(bytes(a, a_offset), bytes(b, b_offset))
                .map_or(-1, |place| (place >> shift) as i64),
        )
    })
}
