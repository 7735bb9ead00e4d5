//! Throwing and catching Java exceptions from Rust.

use std::fmt::Display;
use std::sync::LazyLock;

use trestle_barriers::Ref;

use crate::class::Class;
use crate::exception::{Exception, Refusal, Result, Thrown};
use crate::handle::Obj;
use crate::heap::strings;
use crate::known::KnownClass;
use crate::thread::Thread;
use crate::value::args;
use crate::{known, stack};

/// The class of each [`Exception`].
static CLASSES: LazyLock<[KnownClass; Exception::NAMES.len()]> =
    LazyLock::new(|| Exception::NAMES.map(KnownClass::new));

impl Exception {
    /// The exception's class.
    pub fn class(self, t: &Thread) -> &'static Class {
        CLASSES[self as usize].get(t)
    }
}

impl Refusal {
    /// Throws the exception.
    pub fn throw(&self, t: &Thread) -> Thrown {
        t.throw(self.exception, &self.message)
    }
}

impl Thread {
    /// Throws a new exception with a message.
    #[cold]
    pub fn throw(&self, exception: Exception, message: impl Display) -> Thrown {
        self.throw_new(exception.class(self), Some(&message.to_string()))
    }

    /// Throws a new exception without a message.
    #[cold]
    pub fn throw_bare(&self, exception: Exception) -> Thrown {
        self.throw_new(exception.class(self), None)
    }

    /// Throws a new exception with a message and a cause.
    #[cold]
    pub fn throw_caused(&self, exception: Exception, message: impl Display, cause: Obj) -> Thrown {
        let made = self.new_exception(exception.class(self), Some(&message.to_string()));
        self.throw_made(
            made.and_then(|error| known::throwable::CAUSE.set(self, error, cause).map(|()| error)),
        )
    }

    /// Throws a new instance of any throwable class.
    #[cold]
    pub fn throw_new(&self, class: &Class, message: Option<&str>) -> Thrown {
        self.scope(|t| t.throw_made(t.new_exception(class, message)))
    }

    /// Constructs a throwable, without throwing it.
    pub fn new_exception(&self, class: &Class, message: Option<&str>) -> Result<Obj<'_>> {
        match message {
            Some(text) => self.construct(class, "(Ljava/lang/String;)V", args![strings::new(self, text)?]),
            None => self.construct(class, "()V", args![]),
        }
    }

    /// Throws a freshly made exception, or else whatever making it threw.
    pub fn throw_made(&self, made: Result<Obj>) -> Thrown {
        made.map_or_else(|thrown| thrown, |exception| self.throw_object(exception.raw()))
    }

    /// Throws an existing throwable, which must not be null.
    #[inline]
    pub fn throw_object(&self, exception: Ref) -> Thrown {
        self.pending.set(exception);
        Thrown(())
    }

    /// Throws `StackOverflowError`, for which no Java code needs to run.
    #[cold]
    pub fn throw_stack_overflow(&self) -> Thrown {
        let throw =
            |t: &Thread| t.throw_made(t.new_error_without_java(Exception::StackOverflow.class(t), None));
        self.with_stack_reserve(|| self.scope(throw))
    }

    /// Makes a throwable as its constructor would, for when there is no stack or memory to run one.
    pub fn new_error_without_java(&self, class: &Class, message: Option<&str>) -> Result<Obj<'_>> {
        use known::throwable::{CAUSE, MESSAGE, NO_STACK_TRACE, NO_SUPPRESSED, STACK_TRACE, SUPPRESSED};

        let error = self.new_object(class)?;
        CAUSE.set(self, error, error)?;
        STACK_TRACE.set(self, error, NO_STACK_TRACE.get_static(self))?;
        SUPPRESSED.set(self, error, NO_SUPPRESSED.get_static(self))?;
        if let Some(text) = message {
            MESSAGE.set(self, error, strings::new(self, text)?)?;
        }
        stack::fill_in(self, error)?;
        Ok(error)
    }

    /// Fails if compiled or native code has left an exception pending.
    #[inline]
    pub fn check_pending(&self) -> Result<()> {
        if self.pending.get().is_null() { Ok(()) } else { Err(Thrown(())) }
    }

    /// Takes the pending exception.
    pub fn catch(&self, _: Thrown) -> Obj<'_> {
        // SAFETY: it was a root until now.
        unsafe { self.root(self.pending.replace(Ref::NULL)) }
            .expect("a `Thrown` means that an exception is pending")
    }

    /// Takes the pending exception if it is of the given kind, and lets it fly on otherwise.
    pub fn catch_only(&self, thrown: Thrown, kind: Exception) -> Result<Obj<'_>> {
        let exception = self.catch(thrown);
        // Loading the class could fail in turn, and one that is not loaded has no instances.
        if CLASSES[kind as usize].is_instance(exception) {
            Ok(exception)
        } else {
            Err(self.throw_object(exception.raw()))
        }
    }

    /// Turns `None` into `NullPointerException`.
    #[inline]
    pub fn non_null<T>(&self, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.throw_bare(Exception::NullPointer))
    }
}

/// A throwable's class and message as `Throwable.toString` prints them, read without running Java.
pub fn describe(t: &Thread, exception: Obj) -> String {
    match message_of(t, exception) {
        Some(message) => format!("{}: {message}", exception.class()),
        None => exception.class().to_string(),
    }
}

/// A throwable's detail message, read without running Java.
pub fn message_of(t: &Thread, exception: Obj) -> Option<String> {
    known::throwable::MESSAGE.get(t, exception).map(|message| strings::to_rust(t, message))
}
