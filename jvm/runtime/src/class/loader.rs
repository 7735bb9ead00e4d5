//! The VM's record of a class loader.

use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;
use trestle_barriers::{PiMutex, Ref};
use trestle_classlib::descriptor::FieldDescriptor;
use trestle_classlib::mutf8::Mutf8;

use super::module::Directory;
use super::{Class, Kept, Module};

/// A class loader. Unless it is permanent, it lives as long as its `java.lang.ClassLoader`.
pub struct Loader {
    /// How messages name it: `'app'`, or a class name and a hash.
    pub name_and_id: String,
    /// The module of its classes that are in no named one.
    pub unnamed_module: Module,
    /// Not a root. Null for the boot loader.
    object: Ref,
    role: Role,
    /// Whether it has defined a class that names the real-time API, or serves the program's own source file.
    pub(crate) serves_realtime: AtomicBool,
    /// The classes that it has defined or initiated.
    pub(crate) classes: PiMutex<FxHashMap<Kept<Mutf8>, Kept<Class>>>,
    /// Its named modules, and which has which package.
    pub(crate) modules: PiMutex<Directory>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Boot,
    Platform,
    Application,
    Reflection,
    /// It holds what the launcher has compiled from a source file.
    Source,
    Other,
}

static BOOT: LazyLock<Loader> =
    LazyLock::new(|| Loader::new("'bootstrap'".into(), Ref::NULL, Role::Boot, Ref::NULL));

impl Loader {
    pub(crate) fn new(name_and_id: String, object: Ref, role: Role, unnamed_module: Ref) -> Self {
        Loader {
            name_and_id,
            unnamed_module: Module::unnamed(unnamed_module),
            object,
            role,
            serves_realtime: AtomicBool::new(role == Role::Source),
            classes: PiMutex::new(FxHashMap::default()),
            modules: PiMutex::new(Default::default()),
        }
    }

    /// The boot loader.
    #[inline]
    pub fn boot() -> &'static Loader {
        &BOOT
    }

    /// The `java.lang.ClassLoader`; null for the boot loader.
    #[inline]
    pub fn object(&self) -> Ref {
        self.object
    }

    /// Whether this is the boot loader.
    #[inline]
    pub fn is_boot(&self) -> bool {
        self.role == Role::Boot
    }

    /// Whether this loader defines the JDK's own classes.
    pub fn is_trusted(&self) -> bool {
        matches!(self.role, Role::Boot | Role::Platform)
    }

    /// Whether this is one of the three loaders that the JDK keeps for good.
    pub fn is_permanent(&self) -> bool {
        matches!(self.role, Role::Boot | Role::Platform | Role::Application)
    }

    /// Whether this loader may define the generated accessors of reflection.
    pub fn may_define_accessors(&self) -> bool {
        matches!(self.role, Role::Boot | Role::Reflection)
    }

    /// The class or array class of a name, if this loader has defined or initiated it. Makes nothing.
    pub fn find_loaded(&self, name: &Mutf8) -> Option<&Class> {
        if name.starts_with("[") {
            let element = FieldDescriptor(name).element();
            let element = element
                .class_name()
                .map_or_else(|| Some(Class::primitive(element.ty())), |it| self.find_loaded(it));
            return (0..FieldDescriptor(name).dimensions())
                .try_fold(element?, |class, _| class.peek_array_class());
        }
        // SAFETY: a loader keeps what it has defined or initiated.
        self.classes.lock().get(name).map(|class| unsafe { class.lend() })
    }

    /// The classes that this loader has defined or initiated.
    pub fn classes(&self) -> Vec<&Class> {
        // SAFETY: as above.
        self.classes.lock().values().map(|class| unsafe { class.lend() }).collect()
    }
}

impl PartialEq for Loader {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Loader {}
