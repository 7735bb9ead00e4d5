//! Calls from C to Java methods and constructors.

use smallvec::SmallVec;
use trestle_barriers::Ref;
use trestle_classlib::descriptor::Type;
use trestle_runtime::class::{Class, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::FromWord;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::{Id, MethodId};
use crate::outgoing::from_c;
use crate::variadic::VaList;

/// Where C has put the arguments of a Java method.
pub trait Arguments {
    /// The bits of the next argument.
    ///
    /// # Safety
    /// There is one, of type `ty`.
    unsafe fn next(&mut self, ty: Type) -> u64;
}

/// An array of `jvalue`.
impl Arguments for *const u64 {
    unsafe fn next(&mut self, _: Type) -> u64 {
        let current = std::mem::replace(self, self.wrapping_add(1));
        // SAFETY: by this function's contract.
        unsafe { current.read() }
    }
}

impl Arguments for *mut VaList {
    unsafe fn next(&mut self, ty: Type) -> u64 {
        // SAFETY: by this function's contract.
        unsafe {
            match ty {
                Type::Float => ((**self).double() as f32).to_bits().into(),
                Type::Double => (**self).double().to_bits(),
                _ => (**self).integer(),
            }
        }
    }
}

pub fn allocate<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    t.instantiate(class, Exception::InstantiationException)
}

pub fn construct<'t, A: Arguments>(t: &'t Thread, class: &Class, id: MethodId, rest: A) -> Result<Obj<'t>> {
    let object = allocate(t, class)?;
    direct_call::<(), A>(t, object, Word::ZERO, id, rest).map(|()| object)
}

pub fn virtual_call<'t, R: FromWord<'t>, A: Arguments>(
    t: &'t Thread,
    receiver: Obj,
    Id(method): MethodId,
    rest: A,
) -> Result<R> {
    with_arguments(t, Some(receiver), method, rest, |arguments| t.call_dispatched(method, arguments))
}

pub fn direct_call<'t, R: FromWord<'t>, A: Arguments>(
    t: &'t Thread,
    receiver: Obj,
    _class: Word,
    Id(method): MethodId,
    rest: A,
) -> Result<R> {
    with_arguments(t, Some(receiver), method, rest, |arguments| t.call(method, arguments))
}

pub fn static_call<'t, R: FromWord<'t>, A: Arguments>(
    t: &'t Thread,
    _class: Word,
    Id(method): MethodId,
    rest: A,
) -> Result<R> {
    with_arguments(t, None, method, rest, |arguments| t.call_dispatched(method, arguments))
}

/// Gathers the arguments and makes the call. Careless native code calls Java with an exception pending, which
/// then stays pending unless the call throws another.
fn with_arguments<R>(
    t: &Thread,
    receiver: Option<Obj>,
    method: &Method,
    mut rest: impl Arguments,
    call: impl FnOnce(&[Word]) -> Result<R>,
) -> Result<R> {
    let mut arguments: SmallVec<[Word; 8]> = receiver.map(Obj::into_word).into_iter().collect();
    for ty in method.descriptor().parameter_types() {
        // SAFETY: native code passes the arguments that the method declares.
        let argument = from_c(t, ty, unsafe { rest.next(ty) });
        if ty.is_reference() {
            // SAFETY: it has just been read from a handle.
            unsafe { t.root(argument.reference()) };
        }
        arguments.push(argument);
    }
    // SAFETY: it was a root until now.
    let earlier = unsafe { t.root(t.pending.replace(Ref::NULL)) };
    let result = call(&arguments)?;
    t.pending.set(earlier.map_or(Ref::NULL, Obj::raw));
    Ok(result)
}
