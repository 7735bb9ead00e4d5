//! Classes, methods and fields as the running VM knows them.
//!
//! A class lives as long as its mirror, and its loader, module and members live as long as it does. So a borrow of one
//! starts at what keeps a mirror alive: a rooted object, a frame, or another class, whose links are [`Kept`]. Only
//! what is permanent is ever `&'static`.

mod build;
mod explain;
mod field;
mod hub;
mod itable;
mod kept;
mod layout;
mod loader;
mod method;
mod modifiers;
mod module;
mod resolutions;
mod search;
mod state;
mod vtable;

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Deref;
use std::sync::OnceLock;
use std::sync::atomic::Ordering;

use rustc_hash::FxBuildHasher;
use trestle_barriers::Ref;
use trestle_classlib::classfile::{Access, ClassFile};
use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;
use trestle_gc::Tail;

pub use build::Hidden;
pub(crate) use build::{Blueprint, Specials};
pub use field::Field;
pub use hub::{Hub, hub_bytes};
pub use itable::ItableSlot;
pub use kept::Kept;
pub use layout::Contended;
pub use loader::Loader;
pub(crate) use loader::Role;
pub use method::{
    EngineMethodRoom, Implementation, Linker, Method, MethodRooms, NativesMethodRoom, Signature,
};
pub use module::{Audience, Module};
pub use resolutions::Resolutions;
pub(crate) use resolutions::{Failure, Resolved, Site};
pub(crate) use state::Initialisation;
pub use state::State;

/// A class, an interface, an array class or a primitive type.
///
/// It displays as `Class.getName` does.
pub struct Class {
    name: Kept<Mutf8>,
    /// The flags of the class file, or those that the specification gives to arrays and primitives.
    pub access: Access,
    loader: Kept<Loader>,
    module: Kept<Module>,
    super_class: Option<Kept<Class>>,
    interfaces: Box<[Kept<Class>]>,
    all_interfaces: Box<[Kept<Class>]>,
    kind: Kind,
    /// Whether no name can find the class.
    pub is_hidden: bool,
    /// Whether the class is never unloaded. Its mirror and statics are then immortal.
    pub is_permanent: bool,
    /// Whether instances must be registered for finalisation.
    pub has_finalizer: bool,
    /// Whether this is a generated accessor of reflection, exempt from verification and access checks.
    pub is_magic: bool,
    /// What its constant pool has been resolved to.
    pub resolutions: Resolutions,
    methods: Late<Box<[Method]>>,
    fields: Late<Box<[Field]>>,
    layout: Late<layout::Layout>,
    hub: Late<hub::OwnedHub>,
    pub(crate) array_class: OnceLock<Kept<Class>>,
    modifiers: OnceLock<u16>,
    pub(crate) nest_host: OnceLock<NestHost>,
    rewrites_finals: OnceLock<bool>,
    pub(crate) initialisation: Initialisation,
    /// What the class file borrows from, if not from the JDK's image.
    bytes: Option<Box<[u8]>>,
    /// What `name` borrows from, if not from the class file.
    _own_name: Option<Box<[u8]>>,
}

/// What sort of type a [`Class`] is.
pub(crate) enum Kind {
    /// A class or interface, with its class file, which borrows from the class's own bytes or the JDK's image.
    Declared(Box<ClassFile<'static>>),
    /// An array, with its component type.
    Array(Kept<Class>),
    /// A primitive type, or `void`.
    Primitive(Type),
}

/// The host of a class's nest.
pub(crate) struct NestHost {
    pub class: Kept<Class>,
    /// Why the class is its own host although it names another.
    pub problem: Option<String>,
}

/// A part of a class that refers back to it, and so is set just after the class is allocated.
struct Late<T>(OnceLock<T>);

impl<T> Late<T> {
    const fn unset() -> Self {
        Late(OnceLock::new())
    }

    fn set(&self, value: T) {
        assert!(self.0.set(value).is_ok(), "a class is built once");
    }
}

impl<T> Deref for Late<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.0.get().expect("a class is complete before it is published")
    }
}

