//! Linking and initialisation of a class (JVMS 5.4, 5.5).
//!
//! The thread that initialises a class holds the class's lock throughout. Others wait for that lock, and so
//! lend the initialiser their priority.

use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashSet;
use trestle_barriers::{Ref, thread_id};

use super::verify;
use crate::class::{Class, Initialisation, State};
use crate::exception::{Exception, Result, Thrown};
use crate::handle::Obj;
use crate::thread::Thread;
use crate::throwing::describe;
use crate::value::args;
use crate::{known, link, loading, sync, thread_object};

/// How many classes have begun their initialisation.
static BEGUN: AtomicU64 = AtomicU64::new(0);

impl Class {
    /// Verifies the class and its supertypes, unless that has been done. Threads that race both do the work.
    pub fn link(&self, t: &Thread) -> Result<()> {
        if self.is_linked() {
            return Ok(());
        }
        t.check_machine_stack()?;
        self.super_class().iter().chain(self.interfaces()).try_for_each(|supertype| supertype.link(t))?;
        if self.loader().is_checked() && !self.is_magic {
            t.scope(|t| self.in_linkage_area(t, || verify::verify(t, self)))?;
        }
        loading::constrain_overrides(t, self)?;
        self.hub().state.fetch_max(State::Linked as u8, Ordering::AcqRel);
        Ok(())
    }

    /// Initialises the class, unless that has been done or this thread is doing it.
    #[inline]
    pub fn initialise(&self, t: &Thread) -> Result<()> {
        if self.is_initialised() { Ok(()) } else { t.scope(|t| self.initialise_once(t)) }
    }

    #[cold]
    fn initialise_once(&self, t: &Thread) -> Result<()> {
        let Initialisation { lock, owner, rank, failure } = &self.initialisation;
        if owner.load(Ordering::Relaxed) == thread_id() {
            return Ok(());
        }
        t.keep_class(self);
        t.check_machine_stack()?;
        self.link(t)?;
        let guard =
            lock.try_lock().unwrap_or_else(|| sync::unless_suspended(t, || t.blocking(|| lock.lock()), drop));
        if self.is_initialised() {
            return Ok(());
        }
        if let Some(&cause) = failure.get() {
            drop(guard);
            let message = format_args!("Could not initialize class {self}");
            // SAFETY: the class has retained it.
            return Err(match unsafe { t.root(cause) } {
                Some(cause) => t.throw_caused(Exception::NoClassDefFound, message, cause),
                None => t.throw(Exception::NoClassDefFound, message),
            });
        }

        rank.get_or_init(|| BEGUN.fetch_add(1, Ordering::Relaxed));
        owner.store(thread_id(), Ordering::Relaxed);
        let outcome =
            self.in_linkage_area(t, || self.run_initialisers(t).map_err(|thrown| self.fail(t, thrown)));
        if outcome.is_ok() {
            self.hub().state.store(State::Initialised as u8, Ordering::Release);
        }
        owner.store(0, Ordering::Relaxed);
        outcome
    }

    fn run_initialisers(&self, t: &Thread) -> Result<()> {
        self.set_constant_values(t)?;
        if !self.is_interface() {
            self.super_class().map_or(Ok(()), |parent| parent.initialise(t))?;
            self.initialise_interfaces_with_code(t, &mut FxHashSet::default())?;
        }
        let is_initialiser = |name: &_| name == "<clinit>";
        match self.methods().iter().find(|method| is_initialiser(method.name()) && method.is_static()) {
            Some(initialiser) if initialiser.descriptor().0 == "()V" => t.call(initialiser, args![]),
            _ => Ok(()),
        }
    }

    /// An interface that is initialised says nothing of those above it, so all are visited, and each just once.
    fn initialise_interfaces_with_code(&self, t: &Thread, seen: &mut FxHashSet<u32>) -> Result<()> {
        for interface in self.interfaces() {
            if !seen.insert(interface.hub().address()) {
                continue;
            }
            t.check_machine_stack()?;
            interface.initialise_interfaces_with_code(t, seen)?;
            if interface.methods().iter().any(|method| !method.is_static() && !method.access.is_abstract()) {
                interface.initialise(t)?;
            }
        }
        Ok(())
    }

    fn set_constant_values(&self, t: &Thread) -> Result<()> {
        for field in self.fields().iter().filter(|field| field.is_static()) {
            if let Some(index) = field.source().and_then(|source| source.constant_value(&self.file().pool)) {
                field.write(t, field.static_holder(), link::constant(t, self, index)?)?;
            }
        }
        Ok(())
    }

    /// Marks the class as failed, and throws what its first user is to see.
    fn fail(&self, t: &Thread, thrown: Thrown) -> Thrown {
        let exception = t.catch(thrown);
        let record = self.record_of_failure(t, exception).map_err(|thrown| t.catch(thrown));
        self.initialisation.failure.get_or_init(|| record.map_or(Ref::NULL, Obj::raw));
        if exception.is_instance_of(Exception::Error.class(t)) {
            return t.throw_object(exception.raw());
        }
        let wrapper = Exception::ExceptionInInitializer.class(t);
        t.throw_made(t.construct(wrapper, "(Ljava/lang/Throwable;)V", args![exception]))
    }

    /// Describes the exception for later users of the class, without keeping it and all it refers to alive.
    fn record_of_failure<'t>(&self, t: &'t Thread, exception: Obj) -> Result<Obj<'t>> {
        let message =
            format!("Exception {} [in thread \"{}\"]", describe(t, exception), thread_object::name_of(t));
        let record = t.new_exception(Exception::ExceptionInInitializer.class(t), Some(&message))?;
        let trace: Option<Obj> = known::throwable::GET_STACK_TRACE.call(t, args![exception])?;
        known::throwable::STACK_TRACE.set(t, record, trace)?;
        self.retain(t, record.raw())?;
        Ok(record)
    }
}
