//! The JDK's own `LauncherHelper`. Going through it, as `java` does, makes the search for the main class and every
//! message about it the same.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::class::{Class, Signature};
use trestle_runtime::console::Stream;
use trestle_runtime::exception::{Exception, Result};
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

use crate::known::{launcher_helper, version_props};

/// The program that compiles and runs a source file.
const SOURCE_LAUNCHER: &str = "jdk.compiler/com.sun.tools.javac.launcher.Main";

/// The helper's first argument, which sends its messages to standard error.
const TO_STDERR: bool = true;

/// What a command line can run.
#[derive(Clone, Copy)]
pub enum Main<'a> {
    /// The class of this name.
    Class(&'a str),
    /// The main class of this jar.
    Jar(&'a str),
    /// The main class of this module, or the class after its slash.
    Module(&'a str),
    /// The source file that is the first argument.
    Source,
}

/// Loads the main class and checks its `main`. If either fails, the helper says why and exits.
pub fn load_main<'t>(t: &'t Thread, main: Main) -> Result<&'t Class> {
    let (mode, name) = match main {
        Main::Class(name) => (1, name),
        Main::Jar(path) => (2, path),
        Main::Module(name) => (3, name),
        Main::Source => (4, SOURCE_LAUNCHER),
    };
    launcher_helper::LOAD_MAIN.call(t, args![TO_STDERR, mode, decode(t, name)?])
}

/// Initialises the main class, and calls its `main` with an array of strings.
pub fn run_main(t: &Thread, class: &Class, arguments: Obj) -> Result<()> {
    class.initialise(t)?;
    let signature = Signature::new(Mutf8::new(b"main"), Mutf8::new(b"([Ljava/lang/String;)V"));
    let main = class.find_method(signature).ok_or_else(|| t.throw(Exception::NoSuchMethod, "main"))?;
    t.call(main, args![arguments])
}

/// Prints the settings of one category, given the initial and largest heap and the size of a stack.
pub fn show_settings(t: &Thread, category: &str, [initial, max, stack]: [usize; 3]) -> Result<()> {
    let flag = decode(t, format!("-XshowSettings:{category}"))?;
    launcher_helper::SHOW_SETTINGS.call(t, args![TO_STDERR, flag, initial, max, stack])
}

/// Prints the version, and if `more_follows` an empty line.
pub fn print_version(t: &Thread, stream: Stream, more_follows: bool) -> Result<()> {
    if more_follows { &version_props::PRINT_SPACED } else { &version_props::PRINT }
        .call(t, args![stream == Stream::Err])
}

/// Prints the modules that can be observed.
pub fn list_modules(t: &Thread) -> Result<()> {
    launcher_helper::LIST_MODULES.call(t, args![])
}

/// Prints what one of them declares.
pub fn describe_module(t: &Thread, name: &str) -> Result<()> {
    launcher_helper::DESCRIBE_MODULE.call(t, args![decode(t, name)?])
}

/// Makes a string of an argument's bytes, in the encoding of the user's locale.
pub fn decode(t: &Thread, text: impl AsRef<OsStr>) -> Result<Obj<'_>> {
    let bytes = t.new_primitive_array(Type::Byte, text.as_ref().as_bytes())?;
    launcher_helper::DECODE.call(t, args![TO_STDERR, bytes])
}
