//! Methods.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxBuildHasher;
use trestle_classlib::classfile::{self, Access, Code, VmAnnotations};
use trestle_classlib::descriptor::{MethodDescriptor, Type};
use trestle_classlib::mutf8::Mutf8;

use super::{Class, Kept};
use crate::room::SharedRoom;

/// A method's name and descriptor, made quick to compare.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signature<'a> {
    hash: u32,
    name: &'a Mutf8,
    descriptor: &'a Mutf8,
}

impl<'a> Signature<'a> {
    /// Pairs a name with a descriptor.
    pub fn new(name: &'a Mutf8, descriptor: &'a Mutf8) -> Self {
        let hash = FxBuildHasher.hash_one((name.as_bytes(), descriptor.len())) as u32;
        Signature { hash, name, descriptor }
    }

    /// Describes a method with this signature as HotSpot's messages do: `int java.lang.String.length()`.
    pub fn in_class(self, class: Option<&'a Class>) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let descriptor = MethodDescriptor(self.descriptor);
            write!(f, "{} ", descriptor.result())?;
            class.map_or(Ok(()), |class| write!(f, "{class}."))?;
            write!(f, "{}({})", self.name, descriptor.parameter_list())
        })
    }
}

/// What runs when a method is called.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Implementation {
    /// Its `Code` attribute.
    Bytecode,
    /// A builtin or a JNI function.
    Native,
    /// Nothing: the call throws `AbstractMethodError`.
    Abstract,
    /// Another method, which a method handle or member name among the arguments gives.
    Linker(Linker),
}

/// How a linker finds its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linker {
    /// `invokeBasic`: the entry point of the receiver's lambda form, which gets all the arguments.
    InvokeBasic,
    /// `linkToStatic`: the method of the member name that comes last.
    Static,
    /// `linkToSpecial`: the same, with a receiver.
    Special,
    /// `linkToVirtual` and `linkToInterface`: what that method selects in the receiver's class.
    Dispatched,
}

/// The engine's code, profile and entry points for one method.
pub type EngineMethodRoom = SharedRoom<10>;
/// The function behind a native method.
pub type NativesMethodRoom = SharedRoom<6>;

/// What the layers above keep for a method.
#[repr(C)]
pub struct MethodRooms {
    /// The engine's.
    pub engine: EngineMethodRoom,
    /// That of the layer which binds native methods.
    pub natives: NativesMethodRoom,
}

/// A method or constructor. It displays as `int java.lang.String.length()`.
#[repr(C)]
pub struct Method {
    /// What the layers above keep for it.
    pub rooms: MethodRooms,
    pub(super) class: Kept<Class>,
    pub(super) name: Kept<Mutf8>,
    pub(super) descriptor: Kept<Mutf8>,
    /// The flags.
    pub access: Access,
    /// The position among the methods of its class.
    pub index: u16,
    /// How many words a call passes: one for the receiver, if any, and one for each parameter.
    pub argument_count: u16,
    /// The type of the result.
    pub result: Type,
    /// What runs.
    pub implementation: Implementation,
    pub(super) vtable_index: Option<u32>,
    signature_hash: u32,
    overridden: AtomicBool,
    annotations: OnceLock<VmAnnotations>,
    is_twin: bool,
}

impl Method {
    /// The declaring class.
    #[inline(always)]
    pub fn class(&self) -> &Class {
        &self.class
    }

    /// The name.
    #[inline(always)]
    pub fn name(&self) -> &Mutf8 {
        &self.name
    }

