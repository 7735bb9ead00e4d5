//! The conversions that reflection applies to primitives: unboxing, then widening (JLS 5.1.2).

use trestle_classlib::descriptor::Type::{self, Byte, Char, Double, Float, Int, Long, Short};
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::boxing;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

/// Converts a primitive to a type that is at least as wide.
pub fn widen(t: &Thread, value: Word, from: Type, to: Type) -> Result<Word> {
    Ok(match (from, to) {
        _ if from == to => value,
        (Byte, Short) | (Byte | Short | Char, Int) => value,
        (Byte | Short | Char | Int, Long) => i64::from(value.int()).into_word(),
        (Byte | Short | Char | Int, Float) => (value.int() as f32).into_word(),
        (Byte | Short | Char | Int, Double) => f64::from(value.int()).into_word(),
        (Long, Float) => (value.long() as f32).into_word(),
        (Long, Double) => (value.long() as f64).into_word(),
        (Float, Double) => f64::from(value.float()).into_word(),
        _ => return Err(throw_mismatch(t)),
    })
}

/// Takes the primitive out of a wrapper and widens it.
pub fn unbox(t: &Thread, wrapper: Option<Obj>, to: Type) -> Result<Word> {
    let wrapper = wrapper.ok_or_else(|| t.throw_bare(Exception::IllegalArgument))?;
    let (from, value) = boxing::unwrap(t, wrapper).ok_or_else(|| throw_mismatch(t))?;
    widen(t, value, from, to)
}

/// Throws what a value of the wrong type gets.
pub fn throw_mismatch(t: &Thread) -> Thrown {
    t.throw(Exception::IllegalArgument, "argument type mismatch")
}
