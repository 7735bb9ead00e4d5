//! Answers the questions of one compilation.
//!
//! The compiler runs in the safe state, so that no handshake waits for it. The oracle leaves that state for
//! just the questions that look at objects or at tables which the collector prunes, and roots what it hands out.

use std::cell::RefCell;
use std::ptr;

use trestle_barriers::{Ref, RegionId, RegionKind};
use trestle_classlib::bytecode::{Body, Insn, Kind};
use trestle_classlib::descriptor::{FieldDescriptor, Type};
use trestle_jit::abi::Layout;
use trestle_jit::code::Reason;
use trestle_jit::runtime as jit;
use trestle_jit::runtime::{
    Buffer, ClassId, ClassInfo, Constancy, FieldId, FieldInfo, Inlining, Leaf, MethodId, MethodInfo,
    Receivers, Runtime, Site, SubtypeTest,
};
use trestle_runtime::class::{Class, Field, Hub, Implementation, ItableSlot, Linker, Method};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::Order;
use trestle_runtime::link::{self, Dispatch};
use trestle_runtime::thread::Thread;
use trestle_runtime::vm::vm;
use trestle_runtime::{areas, known};

use super::layout::{self, class_id, class_of, method_id, method_of};
use super::record::Target;
use super::unlinked;
use crate::interpreter::{self, MethodRoom, Profile};
use crate::settings::installed;

/// How many versions of a method may inline the present targets of mutable call sites.
const CALL_SITE_BETS: u32 = 3;

/// The VM, as the compilation of one method sees it.
pub struct Oracle<'t> {
    t: &'t Thread,
    /// The class whose method is being compiled.
    owner: &'t Class,
    /// How many versions of the code there have been.
    version: u32,
    layout: Layout,
    /// The mirrors of the unloadable classes that have been handed out.
    keepers: RefCell<Vec<Ref>>,
}

impl<'t> Oracle<'t> {
    /// An oracle that roots in the current scope of `t`.
    pub fn new(t: &'t Thread, method: &'t Method, checks_loads: bool, version: u32) -> Self {
        Self {
            t,
            owner: method.class(),
            version,
            layout: layout::layout(t, checks_loads),
            keepers: RefCell::default(),
        }
    }

    /// What keeps loaded all the classes that the compiler has been told of.
    pub fn keepers(&self) -> Vec<Ref> {
        self.keepers.take()
    }

    pub fn named_method(&self, id: MethodId) -> &'t Method {
        // SAFETY: the compiler names only what this oracle has handed out, and so has rooted.
        unsafe { method_of(id) }
    }

    fn named_class(&self, id: ClassId) -> &'t Class {
        // SAFETY: as above.
        unsafe { class_of(id) }
    }

    fn named_object(&self, reference: Ref) -> Obj<'t> {
        // SAFETY: as above.
        unsafe { Obj::held_elsewhere(reference) }.expect("the compiler does not ask about null")
    }

    fn profile(&self, method: MethodId) -> Option<Profile<'t>> {
        interpreter::profile(self.named_method(method))
    }

    fn instruction(&self, site: Site) -> Option<(&'t Method, Insn, u16)> {
        let method = self.named_method(site.method);
        interpreter::body(method)
            .map(|body| (method, body.insns[site.insn as usize], body.bcis[site.insn as usize]))
    }

    fn running<R>(&self, question: impl FnOnce(&'t Thread) -> R) -> R {
        self.t.unblocked(|| question(self.t))
    }

    fn hand_out_class(&self, class: &Class) -> ClassId {
        let keeper = self.t.mutator.read_weak(class.keeper());
        if !keeper.is_null() && !self.keepers.borrow().contains(&keeper) {
            // SAFETY: the barrier for weak tables has just passed it.
            unsafe { self.t.root(keeper) };
            self.keepers.borrow_mut().push(keeper);
        }
        class_id(class)
    }

    fn hand_out_method(&self, method: &Method) -> MethodId {
        self.hand_out_class(method.class());
        method_id(method)
    }

    /// The bits of a reference, unless code must not embed it: it may die with a scope, or be out of bounds.
    fn hand_out_object(&self, object: Ref) -> Option<i64> {
        let region = object.region();
        let is_barred =
            region.kind() == RegionKind::Scope || region == RegionId::HEAP && self.layout.checks_loads;
        // SAFETY: it has just been read from a live object.
        (!is_barred).then(|| unsafe { self.t.root(object) }).map(|_| object.address() as i64)
    }

    fn hand_out_call(&self, call: link::Call) -> jit::Call {
        jit::Call {
            method: self.hand_out_method(call.method),
            dispatch: match call.dispatch {
                Dispatch::Static => jit::Dispatch::Static,
                Dispatch::Direct => jit::Dispatch::Direct,
                Dispatch::Virtual(slot) => {
                    jit::Dispatch::Virtual((Hub::VTABLE_OFFSET + slot as usize * size_of::<usize>()) as i32)
                }
                Dispatch::Interface => jit::Dispatch::Interface,
            },
            has_receiver: call.has_receiver,
            // SAFETY: the calling class keeps it alive.
            appendix: unsafe { self.t.root(call.appendix) }.map(Obj::raw),
            receiver_interface: call.required.map(|interface| self.hand_out_class(interface)),
        }
    }

    fn constancy(&self, field: &Field) -> Constancy {
        let keeps_finals =
            || installed().library.keeps_finals(field.class()).unwrap_or_else(|| field.is_trusted_final());
        match field.is_stable() {
            true if field.descriptor().dimensions() > 0 => Constancy::StableArray,
            true => Constancy::Stable,
            false if known::call_site::TARGET.is(field) && self.version < CALL_SITE_BETS => {
                Constancy::Usually
            }
            false if field.access.is_final() && !known::call_site::TARGET.is(field) && keeps_finals() => {
                Constancy::Final
            }
            false => Constancy::Mutable,
        }
    }

    /// The class of a type that `declarer` names, if knowing it tells anything and the verifier vouches for it.
    fn declared(&self, declarer: &Class, ty: FieldDescriptor) -> Option<ClassId> {
        let name = if ty.dimensions() > 0 { ty.0 } else { ty.class_name()? };
        let class = declarer.loader().find_loaded(name).filter(|class| is_informative(class))?;
        self.may_depend_on(class).then(|| self.hand_out_class(class))
    }

    /// Whether code of the owner may name `class` without keeping it loaded for longer than it would be anyway.
    fn may_depend_on(&self, class: &Class) -> bool {
        class.is_permanent || !self.owner.is_permanent && class.loader() == self.owner.loader()
    }
}

