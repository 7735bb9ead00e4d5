//! The security manager's say on which packages a class may name.

use crate::class::{Class, Loader};
use crate::exception::Result;
use crate::known;
use crate::known::{class_loader, security_manager};
use crate::thread::Thread;
use crate::value::args;

impl Loader {
    /// Whether a security manager may have to be asked about the classes that this loader finds. Runs no Java.
    pub fn may_restrict_packages(&self) -> bool {
        !self.is_boot() && security_manager::CLASS.peek().is_some_and(Class::is_initialised)
    }

    /// Throws `SecurityException` unless `user` may name `class`, which it has found through this loader.
    pub fn check_package_access(&self, t: &Thread, user: &Class, class: &Class) -> Result<()> {
        match known::class::PROTECTION_DOMAIN.get(t, user.mirror_object()) {
            Some(domain) if self.may_restrict_packages() => {
                class_loader::CHECK.call(t, args![self.object(), class, domain])
            }
            _ => Ok(()),
        }
    }
}
