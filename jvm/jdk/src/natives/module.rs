//! How the class library tells the VM about modules, and asks it about the boot loader's packages.

use std::collections::BTreeSet;

use trestle_jni::export::exports;
use trestle_runtime::class::{Audience, Class, Loader, Module};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;
use trestle_runtime::vm::vm;

use super::text::string_array;
use crate::known;
use crate::known::module;

exports! {
    JVM_DefineModule(module, is_open, version, location, packages) => define;
    JVM_SetBootLoaderUnnamedModule(module) => set_boot_unnamed_module;
    JVM_AddReadsModule(from, to) => add_reads;
    JVM_AddModuleExports(from, package, to) =>
        |t: &Thread, from: Obj, package: Obj, to: Obj| export(t, from, package, Audience::Only(Module::of(t, to)));
    JVM_AddModuleExportsToAll(from, package) =>
        |t: &Thread, from: Obj, package: Obj| export(t, from, package, Audience::All);
    JVM_AddModuleExportsToAllUnnamed(from, package) =>
        |t: &Thread, from: Obj, package: Obj| export(t, from, package, Audience::Unnamed);
    JVM_GetSystemPackage(name) => boot_package_location;
    JVM_GetSystemPackages() => boot_packages;
}

fn define(
    t: &Thread,
    module: Obj,
    is_open: bool,
    version: Option<Obj>,
    _location: Word,
    packages: Obj,
) -> Result<()> {
    let name = strings::to_rust(t, t.non_null(module::NAME.get(t, module))?);
    let loader = Loader::of(t, known::module::LOADER.get(t, module));
    let packages = packages.objects(t)?.into_iter().flatten().map(|name| strings::to_internal_name(t, name));
    let packages: Vec<_> = packages.collect();
    loader.admit_module(&name, &packages).map_err(|refusal| refusal.throw(t))?;
    loader.define_module(t, module, (name, version.map(|it| strings::to_rust(t, it))), is_open, packages)
}

fn set_boot_unnamed_module(t: &Thread, module: Obj) -> Result<()> {
    Loader::boot().retain(t, module.raw())?;
    Loader::boot().unnamed_module.bind(t, module)
}

/// Null stands for every unnamed module.
fn add_reads(t: &Thread, from: Obj, to: Option<Obj>) {
    Module::of(t, from).add_reads(to.map_or(Audience::Unnamed, |to| Audience::Only(Module::of(t, to))));
}

fn export(t: &Thread, from: Obj, package: Obj, audience: Audience) {
    Module::of(t, from).add_exports(&strings::to_internal_name(t, package), audience);
}

/// Where the boot loader found a class, unless it was given the bytes, as for a proxy.
fn boot_location(class: &Class) -> Option<String> {
    match &class.module().name {
        Some(module) => vm()
            .boot_path
            .image()
            .find(module, "module-info.class")
            .is_some()
            .then(|| format!("jrt:/{module}")),
        None => vm().boot_path.appended_source(class.name()),
    }
}

/// Where the boot loader has loaded a class of a package from; null if it has loaded none.
fn boot_package_location<'t>(t: &'t Thread, package: Obj) -> Result<Option<Obj<'t>>> {
    let package = strings::to_mutf8(t, package);
    let classes = Loader::boot().classes();
    let location = classes.into_iter().filter(|class| *class.package() == *package).find_map(boot_location);
    location.map(|location| strings::new(t, &location)).transpose()
}

fn boot_packages(t: &Thread) -> Result<Obj<'_>> {
    let packages = Loader::boot().classes().into_iter().filter(|class| boot_location(class).is_some());
    let packages = packages.map(|class| class.package().to_str_lossy());
    string_array(t, packages.filter(|package| !package.is_empty()).collect::<BTreeSet<_>>())
}
