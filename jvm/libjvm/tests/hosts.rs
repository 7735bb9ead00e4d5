//! Programs that load the library: the JDK's launcher, Maven through it, and a small one in C.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use trestle_classlib::jdk::Jdk;
use trestle_testkit::{Check, Process, Vm, project_path, scratch_dir};

/// The folder of the executable in `TRESTLE`, or else that of this test, where Cargo builds the library.
fn library_dir() -> PathBuf {
    let neighbour = env::var_os("TRESTLE").map_or_else(|| env::current_exe().unwrap(), PathBuf::from);
    neighbour.parent().unwrap().into()
}

fn altjvm() -> String {
    format!("-XXaltjvm={}", library_dir().display())
}

#[test]
fn the_jdks_launcher_runs_on_it() -> Check {
    let java = || Vm::hotspot().command().arg(altjvm());
    java().arg("--version").run().expect_success().printed("Trestle")?;
    java()
        .args(["-m", "jdk.jartool/sun.tools.jar.Main", "--version"])
        .run()
        .expect_success()
        .printed("jar 17")?;
    java().arg("NoSuchClass").run().exited_with(1)
}

/// Builds a C program in `folder`, and gives the command that runs it.
fn host(name: &str, folder: &Path) -> impl Fn() -> Process {
    let (host, headers) = (folder.join(name), Jdk::find().unwrap().home().join("include"));
    let compiler =
        Process::new("cc").arg(project_path(format!("jvm/libjvm/tests/{name}.c"))).arg("-o").arg(&host);
    let compiler = compiler.arg("-I").arg(&headers).arg("-I").arg(headers.join("linux"));
    compiler.arg("-L").arg(library_dir()).arg("-ljvm").run().expect_success();
    move || Process::new(&host).env("LD_LIBRARY_PATH", library_dir())
}

#[test]
fn a_host_keeps_its_handler_for_faults_and_outlives_the_vm() -> Check {
    let (scratch, expected) = (scratch_dir(), "thrown 1\nrecovered\n0 0 -1 -2\n");
    let host = host("faults", scratch.path());
    let with_libjsig = || host().env("LD_PRELOAD", Jdk::find().unwrap().library_dir().join("libjsig.so"));
    [host(), with_libjsig(), with_libjsig().arg("later")]
        .into_iter()
        .try_for_each(|command| command.run().expect_success().printed(expected))
}

#[test]
fn a_c_program_embeds_it() -> Check {
    let scratch = scratch_dir();
    let host = host("host", scratch.path());
    let run = |option| host().arg(option).run();
    let outcome = run("-Xmx32m").expect_success();
    outcome.printed("Trestle")?;
    outcome.printed("hello\n1 1 -5\n")?;
    run("-Xnonsense").exited_with(-jni_sys::JNI_EINVAL)
}

#[test]
fn maven_compiles_a_project_offline() {
    let compile = |vm_options: &str| {
        let scratch = scratch_dir();
        Process::new("mvn")
            .dir(project_path("jvm/libjvm/tests/project"))
            .env("JAVA_HOME", Jdk::find().unwrap().home())
            .env("MAVEN_OPTS", vm_options)
            .args(["--offline", "-Daether.offline.protocols=file", "--batch-mode", "--settings=settings.xml"])
            .args(
                ["maven.repo.local", "output"]
                    .map(|key| format!("-D{key}={}", scratch.path().join(key).display())),
            )
            .arg(format!(
                "org.apache.maven.plugins:maven-compiler-plugin:{}:compile",
                compiler_plugin_version()
            ))
            .time_limit(Duration::from_secs(300))
            .run()
            .expect_success();
        fs::read(scratch.path().join("output/classes/Hello.class")).unwrap()
    };
    assert_eq!(compile(&altjvm()), compile(""));
}

fn compiler_plugin_version() -> String {
    let versions = fs::read_dir("/usr/share/maven-repo/org/apache/maven/plugins/maven-compiler-plugin");
    let first = versions.expect("libmaven-compiler-plugin-java is installed").next();
    first.unwrap().unwrap().file_name().into_string().unwrap()
}
