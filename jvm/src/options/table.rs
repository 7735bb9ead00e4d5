//! Every option, with its help and its effect. The module `spec` explains the spellings.

use std::time::Duration;

use trestle_gc::{CollectorKind, ScheduleKind};

use super::parse::SOURCE_VERSION;
use super::spec::{Section, Spec};
use super::value::Value;
use super::{Action, Execution, Options, Program, Report, Stream, Verification, arg_file};

/// Declares the sections. An effect records `$value` in the command line `$line`, or refuses it with `?`.
macro_rules! table {
    (|$line:ident, $value:ident| $(
        $title:literal, configures_vm: $configures_vm:literal {
            $($($spelling:literal)|+, $help:literal => $effect:expr;)*
        }
    )*) => {
        #[allow(unused_variables, reason = "some options take no value")]
        pub(super) const SECTIONS: &[Section] = &[$(Section {
            title: $title,
            configures_vm: $configures_vm,
            specs: &[$(Spec {
                spellings: &[$($spelling),+],
                help: $help,
                apply: |$line, $value| {
                    $effect;
                    Ok(())
                },
            }),*],
        }),*];
    };
}

/// Every option, with its section.
pub(super) fn specs() -> impl Iterator<Item = (&'static Section, &'static Spec)> {
    SECTIONS.iter().flat_map(|section| section.specs.iter().map(move |spec| (section, spec)))
}

/// Zero stands for the default.
fn stack_size(value: Value) -> Result<usize, String> {
    if value.size()? == 0 { Ok(Options::default().stack_size) } else { value.size_in(128 << 10..=1 << 30) }
}

