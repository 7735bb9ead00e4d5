//! Calling Java from Rust.
//!
//! Arguments are bare words, so whatever they refer to must be rooted by the caller.

use smallvec::SmallVec;

use crate::class::{Class, Method};
use crate::console::fatal;
use crate::exception::{Exception, Result};
use crate::handle::Obj;
use crate::heap::FromWord;
use crate::known::KnownMethod;
use crate::link;
use crate::thread::Thread;
use crate::value::{IntoWord, Word};
use crate::vm::vm;

impl Thread {
    /// Calls exactly `method`, whose class is initialised or being initialised.
    pub fn call<'t, R: FromWord<'t>>(&'t self, method: &Method, arguments: &[Word]) -> Result<R> {
        debug_assert_eq!(arguments.len(), usize::from(method.argument_count), "arguments for {method}");
        self.check_machine_stack()?;
        // SAFETY: the method has just returned it.
        unsafe { R::from_word(self, vm().layers.engine.invoke(self, method, arguments)?) }
    }

    /// Calls a static method after initialising its class, or an instance method by the class of its receiver.
    pub fn call_dispatched<'t, R: FromWord<'t>>(&'t self, method: &Method, arguments: &[Word]) -> Result<R> {
        if method.is_static() {
            method.class().initialise(self)?;
            return self.call(method, arguments);
        }
        // SAFETY: the caller has rooted the arguments.
        let receiver = self.non_null(unsafe { Obj::held_elsewhere(arguments[0].reference()) })?;
        self.call(link::select(self, receiver.class(), method)?, arguments)
    }

    /// Makes an object with the constructor that has a descriptor.
    pub fn construct(&self, class: &Class, descriptor: &str, arguments: &[Word]) -> Result<Obj<'_>> {
        let missing = || self.throw(Exception::NoSuchMethod, format_args!("{class}.<init>{descriptor}"));
        self.construct_with(class.method_named("<init>", descriptor).ok_or_else(missing)?, arguments)
    }

    /// Makes an object with a constructor. `arguments` leaves the receiver out.
    pub fn construct_with(&self, constructor: &Method, arguments: &[Word]) -> Result<Obj<'_>> {
        let object = self.instantiate(constructor.class(), Exception::InstantiationException)?;
        let all: SmallVec<[Word; 8]> =
            std::iter::once(object.into_word()).chain(arguments.iter().copied()).collect();
        self.call::<()>(constructor, &all).map(|()| object)
    }
}

impl KnownMethod {
    /// The method.
    pub fn get(&self, t: &Thread) -> &'static Method {
        let class = self.class.get(t);
        self.method.get_or_init(|| {
            let (name, descriptor) = (self.name.get(), self.descriptor.get());
            class
                .method_named(name, descriptor)
                .unwrap_or_else(|| fatal(format_args!("the JDK's {class} has no method {name}{descriptor}")))
        })
    }

    /// Calls the method as Java code would: a static one after initialising its class, an instance method
    /// by the class of its receiver.
    pub fn call<'t, R: FromWord<'t>>(&self, t: &'t Thread, arguments: &[Word]) -> Result<R> {
        t.call_dispatched(self.get(t), arguments)
    }

    /// Makes an object with this constructor. `arguments` leaves the receiver out.
    pub fn construct<'t>(&self, t: &'t Thread, arguments: &[Word]) -> Result<Obj<'t>> {
        t.construct_with(self.get(t), arguments)
    }
}
