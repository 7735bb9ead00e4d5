//! Making objects and arrays, in the thread's current memory area.

use trestle_barriers::{Ref, RegionId};
use trestle_classlib::descriptor::Type;
use trestle_gc::{OutOfMemory, Primitive, Tail};

use crate::class::Class;
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::known;
use crate::thread::Thread;
use crate::value::{IntoWord, args};
use crate::vm::vm;

/// The longest array, as on HotSpot.
const MAX_ARRAY_LENGTH: i32 = i32::MAX - 2;

impl Thread {
    /// Runs `body` with allocation switched to `area` and free of the thread's limits. The scope stack is left as it is.
    #[inline]
    pub fn in_area<R>(&self, area: RegionId, body: impl FnOnce() -> R) -> R {
        let (limited, before) = (self.mutator.enforce_quotas(false), self.mutator.switch_area(area));
        let result = body();
        self.mutator.switch_area(before);
        self.mutator.enforce_quotas(limited);
        result
    }

    /// Runs `body` with allocation switched to immortal memory.
    pub fn in_immortal_memory<R>(&self, body: impl FnOnce() -> R) -> R {
        self.in_area(RegionId::IMMORTAL, body)
    }

    /// What `new` does: refuses an abstract class with `refusal`, initialises the class, and allocates.
    pub fn instantiate(&self, class: &Class, refusal: Exception) -> Result<Obj<'_>> {
        if class.access.is_abstract() || class.is_interface() {
            return Err(self.throw(refusal, class));
        }
        if known::class::CLASS.is(class) {
            return Err(self.throw(Exception::IllegalAccess, class));
        }
        class.initialise(self)?;
        self.new_object(class)
    }

    /// Allocates an instance of a concrete class.
    #[inline]
    pub fn new_object(&self, class: &Class) -> Result<Obj<'_>> {
        self.rooted(self.mutator.allocate(&class.hub().shape))
    }

    /// Allocates an instance of a class whose shape has a tail.
    pub fn new_object_with_tail(&self, class: &Class, tail: Tail) -> Result<Obj<'_>> {
        self.rooted(self.mutator.allocate_with_tail(&class.hub().shape, tail))
    }

    /// Arranges for an object's finalizer to run, if it has one. An object earns that by being constructed or cloned.
    pub fn register_finalizer(&self, object: Obj) -> Result<()> {
        match object.raw().region() {
            _ if !object.hub().has_finalizer => Ok(()),
            RegionId::HEAP => known::finalizer::REGISTER.call(self, args![object]),
            RegionId::IMMORTAL => Ok(()),
            _ => vm().layers.scopes.register_finalizer(self, object),
        }
    }

    /// Allocates an array of the array class `class`.
    #[inline]
    pub fn new_array(&self, class: &Class, length: i32) -> Result<Obj<'_>> {
        let shape = &class.hub().shape;
        match length {
            ..0 => Err(self.throw(Exception::NegativeArraySize, length)),
            0..=MAX_ARRAY_LENGTH => {
                let quick = self.mutator.try_allocate_array(shape, length as u32);
                self.rooted(quick.map_or_else(|| self.mutator.allocate_array(shape, length as u32), Ok))
            }
            _ => Err(self.throw_array_too_long()),
        }
    }

    /// What `multianewarray` does. `class` has at least as many dimensions as there are `lengths`.
    pub fn new_multi_array(&self, class: &Class, lengths: &[i32]) -> Result<Obj<'_>> {
        if let Some(negative) = lengths.iter().find(|&&length| length < 0) {
            return Err(self.throw(Exception::NegativeArraySize, negative));
        }
        let array = self.new_array(class, lengths[0])?;
        if let (inner @ [_, ..], Some(component)) = (&lengths[1..], class.component()) {
            for index in 0..lengths[0] {
                self.mutator.poll();
                self.scope(|t| array.write_element(t, index, t.new_multi_array(component, inner)?))?;
            }
        }
        Ok(array)
    }

    /// Allocates an array of primitives of type `ty` with these contents.
    pub fn new_primitive_array<T: Primitive>(&self, ty: Type, contents: &[T]) -> Result<Obj<'_>> {
        let array =
            self.new_array(Class::primitive_array(ty), contents.len().try_into().unwrap_or(i32::MAX))?;
        array.copy_from(self, 0, contents);
        Ok(array)
    }

    /// Allocates an array of `component` with these contents, which something else keeps alive meanwhile.
    pub fn new_object_array(&self, component: &Class, contents: &[impl IntoWord + Copy]) -> Result<Obj<'_>> {
        let array = self.new_array(component.array_class(self)?, contents.len() as i32)?;
        (0..).zip(contents).try_for_each(|(index, &element)| array.write_element(self, index, element))?;
        Ok(array)
    }

    #[inline]
    fn rooted(&self, allocated: std::result::Result<Ref, OutOfMemory>) -> Result<Obj<'_>> {
        let object = allocated.map_err(|full| self.throw_out_of_memory(full.area))?;
        // SAFETY: it has just been allocated.
        Ok(unsafe { self.root(object) }.expect("a new object is not null"))
    }
}
