//! Leaf functions for the products of `BigInteger`s. Limbs of 64 bits take a quarter of the multiplications that
//! Java's ints do.
//!
//! A magnitude is an `int[]` with the highest word first. A number here has the lowest limb first, and lives on the
//! stack, since a leaf may not call the C library's allocator.

use smallvec::{SmallVec, smallvec};
use trestle_classlib::descriptor::Type;
use trestle_engine::leaf::or_decline;
use trestle_runtime::class::Class;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use super::objects::try_allocate;
use super::runs::{reading, writing};

/// The most limbs in a factor: 8,192 bits, whose product takes about ten microseconds.
const MOST_LIMBS: usize = 128;

type Factor = SmallVec<[u64; MOST_LIMBS]>;
type Product = SmallVec<[u64; 2 * MOST_LIMBS]>;

/// Reads the first `words` of a magnitude.
#[inline(always)]
fn load(t: &Thread, magnitude: Option<Obj>, words: i32, number: &mut Factor) -> Option<()> {
    (1..=2 * MOST_LIMBS as i32).contains(&words).then_some(())?;
    reading(t, (magnitude, 0), words, |words: &[u32]| {
        let (odd, pairs) = words.as_rchunks();
        number.extend(pairs.iter().rev().map(|&[high, low]| u64::from(high) << 32 | u64::from(low)));
        number.extend(odd.iter().map(|&word| word.into()));
        Some(())
    })
}

/// Writes the first `words` of a magnitude, and gives it as a leaf's result.
#[inline(always)]
fn store(t: &Thread, number: &[u64], magnitude: Obj, words: i32) -> Option<i64> {
    let halves = number.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
    writing(t, (Some(magnitude), 0), words, |words| {
        words.iter_mut().rev().zip(halves).for_each(|(word, half)| *word = half);
        magnitude.raw().address() as i64
    })
}

/// Adds `factor` times `limb` to `sum`, which is as long as `factor`. Gives the carry.
#[inline(always)]
fn add_multiple(sum: &mut [u64], factor: &[u64], limb: u64) -> u64 {
    sum.iter_mut().zip(factor).fold(0, |carry, (sum, &factor)| {
        let high;
        (*sum, high) = factor.carrying_mul_add(limb, *sum, carry);
        high
    })
}

/// Multiplies the first words of two magnitudes.
#[inline(always)]
fn product_of(t: &Thread, x: (Option<Obj>, i32), y: (Option<Obj>, i32)) -> Option<Product> {
    let (mut a, mut b) = (Factor::new(), Factor::new());
    load(t, x.0, x.1, &mut a).and_then(|()| load(t, y.0, y.1, &mut b))?;
    let (long, short) = if a.len() < b.len() { (&b, &a) } else { (&a, &b) };
    let mut product: Product = smallvec![0; long.len() + short.len()];
    for (place, &limb) in short.iter().enumerate() {
        product[place + long.len()] = add_multiple(&mut product[place..], long, limb);
    }
    Some(product)
}

/// Divides `product` by 2^(64 × the modulus's limbs), modulo the modulus, as in Montgomery's "Modular Multiplication
/// Without Trial Division". `inverse` is minus the modulus's inverse, modulo 2^64.
fn reduce<'a>(product: &'a mut [u64], modulus: &[u64], inverse: u64) -> &'a [u64] {
    let mut overflows = false;
    for place in 0..modulus.len() {
        let multiple = product[place].wrapping_mul(inverse);
        let carry = add_multiple(&mut product[place..], modulus, multiple);
        let top = &mut product[place + modulus.len()];
        (*top, overflows) = top.carrying_add(carry, overflows);
    }
    let result = &mut product[modulus.len()..];
    if overflows || result.iter().rev().ge(modulus.iter().rev()) {
        let mut borrows = false;
        for (limb, &part) in result.iter_mut().zip(modulus) {
            (*limb, borrows) = limb.borrowing_sub(part, borrows);
        }
    }
    result
}

pub(crate) extern "C" fn multiply(
    t: &Thread,
    x: Option<Obj>,
    x_words: i32,
    y: Option<Obj>,
    y_words: i32,
    z: Option<Obj>,
) -> i64 {
    or_decline(|| {
        let (product, words) = (product_of(t, (x, x_words), (y, y_words))?, x_words + y_words);
        let fresh = || try_allocate(t, Class::primitive_array(Type::Int).hub(), words as usize);
        store(t, &product, z.filter(|z| z.len(t) >= words as usize).or_else(fresh)?, words)
    })
}

pub(crate) extern "C" fn square(t: &Thread, x: Option<Obj>, words: i32, z: Option<Obj>, _: i32) -> i64 {
    or_decline(|| store(t, &product_of(t, (x, words), (x, words))?, z?, 2 * words))
}

pub(crate) extern "C" fn montgomery_multiply(
    t: &Thread,
    x: Option<Obj>,
    y: Option<Obj>,
    modulus: Option<Obj>,
    words: i32,
    inverse: u64,
    z: Option<Obj>,
) -> i64 {
    or_decline(|| {
        let mut limbs = Factor::new();
        load(t, modulus, words, &mut limbs)?;
        let mut product = product_of(t, (x, words), (y, words))?;
        store(t, reduce(&mut product, &limbs, inverse), z?, words)
    })
}

pub(crate) extern "C" fn montgomery_square(
    t: &Thread,
    x: Option<Obj>,
    modulus: Option<Obj>,
    words: i32,
    inverse: u64,
    z: Option<Obj>,
) -> i64 {
    montgomery_multiply(t, x, x, modulus, words, inverse, z)
}