/// Where the class of a primitive type is kept.
#[inline]
pub(crate) fn primitive_cell(primitive: Type) -> &'static OnceLock<&'static Class> {
    static BY_LETTER: [OnceLock<&'static Class>; 26] = [const { OnceLock::new() }; _];
    &BY_LETTER[usize::from(primitive.letter() - b'A')]
}

impl Class {
    /// The name in internal form: `java/lang/String`, `[I`, `int`.
    #[inline(always)]
    pub fn name(&self) -> &Mutf8 {
        &self.name
    }

    /// The defining loader.
    #[inline(always)]
    pub fn loader(&self) -> &Loader {
        &self.loader
    }

    /// The run-time module.
    #[inline(always)]
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The direct superclass; `Object` for interfaces and arrays.
    #[inline(always)]
    pub fn super_class(&self) -> Option<&Class> {
        self.super_class.as_deref()
    }

    /// The direct superinterfaces.
    #[inline(always)]
    pub fn interfaces(&self) -> &[&Class] {
        Kept::all(&self.interfaces)
    }

    /// Every superinterface, direct or not, once.
    #[inline(always)]
    pub fn all_interfaces(&self) -> &[&Class] {
        Kept::all(&self.all_interfaces)
    }

    /// What instances point to.
    #[inline(always)]
    pub fn hub(&self) -> &Hub {
        &self.hub
    }

    /// The `java.lang.Class`.
    #[inline]
    pub fn mirror(&self) -> Ref {
        Ref::from_address(self.hub().mirror.load(Ordering::Relaxed))
    }

    /// What must be reachable for the class to stay loaded; null if it is permanent.
    #[inline]
    pub fn keeper(&self) -> Ref {
        if self.is_permanent { Ref::NULL } else { self.mirror() }
    }

    /// The class of arrays of this class, if it has been made.
    #[inline]
    pub fn peek_array_class(&self) -> Option<&Class> {
        self.array_class.get().map(Deref::deref)
    }

    /// The class of a primitive type or of `void`. All are made at the start of the boot sequence.
    #[inline]
    pub fn primitive(primitive: Type) -> &'static Class {
        primitive_cell(primitive).get().expect("the primitive types are made first")
    }

    /// The class of arrays of a primitive type.
    #[inline]
    pub fn primitive_array(primitive: Type) -> &'static Class {
        Class::primitive(primitive).peek_array_class().expect("made together with the primitive types")
    }

    /// The static fields, which follow the fields of the mirror.
    pub(crate) fn statics(&self) -> Tail {
        self.layout.statics
    }

    /// The class file, unless this is an array or a primitive type.
    #[inline]
    pub fn try_file(&self) -> Option<&ClassFile<'_>> {
        match &self.kind {
            Kind::Declared(file) => Some(file),
            _ => None,
        }
    }

    /// The class file of a class that is known to have one, such as a member's class.
    #[inline]
    pub fn file(&self) -> &ClassFile<'_> {
        self.try_file().expect("only declared classes have members and constants")
    }

    /// A hash of the class file, unless there is none or it is in the JDK's image.
    pub fn checksum(&self) -> Option<u64> {
        self.bytes.as_ref().map(|bytes| FxBuildHasher.hash_one(bytes))
    }

    /// About the bytes that the class takes outside the heap: its file, that file parsed, and its members.
    pub fn metadata_bytes(&self) -> usize {
        let file = self.bytes.as_ref().map_or(0, |bytes| bytes.len());
        size_of::<Self>() + 2 * file + size_of_val(self.methods()) + size_of_val(self.fields())
    }

    /// The declared methods, in the order of the class file.
    #[inline]
    pub fn methods(&self) -> &[Method] {
        &self.methods
    }

    /// The declared fields, in the order of the class file.
    pub fn fields(&self) -> &[Field] {
        &self.fields[..self.try_file().map_or(0, |file| file.fields.len())]
    }

    /// The declared fields, and then those that the VM adds.
    pub fn all_fields(&self) -> &[Field] {
        &self.fields
    }

    /// The size of an instance in bytes, header included.
    pub fn instance_size(&self) -> usize {
        self.layout.instance_size()
    }

    /// Whether this is an interface.
    #[inline]
    pub fn is_interface(&self) -> bool {
        self.access.is_interface()
    }

    /// Whether this is an array class.
    #[inline]
    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(_))
    }

    /// Whether this is a primitive type or `void`.
    #[inline]
    pub fn is_primitive(&self) -> bool {
        matches!(self.kind, Kind::Primitive(_))
    }

    /// The type of a variable that holds a value of this class.
    pub fn value_type(&self) -> Type {
        match self.kind {
            Kind::Primitive(primitive) => primitive,
            _ => Type::Reference,
        }
    }

    /// The field descriptor that names the class.
    pub fn descriptor(&self) -> Vec<u8> {
        match self.kind {
            Kind::Primitive(primitive) => vec![primitive.letter()],
            Kind::Array(_) => self.name().as_bytes().to_vec(),
            Kind::Declared(_) => [b"L", self.name().as_bytes(), b";"].concat(),
        }
    }

    /// The component type, if this is an array class.
    #[inline]
    pub fn component(&self) -> Option<&Class> {
        match &self.kind {
            Kind::Array(component) => Some(component),
            _ => None,
        }
    }

    /// The class with all array dimensions stripped.
    pub fn element(&self) -> &Class {
        self.component().map_or(self, Class::element)
    }

    /// The class itself, and then its superclasses up to `Object`.
    pub fn ancestry(&self) -> impl Iterator<Item = &Class> {
        std::iter::successors(Some(self), |class| class.super_class())
    }

    /// Whether a value of this class can be assigned to `other`.
    #[inline]
    pub fn is_subtype_of(&self, other: &Class) -> bool {
        self.hub().is_subtype_of(other.hub())
    }

    /// The package's name in internal form; empty for the unnamed package.
    pub fn package(&self) -> &Mutf8 {
        self.element().name().package()
    }

    /// Whether both classes are in one run-time package.
    pub fn is_in_package_of(&self, other: &Class) -> bool {
        self.loader() == other.loader() && self.package() == other.package()
    }
}

impl PartialEq for Class {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Class {}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dotted = self.name().dotted().to_string();
        match dotted.rsplit_once(build::HIDDEN_SEPARATOR).filter(|_| self.element().is_hidden) {
            Some((name, suffix)) => write!(f, "{name}/{suffix}"),
            None => f.write_str(&dotted),
        }
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
