//! Reads what the VM has loaded, linked and compiled so far into a record.

use trestle_engine::{compiled, interpreter};
use trestle_runtime::class::{Class, Loader, Method};
use trestle_runtime::link;

use super::record::{ClassRecord, MethodRecord, Record};

/// The record of this run.
pub fn capture() -> Record {
    let defined_by =
        |loader: &'static Loader| loader.classes().into_iter().filter(move |it| it.loader() == loader);
    let mut classes: Vec<_> = Loader::permanent().into_iter().flat_map(defined_by).collect();
    classes.sort_by_key(|class| (class.initialisation_rank().unwrap_or(u64::MAX), class.name()));
    Record { classes: classes.into_iter().map(capture_class).collect() }
}

fn capture_class(class: &Class) -> ClassRecord {
    ClassRecord {
        name: class.name().to_string(),
        boot: class.loader().is_boot(),
        checksum: class.checksum(),
        initialised: class.is_initialised(),
        methods: class.methods().iter().filter_map(capture_method).collect(),
    }
}

fn capture_method(method: &Method) -> Option<MethodRecord> {
    if method.is_initialiser() && method.is_static() {
        return None;
    }
    let body = interpreter::analysed_body(method)?;
    let is_linked = |&insn: &u32| link::Reference::of(method, body, insn).is_some_and(|it| it.is_resolved());
    let linked = (0..body.insns.len() as u32).filter(is_linked).collect();
    Some(MethodRecord { index: method.index, linked, compiled: compiled::has_code(method) })
}
