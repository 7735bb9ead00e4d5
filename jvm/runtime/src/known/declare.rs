//! Declaring known classes and members, naming them, and checking the names.

use trestle_classlib::classfile::ClassFile;
use trestle_classlib::descriptor::Type;

use super::{FieldType, KnownClass, KnownField, KnownMethod, Name};

/// Declares a module for each of Trestle's own classes, with a `CLASS` and the listed members.
///
/// ```text
/// known! {
///     mod alarm = "javax/realtime/Alarm" {
///         field DUE: i64 = "due";
///         method RING = "ring" "()V";
///     }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __known {
    ($(
        $visibility:vis mod $module:ident = $class:literal {
            $(field $field:ident: $type:ident = $field_name:literal;)*
            $(method $method:ident = $method_name:literal $descriptor:literal;)*
        }
    )*) => {$(
        #[doc = concat!("`", $class, "`")]
        #[allow(unused_imports, reason = "not every class has each kind of member")]
        $visibility mod $module {
            use trestle_barriers::Ref;
            use $crate::known::{KnownClass, KnownField, KnownMethod, Name};

            pub static CLASS: KnownClass = KnownClass::new($class);
            $(pub static $field: KnownField<$type> = KnownField::new(&CLASS, Name::fixed($field_name));)*
            $(pub static $method: KnownMethod =
                KnownMethod::new(&CLASS, Name::fixed($method_name), Name::fixed($descriptor));)*
        }
    )*};
}

/// Like [`known!`], for classes of the JDK, whose names a release gives. `WANTED` lists those names. A module
/// `+ crate` adds members to the class that a lower crate has under that name.
///
/// ```text
/// wanted! {
///     mod java_thread {
///         field NAME: Ref;
///         method EXIT;
///     }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __wanted {
    ($(
        $(#[$attribute:meta])* mod $module:ident $(+ $lower:ident)? {
            $(injected $injected:ident: $injected_type:ident = $injected_name:literal;)*
            $(field $field:ident: $type:ident;)*
            $(method $method:ident;)*
        }
    )*) => {
        $(
            $(#[$attribute])*
            #[allow(missing_docs, unused_imports, reason = "a role's name says what it is for")]
            pub mod $module {
                use trestle_barriers::Ref;
                use $crate::known::{KnownClass, KnownField, KnownMethod, Name};

                $crate::known::wanted!(@class $module $($lower)?);
                $(pub static $injected: KnownField<$injected_type> =
                    KnownField::new(&CLASS, Name::fixed($injected_name));)*
                $(pub static $field: KnownField<$type> = KnownField::new(&CLASS, Name::wanted());)*
                $(pub static $method: KnownMethod = KnownMethod::new(&CLASS, Name::wanted(), Name::wanted());)*
            }
        )*

        /// The names that a release must give, each with its role.
        pub static WANTED: &[(&str, &$crate::known::Name)] = &[$(
            (stringify!($module), &$module::CLASS.name),
            $((concat!(stringify!($module), "::", stringify!($field)), &$module::$field.name),)*
            $((concat!(stringify!($module), "::", stringify!($method)), &$module::$method.name),)*
        )*];
    };
    (@class $module:ident) => { pub static CLASS: KnownClass = KnownClass::named(Name::wanted()); };
    (@class $module:ident $lower:ident) => { pub use $lower::known::$module::*; };
}

/// Makes a `&[Fact]` that names the modules of a [`wanted!`] that is in scope, and their members.
///
/// ```text
/// names! {
///     java_thread = "java/lang/Thread" {
///         NAME = "name";
///         EXIT = "exit" "()V";
///     }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __names {
    ($($module:ident = $class:literal { $($member:ident = $name:literal $($descriptor:literal)?;)* })*) => {
        &[$(
            $crate::known::Fact::Class(&$module::CLASS, $class),
            $($crate::known::names!(@member $module::$member, $name $($descriptor)?),)*
        )*]
    };
    (@member $field:expr, $name:literal) => { $crate::known::Fact::field(&$field, $name) };
    (@member $method:expr, $name:literal $descriptor:literal) => {
        $crate::known::Fact::Method(&$method, $name, $descriptor)
    };
}

#[doc(inline)]
pub use {__known as known, __names as names, __wanted as wanted};

/// What one release calls a known class or member.
pub enum Fact {
    /// A class, and its name.
    Class(&'static KnownClass, &'static str),
    /// The class of a field, its place for a name, that name, and which types it may have.
    Field(&'static KnownClass, &'static Name, &'static str, fn(Type) -> bool),
    /// A method, its name and its descriptor.
    Method(&'static KnownMethod, &'static str, &'static str),
}

impl Fact {
    /// A fact about a field.
    pub const fn field<T: FieldType>(field: &'static KnownField<T>, name: &'static str) -> Self {
        Self::Field(field.class, &field.name, name, T::suits)
    }

    /// Gives the class or member its name.
    pub fn apply(&self) {
        match *self {
            Self::Class(class, name) => class.name.give(name),
            Self::Field(_, place, name, _) => place.give(name),
            Self::Method(method, name, descriptor) => {
                method.name.give(name);
                method.descriptor.give(descriptor);
            }
        }
    }

    /// The class that it is about.
    pub fn class(&self) -> &'static KnownClass {
        match *self {
            Self::Class(class, _) | Self::Field(class, ..) => class,
            Self::Method(method, ..) => method.class,
        }
    }

    /// Says what the file of that class lacks, unless the fact is true of it.
    pub fn check(&self, file: &ClassFile) -> Result<(), String> {
        match *self {
            Self::Field(_, _, name, suits) => match file.fields.iter().find(|it| it.name == name) {
                Some(field) if suits(Type::of(field.descriptor)) => Ok(()),
                Some(field) => Err(format!("has a field {name} of the unexpected type {}", field.descriptor)),
                None => Err(format!("has no field {name}")),
            },
            Self::Method(_, name, descriptor)
                if !file.methods.iter().any(|it| it.name == name && it.descriptor == descriptor) =>
            {
                Err(format!("has no method {name}{descriptor}"))
            }
            Self::Class(..) | Self::Method(..) => Ok(()),
        }
    }
}
