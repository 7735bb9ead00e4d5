//! Who may use which class and which member (JVMS 5.4.4).

use std::fmt;

use trestle_classlib::classfile::Access;

use crate::class::{Class, Module};
use crate::exception::{Exception, Refusal};
use crate::thread::Thread;

/// Why a class is out of reach.
enum Barrier {
    Hidden,
    Unread,
    Unexported,
}

fn barrier_between(from: &Class, class: &Class) -> Option<Barrier> {
    if from.is_magic || class.is_primitive() || from.is_in_package_of(class) {
        None
    } else if !class.access.is_public() {
        Some(Barrier::Hidden)
    } else if !from.module().reads(class.module()) {
        Some(Barrier::Unread)
    } else if !class.module().exports(class.package(), from.module()) {
        Some(Barrier::Unexported)
    } else {
        None
    }
}

/// Checks that `from` may refer to `class`.
pub fn check_class_access(from: &Class, class: &Class) -> Result<(), Refusal> {
    let class = class.element();
    let message = match barrier_between(from, class) {
        None => return Ok(()),
        Some(Barrier::Hidden) => {
            format!("failed to access class {class} from class {from} ({})", class.explain_homes(from))
        }
        Some(barrier) => explain_modules(from, class, &barrier),
    };
    Err(Exception::IllegalAccess.because(message))
}

/// Checks that `class` may extend or implement `supertype`.
pub fn check_supertype_access(class: &Class, supertype: &Class) -> Result<(), Refusal> {
    let role = if supertype.is_interface() { "superinterface" } else { "superclass" };
    let message = match barrier_between(class, supertype) {
        None => return Ok(()),
        Some(Barrier::Hidden) => {
            let sort = if supertype.sort() == "abstract class" { "abstract " } else { "" };
            format!(
                "class {class} cannot access its {sort}{role} {supertype} ({})",
                class.explain_homes(supertype)
            )
        }
        Some(barrier) => {
            format!("{role} access check failed: {}", explain_modules(class, supertype, &barrier))
        }
    };
    Err(Exception::IllegalAccess.because(message))
}

fn explain_modules(from: &Class, class: &Class, barrier: &Barrier) -> String {
    let (ours, theirs) = (module_name(from.module()), module_name(class.module()));
    let reason = match barrier {
        Barrier::Unread => format!("{ours} does not read {theirs}"),
        _ => format!("{theirs} does not export {} to {ours}", class.package().dotted()),
    };
    format!("class {from} (in {ours}) cannot access class {class} (in {theirs}) because {reason}")
}

fn module_name(module: &Module) -> String {
    match &module.name {
        Some(name) => format!("module {name}"),
        None => {
            // SAFETY: a module's loader keeps its object.
            let hash = unsafe { crate::handle::Obj::held_elsewhere(module.object()) }
                .map_or(0, |it| it.identity_hash());
            format!("unnamed module @{hash:#x}")
        }
    }
}

/// A use of a field or method.
#[derive(Clone, Copy)]
pub(crate) struct MemberUse<'a> {
    /// The class that uses it.
    pub from: &'a Class,
    /// The class that the reference names.
    pub named: &'a Class,
    /// The class that declares it.
    pub declaring: &'a Class,
    /// Its flags.
    pub access: Access,
}

impl MemberUse<'_> {
    /// Loads what [`Self::check`] needs to know.
    pub fn load_nest_hosts(self, t: &Thread) -> crate::exception::Result<()> {
        if self.access.is_private() && self.from != self.declaring && !self.from.is_magic {
            self.declaring.nest_host(t)?;
            self.from.nest_host(t)?;
        }
        Ok(())
    }

    /// Checks the use. A private member of a nest whose host is not loaded counts as inaccessible.
    pub fn check(self, member: fmt::Arguments) -> Result<(), Refusal> {
        if self.is_allowed() {
            return Ok(());
        }
        let MemberUse { from, declaring, access, .. } = self;
        let flags = [
            (Access::ABSTRACT, "abstract "),
            (Access::PROTECTED, "protected "),
            (Access::PRIVATE, "private "),
        ];
        let flags: String =
            flags.iter().filter(|(flag, _)| access.contains(*flag)).map(|(_, word)| *word).collect();
        let problems: Vec<_> = [from, declaring].iter().filter_map(|class| class.nest_problem()).collect();
        let nests = if access.is_private() && !problems.is_empty() {
            format!(", ({})", problems.join(", "))
        } else {
            String::new()
        };
        Err(Exception::IllegalAccess.because(format_args!(
            "class {from} tried to access {flags}{member} ({}){nests}",
            from.explain_homes(declaring)
        )))
    }

    fn is_allowed(self) -> bool {
        let MemberUse { from, named, declaring, access } = self;
        if access.is_public() || from == declaring || from.is_magic {
            return true;
        }
        if access.is_private() {
            return from.peek_nest_host().is_some_and(|host| declaring.peek_nest_host() == Some(host));
        }
        let is_inherited = access.is_protected()
            && from.is_subtype_of(declaring)
            && (access.is_static() || from.is_subtype_of(named) || named.is_subtype_of(from));
        is_inherited || from.is_in_package_of(declaring)
    }
}
