//! The values of those of HotSpot's flags that mean something here. Libraries read them to size things, and start
//! scripts look for them in what `-XX:+PrintFlagsFinal` prints.

use trestle_barriers::object::ALIGNMENT;
use trestle_runtime::console::say;
use trestle_runtime::vm::vm;
use trestle_tooling::settings;
use trestle_tooling::settings::Setting::{self, Number, Share, Switch, Text};

use crate::options::Options;

/// A flag's name, another spelling that sets it, and how to read it.
type Flag = (&'static str, Option<&'static str>, fn(&Options) -> Setting);

fn size(bytes: usize) -> Setting {
    Number(bytes as i64)
}

fn path(path: Option<&std::path::PathBuf>) -> Setting {
    Text(path.map(|path| path.display().to_string()).unwrap_or_default())
}

/// The flags, in order of name. None can be changed.
const FLAGS: &[Flag] = &[
    ("ActiveProcessorCount", None, |it| Number(it.processor_count.map_or(-1, |count| count as i64))),
    ("AlwaysPreTouch", None, |it| Switch(it.heap.pre_touch)),
    ("ContendedPaddingWidth", None, |it| size(it.contended.padding)),
    ("CrashOnOutOfMemoryError", None, |it| Switch(it.diagnostics.crash_on_out_of_memory)),
    ("DisableExplicitGC", None, |it| Switch(!it.explicit_gc)),
    ("EnableContended", None, |it| Switch(it.contended.enabled)),
    ("ErrorFile", None, |it| path(it.diagnostics.error_file.as_ref())),
    ("ExitOnOutOfMemoryError", None, |it| Switch(it.diagnostics.exit_on_out_of_memory)),
    ("HeapDumpOnOutOfMemoryError", None, |it| Switch(it.diagnostics.heap_dump)),
    ("HeapDumpPath", None, |it| path(it.diagnostics.heap_dump_path.as_ref())),
    ("InitialHeapSize", Some("-Xms"), |_| size(vm().heap.config().initial_bytes.unwrap_or(0))),
    ("MaxDirectMemorySize", None, |it| {
        size(
            it.properties
                .get("sun.nio.MaxDirectMemorySize")
                .and_then(|bytes| bytes.parse().ok())
                .unwrap_or(0),
        )
    }),
    ("MaxHeapSize", Some("-Xmx"), |_| size(vm().heap.usage().max)),
    ("MaxRAM", None, |it| size(it.ram())),
    ("MaxRAMPercentage", None, |it| Share(it.heap.max_ram_percentage)),
    ("MinRAMPercentage", None, |it| Share(it.heap_sizing.small_machine_percentage)),
    ("ObjectAlignmentInBytes", None, |_| size(ALIGNMENT)),
    ("OnError", None, |it| Text(it.diagnostics.on_error.join("; "))),
    ("OnOutOfMemoryError", None, |it| Text(it.diagnostics.on_out_of_memory.join("; "))),
    ("ReservedCodeCacheSize", Some("-Xmaxjitcodesize"), |it| size(it.code_cache_size)),
    ("RestrictContended", None, |it| Switch(it.contended.restricted)),
    ("ShowCodeDetailsInExceptionMessages", None, |it| Switch(it.helpful_null_messages)),
    ("ThreadStackSize", Some("-Xss"), |it| size(it.stack_size >> 10)),
    ("UseCompressedClassPointers", None, |_| Switch(true)),
    ("UseCompressedOops", None, |_| Switch(false)),
    ("UseContainerSupport", None, |it| Switch(it.container_support)),
];

/// What reads each flag's name and value.
pub fn reader(options: Options) -> Box<dyn Fn() -> Vec<settings::Flag> + Send + Sync> {
    Box::new(move || FLAGS.iter().map(|(name, _, read)| (*name, read(&options))).collect())
}

/// Prints what `-XX:+PrintCommandLineFlags` and `-XX:+PrintFlagsFinal` ask for.
pub fn print(options: &Options) {
    if options.diagnostics.print_chosen_flags {
        let chosen =
            FLAGS.iter().filter(|flag| origin(options, flag) != "default").map(|(name, _, read)| match read(
                options,
            ) {
                Switch(on) => format!("-XX:{}{name} ", if on { '+' } else { '-' }),
                value => format!("-XX:{name}={value} "),
            });
        say!("{}-XX:+PrintCommandLineFlags", chosen.collect::<String>());
    }
    if options.diagnostics.print_flags {
        say!("[Global flags]");
        for flag @ (name, _, read) in FLAGS {
            let value = read(options);
            let ty = match value {
                Switch(_) => "bool",
                Number(_) if name.ends_with("HeapSize") => "size_t",
                Number(_) => "intx",
                Share(_) => "double",
                Text(_) => "ccstr",
            };
            say!("{ty:>9} {name:<40} = {value:<41} {{product}} {{{}}}", origin(options, flag));
        }
    }
}

fn origin(options: &Options, &(name, spelling, _): &Flag) -> &'static str {
    let sets_it = |argument: &String| match argument.strip_prefix("-XX:") {
        Some(flag) => flag.trim_start_matches(['+', '-']).split('=').next() == Some(name),
        None => spelling.is_some_and(|spelling| argument.starts_with(spelling)),
    };
    match name {
        _ if options.arguments.iter().any(sets_it) => "command line",
        "MaxHeapSize" | "InitialHeapSize" => "ergonomic",
        _ => "default",
    }
}
