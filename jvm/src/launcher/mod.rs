//! The `trestle` command: reads the command line, finds the JDK, creates the VM and runs the program.

pub mod embedded;
mod jar;
mod program;

use std::convert::Infallible;
use std::env;
use std::process::ExitCode;
use std::sync::mpsc;

use trestle_classlib::api;
use trestle_classlib::image::Image;
use trestle_classlib::jdk::Jdk;
use trestle_runtime::console::{print, say, tell};
use trestle_runtime::threads::{lifecycle, shutdown};

use crate::boot;
use crate::options::{self, Action, CommandLine, Program, Report, Stream};

/// Runs the command. Returns only if there was no need, or no way, to create a VM.
pub fn main() -> ExitCode {
    launch().unwrap_or_else(|cause| {
        tell!("Error: {cause}");
        ExitCode::FAILURE
    })
}

fn launch() -> Result<ExitCode, String> {
    let variable = |name: &str| Some(env::var_os(name)?.to_string_lossy().into_owned());
    // Some actions need no JDK, so the lack of one is no error yet.
    let jdk = Jdk::find().map_err(|error| error.to_string()).and_then(open);
    let stored = jdk.as_ref().ok().and_then(|(_, image)| image.stored_options());
    let line = CommandLine::parse_after(stored.as_deref(), env::args_os().skip(1), variable)?;
    line.notices.iter().for_each(|notice| tell!("{notice}"));
    if let Some(report) = line.report {
        return print_report(report, jdk).map(|()| ExitCode::SUCCESS);
    }
    match line.action {
        Action::Help(stream) => print(stream, &options::help()),
        Action::ApiJar => print(Stream::Out, &format!("{}\n", api_jar()?)),
        Action::Run | Action::DryRun if line.program.is_none() => {
            print(Stream::Err, &options::help());
            return Ok(ExitCode::FAILURE);
        }
        _ => return run_vm(line, jdk?),
    }
    Ok(ExitCode::SUCCESS)
}

/// Creates the VM on a new thread, because the first thread's stack cannot be given the size of `-Xss`.
fn run_vm(mut line: CommandLine, jdk: (Jdk, Image)) -> Result<ExitCode, String> {
    match &line.program {
        Some(Program::Jar(path)) => jar::check(path)?,
        Some(Program::Source(_)) => show_api_to_compiler(&mut line.options),
        _ => {}
    }
    let (stack_size, (fail, failure)) =
        (lifecycle::machine_stack_size(line.options.stack_size), mpsc::channel());
    let main = move || {
        trestle_os::thread::set_name("main");
        trestle_os::malloc::grow_arena();
        let Err(cause) = boot::create_vm::<Infallible>(&line.options, jdk, |t| {
            let status = program::perform(t, &line).map(|()| 0).unwrap_or_else(|_| {
                lifecycle::dispatch_uncaught(t);
                1
            });
            shutdown::destroy(t, status)
        });
        let _ = fail.send(cause);
    };
    trestle_os::thread::spawn(stack_size, 0, Box::new(main))
        .map_err(|error| format!("cannot start the main thread: {error}"))?;
    Err(failure.recv().unwrap_or_else(|_| "the main thread panicked".into()))
}

fn open(jdk: Jdk) -> Result<(Jdk, Image), String> {
    jdk.open_image().map(|image| (jdk, image)).map_err(|error| error.to_string())
}

fn print_report(report: Report, jdk: Result<(Jdk, Image), String>) -> Result<(), String> {
    let version = || jdk.map(|(jdk, image)| image.runtime_version().unwrap_or_else(|| jdk.version().into()));
    match report {
        Report::LogHelp => print(Stream::Out, &options::log_help()),
        Report::FullVersion(Stream::Out) => say!("openjdk {}", version()?),
        Report::FullVersion(Stream::Err) => tell!("openjdk full version \"{}\"", version()?),
        Report::InternalVersion => {
            let version = version()?;
            say!(
                "Trestle 64-Bit VM ({}) for linux-amd64 JRE ({version})",
                options::vm_version(Some(&version))
            );
        }
    }
    Ok(())
}

/// The source launcher compiles with the class path that it finds among the VM's arguments.
fn show_api_to_compiler(options: &mut options::Options) {
    match api_jar() {
        Ok(jar) => {
            let class_path = options.properties.get("java.class.path").unwrap_or(".");
            options.arguments.push(format!("--class-path={class_path}:{jar}"));
        }
        // Programs that do not use the API should still run.
        Err(cause) => tell!("Warning: {cause}. The compiler will not find javax.realtime"),
    }
}

fn api_jar() -> Result<String, String> {
    let path = api::jar_path().map_err(|error| format!("cannot write the API's jar: {error}"))?;
    Ok(path.display().to_string())
}
