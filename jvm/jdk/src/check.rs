//! Holds a release's names against what the VM wants, and against the class library that is to run.

use std::ptr;

use trestle_classlib::classfile::ClassFile;
use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::class::Loader;
use trestle_runtime::known::Fact;
use trestle_runtime::vm::vm;

/// Gives every wanted name.
pub fn apply(facts: &[Fact]) {
    facts.iter().for_each(Fact::apply);
    for (role, name) in trestle_runtime::known::WANTED.iter().chain(crate::known::WANTED) {
        assert!(name.peek().is_some(), "the release has no name for {role}");
    }
}

/// Says which fact is not true of the class library, so that no program meets that half-way. It loads no class, and
/// passes over those of modules that the boot loader does not have.
pub fn check(facts: &[Fact]) -> Result<(), String> {
    facts.chunk_by(|one, next| ptr::eq(one.class(), next.class())).try_for_each(|facts| {
        let name = Mutf8::ascii(facts[0].class().name());
        let check = |file: &ClassFile| facts.iter().try_for_each(|fact| fact.check(file));
        let outcome = match facts[0].class().peek() {
            Some(class) => class.try_file().map_or(Ok(()), check),
            None if Loader::boot().named_module_of(name.package()).is_none() => Ok(()),
            None => match vm().boot_path.read(name) {
                Some(_) if facts.len() == 1 => Ok(()),
                Some(bytes) => {
                    ClassFile::parse(&bytes).map_or(Err("is malformed".into()), |file| check(&file))
                }
                None => Err("is missing".into()),
            },
        };
        outcome.map_err(|fault| format!("the JDK's {} {fault}", name.dotted()))
    })
}