table! { |line, value|
    "Launching", configures_vm: false {
        "-cp <path>" | "-classpath <path>" | "--class-path <path>",
            "directories and jars with classes, separated by ':'"
            => line.set_class_path(value.0);
        "-jar", "run the jar that follows the options"
            => line.expects_jar = true;
        "-m <module>" | "--module <module>", "run a module's main class"
            => line.program = Some(Program::Module(value.text()?.into()));
        "--source <version>", "run a source file, written for this version of Java"
            => line.options.properties.set(SOURCE_VERSION, value.text()?);
        "--dry-run", "load the main class, but do not run it"
            => line.action = Action::DryRun;
        "--disable-@files", "take later arguments that start with @ literally"
            => line.arg_files_disabled = true;
        "--api-jar", "print the path of a jar with the real-time API, for javac"
            => line.action = Action::ApiJar;
        "--gc-period", "print the longest safe collector period for the task table that follows"
            => line.program = Some(Program::Class("javax.safetycritical.TaskTable".into()));
        "--list-modules", "list the observable modules"
            => line.action = Action::ListModules;
        "-d <module>" | "--describe-module <module>", "describe a module"
            => line.action = Action::DescribeModule(value.text()?.into());
        "--validate-modules", "check the modules on the module path" => {
            line.options.properties.set("jdk.module.validation", "true");
            line.action = Action::ValidateModules;
        };
        "--version", "print the version"
            => line.action = Action::Version(Stream::Out);
        "-version", "print the version to standard error"
            => line.action = Action::Version(Stream::Err);
        "--full-version", "print the class library's version alone"
            => line.report = Some(Report::FullVersion(Stream::Out));
        "-fullversion", "print that to standard error"
            => line.report = Some(Report::FullVersion(Stream::Err));
        "-Xinternalversion", "print the VM's version alone"
            => line.report = Some(Report::InternalVersion);
        "-Xdiag", "say more when the main class cannot be started"
            => line.options.properties.set("sun.java.launcher.diag", "true");
        "--show-version", "print the version and go on"
            => line.show_version = Some(Stream::Out);
        "-showversion", "print the version to standard error and go on"
            => line.show_version = Some(Stream::Err);
        "-XshowSettings[:<category>]", "print vm, properties, locale or all settings and go on"
            => line.show_settings = Some(value.0.into());
        "--help" | "--help-extra", "print this text"
            => line.action = Action::Help(Stream::Out);
        "-h" | "-help" | "-?" | "-X", "print this text to standard error"
            => line.action = Action::Help(Stream::Err);
    }

    "Classes and modules", configures_vm: true {
        "-D<name>=<value>", "set a system property" => {
            let (name, text) = value.0.split_once('=').unwrap_or((value.0, ""));
            line.options.properties.set(name, text);
        };
        "-ea[:<name>]" | "-enableassertions[:<name>]", "enable assertions: all, in a class, or in a package..."
            => line.options.assertions.add(value.0, true);
        "-da[:<name>]" | "-disableassertions[:<name>]", "disable them"
            => line.options.assertions.add(value.0, false);
        "-esa" | "-enablesystemassertions", "enable assertions in system classes"
            => line.options.assertions.system_default = true;
        "-dsa" | "-disablesystemassertions", "disable them"
            => line.options.assertions.system_default = false;
        "-p <path>" | "--module-path <path>", "directories and jars with modules, separated by ':'"
            => line.options.properties.set("jdk.module.path", value.0);
        "--upgrade-module-path <path>", "modules that replace the JDK's upgradeable ones"
            => line.options.properties.set("jdk.module.upgrade.path", value.0);
        "--add-modules <modules>", "resolve these modules too"
            => line.options.properties.push("jdk.module.addmods", value.text()?);
        "--limit-modules <modules>", "observe only these modules and what they need"
            => line.options.properties.set("jdk.module.limitmods", value.text()?);
        "--add-reads <module>=<targets>", "let a module read others"
            => line.options.properties.push("jdk.module.addreads", value.text()?);
        "--add-exports <module>/<package>=<targets>", "export a package"
            => line.options.properties.push("jdk.module.addexports", value.text()?);
        "--add-opens <module>/<package>=<targets>", "open a package to reflection"
            => line.options.properties.push("jdk.module.addopens", value.text()?);
        "--patch-module <module>=<path>", "override or add to a module's classes"
            => line.options.properties.push("jdk.module.patch", value.text()?);
        "--enable-native-access <modules>", "allow restricted native operations"
            => line.options.properties.push("jdk.module.enable.native.access", value.text()?);
        "--show-module-resolution", "print how modules are resolved"
            => line.options.properties.set("jdk.module.showModuleResolution", "true");
        "--enable-preview", "allow classes that use preview features"
            => line.options.enable_preview = true;
        "-Xbootclasspath/a:<path>", "append to the boot loader's search path"
            => line.options.boot_class_path.extend(value.0.split_terminator(':').map(Into::into));
        "-Xverify:<all|remote|none>", "which classes to verify (remote: all but the boot loader's)"
            => line.options.verification = value.choice(&[("all", Verification::All), ("remote", Verification::Remote), ("none", Verification::None)])?;
        "-Xverify" | "-Xfuture", "the same as -Xverify:all"
            => line.options.verification = Verification::All;
        "-noverify", "the same as -Xverify:none"
            => line.options.verification = Verification::None;
    }

    "Execution", configures_vm: true {
        "-Xmixed", "interpret, and compile hot methods (the default)"
            => line.options.execution = Execution::Mixed;
        "-Xint", "only interpret"
            => line.options.execution = Execution::Interpreted;
        "-Xcomp", "compile each method at its first call"
            => line.options.execution = Execution::Compiled;
        "-Xss<size>", "the size of a thread's stack (1m)"
            => line.options.stack_size = stack_size(value)?;
        "-XX:ThreadStackSize=<KiB>", "the same"
            => line.options.stack_size = stack_size(Value(&value.size()?.saturating_mul(1 << 10).to_string()))?;
        "-XX:ReservedCodeCacheSize=<size>" | "-Xmaxjitcodesize<size>", "the most memory for compiled code (240m)"
            => line.options.code_cache_size = value.size_in(1 << 20..=2 << 30)?.min(1 << 30);
        "-XX:ActiveProcessorCount=<n>", "what Runtime.availableProcessors returns"
            => line.options.processor_count = usize::try_from(value.number(-1..=1 << 16)?).ok().filter(|&count| count > 0);
        "-XX:-UseContainerSupport", "disregard the limits of the process's control groups"
            => line.options.container_support = value.is_on();
        "-XX:AutoBoxCacheMax=<n>", "the largest Integer that is cached (127)"
            => line.options.properties.set("java.lang.Integer.IntegerCache.high", value.parse::<i32>()?.to_string());
        "-Xrs", "leave SIGINT, SIGTERM, SIGHUP and SIGQUIT alone"
            => line.options.handle_signals = false;
        "-XX:-ShowCodeDetailsInExceptionMessages", "do not explain a NullPointerException"
            => line.options.helpful_null_messages = value.is_on();
        "-XX:+IgnoreUnrecognizedVMOptions", "warn of unknown -X options, and go on"
            => line.ignore_unrecognized = value.is_on();
        "-XX:VMOptionsFile=<file>", "read more options from a file"
            => line.included = arg_file::read(value.text()?)?;
        "-XX:Flags=<file>", "read more -XX options from a file, which leaves that prefix out"
            => line.included = arg_file::read(value.text()?)?.iter().map(|flag| format!("-XX:{flag}")).collect();
    }

    "Memory", configures_vm: true {
        "-Xms<size>" | "-XX:InitialHeapSize=<size>", "the heap's initial size"
            => line.options.heap.initial_bytes = line.heap_size(value.size()?);
        "-Xmx<size>" | "-XX:MaxHeapSize=<size>", "the heap's largest size, up to 16g"
            => line.options.heap.max_bytes = line.heap_size(value.size()?.max(1));
        "-XX:MaxRAM=<size>", "the memory to take the machine to have"
            => line.options.heap_sizing.ram = Some(value.size()?);
        "-XX:MaxRAMPercentage=<percent>", "the default -Xmx, as a share of available memory (25)"
            => line.options.heap.max_ram_percentage = value.percentage()?.max(f64::MIN_POSITIVE);
        "-XX:MinRAMPercentage=<percent>", "that share, where it comes to less than 125m (50)"
            => line.options.heap_sizing.small_machine_percentage = value.percentage()?;
        "-XX:InitialRAMPercentage=<percent>", "the default -Xms, as a share"
            => line.options.heap_sizing.initial_percentage = Some(value.percentage()?);
        "-XX:MaxRAMFraction=<n>" | "-XX:DefaultMaxRAMFraction=<n>", "the first of those as one part in so many"
            => line.options.heap.max_ram_percentage = value.fraction()?;
        "-XX:MinRAMFraction=<n>", "the second"
            => line.options.heap_sizing.small_machine_percentage = value.fraction()?;
        "-XX:InitialRAMFraction=<n>", "the third"
            => line.options.heap_sizing.initial_percentage = Some(value.fraction()?);
        "-XX:ErgoHeapSizeLimit=<size>", "the most that the default -Xmx may be"
            => line.options.heap_sizing.limit = Some(value.size()?).filter(|&limit| limit > 0);
        "-XX:ImmortalSize=<size>", "the largest size of immortal memory (1g)"
            => line.options.heap.immortal_bytes = value.size()?;
        "-XX:MaxDirectMemorySize=<size>", "the most memory for direct buffers"
            => line.options.properties.set("sun.nio.MaxDirectMemorySize", value.size()?.to_string());
        "-XX:+AlwaysPreTouch", "back the initial heap with memory at start-up"
            => line.options.heap.pre_touch = value.is_on();
        "-XX:-RestrictContended", "pad @Contended fields outside the JDK too"
            => line.options.contended.restricted = value.is_on();
        "-XX:-EnableContended", "pad none"
            => line.options.contended.enabled = value.is_on();
        "-XX:ContendedPaddingWidth=<bytes>", "the padding (128)"
            => line.options.contended.padding = value.number(0..=8192)?;
    }

    "Collectors and barriers", configures_vm: true {
        "-XX:GC=<generational|tricolor|copy|stw|none>", "the collector (generational)"
            => line.collector = Some(value.choice(&CollectorKind::NAMES)?);
        "-XX:GCSchedule=<concurrent|time|work|slack|periodic>", "when collector work runs (concurrent)"
            => line.options.heap.schedule = value.choice(&ScheduleKind::NAMES)?;
        "-XX:GCQuantumMicros=<n>", "time: the length of a quantum (200)"
            => line.options.heap.quantum = Duration::from_micros(value.number(1..=1_000_000)?);
        "-XX:TargetUtilization=<percent>", "time: the share left to the program (70)"
            => line.options.heap.target_utilization = value.number(1..=99)?;
        "-XX:GCWorkBytes=<size>", "work: the allocation between two increments (32k)"
            => line.options.heap.work_bytes = value.size()?;
        "-XX:GCPeriodMillis=<n>", "periodic: the time between two cycles (200)"
            => line.options.heap.period = Duration::from_millis(value.number(1..=86_400_000)?);
        "-XX:MaxMetaspaceSize=<size>", "the most that the application's classes may take (no limit)"
            => line.options.max_metadata = Some(value.size()?);
        "-XX:SoftRefLRUPolicyMSPerMB=<n>", "how long an unused soft reference lasts, per free MiB (1000)"
            => line.options.heap.soft_lifetime_per_mib = Duration::from_millis(value.number(0..=u32::MAX.into())?);
        "-XX:+DisableExplicitGC", "make System.gc() do nothing"
            => line.options.explicit_gc = !value.is_on();
        "-XX:Barrier=<inline|call|trap|vectored|page|none>", "how stores are checked (inline)"
            => line.options.heap.barriers.mode = value.parse()?;
    }

    "Real time", configures_vm: true {
        "-Xrealtime", "be in real-time mode from the start"
            => line.options.realtime.enabled = true;
        "-XX:ScopeParent=<entry|creation|stack>", "which rule gives a scope its parent (entry)"
            => line.options.heap.barriers.scope_parent = value.parse()?;
        "-XX:NoHeapChecks=<strict|stores>", "check a no-heap thread's loads too, or its stores alone (strict)"
            => line.options.heap.barriers.no_heap_checks = value.parse()?;
        "-XX:PhysicalMemory=<file>", "the file or device behind physical and raw memory"
            => line.options.realtime.physical_memory = Some(value.path()?);
        "-XX:RecordWarmUp=<file>", "write at exit what was loaded, linked and compiled"
            => line.options.realtime.record_warm_up = Some(value.path()?);
        "-XX:WarmUp=<file>", "do the work in such a record before main"
            => line.options.realtime.warm_up = Some(value.path()?);
        "-XX:+LockMemory", "lock the process's memory into RAM"
            => line.options.realtime.lock_memory = value.is_on();
        "-XX:ProgramCPUs=<list>", "the processors for Java threads, such as 0,2-3"
            => line.options.realtime.program_cpus = value.cpus()?;
        "-XX:CollectorCPUs=<list>", "the processors for the collector"
            => line.options.realtime.collector_cpus = value.cpus()?;
        "-XX:CompilerCPUs=<list>", "the processors for the compiler"
            => line.options.realtime.compiler_cpus = value.cpus()?;
    }

    "Diagnostics", configures_vm: true {
        "-XX:Stats=<file>", "write statistics at exit, as JSON"
            => line.options.diagnostics.stats = Some(value.path()?);
        "-XX:Report=<file>", "write them as an HTML page"
            => line.options.diagnostics.report = Some(value.path()?);
        "-XX:PauseLog=<file>", "write the pauses as an HdrHistogram log"
            => line.options.diagnostics.pause_log = Some(value.path()?);
        "-XX:+CountBarriers", "count barrier events, at some cost"
            => line.options.heap.barriers.count = value.is_on();
        "-XX:+VerifyHeap", "check the heap in every cycle, and poison freed memory"
            => line.options.heap.verify = value.is_on();
        "-XX:+StressGC", "collect all the time"
            => line.options.heap.stress = value.is_on();
        "-verbose" | "-verbose:class", "print each class as it is loaded"
            => line.add_log("class+load")?;
        "-verbose:gc" | "-XX:+PrintGC", "the same as -Xlog:gc"
            => if value.0 != "-" { line.add_log("gc")? };
        "-XX:+PrintGCDetails", "the same as -Xlog:gc*, or with -Xloggc for that file"
            => line.details_wanted = value.is_on();
        "-Xlog[:<what>:<output>:<decorators>:<options>]", "log collections and classes; -Xlog:help says how"
            => line.add_log(value.0)?;
        "-Xloggc:<file>", "the same as -Xlog:gc:<file>"
            => line.gc_log = Some(value.0.to_owned());
        "-XX:+PrintFlagsFinal", "print the value of each flag, in HotSpot's form"
            => line.options.diagnostics.print_flags = value.is_on();
        "-XX:+PrintCommandLineFlags", "print those that were given, or chosen for this machine"
            => line.options.diagnostics.print_chosen_flags = value.is_on();
        "-XX:+PrintCompilation", "print each method as it is compiled"
            => line.options.diagnostics.log_compilation = value.is_on();
        "-XX:PrintCode=<text>", "print the IR and machine code of methods whose name contains the text"
            => line.options.diagnostics.print_code = Some(value.0.to_owned());
        "-XX:CompileClasses=<prefix>", "first test the compiler on these classes of the JDK, such as java.base/java/util/"
            => line.options.diagnostics.compile_classes = Some(value.0.to_owned());
        "-XX:+VerifyCode", "check the compiler's IR for every method"
            => line.options.diagnostics.verify_code = value.is_on();
        "-XX:+PrintScopeUsage", "print each scope's peak use at exit"
            => line.options.diagnostics.log_scopes = value.is_on();
        "-XX:+PrintTrapSites", "print the stores that trap most at exit"
            => line.options.diagnostics.log_trap_sites = value.is_on();
        "-XX:+PerfMap", "name compiled methods in /tmp/perf-PID.map, for perf"
            => line.options.diagnostics.perf_map = value.is_on();
        "-XX:ErrorFile=<file>", "where to write a crash report (trestle_err_pid%p.log)"
            => line.options.diagnostics.error_file = value.optional_path();
        "-XX:OnError=<commands>", "shell commands to run after a crash report"
            => line.options.diagnostics.on_error.extend(value.commands());
        "-XX:+HeapDumpOnOutOfMemoryError", "write an HPROF file when the heap is first found full"
            => line.options.diagnostics.heap_dump = value.is_on();
        "-XX:HeapDumpPath=<path>", "the file or directory for it (java_pid%p.hprof)"
            => line.options.diagnostics.heap_dump_path = value.optional_path();
        "-XX:OnOutOfMemoryError=<commands>", "shell commands to run when the heap is first found full"
            => line.options.diagnostics.on_out_of_memory.extend(value.commands());
        "-XX:+CrashOnOutOfMemoryError", "write a crash report and abort when the heap is full"
            => line.options.diagnostics.crash_on_out_of_memory = value.is_on();
        "-XX:+ExitOnOutOfMemoryError", "exit with status 3 when the heap is full"
            => line.options.diagnostics.exit_on_out_of_memory = value.is_on();
    }
}
