//! Signature-polymorphic methods, and the few of them that the VM implements itself.
//!
//! The class library compiles method handles to ordinary bytecode that ends in a call of a *linker*: a method
//! that passes its arguments on to a target which one of them names.

use rustc_hash::{FxBuildHasher, FxHashMap};
use trestle_barriers::PiMutex;
use trestle_classlib::classfile::Access;
use trestle_classlib::descriptor::{MethodDescriptor, Type};
use trestle_classlib::mutf8::Mutf8;

use super::select;
use crate::class::{Class, Implementation, Linker, Method};
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::known;
use crate::thread::Thread;
use crate::value::Word;
use crate::vm::vm;

impl Linker {
    fn named(name: &Mutf8) -> Option<Linker> {
        match name.as_bytes() {
            b"invokeBasic" => Some(Linker::InvokeBasic),
            b"linkToStatic" => Some(Linker::Static),
            b"linkToSpecial" => Some(Linker::Special),
            b"linkToVirtual" | b"linkToInterface" => Some(Linker::Dispatched),
            _ => None,
        }
    }

    /// The method that the linker's method handle or member name stands for, if that has been resolved.
    #[inline]
    pub fn named_method<'a>(self, t: &Thread, naming: Obj<'a>) -> Option<&'a Method> {
        if self != Linker::InvokeBasic {
            return Method::of_member_name(t, naming);
        }
        // SAFETY: the handle holds its form, and that its entry, and no safepoint comes.
        let form = unsafe { Obj::held_elsewhere(known::method_handle::FORM.get_raw(t, naming)) }?;
        // SAFETY: the handle holds its form, and that its entry, and no safepoint comes.
        Method::of_member_name(t, unsafe { Obj::held_elsewhere(known::lambda_form::ENTRY.get_raw(t, form)) }?)
    }

    /// The method to call in place of the linker. It takes as many of `arguments` as it has parameters, and
    /// its class needs no initialising. Not a safepoint unless it throws.
    ///
    /// # Safety
    /// The arguments are those of a call of the linker, and stay rooted for `'a`.
    pub unsafe fn target<'a>(self, t: &'a Thread, arguments: &[Word]) -> Result<&'a Method> {
        // SAFETY: the caller's promise.
        let object = |reference| t.non_null(unsafe { Obj::held_elsewhere(reference) });
        let naming = arguments[if self == Linker::InvokeBasic { 0 } else { arguments.len() - 1 }];
        let method = self.named_method(t, object(naming.reference())?);
        let method = method.ok_or_else(|| t.throw(Exception::Internal, "unresolved member name"))?;
        match self {
            Linker::InvokeBasic | Linker::Static => Ok(method),
            Linker::Special => object(arguments[0].reference()).map(|_| method),
            Linker::Dispatched => select(t, object(arguments[0].reference())?.class(), method),
        }
    }
}

impl Method {
    /// The method of a `MemberName` that stands for one; `None` if it is not resolved.
    #[inline]
    pub fn of_member_name<'a>(t: &Thread, member: Obj<'a>) -> Option<&'a Method> {
        let address = known::member_name::TARGET.get(t, member);
        // SAFETY: resolving a method's member name stores the method here, and its `clazz` keeps it loaded.
        unsafe { std::ptr::with_exposed_provenance::<Method>(address).as_ref() }
    }
}

/// The linkers made so far, by declaration and erased descriptor. They are never freed.
type Linkers = FxHashMap<(&'static Mutf8, Box<Mutf8>), &'static Method>;
static LINKERS: PiMutex<Linkers> = PiMutex::new(FxHashMap::with_hasher(FxBuildHasher));

/// What a reference with any descriptor resolves to, if `name` is signature-polymorphic in `class`: a linker,
/// or else the declaration.
pub(super) fn polymorphic(class: &Class, name: &Mutf8, descriptor: &Mutf8) -> Option<&'static Method> {
    let owners = [&known::method_handle::CLASS, &known::var_handle::CLASS];
    let owner =
        class.ancestry().find_map(|class| owners.into_iter().find(|known| known.is(class)))?.peek()?;
    let declared = owner.methods().iter().find(|method| method.name() == name && is_polymorphic(method))?;
    let Some(linker) = Linker::named(name) else { return Some(declared) };

    let erased = erase(MethodDescriptor(descriptor));
    let mut linkers = LINKERS.lock();
    Some(linkers.entry((declared.name(), erased)).or_insert_with_key(|(_, erased)| {
        let access = Access(declared.access.bits() & !Access::VARARGS.bits()) | Access::FINAL;
        // SAFETY: the class is permanent, and the descriptor is never freed.
        let method = unsafe {
            Method::new(
                owner,
                declared.name(),
                Box::leak(erased.clone()),
                access,
                Implementation::Linker(linker),
                vm().layers.method_rooms(),
            )
        };
        Box::leak(Box::new(method))
    }))
}

/// Whether a resolved method is signature-polymorphic and needs the class library to link each call.
pub fn needs_adapter(method: &Method) -> bool {
    is_polymorphic(method) && declares_polymorphic(method.class())
}

fn declares_polymorphic(class: &Class) -> bool {
    known::method_handle::CLASS.is(class) || known::var_handle::CLASS.is(class)
}

fn is_polymorphic(method: &Method) -> bool {
    method.access.contains(Access::NATIVE | Access::VARARGS)
}

fn erase(descriptor: MethodDescriptor) -> Box<Mutf8> {
    let erased =
        |ty: Type| if ty.is_reference() { b"Ljava/lang/Object;".to_vec() } else { vec![ty.letter()] };
    let parameters: Vec<u8> = descriptor.parameter_types().flat_map(erased).collect();
    Mutf8::boxed([b"(", &parameters[..], b")", &erased(descriptor.return_type())].concat())
}
