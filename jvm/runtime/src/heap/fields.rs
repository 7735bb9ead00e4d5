//! Reading and writing fields, by their `Field` or as known ones.

use std::convert::identity;

use trestle_barriers::Ref;

use super::{Order, Primitive};
use crate::class::Field;
use crate::exception::Result;
use crate::handle::Obj;
use crate::known;
use crate::known::{FieldType, KnownField};
use crate::thread::Thread;
use crate::value::{IntoWord, Word};

impl Field {
    /// Whether this is `Reference.referent`, which must be read as a weak reference.
    pub fn is_referent(&self) -> bool {
        known::reference::REFERENT.is(self)
    }

    /// The object that holds this static field. It lives as long as the class.
    #[inline]
    pub fn static_holder(&self) -> Obj<'_> {
        self.class().mirror_object()
    }

    /// The field's offset.
    ///
    /// # Panics
    /// Unless `holder` has the field.
    #[inline]
    pub fn offset_in(&self, holder: Obj) -> usize {
        let class = self.class();
        let has_it =
            if self.is_static() { holder.raw() == class.mirror() } else { holder.is_instance_of(class) };
        assert!(has_it, "a {} has no field {self}", holder.class());
        self.offset
    }

    fn order(&self) -> Order {
        if self.is_volatile() { Order::Volatile } else { Order::Plain }
    }

    /// Reads the field of `holder`, which for a static field is the [`Field::static_holder`].
    pub fn read(&self, t: &Thread, holder: Obj) -> Result<Word> {
        // SAFETY: the holder has the field.
        unsafe { holder.read(t, self.offset_in(holder), self.ty, self.order()) }
    }

    /// Writes the field of `holder`, which for a static field is the [`Field::static_holder`].
    pub fn write(&self, t: &Thread, holder: Obj, value: Word) -> Result<()> {
        // SAFETY: the holder has the field.
        unsafe { holder.write(t, self.offset_in(holder), self.ty, value, self.order()) }
    }
}

impl<T: FieldType> KnownField<T> {
    /// The field.
    #[inline]
    pub fn field(&self, t: &Thread) -> &'static Field {
        self.field.get().copied().unwrap_or_else(|| self.find_in(self.class.get(t)))
    }
}

/// The Rust type of a primitive field.
pub trait Scalar: FieldType {
    /// How the field is stored.
    type Stored: Primitive;

    /// Converts for storing.
    fn to_stored(self) -> Self::Stored;

    /// Converts what was loaded.
    fn from_stored(stored: Self::Stored) -> Self;
}

macro_rules! scalars {
    ($($type:ty as $stored:ty: $convert:expr;)*) => {$(
        impl Scalar for $type {
            type Stored = $stored;

            #[inline(always)]
            fn to_stored(self) -> $stored {
                self as $stored
            }

            #[inline(always)]
            fn from_stored(stored: $stored) -> Self {
                $convert(stored)
            }
        }
    )*};
}

scalars! {
    bool as u8: |byte| byte != 0;
    i8 as i8: identity;
    i16 as i16: identity;
    i32 as i32: identity;
    i64 as i64: identity;
    usize as u64: |word| word as usize;
}

impl<T: Scalar> KnownField<T> {
    /// Reads the field of an instance.
    #[inline]
    pub fn get(&self, t: &Thread, object: Obj) -> T {
        self.get_in(t, object, Order::Plain)
    }

    /// Reads it in either order.
    #[inline]
    pub fn get_in(&self, t: &Thread, object: Obj, order: Order) -> T {
        // SAFETY: the object has the field, which was found to be of this type.
        T::from_stored(unsafe { object.load_in(t, self.field(t).offset_in(object), order) })
    }

    /// Writes the field of an instance.
    #[inline]
    pub fn set(&self, t: &Thread, object: Obj, value: T) {
        self.set_in(t, object, value, Order::Plain);
    }

    /// Writes it in either order.
    #[inline]
    pub fn set_in(&self, t: &Thread, object: Obj, value: T, order: Order) {
        // SAFETY: as for reading.
        unsafe { object.store_in(t, self.field(t).offset_in(object), value.to_stored(), order) };
    }

    /// Writes a static field.
    pub fn set_static(&self, t: &Thread, value: T) {
        self.set(t, self.field(t).static_holder(), value);
    }
}

impl KnownField<Ref> {
    /// Reads the field of an instance and roots the value. No-heap threads are not checked: the VM may look.
    #[inline]
    pub fn get<'t>(&self, t: &'t Thread, object: Obj) -> Option<Obj<'t>> {
        // SAFETY: it has just been read from a live object.
        unsafe { t.root(self.get_raw(t, object)) }
    }

    /// Like [`Self::get`], without rooting the value.
    #[inline]
    pub fn get_raw(&self, t: &Thread, object: Obj) -> Ref {
        // SAFETY: the object has the field, which was found to hold a reference.
        unsafe { object.load_ref_unchecked(t, self.field(t).offset_in(object)) }
    }

    /// Writes the field of an instance, under the assignment rules.
    #[inline]
    pub fn set<V: IntoWord>(&self, t: &Thread, object: Obj, value: V) -> Result<()> {
        const { assert!(V::IS_REFERENCE) };
        // SAFETY: as for reading.
        unsafe { object.store_ref(t, self.field(t).offset_in(object), value.into_word().reference()) }
    }

    /// Reads a static field.
    pub fn get_static<'t>(&self, t: &'t Thread) -> Option<Obj<'t>> {
        self.get(t, self.field(t).static_holder())
    }
}
