//! Finding the function behind a native method.

use std::ffi::c_void;
use std::sync::OnceLock;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Release};

use trestle_classlib::descriptor::Type;
use trestle_runtime::class::Method;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::heap::strings;
use trestle_runtime::known::class_loader;
use trestle_runtime::native::Builtin;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

use crate::settings::installed;
use crate::{library, mangle};

/// What a native method is bound to. A builtin takes precedence over any C function.
#[derive(Default)]
pub struct Binding {
    builtin: OnceLock<Option<&'static Builtin>>,
    function: AtomicPtr<c_void>,
    argument_types: OnceLock<Box<[Type]>>,
}

impl Binding {
    /// The binding of a method.
    #[inline]
    pub fn of(method: &Method) -> &Self {
        // SAFETY: this crate is the VM's binder of natives, and so has filled the room.
        unsafe { method.rooms.natives.get() }
    }

    /// The VM's own implementation of `method`, if it has one. No Java code runs.
    #[inline]
    pub fn builtin(method: &Method) -> Option<&'static Builtin> {
        *Self::of(method).builtin.get_or_init(|| find_builtin(method))
    }

    /// The C function of `method`, which is looked for at the first call.
    #[inline]
    pub(crate) fn function(t: &Thread, method: &Method) -> Result<*const c_void> {
        match Binding::of(method).function.load(Acquire) {
            function if function.is_null() => t.scope(|t| bind(t, method)),
            function => Ok(function),
        }
    }

    /// The types of a call's words, without parsing the descriptor each time.
    #[inline]
    pub(crate) fn argument_types(method: &Method) -> &[Type] {
        Binding::of(method).argument_types.get_or_init(|| method.argument_types().collect())
    }

    /// Binds the method to a C function, or with null has it looked for again.
    pub(crate) fn register(&self, function: *const c_void) {
        self.function.store(function.cast_mut(), Release);
    }
}

/// The C function of a native method, if it has been found.
pub fn c_function(method: &Method) -> Option<*const c_void> {
    Some(Binding::of(method).function.load(Acquire).cast_const()).filter(|function| !function.is_null())
}

fn find_builtin(method: &Method) -> Option<&'static Builtin> {
    (method.class().loader().is_boot() && !method.is_twin()).then_some(())?;
    let candidates = installed().builtins.get(method.class().name().as_bytes())?;
    candidates.iter().copied().find(|it| it.implements(method.name(), method.descriptor().0))
}

#[cold]
fn bind(t: &Thread, method: &Method) -> Result<*const c_void> {
    let (class, descriptor) = (method.class().name().to_str_lossy(), method.descriptor().0.to_str_lossy());
    let symbols = mangle::symbols(&class, &method.name().to_str_lossy(), &descriptor);
    let loader = method.class().loader();

    // The boot sequence needs libjava long before Java code can look for anything.
    let mut found =
        symbols.iter().filter(|_| loader.is_boot()).find_map(|symbol| library::in_libjava(symbol));
    for symbol in &symbols {
        if found.is_none() {
            let name = strings::new(t, symbol)?;
            let function: *const c_void = class_loader::FIND_NATIVE.call(t, args![loader.object(), name])?;
            found = (!function.is_null()).then_some(function);
        }
    }
    let function = found.ok_or_else(|| t.throw(Exception::UnsatisfiedLink, format_args!("'{method}'")))?;
    Binding::of(method).register(function);
    Ok(function)
}
