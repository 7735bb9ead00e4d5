//! The elements of arrays, with their bounds and types checked.

use std::convert::Infallible;
use std::ops::Range;

use trestle_barriers::Ref;
use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_classlib::descriptor::Type;
use trestle_gc::Primitive;

use super::Order;
use crate::exception::{Exception, Result, Thrown};
use crate::handle::Obj;
use crate::thread::Thread;
use crate::value::{IntoWord, Word};

impl Obj<'_> {
    /// The length of an array; zero for any other object.
    #[inline(always)]
    pub fn len(self, t: &Thread) -> usize {
        // SAFETY: the object is alive, and is an array.
        if self.hub().shape.is_array() { unsafe { t.mutator.array_length(self.raw()) } } else { 0 }
    }

    /// The offset of an element, or `ArrayIndexOutOfBoundsException`.
    #[inline]
    pub fn element_offset(self, t: &Thread, index: i32) -> Result<usize> {
        let length = self.len(t);
        if index as u32 as usize >= length {
            return Err(t.throw_index_out_of_bounds(index, length));
        }
        Ok(ARRAY_DATA_OFFSET + ((index as usize) << self.hub().shape.element_shift()))
    }

    /// Loads an element of any type, as the bytecodes do.
    pub fn read_element(self, t: &Thread, index: i32) -> Result<Word> {
        // SAFETY: the offset is that of an element.
        unsafe { self.read(t, self.element_offset(t, index)?, self.hub().element_type(), Order::Plain) }
    }

    /// Stores an element of any type, as the bytecodes do.
    pub fn write_element(self, t: &Thread, index: i32, value: impl IntoWord) -> Result<()> {
        let (offset, ty, value) =
            (self.element_offset(t, index)?, self.hub().element_type(), value.into_word());
        // SAFETY: the caller has the value from a root.
        let object = ty.is_reference().then(|| unsafe { Obj::held_elsewhere(value.reference()) }).flatten();
        if let Some(object) = object.filter(|object| !self.hub().can_hold(object.hub())) {
            return Err(t.throw(Exception::ArrayStore, object.class()));
        }
        // SAFETY: the offset is that of an element, which may hold the value.
        unsafe { self.write(t, offset, ty, value, Order::Plain) }
    }

    /// Loads and roots an element of an array of references.
    pub fn object_at(self, t: &Thread, index: usize) -> Result<Option<Obj<'_>>> {
        assert_eq!(self.hub().element_type(), Type::Reference);
        // SAFETY: it has just been read from a live array.
        Ok(unsafe { t.root(self.read_element(t, index as i32)?.reference()) })
    }

    /// Loads and roots every element of an array of references.
    pub fn objects(self, t: &Thread) -> Result<Vec<Option<Obj<'_>>>> {
        (0..self.len(t)).map(|index| self.object_at(t, index)).collect()
    }

    /// Lets `read` look at the elements of an array of primitives. It must reach no safepoint.
    #[inline]
    pub fn with_elements<T: Primitive, R>(self, t: &Thread, read: impl FnOnce(&[T]) -> R) -> R {
        let length = self.len(t);
        self.byte_range::<T>(t, 0, length);
        // SAFETY: the array has `length` elements of this size, which stay in place until a safepoint.
        read(unsafe {
            std::slice::from_raw_parts(t.mutator.body(self.raw()).add(ARRAY_DATA_OFFSET).cast(), length)
        })
    }

    /// Copies primitives out of an array, from index `start`. A safepoint if they are many.
    pub fn copy_to<T: Primitive>(self, t: &Thread, start: usize, target: &mut [T]) {
        let bytes = self.byte_range::<T>(t, start, target.len());
        let target = target.as_mut_ptr().cast::<u8>();
        // SAFETY: `byte_range` checked the source, and the target is as long.
        in_slices(t, bytes.len(), |part| unsafe {
            t.mutator
                .body(self.raw())
                .add(bytes.start + part.start)
                .copy_to(target.add(part.start), part.len());
        });
    }

    /// Copies primitives into an array, from index `start`. A safepoint if they are many.
    pub fn copy_from<T: Primitive>(self, t: &Thread, start: usize, source: &[T]) {
        let bytes = self.byte_range::<T>(t, start, source.len());
        // SAFETY: `byte_range` checked the target, and the source is as long.
        in_slices(t, bytes.len(), |part| unsafe {
            let from = source.as_ptr() as usize + part.start;
            t.mutator.copy_bytes(Ref::NULL, from, self.raw(), bytes.start + part.start, part.len());
        });
    }

    /// A copy of the elements of an array of primitives.
    pub fn to_vec<T: Primitive + Default>(self, t: &Thread) -> Vec<T> {
        let mut elements = vec![T::default(); self.len(t)];
        self.copy_to(t, 0, &mut elements);
        elements
    }

    /// The offsets of some elements, which must exist and be primitives of `T`'s size.
    #[inline]
    fn byte_range<T>(self, t: &Thread, start: usize, count: usize) -> Range<usize> {
        let ty = self.hub().element_type();
        assert!(!ty.is_reference() && ty.size() == size_of::<T>() && start + count <= self.len(t));
        ARRAY_DATA_OFFSET + start * size_of::<T>()..ARRAY_DATA_OFFSET + (start + count) * size_of::<T>()
    }
}

fn in_slices(t: &Thread, bytes: usize, mut work: impl FnMut(Range<usize>)) {
    let Ok(()) = t.mutator.in_slices(bytes, false, |part| {
        work(part);
        Ok::<(), Infallible>(())
    });
}

impl Thread {
    /// Throws what an array access with a bad index throws.
    #[cold]
    pub fn throw_index_out_of_bounds(&self, index: i32, length: usize) -> Thrown {
        self.throw(
            Exception::ArrayIndexOutOfBounds,
            format_args!("Index {index} out of bounds for length {length}"),
        )
    }
}
