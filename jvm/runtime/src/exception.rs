//! Java exceptions, as Rust code passes them on.
//!
//! The exception in flight lives in its thread, where the collector sees it. Rust code passes only a
//! [`Thrown`] token up with `?`.

use std::fmt::Display;

use trestle_classlib::classfile::{self, ErrorKind};
use trestle_classlib::mutf8::Mutf8;

/// Proof that an exception is pending in the current thread.
#[derive(Clone, Copy, Debug)]
pub struct Thrown(pub(crate) ());

/// The outcome of anything that may throw a Java exception.
pub type Result<T> = std::result::Result<T, Thrown>;

macro_rules! exceptions {
    ($($variant:ident = $name:literal,)*) => {
        /// The exceptions and errors that the VM throws by itself.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Exception {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Exception {
            pub(crate) const NAMES: [&str; [$($name),*].len()] = [$($name),*];
        }
    };
}

exceptions! {
    AbstractMethod = "java/lang/AbstractMethodError",
    Arithmetic = "java/lang/ArithmeticException",
    ArrayIndexOutOfBounds = "java/lang/ArrayIndexOutOfBoundsException",
    ArrayStore = "java/lang/ArrayStoreException",
    ClassCast = "java/lang/ClassCastException",
    ClassCircularity = "java/lang/ClassCircularityError",
    ClassFormat = "java/lang/ClassFormatError",
    ClassNotFound = "java/lang/ClassNotFoundException",
    CloneNotSupported = "java/lang/CloneNotSupportedException",
    Error = "java/lang/Error",
    ExceptionInInitializer = "java/lang/ExceptionInInitializerError",
    IllegalAccess = "java/lang/IllegalAccessError",
    IllegalArgument = "java/lang/IllegalArgumentException",
    IllegalMonitorState = "java/lang/IllegalMonitorStateException",
    IllegalState = "java/lang/IllegalStateException",
    IllegalThreadState = "java/lang/IllegalThreadStateException",
    IncompatibleClassChange = "java/lang/IncompatibleClassChangeError",
    IndexOutOfBounds = "java/lang/IndexOutOfBoundsException",
    Instantiation = "java/lang/InstantiationError",
    InstantiationException = "java/lang/InstantiationException",
    Internal = "java/lang/InternalError",
    Interrupted = "java/lang/InterruptedException",
    Linkage = "java/lang/LinkageError",
    NegativeArraySize = "java/lang/NegativeArraySizeException",
    NoClassDefFound = "java/lang/NoClassDefFoundError",
    NoSuchField = "java/lang/NoSuchFieldError",
    NoSuchMethod = "java/lang/NoSuchMethodError",
    NullPointer = "java/lang/NullPointerException",
    OutOfMemory = "java/lang/OutOfMemoryError",
    Security = "java/lang/SecurityException",
    StackOverflow = "java/lang/StackOverflowError",
    StringIndexOutOfBounds = "java/lang/StringIndexOutOfBoundsException",
    UnsatisfiedLink = "java/lang/UnsatisfiedLinkError",
    UnsupportedClassVersion = "java/lang/UnsupportedClassVersionError",
    UnsupportedOperation = "java/lang/UnsupportedOperationException",
    Verify = "java/lang/VerifyError",
}

impl Exception {
    /// The exception, to be thrown later or never.
    pub fn because(self, message: impl Display) -> Refusal {
        Refusal { exception: self, message: message.to_string() }
    }
}

/// An exception that is only described, by code that has no thread to throw it in.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// What to throw.
    pub exception: Exception,
    /// Its detail message.
    pub message: String,
}

impl Refusal {
    /// The Java error for what is wrong with the class file of the class called `name`.
    pub fn of_class_file(error: &classfile::Error, name: &Mutf8) -> Refusal {
        let exception = match error.kind() {
            ErrorKind::ClassFormat => Exception::ClassFormat,
            ErrorKind::UnsupportedClassVersion => Exception::UnsupportedClassVersion,
            ErrorKind::NoClassDefFound => Exception::NoClassDefFound,
            ErrorKind::Verify => Exception::Verify,
        };
        exception.because(error.message(name))
    }
}
