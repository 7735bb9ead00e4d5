//! Defining modules, and tying each to its `java.lang.Module`.

use rustc_hash::FxHashSet;
use trestle_classlib::mutf8::Mutf8;

use crate::class::{Class, Kept, Loader, Module};
use crate::exception::{Exception, Refusal, Result};
use crate::handle::Obj;
use crate::known;
use crate::thread::Thread;

impl Module {
    /// The record of a `java.lang.Module`. One that was never defined counts as its loader's unnamed module.
    pub fn of<'a>(t: &'a Thread, object: Obj<'a>) -> &'a Module {
        let address = known::module::VM_MODULE.get(t, object);
        // SAFETY: only `bind` writes the field, and the object keeps the loader, which owns the record, alive.
        let recorded = unsafe { std::ptr::with_exposed_provenance::<Module>(address).as_ref() };
        recorded.unwrap_or_else(|| &Loader::of(t, known::module::LOADER.get(t, object)).unnamed_module)
    }

    /// Ties the module to its object, which its loader must keep alive.
    pub fn bind(&self, t: &Thread, object: Obj) -> Result<()> {
        known::module::VM_MODULE.set(t, object, std::ptr::from_ref(self).expose_provenance());
        t.mutator.heap().fix(object.raw());
        self.object.get_or_init(|| object.raw());
        let waiting = std::mem::take(&mut self.relations.lock().waiting);
        waiting.into_iter().try_for_each(|class| self.adopt(t, &class))
    }

    /// Makes the mirror of `class` name this module, now or once the module has its object.
    pub fn adopt(&self, t: &Thread, class: &Class) -> Result<()> {
        if self.object.get().is_none() && class.is_permanent {
            // SAFETY: it is permanent.
            self.relations.lock().waiting.push(unsafe { Kept::new(class) });
        }
        known::class::MODULE.set(t, class.mirror_object(), self.object())
    }
}

impl Loader {
    /// Checks that a new module clashes with nothing that this loader has.
    pub fn admit_module(&self, name: &str, packages: &[Box<Mutf8>]) -> std::result::Result<(), Refusal> {
        let is_reserved = |package: &&Mutf8| *package == "java" || package.starts_with("java/");
        if let Some(package) =
            packages.iter().map(Box::as_ref).find(is_reserved).filter(|_| !self.is_trusted())
        {
            return Err(Exception::IllegalArgument.because(format_args!(
                "Class loader (instance of): {} tried to define prohibited package name: {}",
                self.name_and_id,
                package.dotted()
            )));
        }
        if self.modules.lock().modules.iter().any(|module| module.name.as_deref() == Some(name)) {
            return Err(Exception::IllegalState.because(format_args!("Module {name} is already defined")));
        }
        let unnamed: FxHashSet<_> = self
            .classes()
            .into_iter()
            .filter(|class| *class.module() == self.unnamed_module)
            .map(|class| class.package())
            .collect();
        for package in packages {
            let owner = match self.named_module_of(package) {
                Some(Module { name: Some(other), .. }) => format!("another module, {other},"),
                _ if unnamed.contains(&**package) => "the unnamed module".into(),
                _ => continue,
            };
            return Err(Exception::IllegalState.because(format_args!(
                "Package {package} for module {name} is already in {owner} defined to the class loader"
            )));
        }
        Ok(())
    }

    /// Defines a named module that has been admitted, with its packages in internal form.
    pub fn define_module(
        &self,
        t: &Thread,
        object: Obj,
        (name, version): (String, Option<String>),
        is_open: bool,
        packages: Vec<Box<Mutf8>>,
    ) -> Result<()> {
        self.retain(t, object.raw())?;
        let is_base = self.is_boot() && name == Module::BASE_NAME;
        let module =
            if is_base { Module::base() } else { Box::leak(Box::new(Module::new(Some(name), is_open))) };
        if let Some(version) = version {
            module.version.get_or_init(|| version);
        }
        {
            let mut directory = self.modules.lock();
            // SAFETY: the loader owns the module from now on.
            let keep = || unsafe { Kept::new(module) };
            directory.modules.push(keep());
            directory.packages.extend(packages.into_iter().map(|package| (package, keep())));
        }
        module.bind(t, object)
    }
}
