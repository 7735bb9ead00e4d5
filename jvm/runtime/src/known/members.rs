//! A known class or member: its name, and what that has been found to mean.

use std::marker::PhantomData;
use std::sync::OnceLock;

use trestle_barriers::Ref;
use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;

use crate::class::{Class, Field, Loader, Method};
use crate::console::fatal;
use crate::handle::Obj;

/// A name that is fixed, or that a release gives at boot.
pub struct Name {
    fixed: Option<&'static str>,
    given: OnceLock<&'static str>,
}

impl Name {
    /// One that is the same in every release.
    pub const fn fixed(name: &'static str) -> Self {
        Self { fixed: Some(name), given: OnceLock::new() }
    }

    /// One that a release is to give.
    pub const fn wanted() -> Self {
        Self { fixed: None, given: OnceLock::new() }
    }

    pub(super) fn give(&self, name: &'static str) {
        self.given.get_or_init(|| name);
    }

    /// The name, if there is one by now.
    #[inline]
    pub fn peek(&self) -> Option<&'static str> {
        self.given.get().copied().or(self.fixed)
    }

    #[inline]
    pub(crate) fn get(&self) -> &'static str {
        self.peek().expect("the release has given every name")
    }
}

/// A class of the boot loader.
pub struct KnownClass {
    /// In internal form.
    pub name: Name,
    pub(crate) class: OnceLock<&'static Class>,
}

impl KnownClass {
    /// A class that has this name in every release.
    pub const fn new(name: &'static str) -> Self {
        Self::named(Name::fixed(name))
    }

    /// A class that has yet to be found.
    pub const fn named(name: Name) -> Self {
        Self { name, class: OnceLock::new() }
    }

    /// Its name, in internal form.
    #[inline]
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    /// The class, if it has been loaded.
    #[inline]
    pub fn peek(&self) -> Option<&'static Class> {
        self.class.get().copied().or_else(|| {
            let class = Loader::boot().find_loaded(Mutf8::new(self.name().as_bytes()))?;
            Some(*self.class.get_or_init(|| class))
        })
    }

    /// Whether `class` is this class.
    #[inline]
    pub fn is(&self, class: &Class) -> bool {
        class.loader().is_boot() && class.name() == self.name()
    }

    /// Whether `object` is an instance. Loads nothing.
    #[inline]
    pub fn is_instance(&self, object: Obj) -> bool {
        self.peek().is_some_and(|class| object.is_instance_of(class))
    }
}

/// The Rust type of a known field.
pub trait FieldType: Sync {
    /// The descriptor of a field that the VM adds. One of the JDK's has a type that is stored alike.
    const DESCRIPTOR: &str;

    /// Whether a field of type `ty` can be accessed as this type.
    fn suits(ty: Type) -> bool {
        let own = Type::of(Mutf8::ascii(Self::DESCRIPTOR));
        (own.is_reference(), own.size()) == (ty.is_reference(), ty.size())
    }
}

macro_rules! field_types {
    ($($type:ty = $descriptor:literal,)*) => {$(
        impl FieldType for $type {
            const DESCRIPTOR: &str = $descriptor;
        }
    )*};
}

field_types! { bool = "Z", i8 = "B", i16 = "S", i32 = "I", i64 = "J", usize = "J", Ref = "Ljava/lang/Object;", }

/// A field of a known class, whose Java type corresponds to `T`.
pub struct KnownField<T> {
    /// The class that declares it.
    pub class: &'static KnownClass,
    /// Its name.
    pub name: Name,
    pub(crate) field: OnceLock<&'static Field>,
    value: PhantomData<fn() -> T>,
}

impl<T: FieldType> KnownField<T> {
    /// A declared or injected field that has yet to be found.
    pub const fn new(class: &'static KnownClass, name: Name) -> Self {
        Self { class, name, field: OnceLock::new(), value: PhantomData }
    }

    /// The field, if its class has been loaded.
    pub fn peek(&self) -> Option<&'static Field> {
        self.field.get().copied().or_else(|| Some(self.find_in(self.class.peek()?)))
    }

    /// Whether `field` is this field.
    pub fn is(&self, field: &Field) -> bool {
        field.name() == self.name.get() && self.class.is(field.class())
    }

    #[cold]
    pub(crate) fn find_in(&self, class: &'static Class) -> &'static Field {
        let name = self.name.get();
        let found = class.all_fields().iter().find(|field| field.name() == name && T::suits(field.ty));
        let field = found.unwrap_or_else(|| fatal(format_args!("the JDK's {class} has no field {name}")));
        self.field.get_or_init(|| field)
    }
}

/// A field that the VM adds to a class.
pub(crate) trait Injected: Sync {
    /// Its class, its name and its descriptor.
    fn declaration(&self) -> (&KnownClass, &'static str, &'static str);
}

impl<T: FieldType> Injected for KnownField<T> {
    fn declaration(&self) -> (&KnownClass, &'static str, &'static str) {
        (self.class, self.name.get(), T::DESCRIPTOR)
    }
}

/// A method of a known class.
pub struct KnownMethod {
    /// The class that declares it.
    pub class: &'static KnownClass,
    /// Its name.
    pub name: Name,
    /// Its descriptor.
    pub descriptor: Name,
    pub(crate) method: OnceLock<&'static Method>,
}

impl KnownMethod {
    /// A declared method that has yet to be found.
    pub const fn new(class: &'static KnownClass, name: Name, descriptor: Name) -> Self {
        Self { class, name, descriptor, method: OnceLock::new() }
    }

    /// Whether `method` is this method, or one of its overloads.
    pub fn is_named_like(&self, method: &Method) -> bool {
        method.name() == self.name.get() && self.class.is(method.class())
    }
}
