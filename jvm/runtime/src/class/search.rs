//! Finding members by name, in a class and in its supertypes (JVMS 5.4.3).

use trestle_classlib::mutf8::Mutf8;

use super::{Class, Field, Method, Signature};

impl Class {
    /// The method that this class itself declares with a signature.
    #[inline]
    pub fn declared_method(&self, signature: Signature) -> Option<&Method> {
        self.methods().iter().find(|method| method.signature() == signature)
    }

    /// Like [`Class::declared_method`], for names that the VM spells out.
    pub fn method_named(&self, name: &str, descriptor: &str) -> Option<&Method> {
        self.declared_method(Signature::new(&Mutf8::encode(name), &Mutf8::encode(descriptor)))
    }

    /// The nearest method with a signature in this class and its superclasses.
    pub fn inherited_method(&self, signature: Signature) -> Option<&Method> {
        self.ancestry().find_map(|class| class.declared_method(signature))
    }

    /// The method that a reference to this class or interface resolves to, before any access check.
    pub fn find_method(&self, signature: Signature) -> Option<&Method> {
        let in_classes = self.inherited_method(signature).filter(|method| {
            // An interface inherits just the public instance methods of `Object`.
            !self.is_interface()
                || method.class() == self
                || (method.access.is_public() && !method.is_static())
        });
        in_classes.or_else(|| {
            let candidates = self.most_specific_methods(signature);
            candidates.iter().find(|method| !method.access.is_abstract()).or(candidates.first()).copied()
        })
    }

    /// The instance methods of superinterfaces with a signature that no other of them overrides.
    pub fn most_specific_methods(&self, signature: Signature) -> Vec<&Method> {
        let all: Vec<&Method> = (self.all_interfaces().iter())
            .filter_map(|interface| interface.declared_method(signature))
            .filter(|method| !method.is_static() && !method.access.is_private())
            .collect();
        let is_overridden = |method: &Method| {
            all.iter().any(|&other| other != method && other.class().is_subtype_of(method.class()))
        };
        all.iter().copied().filter(|method| !is_overridden(method)).collect()
    }

    /// The field that a reference to this class resolves to, before any access check.
    pub fn find_field(&self, name: &Mutf8, descriptor: &Mutf8) -> Option<&Field> {
        fn declared<'c>(class: &'c Class, name: &Mutf8, descriptor: &Mutf8) -> Option<&'c Field> {
            class.fields().iter().find(|field| field.name() == name && field.descriptor().0 == descriptor)
        }
        self.ancestry().find_map(|class| {
            declared(class, name, descriptor).or_else(|| {
                let inherited = class.super_class().map_or(0, |parent| parent.all_interfaces().len());
                class.all_interfaces()[inherited..]
                    .iter()
                    .find_map(|interface| declared(interface, name, descriptor))
            })
        })
    }

    /// The instance field at an offset, for messages and heap dumps.
    pub fn field_at(&self, offset: usize) -> Option<&Field> {
        self.ancestry().flat_map(Class::all_fields).find(|field| !field.is_static() && field.offset == offset)
    }

    /// Whether this is a record class.
    pub fn is_record(&self) -> bool {
        self.access.is_final()
            && self.super_class().is_some_and(|parent| parent.name() == "java/lang/Record")
            && self.try_file().is_some_and(|file| file.record_components().is_some())
    }
}
