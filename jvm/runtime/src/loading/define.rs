//! Turns the bytes of a class file into a class of a loader (JVMS 5.3.5).

use std::borrow::Cow;
use std::cell::RefCell;

use trestle_barriers::{Ref, RegionId};
use trestle_classlib::mutf8::Mutf8;
use trestle_gc::Strength;

use super::{MirrorData, constraints, unload};
use crate::class::{Blueprint, Class, Hidden, Kept, Loader, Specials};
use crate::exception::{Exception, Refusal, Result};
use crate::known::KnownClass;
use crate::outside::Gauge;
use crate::thread::Thread;
use crate::vm::vm;
use crate::{access, areas, known};

/// A request to define a class.
pub struct Definition<'a> {
    /// The name that the class must have, or for a hidden class is to get.
    pub name: Option<&'a Mutf8>,
    /// The class file.
    pub bytes: Cow<'static, [u8]>,
    /// Where it came from, for `-verbose:class`.
    pub source: &'a dyn std::fmt::Display,
    /// Set for a hidden class.
    pub hidden: Option<Hidden<'a>>,
    /// What its mirror is to hold.
    pub mirror: MirrorData<'a>,
}

thread_local! {
    /// The classes whose supertypes this thread is loading.
    static IN_PROGRESS: RefCell<Vec<(*const Loader, Box<Mutf8>)>> = const { RefCell::new(Vec::new()) };
}

impl Loader {
    /// Defines a class. Its mirror is left rooted in the caller's scope.
    pub fn define<'t>(&self, t: &'t Thread, definition: Definition) -> Result<&'t Class> {
        t.check_machine_stack()?;
        if !self.is_boot() {
            unload::make_room(t)?;
        }
        let Definition { name, bytes, source, hidden, mirror } = definition;
        let blueprint = self.parse(bytes, name, hidden.is_some()).map_err(|refusal| refusal.throw(t))?;
        let own_name: Box<Mutf8> = name.unwrap_or(blueprint.file().name).into();
        if let Some(earlier) = self.find_loaded(&own_name).filter(|_| hidden.is_none() && !self.is_boot()) {
            return Err(duplicate(self, earlier).throw(t));
        }

        // The mirror goes where this allocates, and decides where all else of the class goes.
        let is_permanent = self.is_permanent() && hidden.is_none_or(|hidden| hidden.is_strong);
        let is_lasting =
            is_permanent || self.serves_realtime(blueprint.file()) || t.mutator.area() == RegionId::IMMORTAL;
        areas::in_linkage_area(t, if is_lasting { RegionId::IMMORTAL } else { RegionId::HEAP }, || {
            let (super_class, interfaces) = self.load_supertypes(t, &blueprint, hidden.is_some())?;
            let hidden_as = hidden.map(|hidden| (hidden, &*own_name));
            let specials = specials(self, blueprint.file().name);
            // SAFETY: its mirror will refer to the loader, which keeps the supertypes, and will retain the nest host.
            // That mirror stays rooted for `'t`.
            let built = unsafe {
                blueprint
                    .build(self, super_class, interfaces, hidden_as, &specials, check_supertypes)
                    .map(|class| Kept::new(class).lend())
            };
            let class = built.map_err(|refusal| refusal.throw(t))?;
            unload::weigh(class, Gauge::add);
            class.make_mirror(t, mirror)?;
            match hidden {
                Some(Hidden { nest_host, is_strong }) => {
                    class.retain(t, nest_host.map_or(Ref::NULL, Class::keeper))?;
                    if is_strong {
                        self.retain(t, class.keeper())?;
                    }
                }
                None => {
                    self.retain(t, class.keeper())?;
                    let recorded = constraints::record(self, class).map_err(|refusal| refusal.throw(t))?;
                    if recorded != class {
                        // Threads may race to load a boot class; a loader in Java has to prevent that itself.
                        return if self.is_boot() {
                            Ok(t.keep_class(recorded))
                        } else {
                            Err(duplicate(self, recorded).throw(t))
                        };
                    }
                }
            }
            unload::count_loaded();
            vm().layers.observer.class_loaded(class, source);
            areas::class_loaded(class);
            Ok(class)
        })
    }

    fn parse(
        &self,
        bytes: Cow<'static, [u8]>,
        name: Option<&Mutf8>,
        is_hidden: bool,
    ) -> std::result::Result<Blueprint, Refusal> {
        let refuse = |error| Refusal::of_class_file(&error, name.unwrap_or(Mutf8::ascii("<Unknown>")));
        let blueprint = Blueprint::parse(bytes).map_err(refuse)?;
        let file = blueprint.file();
        if self.is_checked() && !self.may_define_accessors() {
            file.check(vm().settings.enable_preview).map_err(refuse)?;
        }
        match name {
            Some(name) if name != file.name && !is_hidden => {
                Err(Exception::NoClassDefFound.because(format_args!("{name} (wrong name: {})", file.name)))
            }
            _ if file.name.starts_with("java/") && !self.is_trusted() => Err(Exception::Security
                .because(format_args!("Prohibited package name: {}", file.name.package().dotted()))),
            _ => Ok(blueprint),
        }
    }

    fn load_supertypes(
        &self,
        t: &Thread,
        blueprint: &Blueprint,
        is_hidden: bool,
    ) -> Result<(Option<&Class>, Vec<&Class>)> {
        let file = blueprint.file();
        let key = (std::ptr::from_ref(self), Box::from(file.name));
        if !is_hidden && IN_PROGRESS.with_borrow(|classes| classes.contains(&key)) {
            return Err(t.throw(Exception::ClassCircularity, file.name));
        }
        IN_PROGRESS.with_borrow_mut(|classes| classes.push(key));
        let interfaces = file.interfaces.iter().map(|name| self.resolve(t, name)).collect::<Result<Vec<_>>>();
        let supertypes = interfaces.and_then(|interfaces| {
            Ok((file.super_name.map(|name| self.resolve(t, name)).transpose()?, interfaces))
        });
        IN_PROGRESS.with_borrow_mut(Vec::pop);

        let (super_class, interfaces) = supertypes?;
        check_sorts(file.name, super_class, &interfaces).map_err(|refusal| refusal.throw(t))?;
        Ok((super_class, interfaces))
    }
}

