//! Native methods, as the runtime sees them.

use std::ptr;

use rustc_hash::FxHashMap;
use trestle_runtime::class::{Method, NativesMethodRoom};
use trestle_runtime::exception::Result;
use trestle_runtime::layers::Natives;
use trestle_runtime::native::Builtin;
use trestle_runtime::room::{Room, SharedRoom};
use trestle_runtime::thread::{NativesRoom, Thread};
use trestle_runtime::value::Word;

use crate::binding::Binding;
use crate::env::Env;
use crate::functions::references::release_monitors;
use crate::outgoing::call_native;
use crate::settings::{INSTALLED, Installed, Reflection};
use crate::table::FUNCTIONS;

/// Makes the process's binder of native methods, which prefers the `builtins` in these tables to any C function.
pub fn install(builtins: &[&'static [Builtin]], reflection: &'static dyn Reflection) -> &'static dyn Natives {
    let mut by_class = FxHashMap::<_, Vec<_>>::default();
    for builtin in builtins.iter().copied().flatten() {
        by_class.entry(builtin.class.as_bytes()).or_default().push(builtin);
    }
    INSTALLED.get_or_init(|| Installed { builtins: by_class, reflection });
    &Jni
}

struct Jni;

impl Natives for Jni {
    fn method_room(&self) -> NativesMethodRoom {
        SharedRoom::new(Binding::default())
    }

    fn thread_room(&self) -> NativesRoom {
        Room::new(Env::new(ptr::from_ref(&FUNCTIONS).cast()))
    }

    fn has_builtin(&self, method: &Method) -> bool {
        Binding::builtin(method).is_some()
    }

    fn call(&self, t: &Thread, method: &Method, arguments: &[Word]) -> Result<Word> {
        call_native(t, method, arguments)
    }

    fn release_monitors(&self, t: &Thread) {
        release_monitors(t);
    }
}
