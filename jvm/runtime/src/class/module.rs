//! Run-time modules: which packages they have, what they export, and whom they read (JVMS 5.3.6).

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use trestle_barriers::{PiMutex, Ref};
use trestle_classlib::mutf8::Mutf8;

use super::{Class, Kept, Loader};

/// A module. It lives as long as its loader.
pub struct Module {
    /// The name; `None` for an unnamed module.
    pub name: Option<String>,
    /// Never reused, so that other modules can remember it past its unloading.
    id: u64,
    /// Set when the class library defines the module, which for `java.base` is long after its first use.
    pub(crate) version: OnceLock<String>,
    is_open: bool,
    /// The `java.lang.Module`, which the loader keeps alive. The boot loader's first two get theirs late.
    pub(crate) object: OnceLock<Ref>,
    pub(crate) relations: PiMutex<Relations>,
}

#[derive(Default)]
pub(crate) struct Relations {
    reads: Members,
    exports: FxHashMap<Box<Mutf8>, Members>,
    /// The classes whose mirrors wait for the module's object.
    pub waiting: Vec<Kept<Class>>,
}

/// A set of modules that one is added to.
#[derive(Clone, Copy)]
pub enum Audience<'a> {
    /// Every module.
    All,
    /// Every unnamed module.
    Unnamed,
    /// One module.
    Only(&'a Module),
}

#[derive(Default)]
struct Members {
    all: bool,
    unnamed: bool,
    ids: FxHashSet<u64>,
}

impl Members {
    fn add(&mut self, audience: Audience) {
        match audience {
            Audience::All => self.all = true,
            Audience::Unnamed => self.unnamed = true,
            Audience::Only(module) => drop(self.ids.insert(module.id)),
        }
    }

    fn contains(&self, module: &Module) -> bool {
        self.all || (self.unnamed && module.name.is_none()) || self.ids.contains(&module.id)
    }
}

/// The named modules of one loader.
#[derive(Default)]
pub(crate) struct Directory {
    pub modules: Vec<Kept<Module>>,
    pub packages: FxHashMap<Box<Mutf8>, Kept<Module>>,
}

static BASE: LazyLock<Module> = LazyLock::new(|| Module::new(Some(Module::BASE_NAME.into()), false));

impl Module {
    /// The name of the module that the VM boots from.
    pub const BASE_NAME: &str = "java.base";

    pub(crate) fn new(name: Option<String>, is_open: bool) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Module {
            name,
            id,
            version: OnceLock::new(),
            is_open,
            object: OnceLock::new(),
            relations: PiMutex::new(Relations::default()),
        }
    }

    pub(super) fn unnamed(object: Ref) -> Self {
        let module = Module::new(None, true);
        if !object.is_null() {
            module.object.get_or_init(|| object);
        }
        module
    }

    /// `java.base`.
    pub fn base() -> &'static Module {
        &BASE
    }

    /// Whether the class library has defined `java.base` yet.
    pub fn system_is_up() -> bool {
        BASE.object.get().is_some()
    }

    /// The `java.lang.Module`; null early in the boot sequence.
    pub fn object(&self) -> Ref {
        self.object.get().copied().unwrap_or(Ref::NULL)
    }

    /// The version that the module was defined with.
    pub fn version(&self) -> Option<&str> {
        self.version.get().map(String::as_str)
    }

    /// The version, unless this is one of the JDK's modules, whose versions messages leave out.
    pub fn shown_version(&self) -> Option<&str> {
        self.version().filter(|_| {
            self.name.as_ref().is_some_and(|it| !it.starts_with("java.") && !it.starts_with("jdk."))
        })
    }

    /// Lets this module read others.
    pub fn add_reads(&self, audience: Audience) {
        self.relations.lock().reads.add(audience);
    }

    /// Exports a package of this module.
    pub fn add_exports(&self, package: &Mutf8, audience: Audience) {
        self.relations.lock().exports.entry(package.into()).or_default().add(audience);
    }

    /// Whether this module reads `other`.
    pub fn reads(&self, other: &Module) -> bool {
        self == other
            || self.name.is_none()
            || other == Module::base()
            || self.relations.lock().reads.contains(other)
    }

    /// Whether `other` may use the public classes of one of this module's packages.
    pub fn exports(&self, package: &Mutf8, other: &Module) -> bool {
        self == other
            || self.is_open
            || self.relations.lock().exports.get(package).is_some_and(|to| to.contains(other))
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Loader {
    /// The named module of this loader that has a package, if any.
    pub fn named_module_of(&self, package: &Mutf8) -> Option<&Module> {
        // SAFETY: a loader owns its modules.
        self.modules.lock().packages.get(package).map(|module| unsafe { module.lend() })
    }

    /// The module that this loader's classes of a package belong to.
    pub fn module_of(&self, package: &Mutf8) -> &Module {
        match self.named_module_of(package) {
            None if self.is_boot() && !Module::system_is_up() => Module::base(),
            named => named.unwrap_or(&self.unnamed_module),
        }
    }
}
