//! Calls from Java to native methods.

use trestle_classlib::descriptor::Type;
use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::heap::globals;
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use crate::binding::Binding;
use crate::env::Env;
use crate::trampoline::CCall;

/// Runs a native method, holding its monitor if it is synchronized. `arguments` need not be rooted.
#[inline]
pub fn call_native(t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word> {
    match Binding::builtin(method) {
        // SAFETY: the arguments are those of the method.
        Some(builtin) if !method.is_synchronized() => unsafe { (builtin.function)(t, arguments) },
        Some(builtin) => {
            // SAFETY: as above.
            with_receiver_held(t, method, arguments, || unsafe { (builtin.function)(t, arguments) })
        }
        None => {
            t.check_raw_accesses()?;
            with_receiver_held(t, method, arguments, || call_c(t, method, arguments))
        }
    }
}

/// Runs `body` with the arguments rooted and, for a synchronized method, the receiver or the class locked.
fn with_receiver_held(
    t: &Thread,
    method: &Method,
    arguments: &[Word],
    body: impl FnOnce() -> Result<Word>,
) -> Result<Word> {
    t.scope(|t| {
        for (_, argument) in
            Binding::argument_types(method).iter().zip(arguments).filter(|(ty, _)| ty.is_reference())
        {
            // SAFETY: no safepoint has come since the call began.
            unsafe { t.root(argument.reference()) };
        }
        let receiver = if method.is_static() { method.class().mirror() } else { arguments[0].reference() };
        // SAFETY: no safepoint has come since the call began.
        let receiver = t.non_null(unsafe { t.root(receiver) })?;
        if method.is_synchronized() {
            sync::enter(t, receiver)?;
        }
        let result = body();
        if method.is_synchronized() { sync::exit(t, receiver).and(result) } else { result }
    })
}

fn call_c(t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word> {
    let function = Binding::function(t, method)?;
    let mut call = CCall::default();
    call.push_integer(Env::pointer(t) as u64);
    if method.is_static() {
        call.push_integer(method.class().mirror().address() as u64);
    }
    for (ty, argument) in Binding::argument_types(method).iter().zip(arguments) {
        match ty {
            Type::Float | Type::Double => call.push_float(argument.0),
            _ => call.push_integer(argument.0),
        }
    }
    // SAFETY: the function was exported or registered for this method, so it takes these arguments.
    let returned = Env::in_call(t, method, || t.blocking(|| unsafe { call.invoke(function) }));
    t.check_pending()?;
    let is_float = matches!(method.result, Type::Float | Type::Double);
    Ok(from_c(t, method.result, if is_float { returned.float.to_bits() } else { returned.integer }))
}

/// The Java value that C means by `bits`, of which only as many count as the type has.
pub(crate) fn from_c(t: &Thread, ty: Type, bits: u64) -> Word {
    match ty {
        Type::Boolean => (bits as u8 != 0).into_word(),
        Type::Byte => (bits as i8).into_word(),
        Type::Char => (bits as u16).into_word(),
        Type::Short => (bits as i16).into_word(),
        Type::Int => (bits as i32).into_word(),
        Type::Float => Word((bits as u32).into()),
        Type::Long | Type::Double => Word(bits),
        Type::Reference => globals::resolve(t, bits as usize).into_word(),
        Type::Void => Word::ZERO,
    }
}