/// Whether a variable of this type can hold only some objects.
fn is_informative(class: &Class) -> bool {
    class.super_class().is_some() && !class.element().is_interface()
}

impl Runtime for Oracle<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn method(&self, id: MethodId) -> MethodInfo<'_> {
        let method = self.named_method(id);
        let target = Target { osr_entry: None, checks_loads: self.layout.checks_loads };
        let code = method.compiled().peek(|record| record.progress(target).code()).flatten();
        let annotations = method.annotations();
        MethodInfo {
            class: class_id(method.class()),
            trusted_class: method.class().loader().is_trusted().then_some(method.class().name()),
            name: method.name(),
            descriptor: method.descriptor(),
            index: method.index,
            code_length: method.code().map_or(0, |code| code.bytecode.len()),
            compiled_length: code.map_or(0, |code| code.len()),
            is_static: method.is_static(),
            is_synchronized: method.is_synchronized(),
            is_polymorphic: method.access.is_abstract() || method.is_overridden(),
            linker: match method.implementation {
                Implementation::Linker(Linker::InvokeBasic) => Some(jit::Linker::Handle),
                Implementation::Linker(Linker::Static) => Some(jit::Linker::Static),
                Implementation::Linker(Linker::Special) => Some(jit::Linker::Special),
                Implementation::Linker(Linker::Dispatched) => Some(jit::Linker::Dispatched),
                _ => None,
            },
            inlining: match (annotations.dont_inline, annotations.force_inline) {
                (true, _) => Inlining::Never,
                (_, true) => Inlining::Always,
                _ => Inlining::ByProfile,
            },
        }
    }

    fn body(&self, method: MethodId) -> Option<&Body> {
        interpreter::body(self.named_method(method))
    }

    fn caller_seen_by(&self, asker: MethodId, inlined_into: &[MethodId]) -> Option<Ref> {
        let mut callers = inlined_into.iter().rev().map(|&id| self.named_method(id));
        let caller = callers.find(|method| !installed().library.is_relay(method))?;
        self.named_method(asker).annotations().caller_sensitive.then(|| caller.class().mirror())
    }

    fn leaf(&self, method: MethodId) -> Option<Leaf> {
        installed().library.leaf(self.named_method(method))
    }

    fn unwrapped(&self, method: MethodId) -> Option<(MethodId, Leaf)> {
        extern "C" fn is_realtime() -> i64 {
            areas::is_on().into()
        }
        let twin = installed().library.bypass(self.named_method(method)).filter(|_| !areas::is_on())?;
        let address = (is_realtime as *const ()).expose_provenance();
        Some((method_id(twin), Leaf { address, has_effects: false, may_decline: false }))
    }

    fn class(&self, id: ClassId) -> ClassInfo {
        let class = self.named_class(id);
        let (hub, element) = (class.hub(), class.element());
        let buffer = vm().heap.inline_buffer(&hub.shape);
        let is_declared = class.try_file().is_some();
        ClassInfo {
            mirror: class.mirror(),
            test: match hub.display_index() {
                _ if class.is_interface() => SubtypeTest::Interface(ItableSlot::hash(hub)),
                _ if element.is_primitive() || element.access.is_final() => SubtypeTest::Exact,
                Some(index) => SubtypeTest::Display((Hub::DISPLAY_OFFSET + index * size_of::<u32>()) as i32),
                None => SubtypeTest::Slow,
            },
            element: class.is_array().then(|| hub.element_type()),
            component: class.component().filter(|component| is_informative(component)).map(class_id),
            size: hub.shape.size() as u32,
            buffer: buffer.map(|buffer| Buffer { cursor: buffer.cursor as i32, limit: buffer.limit as i32 }),
            is_instantiable: is_declared
                && !class.access.is_abstract()
                && !class.is_interface()
                && !known::class::CLASS.is(class),
            is_primitive: class.is_primitive(),
            is_initialized: class.is_initialised(),
            is_tracked: class.has_finalizer || hub.shape.strength().is_some(),
        }
    }

    fn is_subtype(&self, class: ClassId, of: ClassId) -> bool {
        self.named_class(class).is_subtype_of(self.named_class(of))
    }

    fn declared_class(&self, owner: ClassId, ty: FieldDescriptor) -> Option<ClassId> {
        ty.ty().is_reference().then(|| self.running(|_| self.declared(self.named_class(owner), ty)))?
    }

    fn weak_field(&self) -> Option<(ClassId, i32)> {
        known::reference::REFERENT.peek().map(|field| (class_id(field.class()), field.offset as i32))
    }

    fn finalizer_flag(&self) -> Option<i32> {
        Some(Hub::FINALIZER_OFFSET as i32)
    }

    fn primitive_array(&self, element: Type) -> ClassId {
        class_id(Class::primitive_array(element))
    }

    fn array_of(&self, component: ClassId) -> Option<ClassId> {
        self.running(|_| {
            self.named_class(component).peek_array_class().map(|class| self.hand_out_class(class))
        })
    }

    fn select(&self, class: ClassId, method: MethodId) -> Option<MethodId> {
        self.running(|_| {
            link::peek_select(self.named_class(class), self.named_method(method))
                .map(|found| self.hand_out_method(found))
        })
    }

    fn linked_class(&self, method: MethodId, index: u16) -> Option<ClassId> {
        self.running(|_| {
            link::peek_class(self.named_method(method).class(), index).map(|class| self.hand_out_class(class))
        })
    }

    fn catches_errors(&self, method: MethodId, index: u16) -> bool {
        let name = self.named_method(method).class().file().pool.class_name(index);
        let names = ["OutOfMemoryError", "VirtualMachineError", "Error", "Throwable"].map(str::as_bytes);
        name.and_then(|name| name.as_bytes().strip_prefix(b"java/lang/"))
            .is_some_and(|name| names.contains(&name))
    }

    fn linked_constant(&self, site: Site) -> Option<i64> {
        let (method, Insn::Ldc { kind, index, .. }, _) = self.instruction(site)? else { return None };
        self.running(|t| {
            let word = link::peek_constant(method.class(), index)?;
            if kind == Kind::Reference {
                // SAFETY: the class keeps its constants alive.
                unsafe { t.root(word.reference()) };
            }
            Some(word.long())
        })
    }

    fn linked_field(&self, site: Site) -> Option<FieldInfo> {
        let (method, insn, _) = self.instruction(site)?;
        let (index, usage) = unlinked::field_use(insn)?;
        self.running(|_| {
            let field = link::peek_field(method, index, usage)?;
            Some(FieldInfo {
                id: FieldId(ptr::from_ref(field).addr()),
                class: self.hand_out_class(field.class()),
                ty: field.ty,
                declared: self.declared(field.class(), field.descriptor()),
                offset: field.offset as i32,
                holder: if field.is_static() { field.static_holder().raw() } else { Ref::NULL },
                is_volatile: field.is_volatile() || known::call_site::TARGET.is(field),
                is_weak: field.is_referent(),
                constancy: self.constancy(field),
            })
        })
    }

    fn linked_call(&self, site: Site) -> Option<jit::Call> {
        let (method, Insn::Invoke { how, index, .. }, bci) = self.instruction(site)? else { return None };
        self.running(|_| link::peek_call(method, how, index, bci.into()).map(|call| self.hand_out_call(call)))
    }

    fn linker_call(&self, linker: MethodId, argument: Ref) -> Option<jit::Call> {
        let Implementation::Linker(linker) = self.named_method(linker).implementation else { return None };
        self.running(|t| {
            let method = linker.named_method(t, self.named_object(argument))?;
            let dispatch = match method.vtable_index() {
                _ if linker != Linker::Dispatched || method.is_final() => Dispatch::Direct,
                Some(slot) => Dispatch::Virtual(slot),
                None => Dispatch::Interface,
            };
            let has_receiver = matches!(linker, Linker::Special | Linker::Dispatched);
            Some(self.hand_out_call(link::Call {
                method,
                dispatch,
                has_receiver,
                required: None,
                appendix: Ref::NULL,
            }))
        })
    }

    fn class_of(&self, reference: Ref) -> ClassId {
        self.running(|_| self.hand_out_class(self.named_object(reference).class()))
    }

    fn class_of_mirror(&self, mirror: Ref) -> Option<ClassId> {
        let is_mirror = |mirror| known::class::CLASS.is_instance(mirror);
        self.running(|t| {
            is_mirror(self.named_object(mirror))
                .then(|| self.hand_out_class(Class::of_mirror(t, self.named_object(mirror))))
        })
    }

    fn array_length(&self, array: Ref) -> i32 {
        self.running(|t| self.named_object(array).len(t) as i32)
    }

    fn read(&self, holder: Ref, offset: i32, ty: Type) -> Option<i64> {
        self.running(|t| match ty {
            // SAFETY: the compiler passes a field that it has been told of, or an element within bounds.
            Type::Reference => self
                .hand_out_object(unsafe { self.named_object(holder).load_ref_unchecked(t, offset as usize) }),
            // SAFETY: the compiler passes a field that it has been told of, or an element within bounds.
            _ => unsafe { self.named_object(holder).read(t, offset as usize, ty, Order::Volatile) }
                .ok()
                .map(|word| word.long()),
        })
    }

    fn peek_hub(&self, class: ClassId, offset: i32) -> Option<i64> {
        let class = self.named_class(class);
        self.running(|_| match offset as usize {
            Hub::MIRROR_OFFSET => self.hand_out_object(class.mirror()),
            Hub::FINALIZER_OFFSET => Some(class.has_finalizer.into()),
            Hub::COMPONENT_OFFSET => {
                class.component().map(|component| self.hand_out_class(component).address().into())
            }
            offset => {
                let method =
                    class.hub().vtable().get(offset.checked_sub(Hub::VTABLE_OFFSET)? / size_of::<usize>())?;
                Some(self.hand_out_method(method).0 as i64)
            }
        })
    }

    fn make_root(&self, object: Ref, offset: i32) {
        // SAFETY: the compiler passes the offset of a reference in an immortal object.
        unsafe { vm().heap.add_immortal_root(object.address() + offset as usize) };
    }

    fn calls(&self, method: MethodId) -> u32 {
        self.profile(method).map_or(0, Profile::calls)
    }

    fn has_caught(&self, method: MethodId) -> bool {
        self.profile(method).is_some_and(Profile::caught)
    }

    fn branch_counts(&self, site: Site) -> (u32, u32) {
        self.profile(site.method).map_or((0, 0), |profile| profile.branch(site.insn as usize))
    }

    fn switch_counts(&self, site: Site) -> Vec<u32> {
        self.profile(site.method)
            .map_or_else(Vec::new, |profile| profile.switch(site.insn as usize).collect())
    }

    fn receivers(&self, site: Site) -> Receivers {
        let Some(profile) = self.profile(site.method) else { return Receivers::default() };
        self.running(|t| {
            let seen = profile.receivers(site.insn as usize);
            let mut others = seen.others;
            let classes = seen.classes.map(|entry| {
                let (class, count) = entry?;
                let is_alive = || class.is_permanent || !t.mutator.read_weak(class.keeper()).is_null();
                let is_usable = self.may_depend_on(class) && is_alive();
                others = others.saturating_add(if is_usable { 0 } else { count.max(1) });
                is_usable.then(|| (self.hand_out_class(class), count))
            });
            Receivers { classes, others }
        })
    }

    fn has_exited(&self, site: Site, reason: Reason) -> bool {
        self.named_method(site.method).compiled().peek(|record| record.deopts.contains(&(site.insn, reason)))
            == Some(true)
    }
}
