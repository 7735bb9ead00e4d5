//! The `trestle` command as its users meet it.

mod operations;
mod scheduling;
mod scripts;
mod warm_up;

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use trestle_testkit::javac::compile;
use trestle_testkit::{Check, Outcome, Process, Vm, project_path, scratch_dir, trestle};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

fn classes() -> PathBuf {
    compile(&trestle!(), "tests/launcher/classes")
}

fn class_file(name: &str) -> Vec<u8> {
    fs::read(classes().join(format!("{name}.class"))).unwrap()
}

/// A working directory whose name needs care.
fn workplace() -> TempDir {
    TempDir::with_prefix("trestle café ").unwrap()
}

fn write_jar(path: &Path, entries: &[(&str, &[u8])]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let mut jar = ZipWriter::new(fs::File::create(path).unwrap());
    for (name, bytes) in entries {
        jar.start_file(name, SimpleFileOptions::default()).unwrap();
        jar.write_all(bytes).unwrap();
    }
    jar.finish().unwrap();
}

/// Trestle with the space-separated `arguments`, and the test classes as its `CLASSPATH`.
fn command(arguments: &str) -> Process {
    trestle!().command().env("CLASSPATH", classes()).args(arguments.split_whitespace())
}

fn run(arguments: &str) -> Outcome {
    command(arguments).run()
}

/// Checks that both VMs do the same with one command line, and that it gives this exit status.
fn same_as_java(status: i32, command: impl Fn(Process) -> Process) {
    let [ours, theirs] = [trestle!(), Vm::hotspot()].map(|vm| command(vm.command()).run());
    passes(theirs.exited_with(status));
    passes(ours.exited_with(status));
    passes(ours.matches("stdout", &ours.stdout, &theirs.stdout));
    passes(ours.matches("stderr", &ours.stderr, &theirs.stderr));
}

fn same_with_classes(status: i32, arguments: &str) {
    same_as_java(status, |java| java.arg("-cp").arg(classes()).args(arguments.split_whitespace()));
}

#[track_caller]
fn passes(check: Check) {
    check.unwrap_or_else(|report| panic!("{report}"));
}

#[track_caller]
fn prints(outcome: &Outcome, status: i32, text: &str) {
    passes(outcome.exited_with(status).and_then(|()| outcome.printed(text)));
}

#[test]
fn hotspot_is_not_mapped() {
    let maps = run("Mappings").expect_success().stdout;
    assert!(["libjava.so", "libnet.so", "libnio.so", "libzip.so"].iter().all(|name| maps.contains(name)));
    assert!(!maps.contains("libjvm.so"), "{maps}");
}

#[test]
fn no_memory_is_both_writable_and_executable() {
    let maps = run("-Xcomp Mappings").expect_success().stdout;
    assert!(!maps.contains(" rwx"), "{maps}");
}

#[test]
fn help_and_version() {
    prints(&run("--help"), 0, "-XX:Barrier=");
    prints(&run(""), 1, "Usage: trestle");
    assert!(run("--version").expect_success().stdout.contains("Trestle"));
    assert!(run("-Xint -version").expect_success().stderr.contains("interpreted mode"));
    prints(&run("-showversion Echo"), 0, "version \"17");
}

