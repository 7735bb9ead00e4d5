//! Makes a [`Class`] from a class file whose supertypes are loaded, or from nothing.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use trestle_classlib::classfile::{self, Access, ClassFile};
use trestle_classlib::mutf8::Mutf8;
use trestle_gc::Strength;

use super::hub::OwnedHub;
use super::layout::{self, Layout};
use super::{
    Class, Contended, Initialisation, Kept, Kind, Late, Loader, Method, MethodRooms, Module, NestHost, vtable,
};
use crate::exception::Refusal;

/// What stands between a hidden class's given name and its suffix, in internal form.
pub(super) const HIDDEN_SEPARATOR: char = '+';

/// A parsed class file together with its bytes.
pub(crate) struct Blueprint {
    file: Box<ClassFile<'static>>,
    bytes: Option<Box<[u8]>>,
}

/// What a class file does not say of its class.
pub(crate) struct Specials {
    /// The names and descriptors of the fields that the VM adds.
    pub injected: Vec<(&'static str, &'static str)>,
    /// The bytes in a mirror before its static fields; `None` for the class of mirrors itself, and its supertypes.
    pub mirror_size: Option<usize>,
    pub is_mirror: bool,
    /// Whether its subclasses are the generated accessors of reflection.
    pub is_magic: bool,
    /// How firmly it holds a referent, unless it inherits that.
    pub strength: Option<Strength>,
    pub contended: Contended,
    pub method_rooms: fn() -> MethodRooms,
}

/// How a hidden class is tied to others.
#[derive(Clone, Copy)]
pub struct Hidden<'a> {
    /// The host of the nest that it joins, if any.
    pub nest_host: Option<&'a Class>,
    /// Whether it lives as long as its loader, rather than as long as it is reachable.
    pub is_strong: bool,
}

impl Blueprint {
    /// Parses a class file.
    pub fn parse(bytes: Cow<'static, [u8]>) -> Result<Self, classfile::Error> {
        let (view, bytes) = match bytes {
            Cow::Borrowed(forever) => (forever, None),
            Cow::Owned(owned) => {
                let owned = owned.into_boxed_slice();
                // SAFETY: the box stays beside the class file, here and in the class.
                (unsafe { borrow_for_class(&owned) }, Some(owned))
            }
        };
        Ok(Blueprint { file: Box::new(ClassFile::parse(view)?), bytes })
    }

    /// The class file.
    pub fn file(&self) -> &ClassFile<'_> {
        &self.file
    }

    /// Makes the class, which has no mirror yet, unless `check` refuses it. A hidden class gets the name that
    /// comes with it and a unique suffix.
    ///
    /// # Safety
    /// The caller has the class keep its loader, its supertypes and its nest host loaded, and does not use it once
    /// it has been unloaded.
    pub unsafe fn build<'a>(
        self,
        loader: &'a Loader,
        super_class: Option<&'a Class>,
        interfaces: Vec<&'a Class>,
        hidden: Option<(Hidden, &Mutf8)>,
        specials: &Specials,
        check: impl FnOnce(&'a Class) -> Result<(), Refusal>,
    ) -> Result<&'a Class, Refusal> {
        let own_name = hidden.map(|(_, name)| hidden_name(name));
        // SAFETY: the box goes into the class.
        let name =
            own_name.as_ref().map_or(self.file.name, |name| Mutf8::new(unsafe { borrow_for_class(name) }));
        let hidden = hidden.map(|(hidden, _)| hidden);
        let has_finalizer =
            match self.file.methods.iter().find(|it| it.name == "finalize" && it.descriptor == "()V") {
                Some(method) if !method.access.is_static() => {
                    method.code.is_none_or(|code| code.bytecode.len() > 1)
                }
                _ => super_class.is_some_and(|parent| parent.has_finalizer),
            };
        let (access, kind) = (self.file.access, Kind::Declared(self.file));
        // SAFETY: the caller's promise, and the name is the class's own.
        let mut class = unsafe { Class::bare(name, access, kind, loader, super_class, &interfaces) };
        class.is_hidden = hidden.is_some();
        class.is_permanent &= hidden.is_none_or(|hidden| hidden.is_strong);
        class.has_finalizer = has_finalizer;
        class.is_magic = specials.is_magic
            || (super_class.is_some_and(|parent| parent.is_magic) && loader.may_define_accessors());
        class.bytes = self.bytes;
        class._own_name = own_name;
        if let Some(host) = hidden.and_then(|hidden| hidden.nest_host) {
            // SAFETY: the caller's promise.
            class.nest_host.get_or_init(|| NestHost { class: unsafe { Kept::new(host) }, problem: None });
        }

        let class = class.complete(super_class, Some(specials));
        match check(class).and_then(|()| vtable::check_final_overrides(class)) {
            Ok(()) => Ok(class),
            Err(refusal) => {
                // SAFETY: only this function has seen the class.
                unsafe { class.free() };
                Err(refusal)
            }
        }
    }
}

