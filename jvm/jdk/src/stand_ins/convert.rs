//! Leaf functions that write runs of primitives: between bytes and characters, and all with one value.
//!
//! The loops are written so that they are vectorised. A `byte[]` that holds UTF-16 is read as characters.

use trestle_engine::leaf::or_decline;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Primitive;
use trestle_runtime::thread::Thread;

use super::runs::{reading, writing};

/// Lets `convert` write a run of one array from an equally long run of another.
#[inline(always)]
fn converting<From: Primitive, To: Primitive>(
    t: &Thread,
    source: (Option<Obj>, i32),
    target: (Option<Obj>, i32),
    count: i32,
    convert: impl FnOnce(&[From], &mut [To]) -> usize,
) -> i64 {
    or_decline(|| {
        (source.0 != target.0).then_some(())?;
        reading(t, source, count, |from| writing(t, target, count, |to| convert(from, to) as i64))
    })
}

/// Copies characters as bytes up to the first that is above `LARGEST`, and says how many that were.
#[inline(always)]
fn narrow<const LARGEST: u16>(from: &[u16], to: &mut [u8]) -> usize {
    let all_fit = from.iter().fold(0, |bits, unit| bits | unit) <= LARGEST;
    let count = if all_fit { from.len() } else { from.iter().take_while(|&&unit| unit <= LARGEST).count() };
    to.iter_mut().zip(&from[..count]).for_each(|(byte, &unit)| *byte = unit as u8);
    count
}

pub(crate) extern "C" fn inflate(
    t: &Thread,
    source: Option<Obj>,
    from: i32,
    target: Option<Obj>,
    to: i32,
    count: i32,
) -> i64 {
    converting(t, (source, from), (target, to), count, |from: &[u8], to: &mut [u16]| {
        to.iter_mut().zip(from).for_each(|(unit, &byte)| *unit = byte.into());
        0
    })
}

/// Gives `count`, or zero if some character is not in Latin-1.
pub(crate) extern "C" fn compress(
    t: &Thread,
    source: Option<Obj>,
    from: i32,
    target: Option<Obj>,
    to: i32,
    count: i32,
) -> i64 {
    converting(t, (source, from), (target, to), count, |from, to| {
        if narrow::<0xff>(from, to) == from.len() { from.len() } else { 0 }
    })
}

pub(crate) extern "C" fn encode<const LARGEST: u16>(
    t: &Thread,
    source: Option<Obj>,
    from: i32,
    target: Option<Obj>,
    to: i32,
    count: i32,
) -> i64 {
    converting(t, (source, from), (target, to), count, narrow::<LARGEST>)
}

pub(crate) extern "C" fn get_chars(
    t: &Thread,
    source: Option<Obj>,
    from: i32,
    end: i32,
    target: Option<Obj>,
    to: i32,
) -> i64 {
    converting(t, (source, from), (target, to), end.saturating_sub(from), |from: &[u16], to| {
        to.copy_from_slice(from);
        0
    })
}

pub(crate) extern "C" fn fill<T: Primitive>(t: &Thread, array: Option<Obj>, value: T) -> i64 {
    fill_range(t, array, 0, array.map_or(0, |array| array.len(t) as i32), value)
}

pub(crate) extern "C" fn fill_range<T: Primitive>(
    t: &Thread,
    array: Option<Obj>,
    from: i32,
    end: i32,
    value: T,
) -> i64 {
    or_decline(|| writing(t, (array, from), end.saturating_sub(from), |run| run.fill(value)).map(|()| 0))
}