#[test]
fn the_manual_names_every_option() {
    let manual = fs::read_to_string(project_path("docs/command-line.md")).unwrap();
    let help = run("--help").expect_success().stdout;
    let options =
        help.lines().filter_map(|line| line.strip_prefix("  -")?.split([' ', '<', '[', ',']).next());
    let missing: Vec<_> = options.filter(|option| !manual.contains(&format!("`-{option}"))).collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn bad_options_are_refused_with_their_cause() {
    prints(&run("--frobnicate Echo"), 1, "Unrecognized option: --frobnicate");
    prints(&run("-XX:+StresGC Echo"), 1, "Did you mean -XX:+StressGC?");
    prints(&run("-XX:Barrier=none Echo"), 1, "needs a write barrier");
    prints(&run("-Xms64m -Xmx8m Echo"), 1, "larger than the maximum");
    prints(&run("@missing Echo"), 1, "could not open `missing'");
}

#[test]
fn hotspot_tuning_gives_one_warning() {
    let outcome = run("-server -XX:+UseG1GC -XX:MaxGCPauseMillis=10 Echo").expect_success();
    assert_eq!(outcome.stderr.lines().count(), 1, "{outcome}");
}

#[test]
fn a_jdk_of_another_version_is_passed_over() {
    let other = scratch_dir();
    fs::write(other.path().join("release"), "JAVA_VERSION=\"21.0.1\"\n").unwrap();
    prints(&trestle!().command().env("JAVA_HOME", other.path()).arg("-version").run(), 0, "version \"17");
}

#[test]
fn a_library_that_lacks_what_the_vm_names_is_refused() {
    let patch = scratch_dir();
    fs::create_dir_all(patch.path().join("java/lang")).unwrap();
    fs::write(patch.path().join("java/lang/AssertionStatusDirectives.class"), class_file("Echo")).unwrap();
    let outcome = run(&format!("--patch-module java.base={} -version", patch.path().display()));
    prints(&outcome, 1, "the JDK's java.lang.AssertionStatusDirectives has no field classes");
}

#[test]
fn a_missing_main_class_or_method() {
    for main in ["Missing", "Echo.class", "Ending$NoMain", "Ending$BadInitialiser", "-jar missing.jar"] {
        same_with_classes(1, main);
    }
}

#[test]
fn a_damaged_class_file() {
    let good = class_file("Echo");
    let too_new = [&good[..7], &[99], &good[8..]].concat();
    let dir = workplace();
    for (name, bytes) in
        [("Echo", &good[..100]), ("Echo", &too_new), ("Echo", b"not a class"), ("Other", &good)]
    {
        fs::write(dir.path().join(format!("{name}.class")), bytes).unwrap();
        same_as_java(1, |java| java.dir(&dir).arg(name));
    }
}

#[test]
fn exit_statuses_and_hooks() {
    for (status, main) in
        [(42, "Ending exit"), (43, "Ending halt"), (1, "Ending throw"), (0, "Ending$Heir -")]
    {
        same_with_classes(status, main);
    }
    same_with_classes(0, "--dry-run Ending$BadInitialiser");
}

#[test]
fn arguments_and_properties() {
    same_with_classes(0, "-Dé=ü=1 -Dempty -ea Echo prop=é prop=empty prop=sun.java.command -ea @a 日本 😀");
    same_with_classes(0, "-ea -da:Echo Echo");
    same_as_java(0, |java| {
        java.env("CLASSPATH", classes()).args(["Echo", ""]).arg(OsStr::from_bytes(b"\xff"))
    });
}

#[test]
fn option_variables() {
    same_as_java(0, |java| {
        let java = java.env("JAVA_TOOL_OPTIONS", "-Da=tool -Db='tool too'").arg("-cp").arg(classes());
        java.args(["-Da=line", "Echo", "prop=a", "prop=b"])
    });
    same_as_java(0, |java| java.env("JDK_JAVA_OPTIONS", "-ea").arg("-cp").arg(classes()).arg("Echo"));
}

#[test]
fn argument_files() {
    let dir = workplace();
    let text = "# options\r\n-Dname=\"Zoë \\\r\n   B\"\r\nEcho 'a b'\r\n";
    fs::write(dir.path().join("Echo.class"), class_file("Echo")).unwrap();
    fs::write(dir.path().join("plain"), text).unwrap();
    fs::write(dir.path().join("marked"), format!("\u{feff}{text}")).unwrap();
    same_as_java(0, |java| java.dir(&dir).args(["@plain", "prop=name", "@plain"]));
    prints(&trestle!().command().dir(&dir).args(["@marked", "prop=name"]).run(), 0, "<a b>\nZoë B\n");
}

#[test]
fn wildcards_and_manifests() {
    let dir = workplace();
    write_jar(&dir.path().join("lib/é cho.jar"), &[("Echo.class", &class_file("Echo"))]);
    same_as_java(0, |java| java.dir(&dir).args(["-cp", "none/*:lib/*", "Echo", "prop=java.class.path"]));

    let app = dir.path().join("app.jar");
    let launch = |java: Process| java.arg("-jar").arg(&app).arg("prop=java.class.path");
    let manifest = "Main-Class: Echo\r\nClass-Path: lib/%C3%A9%20cho.jar\r\n";
    write_jar(&app, &[("META-INF/MANIFEST.MF", manifest.as_bytes())]);
    same_as_java(0, launch);
    write_jar(&app, &[("META-INF/MANIFEST.MF", b"Manifest-Version: 1.0\n")]);
    same_as_java(1, launch);
    write_jar(&app, &[("META-INF/MANIFEST.MF", format!("\u{feff}{manifest}").as_bytes())]);
    prints(&launch(trestle!().command()).run(), 1, "byte-order mark");
    fs::write(&app, "not a jar").unwrap();
    same_as_java(1, launch);
}

#[test]
fn a_multi_release_jar() {
    let dir = workplace();
    let manifest = ("META-INF/MANIFEST.MF", &b"Main-Class: Echo\nMulti-Release: true\n"[..]);
    let versioned = ("META-INF/versions/17/Echo.class", &*class_file("Echo"));
    write_jar(&dir.path().join("app.jar"), &[manifest, ("Echo.class", b"for older versions"), versioned]);
    same_as_java(0, |java| java.dir(&dir).args(["-jar", "app.jar"]));
}

#[test]
fn modules() {
    let path = compile(&trestle!(), "tests/launcher/module");
    let grants = "--add-opens java.base/java.lang=demo --add-exports=java.base/jdk.internal.misc=demo \
                  --add-modules java.sql --add-reads demo=java.sql --module=demo/demo.Main";
    for (status, arguments) in
        [(0, "-m demo/demo.Main a b"), (0, grants), (0, "--list-modules"), (1, "-m missing")]
    {
        same_as_java(status, |java| java.arg("-p").arg(&path).args(arguments.split_whitespace()));
    }
}

#[test]
fn a_source_file_gets_its_arguments() {
    let source = project_path("tests/launcher/classes/Echo.java");
    same_as_java(0, |java| java.args(["--source", "11", "-ea"]).arg(&source).args(["a", "b c"]));
}

#[test]
fn the_examples_run_from_source() {
    for (arguments, text) in [
        ("examples/PeriodicTask.java", "jitter in microseconds"),
        ("examples/ScopedFrames.java", "0 after it\njavax.realtime.IllegalAssignmentError"),
        ("-XX:Barrier=trap examples/BarrierCost.java", "immortal value into the heap"),
    ] {
        prints(&command(arguments).dir(project_path("")).run(), 0, text);
    }
}

#[test]
fn class_loading_is_logged() {
    prints(&run("-verbose:class Echo"), 0, "] Echo source: file:");
}
