//! Loader constraints: promises that two loaders mean the same class by one name (JVMS 5.3.4).
//!
//! A class enters a loader's dictionary only under this table's lock, so a constraint and a class that would
//! break it can never both get in.

use rustc_hash::{FxBuildHasher, FxHashMap};
use trestle_barriers::PiMutex;
use trestle_classlib::descriptor::FieldDescriptor;
use trestle_classlib::mutf8::Mutf8;

use crate::class::{Class, Kept, Loader, Method};
use crate::exception::{Exception, Refusal};
use crate::thread::Thread;

type Group = Vec<Kept<Loader>>;

/// For each name, the sets of loaders that must agree on it. No loader is in two sets.
static GROUPS: PiMutex<FxHashMap<Box<Mutf8>, Vec<Group>>> =
    PiMutex::new(FxHashMap::with_hasher(FxBuildHasher));

/// Enters a class in a loader's dictionary. Returns the class that has the name there, which may be an
/// earlier one. The loader has retained the class.
pub(super) fn record<'a>(loader: &'a Loader, class: &'a Class) -> Result<&'a Class, Refusal> {
    let groups = GROUPS.lock();
    let group = groups
        .get(class.name())
        .into_iter()
        .flatten()
        .map(|group| Kept::all(group))
        .find(|group| group.contains(&loader));
    let mut others = group.into_iter().flatten().filter(|&&other| other != loader);
    if let Some(rival) = others.find_map(|other| other.find_loaded(class.name()).filter(|&it| it != class)) {
        return Err(Exception::Linkage.because(format_args!(
            "loader constraint violation: loader {} wants to load {} {class}. A different {} with the same name \
             was previously loaded by {}. ({})",
            loader.name_and_id,
            class.sort(),
            rival.sort(),
            rival.loader().name_and_id,
            rival.explain_home()
        )));
    }
    // SAFETY: the caller has had the loader retain the class, as it has any earlier one.
    Ok(unsafe { loader.classes.lock().entry(Kept::new(class.name())).or_insert(Kept::new(class)).lend() })
}

/// Requires the loaders of two classes to agree on every class in `types`. `what` says who needs that.
pub fn constrain_types<'a>(
    types: impl IntoIterator<Item = FieldDescriptor<'a>>,
    first: &Class,
    second: &Class,
    what: std::fmt::Arguments,
) -> Result<(), Refusal> {
    if first.loader() == second.loader() {
        return Ok(());
    }
    // Only the JDK's own loaders can define a class in `java.*`, so all loaders agree on those.
    let mut names =
        types.into_iter().filter_map(|it| it.element().class_name()).filter(|it| !it.starts_with("java/"));
    match names.find(|name| !join(name, first.loader(), second.loader())) {
        None => Ok(()),
        Some(name) => Err(Exception::Linkage.because(format_args!(
            "loader constraint violation: when {what} the class loader {} of {first} and the class loader {} of \
             {second} have different Class objects for the type {} used in the signature ({})",
            first.loader().name_and_id,
            second.loader().name_and_id,
            name.dotted(),
            first.explain_homes(second)
        ))),
    }
}

impl Method {
    /// Requires the loaders of `user` and of this method to agree on the classes in its descriptor.
    pub fn constrain_with(&self, user: &Class, verb: &str) -> Result<(), Refusal> {
        let types = self.descriptor().parameters().chain([self.descriptor().result()]);
        constrain_types(types, user, self.class(), format_args!("{verb} method '{self}'"))
    }
}

/// Imposes the constraints between a class's methods and those that they override or implement. Those for a
/// default method are imposed when it is first selected.
pub fn constrain_overrides(t: &Thread, class: &Class) -> crate::exception::Result<()> {
    let inherited = class.super_class().map_or(&[][..], |parent| parent.hub().vtable());
    let mut overridden = inherited.iter().zip(class.hub().vtable()).filter(|(old, new)| old != new);
    overridden.try_for_each(|(old, _)| old.constrain_with(class, "overriding")).map_err(|it| it.throw(t))?;
    if class.loader().is_boot() || class.is_interface() {
        return Ok(());
    }
    let foreign = class.all_interfaces().iter().filter(|interface| interface.loader() != class.loader());
    let implementable = |method: &&Method| !method.is_static() && !method.access.is_private();
    for declared in foreign.flat_map(|interface| interface.methods()).filter(implementable) {
        let mut candidates = class.ancestry().filter_map(|it| it.declared_method(declared.signature()));
        if let Some(selected) = candidates.find(implementable) {
            declared.constrain_with(selected.class(), "implementing").map_err(|it| it.throw(t))?;
        }
    }
    Ok(())
}

/// Merges the groups of two loaders, unless they have loaded different classes of the name.
fn join(name: &Mutf8, first: &Loader, second: &Loader) -> bool {
    let mut table = GROUPS.lock();
    let groups = table.entry(name.into()).or_default();
    let is_concerned =
        |group: &[Kept<Loader>]| [first, second].iter().any(|it| Kept::all(group).contains(it));
    if groups.iter().any(|group| [first, second].iter().all(|it| Kept::all(group).contains(it))) {
        return true;
    }
    let mut merged: Vec<_> =
        groups.iter().filter(|group| is_concerned(group)).flatten().map(|it| &**it).collect();
    merged.retain(|&loader| loader != first && loader != second);
    merged.extend([first, second]);

    let mut classes = merged.iter().filter_map(|loader| loader.find_loaded(name));
    let agree = classes.next().is_none_or(|one| classes.all(|other| other == one));
    if agree {
        // SAFETY: `forget` takes a loader out before it is freed.
        let merged = merged.into_iter().map(|loader| unsafe { Kept::new(loader) }).collect();
        groups.retain(|group| !is_concerned(group));
        groups.push(merged);
    }
    agree
}

/// Drops loaders that are about to be freed.
pub(super) fn forget(is_dead: impl Fn(&Loader) -> bool) {
    GROUPS.lock().retain(|_, groups| {
        groups.retain_mut(|group| {
            group.retain(|loader| !is_dead(loader));
            group.len() > 1
        });
        !groups.is_empty()
    });
}
