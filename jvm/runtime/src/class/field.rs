//! Fields.

use std::fmt;

use trestle_classlib::bytecode::{self, Bytecode};
use trestle_classlib::classfile::{self, Access};
use trestle_classlib::descriptor::{FieldDescriptor, Type};
use trestle_classlib::mutf8::Mutf8;

use super::{Class, Kept};

/// A field. It displays as `java.lang.String.hash`.
///
/// A static field lies in the mirror of its class, so that it is accessed like any other.
pub struct Field {
    pub(super) class: Kept<Class>,
    pub(super) name: Kept<Mutf8>,
    pub(super) descriptor: Kept<Mutf8>,
    /// The flags.
    pub access: Access,
    /// The position among the fields of its class.
    pub index: u16,
    /// The type.
    pub ty: Type,
    /// The distance in bytes from the start of the instance, or of the [`Field::static_holder`].
    pub offset: usize,
}

impl Class {
    /// Whether any method may write the class's final fields, as in files before version 53.
    pub fn has_lax_finals(&self) -> bool {
        self.file().version.major < 53
    }

    /// Whether a method other than the initialiser does write one of them.
    fn rewrites_finals(&self) -> bool {
        let file = self.file();
        let is_own_final = |index| {
            let named = file.pool.member(index).map(|member| (member.name, member.descriptor));
            file.fields.iter().any(|it| it.access.is_final() && Some((it.name, it.descriptor)) == named)
        };
        let rewrites = |method: &classfile::Method| {
            let code = method.code.map_or(&[][..], |code| code.bytecode);
            bytecode::instructions(code).flatten().any(|(_, instruction)| match instruction {
                Bytecode::PutStatic(index) => method.name != "<clinit>" && is_own_final(index),
                Bytecode::PutField(index) => method.name != "<init>" && is_own_final(index),
                _ => false,
            })
        };
        self.has_lax_finals() && *self.rewrites_finals.get_or_init(|| file.methods.iter().any(rewrites))
    }
}

impl Field {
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
    pub fn descriptor(&self) -> FieldDescriptor<'_> {
        FieldDescriptor(&self.descriptor)
    }

    /// The field in its class file; `None` for one that the VM added.
    pub fn source(&self) -> Option<&classfile::Field<'_>> {
        self.class().file().fields.get(usize::from(self.index))
    }

    /// Whether the field belongs to the class rather than to instances.
    #[inline(always)]
    pub fn is_static(&self) -> bool {
        self.access.is_static()
    }

    /// Whether accesses are sequentially consistent.
    #[inline(always)]
    pub fn is_volatile(&self) -> bool {
        self.access.is_volatile()
    }

    /// Whether the JDK promises that the field never changes once it is not zero.
    pub fn is_stable(&self) -> bool {
        let pool = &self.class().file().pool;
        self.class().loader().is_trusted()
            && self.source().is_some_and(|it| it.attributes.vm_annotations(pool).stable)
    }

    /// Whether not even reflection can change the field.
    pub fn is_trusted_final(&self) -> bool {
        self.access.is_final()
            && (self.is_static() || self.class().is_hidden || self.class().is_record())
            && !self.class().rewrites_finals()
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.class(), self.name())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
