//! Finding a class loader's record, and classes by name through it.

use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::{PiMutex, Ref};
use trestle_classlib::classfile::ClassFile;
use trestle_classlib::descriptor::FieldDescriptor;
use trestle_classlib::mutf8::Mutf8;

use super::{Definition, constraints, keep_with};
use crate::boot_path::Located;
use crate::class::{Class, Kept, Loader, Role};
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::strings;
use crate::thread::Thread;
use crate::value::args;
use crate::vm::{Verification, vm};
use crate::{areas, known, sync};

/// Every loader but the boot loader.
pub(super) static LOADERS: PiMutex<Vec<Kept<Loader>>> = PiMutex::new(Vec::new());

impl Loader {
    /// The boot loader and, once they have been used, the platform and application loaders.
    pub fn permanent() -> Vec<&'static Loader> {
        LOADERS
            .lock()
            .iter()
            .filter(|loader| loader.is_permanent())
            // SAFETY: it is permanent.
            .map(|loader| unsafe { loader.lend() })
            .chain([Loader::boot()])
            .collect()
    }

    /// The record of a `java.lang.ClassLoader`, where null stands for the boot loader.
    pub fn of<'a>(t: &Thread, object: Option<Obj<'a>>) -> &'a Loader {
        let Some(object) = object else { return Loader::boot() };
        let recorded = || {
            let address = known::class_loader::VM_LOADER.get(t, object);
            // SAFETY: only this function writes the field, and a record outlives its object.
            unsafe { std::ptr::with_exposed_provenance::<Loader>(address).as_ref() }
        };
        recorded().unwrap_or_else(|| {
            let made = Box::new(Loader::describe(t, object));
            let mut loaders = LOADERS.lock();
            recorded().unwrap_or_else(|| {
                let loader = &*Box::leak(made);
                // SAFETY: it is taken off the list before it is freed.
                loaders.push(unsafe { Kept::new(loader) });
                known::class_loader::VM_LOADER.set(t, object, std::ptr::from_ref(loader).expose_provenance());
                loader
            })
        })
    }

    fn describe(t: &Thread, object: Obj) -> Loader {
        let roles = [
            (&known::platform_loader::CLASS, Role::Platform),
            (&known::app_loader::CLASS, Role::Application),
            (&known::reflection_loader::CLASS, Role::Reflection),
        ];
        let other = if object.class().name() == known::source_loader::CLASS.name() {
            Role::Source
        } else {
            Role::Other
        };
        let role = roles.iter().find(|(class, _)| class.is(object.class())).map_or(other, |&(_, role)| role);
        let name = known::class_loader::NAME_AND_ID.get(t, object).map(|name| strings::to_rust(t, name));
        let name = name.unwrap_or_else(|| object.class().to_string());
        let unnamed_module = known::class_loader::UNNAMED_MODULE.get_raw(t, object);
        [object.raw(), unnamed_module].into_iter().for_each(|kept| vm().heap.fix(kept));
        Loader::new(name, object.raw(), role, unnamed_module)
    }

    /// Whether the format and code of its classes are to be checked.
    pub fn is_checked(&self) -> bool {
        match vm().settings.verification {
            Verification::None => false,
            Verification::Remote => !self.is_boot(),
            Verification::All => true,
        }
    }

    /// Whether no-heap threads may be going to use the class in `file`, and any that this loader defines later.
    pub(super) fn serves_realtime(&self, file: &ClassFile) -> bool {
        if !self.is_permanent() && areas::names_api(file) {
            self.serves_realtime.store(true, Relaxed);
        }
        self.serves_realtime.load(Relaxed)
    }

    /// The `java.lang.ClassLoader`, unless this is the boot loader.
    pub fn java_object(&self) -> Option<Obj<'_>> {
        // SAFETY: a loader that is borrowed has not been unloaded, and so its object is alive.
        unsafe { Obj::held_elsewhere(self.object()) }
    }

    /// Keeps an object alive for as long as the loader is.
    pub fn retain(&self, t: &Thread, kept: Ref) -> Result<()> {
        match self.java_object() {
            _ if kept.is_null() => Ok(()),
            Some(loader) => keep_with(t, loader, &known::class_loader::KEPT, kept),
            None => known::object::CLASS.get(t).retain(t, kept),
        }
    }

    /// Loads a class or an array class, as a symbolic reference to it does: not finding it is a
    /// `NoClassDefFoundError`.
    pub fn resolve(&self, t: &Thread, name: &Mutf8) -> Result<&Class> {
        match self.load(t, name) {
            Ok(Some(class)) => Ok(class),
            Ok(None) => Err(t.throw(Exception::NoClassDefFound, name)),
            Err(thrown) => {
                let cause = t.catch_only(thrown, Exception::ClassNotFound)?;
                Err(t.throw_caused(Exception::NoClassDefFound, name, cause))
            }
        }
    }

    /// Like [`Loader::resolve`], for the type that a field descriptor, or `V`, names.
    pub fn resolve_type(&self, t: &Thread, descriptor: FieldDescriptor) -> Result<&Class> {
        descriptor
            .class_name()
            .map_or_else(|| Ok(Class::primitive(descriptor.ty())), |name| self.resolve(t, name))
    }

    /// Loads a class or an array class. Not finding it is `None`, or whatever `loadClass` throws.
    pub fn load(&self, t: &Thread, name: &Mutf8) -> Result<Option<&Class>> {
        if name.starts_with("[") {
            return self.load_array(t, name);
        }
        if let Some(class) = self.find_loaded(name) {
            return Ok(Some(class));
        }
        t.scope(|t| {
            areas::outside_scopes(t, || match self.java_object() {
                None => load_boot_class(t, name),
                Some(loader) => self.ask(t, loader, name),
            })
        })
    }

    fn load_array(&self, t: &Thread, name: &Mutf8) -> Result<Option<&Class>> {
        let dimensions = FieldDescriptor(name).dimensions();
        let element = match &name.as_bytes()[dimensions..] {
            _ if dimensions > usize::from(u8::MAX) => None,
            [b'L', b'[', ..] => None,
            [b'L', class @ .., b';'] => self.load(t, Mutf8::new(class))?,
            [letter] if b"ZBCSIJFD".contains(letter) => {
                Some(Class::primitive(FieldDescriptor(name).element().ty()))
            }
            _ => None,
        };
        element.map(|element| (0..dimensions).try_fold(element, |class, _| class.array_class(t))).transpose()
    }

    /// Calls `loadClass`, holding the loader's monitor unless it is parallel-capable.
    fn ask<'a>(&'a self, t: &Thread, loader: Obj, name: &Mutf8) -> Result<Option<&'a Class>> {
        let dotted = strings::from_utf16(
            t,
            name.utf16().map(|unit| if unit == u16::from(b'/') { b'.'.into() } else { unit }),
        )?;
        let is_parallel = !known::class_loader::PARALLEL_LOCK_MAP.get_raw(t, loader).is_null();
        if !is_parallel {
            sync::enter(t, loader)?;
        }
        let answer = match self.find_loaded(name) {
            None => known::class_loader::LOAD_CLASS.call(t, args![loader, dotted]),
            meanwhile => Ok(meanwhile),
        };
        if !is_parallel {
            sync::exit(t, loader)?;
        }
        let Some(class) = answer?.filter(|class: &&Class| class.name() == name && !class.is_primitive())
        else {
            return Ok(None);
        };
        if class.loader() != self {
            self.retain(t, class.keeper())?;
        }
        // SAFETY: this loader has defined the class, or has just retained it.
        constraints::record(self, unsafe { Kept::new(class).lend() })
            .map(Some)
            .map_err(|refusal| refusal.throw(t))
    }
}

fn load_boot_class(t: &Thread, name: &Mutf8) -> Result<Option<&'static Class>> {
    let define = |Located { bytes, source }| {
        let definition =
            Definition { name: Some(name), bytes, source: &source, hidden: None, mirror: Default::default() };
        // SAFETY: a class that the boot loader finds by name is permanent.
        Loader::boot().define(t, definition).map(|class| unsafe { Kept::new(class).lend() })
    };
    vm().boot_path.locate(name).map(define).transpose()
}
