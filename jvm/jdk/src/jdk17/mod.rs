//! All that the VM knows of version 17 of the class library, up to this layer.
//!
//! | File | Says |
//! |---|---|
//! | `names` | what the classes and members are called that the VM uses. Boot fails unless all exist |
//! | `natives`, `stand_ins` | which methods Rust functions implement, or stand in for |
//! | `boot` | in which order the library starts |
//! | `traits` | which final fields can be trusted, and which classes a warm-up may initialise |

mod boot;
mod names;
mod natives;
mod stand_ins;
mod traits;

pub use boot::start_class_library;
pub use natives::BUILTINS;
pub use stand_ins::leaf;
pub use traits::{keeps_finals, may_initialise_early};

/// Gives the known classes and members their names. This comes before any is used.
pub fn give_names() {
    crate::check::apply(names::NAMES);
}

#[cfg(test)]
mod tests {
    use trestle_classlib::classfile::ClassFile;
    use trestle_classlib::jdk::Jdk;
    use trestle_classlib::mutf8::Mutf8;

    use super::*;

    #[test]
    fn every_name_is_true_whichever_module_has_it() {
        give_names();
        let image = Jdk::find().unwrap().open_image().unwrap();
        for fact in names::NAMES.iter().filter(|fact| !fact.class().name().starts_with('[')) {
            let name = fact.class().name();
            let file = ClassFile::parse(image.find_class(Mutf8::ascii(name)).expect(name).bytes).unwrap();
            assert_eq!(fact.check(&file), Ok(()), "{name}");
        }
    }
}
