//! What the `-ea` and `-da` switches tell the class library.

use trestle_classlib::descriptor::Type;
use trestle_jni::export::exports;
use trestle_runtime::class::Class;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::text::string_array;
use crate::known::assertion_directives;
use crate::settings::settings;

exports! {
    JVM_DesiredAssertionStatus(unused, class) => desired_status;
    JVM_AssertionStatusDirectives() => all_directives;
}

fn desired_status(_: &Thread, _: Word, class: &Class) -> bool {
    let assertions = &settings().assertions;
    class.try_file().is_some() && assertions.enabled_for(&class.to_string(), class.loader().is_boot())
}

fn all_directives(t: &Thread) -> Result<Obj<'_>> {
    let assertions = &settings().assertions;
    let result = t.new_object(assertion_directives::CLASS.initialised(t)?)?;
    for (rules, names, statuses) in [
        (&assertions.classes, &assertion_directives::CLASSES, &assertion_directives::CLASS_ENABLED),
        (&assertions.packages, &assertion_directives::PACKAGES, &assertion_directives::PACKAGE_ENABLED),
    ] {
        let enabled: Vec<u8> = rules.iter().map(|rule| rule.enabled.into()).collect();
        names.set(t, result, string_array(t, rules.iter().map(|rule| &rule.name))?)?;
        statuses.set(t, result, t.new_primitive_array(Type::Boolean, &enabled)?)?;
    }
    assertion_directives::DEFAULT.set(t, result, assertions.user_default.into());
    Ok(result)
}