/// What the VM makes of the class of this name, beyond what its file says.
fn specials(loader: &Loader, name: &Mutf8) -> Specials {
    let is = |class: &KnownClass| loader.is_boot() && *name == *class.name();
    let strengths = [
        (&known::soft_reference::CLASS, Strength::Soft),
        (&known::weak_reference::CLASS, Strength::Weak),
        (&known::final_reference::CLASS, Strength::Final),
        (&known::phantom_reference::CLASS, Strength::Phantom),
    ];
    let injected =
        known::INJECTED_FIELDS.iter().map(|field| field.declaration()).filter(|(owner, ..)| is(owner));
    Specials {
        injected: injected.map(|(_, name, descriptor)| (name, descriptor)).collect(),
        mirror_size: known::class::CLASS.peek().map(Class::instance_size),
        is_mirror: is(&known::class::CLASS),
        is_magic: is(&known::magic_accessor::CLASS),
        strength: strengths.into_iter().find(|(class, _)| is(class)).map(|(_, strength)| strength),
        contended: vm().settings.contended,
        method_rooms: || vm().layers.method_rooms(),
    }
}

/// Checks what must hold before a class can be laid out on its supertypes.
fn check_sorts(
    name: &Mutf8,
    super_class: Option<&Class>,
    interfaces: &[&Class],
) -> std::result::Result<(), Refusal> {
    let name = name.dotted();
    let problem = match (super_class, interfaces.iter().find(|it| !it.is_interface())) {
        (_, Some(class)) => {
            format!(
                "class {name} can not implement {class}, because it is not an interface ({})",
                class.explain_home()
            )
        }
        (Some(parent), _) if parent.is_interface() => {
            format!("class {name} has interface {parent} as super class")
        }
        (Some(parent), _) if parent.access.is_final() => {
            format!("class {name} cannot inherit from final class {parent}")
        }
        _ => return Ok(()),
    };
    Err(Exception::IncompatibleClassChange.because(problem))
}

/// Checks that each direct supertype is accessible to the class, and permits it.
fn check_supertypes(class: &Class) -> std::result::Result<(), Refusal> {
    for supertype in class.super_class().iter().chain(class.interfaces()) {
        if !permits(supertype, class) {
            let verb = match (supertype.is_interface(), class.is_interface()) {
                (false, _) => "inherit from sealed class",
                (true, false) => "implement sealed interface",
                (true, true) => "extend sealed interface",
            };
            return Err(Exception::IncompatibleClassChange
                .because(format_args!("class {class} cannot {verb} {supertype}")));
        }
        access::check_supertype_access(class, supertype)?;
    }
    Ok(())
}

fn permits(supertype: &Class, class: &Class) -> bool {
    let file = supertype.file();
    file.permitted_subclasses().is_none_or(|permitted| {
        supertype.module() == class.module()
            && (class.access.is_public() || class.is_in_package_of(supertype))
            && permitted.iter().any(|index| file.pool.class_name(index) == Some(class.name()))
    })
}

fn duplicate(loader: &Loader, earlier: &Class) -> Refusal {
    Exception::Linkage.because(format_args!(
        "loader {} attempted duplicate {} definition for {earlier}. ({})",
        loader.name_and_id,
        earlier.sort(),
        earlier.explain_home()
    ))
}
