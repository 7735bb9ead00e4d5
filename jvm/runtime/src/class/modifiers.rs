//! The modifiers of a class in the source code, which for a nested class are not those of its file.

use trestle_classlib::classfile::{Access, InnerClass};

use super::Class;

impl Class {
    /// What `Class.getModifiers` returns.
    #[inline]
    pub fn modifiers(&self) -> u16 {
        *self.modifiers.get_or_init(|| {
            let element = self.element();
            let declared = element.as_nested().map_or(element.access, |entry| entry.access).bits();
            let visibility = (Access::PUBLIC | Access::PROTECTED | Access::PRIVATE).bits();
            match self.is_array() {
                true => declared & visibility | (Access::ABSTRACT | Access::FINAL).bits(),
                false => declared & !(Access::SUPER | Access::MODULE).bits(),
            }
        })
    }

    /// What the `InnerClasses` attribute of a nested class says about the class itself.
    pub fn as_nested(&self) -> Option<InnerClass<'_>> {
        let file = self.try_file()?;
        file.inner_classes().into_iter().find(|entry| file.pool.class_name(entry.inner) == Some(file.name))
    }
}
