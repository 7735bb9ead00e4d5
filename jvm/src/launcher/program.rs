//! The launcher's work inside the VM.

use std::ffi::OsStr;

use trestle_engine::compiled;
use trestle_jdk::launcher::{self, Main};
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::{areas, known};
use trestle_tooling::warm_up;

use crate::options::{Action, CommandLine, Program};

/// Does what the command line asks.
pub(super) fn perform(t: &Thread, line: &CommandLine) -> Result<()> {
    let options = &line.options;
    if let Some(category) = &line.show_settings {
        let [initial, max] =
            [options.heap.initial_bytes, options.heap.max_bytes].map(Option::unwrap_or_default);
        launcher::show_settings(t, category, [initial, max, options.stack_size])?;
    }
    if let Some(stream) = line.show_version {
        launcher::print_version(t, stream, true)?;
    }
    if let Some(prefix) = &options.diagnostics.compile_classes {
        compiled::survey(t, prefix)?;
    }
    match (&line.action, &line.program) {
        (Action::Version(stream), _) => launcher::print_version(t, *stream, false),
        (Action::ListModules, _) => launcher::list_modules(t),
        (Action::DescribeModule(name), _) => launcher::describe_module(t, name),
        (Action::DryRun, Some(program)) => launcher::load_main(t, main_of(program)).map(drop),
        (Action::Run, Some(program)) => run(t, program, line),
        _ => Ok(()),
    }
}

fn main_of(program: &Program) -> Main<'_> {
    match program {
        Program::Class(name) => Main::Class(name),
        Program::Jar(path) => Main::Jar(path),
        Program::Module(name) => Main::Module(name),
        Program::Source(_) => Main::Source,
    }
}

fn run(t: &Thread, program: &Program, line: &CommandLine) -> Result<()> {
    let source_file = matches!(program, Program::Source(_)).then(|| OsStr::new(program.name()));
    source_file.inspect(|file| areas::source_launched(file.as_ref()));
    // Only the main class can tell whether no-heap threads will need what the launcher initialises.
    let (class, arguments) = t.in_immortal_memory(|| {
        let class = launcher::load_main(t, main_of(program))?;
        let words = source_file.into_iter().chain(line.arguments.iter().map(AsRef::as_ref));
        Ok((class, known::string::CLASS.array_of(t, words.map(|word| launcher::decode(t, word)))?))
    })?;
    warm_up::replay(t);
    launcher::run_main(t, class, arguments)
}