/// # Safety
/// The bytes must be owned by the class that the result is used in, which frees them last.
unsafe fn borrow_for_class(bytes: &[u8]) -> &'static [u8] {
    // SAFETY: passed on to the caller.
    unsafe { &*std::ptr::from_ref(bytes) }
}

fn hidden_name(given: &Mutf8) -> Box<[u8]> {
    static NEXT: AtomicU64 = AtomicU64::new(0x8_0000_0000);
    let suffix = format!("{HIDDEN_SEPARATOR}{:#018x}", NEXT.fetch_add(0x400, Ordering::Relaxed));
    [given.as_bytes(), suffix.as_bytes()].concat().into()
}

impl Class {
    /// Makes an array class or a primitive type, which has no mirror yet.
    ///
    /// # Safety
    /// As for [`Blueprint::build`].
    pub(crate) unsafe fn synthesise<'a>(
        name: Vec<u8>,
        access: Access,
        kind: Kind,
        super_class: Option<&'a Class>,
        displayed_super: Option<&'a Class>,
        interfaces: &[&'a Class],
    ) -> &'a Class {
        let own_name = name.into_boxed_slice();
        // SAFETY: the box goes into the class.
        let name = Mutf8::new(unsafe { borrow_for_class(&own_name) });
        // SAFETY: an array class keeps its component loaded.
        let component = if let Kind::Array(it) = &kind { Some(unsafe { it.lend() }) } else { None };
        let loader = component.map_or(Loader::boot(), |component| component.loader());
        // SAFETY: the caller's promise, and the name is the class's own.
        let mut class = unsafe { Class::bare(name, access, kind, loader, super_class, interfaces) };
        class.is_permanent = component.is_none_or(|component| component.is_permanent);
        class._own_name = Some(own_name);
        class.complete(displayed_super, None)
    }

    /// # Safety
    /// All that is borrowed stays for as long as the class does.
    unsafe fn bare(
        name: &Mutf8,
        access: Access,
        kind: Kind,
        loader: &Loader,
        super_class: Option<&Class>,
        interfaces: &[&Class],
    ) -> Class {
        let mut all_interfaces = super_class.map_or(Vec::new(), |parent| parent.all_interfaces().to_vec());
        for interface in
            interfaces.iter().flat_map(|direct| std::iter::once(direct).chain(direct.all_interfaces()))
        {
            if !all_interfaces.contains(interface) {
                all_interfaces.push(interface);
            }
        }
        let module = match &kind {
            Kind::Declared(_) => loader.module_of(name.package()),
            Kind::Array(component) => component.module(),
            Kind::Primitive(_) => Module::base(),
        };
        let is_permanent = loader.is_permanent();
        // SAFETY: the caller's promise, and a loader keeps its modules.
        let (name, loader, module) = unsafe { (Kept::new(name), Kept::new(loader), Kept::new(module)) };
        // SAFETY: as above.
        let keep = |class: &&Class| unsafe { Kept::new(*class) };
        Class {
            name,
            access,
            loader,
            module,
            super_class: super_class.as_ref().map(keep),
            interfaces: interfaces.iter().map(keep).collect(),
            all_interfaces: all_interfaces.iter().map(keep).collect(),
            kind,
            is_hidden: false,
            is_permanent,
            has_finalizer: false,
            is_magic: false,
            resolutions: Default::default(),
            methods: Late::unset(),
            fields: Late::unset(),
            layout: Late::unset(),
            hub: Late::unset(),
            array_class: OnceLock::new(),
            modifiers: OnceLock::new(),
            nest_host: OnceLock::new(),
            rewrites_finals: OnceLock::new(),
            initialisation: Initialisation::new(),
            bytes: None,
            _own_name: None,
        }
    }

    /// Gives the class its final address, and the parts that point back to it. A declared class has `specials`.
    fn complete<'a>(self, displayed_super: Option<&'a Class>, specials: Option<&Specials>) -> &'a Class {
        let class: &Class = Box::leak(Box::new(self));
        let declared = class.try_file().map_or(&[][..], |file| &file.methods);
        let mut methods: Box<[Method]> = declared
            .iter()
            .enumerate()
            .filter_map(|(index, source)| {
                // SAFETY: the methods go into the class.
                Some(unsafe { Method::declared(class, index, source, (specials?.method_rooms)()) })
            })
            .collect();
        let plan = vtable::Plan::new(class, &mut methods);
        class.methods.set(methods);

        let mut fields = layout::declare_fields(class, specials);
        class.layout.set(Layout::new(class, &mut fields, specials));
        class.fields.set(fields);

        let shape = class.layout.shape(class, specials);
        class.hub.set(OwnedHub::new(
            class,
            shape,
            displayed_super.map(Class::hub),
            &plan.build(class.methods()),
        ));
        class
    }

    /// Frees the class, its methods and its hub.
    ///
    /// # Safety
    /// Nothing may use any of them again. See [`crate::loading::Unloaded`].
    pub unsafe fn free(&self) {
        // SAFETY: `complete` leaked this box, and the caller vouches for the rest.
        drop(unsafe { Box::from_raw(std::ptr::from_ref(self).cast_mut()) });
    }
}
