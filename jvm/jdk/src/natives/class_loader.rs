//! Defining and finding classes for `ClassLoader`, `Class.forName` and `MethodHandles.Lookup`.

use trestle_classlib::mutf8::Mutf8;
use trestle_jni::export::exports;
use trestle_runtime::class::{Class, Hidden, Loader};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::loading::{Definition, MirrorData};
use trestle_runtime::thread::Thread;

use super::text::CText;

exports! {
    JVM_DefineClassWithSource(name, loader, bytes, length, domain, source) => define;
    JVM_LookupDefineClass(lookup, name, bytes, length, domain, initialise, flags, data) => define_for_lookup;
    JVM_FindClassFromBootLoader(name) => find_boot_class;
    JVM_FindClassFromCaller(name, initialise, loader, caller) => for_name;
    JVM_FindLoadedClass(loader, name) => find_loaded;
}

/// The flags of `ClassLoader.defineClass0`.
const NESTMATE: i32 = 1;
const HIDDEN: i32 = 2;
const STRONG: i32 = 4;

/// Copies the class file that one of the JDK's libraries passes.
fn class_file(start: *const u8, length: i32) -> Vec<u8> {
    match length {
        // SAFETY: the library passes a buffer with its length.
        1.. => unsafe { std::slice::from_raw_parts(start, length as usize) }.to_vec(),
        _ => Vec::new(),
    }
}

fn define<'t>(
    t: &'t Thread,
    CText(name): CText,
    loader: Option<Obj<'t>>,
    bytes: *const u8,
    length: i32,
    protection_domain: Option<Obj<'t>>,
    CText(source): CText,
) -> Result<&'t Class> {
    let source = &source.unwrap_or(Mutf8::ascii("__JVM_DefineClass__"));
    let mirror = MirrorData { protection_domain, class_data: None };
    let bytes = class_file(bytes, length).into();
    Loader::of(t, loader).define(t, Definition { name, bytes, source, hidden: None, mirror })
}

#[expect(clippy::too_many_arguments, reason = "the JDK's interface")]
fn define_for_lookup<'t>(
    t: &'t Thread,
    lookup: &'t Class,
    CText(name): CText,
    bytes: *const u8,
    length: i32,
    protection_domain: Option<Obj<'t>>,
    initialise: bool,
    flags: i32,
    class_data: Option<Obj<'t>>,
) -> Result<&'t Class> {
    let nest_host = (flags & NESTMATE != 0).then(|| lookup.nest_host(t)).transpose()?;
    let hidden = (flags & HIDDEN != 0).then_some(Hidden { nest_host, is_strong: flags & STRONG != 0 });
    let (bytes, mirror) = (class_file(bytes, length).into(), MirrorData { protection_domain, class_data });
    let class = lookup.loader().define(t, Definition { name, bytes, source: &lookup, hidden, mirror })?;
    if !class.is_in_package_of(lookup) {
        return Err(
            t.throw(Exception::IllegalArgument, "Lookup class and defined class are in different packages")
        );
    }
    if initialise { class.initialise(t) } else { class.link(t) }.map(|()| class)
}

fn find_boot_class<'t>(t: &'t Thread, CText(name): CText) -> Result<Option<&'t Class>> {
    name.map_or(Ok(None), |name| Loader::boot().load(t, name))
}

fn for_name<'t>(
    t: &'t Thread,
    CText(name): CText,
    initialise: bool,
    loader: Option<Obj<'t>>,
    caller: Option<&'t Class>,
) -> Result<&'t Class> {
    let (name, loader) = (t.non_null(name)?, Loader::of(t, loader));
    let class = loader.load(t, name)?.ok_or_else(|| t.throw(Exception::ClassNotFound, name))?;
    caller.map_or(Ok(()), |caller| loader.check_package_access(t, caller, class))?;
    if initialise {
        class.initialise(t)?;
    }
    Ok(class)
}

fn find_loaded<'t>(t: &'t Thread, loader: Option<Obj<'t>>, name: Option<Obj<'t>>) -> Option<&'t Class> {
    Loader::of(t, loader).find_loaded(&strings::to_internal_name(t, name?))
}
