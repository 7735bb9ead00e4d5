//! The classes that the VM makes by itself: primitive types and arrays.

use trestle_classlib::classfile::Access;
use trestle_classlib::descriptor::{FieldDescriptor, Type};

use crate::class::{Class, Kept, Kind, primitive_cell};
use crate::exception::{Exception, Result};
use crate::known;
use crate::thread::Thread;

/// The most dimensions that an array may have.
const MAX_DIMENSIONS: usize = 255;

impl Class {
    /// Makes the primitive types and their array classes, and returns the former.
    pub(super) fn make_primitives(t: &Thread) -> Result<Vec<&'static Class>> {
        let flags = Access::PUBLIC | Access::FINAL | Access::ABSTRACT;
        let make = |primitive: Type| {
            // SAFETY: it names no other class.
            let class = unsafe {
                Class::synthesise(primitive.name().into(), flags, Kind::Primitive(primitive), None, None, &[])
            };
            primitive_cell(primitive).get_or_init(|| class);
            if primitive != Type::Void {
                class.array_class(t)?;
            }
            Ok(class)
        };
        Type::PRIMITIVES.into_iter().chain([Type::Void]).map(make).collect()
    }

    /// The class of arrays of this class. No Java code runs.
    #[inline]
    pub fn array_class(&self, t: &Thread) -> Result<&Class> {
        self.peek_array_class().map_or_else(|| self.make_array_class(t), Ok)
    }

    #[cold]
    fn make_array_class(&self, t: &Thread) -> Result<&Class> {
        if self.value_type() == Type::Void || FieldDescriptor(self.name()).dimensions() == MAX_DIMENSIONS {
            return Err(t.throw_bare(Exception::IllegalArgument));
        }
        let name = [b"[", &self.descriptor()[..]].concat();
        let access = Access(self.access.bits() & Access::PUBLIC.bits()) | Access::FINAL | Access::ABSTRACT;
        let interfaces = [known::cloneable::CLASS.get(t), known::serializable::CLASS.get(t)];
        let displayed_super = Some(self.displayed_super_of_array(t)?);
        // SAFETY: its mirror will refer to this class's, and all else that it names is permanent or kept by this.
        let array = unsafe {
            Class::synthesise(
                name,
                access,
                Kind::Array(Kept::new(self)),
                Some(known::object::CLASS.get(t)),
                displayed_super,
                &interfaces,
            )
        };
        array.make_mirror(t, Default::default())?;
        self.retain(t, array.mirror())?;
        // Of two threads that get here, one wastes a class.
        // SAFETY: this class has just retained it.
        Ok(self.array_class.get_or_init(|| unsafe { Kept::new(array) }))
    }

    /// The nearest supertype of an array of this class that involves no interface.
    fn displayed_super_of_array(&self, t: &Thread) -> Result<&Class> {
        let parent = match self.component() {
            Some(component) => Some(component.displayed_super_of_array(t)?),
            None => self.super_class(),
        };
        parent.map_or(Ok(known::object::CLASS.get(t)), |parent| parent.array_class(t))
    }
}
