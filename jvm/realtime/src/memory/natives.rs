//! The native methods of `javax.realtime.Areas`. Java names an area by its region number.

use std::ops::ControlFlow;

use trestle_barriers::scope::{self, Backing, Claim, EnterError, Size};
use trestle_barriers::{Ref, RegionId, Violation};
use trestle_classlib::api;
use trestle_classlib::bytecode::InvokeKind;
use trestle_classlib::mutf8::Mutf8;
use trestle_gc::Usage;
use trestle_jdk::known::{accessible, illegal_access, reflected_constructor};
use trestle_runtime::class::Class;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::native::{Builtin, builtins};
use trestle_runtime::thread::Thread;
use trestle_runtime::throwing::message_of;
use trestle_runtime::value::args;
use trestle_runtime::vm::vm;
use trestle_runtime::{areas, link};

use super::errors::{self, area_name, located};
use super::stack::{self, Push};
use super::{physical, scopes};
use crate::state::ThreadState;

pub static BUILTINS: &[Builtin] = builtins! {
    "javax/realtime/Areas" {
        "create" => create,
        "enter" => |t, area| push(t, area, Push::Enter),
        "enterIfVacant" => |t, area| push(t, area, Push::EnterAlone),
        "visit" => |t, area| push(t, area, Push::Visit),
        "leave" "(ILjava/lang/Throwable;)V" => leave,
        "tryLeave" => |t, height: i32| stack::try_leave(t, height as usize),
        "current" => |t: &Thread| t.mutator.area(),
        "regionOf" => |_, object: Ref| physical::area_of(object),
        "objectOf" => object_of,
        "stackDepth" => |t| stack::of(t).areas().count(),
        "stackEntry" => stack_entry,
        "initialIndex" => |t: &Thread| ThreadState::of(t).initial.get().map_or(-1, |(_, index)| index as i32),
        "consumed" => |t, area| usage(t, area).used,
        "size" => |t, area| usage(t, area).committed,
        "maximumSize" => |t, area| usage(t, area).max,
        "peak" => peak,
        "referenceCount" => reference_count,
        "vacations" => |_, area| scope::get(area).vacations() as i32,
        "countJoiner" => scopes::count_joiner,
        "portal" => portal,
        "setPortal" => set_portal,
        "share" => |_, area| scope::get(area).share(),
        "isShared" => |_, area| scope::get(area).is_shared(),
        "construct" => construct,
        "constructWith" => construct_with,
        "instanceSize" => |_, class: &Class| footprint(class.instance_size()),
        "arraySize" => array_size,
        "setLimits" => set_limits,
    }
};

fn create(
    t: &Thread,
    object: Obj,
    initial: usize,
    maximum: usize,
    base: i64,
    lasting: bool,
) -> Result<RegionId> {
    match usize::try_from(base) {
        Ok(base) => physical::create_area(t, object, base..base + maximum, lasting),
        Err(_) => scopes::create(t, object, Size { initial, maximum }, Backing::Anonymous),
    }
}

#[inline]
fn push(t: &Thread, area: RegionId, how: Push) -> Result<i32> {
    Ok(stack::push(t, area, how)?.map_or(-1, |height| height as i32))
}

fn leave(t: &Thread, height: i32, in_flight: Ref) -> Result<()> {
    if in_flight.is_null() {
        stack::leave(t, height as usize);
        return Ok(());
    }
    stack::leave_throwing(t, height as usize, in_flight)
}

fn object_of(t: &Thread, area: RegionId) -> Result<Ref> {
    let object = scope::get(area).object();
    t.mutator.barrier().check_load(object).map(|()| object).map_err(|violation| {
        errors::throw(
            t,
            &errors::memory_access::CLASS,
            format_args!("cannot get {}: {violation}", located(object)),
        )
    })
}

fn stack_entry(t: &Thread, index: i32) -> RegionId {
    let stack = stack::of(t);
    let from_top = usize::try_from(index).ok().and_then(|index| stack.areas().count().checked_sub(index + 1));
    from_top.and_then(|from_top| stack.areas().nth(from_top)).unwrap_or(RegionId::NULL)
}

fn usage(t: &Thread, area: RegionId) -> Usage {
    t.mutator.release_buffer();
    match area {
        RegionId::HEAP => vm().heap.usage(),
        RegionId::IMMORTAL => {
            let usage = vm().heap.immortal_usage();
            Usage { committed: usage.max, ..usage }
        }
        _ => {
            let scope = scope::get(area);
            Usage { used: scope.consumed(), committed: scope.size(), max: scope.maximum() }
        }
    }
}

