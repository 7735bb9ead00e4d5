//! What this layer is told at boot.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use trestle_runtime::class::{Field, Method};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::native::Builtin;
use trestle_runtime::thread::Thread;

/// Converts between the VM's members and those of `java.lang.reflect`.
pub trait Reflection: Sync {
    /// The method of a `Method` or `Constructor`.
    fn method_of<'a>(&self, t: &'a Thread, executable: Obj<'a>) -> Option<&'a Method>;

    /// The field of a `Field`.
    fn field_of<'a>(&self, t: &'a Thread, field: Obj<'a>) -> Option<&'a Field>;

    /// Makes the `Method` or `Constructor` for a method.
    fn reflect_method<'t>(&self, t: &'t Thread, method: &Method) -> Result<Obj<'t>>;

    /// Makes the `Field` for a field.
    fn reflect_field<'t>(&self, t: &'t Thread, field: &Field) -> Result<Obj<'t>>;
}

pub(crate) struct Installed {
    /// The builtins of each class.
    pub builtins: FxHashMap<&'static [u8], Vec<&'static Builtin>>,
    pub reflection: &'static dyn Reflection,
}

pub(crate) static INSTALLED: OnceLock<Installed> = OnceLock::new();

pub(crate) fn installed<'a>() -> &'a Installed {
    INSTALLED.get().expect("JNI is installed before any method is called")
}
