//! `-XX:CompileClasses`: a test of the compiler on every method of a part of the JDK. No code is kept.

use trestle_classlib::classfile::ClassFile;
use trestle_jit::{Effort, Refusal, Request};
use trestle_runtime::class::{Class, Loader, Method};
use trestle_runtime::console::say;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::known;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;
use trestle_runtime::vm::vm;

use super::compile::generate;
use super::layout::method_id;
use super::oracle::Oracle;

/// Compiles the methods of each class whose `module/package/Name` starts with `prefix`, names those that stay
/// interpreted, and throws if there is no such class or the compiler refuses one.
pub fn survey(t: &Thread, prefix: &str) -> Result<()> {
    let classes = load(t, prefix)?;
    if classes.is_empty() {
        return Err(
            t.throw(Exception::IllegalArgument, format_args!("no class of the JDK starts with {prefix}"))
        );
    }
    let (mut compiled, mut refused) = (0, 0);
    for method in classes.iter().flat_map(|class| class.methods()).filter(|method| method.code().is_some()) {
        match t.scope(|t| try_compile(t, method)) {
            Ok(()) => compiled += 1,
            Err(Refusal::NoCode) => say!("left to the VM: {method:?}"),
            Err(refusal) => {
                say!("refused {method:?}: {refusal}");
                refused += 1;
            }
        }
    }
    say!("Compiled {compiled} methods of {} classes; {refused} refused", classes.len());
    if refused == 0 { Ok(()) } else { Err(t.throw(Exception::Internal, "the compiler has refused methods")) }
}

/// Loads all the classes first, so that the compiler finds their references to each other linkable.
fn load<'a>(t: &'a Thread, prefix: &str) -> Result<Vec<&'a Class>> {
    let (module, start) = prefix.split_once('/').unwrap_or((prefix, ""));
    let loader = Loader::of(t, known::class_loader::SYSTEM_LOADER.call::<Option<Obj>>(t, args![])?);
    let resources = vm().boot_path.image().classes().filter(|resource| resource.module == module);
    let names = resources.filter_map(|resource| Some(ClassFile::parse(resource.bytes).ok()?.name));
    names.filter(|name| name.starts_with(start)).map(|name| loader.resolve(t, name)).collect()
}

fn try_compile(t: &Thread, method: &Method) -> std::result::Result<(), Refusal> {
    let request = Request {
        method: method_id(method),
        loop_entry: None,
        effort: Effort::Complete,
        remove_allocations: true,
    };
    let oracle = Oracle::new(t, method, false, 0);
    t.blocking(|| generate(&oracle, request)).map(drop)
}
