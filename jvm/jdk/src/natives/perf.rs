//! The class library's performance counters. They live in private memory, which no tool can attach to.

use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{Word, args};

use crate::known::direct_byte_buffer;

pub(crate) fn create_counter(
    t: &Thread,
    _perf: Word,
    _name: Word,
    _variability: i32,
    _units: i32,
    value: i64,
) -> Result<Obj<'_>> {
    lasting_buffer(t, vec![value])
}

pub(crate) fn create_text<'t>(
    t: &'t Thread,
    _perf: Word,
    _name: Word,
    _variability: i32,
    _units: i32,
    value: Obj,
    capacity: i32,
) -> Result<Obj<'t>> {
    let mut bytes: Vec<u8> = value.to_vec(t);
    bytes.resize(capacity.max(0) as usize, 0);
    lasting_buffer(t, bytes)
}

/// A direct `ByteBuffer` over memory that is never freed.
fn lasting_buffer<T: 'static>(t: &Thread, contents: Vec<T>) -> Result<Obj<'_>> {
    let memory = contents.leak();
    direct_byte_buffer::NEW.construct(t, args![memory.as_mut_ptr().cast_const(), size_of_val(memory) as i32])
}
