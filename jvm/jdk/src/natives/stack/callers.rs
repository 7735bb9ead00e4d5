//! Who is calling: the questions behind caller-sensitive methods and access control.

use std::ops::ControlFlow;

use trestle_barriers::Ref;
use trestle_engine::interpreter::native_argument;
use trestle_jni::export::exports;
use trestle_runtime::class::{Class, Method};
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::stack::{self, walk};
use trestle_runtime::thread::{Frame, Thread};
use trestle_runtime::value::{Word, args};

use crate::known;
use crate::known::{
    access_context, access_controller, constructor_accessor, java_thread, method_accessor, privileged_action,
    privileged_exception_action, protection_domain, reflected_method, reflection_support,
};

exports! {
    JVM_GetCallerClass() => caller_class;
    JVM_GetClassContext() => class_context;
    JVM_LatestUserDefinedLoader() => latest_user_loader;
    JVM_GetStackAccessControlContext(class) => access_control_context;
    JVM_GetInheritedAccessControlContext(class) => inherited_context;
}

pub(crate) fn fill_in<'t>(t: &'t Thread, throwable: Obj<'t>) -> Result<Obj<'t>> {
    stack::fill_in(t, throwable).map(|()| throwable)
}

fn extends(class: &Class, known: &known::KnownClass) -> bool {
    known.peek().is_some_and(|ancestor| class.is_subtype_of(ancestor))
}

/// Whether a method only passes on a call made by reflection or through a method handle.
pub fn is_relay(method: &Method) -> bool {
    reflected_method::INVOKE.is_named_like(method)
        || extends(method.class(), &method_accessor::CLASS)
        || method.annotations().lambda_form
}

/// Like [`walk`], on the calling thread, without the frames of reflection and method handles.
fn callers<'t, B>(t: &'t Thread, mut visit: impl FnMut(&'t Method) -> ControlFlow<B>) -> Option<B> {
    walk(t, |Frame { method, .. }| if is_relay(method) { ControlFlow::Continue(()) } else { visit(method) })
}

pub(crate) fn caller_class(t: &Thread) -> Result<Option<&Class>> {
    let mut asker = None;
    let caller = walk(t, |Frame { method, .. }| {
        match asker {
            None if reflection_support::CALLER_CLASS.is_named_like(method) => {}
            None => asker = Some(method),
            Some(_) if is_relay(method) => {}
            Some(_) => return ControlFlow::Break(method.class()),
        }
        ControlFlow::Continue(())
    });
    if asker.is_some_and(|method| !method.annotations().caller_sensitive) {
        return Err(t.throw(Exception::Internal, "CallerSensitive annotation expected at frame 1"));
    }
    Ok(caller)
}

fn class_context(t: &Thread) -> Result<Obj<'_>> {
    let mut classes = Vec::new();
    callers::<()>(t, |method| {
        classes.extend((!method.access.is_native()).then_some(method.class()));
        ControlFlow::Continue(())
    });
    t.new_object_array(known::class::CLASS.get(t), &classes)
}

fn latest_user_loader(t: &Thread) -> Ref {
    let found = walk(t, |frame| {
        let class = frame.method.class();
        let is_accessor =
            extends(class, &method_accessor::CLASS) || extends(class, &constructor_accessor::CLASS);
        if is_accessor || class.loader().is_trusted() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(class.loader())
        }
    });
    found.map_or(Ref::NULL, |loader| loader.object())
}

pub(crate) fn run_action(t: &Thread, action: Word) -> Result<Word> {
    privileged_action::RUN.call(t, args![action])
}

pub(crate) fn run_exception_action(t: &Thread, action: Word) -> Result<Word> {
    privileged_exception_action::RUN.call(t, args![action])
}

/// The protection domains on the stack, down to the newest privileged action and its caller.
fn access_control_context(t: &Thread) -> Result<Option<Obj<'_>>> {
    let is_privileged = |method: &Method| access_controller::EXECUTE.is_named_like(method);
    let mut domains = Vec::new();
    let mut add = |class: &Class| {
        let domain = known::class::PROTECTION_DOMAIN.get(t, class.mirror_object()).map(Obj::raw);
        domains.extend(domain.filter(|domain| domains.last() != Some(domain)));
    };
    let found = walk(t, |Frame { method, .. }| {
        add(method.class());
        if is_privileged(method) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    // SAFETY: the frame holds its arguments.
    let argument = |position| unsafe {
        t.root(found.and_then(|()| native_argument(t, is_privileged, position))?.reference())
    };
    if let Some(caller) = argument(2) {
        add(Class::of_mirror(t, caller));
    }
    let limit = argument(1);
    if domains.is_empty() && found.is_some() && limit.is_none() {
        return Ok(None);
    }

    let result = t.new_object(access_context::CLASS.initialised(t)?)?;
    if !domains.is_empty() {
        access_context::DOMAINS.set(
            t,
            result,
            t.new_object_array(protection_domain::CLASS.get(t), &domains)?,
        )?;
    }
    access_context::PRIVILEGED_CONTEXT.set(t, result, limit)?;
    access_context::IS_PRIVILEGED.set(t, result, found.is_some());
    access_context::IS_AUTHORIZED.set(t, result, true);
    Ok(Some(result))
}

/// The context that was in force where the calling thread was made.
fn inherited_context(t: &Thread) -> Option<Obj<'_>> {
    java_thread::INHERITED_CONTEXT.get(t, t.java_object()?)
}
