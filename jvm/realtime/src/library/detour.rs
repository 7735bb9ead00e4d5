//! Runs a detoured method by its rule.

use std::sync::OnceLock;

use trestle_barriers::{PiMutex, Ref, RegionId};
use trestle_classlib::descriptor::Type;
use trestle_engine::interpreter;
use trestle_jdk::known::{KnownMethod, reflected_constructor, reflected_field, reflected_method};
use trestle_runtime::areas::{self, in_heap, in_linkage_area, outside_scopes, unbarred};
use trestle_runtime::class::Method;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};
use trestle_runtime::vm::vm;

use super::Rule;
use super::copy::Copier;
use crate::memory::errors::illegal_assignment;

/// Makes the builtins that stand in for methods of the JDK, from `"name" "descriptor" => rule` for each.
macro_rules! detours {
    ($($class:literal { $($name:literal $descriptor:literal => $rule:expr,)+ })+) => {
        &[$($(trestle_runtime::native::Builtin {
            class: $class,
            name: $name,
            descriptor: $descriptor,
            function: |t, arguments| {
                use trestle_runtime::known::{KnownClass, KnownMethod, Name};
                static CLASS: KnownClass = KnownClass::new($class);
                static DETOUR: Detour =
                    Detour::new(KnownMethod::new(&CLASS, Name::fixed($name), Name::fixed($descriptor)), $rule);
                DETOUR.run(t, arguments)
            },
        },)+)+]
    };
}
pub(crate) use detours;

/// Each detoured method that has been called, with its twin.
static TWINS: PiMutex<Vec<(&'static Method, &'static Method)>> = PiMutex::new(Vec::new());

/// The twin of a detoured method, which may be called in its place until real-time mode is on.
pub fn undetoured(method: &Method) -> Option<&'static Method> {
    TWINS.lock().iter().find(|pair| pair.0 == method).map(|pair| pair.1)
}

/// A method of the JDK, and how it is to run.
pub struct Detour {
    method: KnownMethod,
    rule: Rule,
    twin: OnceLock<Method>,
}

impl Detour {
    pub const fn new(method: KnownMethod, rule: Rule) -> Self {
        Self { method, rule, twin: OnceLock::new() }
    }

    pub fn run(&'static self, t: &Thread, arguments: &[Word]) -> Result<Word> {
        let original = self.twin.get().unwrap_or_else(|| {
            let method = self.method.get(t);
            let twin = self.twin.get_or_init(|| method.twin_with_bytecode(vm().layers.method_rooms()));
            TWINS.lock().push((method, twin));
            twin
        });
        let run = || interpreter::invoke(t, original, arguments);
        if !areas::is_on() {
            return run();
        }
        let region_of = |index: usize| arguments[index].reference().region();
        let in_scope = !areas::is_lasting(t.mutator.area());
        match self.rule {
            Rule::UnlessScoped(index) if region_of(index).is_scope() => Ok(Word::ZERO),
            Rule::Immortal => in_linkage_area(t, RegionId::IMMORTAL, run),
            Rule::For(index) | Rule::UnlessScoped(index) => {
                let owner = home_of(t, arguments[index].reference());
                in_linkage_area(t, if owner.is_scope() { RegionId::HEAP } else { owner }, run)
            }
            Rule::OnCopies(index) => {
                run_on_copies(t, home_of(t, arguments[index].reference()), original, arguments)
            }
            Rule::Prime | Rule::Refresh if in_scope => run().or_else(|thrown| {
                let error = t.scope(|t| t.catch(thrown).raw());
                // SAFETY: no safepoint has come since it was caught.
                if !unsafe { Obj::held_elsewhere(error) }
                    .is_some_and(|it| illegal_assignment::CLASS.is_instance(it))
                {
                    return Err(t.throw_object(error));
                }
                let owner =
                    if matches!(self.rule, Rule::Prime) { RegionId::IMMORTAL } else { RegionId::HEAP };
                run_on_copies(t, owner, original, arguments)?;
                run()
            }),
            Rule::Outside if in_scope => outside_scopes(t, run),
            Rule::WithReceiverOf(index)
                if t.mutator
                    .barrier()
                    .check(arguments[0].reference(), arguments[index].reference())
                    .is_err() =>
            {
                run()
            }
            Rule::WithReceiver | Rule::WithReceiverOf(_) if in_scope || region_of(0).is_scope() => {
                within_reach_of(t, region_of(0), run)
            }
            Rule::Unbarred => unbarred(t, run),
            Rule::Special(instead) => {
                instead(t, arguments, &|arguments| interpreter::invoke(t, original, arguments))
            }
            Rule::WithThread if in_scope => within_reach_of(t, t.object.get().region(), run),
            Rule::InsteadIfScoped(index, other) if region_of(index).is_scope() => other.call(t, arguments),
            Rule::InsteadInScope(other) if in_scope => other.call(t, arguments),
            _ => run(),
        }
    }
}

/// Runs `body` in an area that objects of `holder` can refer to: the heap if possible, where nothing leaks.
fn within_reach_of<R>(t: &Thread, holder: RegionId, body: impl FnOnce() -> R) -> R {
    match holder {
        _ if holder.is_scope() => t.in_area(holder, body),
        _ if t.mutator.barrier().is_no_heap() => t.in_immortal_memory(body),
        _ => in_heap(t, body),
    }
}

/// The area of an object, or for a reflected member that of its class.
fn home_of(t: &Thread, object: Ref) -> RegionId {
    // SAFETY: it is an argument of the detoured call.
    unsafe { Obj::held_elsewhere(object) }.map_or(RegionId::IMMORTAL, |object| {
        let declarer = [&reflected_method::OWNER, &reflected_constructor::OWNER, &reflected_field::OWNER]
            .into_iter()
            .zip([&reflected_method::CLASS, &reflected_constructor::CLASS, &reflected_field::CLASS])
            .find_map(|(declarer, class)| class.is(object.class()).then(|| declarer.get_raw(t, object)));
        declarer.unwrap_or(object.raw()).region()
    })
}

/// Runs a method for an object in `owner`, on copies of its scoped arguments.
fn run_on_copies(t: &Thread, owner: RegionId, method: &Method, arguments: &[Word]) -> Result<Word> {
    t.scope(|t| {
        in_linkage_area(t, owner, || {
            let mut copier = Copier::new(t);
            let copy = |(ty, &word): (Type, &Word)| match ty {
                Type::Reference => copier.copy(word.reference()).map(Ref::into_word),
                _ => Ok(word),
            };
            let copies: Vec<_> = method.argument_types().zip(arguments).map(copy).collect::<Result<_>>()?;
            interpreter::invoke(t, method, &copies)
        })
    })
}