    /// The descriptor.
    #[inline(always)]
    pub fn descriptor(&self) -> MethodDescriptor<'_> {
        MethodDescriptor(&self.descriptor)
    }

    /// # Safety
    /// `source` is of the class's own file, and the method is dropped with the class or before it.
    pub(super) unsafe fn declared(
        class: &Class,
        index: usize,
        source: &classfile::Method,
        rooms: MethodRooms,
    ) -> Self {
        let implementation = match source.code {
            Some(_) => Implementation::Bytecode,
            None if source.access.is_native() => Implementation::Native,
            None => Implementation::Abstract,
        };
        // SAFETY: the caller's promise.
        let method = unsafe {
            Method::new(class, source.name, source.descriptor, source.access, implementation, rooms)
        };
        Method { index: index as u16, ..method }
    }

    /// Makes a method that no class file declares.
    ///
    /// # Safety
    /// The class, the name and the descriptor outlive it.
    pub(crate) unsafe fn new(
        class: &Class,
        name: &Mutf8,
        descriptor: &Mutf8,
        access: Access,
        implementation: Implementation,
        rooms: MethodRooms,
    ) -> Self {
        let (parameters, result) = MethodDescriptor(descriptor).outline();
        let signature_hash = Signature::new(name, descriptor).hash;
        // SAFETY: the caller's promise.
        let (class, name, descriptor) = unsafe { (Kept::new(class), Kept::new(name), Kept::new(descriptor)) };
        Method {
            rooms,
            class,
            name,
            descriptor,
            access,
            index: u16::MAX,
            argument_count: parameters as u16 + u16::from(!access.is_static()),
            result,
            implementation,
            vtable_index: None,
            signature_hash,
            overridden: AtomicBool::new(false),
            annotations: OnceLock::new(),
            is_twin: false,
        }
    }

    /// A second method with this one's bytecode, which a builtin that stands in for this one can call.
    pub fn twin_with_bytecode(&'static self, rooms: MethodRooms) -> Self {
        let source = self.source().expect("only a declared method has bytecode");
        // SAFETY: the class is permanent.
        Method {
            is_twin: true,
            ..unsafe { Method::declared(self.class(), self.index.into(), source, rooms) }
        }
    }

    /// Whether this is a [twin](Self::twin_with_bytecode), for which no builtin stands in.
    pub fn is_twin(&self) -> bool {
        self.is_twin
    }

    /// Whether one of two methods is the [twin](Self::twin_with_bytecode) of the other.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.class() == other.class() && self.index == other.index && self != other && self.source().is_some()
    }

    /// The method in its class file; `None` for a linker.
    #[inline]
    pub fn source(&self) -> Option<&classfile::Method<'_>> {
        self.class().file().methods.get(usize::from(self.index))
    }

    /// The `Code` attribute.
    #[inline]
    pub fn code(&self) -> Option<&Code<'_>> {
        self.source()?.code.as_ref()
    }

    /// The name and descriptor.
    #[inline]
    pub fn signature(&self) -> Signature<'_> {
        Signature { hash: self.signature_hash, name: self.name(), descriptor: self.descriptor().0 }
    }

    /// The types of the words that a call passes, the receiver first.
    pub fn argument_types(&self) -> impl Iterator<Item = Type> + Clone {
        (!self.is_static()).then_some(Type::Reference).into_iter().chain(self.descriptor().parameter_types())
    }

    /// The JDK's annotations for the VM, which count only in the JDK's own classes.
    pub fn annotations(&self) -> VmAnnotations {
        *self.annotations.get_or_init(|| match self.source() {
            Some(source) if self.class().loader().is_trusted() => {
                source.attributes.vm_annotations(&self.class().file().pool)
            }
            _ => VmAnnotations::default(),
        })
    }

    /// Whether stack traces leave the method's frames out.
    pub fn is_hidden(&self) -> bool {
        self.class().is_hidden
            || matches!(self.implementation, Implementation::Linker(_))
            || self.annotations().hidden
    }

    /// Whether the method has no receiver.
    #[inline(always)]
    pub fn is_static(&self) -> bool {
        self.access.is_static()
    }

    /// Whether a call holds the monitor of the receiver, or of the class.
    #[inline(always)]
    pub fn is_synchronized(&self) -> bool {
        self.access.is_synchronized()
    }

    /// Whether this is `<init>`.
    pub fn is_constructor(&self) -> bool {
        self.name() == "<init>"
    }

    /// Whether this is `<init>` or `<clinit>`.
    pub fn is_initialiser(&self) -> bool {
        self.name().starts_with("<")
    }

    /// Whether no class can ever override the method.
    pub fn is_final(&self) -> bool {
        self.access.intersects(Access::FINAL | Access::PRIVATE | Access::STATIC)
            || self.class().access.is_final()
            || self.is_initialiser()
    }

    /// The method's slot in virtual method tables; `None` if calls need no table or go through an interface's.
    #[inline]
    pub fn vtable_index(&self) -> Option<u32> {
        self.vtable_index
    }

    /// Whether a class loaded so far overrides this method of a class.
    pub fn is_overridden(&self) -> bool {
        self.overridden.load(Ordering::Acquire)
    }

    pub(super) fn note_overridden(&self) {
        self.overridden.store(true, Ordering::Release);
    }
}

impl PartialEq for Method {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Method {}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.signature().in_class(Some(self.class())).fmt(f)
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}{}", self.class(), self.name(), self.descriptor().0)
    }
}