fn peak(t: &Thread, area: RegionId) -> usize {
    t.mutator.release_buffer();
    scope::get(area).peak()
}

/// A count of zero is reported only once the scope has been emptied.
fn reference_count(_: &Thread, area: RegionId) -> i32 {
    let scope = scope::get(area);
    let count = scope.claims(Claim::Entry);
    scope.settle();
    count as i32
}

/// The caller may have the portal if an object of its current area could refer to it. That holds the portal's
/// scope in use for as long as the caller stays in the area.
fn portal(t: &Thread, area: RegionId) -> Result<Ref> {
    stack::require_realtime(t)?;
    let current = t.mutator.area();
    let is_on_stack = stack::of(t).areas().any(|it| it == area);
    let allowed = match current {
        _ if areas::is_lasting(current) => Err(Violation::Escape),
        _ if is_on_stack || scope::is_inside(current, area) => Ok(true),
        _ if scope::get(area).is_shared() => Ok(scope::link(current, area)),
        _ => Err(Violation::NotOuter),
    };
    match allowed {
        Ok(in_use) => Ok(if in_use { scope::get(area).portal() } else { Ref::NULL }),
        Err(violation) => {
            let (from, of) = (area_name(current), area_name(area));
            let message = format_args!("cannot get the portal of {of} from {from}: {violation}");
            Err(errors::throw(t, &errors::illegal_assignment::CLASS, message))
        }
    }
}

fn set_portal(t: &Thread, area: RegionId, portal: Ref) -> Result<()> {
    stack::require_realtime(t)?;
    if portal.is_null() {
        return Ok(());
    }
    if portal.region() != area {
        let message = format_args!("{} cannot be the portal of {}", located(portal), area_name(area));
        return Err(errors::throw(t, &errors::illegal_assignment::CLASS, message));
    }
    if !stack::of(t).areas().any(|it| it == area) {
        return Err(stack::refuse(t, area, EnterError::Inaccessible));
    }
    scope::get(area).set_portal(portal);
    Ok(())
}

/// The class that has called the API.
fn caller(t: &Thread) -> Option<&Class> {
    let mut found = None;
    trestle_runtime::stack::walk(t, |frame| {
        if api::contains(frame.method.class().name().as_bytes()) {
            return ControlFlow::Continue(());
        }
        found = Some(frame.method.class());
        ControlFlow::Break(())
    });
    found
}

/// Unlike reflection, this allocates nothing but the object.
fn construct<'t>(t: &'t Thread, class: &Class) -> Result<Obj<'t>> {
    if class.method_named("<init>", "()V").is_none() {
        return Err(t.throw(Exception::InstantiationException, class));
    }
    let signature = (Mutf8::ascii("<init>"), Mutf8::ascii("()V"));
    let call = link::resolve_call(t, caller(t), class, signature, InvokeKind::Special).or_else(|thrown| {
        let refusal = t.catch_only(thrown, Exception::IllegalAccess)?;
        Err(t.throw_new(illegal_access::CLASS.get(t), message_of(t, refusal).as_deref()))
    })?;
    t.construct_with(call.method, args![])
}

fn construct_with<'t>(t: &'t Thread, constructor: Obj, arguments: Option<Obj>) -> Result<Obj<'t>> {
    let checks_access = accessible::SKIPS_CHECKS.get(t, constructor) == 0;
    reflected_constructor::NEW_INSTANCE.call(t, args![constructor, arguments, checks_access, caller(t)])
}

/// What an object of `size` bytes takes in an area outside the heap.
fn footprint(size: usize) -> usize {
    size + vm().heap.handle_overhead()
}

fn array_size(t: &Thread, component: &Class, length: i32) -> Result<usize> {
    Ok(footprint(component.array_class(t)?.hub().shape.array_size(length as usize)))
}

fn set_limits(t: &Thread, in_initial_area: i64, in_immortal: i64) {
    let initial = ThreadState::of(t).initial.get().map(|(area, _)| area);
    let quota = |area: Option<RegionId>, bytes: i64| area.zip(usize::try_from(bytes).ok());
    t.mutator.set_quotas([quota(initial, in_initial_area), quota(Some(RegionId::IMMORTAL), in_immortal)]);
}
