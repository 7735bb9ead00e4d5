//! Does the work that a record lists.

use trestle_classlib::bytecode::Insn;
use trestle_classlib::classfile::Constant;
use trestle_classlib::descriptor::MethodDescriptor;
use trestle_classlib::mutf8::Mutf8;
use trestle_engine::{compiled, interpreter};
use trestle_jdk::jdk17::may_initialise_early;
use trestle_jdk::known;
use trestle_runtime::class::{Class, Loader, Method};
use trestle_runtime::exception::Result;
use trestle_runtime::link;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

use super::record::{ClassRecord, MethodRecord, Record};

/// Replays a record, or says why it does not fit this program. By then it has at most loaded classes.
pub fn replay(t: &Thread, record: &Record) -> std::result::Result<(), String> {
    let application = known::class_loader::SYSTEM_LOADER.call(t, args![]).map_err(|thrown| t.catch(thrown));
    let application = Loader::of(t, application.map_err(|_| "there is no system class loader")?);
    let mut work = Vec::new();
    for entry in &record.classes {
        let Some(class) = load(t, application, entry) else { continue };
        if class.checksum() != entry.checksum {
            return Err(format!("it is stale: {class} has changed"));
        }
        let method = |it: &MethodRecord| {
            class.methods().get(usize::from(it.index)).ok_or("it is damaged: a method is missing")
        };
        let methods = entry.methods.iter().map(method).collect::<std::result::Result<Vec<_>, _>>()?;
        work.push((class, entry, methods));
    }

    for &(class, ..) in work.iter().filter(|(_, entry, _)| entry.initialised) {
        attempt(t, |t| if may_initialise_early(class) { class.initialise(t) } else { class.link(t) });
    }
    let linked = work.iter().filter(|(class, ..)| class.is_linked());
    let methods: Vec<_> = linked.flat_map(|(_, entry, methods)| methods.iter().zip(&entry.methods)).collect();
    for &(method, entry) in &methods {
        link_method(t, method, entry);
    }
    for (method, _) in methods.iter().filter(|(_, entry)| entry.compiled) {
        compiled::compile_now(t, method);
    }
    Ok(())
}

/// Runs a step whose failure the program will meet again by itself, if it matters.
fn attempt<R>(t: &Thread, step: impl FnOnce(&Thread) -> Result<R>) -> Option<R> {
    t.scope(|t| step(t).map_err(|thrown| t.catch(thrown)).ok())
}

/// `None` for a class that no loader can find, such as a proxy that the trial run generated.
fn load<'a>(t: &Thread, application: &'a Loader, entry: &ClassRecord) -> Option<&'a Class> {
    let loader = if entry.boot { Loader::boot() } else { application };
    attempt(t, |t| loader.load(t, &Mutf8::encode(&entry.name)))?.filter(|class| class.try_file().is_some())
}

fn link_method(t: &Thread, method: &Method, entry: &MethodRecord) {
    let Some(body) = interpreter::body(method) else { return };
    for &insn in &entry.linked {
        if let Some(reference) = link::Reference::of(method, body, insn) {
            attempt(t, |t| {
                if runs_program_code(t, method.class(), &body.insns[insn as usize])? {
                    Ok(())
                } else {
                    reference.resolve(t)
                }
            });
        }
    }
}

/// Whether resolving an instruction could call a bootstrap method of the program's, or initialise one of its
/// classes. Making a lambda initialises those of its interfaces that have default methods.
fn runs_program_code(t: &Thread, class: &Class, insn: &Insn) -> Result<bool> {
    let (&Insn::Invoke { index, .. } | &Insn::Ldc { index, .. }) = insn else { return Ok(false) };
    let file = class.file();
    let site = match file.pool.get(index) {
        Some(Constant::InvokeDynamic(site)) => site,
        other => return Ok(matches!(other, Some(Constant::Dynamic(_)))),
    };
    let Some(bootstrap) = file.bootstrap_method(site.bootstrap) else { return Ok(true) };
    let is_of_jdk = matches!(file.pool.get(bootstrap.method), Some(Constant::MethodHandle(_, member))
        if file.pool.member(member).is_some_and(|member| member.class.starts_with("java/")));
    if !is_of_jdk
        || bootstrap.arguments.iter().any(|it| matches!(file.pool.get(it), Some(Constant::Dynamic(_))))
    {
        return Ok(true);
    }
    let result = class.loader().resolve_type(t, MethodDescriptor(site.descriptor).result())?;
    let has_initialiser =
        |it: &&Class| !it.loader().is_trusted() && it.method_named("<clinit>", "()V").is_some();
    Ok(result.all_interfaces().iter().chain([&result]).any(has_initialiser))
}
