//! Direct byte buffers.

use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::known::{buffer, direct_buffer, direct_byte_buffer};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

pub fn new(t: &Thread, address: usize, capacity: i64) -> Result<Obj<'_>> {
    let capacity = i32::try_from(capacity).map_err(|_| {
        t.throw(Exception::IllegalArgument, format_args!("a buffer cannot hold {capacity} bytes"))
    })?;
    direct_byte_buffer::NEW.construct(t, args![address, capacity])
}

pub fn address(t: &Thread, object: Option<Obj>) -> usize {
    direct(object).map_or(0, |object| buffer::ADDRESS.get(t, object))
}

pub fn capacity(t: &Thread, object: Option<Obj>) -> i64 {
    direct(object).map_or(-1, |object| buffer::CAPACITY.get(t, object).into())
}

fn direct(object: Option<Obj>) -> Option<Obj> {
    object.filter(|&object| direct_buffer::CLASS.is_instance(object))
}
