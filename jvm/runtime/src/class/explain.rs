//! Where classes come from, in the words that HotSpot's error messages use.

use super::Class;

impl Class {
    /// `class`, `abstract class` or `interface`.
    pub fn sort(&self) -> &'static str {
        match self.try_file() {
            Some(_) if self.is_interface() => "interface",
            Some(_) if self.access.is_abstract() => "abstract class",
            _ => "class",
        }
    }

    /// Such as `module java.base of loader 'bootstrap'`.
    fn home(&self) -> String {
        let loader = &self.loader().name_and_id;
        match &self.module().name {
            Some(name) => match self.module().shown_version() {
                Some(version) => format!("module {name}@{version} of loader {loader}"),
                None => format!("module {name} of loader {loader}"),
            },
            None => format!("unnamed module of loader {loader}"),
        }
    }

    /// Says which module and loader the class is in.
    pub fn explain_home(&self) -> String {
        format!("{self} is in {}", self.home())
    }

    /// Says which modules and loaders two classes are in.
    pub fn explain_homes(&self, other: &Class) -> String {
        if self.module() == other.module() {
            format!("{self} and {other} are in {}", self.home())
        } else {
            format!("{}; {}", self.explain_home(), other.explain_home())
        }
    }

    /// The message of the `ClassCastException` for a cast from this class to `target`.
    pub fn explain_failed_cast(&self, target: &Class) -> String {
        format!("class {self} cannot be cast to class {target} ({})", self.explain_homes(target))
    }
}
