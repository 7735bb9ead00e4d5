//! `Method.invoke` and `Constructor.newInstance`, until the class library generates an accessor.

use smallvec::SmallVec;
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::boxing;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word, args};

use super::method_of;
use super::widening::{throw_mismatch, unbox};
use crate::known::{reflected_constructor, reflected_method, target_exception};

exports! {
    JVM_InvokeMethod(method, receiver, arguments) => invoke;
    JVM_NewInstanceFromConstructor(constructor, arguments) => new_instance;
}

fn invoke<'t>(
    t: &'t Thread,
    reflected: Obj,
    receiver: Option<Obj>,
    given: Option<Obj>,
) -> Result<Option<Obj<'t>>> {
    let declared = t.non_null(method_of(t, reflected))?;
    declared.class().initialise(t)?;
    let receiver = if declared.is_static() { None } else { Some(t.non_null(receiver)?) };
    if receiver.is_some_and(|receiver| !receiver.is_instance_of(declared.class())) {
        return Err(t.throw(Exception::IllegalArgument, "object is not an instance of declaring class"));
    }
    let arguments = convert(t, receiver, reflected_method::PARAMETER_TYPES.get(t, reflected), given)?;
    let result = t.call_dispatched(declared, &arguments).map_err(|thrown| wrap_exception(t, thrown))?;
    // SAFETY: the method has just returned it.
    unsafe { boxing::wrap(t, declared.result, result) }
}

fn new_instance<'t>(t: &'t Thread, reflected: Obj, given: Option<Obj>) -> Result<Obj<'t>> {
    let declared = t.non_null(method_of(t, reflected))?;
    let object = t.instantiate(declared.class(), Exception::InstantiationException)?;
    let arguments =
        convert(t, Some(object), reflected_constructor::PARAMETER_TYPES.get(t, reflected), given)?;
    t.call::<()>(declared, &arguments).map(|()| object).map_err(|thrown| wrap_exception(t, thrown))
}

/// Checks and unboxes the arguments, and leaves the references among them rooted.
fn convert(
    t: &Thread,
    receiver: Option<Obj>,
    types: Option<Obj>,
    given: Option<Obj>,
) -> Result<SmallVec<[Word; 8]>> {
    let types = t.non_null(types)?;
    if given.map_or(0, |given| given.len(t)) != types.len(t) {
        return Err(t.throw(Exception::IllegalArgument, "wrong number of arguments"));
    }
    let argument = |given: Obj, index: usize| {
        let ty = Class::of_mirror(t, t.non_null(types.object_at(t, index)?)?);
        match given.object_at(t, index)? {
            wrapper if ty.is_primitive() => unbox(t, wrapper, ty.value_type()),
            Some(object) if !object.is_instance_of(ty) => Err(throw_mismatch(t)),
            object => Ok(object.into_word()),
        }
    };
    let arguments =
        given.into_iter().flat_map(|given| (0..given.len(t)).map(move |index| argument(given, index)));
    receiver.map(|receiver| Ok(receiver.into_word())).into_iter().chain(arguments).collect()
}

fn wrap_exception(t: &Thread, thrown: Thrown) -> Thrown {
    t.throw_made(target_exception::NEW.construct(t, args![t.catch(thrown)]))
}
